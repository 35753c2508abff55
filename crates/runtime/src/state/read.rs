//! Loads a state. All of it is parsed and prepared first, and then the patch changes in one step.

use super::format::{State, VERSION, field};
use super::values::{self, StoredValues};
use crate::shared::{EDITOR_SCALE_RANGE, LoadKind, SharedState};
use crate::snapshot::{PatchSnapshot, PatchState, SetupState};
use anyhow::{Context, Result};
use octavolt_engine::cc;
use octavolt_patch::names::quoted;
use octavolt_patch::table::Voice;
use octavolt_patch::{Assets, Bindings, ParamId, Setup, StoredWave, Tuning, TuningFile};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// How many unknown parameters the notice names.
const MAX_NAMES_SHOWN: usize = 5;

/// Loads a state, or fails without any change if the bytes are not one. Missing parts get their defaults, and the
/// editor shows a notice about damaged ones. Not for the audio thread.
pub fn load(shared: &SharedState, bytes: &[u8]) -> Result<()> {
    let mut state: State = serde_json::from_slice(bytes).context("this is not a state of Octavolt")?;
    let problems = &mut Vec::new();
    let version = state.get(field::VERSION, problems).unwrap_or(0);
    let StoredValues { mut values, legacy_values, unknown } = values::take(&mut state, version, problems);
    let (patch, setup) = (Arc::new(patch_state(&state, problems)), setup(&state, problems));
    let bindings = bindings(&state, problems);
    let zones = state.get(field::ZONES, problems);
    let scale: u32 = state.get(field::EDITOR_SCALE, problems).unwrap_or(100);
    problems.extend(describe_dropped_data(version, &unknown));
    shared
        .set_notice((!problems.is_empty()).then(|| format!("This patch may be incomplete: {}.", problems.join("; "))));

    shared.load(LoadKind::State, |snapshot| {
        // A controller announces its MPE zones only once, at power-on, so they outlast a state that has none.
        match zones {
            Some(zones) => _ = shared.zones.set(Some(zones)),
            None if shared.zones.get().is_some() => values.set(Voice::Mpe, 1),
            None => {}
        }
        shared.midi.learn(None);
        shared.midi.replace(&bindings);
        shared.editor_scale.store(scale.clamp(*EDITOR_SCALE_RANGE.start(), *EDITOR_SCALE_RANGE.end()), Relaxed);
        legacy_values.iter().for_each(|&(param, value)| shared.legacy_values[param.index].store(value, Relaxed));
        *snapshot = PatchSnapshot { values, setup, patch };
    });
    Ok(())
}

/// Describes what saving would drop from a state that a later release has written.
fn describe_dropped_data(version: u32, unknown: &[String]) -> Option<String> {
    let mut names = Vec::from_iter(unknown.iter().take(MAX_NAMES_SHOWN).map(|id| quoted(id))).join(", ");
    if unknown.len() > MAX_NAMES_SHOWN {
        names += &format!(" and {} more", unknown.len() - MAX_NAMES_SHOWN);
    }
    let dropped = if unknown.is_empty() { "what this release lacks".into() } else { format!("the parameters {names}") };
    (version > VERSION || !unknown.is_empty())
        .then(|| format!("it comes from a newer Octavolt, and saving the project here drops {dropped}"))
}

fn patch_state(state: &State, problems: &mut Vec<String>) -> PatchState {
    let init = PatchState::default();
    let mut metadata = state.get(field::METADATA, problems).unwrap_or(init.metadata);
    metadata.sanitize();
    PatchState {
        metadata,
        fingerprint: state.get(field::FINGERPRINT, problems).unwrap_or(init.fingerprint),
        assets: assets(state, problems),
        overridden_tuning: state.get(field::PLAYERS_TUNING, problems).map(|files| tuning(files, problems)),
    }
}

fn tuning((scale, mapping): (Option<TuningFile>, Option<TuningFile>), problems: &mut Vec<String>) -> Tuning {
    let tuning = Tuning::new(scale, mapping);
    tuning.map_err(|error| problems.push(format!("its tuning is damaged ({error:#})"))).unwrap_or_default()
}

fn assets(state: &State, problems: &mut Vec<String>) -> Assets {
    let files = (state.get(field::SCALE, problems), state.get(field::MAPPING, problems));
    let mut assets = Assets { tuning: tuning(files, problems), ..Assets::default() };
    for (name, source, n) in Assets::wave_slots() {
        let wave = state.get::<StoredWave>(&name, problems).map(|stored| stored.prepare(source)).transpose();
        assets.waves_mut(source)[n] =
            wave.map_err(|error| problems.push(format!("its {name} field is damaged ({error:#})"))).unwrap_or_default();
    }
    assets
}

fn setup(state: &State, problems: &mut Vec<String>) -> SetupState {
    let saved: BTreeMap<String, [i32; 2]> = state.get(field::PLAYERS_SETUP, problems).unwrap_or_default();
    let value = |id: ParamId, half: usize| {
        saved.get(&id.spec().id).map_or(id.spec().default, |pair| id.clamp_value(pair[half]))
    };
    let [player, loaded] = [0, 1].map(|half| Setup(ParamId::SETUP.map(|id| value(id, half))));
    SetupState { player, loaded }
}

fn bindings(state: &State, problems: &mut Vec<String>) -> Bindings {
    let saved: BTreeMap<u8, String> = state.get(field::MIDI_MAP, problems).unwrap_or_default();
    let binding = |(number, id): (u8, String)| Some((number, ParamId::all().find(|known| known.spec().id == id)?));
    saved.into_iter().filter(|binding| cc::can_learn(binding.0)).filter_map(binding).collect()
}
