//! Where the arpeggiator's steps lie in the song, and which of them has been played.

use crate::bar::Grid;
use crate::beats::{Beats, length, share_of};
use crate::clock::{Clock, LARGEST_SHIFT};
use octavolt_dsp::fixed::Unit;
use octavolt_patch::Values;
use octavolt_patch::table::{ARP_RATES, Arp};

/// Steps on the two sides of a jump are one step if they are heard this close, 1.3 ms at 120 beats a minute.
const TOGETHER: Beats = length(1) / 8;

#[derive(Clone, Copy)]
pub struct Step {
    /// Its grid's origin, and its number from there.
    place: (Beats, i128),
    pub start: Beats,
    pub next: Beats,
    /// These two are the clock's, as the step was found.
    jumps: u32,
    skipped: Beats,
}

/// The ticks after which the steps repeat. Swing makes that two of them.
pub fn period(values: &Values) -> u32 {
    2 * values.choice(Arp::Rate, ARP_RATES)
}

impl Step {
    pub fn at(now: Beats, grid: Grid, values: &Values, clock: &Clock) -> Self {
        let step_length = length(values.choice(Arp::Rate, ARP_RATES));
        let swing = share_of(step_length / 2, Unit::from_bits(values.get(Arp::Swing)));
        let start_of = |step: i128| grid.origin + step * step_length + (step & 1) * swing;
        // A triplet's length is rounded down, so a bar's last one can end a trace before the bar does.
        let within_bar = |time: Beats| if time > grid.end - TOGETHER { grid.end } else { time };
        let unswung = (now - grid.origin).div_euclid(step_length);
        let number = unswung - i128::from(now < within_bar(start_of(unswung)));
        Self {
            place: (grid.origin, number),
            start: start_of(number),
            next: within_bar(start_of(number + 1)),
            jumps: clock.jumps,
            skipped: clock.skipped,
        }
    }

    /// From the start of its grid.
    pub fn number(&self) -> i128 {
        self.place.1
    }

    /// Whether it is the step that was played. A host that tells of a loop only after its end has
    /// the first step played early, as the one after the last.
    pub fn is(&self, played: &Self) -> bool {
        if self.jumps == played.jumps {
            return self.place == played.place;
        }
        (self.start - played.start - self.skipped.wrapping_sub(played.skipped)).abs() < TOGETHER
    }

    /// A small correction of the position cannot go back before a step that has been played.
    pub fn hold(&self, now: Beats, clock: &Clock) -> Beats {
        let is_just_before = self.jumps == clock.jumps && (0..=LARGEST_SHIFT).contains(&(self.start - now));
        if is_just_before { self.start } else { now }
    }
}
