//! A voice's overdrive, filter and DC trap, and what moves its cutoff.

use super::generators::{Generators, Input};
use crate::crossfade::Fade;
use crate::patch::table::{self, Depth, FILTER_ENV_SEMITONES, LFO_CUTOFF_SEMITONES, MOST_KEYTRACK, Source};
use octavolt_dsp::block::{Block, share_done};
use octavolt_dsp::dc_trap::VoiceTrap;
use octavolt_dsp::filter::{Drive, Filter, Setting};
use octavolt_dsp::fixed::*;
use octavolt_dsp::per_voice;
use octavolt_dsp::per_voice::PerVoice;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_dsp::volts::StepCache;

/// Key tracking stops this far from middle C, so that its sum with the rest fits.
const FARTHEST_TRACKED: Volts = unit(12.0);
/// What a filter has stored belongs to another setting once the cutoff has jumped by this
/// interval, or the knob that sets its width by this share of its travel.
const CUTOFF_LEAP: Volts = unit(0.25);
const WIDTH_LEAP: Unit = unit(0.05);

per_voice! {
    pub struct Filtering<I> {
        /// The cutoff in the last block.
        pub cutoff: Volts<V<I>>,
        cutoff_step: StepCache<I>,
        /// The Resonance knob then, or where Bandwidth took its place, that knob less 2.
        width: Unit<V<I>>,
        /// The lanes whose filter the last switch has emptied.
        is_restarted: Mask<I>,
        drive: Drive<I>,
        filter: Filter<I>,
        traps: [VoiceTrap<I>; 2],
    }
}

impl<I: Isa> Filtering<I> {
    #[inline(always)]
    pub fn drive(&mut self, input: &Input<I>, signal: &mut [Block<I>]) {
        let Input { context, knobs, .. } = *input;
        if context.controls.is_engaged(table::Filter::Drive) {
            I::enter(
                #[inline(always)]
                || self.drive.process(knobs.get(table::Filter::Drive), signal),
            );
        } else if context.fade.has_switched {
            self.drive.clear_lanes(Mask::ALL);
        }
    }

    /// `pitch` is what the cutoff tracks.
    #[inline(always)]
    pub fn filter(&mut self, input: &Input<I>, pitch: Volts<V<I>>, signal: &mut [Block<I>]) {
        let context = input.context;
        let model = context.controls.values.get(table::Filter::Model) as usize;
        let Self { cutoff, width, .. } = *self;
        let setting = self.setting(input, pitch);
        let sounding = input.notes.active & !input.notes.fresh;
        if context.fade.has_switched {
            let has_leapt = (self.cutoff - cutoff).abs().gt(CUTOFF_LEAP) | (self.width - width).abs().gt(WIDTH_LEAP);
            self.is_restarted = self.filter.switch(model, &setting, has_leapt) & sounding;
            self.traps.clear_lanes(self.is_restarted);
        }
        if self.fades_in(&context.fade).any() {
            self.ease_in(context.fade.shares, signal);
        }
        self.filter.process(context.tables.filters, model, &setting, sounding, signal);
    }

    /// Takes out the bias that clipping gives an uneven wave, before the envelope makes a thump of it.
    #[inline(always)]
    pub fn remove_bias(&mut self, input: &Input<I>, generators: &Generators<I>, signal: &mut [Block<I>]) {
        let context = input.context;
        if context.controls.is_engaged(table::Filter::Drive) {
            let pitch = generators.lowest_step(input);
            for (trap, block) in self.traps.iter_mut().zip(&mut *signal) {
                trap.process(context.tables.oscillators.trap, pitch, input.notes.onset, block);
            }
            if signal.len() == 1 {
                self.traps[1] = self.traps[0];
            }
        } else if context.fade.has_switched {
            self.traps.clear_lanes(Mask::ALL);
        }
    }

    #[inline(always)]
    fn setting(&mut self, input: &Input<I>, pitch: Volts<V<I>>) -> Setting<I> {
        let Input { context, knobs, .. } = *input;
        let mode = context.controls.values.filter_mode();
        let uses = context.controls.values.filter_controls();
        let snap = input.notes.fresh;
        let mut setting = Setting {
            mode,
            cutoff: Step::ZERO,
            resonance: Unit::ZERO,
            bandwidth: Step::ZERO,
            top_octave: context.tables.top_octave,
            snap,
        };
        if uses.cutoff.is_some() {
            self.cutoff = cutoff(input, pitch);
            self.width = knobs.get(table::Filter::Resonance);
            setting.cutoff = self.cutoff_step.step(&context.tables.oscillators.steps, self.cutoff);
            setting.resonance = self.width;
        }
        if uses.bandwidth.is_some() {
            self.width = knobs.get(table::Filter::Bandwidth) - ONE * 2;
            setting.bandwidth = knobs.through(table::Filter::Bandwidth, &context.tables.bandwidth);
        }
        setting
    }

    /// The lanes that are faded in before the filter, and so not in the amplifier.
    #[inline(always)]
    pub fn fades_in(&self, fade: &Fade) -> Mask<I> {
        self.is_restarted & Mask::splat(fade.follows_switch)
    }

    /// An empty filter would ring if it met its input in the middle of a wave.
    #[inline(always)]
    fn ease_in(&self, [from, to]: [Unit; 2], signal: &mut [Block<I>]) {
        for block in signal {
            for (sample, value) in block.iter_mut().enumerate() {
                *value = self.is_restarted.select(value.scale(from.lerp(to, share_done(sample))), *value);
            }
        }
    }
}

#[inline(always)]
fn cutoff<I: Isa>(input: &Input<I>, pitch: Volts<V<I>>) -> Volts<V<I>> {
    use table::Filter::{Cutoff, Env, Keytrack};
    let Input { context, knobs, modulators, .. } = *input;
    let [lowest, highest] = context.tables.cutoff_range;
    let mut cutoff = knobs.unclamped(Cutoff).scale(highest - lowest) + lowest;
    if knobs.leaves(Env, HALF) {
        cutoff += modulators.source(Source::FilterEnv).scale(knobs.interval(Env, FILTER_ENV_SEMITONES));
    }
    if knobs.is_up(Keytrack) {
        let interval = (pitch - context.tables.middle_c).clamp(-FARTHEST_TRACKED, FARTHEST_TRACKED);
        cutoff += interval.scale(knobs.get(Keytrack) * MOST_KEYTRACK);
    }
    if knobs.is_up(Depth::Cutoff) {
        cutoff +=
            modulators.source(Source::Lfo1).scale(knobs.get(Depth::Cutoff)).scale(ONE * LFO_CUTOFF_SEMITONES / 12);
    }
    cutoff.clamp(lowest, context.tables.highest_cutoff)
}
