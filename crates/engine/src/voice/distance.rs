//! How far the player's controls have yet to move a voice's filter and envelope times, until every ramp is over.

use super::modulators::Modulators;
use super::note_modulation::NoteOffsets;
use crate::controls::Controls;
use crate::leaps::{Distances, Target};
use crate::patch::table::{AMP_ENVELOPE, Depth, Env, Filter, Slot, Source};
use crate::patch::{ParamId, Scope};
use octavolt_dsp::fixed::*;
use octavolt_dsp::simd::{Isa, LANES, Mask, V};

/// What each knob's whole travel does to the filter, at most, against that of the Cutoff knob.
const FILTER_WEIGHTS: [(ParamId, Target, Unit); 6] = [
    (Filter::Cutoff.of(0), Target::Cutoff, ONE),
    (Filter::Env.of(0), Target::Cutoff, unit(2.0)),
    (Filter::Keytrack.of(0), Target::Cutoff, unit(0.6)),
    (Depth::Cutoff.of(0), Target::Cutoff, unit(0.5)),
    (Filter::Resonance.of(0), Target::Width, unit(0.5)),
    (Filter::Bandwidth.of(0), Target::Width, unit(0.75)),
];

/// The knobs that can make the amp envelope jump to the end of its stage, and what they count for.
const TIMES: [ParamId; 3] = [Env::Attack.of(AMP_ENVELOPE), Env::Decay.of(AMP_ENVELOPE), Env::Release.of(AMP_ENVELOPE)];
const TIME_WEIGHT: Unit = unit(0.25);

/// The knob's place in [`Distances`], and what it counts for there.
#[inline]
fn weight(controls: &Controls, id: ParamId) -> Option<(usize, Unit)> {
    match FILTER_WEIGHTS.iter().find(|entry| entry.0 == id) {
        Some(&(_, target, weight)) => controls.values.filter_controls().cutoff.and(Some((target as usize, weight))),
        None => TIMES.contains(&id).then_some((Target::Time as usize, TIME_WEIGHT)),
    }
}

/// As shares of the Cutoff knob's travel, for the farthest of these lanes.
#[inline(always)]
pub fn to_go<I: Isa>(
    controls: &Controls,
    modulators: &Modulators<I>,
    note_offsets: &NoteOffsets<I>,
    lanes: Mask<I>,
) -> Distances {
    let mut distances = Distances::default();
    if !lanes.any() {
        return distances;
    }
    for (id, distance) in controls.ramps_left() {
        let Some((target, weight)) = weight(controls, id) else { continue };
        distances[target] += distance.abs().scale(weight);
    }
    let mut sums: Distances<V<I>> = bytemuck::Zeroable::zeroed();
    for (route, amount) in controls.routes(Scope::Voice).chain(controls.routes(Scope::Modulator)) {
        let Some((target, weight)) = weight(controls, route.destination) else { continue };
        let mut now = modulators.source(route.source).scale(amount);
        let mut then = modulators.source_target(controls, route.source);
        then = then.scale(controls.target(Slot::Amount.of(route.slot)) * 2 - ONE);
        if route.scaler != Source::Off {
            now = now.scale(modulators.source(route.scaler));
            then = then.scale(modulators.source_target(controls, route.scaler));
        }
        sums[target] = (sums[target] + (then - now).abs().scale(weight)).min(ONE);
    }
    for &(id, _) in controls.note_modulated() {
        let Some((target, weight)) = weight(controls, id) else { continue };
        let offset = &note_offsets[id.index()];
        sums[target] += (offset.target - offset.value).abs().scale(weight);
    }
    for (distance, sum) in distances.iter_mut().zip(sums) {
        let sum = lanes.keep(sum);
        if sum.any() {
            *distance += (0..LANES).fold(ZERO, |most, lane| most.max(sum[lane]));
        }
        *distance = ONE.min(*distance);
    }
    distances
}
