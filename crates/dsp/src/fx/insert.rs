//! An effect in the signal path: its dry/wet mix, its way in and out, and its rest.

use super::control::{ControlValues, Panel};
use super::effect::{Effect, Mixing, Stereo, bounded};
use crate::block::{BLOCK, peak, share_done};
use crate::fixed::*;
use crate::widest::Widest;

/// A tail ends once it has stayed under this, −108 dB, for as long as the effect remembers.
const INAUDIBLE: Audio = unit(1.0 / 262_144.0);

/// A loop's rounding can hold a bias a little above that for ever. So a tail also ends once it has not moved at all for
/// this many seconds more than the effect remembers.
const STUCK_TIME: f64 = 0.1;

/// An effect that is switched in under a sound gets its input faded in over this many seconds.
/// Otherwise it would store the wave's sudden start, and play that click later.
const SEND_TIME: f64 = 0.01;

/// What the rack asks of an effect for one block.
#[derive(Clone, Copy)]
pub struct Pass {
    pub mix: Unit,
    /// It scales the mix.
    pub share: Unit,
    /// The samples to work on. The block's others are zero.
    pub length: usize,
    /// It is to fade out of the path, to take another place.
    pub is_leaving: bool,
}

/// An [`Insert`] of any effect.
pub trait Inserted: Send {
    fn is_resting(&self) -> bool;
    /// Whether it could take another place unheard.
    fn is_out(&self) -> bool;
    fn reading(&self) -> Unit;
    fn clear(&mut self);
    /// Takes the mix at once, for the start of a sound.
    fn snap(&mut self, values: &dyn ControlValues);
    /// Returns whether it is on.
    fn process(&mut self, values: &dyn ControlValues, pass: Pass, block: &mut Stereo) -> bool;
}

pub struct Insert<E> {
    effect: E,
    widest: Widest,
    /// The number of its first control.
    first: usize,
    /// What was heard of it at the end of the last block.
    mix: Unit,
    /// The share of the input that the effect gets, and the share of its mix that is heard.
    /// On the way in they rise one after the other, and on the way out they fall.
    send: Unit,
    gate: Unit,
    /// Their change in each block.
    step: Unit,
    /// Samples until the effect rests, if nothing more is heard.
    tail: usize,
    /// Each channel's last wet sample, and the samples for which both have stayed there without input.
    last_wet: [Audio; 2],
    unmoved: usize,
    /// [`STUCK_TIME`] in samples.
    stuck_length: usize,
}

impl<E: Effect> Insert<E> {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64, first: usize) -> Self {
        let step = unit(BLOCK as f64 / (SEND_TIME * rate));
        Self {
            effect: E::new(rate),
            widest: Widest::default(),
            first,
            mix: ZERO,
            send: ZERO,
            gate: ZERO,
            step,
            tail: 0,
            last_wet: [ZERO; 2],
            unmoved: 0,
            stuck_length: (STUCK_TIME * rate) as usize,
        }
    }

    /// Takes the first `length` samples of the wet signal.
    fn is_stuck(&mut self, has_input: bool, wet: &Stereo, length: usize) -> bool {
        let mut has_moved = has_input;
        for (last, channel) in self.last_wet.iter_mut().zip(wet).filter(|_| !has_input) {
            for &sample in channel.iter().take(length) {
                has_moved |= std::mem::replace(last, sample) != sample;
            }
        }
        self.unmoved = if has_moved { 0 } else { self.unmoved + length };
        self.unmoved > self.stuck_length && self.unmoved - self.stuck_length > self.effect.longest_silence()
    }

    /// `mix` has the share in it already.
    fn heard(&self, mix: Unit, share: Unit) -> Unit {
        self.gate.scale(if E::MIXING == Mixing::Inside { share } else { mix })
    }

    /// Puts it in the path or out of it at once.
    fn jump(&mut self, is_in: bool, mix: Unit) {
        self.send = if is_in { ONE } else { ZERO };
        self.gate = self.send;
        self.mix = self.heard(mix, ONE);
    }

    fn fade(&mut self, is_wanted: bool) {
        if is_wanted {
            let rising = if self.send < ONE { &mut self.send } else { &mut self.gate };
            *rising = (*rising + self.step).min(ONE);
        } else {
            let falling = if self.gate > ZERO { &mut self.gate } else { &mut self.send };
            *falling = (*falling - self.step).max(ZERO);
        }
    }
}

impl<E: Effect + Send> Inserted for Insert<E> {
    fn is_resting(&self) -> bool {
        self.tail == 0
    }

    fn is_out(&self) -> bool {
        self.is_resting() || (self.send == ZERO && self.gate == ZERO)
    }

    fn reading(&self) -> Unit {
        self.effect.reading()
    }

    fn clear(&mut self) {
        self.effect.clear();
        self.tail = 0;
        self.unmoved = 0;
    }

    fn snap(&mut self, values: &dyn ControlValues) {
        let mix = values.position(self.first);
        self.jump(mix > ZERO || E::MIXING == Mixing::Added, mix);
    }

