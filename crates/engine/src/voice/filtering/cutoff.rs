//! Each cutoff is the sum of its parameter (or the linked cutoff), LFO 1, the filter envelope and key tracking.

use crate::voice::generators::VoiceInput;
use octavolt_dsp::fixed::*;
use octavolt_dsp::simd::{Isa, V};
use octavolt_patch::table::*;

/// Key tracking is limited to this interval from middle C, so that the cutoff's sum cannot overflow.
const MAX_TRACKED: Volts = unit(12.0);
/// A linked cutoff follows the first one up to this far beyond either end of the Cutoff range.
const LINK_MARGIN: Volts = unit(10.0);

/// Returns the unclamped cutoffs of the first `count` filters. `pitch` is the input for key tracking.
#[inline(always)]
pub fn cutoffs<I: Isa>(input: &VoiceInput<I>, pitch: Volts<V<I>>, count: usize) -> [Volts<V<I>>; FILTERS] {
    let VoiceInput { context, params, modulators, .. } = *input;
    let [min, max] = context.tables.cutoff_range;
    let mut cutoffs = [Volts::ZERO; FILTERS];
    for n in 0..count.min(FILTERS) {
        let mut cutoff;
        if n > 0 && context.controls.values.is_on(FilterPair::Link) {
            cutoff = cutoffs[0].clamp(min - LINK_MARGIN, max + LINK_MARGIN);
            cutoff += params.interval(FilterPair::Offset, LINK_SEMITONES);
        } else {
            cutoff = params.unclamped(Filter::Cutoff.of(n)).scale(max - min) + min;
            if params.is_nonzero(LfoDepth::Cutoff) {
                let lfo = modulators.source(Source::Lfo1).scale(params.get(LfoDepth::Cutoff));
                cutoff += lfo.scale(ONE * LFO_CUTOFF_SEMITONES / 12);
            }
        }
        if params.may_differ(Filter::Env.of(n), HALF) {
            cutoff +=
                modulators.source(Source::FilterEnv).scale(params.interval(Filter::Env.of(n), FILTER_ENV_SEMITONES));
        }
        if params.is_nonzero(Filter::Keytrack.of(n)) {
            let interval = (pitch - context.tables.middle_c).clamp(-MAX_TRACKED, MAX_TRACKED);
            cutoff += interval.scale(params.get(Filter::Keytrack.of(n)) * MAX_KEYTRACK);
        }
        cutoffs[n] = cutoff;
    }
    cutoffs
}
