//! A voice's overdrive and filter, and what moves its cutoff.

use super::generators::Input;
use super::knobs::Knobs;
use crate::patch::table::{self, Depth, FILTER_ENV_SEMITONES, LFO_CUTOFF_SEMITONES, MOST_KEYTRACK, Source};
use octavolt_dsp::block::Block;
use octavolt_dsp::filter::{Drive, Filter, Setting};
use octavolt_dsp::fixed::*;
use octavolt_dsp::per_voice;
use octavolt_dsp::simd::{Isa, Mask, V};

/// The cutoff knob leaps if it moves by more than this, about an octave, within one ramp.
const SMALLEST_LEAP: Unit = unit(0.1);
/// Key tracking stops this far from middle C, so that its sum with the rest fits.
const FARTHEST_TRACKED: Volts = unit(12.0);

per_voice! {
    pub struct Filtering<I> {
        /// The cutoff in the last block.
        pub cutoff: Volts<V<I>>,
        drive: Drive<I>,
        filter: Filter<I>,
    }
}

impl<I: Isa> Filtering<I> {
    #[inline(always)]
    pub fn drive(&mut self, knobs: &Knobs<I>, snap: Mask<I>, signal: &mut [Block<I>]) {
        let amount = knobs.is_up(table::Filter::Drive).then_some(knobs.get(table::Filter::Drive));
        if amount.is_some() || self.drive.is_engaged() {
            I::enter(
                #[inline(always)]
                || self.drive.process(amount, snap, signal),
            );
        }
    }

    /// `pitch` is what the cutoff tracks.
    #[inline(always)]
    pub fn filter(&mut self, input: &Input<I>, pitch: Volts<V<I>>, snap: Mask<I>, signal: &mut [Block<I>]) {
        let Input { context, knobs, .. } = *input;
        let values = &context.controls.values;
        let mode = values.filter_mode();
        let uses = values.filter_controls();
        let mut setting = Setting { mode, cutoff: Step::ZERO, resonance: Unit::ZERO, bandwidth: Step::ZERO, snap };
        if uses.cutoff.is_some() {
            self.cutoff = cutoff(input, pitch);
            setting.cutoff = context.tables.oscillators.steps.step(self.cutoff);
            setting.resonance = knobs.get(table::Filter::Resonance);
        }
        if uses.bandwidth.is_some() {
            setting.bandwidth = knobs.through(table::Filter::Bandwidth, &context.tables.bandwidth);
        }
        // On its way to a new place the cutoff would set every harmonic that it passes ringing.
        // So a leap of the knob, unlike a sweep or an envelope, lowers the resonance meanwhile.
        let leap = context.controls.ramp_distance(table::Filter::Cutoff.into());
        if leap > SMALLEST_LEAP && !mode.kind.is_band() {
            setting.resonance = setting.resonance.scale((ONE - (leap - SMALLEST_LEAP) * 5).max(ONE / 5));
        }
        let sounding = input.notes.active & !input.notes.fresh;
        self.filter.process(
            context.tables.filters,
            values.get(table::Filter::Model) as usize,
            &setting,
            sounding,
            signal,
        );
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
