//! The one way in which a sound changes under a note, where no ramp will do.
//!
//! The voices play twice for a moment, once with the old controls and once with the new, and
//! their shares always add up to one.

use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;

/// After a switch the new setting runs unheard for this many seconds, in which its first jolt dies away.
const WARM_UP_SECONDS: f64 = 0.003;
/// The fade that follows, in seconds.
pub const DISCRETE_FADE_SECONDS: f64 = 0.01;
/// A resonant filter needs longer, to take up a wave without ringing.
pub const JUMP_FADE_SECONDS: f64 = 0.02;
/// The fade between two whole sounds.
pub const PATCH_FADE_SECONDS: f64 = 0.03;
/// A jolt takes this many blocks to come out of an oscillator and a voice's lag.
const MIN_WARM_UP_BLOCKS: i32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    /// Each voice goes on in the new setting, through the same effects.
    Discrete,
    /// The old voices fade with their effects, and the held keys get new ones.
    Patch,
}

/// Its times are in blocks.
#[derive(Clone, Copy)]
pub struct Crossfade {
    pub change: Change,
    warm_up: i32,
    length: i32,
    /// The blocks before the current one.
    elapsed: i32,
}

/// Where a crossfade stands, for the voices on one side of it.
#[derive(Clone, Copy)]
pub struct Fade {
    /// The gain at the start and at the end of the block, for the voices that take part.
    pub gains: [Unit; 2],
    /// Whether this is the first block with new switches. Nothing is heard of those voices yet, so
    /// controls may jump, and what has left the signal path is emptied.
    pub just_changed: bool,
    /// Whether this is the side that fades in after a switch.
    pub is_fading_in: bool,
}

impl Fade {
    pub const NONE: Self = Self { gains: [ONE; 2], just_changed: false, is_fading_in: false };
}

impl Crossfade {
    pub fn new(change: Change, seconds: f64, rate: f64) -> Self {
        let blocks = |seconds: f64| (seconds * rate / BLOCK as f64).ceil() as i32;
        let warm_up = match change {
            Change::Discrete => blocks(WARM_UP_SECONDS).max(MIN_WARM_UP_BLOCKS),
            Change::Patch => 0,
        };
        Self { change, warm_up, length: blocks(seconds), elapsed: 0 }
    }

    /// The new side's share at the start and at the end of the current block.
    pub fn gains(&self) -> [Unit; 2] {
        [self.elapsed, self.elapsed + 1].map(|time| smoothstep(time - self.warm_up, self.length))
    }

    pub fn incoming(&self) -> Fade {
        let is_discrete = self.change == Change::Discrete;
        Fade { gains: self.gains(), just_changed: is_discrete && self.elapsed == 0, is_fading_in: is_discrete }
    }

    /// A whole sound fades after its effects instead.
    pub fn outgoing(&self) -> Fade {
        match self.change {
            Change::Discrete => Fade { gains: self.gains().map(|gain| ONE - gain), ..Fade::NONE },
            Change::Patch => Fade::NONE,
        }
    }

    /// It lasts one block more than its fade, for the voices that lag.
    pub fn next_block(self) -> Option<Self> {
        (self.elapsed < self.warm_up + self.length).then_some(Self { elapsed: self.elapsed + 1, ..self })
    }
}

/// From 0 to 1 as `time` goes from zero to `length`, with no corner at either end.
fn smoothstep(time: i32, length: i32) -> Unit {
    let x = Wide::ratio(time.clamp(0, length).into(), length.max(1).into()).narrow();
    x.scale(x).scale(ONE * 3 - x * 2)
}
