//! The tail as hosts count it: in samples.

use atomic_float::AtomicF64;
use octavolt_engine::patch::Values;
use octavolt_engine::{DEFAULT_TEMPO, Engine, tail_seconds};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

/// What CLAP and VST3 both take for a tail without end.
pub const ENDLESS: u32 = u32::MAX;

pub struct Tail {
    tempo: AtomicF64,
    samples: AtomicU32,
    has_changed: AtomicBool,
}

fn in_samples(seconds: f64, rate: f32) -> u32 {
    let samples = (seconds * f64::from(rate)).ceil();
    if samples < f64::from(i32::MAX) { samples as u32 } else { ENDLESS }
}

impl Tail {
    pub fn new() -> Self {
        Self { tempo: DEFAULT_TEMPO.into(), samples: 0.into(), has_changed: false.into() }
    }

    /// Notes the engine's tail, and returns it.
    pub fn follow(&self, engine: &mut Engine, rate: f32) -> u32 {
        let samples = in_samples(engine.tail(), rate);
        self.tempo.store(engine.tempo(), Relaxed);
        if self.samples.swap(samples, Relaxed) != samples {
            self.has_changed.store(true, Relaxed);
        }
        samples
    }

    pub fn take_change(&self) -> bool {
        self.has_changed.swap(false, Relaxed)
    }

    /// For values that the engine may not have yet.
    pub fn of(&self, values: &Values, rate: f32) -> u32 {
        in_samples(tail_seconds(values, self.tempo.load(Relaxed)), rate)
    }
}
