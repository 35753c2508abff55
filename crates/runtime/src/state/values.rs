//! Reads the values of a state of any version.

use super::format::{State, StoredValue, field};
use crate::host_params::HostParam;
use octavolt_patch::{ExtraParam, ParamId, ParamRange, Params};
use std::collections::BTreeMap;

pub struct StoredValues {
    pub values: Params,
    /// The value of each legacy parameter.
    pub legacy_values: Vec<(&'static HostParam, i32)>,
    /// The ids of the parameters that this release lacks.
    pub unknown: Vec<String>,
}

/// Converts a stored value, or returns `None` if it does not suit the range. A number out of range is clamped.
fn parse(range: &ParamRange, stored: &StoredValue) -> Option<i32> {
    match (stored, range) {
        (StoredValue::String(text), _) => range.parse_clamped(text),
        (&StoredValue::F32(normalized), ParamRange::Continuous { .. }) => {
            normalized.is_finite().then(|| range.denormalize(normalized))
        }
        (&StoredValue::I32(index), ParamRange::Choice(_)) => (0..=range.max_value()).contains(&index).then_some(index),
        (&StoredValue::I32(step), ParamRange::Steps { .. }) => Some(step.clamp(0, range.max_value())),
        _ => None,
    }
}

/// Removes the parameters from the state and parses them. A missing or damaged parameter gets its default.
pub fn take(state: &mut State, version: u32, problems: &mut Vec<String>) -> StoredValues {
    let mut stored: BTreeMap<String, StoredValue> = state.get(field::UNKNOWN_PARAMETERS, problems).unwrap_or_default();
    stored.append(&mut state.params);
    let choices: BTreeMap<String, String> = state.get(field::CHOICES, problems).unwrap_or_default();
    stored.extend(choices.into_iter().map(|(id, name)| (id, StoredValue::String(name))));
    let overrides: BTreeMap<String, f32> = state.get(field::OVERRIDES, problems).unwrap_or_default();

    let mut values = Params::default();
    for (id, spec) in ParamId::all().map(|id| (id, id.spec())) {
        let saved = stored.remove(&spec.id).and_then(|value| parse(&spec.range, &value));
        let legacy = HostParam::legacy_of(id);
        let denormalize = |&normalized| {
            legacy.map_or_else(|| spec.range.denormalize(normalized), |legacy| legacy.denormalize(normalized))
        };
        let fallback = if version < spec.since { spec.default_in_older_states } else { spec.default };
        values.set(id, overrides.get(&spec.id).map(denormalize).or(saved).unwrap_or(fallback));
    }

    // Before version 3, a list's value was also that of its legacy parameter.
    let saved_legacy: BTreeMap<String, i32> = state.get(field::LEGACY_VALUES, problems).unwrap_or_default();
    let legacy_values = HostParam::all_legacy().map(|legacy| {
        let value = saved_legacy.get(&legacy.param.spec().id).copied().unwrap_or(values.get(legacy.param));
        (legacy, value.clamp(0, legacy.max_value))
    });
    let legacy_values = legacy_values.collect();

    for extra in ExtraParam::ALL {
        let entry = stored.remove(&extra.id()).and_then(|choice| extra.entry(parse(&extra.range(), &choice)?));
        if let Some(entry) = entry.filter(|_| !overrides.contains_key(&extra.list.spec().id)) {
            values.set(extra.list, entry);
        }
    }
    StoredValues { values, legacy_values, unknown: stored.into_keys().collect() }
}
