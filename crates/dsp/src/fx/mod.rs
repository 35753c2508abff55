//! The effects on the stereo bus. Each one rests, at no cost, while its mix is zero or its tail
//! has died away.

mod chorus;
mod delay;
mod line;
mod reverb;

pub use chorus::{CHORUS_RATE_HZ, Chorus};
pub use delay::{DELAY_SECONDS, Delay, DelaySetting, FEEDBACK_LIMIT, TONE_HZ};
pub use reverb::{DECAY_SECONDS, LONGEST_PREDELAY, Reverb, ReverbSetting};

use super::BLOCK;
use super::fixed::*;

/// One block of the left and the right channel.
pub type Stereo = [[Audio; BLOCK]; 2];

/// What an effect takes in and stores stops here, which leaves room for its sums.
pub const BUS_LIMIT: Audio = 32 * ONE;
/// A tail ends once it has stayed under this, −108 dB, for as long as the effect remembers.
const INAUDIBLE: Audio = 64;

pub trait Effect {
    type Setting;

    /// Replaces the block with the wet signal alone. Returns the samples for which this block can
    /// stay in the effect unheard.
    fn process(&mut self, setting: &Self::Setting, block: &mut Stereo) -> usize;

    /// Forgets the signal. It takes constant time.
    fn clear(&mut self);
}

/// An effect with its dry/wet mix.
pub struct Slot<E> {
    effect: E,
    mix: Unit,
    /// Samples until the effect rests, if nothing more is heard.
    tail: usize,
}

impl<E: Effect> Slot<E> {
    pub fn new(effect: E) -> Self {
        Self { effect, mix: 0, tail: 0 }
    }

    pub fn is_resting(&self) -> bool {
        self.tail == 0
    }

    pub fn clear(&mut self) {
        self.effect.clear();
        self.tail = 0;
    }

    /// Takes the mix at once, for the start of a sound.
    pub fn snap(&mut self, mix: Unit) {
        self.mix = mix;
    }

    pub fn process(&mut self, mix: Unit, setting: impl FnOnce() -> E::Setting, block: &mut Stereo) {
        let previous = std::mem::replace(&mut self.mix, mix);
        if previous == 0 && mix == 0 {
            if !self.is_resting() {
                self.clear();
            }
            return;
        }
        let input_peak = peak(block);
        if self.is_resting() && input_peak == 0 {
            return;
        }
        let mut wet = *block;
        let memory = self.effect.process(&setting(), &mut wet);
        for (dry, wet) in block.iter_mut().zip(&wet) {
            for (i, (dry, &wet)) in dry.iter_mut().zip(wet).enumerate() {
                // The dry signal gives way late, so that a little effect does not cost level.
                let mix = across_block(previous, mix, i);
                *dry = bounded(scale(*dry, ONE - scale(mix, mix)) + scale(wet, mix));
            }
        }
        if input_peak > 0 || peak(&wet) > INAUDIBLE {
            self.tail = memory + BLOCK;
        } else if self.tail > BLOCK {
            self.tail -= BLOCK;
        } else {
            self.clear();
        }
    }
}

fn peak(block: &Stereo) -> Audio {
    block.as_flattened().iter().map(|sample| sample.abs()).max().unwrap_or(0)
}

#[inline(always)]
pub fn bounded(value: Audio) -> Audio {
    value.clamp(-BUS_LIMIT, BUS_LIMIT)
}

/// The value at one sample of a straight path that ends the block at `to`.
#[inline(always)]
pub fn across_block(from: i32, to: i32, sample: usize) -> i32 {
    lerp(from, to, (sample as i32 + 1) * (ONE / BLOCK as i32))
}

/// `value` times a gain, rounded towards zero, so that no loop can ring for ever.
#[inline(always)]
fn attenuate(value: Audio, gain: Fine) -> Audio {
    (i64::from(value) * i64::from(gain) / i64::from(FINE_ONE)) as Audio
}
