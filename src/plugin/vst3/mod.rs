//! The VST3 wrapper, its factory and its entry points. The wrapper implements the parameters, the events, the state and
//! the view, and leaves the buses and the activation to nice-plug's wrapper, which it contains.

// VST3's enumerations are signed on Windows and unsigned elsewhere, and its names are not Rust's.
#![allow(clippy::unnecessary_cast, non_snake_case)]

mod component;
mod connection;
mod controller;
mod event_order;
mod events;
mod expressions;
mod ffi;
mod input;
mod parameters;
mod processing;
mod timer;
mod units;
mod view;

use super::processor::Octavolt;
use component::Component;
use ffi::write_out;
use nice_plug::prelude::{Vst3Plugin, Vst3SubCategory};
use nice_plug::wrapper::vst3::PluginInfo;
use std::ffi::c_void;
use std::ptr::null_mut;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

impl Vst3Plugin for Octavolt {
    const VST3_CLASS_ID: [u8; 16] = *b"OctavoltPolySynt";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}

/// The plugin factory, which has one class.
struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(info, Some(self.0.create_factory_info())) }
    }

    unsafe fn countClasses(&self) -> i32 {
        1
    }

    unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(info, (index == 0).then(|| self.0.create_class_info())) }
    }

    unsafe fn createInstance(&self, class: FIDString, interface: FIDString, object: *mut *mut c_void) -> tresult {
        // SAFETY: `class` is null, or points to a class id of sixteen bytes.
        if unsafe { class.cast::<[u8; 16]>().as_ref() } != Some(self.0.cid) || interface.is_null() || object.is_null() {
            return kInvalidArgument;
        }
        let component = Component::new().and_then(|component| ComWrapper::new(component).to_com_ptr::<FUnknown>());
        let Some(component) = component else { return kInternalError };
        // SAFETY: `component` is alive, `interface` points to an id of sixteen bytes, and `object` is writable.
        unsafe { ((*(*component.as_ptr()).vtbl).queryInterface)(component.as_ptr(), interface.cast(), object) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(info, (index == 0).then(|| self.0.create_class_info_2())) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(info, (index == 0).then(|| self.0.create_class_info_unicode())) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    ComWrapper::new(Factory(PluginInfo::for_plugin::<Octavolt>())).to_com_ptr().map_or(null_mut(), ComPtr::into_raw)
}

/// Runs after the host has loaded the library. Each operating system has its own names for this function and `exit`.
#[cfg_attr(windows, unsafe(export_name = "InitDll"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
#[cfg_attr(not(any(windows, target_os = "macos")), unsafe(export_name = "ModuleEntry"))]
extern "system" fn enter(#[cfg(not(windows))] _library: *mut c_void) -> bool {
    nice_plug::wrapper::setup_logger::<Octavolt>();
    true
}

#[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
#[cfg_attr(not(any(windows, target_os = "macos")), unsafe(export_name = "ModuleExit"))]
extern "system" fn exit() -> bool {
    true
}
