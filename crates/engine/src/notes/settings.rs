//! A channel's settings are its volume, pan and registered parameters. Reset All Controllers leaves them unchanged.

use crate::event::cc;
use octavolt_dsp::fixed::*;
use octavolt_patch::table::MAX_BEND_SEMITONES;

/// The centre of a 7-bit and of a 14-bit value.
const CENTRE: u8 = 64;
const FINE_CENTRE: u16 = 8192;
const MAX_VALUE: u8 = 127;

/// A registered parameter number, as its MSB and LSB.
pub type Rpn = [u8; 2];
pub const BEND_RANGE: Rpn = [0, 0];
pub const FINE_TUNING: Rpn = [0, 1];
pub const COARSE_TUNING: Rpn = [0, 2];
pub const MPE_CONFIGURATION: Rpn = [0, 6];
pub const NO_RPN: Rpn = [MAX_VALUE; 2];

#[derive(Clone, Copy)]
pub struct ChannelSettings {
    /// The pitch bend range in cents, if RPN 0 has overridden the parameter.
    pub bend_range: Option<u16>,
    /// The volume, pan and tunings are raw MIDI values.
    pub volume: u8,
    pub pan: u8,
    fine_tuning: u16,
    coarse_tuning: u8,
}

/// The defaults are all neutral, although General MIDI would start the volume at 100.
impl Default for ChannelSettings {
    fn default() -> Self {
        Self { bend_range: None, volume: MAX_VALUE, pan: CENTRE, fine_tuning: FINE_CENTRE, coarse_tuning: CENTRE }
    }
}

pub fn clamp_range(cents: i32) -> u16 {
    cents.clamp(0, 100 * MAX_BEND_SEMITONES) as u16
}

impl ChannelSettings {
    /// Handles Data Entry, Increment or Decrement. `range` is the current bend range in cents.
    pub fn data_entry(&mut self, rpn: Rpn, number: u8, value: u8, range: u16) {
        let step = i32::from(number == cc::INCREMENT) - i32::from(number == cc::DECREMENT);
        let (data, range, fine) = (i32::from(value), i32::from(range), i32::from(self.fine_tuning));
        let limit_fine = |fine: i32| fine.clamp(0, 2 * i32::from(FINE_CENTRE) - 1) as u16;
        match (rpn, number) {
            (BEND_RANGE, cc::DATA) => self.bend_range = Some(clamp_range(100 * data)),
            (BEND_RANGE, cc::DATA_FINE) => self.bend_range = Some(clamp_range(range / 100 * 100 + data.min(99))),
            (BEND_RANGE, _) => self.bend_range = Some(clamp_range(range + step)),
            (FINE_TUNING, cc::DATA) => self.fine_tuning = limit_fine(128 * data),
            (FINE_TUNING, cc::DATA_FINE) => self.fine_tuning = limit_fine(fine / 128 * 128 + data),
            (FINE_TUNING, _) => self.fine_tuning = limit_fine(fine + step),
            (COARSE_TUNING, cc::DATA) => self.coarse_tuning = value,
            (COARSE_TUNING, _) => {
                self.coarse_tuning = self.coarse_tuning.saturating_add_signed(step as i8).min(MAX_VALUE)
            }
            _ => {}
        }
    }

    /// Returns the gain of the volume and this expression, on General MIDI's curve of 40 log₁₀ of each value.
    pub fn gain(&self, expression: Unit) -> Unit {
        let level = Wide::ratio(self.volume.into(), MAX_VALUE.into()).narrow().scale(expression);
        level.scale(level)
    }

    /// Returns the pan from −1 to 1. MIDI values 0 and 1 are both hard left, so that 64 is the centre.
    pub fn pan(&self) -> Unit {
        Wide::ratio(i64::from(self.pan.max(1)) - i64::from(CENTRE), (MAX_VALUE - CENTRE).into()).narrow()
    }

    pub fn tuning(&self) -> Volts {
        let per_semitone = i64::from(FINE_CENTRE);
        let semitones = i64::from(self.coarse_tuning) - i64::from(CENTRE);
        Wide::ratio((semitones - 1) * per_semitone + i64::from(self.fine_tuning), 12 * per_semitone).narrow()
    }
}
