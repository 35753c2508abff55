//! A crossfade makes the changes that a ramp cannot make without a click while a note sounds.
//!
//! The voices are rendered twice for a moment, with the old and the new controls, at gains that add up to one.

use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;

/// After a discrete change the new side first runs muted for this long, so that its initial transient dies away.
const WARM_UP_SECONDS: f64 = 0.003;
/// The fade that follows the warm-up.
pub const DISCRETE_FADE_SECONDS: f64 = 0.01;
/// A parameter jump fades for longer, so that a resonant filter can take up its input without ringing.
pub const JUMP_FADE_SECONDS: f64 = 0.02;
pub const PATCH_FADE_SECONDS: f64 = 0.03;
/// A transient needs this many blocks to pass through an oscillator's delay and a voice's onset delay.
const MIN_WARM_UP_BLOCKS: i32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    /// A discrete change or a parameter jump. Each voice continues with the new values, through the same effects.
    Discrete,
    /// A new patch. The old voices fade out together with their effects, and the held keys get new voices.
    Patch,
}

/// The progress of a crossfade. All times are in blocks.
#[derive(Clone, Copy)]
pub struct Crossfade {
    pub change: Change,
    warm_up: i32,
    length: i32,
    elapsed: i32,
}

/// The state of a crossfade in one block, as the voices on one of its sides see it.
#[derive(Clone, Copy)]
pub struct Fade {
    /// The gain at the start and at the end of the block, for the voices that take part.
    pub gains: [Unit; 2],
    /// Whether this is the first block after a discrete change. The voices are still muted, so their controls may jump,
    /// and the stages that have left the signal path are cleared.
    pub just_changed: bool,
    /// Whether this is the side that fades in after a discrete change.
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

    /// Returns the new side's gain at the start and at the end of the current block.
    pub fn gains(&self) -> [Unit; 2] {
        [self.elapsed, self.elapsed + 1].map(|time| smoothstep(time - self.warm_up, self.length))
    }

    pub fn incoming(&self) -> Fade {
        let is_discrete = self.change == Change::Discrete;
        Fade { gains: self.gains(), just_changed: is_discrete && self.elapsed == 0, is_fading_in: is_discrete }
    }

    /// Returns the fade of the old side's voices. A previous patch has none, because it fades after its effects.
    pub fn outgoing(&self) -> Fade {
        match self.change {
            Change::Discrete => Fade { gains: self.gains().map(|gain| ONE - gain), ..Fade::NONE },
            Change::Patch => Fade::NONE,
        }
    }

    /// Advances by a block, or returns `None` at the end. It outlasts the fade by a block, to cover the onset delays.
    pub fn next_block(self) -> Option<Self> {
        (self.elapsed < self.warm_up + self.length).then_some(Self { elapsed: self.elapsed + 1, ..self })
    }
}

/// Rises from 0 to 1 as `time` goes from zero to `length`, with zero slope at both ends.
fn smoothstep(time: i32, length: i32) -> Unit {
    let x = Wide::ratio(time.clamp(0, length).into(), length.max(1).into()).narrow();
    x.scale(x).scale(ONE * 3 - x * 2)
}
