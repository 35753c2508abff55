//! Where each copy of a unison stands: its pitch, its side and its starting phase.

use crate::fixed::*;

pub const MOST_COPIES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Centre,
    Left,
    Right,
}

impl Side {
    pub const COUNT: usize = Self::Right as usize + 1;
}

/// The copy's share of the detune, from −1 to 1, and its side. The copies crowd towards the
/// middle, so that no two pairs beat at the same rate.
#[inline(always)]
pub fn place(copy: usize, copies: usize) -> (Unit, Side) {
    let position = 2 * copy as i32 - (copies as i32 - 1);
    if position == 0 {
        return (ZERO, Side::Centre);
    }
    let even = ONE * position / (copies as i32 - 1);
    // Each side gets one of every pair, the sharp one and the flat one in turn.
    let pair = copy.min(copies - 1 - copy);
    let side = if pair.is_multiple_of(2) == (position < 0) { Side::Left } else { Side::Right };
    (even.scale(const { unit(0.7) }.lerp(ONE, even.abs())), side)
}

/// Phases that rise with the square of the copy's number add up to √n however the detune turns
/// them, so every note starts at the loudness that it keeps.
#[inline(always)]
pub fn start_phase(copy: usize, copies: usize) -> Phase {
    Cycles::ratio((copy * (copy + copies % 2)) as i64, 2 * copies.max(1) as i64).fraction()
}
