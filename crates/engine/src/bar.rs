//! The song's bars, and where notes of a given length lie in them.
//!
//! In four-four, and wherever the notes fit the bar, they run on from one bar into the next. In any
//! other meter they start anew on each downbeat.

use crate::beats::{BEAT, Beats};
use octavolt_patch::table::TICKS_PER_BEAT;

/// Bars are placed in these parts of a beat, which hides the rounding in a host's numbers.
const PPQ: i64 = 960;
const FOUR_FOUR: i64 = 4 * PPQ;
/// In beats.
const BAR_LENGTH_RANGE: std::ops::RangeInclusive<f64> = 0.125..=1024.0;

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
    pub fn unbounded(origin: Beats) -> Self {
        Self { origin, end: Beats::MAX, bar: 0 }
    }
}

impl Default for Meter {
    fn default() -> Self {
        Self { offset: 0, length: FOUR_FOUR }
    }
}

fn pulses_to_beats(pulses: i64) -> Beats {
    Beats::from(pulses) * BEAT / Beats::from(PPQ)
}

fn ticks_to_pulses(ticks: u32) -> i64 {
    i64::from(ticks.max(1)) * PPQ / i64::from(TICKS_PER_BEAT)
}

impl Meter {
    /// `None` for a bar that no song has.
    pub fn from_bar(bar: Bar) -> Option<Self> {
        let [start, length] = [bar.start, bar.length].map(|beats| (beats * PPQ as f64).round() as i64);
        (bar.start.is_finite() && BAR_LENGTH_RANGE.contains(&bar.length))
            .then(|| Self { offset: start.rem_euclid(length), length })
    }

    /// The row around `now`, for a pattern that repeats after this many ticks.
    pub fn grid(self, now: Beats, ticks: u32) -> Grid {
        if self.length == FOUR_FOUR || self.length % ticks_to_pulses(ticks) == 0 {
            return Grid::unbounded(pulses_to_beats(self.offset));
        }
        let (first, length) = (pulses_to_beats(self.offset), pulses_to_beats(self.length));
        let bar = (now - first).div_euclid(length);
        Grid { origin: first + bar * length, end: first + (bar + 1) * length, bar: bar as i32 }
    }

    /// The same for a cycle that has to be heard whole, and so runs on if it is longer than a bar.
    pub fn lfo_grid(self, now: Beats, ticks: u32) -> Grid {
        let exceeds_bar = ticks_to_pulses(ticks) > self.length;
        if exceeds_bar { Grid::unbounded(pulses_to_beats(self.offset)) } else { self.grid(now, ticks) }
    }
}
