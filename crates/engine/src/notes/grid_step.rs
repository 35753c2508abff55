//! [`GridStep`] locates an arpeggiator step in the song, and recognises a step that has already been played.

use crate::bar::Grid;
use crate::beats::{Beats, fraction_of, from_ticks};
use crate::clock::{Clock, MAX_DRIFT};
use octavolt_dsp::fixed::Unit;
use octavolt_patch::Values;
use octavolt_patch::table::{ARP_RATES, Arp};

/// Steps before and after a jump of the song are the same step if heard this close together: 1.3 ms at 120 BPM.
const STEP_TOLERANCE: Beats = from_ticks(1) / 8;

#[derive(Clone, Copy)]
pub struct GridStep {
    /// The origin of the step's grid, and the step's number counted from there.
    id: (Beats, i128),
    pub start: Beats,
    pub next: Beats,
    /// The clock's `jump_count` and `jump_total` when the step was located.
    jump_count: u32,
    jump_total: Beats,
}

/// Returns the ticks after which the timing repeats, which is two steps because of swing.
pub fn period(values: &Values) -> u32 {
    2 * values.choice(Arp::Rate, ARP_RATES)
}

impl GridStep {
    pub fn at(now: Beats, grid: Grid, values: &Values, clock: &Clock) -> Self {
        let step_length = from_ticks(values.choice(Arp::Rate, ARP_RATES));
        let swing = fraction_of(step_length / 2, Unit::from_bits(values.get(Arp::Swing)));
        let start_of = |step: i128| grid.origin + step * step_length + (step & 1) * swing;
        // A triplet's length is rounded down, so a bar's last step can end very slightly before the bar does.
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

    /// Returns the step's number, counted from the origin of its grid.
    pub fn number(&self) -> i128 {
        self.id.1
    }

    /// Returns whether this is the step that was played. If a host reports a loop only after its end, the loop's first
    /// step has already been played, as the step after its last.
    pub fn is_same_as(&self, played: &Self) -> bool {
        if self.jump_count == played.jump_count {
            return self.id == played.id;
        }
        (self.start - played.start - self.jump_total.wrapping_sub(played.jump_total)).abs() < STEP_TOLERANCE
    }

    /// Returns `now`, or this step's start if a small correction of the position has moved `now` back before it.
    pub fn clamp_time(&self, now: Beats, clock: &Clock) -> Beats {
        let is_just_before = self.jump_count == clock.jump_count && (0..=MAX_DRIFT).contains(&(self.start - now));
        if is_just_before { self.start } else { now }
    }
}
