//! This module measures how far the running ramps and smoothers have yet to move a voice's filters and amp envelope.

use super::modulators::Modulators;
use super::note_modulation::NoteOffsets;
use crate::controls::Controls;
use crate::jumps::{Distances, JumpKind};
use octavolt_dsp::fixed::*;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_patch::table::{AMP_ENVELOPE, Env, FILTERS, Filter, FilterPair, LfoDepth};
use octavolt_patch::{ParamId, Scope};

/// The largest effect of each parameter's full range on its filter, relative to the full range of Cutoff.
const FILTER_WEIGHTS: [(Filter, JumpKind, Unit); 7] = [
    (Filter::Cutoff, JumpKind::Cutoff, ONE),
    (Filter::Env, JumpKind::Cutoff, unit(2.0)),
    (Filter::Keytrack, JumpKind::Cutoff, unit(0.6)),
    (Filter::Stereo, JumpKind::Cutoff, unit(0.15)),
    (Filter::Resonance, JumpKind::Resonance, unit(0.5)),
    (Filter::Bandwidth, JumpKind::Resonance, unit(0.75)),
    (Filter::Shape, JumpKind::Resonance, unit(0.25)),
];

/// The parameters that can make the amp envelope jump to the end of a stage, and their weight.
const AMP_TIMES: [ParamId; 3] =
    [Env::Attack.of(AMP_ENVELOPE), Env::Decay.of(AMP_ENVELOPE), Env::Release.of(AMP_ENVELOPE)];
const AMP_TIME_WEIGHT: Unit = unit(0.25);

/// Returns a parameter's index in [`Distances`] and its weight there, or `None` if it cannot cause a jump.
#[inline]
fn weight(controls: &Controls, id: ParamId) -> Option<(usize, Unit)> {
    let has_cutoff = |n: usize| controls.values.filter_controls(n).cutoff.is_some();
    let of_slot = |n: usize| {
        let entry = FILTER_WEIGHTS.iter().find(|entry| entry.0.of(n) == id)?;
        has_cutoff(n).then_some((entry.1 as usize, entry.2))
    };
    if id == LfoDepth::Cutoff.into() {
        return (0..FILTERS).any(has_cutoff).then_some((JumpKind::Cutoff as usize, HALF));
    }
    if id == FilterPair::Offset.into() {
        return (controls.values.is_on(FilterPair::Link) && has_cutoff(1)).then_some((JumpKind::Cutoff as usize, ONE));
    }
    (0..FILTERS).find_map(of_slot).or(AMP_TIMES.contains(&id).then_some((JumpKind::AmpTime as usize, AMP_TIME_WEIGHT)))
}

/// Returns the largest remaining distances among these lanes, as fractions of the Cutoff range.
#[inline(always)]
pub fn remaining<I: Isa>(
    controls: &Controls,
    modulators: &Modulators<I>,
    note_offsets: &NoteOffsets<I>,
    lanes: Mask<I>,
) -> Distances {
    let mut distances = Distances::default();
    if !lanes.any() {
        return distances;
    }
    for (id, distance) in controls.remaining_ramps() {
        let Some((kind, weight)) = weight(controls, id) else { continue };
        distances[kind] += distance.abs().scale(weight);
    }
    let mut sums: Distances<V<I>> = bytemuck::Zeroable::zeroed();
    for route in controls.routes(Scope::Voice).iter().chain(controls.routes(Scope::Modulator)) {
        let Some((kind, weight)) = weight(controls, route.destination) else { continue };
        let current = route.offset(
            #[inline(always)]
            |source| modulators.source(source),
            |id| controls.base_value(id),
        );
        let settled = route.offset(
            #[inline(always)]
            |source| modulators.source_target(controls, source),
            |id| controls.target(id),
        );
        sums[kind] = (sums[kind] + (settled - current).abs().scale(weight)).min(ONE);
    }
    for &(id, _) in controls.note_mods() {
        let Some((kind, weight)) = weight(controls, id) else { continue };
        let offset = &note_offsets[id.index()];
        sums[kind] += (offset.target - offset.value).abs().scale(weight);
    }
    for (distance, sum) in distances.iter_mut().zip(sums) {
        let sum = lanes.keep(sum);
        if sum.any() {
            *distance += (0..I::LANES).fold(ZERO, |max, lane| max.max(sum[lane]));
        }
        *distance = ONE.min(*distance);
    }
    distances
}