    fn process(&mut self, values: &dyn ControlValues, pass: Pass, block: &mut Stereo) -> bool {
        let mix = pass.mix.scale(pass.share);
        if self.mix == ZERO && mix == ZERO {
            if !self.is_resting() {
                self.clear();
            }
            self.jump(false, mix);
            // Another sound has no level to keep, and need not wait for its input.
            self.gate = if E::MIXING == Mixing::Added { ONE } else { ZERO };
            return false;
        }
        let has_input = block.as_flattened().iter().any(|sample| *sample != ZERO);
        if self.is_resting() && !has_input {
            self.jump(mix > ZERO || E::MIXING == Mixing::Added, mix);
            return true;
        }
        let (last_send, last_mix) = (self.send, self.mix);
        self.fade(!pass.is_leaving && (mix > ZERO || E::MIXING != Mixing::Inside));
        self.mix = self.heard(mix, pass.share);
        let mut wet = *block;
        if last_send < ONE || self.send < ONE {
            for (sample, value) in wet.iter_mut().flat_map(|channel| channel.iter_mut().enumerate()) {
                *value = value.scale(last_send.lerp(self.send, share_done(sample)));
            }
        }
        let channels = wet.each_mut().map(|channel| &mut channel[..pass.length.min(BLOCK)]);
        self.effect.process(&Panel::new(values, self.first), channels);
        self.widest.run(
            #[inline(always)]
            || blend(E::MIXING, [last_mix, self.mix], &wet, block),
        );
        if self.is_stuck(has_input, &wet, pass.length) {
            self.clear();
        } else if has_input || peak(wet.as_flattened()) > INAUDIBLE {
            self.tail = self.effect.longest_silence() + BLOCK;
        } else if self.tail > pass.length {
            self.tail -= pass.length;
        } else {
            self.clear();
        }
        true
    }
}

#[inline(always)]
fn blend(mixing: Mixing, [from, to]: [Unit; 2], wet: &Stereo, block: &mut Stereo) {
    let mixed = |dry: Audio, wet: Audio, mix: Unit| {
        bounded(dry.scale(ONE - if mixing == Mixing::Added { mix.scale(mix) } else { mix }) + wet.scale(mix))
    };
    for (dry, wet) in block.iter_mut().zip(wet) {
        if from != to {
            for (sample, (dry, &wet)) in dry.iter_mut().zip(wet).enumerate() {
                *dry = mixed(*dry, wet, from.lerp(to, share_done(sample)));
            }
            continue;
        }
        for (dry, &wet) in dry.iter_mut().zip(wet) {
            *dry = mixed(*dry, wet, to);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fx::control::{Control, ControlInfo};
    use crate::fx::effect::{Channels, Settings};

    const RATE: usize = 48_000;
    const MEMORY: usize = 1000;

    /// Its wet signal is a bias that is too loud to end a tail. The right channel ripples by so many last bits.
    struct Biased<const RIPPLE: i32>;

    /// It has no control but its mix, which is full.
    #[derive(Clone, Copy)]
    struct FullMix;

    impl Control for FullMix {
        const ALL: &[ControlInfo] = &[];

        fn index(self) -> usize {
            0
        }
    }

    impl ControlValues for FullMix {
        fn position(&self, _: usize) -> Unit {
            ONE
        }

        fn choice(&self, _: usize) -> usize {
            0
        }

        fn note_length(&self, _: usize) -> Option<usize> {
            None
        }
    }

    impl<const RIPPLE: i32> Effect for Biased<RIPPLE> {
        const ID: &str = "biased";
        const NAME: &str = "Biased";
        const SINCE: u32 = 1;
        const MIXING: Mixing = Mixing::Blended;
        type Control = FullMix;

        fn new(_: f64) -> Self {
            Self
        }

        fn process(&mut self, _: &Panel<FullMix>, [left, right]: Channels) {
            left.fill(INAUDIBLE * 2);
            right.fill(INAUDIBLE * 2);
            right[1] += Audio::from_bits(RIPPLE);
        }

        fn longest_silence(&self) -> usize {
            MEMORY
        }

        fn tail(_: Settings) -> f64 {
            0.0
        }

        fn clear(&mut self) {}
    }

    /// The samples from the end of half a second of input to the effect's rest, if that comes within a second.
    fn tail_of<const RIPPLE: i32>() -> Option<usize> {
        let mut insert = Insert::<Biased<RIPPLE>>::new(RATE as f64, 0);
        let pass = Pass { mix: ONE, share: ONE, length: BLOCK, is_leaving: false };
        let mut rests_after = |input: Audio| {
            insert.process(&FullMix, pass, &mut [[input; BLOCK]; 2]);
            insert.is_resting()
        };
        assert!(!(0..RATE / 2).step_by(BLOCK).any(|_| rests_after(HALF)), "it rests under its input");
        (0..RATE).step_by(BLOCK).find(|_| rests_after(ZERO))
    }

    #[test]
    fn a_bias_ends_a_tenth_of_a_second_after_the_effects_memory() {
        assert!(tail_of::<0>().unwrap().abs_diff(RATE / 10 + MEMORY) <= BLOCK);
    }

    #[test]
    fn a_tail_that_moves_by_one_bit_goes_on() {
        assert_eq!(tail_of::<1>(), None);
    }
}
