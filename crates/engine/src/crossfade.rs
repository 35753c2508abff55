//! The one way in which a sound changes under a note, where no ramp will do.
//!
//! The voices play twice for a moment, once with the old controls and once with the new, and
//! their shares always add up to one.

use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;

/// After a switch the new setting runs unheard for this many seconds, in which its first jolt dies away.
const WARM_UP_TIME: f64 = 0.003;
/// The fade that follows, in seconds.
pub const SWITCH_TIME: f64 = 0.01;
/// A resonant filter needs longer, to take up a wave without ringing.
pub const LEAP_TIME: f64 = 0.02;
/// The fade between two whole sounds.
pub const SOUND_TIME: f64 = 0.03;
/// A jolt takes this many blocks to come out of an oscillator and a voice's lag.
const LEAST_WARM_UP: i32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    /// Each voice goes on in the new setting, through the same effects.
    Switch,
    /// The old voices fade with their effects, and the held keys get new ones.
    Sound,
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
    pub shares: [Unit; 2],
    /// Whether this is the first block with new switches. Nothing is heard of those voices yet, so
    /// controls may jump, and what has left the signal path is emptied.
    pub has_switched: bool,
    /// Whether this is the side that fades in after a switch.
    pub follows_switch: bool,
}

impl Fade {
    pub const NONE: Self = Self { shares: [ONE; 2], has_switched: false, follows_switch: false };
}

impl Crossfade {
    pub fn new(change: Change, seconds: f64, rate: f64) -> Self {
        let blocks = |seconds: f64| (seconds * rate / BLOCK as f64).ceil() as i32;
        let warm_up = match change {
            Change::Switch => blocks(WARM_UP_TIME).max(LEAST_WARM_UP),
            Change::Sound => 0,
        };
        Self { change, warm_up, length: blocks(seconds), elapsed: 0 }
    }

    /// The new side's share at the start and at the end of the current block.
    pub fn shares(&self) -> [Unit; 2] {
        [self.elapsed, self.elapsed + 1].map(|time| ease(time - self.warm_up, self.length))
    }

    pub fn incoming(&self) -> Fade {
        let is_switch = self.change == Change::Switch;
        Fade { shares: self.shares(), has_switched: is_switch && self.elapsed == 0, follows_switch: is_switch }
    }

    /// A whole sound fades after its effects instead.
    pub fn outgoing(&self) -> Fade {
        match self.change {
            Change::Switch => Fade { shares: self.shares().map(|share| ONE - share), ..Fade::NONE },
            Change::Sound => Fade::NONE,
        }
    }

    /// It lasts one block more than its fade, for the voices that lag.
    pub fn next_block(self) -> Option<Self> {
        (self.elapsed < self.warm_up + self.length).then_some(Self { elapsed: self.elapsed + 1, ..self })
    }
}

/// From 0 to 1 as `time` goes from zero to `length`, with no corner at either end.
fn ease(time: i32, length: i32) -> Unit {
    let x = Wide::ratio(time.clamp(0, length).into(), length.max(1).into()).narrow();
    x.scale(x).scale(ONE * 3 - x * 2)
}
