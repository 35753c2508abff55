//! Wraps an effect for the rack: it mixes dry and wet, fades the effect in and out, and idles it when its tail ends.

use super::control::{ControlValues, Params};
use super::effect::{Effect, Mixing, Stereo, clamp_signal};
use crate::block::{BLOCK, fraction_done, peak};
use crate::fixed::*;
use crate::vectoriser::Vectoriser;

/// A tail ends once it has stayed under this level, −108 dB, for [`Effect::max_silent_gap`].
const INAUDIBLE: Audio = unit(1.0 / 262_144.0);

/// Rounding in a loop can sustain a DC offset above that for ever. A tail therefore also ends once it has been exactly
/// constant for this many seconds beyond that gap.
const STUCK_TIME: f64 = 0.1;

/// The fade-in of an effect's input, in seconds. Without it, an effect that is switched on under a note would store the
/// sudden start and replay it as a click.
const SEND_TIME: f64 = 0.01;

/// The rack's instructions to an insert for one block.
#[derive(Clone, Copy)]
pub struct InsertRequest {
    pub mix: Unit,
    pub mix_scale: Unit,
    /// The number of samples to process. The rest of the block is zero.
    pub length: usize,
    /// The effect must fade out, so that it can move to another slot.
    pub is_leaving: bool,
}

/// An [`Insert`] of any effect.
pub trait AnyInsert: Send {
    fn is_idle(&self) -> bool;
    /// Returns whether the effect could move to another slot inaudibly.
    fn is_bypassed(&self) -> bool;
    fn meter(&self) -> Unit;
    fn clear(&mut self);
    /// Applies the mix without a fade, for the start of a patch.
    fn snap(&mut self, values: &dyn ControlValues);
    /// Processes one block in place. Returns whether the effect is on.
    fn process(&mut self, values: &dyn ControlValues, request: InsertRequest, block: &mut Stereo) -> bool;
}

pub struct Insert<E> {
    effect: E,
    vectoriser: Vectoriser,
    /// The global index of the effect's first control.
    first: usize,
    /// The audible mix at the end of the previous block.
    mix: Unit,
    /// The gains on the effect's input and on its mix. They rise in that order, and fall in the reverse order.
    send: Unit,
    gate: Unit,
    /// The change of those gains per block.
    step: Unit,
    /// The samples until the effect goes idle, if it stays inaudible.
    tail: usize,
    /// Each channel's last wet sample, and the samples for which both have been constant without input.
    last_wet: [Audio; 2],
    constant_for: usize,
    /// [`STUCK_TIME`] in samples.
    stuck_length: usize,
}

impl<E: Effect> Insert<E> {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64, first: usize) -> Self {
        let step = unit(BLOCK as f64 / (SEND_TIME * rate));
        Self {
            effect: E::new(rate),
            vectoriser: Vectoriser::default(),
            first,
            mix: ZERO,
            send: ZERO,
            gate: ZERO,
            step,
            tail: 0,
            last_wet: [ZERO; 2],
            constant_for: 0,
            stuck_length: (STUCK_TIME * rate) as usize,
        }
    }

    /// Tracks the first `length` wet samples. Returns whether the tail has been constant for long enough to end.
    fn is_stuck(&mut self, has_input: bool, wet: &Stereo, length: usize) -> bool {
        let mut has_changed = has_input;
        for (last, channel) in self.last_wet.iter_mut().zip(wet).filter(|_| !has_input) {
            for &sample in channel.iter().take(length) {
                has_changed |= std::mem::replace(last, sample) != sample;
            }
        }
        self.constant_for = if has_changed { 0 } else { self.constant_for + length };
        self.constant_for > self.stuck_length && self.constant_for - self.stuck_length > self.effect.max_silent_gap()
    }

    /// Returns the mix that the insert applies. `mix` already includes `mix_scale`.
    fn audible_mix(&self, mix: Unit, mix_scale: Unit) -> Unit {
        self.gate.scale(if E::MIXING == Mixing::Internal { mix_scale } else { mix })
    }

    /// Switches the effect in or out without a fade.
    fn jump(&mut self, is_in: bool, mix: Unit) {
        self.send = if is_in { ONE } else { ZERO };
        self.gate = self.send;
        self.mix = self.audible_mix(mix, ONE);
    }

    fn fade(&mut self, is_fading_in: bool) {
        if is_fading_in {
            let rising = if self.send < ONE { &mut self.send } else { &mut self.gate };
            *rising = (*rising + self.step).min(ONE);
        } else {
            let falling = if self.gate > ZERO { &mut self.gate } else { &mut self.send };
            *falling = (*falling - self.step).max(ZERO);
        }
    }
}

impl<E: Effect + Send> AnyInsert for Insert<E> {
    fn is_idle(&self) -> bool {
        self.tail == 0
    }

    fn is_bypassed(&self) -> bool {
        self.is_idle() || (self.send == ZERO && self.gate == ZERO)
    }

    fn meter(&self) -> Unit {
        self.effect.meter()
    }

    fn clear(&mut self) {
        self.effect.clear();
        self.tail = 0;
        self.constant_for = 0;
    }

    fn snap(&mut self, values: &dyn ControlValues) {
        let mix = values.normalized(self.first);
        self.jump(mix > ZERO || E::MIXING == Mixing::Additive, mix);
    }

