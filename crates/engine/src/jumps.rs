//! Tells a leap of a control from a sweep.
//!
//! On its way to a new place a resonant filter would set every harmonic that it passes ringing, and
//! a change of its resonance would let out what it has stored. An envelope whose time is cut short
//! would jump. So for these a leap is a crossfade.

use crate::ramps::Time;
use octavolt_dsp::fixed::*;

/// Distances are shares of the Cutoff knob's travel, which is ten octaves.
const MIN_JUMP: Unit = unit(0.05);
/// No hand sweeps this far between two messages.
const MAX_SWEEP_STEP: Unit = unit(0.25);
/// A step of a sweep is forgotten after this many seconds.
const PEAK_DECAY_SECONDS: f64 = 0.08;

/// What a leap can upset. A sweep of one says nothing about the others.
#[derive(Clone, Copy)]
pub enum JumpKind {
    Cutoff,
    /// The resonance or the bandwidth.
    Resonance,
    /// The amp envelope's times.
    AmpTime,
}

/// How far the player's controls have yet to move each [`Target`].
pub type Distances<T = i32> = [Unit<T>; JumpKind::AmpTime as usize + 1];

/// The largest recent distance, and when it was seen.
#[derive(Clone, Copy, Default)]
struct Peak {
    distance: Unit,
    time: Time,
}

pub struct JumpDetector {
    decay_samples: Time,
    peaks: [Peak; JumpKind::AmpTime as usize + 1],
}

impl JumpDetector {
    pub fn new(rate: f64) -> Self {
        Self { decay_samples: (PEAK_DECAY_SECONDS * rate) as Time, peaks: Default::default() }
    }

    pub fn reset(&mut self) {
        self.peaks = Default::default();
    }

    /// A distance is a leap if it stands out from the steps before it.
    pub fn detect(&mut self, distances: Distances, now: Time) -> bool {
        let mut is_jump = false;
        for (peak, distance) in self.peaks.iter_mut().zip(distances).filter(|(_, distance)| *distance > ZERO) {
            let age = (now - peak.time).clamp(0, self.decay_samples);
            let recent = peak.distance.lerp(ZERO, Wide::ratio(age, self.decay_samples).narrow());
            if distance > recent {
                *peak = Peak { distance, time: now };
            }
            is_jump |= distance > (MIN_JUMP + recent * 2).min(MAX_SWEEP_STEP);
        }
        is_jump
    }
}
