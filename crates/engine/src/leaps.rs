//! Tells a leap of a control from a sweep.
//!
//! On its way to a new place a resonant filter would set every harmonic that it passes ringing, and
//! a change of its resonance would let out what it has stored. An envelope whose time is cut short
//! would jump. So for these a leap is a crossfade.

use crate::controls::Time;
use octavolt_dsp::fixed::*;

/// Distances are shares of the Cutoff knob's travel, which is ten octaves.
const SMALLEST_LEAP: Unit = unit(0.05);
/// No hand sweeps this far between two messages.
const CERTAIN_LEAP: Unit = unit(0.25);
/// A step of a sweep is forgotten after this many seconds.
const MEMORY_TIME: f64 = 0.08;

pub struct LeapDetector {
    memory: Time,
    /// The largest recent distance, and when it was seen.
    peak: Unit,
    peak_time: Time,
}

impl LeapDetector {
    pub fn new(rate: f64) -> Self {
        Self { memory: (MEMORY_TIME * rate) as Time, peak: ZERO, peak_time: 0 }
    }

    pub fn forget(&mut self) {
        self.peak = ZERO;
    }

    /// `distance` is how far the player's controls have yet to move a voice. It is a leap if it
    /// stands out from the steps before it.
    pub fn is_leap(&mut self, distance: Unit, now: Time) -> bool {
        let age = (now - self.peak_time).clamp(0, self.memory);
        let recent = self.peak.lerp(ZERO, Wide::ratio(age, self.memory).narrow());
        if distance > recent {
            self.peak = distance;
            self.peak_time = now;
        }
        distance > (SMALLEST_LEAP + recent * 2).min(CERTAIN_LEAP)
    }
}
