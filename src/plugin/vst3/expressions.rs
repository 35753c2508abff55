//! The note expressions: their scales, and which movement of a finger drives which.

use super::component::Component;
use super::strings::{answer, read_string, string128};
use octavolt_engine::NoteExpression;
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use vst3::Steinberg::Vst::NoteExpressionTypeInfo_::NoteExpressionTypeFlags_::{kIsAbsolute, kIsBipolar};
use vst3::Steinberg::Vst::PhysicalUITypeIDs_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};

pub struct Expression {
    id: NoteExpressionTypeID,
    pub kind: NoteExpression,
    name: &'static str,
    /// The engine's values at VST3's 0 and 1.
    range: [f64; 2],
    /// The normalized value that changes nothing.
    neutral: f64,
    /// The unit of its text, and how many of those the engine's 1 is.
    unit: (&'static str, f64),
}

const fn fraction(id: NoteExpressionTypeIDs, kind: NoteExpression, name: &'static str) -> Expression {
    Expression { id: id as NoteExpressionTypeID, kind, name, range: [0.0, 1.0], neutral: 0.0, unit: ("%", 100.0) }
}

/// VST3 has no standard expression for pressure.
const PRESSURE_ID: NoteExpressionTypeIDs = kCustomStart;

const EXPRESSIONS: [Expression; 7] = [
    Expression { range: [0.0, 4.0], neutral: 0.25, ..fraction(kVolumeTypeID, NoteExpression::Volume, "Volume") },
    Expression { range: [-1.0, 1.0], neutral: 0.5, ..fraction(kPanTypeID, NoteExpression::Pan, "Pan") },
    Expression {
        range: [-10.0, 10.0],
        neutral: 0.5,
        unit: ("st", 12.0),
        ..fraction(kTuningTypeID, NoteExpression::Tuning, "Tuning")
    },
    fraction(kVibratoTypeID, NoteExpression::Vibrato, "Vibrato"),
    Expression { neutral: 1.0, ..fraction(kExpressionTypeID, NoteExpression::Expression, "Expression") },
    fraction(kBrightnessTypeID, NoteExpression::Brightness, "Brightness"),
    fraction(PRESSURE_ID, NoteExpression::Pressure, "Pressure"),
];

impl Expression {
    pub fn with_id(id: NoteExpressionTypeID) -> Option<&'static Self> {
        EXPRESSIONS.iter().find(|expression| expression.id == id)
    }

    /// The engine's value for a normalized one.
    pub fn value(&self, normalized: f64) -> f64 {
        self.range[0] + normalized * (self.range[1] - self.range[0])
    }

    fn parse(&self, text: &str) -> Option<f64> {
        let value = text.trim().trim_end_matches(self.unit.0).trim().parse::<f64>().ok()? / self.unit.1;
        value.is_finite().then(|| ((value - self.range[0]) / (self.range[1] - self.range[0])).clamp(0.0, 1.0))
    }

    fn info(&self) -> NoteExpressionTypeInfo {
        NoteExpressionTypeInfo {
            typeId: self.id,
            title: string128(self.name),
            shortTitle: string128(self.name),
            units: string128(self.unit.0),
            unitId: kNoParentUnitId,
            valueDesc: NoteExpressionValueDescription {
                defaultValue: self.neutral,
                minimum: 0.0,
                maximum: 1.0,
                stepCount: 0,
            },
            associatedParameterId: kNoParamId,
            flags: if self.range[0] < 0.0 { kIsAbsolute | kIsBipolar } else { kIsAbsolute } as i32,
        }
    }
}

impl INoteExpressionControllerTrait for Component {
    unsafe fn getNoteExpressionCount(&self, bus: i32, _: i16) -> i32 {
        if bus == 0 { EXPRESSIONS.len() as i32 } else { 0 }
    }

    unsafe fn getNoteExpressionInfo(&self, bus: i32, _: i16, index: i32, info: *mut NoteExpressionTypeInfo) -> tresult {
        // SAFETY: the host gives room for the answer.
        unsafe { answer(info, EXPRESSIONS.get(index as usize).filter(|_| bus == 0).map(Expression::info)) }
    }

    unsafe fn getNoteExpressionStringByValue(
        &self,
        _: i32,
        _: i16,
        id: u32,
        value: f64,
        text: *mut String128,
    ) -> tresult {
        let display =
            |expression: &Expression| string128(&format!("{:.2}", expression.value(value) * expression.unit.1));
        // SAFETY: the host gives room for the answer.
        unsafe { answer(text, Expression::with_id(id).map(display)) }
    }

    unsafe fn getNoteExpressionValueByString(
        &self,
        _: i32,
        _: i16,
        id: u32,
        text: *const TChar,
        value: *mut f64,
    ) -> tresult {
        // SAFETY: the host gives a text that ends with a zero, and room for the answer.
        unsafe { answer(value, Expression::with_id(id).and_then(|expression| expression.parse(&read_string(text)))) }
    }
}

/// As in MPE: sideways is pitch, forwards is CC 74, and downwards is pressure.
impl INoteExpressionPhysicalUIMappingTrait for Component {
    unsafe fn getPhysicalUIMapping(&self, bus: i32, _: i16, list: *mut PhysicalUIMapList) -> tresult {
        // SAFETY: the list is null or the host's.
        let Some(list) = unsafe { list.as_ref() }.filter(|list| bus == 0 && !list.map.is_null()) else {
            return kInvalidArgument;
        };
        let pairs = [(kPUIXMovement, kTuningTypeID), (kPUIYMovement, kBrightnessTypeID), (kPUIPressure, PRESSURE_ID)];
        // SAFETY: the list has as many entries as it says.
        for entry in unsafe { std::slice::from_raw_parts_mut(list.map, list.count as usize) } {
            let pair = pairs.iter().find(|pair| pair.0 as u32 == entry.physicalUITypeID);
            entry.noteExpressionTypeID = pair.map_or(kInvalidTypeID, |pair| pair.1) as u32;
        }
        kResultOk
    }
}
