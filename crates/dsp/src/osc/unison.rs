//! The detune, pan and starting phase of each unison copy.

use crate::fixed::*;
use crate::index::within;

pub const MAX_COPIES: usize = 16;

const PHASE_DIVISOR: i64 = 64;
/// The starting phases for each number of copies, in 64ths of a cycle. No formula balances both channels, so they come
/// from a search. It minimised the level difference between left and right, and from the long-term level, for a sine
/// and a saw over any initial interval until the outer copies have drifted by three cycles. Up to seven copies, it also
/// stayed near the level of version 1 projects.
const START_PHASES: [&[u8]; MAX_COPIES] = [
    &[0],
    &[0, 16],
    &[0, 43, 22],
    &[0, 34, 6, 38],
    &[0, 58, 23, 51, 40],
    &[0, 56, 20, 14, 18, 59],
    &[0, 23, 19, 37, 20, 9, 47],
    &[0, 49, 4, 49, 9, 0, 39, 30],
    &[0, 27, 15, 15, 41, 0, 63, 49, 13],
    &[0, 31, 16, 58, 11, 60, 14, 51, 42, 3],
    &[0, 47, 17, 12, 10, 16, 14, 45, 26, 55, 0],
    &[0, 38, 17, 9, 24, 60, 24, 60, 13, 0, 50, 18],
    &[0, 62, 9, 40, 59, 35, 36, 57, 50, 25, 4, 4, 41],
    &[0, 32, 13, 15, 16, 27, 56, 60, 54, 16, 5, 7, 31, 34],
    &[0, 33, 29, 56, 6, 16, 62, 11, 20, 59, 14, 14, 57, 38, 25],
    &[0, 35, 11, 35, 48, 8, 62, 53, 63, 51, 46, 5, 18, 44, 17, 49],
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnisonPan {
    Centre,
    Left,
    Right,
}

impl UnisonPan {
    pub const COUNT: usize = Self::Right as usize + 1;
}

/// Returns a copy's fraction of the detune, from −1 to 1, and its pan. The copies are denser towards the middle, so
/// that no two pairs beat at the same rate.
#[inline(always)]
pub fn unison_detune_and_pan(copy: usize, copies: usize) -> (Unit, UnisonPan) {
    let position = 2 * copy as i32 - (copies as i32 - 1);
    if position == 0 {
        return (ZERO, UnisonPan::Centre);
    }
    let even = ONE * position / (copies as i32 - 1);
    // Each channel gets one copy of every pair, alternating between the sharp and the flat one.
    let pair = copy.min(copies - 1 - copy);
    let pan = if pair.is_multiple_of(2) == (position < 0) { UnisonPan::Left } else { UnisonPan::Right };
    (even.scale(const { unit(0.7) }.lerp(ONE, even.abs())), pan)
}

/// Returns a copy's starting phase. The first copy's is zero.
#[inline(always)]
pub fn start_phase(copy: usize, copies: usize) -> Phase {
    let phase = START_PHASES[within(copies - 1, MAX_COPIES)].get(copy).copied().unwrap_or(0);
    Cycles::ratio(phase.into(), PHASE_DIVISOR).fraction()
}
