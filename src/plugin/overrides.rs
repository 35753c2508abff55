//! Values that the framework does not have yet.
//!
//! It lets no parameter be set while it is processing. So a value that comes about in a block counts
//! from here: until the CLAP entry point has passed it on, after that block, or else until the host or
//! the editor next changes the parameter.

use crate::link::Flags;
use atomic_float::AtomicF32;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const NONE: f32 = f32::NAN;

/// Knob positions from 0 to 1, by a parameter's place in the host's list.
pub struct Overrides {
    positions: Box<[AtomicF32]>,
    new: Flags,
    /// Whether there is a CLAP entry point, through which all of the host's values come.
    pub are_passed_on: AtomicBool,
}

impl Overrides {
    pub fn new(count: usize) -> Self {
        Self {
            positions: (0..count).map(|_| AtomicF32::new(NONE)).collect(),
            new: Flags::new(count),
            are_passed_on: false.into(),
        }
    }

    pub fn get(&self, place: usize) -> Option<f32> {
        Some(self.positions[place].load(Relaxed)).filter(|position| !position.is_nan())
    }

    pub fn set(&self, place: usize, position: f32) {
        self.positions[place].store(position, Relaxed);
        self.new.set(place);
    }

    pub fn clear(&self, place: usize) {
        self.positions[place].store(NONE, Relaxed);
    }

    /// The framework has taken a new value.
    pub fn note_stored(&self, place: usize) {
        if !self.are_passed_on.load(Relaxed) {
            self.clear(place);
        }
    }

    pub fn clear_all(&self) {
        (0..self.positions.len()).for_each(|place| self.clear(place));
    }

    /// Has `store` give each one to the framework, and then drops it.
    pub fn pass_on(&self, mut store: impl FnMut(usize, f32)) {
        self.new.take(|place| {
            if let Some(position) = self.get(place) {
                store(place, position);
                // If another thread has set a newer one meanwhile, that stays for the next time.
                let _ = self.positions[place].compare_exchange(position, NONE, Relaxed, Relaxed);
            }
        });
    }
}
