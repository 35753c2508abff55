//! Implements the component handler and context menu. They record the plugin's calls and check the calling thread.

use super::com::{plain, pointer_to, string128};
use crate::log::{Call, Gesture, Log};
use std::collections::HashMap;
use std::ptr::null_mut;
use std::sync::Arc;
use vst3::Steinberg::Vst::IContextMenuItem_::Flags_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{
    FIDString, IPlugView, TBool, kInvalidArgument, kNotImplemented, kResultFalse, kResultOk, tresult,
};
use vst3::{Class, ComPtr, ComWrapper};

pub struct Handler {
    pub log: Arc<Log>,
    /// The maximum value of each parameter, by id.
    pub max_values: HashMap<ParamID, f64>,
}

impl Handler {
    fn record_gesture(&self, id: ParamID, gesture: Gesture) -> tresult {
        self.log.check_main_thread();
        if self.log.record_gesture(id, gesture) { kResultOk } else { kResultFalse }
    }

    fn record_call(&self, call: Call) -> tresult {
        self.log.record_on_main_thread(call);
        kResultOk
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2, IComponentHandler3, IUnitHandler);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.record_gesture(id, Gesture::Begin)
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.record_gesture(id, Gesture::Value(plain(value, self.max_values[&id])))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.record_gesture(id, Gesture::End)
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        let is_rescan = flags == RestartFlags_::kParamValuesChanged as i32;
        self.record_call(if is_rescan { Call::RescanValues } else { Call::Restart })
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, is_dirty: TBool) -> tresult {
        if is_dirty != 0 { self.record_call(Call::MarkDirty) } else { kResultOk }
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

impl IUnitHandlerTrait for Handler {
    unsafe fn notifyUnitSelection(&self, _: UnitID) -> tresult {
        kNotImplemented
    }

    unsafe fn notifyProgramListChange(&self, _: ProgramListID, _: i32) -> tresult {
        self.record_call(Call::RescanPrograms)
    }
}

impl IComponentHandler3Trait for Handler {
    unsafe fn createContextMenu(&self, _: *mut IPlugView, id: *const ParamID) -> *mut IContextMenu {
        self.log.check_main_thread();
        // SAFETY: the plugin passes null or a pointer to an id.
        let Some(&id) = (unsafe { id.as_ref() }) else { return null_mut() };
        let target = ComWrapper::new(Target { log: self.log.clone(), id });
        ComWrapper::new(Menu(target)).to_com_ptr().map_or(null_mut(), ComPtr::into_raw)
    }
}

/// The name, tag and flags of each menu item. They match the CLAP host's, and are the same for every parameter.
const ITEMS: [(&str, i32, i32); 6] = [
    ("Show automation", 1, 0),
    ("Delete automation", 2, kIsDisabled as i32),
    ("", 0, kIsSeparator as i32),
    ("Map to", 0, kIsGroupStart as i32),
    ("Remote 1", 3, kIsChecked as i32),
    ("", 0, kIsGroupEnd as i32),
];

struct Menu(ComWrapper<Target>);

struct Target {
    log: Arc<Log>,
    id: ParamID,
}

impl Class for Menu {
    type Interfaces = (IContextMenu,);
}

impl IContextMenuTrait for Menu {
    unsafe fn getItemCount(&self) -> i32 {
        ITEMS.len() as i32
    }

    unsafe fn getItem(&self, index: i32, item: *mut IContextMenuItem, target: *mut *mut IContextMenuTarget) -> tresult {
        let Some(&(name, tag, flags)) = ITEMS.get(index as usize) else { return kInvalidArgument };
        // SAFETY: the plugin passes two writable pointers.
        unsafe {
            item.write(IContextMenuItem { name: string128(name), tag, flags });
            target.write(pointer_to(&self.0));
        }
        kResultOk
    }

    unsafe fn addItem(&self, _: *const IContextMenuItem, _: *mut IContextMenuTarget) -> tresult {
        kNotImplemented
    }

    unsafe fn removeItem(&self, _: *const IContextMenuItem, _: *mut IContextMenuTarget) -> tresult {
        kNotImplemented
    }

    unsafe fn popup(&self, _: i32, _: i32) -> tresult {
        kNotImplemented
    }
}

impl Class for Target {
    type Interfaces = (IContextMenuTarget,);
}

impl IContextMenuTargetTrait for Target {
    unsafe fn executeMenuItem(&self, tag: i32) -> tresult {
        self.log.record_on_main_thread(Call::MenuAction(self.id, tag as u32));
        kResultOk
    }
}
