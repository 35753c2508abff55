//! Saves a state from one snapshot of the patch.

use super::format::{State, StoredValue, VERSION, field};
use crate::host_params::HostParam;
use crate::shared::SharedState;
use crate::snapshot::PatchSnapshot;
use octavolt_patch::names::id_of;
use octavolt_patch::table::Voice;
use octavolt_patch::{Assets, Automation, ParamId, ParamRange};
use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;

fn stored(id: ParamId, value: i32) -> StoredValue {
    match &id.spec().range {
        range @ ParamRange::Continuous { .. } => StoredValue::F32(range.normalize(value)),
        range @ ParamRange::Choice(_) if id.spec().automation != Automation::FullRange => {
            StoredValue::String(id_of(&range.display(value)))
        }
        _ => StoredValue::I32(value),
    }
}

/// Returns the state as JSON. Not for the audio thread.
pub fn save(shared: &SharedState) -> Vec<u8> {
    let PatchSnapshot { values, setup, patch } = shared.snapshot();
    let params = ParamId::all().map(|id| (id.spec().id.clone(), stored(id, values.get(id)))).collect();
    let mut state = State { version: env!("CARGO_PKG_VERSION").into(), params, fields: BTreeMap::new() };
    let key = |id: ParamId| &id.spec().id;

    state.put(field::VERSION, VERSION);
    state.put(field::METADATA, &patch.metadata);
    state.put(field::FINGERPRINT, patch.fingerprint);
    state.put(field::MIDI_MAP, BTreeMap::from_iter(shared.midi.bindings().map(|(number, id)| (number, key(id)))));
    state.put(field::EDITOR_SCALE, shared.editor_scale.load(Relaxed));
    let legacy_values = HostParam::all_legacy().map(|param| (key(param.param), shared.value(param)));
    state.put(field::LEGACY_VALUES, BTreeMap::from_iter(legacy_values));
    if let Some(zones) = shared.zones.get().filter(|_| values.is_on(Voice::Mpe)) {
        state.put(field::ZONES, zones);
    }
    state.put(field::SCALE, patch.assets.tuning.scale());
    state.put(field::MAPPING, patch.assets.tuning.mapping());
    let pairs = ParamId::SETUP.map(|id| (key(id), [setup.player.get(id), setup.loaded.get(id)]));
    let overridden = pairs.into_iter().filter(|(_, [player, loaded])| player != loaded);
    state.put(field::PLAYERS_SETUP, BTreeMap::from_iter(overridden));
    if let Some(tuning) = &patch.overridden_tuning {
        state.put(field::PLAYERS_TUNING, (tuning.scale(), tuning.mapping()));
    }
    for (name, source, n) in Assets::wave_slots() {
        patch.assets.waves(source)[n].iter().for_each(|wave| state.put(&name, &wave.stored));
    }
    serde_json::to_vec(&state).expect("a state has only text keys")
}
