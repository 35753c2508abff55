//! What an effect is given, and what it says about itself.

use super::control::{Control, ControlInfo, ControlValues, Panel};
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
    /// The first is its mix. While that is zero, the others do nothing.
    pub controls: &'static [ControlInfo],
}

pub trait Effect {
    const ID: &str;
    const NAME: &str;
    type Control: Control;

    fn new(rate: f64) -> Self;

    /// Replaces the block with the wet signal alone.
    fn process(&mut self, panel: &Panel<Self::Control, impl ControlValues>, block: Channels);

    /// The samples for which the last block can stay in the effect unheard.
    fn longest_silence(&self) -> usize;

    /// Forgets the signal. It takes constant time.
    fn clear(&mut self);
}

#[inline(always)]
pub fn bounded(value: Audio) -> Audio {
    value.clamp(-BUS_LIMIT, BUS_LIMIT)
}
