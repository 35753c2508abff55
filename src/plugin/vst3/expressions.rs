//! The note expressions: their ids, ranges and texts, and their mapping to physical movements.

use super::ffi::string128;
use octavolt_engine::NoteExpression;
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use vst3::Steinberg::Vst::NoteExpressionTypeInfo_::NoteExpressionTypeFlags_::{kIsAbsolute, kIsBipolar};
use vst3::Steinberg::Vst::PhysicalUITypeIDs_::*;
use vst3::Steinberg::Vst::*;

pub struct Expression {
    id: NoteExpressionTypeID,
    pub kind: NoteExpression,
    name: &'static str,
    /// The engine's values at the normalized values 0 and 1.
    range: [f64; 2],
    /// The normalized value that changes nothing.
    neutral: f64,
    /// The display unit, and the factor from the engine's value to that unit.
    unit: (&'static str, f64),
}

const fn fraction(id: NoteExpressionTypeIDs, kind: NoteExpression, name: &'static str) -> Expression {
    Expression { id: id as NoteExpressionTypeID, kind, name, range: [0.0, 1.0], neutral: 0.0, unit: ("%", 100.0) }
}

/// VST3 has no standard expression for pressure.
const PRESSURE_ID: NoteExpressionTypeIDs = kCustomStart;

pub const EXPRESSIONS: [Expression; 7] = [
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

/// The expression for each physical movement. As in MPE, X is pitch, Y is CC 74 and Z is pressure.
pub const PHYSICAL_MAPPING: [(PhysicalUITypeIDs, NoteExpressionTypeIDs); 3] =
    [(kPUIXMovement, kTuningTypeID), (kPUIYMovement, kBrightnessTypeID), (kPUIPressure, PRESSURE_ID)];

impl Expression {
    pub fn with_id(id: NoteExpressionTypeID) -> Option<&'static Self> {
        EXPRESSIONS.iter().find(|expression| expression.id == id)
    }

    /// Converts a normalized value to the engine's value.
    pub fn value(&self, normalized: f64) -> f64 {
        self.range[0] + normalized * (self.range[1] - self.range[0])
    }

    pub fn display(&self, normalized: f64) -> String {
        format!("{:.2}", self.value(normalized) * self.unit.1)
    }

    pub fn parse(&self, text: &str) -> Option<f64> {
        let value = text.trim().trim_end_matches(self.unit.0).trim().parse::<f64>().ok()? / self.unit.1;
        value.is_finite().then(|| ((value - self.range[0]) / (self.range[1] - self.range[0])).clamp(0.0, 1.0))
    }

    pub fn info(&self) -> NoteExpressionTypeInfo {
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
