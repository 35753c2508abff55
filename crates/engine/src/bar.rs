//! The song's bars, and where notes of a given length lie in them.
//!
//! In four-four, and wherever the notes fit the bar, they run on from one bar into the next. In any
//! other meter they start anew on each downbeat.

use crate::beats::{BEAT, Beats};
use octavolt_patch::table::TICKS_PER_BEAT;

/// Bars are placed in these parts of a beat, which hides the rounding in a host's numbers.
const PARTS: i64 = 960;
const FOUR_FOUR: i64 = 4 * PARTS;
/// In beats.
const LENGTHS: std::ops::RangeInclusive<f64> = 0.125..=1024.0;

/// One bar of the song.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    /// These two are in beats, which are quarter notes.
    pub start: f64,
    pub length: f64,
}

/// Both are in parts of a beat.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Meter {
    /// Where the first bar after the song's zero would start, if all were like the present one.
    offset: i64,
    length: i64,
}

/// A row of equal notes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Grid {
    pub origin: Beats,
    /// Where the next row cuts it short.
    pub end: Beats,
    /// Which bar it fills. It is zero for a row that runs on.
    pub bar: i32,
}

impl Bar {
    pub fn new(start: f64, numerator: impl Into<f64>, denominator: impl Into<f64>) -> Self {
        Self { start, length: 4.0 * numerator.into() / denominator.into() }
    }
}

impl Grid {
    pub fn endless(origin: Beats) -> Self {
        Self { origin, end: Beats::MAX, bar: 0 }
    }
}

impl Default for Meter {
    fn default() -> Self {
        Self { offset: 0, length: FOUR_FOUR }
    }
}

fn in_beats(parts: i64) -> Beats {
    Beats::from(parts) * BEAT / Beats::from(PARTS)
}

fn in_parts(ticks: u32) -> i64 {
    i64::from(ticks.max(1)) * PARTS / i64::from(TICKS_PER_BEAT)
}

impl Meter {
    /// `None` for a bar that no song has.
    pub fn of(bar: Bar) -> Option<Self> {
        let [start, length] = [bar.start, bar.length].map(|beats| (beats * PARTS as f64).round() as i64);
        (bar.start.is_finite() && LENGTHS.contains(&bar.length))
            .then(|| Self { offset: start.rem_euclid(length), length })
    }

    /// The row around `now`, for a pattern that repeats after this many ticks.
    pub fn grid(self, now: Beats, ticks: u32) -> Grid {
        if self.length == FOUR_FOUR || self.length % in_parts(ticks) == 0 {
            return Grid::endless(in_beats(self.offset));
        }
        let (first, length) = (in_beats(self.offset), in_beats(self.length));
        let bar = (now - first).div_euclid(length);
        Grid { origin: first + bar * length, end: first + (bar + 1) * length, bar: bar as i32 }
    }

    /// The same for a cycle that has to be heard whole, and so runs on if it is longer than a bar.
    pub fn grid_of_cycles(self, now: Beats, ticks: u32) -> Grid {
        if in_parts(ticks) > self.length { Grid::endless(in_beats(self.offset)) } else { self.grid(now, ticks) }
    }
}
