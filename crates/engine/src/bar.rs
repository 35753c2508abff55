//! The meter aligns grids of equal note lengths, as the arpeggiator and synced LFOs use them, to the song's bars.
//!
//! In 4/4, and whenever the note length divides the bar, a grid continues across bar lines. In any other meter it
//! restarts on each downbeat.

use crate::beats::{BEAT, Beats};
use octavolt_patch::table::TICKS_PER_BEAT;

/// Bars are quantised to this many pulses per quarter note, which hides the rounding in a host's numbers.
const PPQ: i64 = 960;
const FOUR_FOUR: i64 = 4 * PPQ;
/// The bar lengths that are accepted, in beats.
const BAR_LENGTH_RANGE: std::ops::RangeInclusive<f64> = 0.125..=1024.0;

/// One bar of the song. Its start and length are in beats, which are quarter notes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    pub start: f64,
    pub length: f64,
}

/// The length and alignment of the song's bars, in pulses of [`PPQ`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Meter {
    /// The start of the first bar after position zero, if all bars were like the current one.
    offset: i64,
    length: i64,
}

/// A run of equal note lengths that starts at `origin`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Grid {
    pub origin: Beats,
    /// The time at which the next bar's grid takes over.
    pub end: Beats,
    /// The number of the bar that the grid fills, or zero if it continues across bar lines.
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
    /// Returns `None` if the bar's start is not finite or its length is out of range.
    pub fn from_bar(bar: Bar) -> Option<Self> {
        let [start, length] = [bar.start, bar.length].map(|beats| (beats * PPQ as f64).round() as i64);
        (bar.start.is_finite() && BAR_LENGTH_RANGE.contains(&bar.length))
            .then(|| Self { offset: start.rem_euclid(length), length })
    }

    /// Returns the grid that contains `now`, for a pattern that repeats every `ticks` ticks.
    pub fn grid(self, now: Beats, ticks: u32) -> Grid {
        if self.length == FOUR_FOUR || self.length % ticks_to_pulses(ticks) == 0 {
            return Grid::unbounded(pulses_to_beats(self.offset));
        }
        let (first, length) = (pulses_to_beats(self.offset), pulses_to_beats(self.length));
        let bar = (now - first).div_euclid(length);
        Grid { origin: first + bar * length, end: first + (bar + 1) * length, bar: bar as i32 }
    }

    /// Returns the grid for an LFO. A cycle that is longer than a bar never restarts, so that all of it is heard.
    pub fn lfo_grid(self, now: Beats, ticks: u32) -> Grid {
        let exceeds_bar = ticks_to_pulses(ticks) > self.length;
        if exceeds_bar { Grid::unbounded(pulses_to_beats(self.offset)) } else { self.grid(now, ticks) }
    }
}
