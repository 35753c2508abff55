//! An effect in the signal path: its dry/wet mix, and its rest.

use super::control::{ControlValues, Panel};
use super::effect::{Effect, Stereo, bounded};
use crate::block::{BLOCK, share_done};
use crate::fixed::*;

/// A tail ends once it has stayed under this, −108 dB, for as long as the effect remembers.
const INAUDIBLE: Audio = unit(1.0 / 262_144.0);

/// An effect that is switched in under a sound gets its input faded in over this many seconds.
/// Otherwise it would store the wave's sudden start, and play that click later.
const SEND_TIME: f64 = 0.01;

pub struct Insert<E> {
    effect: E,
    mix: Unit,
    /// The share of the input that the effect gets, and its rise in each block.
    send: Unit,
    send_step: Unit,
    /// Samples until the effect rests, if nothing more is heard.
    tail: usize,
}

impl<E: Effect> Insert<E> {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        Self {
            effect: E::new(rate),
            mix: ZERO,
            send: ZERO,
            send_step: unit(BLOCK as f64 / (SEND_TIME * rate)),
            tail: 0,
        }
    }

    pub fn is_resting(&self) -> bool {
        self.tail == 0
    }

    pub fn clear(&mut self) {
        self.effect.clear();
        self.tail = 0;
    }

    /// Takes the mix at once, for the start of a sound.
    pub fn snap(&mut self, panel: &Panel<E::Control, impl ControlValues>) {
        self.mix = panel.mix();
        self.send = ONE;
    }

    /// Works on the first `length` samples of a block whose others are zero. `share` scales the mix.
    pub fn process(
        &mut self,
        panel: &Panel<E::Control, impl ControlValues>,
        share: Unit,
        length: usize,
        block: &mut Stereo,
    ) {
        let mix = panel.mix().scale(share);
        let previous = std::mem::replace(&mut self.mix, mix);
        if previous == ZERO && mix == ZERO {
            if !self.is_resting() {
                self.clear();
            }
            self.send = ZERO;
            return;
        }
        let has_input = peak(block) > ZERO;
        if self.is_resting() && !has_input {
            self.send = ONE;
            return;
        }
        let mut wet = *block;
        if self.send < ONE {
            self.fade_in(&mut wet);
        }
        self.effect.process(panel, wet.each_mut().map(|channel| &mut channel[..length.min(BLOCK)]));
        for (dry, wet) in block.iter_mut().zip(&wet) {
            for (sample, (dry, &wet)) in dry.iter_mut().zip(wet).enumerate() {
                // The dry signal gives way late, so that a little effect does not cost level.
                let mix = previous.lerp(mix, share_done(sample));
                *dry = bounded(dry.scale(ONE - mix.scale(mix)) + wet.scale(mix));
            }
        }
        if has_input || peak(&wet) > INAUDIBLE {
            self.tail = self.effect.longest_silence() + BLOCK;
        } else if self.tail > length {
            self.tail -= length;
        } else {
            self.clear();
        }
    }

    fn fade_in(&mut self, block: &mut Stereo) {
        let previous = self.send;
        self.send = (previous + self.send_step).min(ONE);
        for channel in block {
            for (sample, value) in channel.iter_mut().enumerate() {
                *value = value.scale(previous.lerp(self.send, share_done(sample)));
            }
        }
    }
}

#[inline]
fn peak(block: &Stereo) -> Audio {
    block.as_flattened().iter().fold(ZERO, |peak, sample| peak.max(sample.abs()))
}
