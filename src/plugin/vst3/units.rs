//! The units: a root that has the program list, and under it one unit for each group of parameters.

use super::component::Component;
use super::ffi::{constant, string128, write_out};
use super::parameters::{PROGRAM_ID, PROGRAMS, program_name, unit_of};
use octavolt_runtime::HostParam;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{IBStream, kResultFalse, kResultOk, tresult};

const PROGRAM_LIST: ProgramListID = PROGRAM_ID as ProgramListID;

fn units() -> impl Iterator<Item = UnitInfo> {
    let unit =
        |id, parentUnitId, name, programListId| UnitInfo { id, parentUnitId, name: string128(name), programListId };
    let groups = HostParam::all().chunk_by(|a, b| a.group == b.group).map(|params| params[0].group);
    let root = unit(kRootUnitId, kNoParentUnitId, "Root", PROGRAM_LIST);
    std::iter::once(root).chain(groups.map(move |group| unit(unit_of(group), kRootUnitId, group, kNoProgramListId)))
}

impl IUnitInfoTrait for Component {
    constant! {
        getProgramListCount() -> i32 = 1;
        getProgramInfo(ProgramListID, i32, CString, *mut String128) -> tresult = kResultFalse;
        hasProgramPitchNames(ProgramListID, i32) -> tresult = kResultFalse;
        getProgramPitchName(ProgramListID, i32, i16, *mut String128) -> tresult = kResultFalse;
        getSelectedUnit() -> UnitID = kRootUnitId;
        setUnitProgramData(i32, i32, *mut IBStream) -> tresult = kResultFalse;
    }

    unsafe fn getUnitCount(&self) -> i32 {
        units().count() as i32
    }

    unsafe fn getUnitInfo(&self, index: i32, info: *mut UnitInfo) -> tresult {
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(info, units().nth(index as usize)) }
    }

    unsafe fn getProgramListInfo(&self, index: i32, info: *mut ProgramListInfo) -> tresult {
        // A host asks for the names next, and may not have activated the plugin yet.
        self.shared().read_programs();
        let list = ProgramListInfo { id: PROGRAM_LIST, name: string128("Programs"), programCount: PROGRAMS };
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(info, (index == 0).then_some(list)) }
    }

    unsafe fn getProgramName(&self, list: ProgramListID, index: i32, name: *mut String128) -> tresult {
        let exists = list == PROGRAM_LIST && (0..PROGRAMS).contains(&index);
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(name, exists.then(|| string128(&program_name(self.shared(), index as u8)))) }
    }

    unsafe fn selectUnit(&self, id: UnitID) -> tresult {
        if id == kRootUnitId { kResultOk } else { kResultFalse }
    }

    /// Returns the root unit. A host finds the program parameter for a MIDI channel through this method.
    unsafe fn getUnitByBus(&self, _: MediaType, _: BusDirection, bus: i32, _: i32, unit: *mut UnitID) -> tresult {
        // SAFETY: the host's out pointer is null or writable.
        unsafe { write_out(unit, (bus == 0).then_some(kRootUnitId)) }
    }
}
