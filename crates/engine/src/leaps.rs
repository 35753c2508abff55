//! Tells a leap of a control from a sweep.
//!
//! On its way to a new place a resonant filter would set every harmonic that it passes ringing, and
//! a change of its resonance would let out what it has stored. An envelope whose time is cut short
//! would jump. So for these a leap is a crossfade.

use crate::ramps::Time;
use octavolt_dsp::fixed::*;

/// Distances are shares of the Cutoff knob's travel, which is ten octaves.
const SMALLEST_LEAP: Unit = unit(0.05);
/// No hand sweeps this far between two messages.
const CERTAIN_LEAP: Unit = unit(0.25);
/// A step of a sweep is forgotten after this many seconds.
const MEMORY_TIME: f64 = 0.08;

/// What a leap can upset. A sweep of one says nothing about the others.
#[derive(Clone, Copy)]
pub enum Target {
    Cutoff,
    /// The resonance or the bandwidth.
    Width,
    /// The amp envelope's times.
    Time,
}

/// How far the player's controls have yet to move each [`Target`].
pub type Distances<T = i32> = [Unit<T>; Target::Time as usize + 1];

/// The largest recent distance, and when it was seen.
#[derive(Clone, Copy, Default)]
struct Peak {
    distance: Unit,
    time: Time,
}

pub struct LeapDetector {
    memory: Time,
    peaks: [Peak; Target::Time as usize + 1],
}

impl LeapDetector {
    pub fn new(rate: f64) -> Self {
        Self { memory: (MEMORY_TIME * rate) as Time, peaks: Default::default() }
    }

    pub fn forget(&mut self) {
        self.peaks = Default::default();
    }

    /// A distance is a leap if it stands out from the steps before it.
    pub fn is_leap(&mut self, distances: Distances, now: Time) -> bool {
        let mut is_leap = false;
        for (peak, distance) in self.peaks.iter_mut().zip(distances).filter(|(_, distance)| *distance > ZERO) {
            let age = (now - peak.time).clamp(0, self.memory);
            let recent = peak.distance.lerp(ZERO, Wide::ratio(age, self.memory).narrow());
            if distance > recent {
                *peak = Peak { distance, time: now };
            }
            is_leap |= distance > (SMALLEST_LEAP + recent * 2).min(CERTAIN_LEAP);
        }
        is_leap
    }
}
