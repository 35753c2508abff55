//! The jump detector tells a sudden jump of a control from a step of a sweep, so that a jump can be crossfaded.
//!
//! A resonant filter that ramped to a distant cutoff would ring at every harmonic on the way, and a ramp of its
//! resonance would release its stored energy. An envelope whose time is cut short would click.

use crate::ramps::Time;
use octavolt_dsp::fixed::*;

/// The smallest distance that can be a jump. Distances are fractions of the Cutoff range, which is ten octaves.
const MIN_JUMP: Unit = unit(0.05);
/// Any larger distance is a jump, because nobody sweeps a control this far between two messages.
const MAX_SWEEP_STEP: Unit = unit(0.25);
/// The time in which the remembered size of a sweep's step decays to zero.
const PEAK_DECAY_SECONDS: f64 = 0.08;

/// The quantities in which jumps are detected. Each has its own history, as a sweep of one says nothing of the others.
#[derive(Clone, Copy)]
pub enum JumpKind {
    Cutoff,
    /// The resonance or the bandwidth.
    Resonance,
    /// The amp envelope's times.
    AmpTime,
}

/// For each [`JumpKind`], the distance that the controls have yet to move it.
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

    /// Records the distances, and returns whether any of them stands out enough from the recent steps to be a jump.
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
