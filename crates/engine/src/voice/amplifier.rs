//! The amplifier applies a voice's onset delay, amp envelope, level and pan, and adds the voice to the sum.

use super::envelope;
use super::generators::VoiceInput;
use super::interface::NoteControl;
use super::vintage;
use crate::voice_sum::VoiceSum;
use octavolt_dsp::adsr::{Adsr, Gate, Levels, Motion};
use octavolt_dsp::block::{BLOCK, Block};
use octavolt_dsp::fixed::*;
use octavolt_dsp::onset_delay::{DelayedGain, OnsetDelayLine};
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_dsp::{per_voice, vca};
use octavolt_patch::table::{AMP_ENVELOPE, Amp, LfoDepth, Source, Voice};

/// The limit on the product of level, pan and note volume, at which the loudest filter output still does not overflow.
const MAX_GAIN: Unit = unit(2.5);

per_voice! {
    pub struct Scratch<I> {
        envelope: Levels<I>,
        gains: Block<I>,
    }

    pub struct Amplifier<I> {
        /// The samples, less than a block, by which the voice's block grid is behind the engine's.
        pub onset_delay: V<I>,
        /// The gate and the envelope come after the onset delay, so they run on the engine's grid.
        pub gate: Gate<I>,
        pub envelope: Adsr<I>,
        /// The voice's pan position at full Pan Spread, from −1 to 1.
        pub spread_pan: Unit<V<I>>,
        /// The voices that take part in the crossfade, if there is one.
        pub is_fading: Mask<I>,
        delays: [OnsetDelayLine<I>; 2],
        gains: [DelayedGain<I>; 2],
    }
}

impl<I: Isa> Amplifier<I> {
    /// Sets the gain of the voices in the crossfade to zero, without a ramp.
    #[inline(always)]
    pub fn mute(&mut self) {
        self.gains.clear_lanes(self.is_fading);
    }

    /// Adds one or two channels to `sum`. The lanes in `is_faded` have already been faded in before the filters.
    #[inline(always)]
    pub fn process(
        &mut self,
        input: &VoiceInput<I>,
        is_faded: Mask<I>,
        scratch: &mut Scratch<I>,
        signal: &mut [Block<I>],
        sum: &mut VoiceSum,
    ) {
        let motion = self.run_envelope(input, &mut scratch.envelope);
        self.update_gains(input, is_faded);
        let onset_delay = input.notes.active.keep(self.onset_delay);
        if onset_delay.any() {
            for (delay, block) in self.delays.iter_mut().zip(&mut *signal) {
                delay.process(onset_delay, block);
            }
        }
        let is_stereo = signal.len() > 1 || self.gains[0].differs_from(&self.gains[1]);
        for channel in 0..1 + usize::from(is_stereo) {
            let Some(block) = signal.get(channel).or(signal.first()) else { return };
            let mixed = self.mix_down(&self.gains[channel], onset_delay, input.notes.active, motion, scratch, block);
            if is_stereo { sum.add_to_channel(channel, &mixed) } else { sum.add_to_both(&mixed) }
        }
    }

    #[inline(always)]
    fn run_envelope(&mut self, input: &VoiceInput<I>, levels: &mut Levels<I>) -> Motion {
        let VoiceInput { context, params, notes, .. } = *input;
        let sustain = envelope::sustain(params, AMP_ENVELOPE);
        if !envelope::is_self_running(context, AMP_ENVELOPE)
            && self.envelope.skip_if_settled(sustain, &self.gate, notes.active)
        {
            return Motion::Constant;
        }
        I::enter(
            #[inline(always)]
            || {
                let (rates, mut storage) = (&context.tables.per_sample, None);
                let has_extras = envelope::has_extras(context, params, AMP_ENVELOPE, &self.envelope);
                let extras =
                    has_extras.then(|| &*storage.insert(envelope::extras(context, params, AMP_ENVELOPE, rates)));
                let setting = envelope::setting(context, params, AMP_ENVELOPE, rates, extras);
                let motion = self.envelope.render(setting, &self.gate, rates.fade, levels);
                self.gate.advance();
                motion
            },
        )
    }

    #[inline(always)]
    fn update_gains(&mut self, input: &VoiceInput<I>, is_faded: Mask<I>) {
        let VoiceInput { params, modulators, .. } = *input;
        let mut pan = params.bipolar(Amp::Pan) + modulators.control(NoteControl::Pan);
        if params.is_nonzero(Amp::Spread) {
            pan += self.spread_pan.scale(params.get(Amp::Spread));
        }
        let mut gains = [gain(input); 2];
        if pan.any() {
            let [left, right] = vca::pan_gains(pan.clamp(-ONE, ONE));
            gains = [gains[0].scale(left), gains[1].scale(right)];
        }
        let (fade_gain, snap) = (input.context.fade.gains[1], input.notes.fresh | !input.notes.active);
        for (ramp, gain) in self.gains.iter_mut().zip(gains) {
            let gain = gain.clamp(-MAX_GAIN, MAX_GAIN);
            ramp.follow(
                if fade_gain == ONE { gain } else { (self.is_fading & !is_faded).select(gain.scale(fade_gain), gain) },
                snap,
            );
        }
    }

    /// Applies the gain and envelope, and sums the lanes. All paths round alike, so no voice changes another's bits.
    #[inline(always)]
    fn mix_down(
        &self,
        gain: &DelayedGain<I>,
        onset_delay: V<I>,
        active: Mask<I>,
        motion: Motion,
        Scratch { envelope, gains }: &mut Scratch<I>,
        signal: &Block<I>,
    ) -> [Wide; BLOCK] {
        let level = self.envelope.level;
        let is_static = motion == Motion::Constant;
        if is_static && let Some(gain) = gain.constant() {
            let gain = gain.scale(level);
            return vca::mix_down(
                signal,
                #[inline(always)]
                |_| gain,
            );
        }
        gain.write(onset_delay, gains);
        let is_unity = is_static && !(active & !level.eq(FINE_ONE)).any();
        if is_unity {
            return vca::mix_down(
                signal,
                #[inline(always)]
                |sample| gains[sample],
            );
        }
        if is_static {
            envelope.fill(level);
        }
        vca::mix_down(
            signal,
            #[inline(always)]
            |sample| gains[sample].scale(envelope[sample]),
        )
    }
}

/// Returns the gain without the envelope and the pan.
#[inline(always)]
fn gain<I: Isa>(input: &VoiceInput<I>) -> Unit<V<I>> {
    let VoiceInput { context, params, modulators, .. } = *input;
    let is_balanced = context.controls.values.is_on(Amp::Mode);
    let mut gain = params.unclamped(Amp::Level).clamp(if is_balanced { -ONE } else { ZERO }, ONE);
    if params.is_nonzero(LfoDepth::Amp) {
        // Full depth dips to zero, or in the balanced mode all the way to −1.
        let dip = (ONE - modulators.source(Source::Lfo1)).scale(params.get(LfoDepth::Amp));
        gain = gain.scale(ONE - if is_balanced { dip } else { dip.half() });
    }
    if params.is_nonzero(Voice::Vintage) {
        gain = gain.scale(vintage::gain(modulators.voice_card, params));
    }
    let velocity = modulators.source(Source::Velocity);
    let velocity_gain = ONE.splat::<I>().lerp(velocity.scale(velocity), params.get(Amp::Velocity));
    input.notes.active.keep(gain.scale(velocity_gain).scale(modulators.control(NoteControl::Volume)))
}