    fn process(&mut self, values: &dyn ControlValues, request: InsertRequest, block: &mut Stereo) -> bool {
        let mix = request.mix.scale(request.mix_scale);
        if self.mix == ZERO && mix == ZERO {
            if !self.is_idle() {
                self.clear();
            }
            self.jump(false, mix);
            // An additive effect leaves the dry level alone, so its gate need not wait for its input to fade in.
            self.gate = if E::MIXING == Mixing::Additive { ONE } else { ZERO };
            return false;
        }
        let has_input = block.as_flattened().iter().any(|sample| *sample != ZERO);
        if self.is_idle() && !has_input {
            self.jump(mix > ZERO || E::MIXING == Mixing::Additive, mix);
            return true;
        }
        let (last_send, last_mix) = (self.send, self.mix);
        self.fade(!request.is_leaving && (mix > ZERO || E::MIXING != Mixing::Internal));
        self.mix = self.audible_mix(mix, request.mix_scale);
        let mut wet = *block;
        if last_send < ONE || self.send < ONE {
            for (sample, value) in wet.iter_mut().flat_map(|channel| channel.iter_mut().enumerate()) {
                *value = value.scale(last_send.lerp(self.send, fraction_done(sample)));
            }
        }
        let channels = wet.each_mut().map(|channel| &mut channel[..request.length.min(BLOCK)]);
        self.effect.process(&Params::new(values, self.first), channels);
        self.vectoriser.run(
            #[inline(always)]
            || blend(E::MIXING, [last_mix, self.mix], &wet, block),
        );
        if self.is_stuck(has_input, &wet, request.length) {
            self.clear();
        } else if has_input || peak(wet.as_flattened()) > INAUDIBLE {
            self.tail = self.effect.max_silent_gap() + BLOCK;
        } else if self.tail > request.length {
            self.tail -= request.length;
        } else {
            self.clear();
        }
        true
    }
}

#[inline(always)]
fn blend(mixing: Mixing, [from, to]: [Unit; 2], wet: &Stereo, block: &mut Stereo) {
    let mixed = |dry: Audio, wet: Audio, mix: Unit| {
        clamp_signal(dry.scale(ONE - if mixing == Mixing::Additive { mix.scale(mix) } else { mix }) + wet.scale(mix))
    };
    for (dry, wet) in block.iter_mut().zip(wet) {
        if from != to {
            for (sample, (dry, &wet)) in dry.iter_mut().zip(wet).enumerate() {
                *dry = mixed(*dry, wet, from.lerp(to, fraction_done(sample)));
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
    use crate::fx::effect::{Channels, PlainValues};

    const RATE: usize = 48_000;
    const SILENT_GAP: usize = 1000;

    /// An effect whose output is a DC offset above [`INAUDIBLE`], plus `RIPPLE` LSBs on one sample of each block.
    struct DcSource<const RIPPLE: i32>;

    /// A control set whose only control is a full mix.
    #[derive(Clone, Copy)]
    struct FullMix;

    impl Control for FullMix {
        const ALL: &[ControlInfo] = &[];

        fn index(self) -> usize {
            0
        }
    }

    impl ControlValues for FullMix {
        fn normalized(&self, _: usize) -> Unit {
            ONE
        }

        fn choice(&self, _: usize) -> usize {
            0
        }

        fn note_length(&self, _: usize) -> Option<usize> {
            None
        }
    }

    impl<const RIPPLE: i32> Effect for DcSource<RIPPLE> {
        const ID: &str = "biased";
        const NAME: &str = "Biased";
        const SINCE: u32 = 1;
        const MIXING: Mixing = Mixing::Crossfade;
        type Control = FullMix;

        fn new(_: f64) -> Self {
            Self
        }

        fn process(&mut self, _: &Params<FullMix>, [left, right]: Channels) {
            left.fill(INAUDIBLE * 2);
            right.fill(INAUDIBLE * 2);
            right[1] += Audio::from_bits(RIPPLE);
        }

        fn max_silent_gap(&self) -> usize {
            SILENT_GAP
        }

        fn tail(_: PlainValues) -> f64 {
            0.0
        }

        fn clear(&mut self) {}
    }

    /// Returns the samples from the end of half a second of input until the effect idles, if that is within a second.
    fn tail_of<const RIPPLE: i32>() -> Option<usize> {
        let mut insert = Insert::<DcSource<RIPPLE>>::new(RATE as f64, 0);
        let request = InsertRequest { mix: ONE, mix_scale: ONE, length: BLOCK, is_leaving: false };
        let mut is_idle_after = |input: Audio| {
            insert.process(&FullMix, request, &mut [[input; BLOCK]; 2]);
            insert.is_idle()
        };
        assert!(!(0..RATE / 2).step_by(BLOCK).any(|_| is_idle_after(HALF)), "the effect idles during its input");
        (0..RATE).step_by(BLOCK).find(|_| is_idle_after(ZERO))
    }

    #[test]
    fn a_constant_tail_ends_100_ms_after_the_longest_silent_gap() {
        assert!(tail_of::<0>().unwrap().abs_diff(RATE / 10 + SILENT_GAP) <= BLOCK);
    }

    #[test]
    fn a_tail_that_changes_by_one_lsb_continues() {
        assert_eq!(tail_of::<1>(), None);
    }
}
