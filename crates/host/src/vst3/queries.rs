//! What a VST3 host can ask a plugin about its parameters, programs and expressions.

use super::com::{expect_ok, query, text_of};
use super::instance::Vst3Instance;
use crate::renderer::Parameter;
use vst3::ComPtr;
use vst3::Steinberg::{Vst::*, kResultOk};

impl Vst3Instance {
    /// Shows a number to the controller alone, as a host does for the sake of the plugin's window.
    pub fn show(&mut self, name: &str, value: f64) {
        let Parameter { id, max, .. } = *self.find(name);
        // SAFETY: the controller is initialised.
        expect_ok(unsafe { self.controller.setParamNormalized(id, value / max) });
    }

    /// The position on a parameter's lane that the plugin gives for one of its numbers.
    pub fn normalize(&self, name: &str, number: f64) -> f64 {
        // SAFETY: the controller is initialised.
        unsafe { self.controller.plainParamToNormalized(self.find(name).id, number) }
    }

    /// The names in the program list of the unit that takes MIDI on the first channel.
    pub fn programs(&self) -> Vec<String> {
        let unit_info: ComPtr<IUnitInfo> = self.controller.cast().expect("the plugin has units");
        let (events, input) = (MediaTypes_::kEvent as i32, BusDirections_::kInput as i32);
        // SAFETY: the controller is initialised, and the answers hold only numbers.
        unsafe {
            let id = query(|id: &mut UnitID| unit_info.getUnitByBus(events, input, 0, 0, id));
            let unit = query(|info: &mut UnitInfo| unit_info.getUnitInfo(0, info));
            let list = query(|info: &mut ProgramListInfo| unit_info.getProgramListInfo(0, info));
            assert_eq!((unit.id, unit.programListId), (id, list.id));
            let name = |index| text_of(&query(|name: &mut String128| unit_info.getProgramName(list.id, index, name)));
            (0..list.programCount).map(name).collect()
        }
    }

    /// The id of each note expression, and the normalized value that the plugin gives as its default.
    pub fn expressions(&self) -> Vec<(u32, f64)> {
        let all: ComPtr<INoteExpressionController> = self.controller.cast().expect("the plugin has expressions");
        // SAFETY: the controller is initialised, and the descriptions hold only numbers.
        unsafe {
            let describe =
                |index| query(|info: &mut NoteExpressionTypeInfo| all.getNoteExpressionInfo(0, 0, index, info));
            let infos = (0..all.getNoteExpressionCount(0, 0)).map(describe);
            infos.map(|info| (info.typeId, info.valueDesc.defaultValue)).collect()
        }
    }

    /// The expressions that a finger drives by moving sideways, forwards and downwards.
    pub fn finger_expressions(&self) -> [u32; 3] {
        let mapping: ComPtr<INoteExpressionPhysicalUIMapping> = self.controller.cast().expect("the plugin maps them");
        let mut map = [0, 1, 2].map(|movement| PhysicalUIMap { physicalUITypeID: movement, noteExpressionTypeID: 0 });
        let mut list = PhysicalUIMapList { count: 3, map: map.as_mut_ptr() };
        // SAFETY: `map` has `count` entries.
        expect_ok(unsafe { mapping.getPhysicalUIMapping(0, 0, &mut list) });
        map.map(|entry| entry.noteExpressionTypeID)
    }

    /// Whether the plugin takes an output with these speakers, beside a null list of no inputs.
    pub fn accepts_output(&mut self, mut speakers: u64) -> bool {
        // SAFETY: there is one arrangement for the one output.
        unsafe { self.processor.setBusArrangements(std::ptr::null_mut(), 0, &mut speakers, 1) == kResultOk }
    }
}
