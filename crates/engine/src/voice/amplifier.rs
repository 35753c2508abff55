//! A voice's level and pan, and its way from its own grid into the sum.

use super::envelope;
use super::generators::Input;
use super::interface::NoteControl;
use super::vintage;
use crate::sums::Sums;
use octavolt_dsp::adsr::{Adsr, Gate, Levels, Motion};
use octavolt_dsp::block::{BLOCK, Block};
use octavolt_dsp::fixed::*;
use octavolt_dsp::lag::{LagLine, LaggedGain};
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_dsp::{per_voice, vca};
use octavolt_patch::table::{AMP_ENVELOPE, Amp, LfoDepth, Source, Voice};

/// The most that a voice's gain, pan and the host's note volume may come to together, for which
/// the loudest filter output still fits.
const MOST_GAIN: Unit = unit(2.5);

per_voice! {
    pub struct Scratch<I> {
        envelope: Levels<I>,
        gains: Block<I>,
    }

    pub struct Amplifier<I> {
        /// The samples by which the voice's grid lies behind the engine's.
        pub lag: V<I>,
        /// The gate and the envelope come after the lag, so they are on the engine's grid.
        pub gate: Gate<I>,
        pub envelope: Adsr<I>,
        /// Where full Pan Spread puts the voice, from −1 to 1.
        pub spread_pan: Unit<V<I>>,
        /// The voices that take part in the crossfade, if there is one.
        pub is_fading: Mask<I>,
        lines: [LagLine<I>; 2],
        gains: [LaggedGain<I>; 2],
    }
}

impl<I: Isa> Amplifier<I> {
    /// Takes the fading voices to silence at once.
    #[inline(always)]
    pub fn mute(&mut self) {
        self.gains.clear_lanes(self.is_fading);
    }

    /// Adds one or two channels to `sums`. The lanes in `is_faded` have had their crossfade already.
    #[inline(always)]
    pub fn process(
        &mut self,
        input: &Input<I>,
        is_faded: Mask<I>,
        scratch: &mut Scratch<I>,
        signal: &mut [Block<I>],
        sums: &mut Sums,
    ) {
        let motion = self.run_envelope(input, &mut scratch.envelope);
        self.follow_gains(input, is_faded);
        let lag = input.notes.active.keep(self.lag);
        if lag.any() {
            for (line, block) in self.lines.iter_mut().zip(&mut *signal) {
                line.process(lag, block);
            }
        }
        let is_stereo = signal.len() > 1 || self.gains[0].differs_from(&self.gains[1]);
        for side in 0..1 + usize::from(is_stereo) {
            let Some(block) = signal.get(side).or(signal.first()) else { return };
            let mixed = self.mix_down(&self.gains[side], lag, input.notes.active, motion, scratch, block);
            if is_stereo { sums.add_to_side(side, &mixed) } else { sums.add_to_both(&mixed) }
        }
    }

    #[inline(always)]
    fn run_envelope(&mut self, input: &Input<I>, levels: &mut Levels<I>) -> Motion {
        let Input { context, knobs, notes, .. } = *input;
        let sustain = envelope::sustain(knobs, AMP_ENVELOPE);
        if !envelope::runs_on(context, AMP_ENVELOPE) && self.envelope.rest(sustain, &self.gate, notes.active) {
            return Motion::Still;
        }
        I::enter(
            #[inline(always)]
            || {
                let (rates, mut room) = (&context.tables.per_sample, None);
                let has_extras = envelope::has_extras(context, knobs, AMP_ENVELOPE, &self.envelope);
                let extras = has_extras.then(|| &*room.insert(envelope::extras(context, knobs, AMP_ENVELOPE, rates)));
                let setting = envelope::setting(context, knobs, AMP_ENVELOPE, rates, extras);
                let motion = self.envelope.render(setting, &self.gate, rates.fade, levels);
                self.gate.advance();
                motion
            },
        )
    }

    #[inline(always)]
    fn follow_gains(&mut self, input: &Input<I>, is_faded: Mask<I>) {
        let Input { knobs, modulators, .. } = *input;
        let mut pan = knobs.signed(Amp::Pan) + modulators.control(NoteControl::Pan);
        if knobs.is_up(Amp::Spread) {
            pan += self.spread_pan.scale(knobs.get(Amp::Spread));
        }
        let mut gains = [gain(input); 2];
        if pan.any() {
            let [left, right] = vca::pan_gains(pan.clamp(-ONE, ONE));
            gains = [gains[0].scale(left), gains[1].scale(right)];
        }
        let (share, snap) = (input.context.fade.shares[1], input.notes.fresh | !input.notes.active);
        for (path, gain) in self.gains.iter_mut().zip(gains) {
            let gain = gain.clamp(-MOST_GAIN, MOST_GAIN);
            path.follow(
                if share == ONE { gain } else { (self.is_fading & !is_faded).select(gain.scale(share), gain) },
                snap,
            );
        }
    }

    /// Every way rounds alike, so that what one voice does cannot change another's bits.
    #[inline(always)]
    fn mix_down(
        &self,
        gain: &LaggedGain<I>,
        lag: V<I>,
        active: Mask<I>,
        motion: Motion,
        Scratch { envelope, gains }: &mut Scratch<I>,
        signal: &Block<I>,
    ) -> [Wide; BLOCK] {
        let level = self.envelope.level;
        let is_still = motion == Motion::Still;
        if is_still && let Some(gain) = gain.constant() {
            let gain = gain.scale(level);
            return vca::mix_down(
                signal,
                #[inline(always)]
                |_| gain,
            );
        }
        gain.write(lag, gains);
        let is_full = is_still && !(active & !level.eq(FINE_ONE)).any();
        if is_full {
            return vca::mix_down(
                signal,
                #[inline(always)]
                |sample| gains[sample],
            );
        }
        if is_still {
            envelope.fill(level);
        }
        vca::mix_down(
            signal,
            #[inline(always)]
            |sample| gains[sample].scale(envelope[sample]),
        )
    }
}

/// The gain apart from the envelope and the pan.
#[inline(always)]
fn gain<I: Isa>(input: &Input<I>) -> Unit<V<I>> {
    let Input { context, knobs, modulators, .. } = *input;
    let is_balanced = context.controls.values.is_on(Amp::Mode);
    let mut gain = knobs.unclamped(Amp::Level).clamp(if is_balanced { -ONE } else { ZERO }, ONE);
    if knobs.is_up(LfoDepth::Amp) {
        // Full depth dips to zero, or in the balanced mode all the way to −1.
        let dip = (ONE - modulators.source(Source::Lfo1)).scale(knobs.get(LfoDepth::Amp));
        gain = gain.scale(ONE - if is_balanced { dip } else { dip.half() });
    }
    if knobs.is_up(Voice::Vintage) {
        gain = gain.scale(vintage::gain(modulators.card, knobs));
    }
    let velocity = modulators.source(Source::Velocity);
    let touch = ONE.splat::<I>().lerp(velocity.scale(velocity), knobs.get(Amp::Velocity));
    input.notes.active.keep(gain.scale(touch).scale(modulators.control(NoteControl::Volume)))
}
