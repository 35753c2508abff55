//! The Mutate command varies continuous parameters at random, and keeps a patch's models, routing, pitch and loudness.

use fastrand::Rng;
use octavolt_patch::table::*;
use octavolt_patch::{ParamId, ParamSet, Patch, Section, Values};
use octavolt_synth::measure_levels;

/// The largest change of a normalized value, at the full amount.
const MAX_CHANGE: f64 = 0.35;
/// The largest change of a route's depth, in doublings.
const MAX_ROUTE_DOUBLINGS: f64 = 1.0;
/// An oscillator keeps at least this fraction of its level, so that no source vanishes.
const MIN_LEVEL_FRACTION: f64 = 0.3;
/// A mutation that needs more gain correction than this has lost the patch's character, and is tried again.
const MAX_CORRECTION_DB: f64 = 9.0;
const ATTEMPTS: usize = 6;

/// Returns whether a parameter is never mutated, because it sets pitch, level or pan, or belongs to the player.
fn is_fixed(values: &Values, id: ParamId) -> bool {
    let panel = id.spec().panel;
    let is_tuned_filter = || values.plain(Filter::Keytrack.of(panel)) >= 95.0;
    let is_any = |controls: &[ParamId]| controls.iter().any(|&control| id.is(control));
    id.is_setup()
        || matches!(id.spec().section, Section::Master | Section::Macro | Section::ShapePoint | Section::LfoDepth)
        || is_any(&[Osc::Coarse.into(), Osc::Fine.into(), Voice::Transpose.into(), Amp::Level.into(), Amp::Pan.into()])
        || (id.is(Osc::Fm) && !values.is_on(Osc::FmMode.of(panel)))
        || (is_any(&[Filter::Cutoff.into(), Filter::Keytrack.into(), Filter::Env.into()]) && is_tuned_filter())
}

/// Returns whether a parameter at zero may be raised. Any other that is at zero is taken to be off on purpose.
fn may_leave_zero(id: ParamId) -> bool {
    let timbre_controls: [ParamId; 5] =
        [Filter::Resonance.into(), Filter::Drive.into(), Mixer::Sub.into(), Chorus::Mix.into(), Reverb::Mix.into()];
    timbre_controls.into_iter().any(|control| id.is(control))
}

fn mutate_value(values: &Values, id: ParamId, amount: f64, rng: &mut Rng) -> Option<i32> {
    let (range, old) = (&id.spec().range, values.normalized(id).real());
    let change = amount * (2.0 * rng.f64() - 1.0);
    let new = if id.is(Slot::Amount) {
        values.destination(id.spec().panel).filter(|&destination| !is_fixed(values, destination))?;
        0.5 + (old - 0.5) * (MAX_ROUTE_DOUBLINGS * change).exp2()
    } else if values.plain(id) == 0.0 && !(may_leave_zero(id) && rng.f64() < amount) {
        return None;
    } else {
        // Reflect at 0 and 1, so that a parameter at a limit moves inwards.
        let folded = 1.0 - (1.0 - (old + MAX_CHANGE * change).abs()).abs();
        if id.is(Osc::Level) { folded.max(MIN_LEVEL_FRACTION * old) } else { folded }
    };
    Some(range.denormalize(new as f32))
}

/// Returns mutated values for `patch`. `amount` is from 0 to 1, and the parameters in `locked` keep their values.
pub fn mutate(patch: &Patch, locked: &ParamSet, amount: f64, seed: u64) -> Values {
    let (old, mut rng, volume) = (&patch.values, Rng::with_seed(seed), ParamId::from(Master::Volume));
    let loudness = |values: &Values| measure_levels(values, &patch.assets).loudness;
    let is_mutable = |id: &ParamId| id.spec().range.is_continuous() && !locked.contains(*id) && !is_fixed(old, *id);
    let target = loudness(old);
    for attempt in 0..ATTEMPTS {
        let (mut new, amount) = (old.clone(), amount * (1.0 - attempt as f64 / ATTEMPTS as f64));
        for id in ParamId::all().filter(is_mutable) {
            new.set(id, mutate_value(old, id, amount, &mut rng).unwrap_or(old.get(id)));
        }
        let correction = target - loudness(&new);
        let level = old.plain(volume) + correction;
        if correction.abs() <= MAX_CORRECTION_DB && (VOLUME_DB[0]..=VOLUME_DB[1]).contains(&level) {
            new.set(volume, volume.spec().range.value_from_plain(level));
            return new;
        }
    }
    old.clone()
}
