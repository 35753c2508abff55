//! How far the player's controls have yet to move a voice's filter and envelope times, until every ramp is over.

use super::modulators::Modulators;
use super::note_modulation::NoteOffsets;
use crate::controls::Controls;
use crate::patch::table::{AMP_ENVELOPE, Depth, Env, Filter, Slot, Source};
use crate::patch::{ParamId, Scope};
use octavolt_dsp::fixed::*;
use octavolt_dsp::simd::{Isa, V};

/// What each knob's whole travel does to the filter, at most, against that of the Cutoff knob.
const FILTER_WEIGHTS: [(ParamId, Unit); 6] = [
    (Filter::Cutoff.of(0), ONE),
    (Filter::Env.of(0), unit(2.0)),
    (Filter::Keytrack.of(0), unit(0.6)),
    (Depth::Cutoff.of(0), unit(0.5)),
    (Filter::Resonance.of(0), unit(0.5)),
    (Filter::Bandwidth.of(0), unit(0.75)),
];

/// The knobs that can make the amp envelope jump to the end of its stage, and what they count for.
const TIMES: [ParamId; 3] = [Env::Attack.of(AMP_ENVELOPE), Env::Decay.of(AMP_ENVELOPE), Env::Release.of(AMP_ENVELOPE)];
const TIME_WEIGHT: Unit = unit(0.25);

#[inline]
fn weight(controls: &Controls, id: ParamId) -> Option<Unit> {
    match FILTER_WEIGHTS.iter().find(|entry| entry.0 == id) {
        Some(&(_, weight)) => controls.values.filter_controls().cutoff.and(Some(weight)),
        None => TIMES.contains(&id).then_some(TIME_WEIGHT),
    }
}

/// As a share of the Cutoff knob's travel, up to 1.
#[inline(always)]
pub fn to_go<I: Isa>(controls: &Controls, modulators: &Modulators<I>, note_offsets: &NoteOffsets<I>) -> Unit<V<I>> {
    let mut knobs = ZERO;
    for (id, distance) in controls.ramps_left() {
        knobs += weight(controls, id).map_or(ZERO, |weight| distance.abs().scale(weight));
    }
    let mut sum = knobs.splat::<I>();
    for (route, amount) in controls.routes(Scope::Voice).chain(controls.routes(Scope::Modulator)) {
        let Some(weight) = weight(controls, route.destination) else { continue };
        let mut now = modulators.source(route.source).scale(amount);
        let mut then = modulators.source_target(controls, route.source);
        then = then.scale(controls.target(Slot::Amount.of(route.slot)) * 2 - ONE);
        if route.scaler != Source::Off {
            now = now.scale(modulators.source(route.scaler));
            then = then.scale(modulators.source_target(controls, route.scaler));
        }
        sum = (sum + (then - now).abs().scale(weight)).min(ONE);
    }
    for &(id, _) in controls.note_modulated() {
        let Some(weight) = weight(controls, id) else { continue };
        let offset = &note_offsets[id.index()];
        sum += (offset.target - offset.value).abs().scale(weight);
    }
    sum.min(ONE)
}
