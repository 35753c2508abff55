//! Moves a sound's knobs by chance. It keeps its models, its routes, its pitch and its loudness.

use fastrand::Rng;
use octavolt_patch::table::*;
use octavolt_patch::{ParamId, ParamSet, Patch, Section, Values};
use octavolt_synth::levels;

/// The share of its travel that a knob can move at the full amount.
const REACH: f64 = 0.35;
/// The doublings by which a route's depth can change.
const ROUTE_REACH: f64 = 1.0;
/// A level stays above this share of what it was, so that no source vanishes.
const LOWEST_LEVEL: f64 = 0.3;
/// A variation that would need more decibels than this to be as loud has lost its sound, and is rolled again.
const MOST_CORRECTION: f64 = 9.0;
const ROLLS: usize = 6;

/// Whether a knob sets the pitch or the place of the sound, or is the player's to play.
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

/// Whether a knob may leave zero. The others that are there are switched off on purpose.
fn may_wake(id: ParamId) -> bool {
    let colours: [ParamId; 5] =
        [Filter::Resonance.into(), Filter::Drive.into(), Mixer::Sub.into(), Chorus::Mix.into(), Reverb::Mix.into()];
    colours.into_iter().any(|control| id.is(control))
}

fn moved(values: &Values, id: ParamId, amount: f64, rng: &mut Rng) -> Option<i32> {
    let (kind, old) = (&id.spec().range, values.normalized(id).real());
    let swing = amount * (2.0 * rng.f64() - 1.0);
    let new = if id.is(Slot::Amount) {
        values.destination(id.spec().panel).filter(|&destination| !is_fixed(values, destination))?;
        0.5 + (old - 0.5) * (ROUTE_REACH * swing).exp2()
    } else if values.plain(id) == 0.0 && !(may_wake(id) && rng.f64() < amount) {
        return None;
    } else {
        // A knob at one of its ends moves inwards.
        let folded = 1.0 - (1.0 - (old + REACH * swing).abs()).abs();
        if id.is(Osc::Level) { folded.max(LOWEST_LEVEL * old) } else { folded }
    };
    Some(kind.denormalize(new as f32))
}

/// `amount` is from 0 to 1. What is in `kept` stays.
pub fn mutate(sound: &Patch, kept: &ParamSet, amount: f64, seed: u64) -> Values {
    let (old, mut rng, volume) = (&sound.values, Rng::with_seed(seed), ParamId::from(Master::Volume));
    let loudness = |values: &Values| levels(values, &sound.assets).loudness;
    let is_free = |id: &ParamId| id.spec().range.is_continuous() && !kept.contains(*id) && !is_fixed(old, *id);
    let wanted = loudness(old);
    for roll in 0..ROLLS {
        let (mut new, amount) = (old.clone(), amount * (1.0 - roll as f64 / ROLLS as f64));
        for id in ParamId::all().filter(is_free) {
            new.set(id, moved(old, id, amount, &mut rng).unwrap_or(old.get(id)));
        }
        let correction = wanted - loudness(&new);
        let level = old.plain(volume) + correction;
        if correction.abs() <= MOST_CORRECTION && (VOLUME_DB[0]..=VOLUME_DB[1]).contains(&level) {
            new.set(volume, volume.spec().range.value_from_plain(level));
            return new;
        }
    }
    old.clone()
}
