//! What moves the cutoffs.

use crate::voice::generators::Input;
use octavolt_dsp::fixed::*;
use octavolt_dsp::simd::{Isa, V};
use octavolt_patch::table::*;

/// Key tracking stops this far from middle C, so that its sum with the rest fits.
const FARTHEST_TRACKED: Volts = unit(12.0);
/// A linked cutoff follows the first to this far beyond the ends of the knob.
const FARTHEST_FOLLOWED: Volts = unit(10.0);

/// The cutoffs of the first `count` filters, before they stop at their ends. `pitch` is what they track.
#[inline(always)]
pub fn cutoffs<I: Isa>(input: &Input<I>, pitch: Volts<V<I>>, count: usize) -> [Volts<V<I>>; FILTERS] {
    let Input { context, knobs, modulators, .. } = *input;
    let [lowest, highest] = context.tables.cutoff_range;
    let mut cutoffs = [Volts::ZERO; FILTERS];
    for n in 0..count.min(FILTERS) {
        let mut cutoff;
        if n > 0 && context.controls.values.is_on(FilterPair::Link) {
            cutoff = cutoffs[0].clamp(lowest - FARTHEST_FOLLOWED, highest + FARTHEST_FOLLOWED);
            cutoff += knobs.interval(FilterPair::Offset, LINK_SEMITONES);
        } else {
            cutoff = knobs.unclamped(Filter::Cutoff.of(n)).scale(highest - lowest) + lowest;
            if knobs.is_up(LfoDepth::Cutoff) {
                let share = modulators.source(Source::Lfo1).scale(knobs.get(LfoDepth::Cutoff));
                cutoff += share.scale(ONE * LFO_CUTOFF_SEMITONES / 12);
            }
        }
        if knobs.leaves(Filter::Env.of(n), HALF) {
            cutoff +=
                modulators.source(Source::FilterEnv).scale(knobs.interval(Filter::Env.of(n), FILTER_ENV_SEMITONES));
        }
        if knobs.is_up(Filter::Keytrack.of(n)) {
            let interval = (pitch - context.tables.middle_c).clamp(-FARTHEST_TRACKED, FARTHEST_TRACKED);
            cutoff += interval.scale(knobs.get(Filter::Keytrack.of(n)) * MAX_KEYTRACK);
        }
        cutoffs[n] = cutoff;
    }
    cutoffs
}
