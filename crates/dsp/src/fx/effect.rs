//! The contract between the rack and an effect: the [`Effect`] trait and its description.

use super::control::{Control, ControlInfo, Params};
use crate::block::BLOCK;
use crate::fixed::*;

/// One block of the left and the right channel.
pub type Stereo = [[Audio; BLOCK]; 2];

/// The two channels of a block. A block is short only when the engine's grid restarts, and no control has then changed.
pub type Channels<'a> = [&'a mut [Audio]; 2];

/// An effect's input and stored signals are clamped to this, which leaves headroom for its sums.
pub const SIGNAL_LIMIT: Audio = unit(32.0);

pub struct EffectInfo {
    /// The prefix of its controls' stored ids.
    pub id: &'static str,
    pub name: &'static str,
    /// The first version of the stored formats that has this effect.
    pub since: u32,
    /// The global index of its first control.
    pub first: usize,
    /// The first control is the mix. While that is zero, the others have no effect.
    pub controls: &'static [ControlInfo],
    pub tail: fn(PlainValues) -> f64,
}

/// Returns an effect's control by index, in the unit of its range. A note length is in seconds, and zero while off.
pub type PlainValues<'a> = &'a dyn Fn(usize) -> f64;

/// The fall in decibels from the loudest input, 18 dB above one oscillator, to the end of a tail.
pub const TAIL_FALL_DB: f64 = 126.0;

/// How an effect's wet signal is mixed with the dry one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mixing {
    /// The wet signal is a separate sound. The dry gain is 1 − mix², so that a low mix costs almost no level.
    Additive,
    /// The wet signal is a changed copy of the dry one, and their gains add up to one.
    Crossfade,
    /// The effect applies its mix itself, because its dry signal must pass through the same filters.
    Internal,
}

/// A stereo effect. Only `new` may allocate, and only `new` and `tail` may use floating point.
pub trait Effect {
    const ID: &str;
    const NAME: &str;
    const SINCE: u32;
    const MIXING: Mixing;
    type Control: Control;

    fn new(rate: f64) -> Self;

    /// Replaces the block with the wet signal alone.
    fn process(&mut self, params: &Params<Self::Control>, block: Channels);

    /// Returns the most samples for which the output can be silent while the effect still holds a signal.
    fn max_silent_gap(&self) -> usize;

    /// Returns an upper bound on the tail's length in seconds. It must not fall as any control rises.
    fn tail(values: PlainValues) -> f64;

    /// Returns a value from 0 to 1 for the effect's display.
    fn meter(&self) -> Unit {
        ZERO
    }

    /// Discards the stored signal, in constant time.
    fn clear(&mut self);
}

#[inline(always)]
pub fn clamp_signal(value: Audio) -> Audio {
    value.clamp(-SIGNAL_LIMIT, SIGNAL_LIMIT)
}

/// Runs `process` on each channel with its own state, or only once while both channels and states are identical.
#[inline(always)]
pub fn for_each_channel<S: Copy + PartialEq>(
    states: &mut [S; 2],
    [left, right]: Channels,
    mut process: impl FnMut(&mut S, &mut [Audio]),
) {
    let is_mono =
        states[0] == states[1] && bytemuck::cast_slice::<_, i32>(left) == bytemuck::cast_slice::<_, i32>(right);
    for (state, channel) in states.iter_mut().zip([&mut *left, &mut *right]).take(if is_mono { 1 } else { 2 }) {
        process(state, channel);
    }
    if is_mono {
        states[1] = states[0];
        right.copy_from_slice(left);
    }
}
