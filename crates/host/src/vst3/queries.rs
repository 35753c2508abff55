//! Offers the calls that only VST3 has, on parameters, programs, note expressions and buses.

use super::com::{expect_ok, query, text_of};
use super::instance::Vst3Instance;
use crate::renderer::Parameter;
use vst3::ComPtr;
use vst3::Steinberg::{Vst::*, kResultOk};

impl Vst3Instance {
    /// Sends a value to the edit controller but not to the processor, as a host does to update the editor.
    pub fn set_controller_value(&mut self, name: &str, value: f64) {
        let Parameter { id, max, .. } = *self.find(name);
        // SAFETY: the controller is initialised.
        expect_ok(unsafe { self.controller.setParamNormalized(id, value / max) });
    }

    /// Returns the normalized value to which the plugin converts a plain value.
    pub fn normalize(&self, name: &str, value: f64) -> f64 {
        // SAFETY: the controller is initialised.
        unsafe { self.controller.plainParamToNormalized(self.find(name).id, value) }
    }

    /// Returns the program names of the unit that receives MIDI on the first channel.
    pub fn programs(&self) -> Vec<String> {
        let unit_info: ComPtr<IUnitInfo> = self.controller.cast().expect("the plugin has units");
        let (events, input) = (MediaTypes_::kEvent as i32, BusDirections_::kInput as i32);
        // SAFETY: the controller is initialised, and the outputs hold only numbers.
        unsafe {
            let id = query(|id: &mut UnitID| unit_info.getUnitByBus(events, input, 0, 0, id));
            let unit = query(|info: &mut UnitInfo| unit_info.getUnitInfo(0, info));
            let list = query(|info: &mut ProgramListInfo| unit_info.getProgramListInfo(0, info));
            assert_eq!((unit.id, unit.programListId), (id, list.id));
            let name = |index| text_of(&query(|name: &mut String128| unit_info.getProgramName(list.id, index, name)));
            (0..list.programCount).map(name).collect()
        }
    }

    /// Returns the type id and the normalized default of each note expression.
    pub fn expressions(&self) -> Vec<(u32, f64)> {
        let controller: ComPtr<INoteExpressionController> = self.controller.cast().expect("the plugin has expressions");
        // SAFETY: the controller is initialised, and the descriptions hold only numbers.
        unsafe {
            let describe =
                |index| query(|info: &mut NoteExpressionTypeInfo| controller.getNoteExpressionInfo(0, 0, index, info));
            let infos = (0..controller.getNoteExpressionCount(0, 0)).map(describe);
            infos.map(|info| (info.typeId, info.valueDesc.defaultValue)).collect()
        }
    }

    /// Returns the type ids of the note expressions that are mapped to X movement, Y movement and pressure.
    pub fn physical_ui_mapping(&self) -> [u32; 3] {
        let mapping: ComPtr<INoteExpressionPhysicalUIMapping> = self.controller.cast().expect("the plugin maps them");
        let mut map = [0, 1, 2].map(|movement| PhysicalUIMap { physicalUITypeID: movement, noteExpressionTypeID: 0 });
        let mut list = PhysicalUIMapList { count: 3, map: map.as_mut_ptr() };
        // SAFETY: `map` has `count` entries.
        expect_ok(unsafe { mapping.getPhysicalUIMapping(0, 0, &mut list) });
        map.map(|entry| entry.noteExpressionTypeID)
    }

    /// Returns whether the plugin accepts this speaker arrangement for its output, with a null list of inputs.
    pub fn accepts_output(&mut self, mut speakers: u64) -> bool {
        // SAFETY: there is one arrangement for the one output.
        unsafe { self.processor.setBusArrangements(std::ptr::null_mut(), 0, &mut speakers, 1) == kResultOk }
    }
}
