//! Where the arpeggiator's steps lie in the song, and which of them has been played.

use crate::bar::Grid;
use crate::beats::{Beats, fraction_of, from_ticks};
use crate::clock::{Clock, MAX_DRIFT};
use octavolt_dsp::fixed::Unit;
use octavolt_patch::Values;
use octavolt_patch::table::{ARP_RATES, Arp};

/// Steps on the two sides of a jump are one step if they are heard this close, 1.3 ms at 120 beats a minute.
const STEP_TOLERANCE: Beats = from_ticks(1) / 8;

#[derive(Clone, Copy)]
pub struct GridStep {
    /// Its grid's origin, and its number from there.
    id: (Beats, i128),
    pub start: Beats,
    pub next: Beats,
    /// These two are the clock's, as the step was found.
    jump_count: u32,
    jump_total: Beats,
}

/// The ticks after which the steps repeat. Swing makes that two of them.
pub fn period(values: &Values) -> u32 {
    2 * values.choice(Arp::Rate, ARP_RATES)
}

impl GridStep {
    pub fn at(now: Beats, grid: Grid, values: &Values, clock: &Clock) -> Self {
        let step_length = from_ticks(values.choice(Arp::Rate, ARP_RATES));
        let swing = fraction_of(step_length / 2, Unit::from_bits(values.get(Arp::Swing)));
        let start_of = |step: i128| grid.origin + step * step_length + (step & 1) * swing;
        // A triplet's length is rounded down, so a bar's last one can end a trace before the bar does.
        let within_bar = |time: Beats| if time > grid.end - STEP_TOLERANCE { grid.end } else { time };
        let unswung = (now - grid.origin).div_euclid(step_length);
        let number = unswung - i128::from(now < within_bar(start_of(unswung)));
        Self {
            id: (grid.origin, number),
            start: start_of(number),
            next: within_bar(start_of(number + 1)),
            jump_count: clock.jump_count,
            jump_total: clock.jump_total,
        }
    }

    /// From the start of its grid.
    pub fn number(&self) -> i128 {
        self.id.1
    }

    /// Whether it is the step that was played. A host that tells of a loop only after its end has
    /// the first step played early, as the one after the last.
    pub fn is_same_as(&self, played: &Self) -> bool {
        if self.jump_count == played.jump_count {
            return self.id == played.id;
        }
        (self.start - played.start - self.jump_total.wrapping_sub(played.jump_total)).abs() < STEP_TOLERANCE
    }

    /// A small correction of the position cannot go back before a step that has been played.
    pub fn clamp_time(&self, now: Beats, clock: &Clock) -> Beats {
        let is_just_before = self.jump_count == clock.jump_count && (0..=MAX_DRIFT).contains(&(self.start - now));
        if is_just_before { self.start } else { now }
    }
}
