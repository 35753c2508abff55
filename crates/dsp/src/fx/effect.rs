//! What an effect is given, and what it says about itself.

use super::control::{Control, ControlInfo, Panel};
use crate::block::BLOCK;
use crate::fixed::*;

/// One block of the left and the right channel.
pub type Stereo = [[Audio; BLOCK]; 2];

/// The two channels of a block, or of the start of one. A block is short only where the engine's
/// grid starts anew, and then no control has moved since the last one.
pub type Channels<'a> = [&'a mut [Audio]; 2];

/// What an effect takes in and stores stops here, which leaves room for its sums.
pub const BUS_LIMIT: Audio = unit(32.0);

pub struct EffectInfo {
    /// What the ids of its controls start with.
    pub id: &'static str,
    pub name: &'static str,
    /// The first version of the stored formats that has it.
    pub since: u32,
    /// The number of its first control, through the whole catalogue.
    pub first: usize,
    /// The first is its mix. While that is zero, the others do nothing.
    pub controls: &'static [ControlInfo],
    pub tail: fn(Settings) -> f64,
}

/// Each of an effect's controls, by its index, in the unit of its range. A note length is in
/// seconds, and zero while it is off.
pub type Settings<'a> = &'a dyn Fn(usize) -> f64;

/// Decibels from the loudest input, 18 dB over one oscillator, to where a tail ends.
pub const TAIL_FALL_DB: f64 = 126.0;

/// How an effect's output meets its input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mixing {
    /// It is another sound. The dry one gives way late, so that a little effect does not cost level.
    Added,
    /// It is the same sound changed, and their shares add up to one.
    Blended,
    /// The effect follows its mix itself, since its dry signal must pass the same filters.
    Inside,
}

pub trait Effect {
    const ID: &str;
    const NAME: &str;
    const SINCE: u32;
    const MIXING: Mixing;
    type Control: Control;

    fn new(rate: f64) -> Self;

    /// Replaces the block with the wet signal alone.
    fn process(&mut self, panel: &Panel<Self::Control>, block: Channels);

    /// The samples for which the last block can stay in the effect unheard.
    fn longest_silence(&self) -> usize;

    /// The most seconds for which it sounds on after its input. It grows with each control.
    fn tail(settings: Settings) -> f64;

    /// What a display may show of it, from 0 to 1.
    fn reading(&self) -> Unit {
        ZERO
    }

    /// Forgets the signal. It takes constant time.
    fn clear(&mut self);
}

#[inline(always)]
pub fn bounded(value: Audio) -> Audio {
    value.clamp(-BUS_LIMIT, BUS_LIMIT)
}

/// Runs `work` on each channel with its own state. While both are alike, once is enough.
#[inline(always)]
pub fn for_each_side<S: Copy + PartialEq>(
    states: &mut [S; 2],
    [left, right]: Channels,
    mut work: impl FnMut(&mut S, &mut [Audio]),
) {
    let is_mono =
        states[0] == states[1] && bytemuck::cast_slice::<_, i32>(left) == bytemuck::cast_slice::<_, i32>(right);
    for (state, channel) in states.iter_mut().zip([&mut *left, &mut *right]).take(if is_mono { 1 } else { 2 }) {
        work(state, channel);
    }
    if is_mono {
        states[1] = states[0];
        right.copy_from_slice(left);
    }
}
