//! What a VST3 host can ask a plugin about its parameters, programs and expressions.

use super::{Vst3Instance, expect_ok};
use crate::player::Parameter;
use vst3::ComPtr;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsList, kIsProgramChange};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{kResultOk, tresult};

pub fn text_of(units: &String128) -> String {
    let length = units.iter().position(|&unit| unit == 0).unwrap_or(units.len());
    String::from_utf16_lossy(&units[..length])
}

pub fn string128(text: &str) -> String128 {
    let mut units = text.encode_utf16().take(127);
    std::array::from_fn(|_| units.next().unwrap_or(0))
}

/// A normalized value as a number up to `top`. Steps come through 32-bit floats, and are made whole again.
pub fn plain(normalized: f64, top: f64) -> f64 {
    let number = normalized * top;
    if top > 1.0 && (number - number.round()).abs() < 1e-4 { number.round() } else { number }
}

/// The answer of a call that fills in a structure of plain numbers.
///
/// # Safety
/// All zeros are a valid `T`.
unsafe fn answer<T>(call: impl FnOnce(&mut T) -> tresult) -> T {
    // SAFETY: the caller vouches for it.
    let mut answer = unsafe { std::mem::zeroed() };
    expect_ok(call(&mut answer));
    answer
}

/// All the parameters, and the id of the one for program changes.
pub fn describe(controller: &ComPtr<IEditController>) -> (Vec<Parameter>, Option<ParamID>) {
    let tree: ComPtr<IUnitInfo> = controller.cast().expect("the plugin has units");
    // SAFETY: the controller is initialised, and the descriptions hold only numbers.
    let (units, infos) = unsafe {
        let units = (0..tree.getUnitCount()).map(|index| answer(|info: &mut UnitInfo| tree.getUnitInfo(index, info)));
        let describe = |index| answer(|info: &mut ParameterInfo| controller.getParameterInfo(index, info));
        (Vec::from_iter(units), Vec::from_iter((0..controller.getParameterCount()).map(describe)))
    };
    let parameter = |info: &ParameterInfo| {
        let max = f64::from(info.stepCount.max(1));
        Parameter {
            id: info.id,
            name: text_of(&info.title),
            group: text_of(&units.iter().find(|unit| unit.id == info.unitId).expect("its unit exists").name),
            max,
            default: plain(info.defaultNormalizedValue, max),
            is_automatable: info.flags & kCanAutomate as i32 != 0,
            is_stepped: info.stepCount > 0,
            is_list: info.flags & kIsList as i32 != 0,
        }
    };
    let program = infos.iter().find(|info| info.flags & kIsProgramChange as i32 != 0).map(|info| info.id);
    (infos.iter().map(parameter).collect(), program)
}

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
        let tree: ComPtr<IUnitInfo> = self.controller.cast().expect("the plugin has units");
        let (events, input) = (MediaTypes_::kEvent as i32, BusDirections_::kInput as i32);
        // SAFETY: the controller is initialised, and the answers hold only numbers.
        unsafe {
            let id = answer(|id: &mut UnitID| tree.getUnitByBus(events, input, 0, 0, id));
            let unit = answer(|info: &mut UnitInfo| tree.getUnitInfo(0, info));
            let list = answer(|info: &mut ProgramListInfo| tree.getProgramListInfo(0, info));
            assert_eq!((unit.id, unit.programListId), (id, list.id));
            let name = |index| text_of(&answer(|name: &mut String128| tree.getProgramName(list.id, index, name)));
            (0..list.programCount).map(name).collect()
        }
    }

    /// The id of each note expression, and the normalized value that the plugin gives as its default.
    pub fn expressions(&self) -> Vec<(u32, f64)> {
        let all: ComPtr<INoteExpressionController> = self.controller.cast().expect("the plugin has expressions");
        // SAFETY: the controller is initialised, and the descriptions hold only numbers.
        unsafe {
            let describe =
                |index| answer(|info: &mut NoteExpressionTypeInfo| all.getNoteExpressionInfo(0, 0, index, info));
            (0..all.getNoteExpressionCount(0, 0))
                .map(describe)
                .map(|info| (info.typeId, info.valueDesc.defaultValue))
                .collect()
        }
    }

    /// The expressions that a finger drives by moving sideways, forwards and downwards.
    pub fn finger_expressions(&self) -> [u32; 3] {
        let mapping: ComPtr<INoteExpressionPhysicalUIMapping> = self.controller.cast().expect("the plugin maps them");
        let mut map = [0, 1, 2].map(|movement| PhysicalUIMap { physicalUITypeID: movement, noteExpressionTypeID: 0 });
        // SAFETY: the list has as many entries as it says.
        expect_ok(unsafe {
            mapping.getPhysicalUIMapping(0, 0, &mut PhysicalUIMapList { count: 3, map: map.as_mut_ptr() })
        });
        map.map(|entry| entry.noteExpressionTypeID)
    }

    /// Whether the plugin takes an output with these speakers, beside a null list of no inputs.
    pub fn accepts_output(&mut self, mut speakers: u64) -> bool {
        // SAFETY: there is one arrangement for the one output.
        unsafe { self.processor.setBusArrangements(std::ptr::null_mut(), 0, &mut speakers, 1) == kResultOk }
    }
}
