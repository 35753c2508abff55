//! Reads the values of a state of any version.

use super::format::{State, StoredValue, field};
use crate::host_params::HostParam;
use octavolt_patch::{ExtraParam, ParamId, ParamRange, Params};
use std::collections::BTreeMap;

pub struct StoredValues {
    pub values: Params,
    /// Where the host had each old lane.
    pub old_lanes: Vec<(&'static HostParam, i32)>,
    /// The ids of the parameters that this release lacks.
    pub unknown: Vec<String>,
}

/// `None` for a value that cannot be one of this kind. A number that is out of range stops at the end of the range.
fn parse(kind: &ParamRange, stored: &StoredValue) -> Option<i32> {
    match (stored, kind) {
        (StoredValue::String(text), _) => kind.parse_clamped(text),
        (&StoredValue::F32(position), ParamRange::Continuous { .. }) => {
            position.is_finite().then(|| kind.denormalize(position))
        }
        (&StoredValue::I32(index), ParamRange::Choice(_)) => (0..=kind.max_value()).contains(&index).then_some(index),
        (&StoredValue::I32(step), ParamRange::Steps { .. }) => Some(step.clamp(0, kind.max_value())),
        _ => None,
    }
}

/// Takes the parameters out of the state. One that is missing or damaged gets its default.
pub fn take(state: &mut State, version: u32, problems: &mut Vec<String>) -> StoredValues {
    let mut stored: BTreeMap<String, StoredValue> = state.get(field::UNKNOWN_PARAMETERS, problems).unwrap_or_default();
    stored.append(&mut state.params);
    let choices: BTreeMap<String, String> = state.get(field::CHOICES, problems).unwrap_or_default();
    stored.extend(choices.into_iter().map(|(id, name)| (id, StoredValue::String(name))));
    let overrides: BTreeMap<String, f32> = state.get(field::OVERRIDES, problems).unwrap_or_default();

    let mut values = Params::default();
    for (id, spec) in ParamId::all().map(|id| (id, id.spec())) {
        let saved = stored.remove(&spec.id).and_then(|value| parse(&spec.range, &value));
        let lane = HostParam::old_lane_of(id);
        let on_lane =
            |&position| lane.map_or_else(|| spec.range.denormalize(position), |lane| lane.denormalize(position));
        let fallback = if version < spec.since { spec.legacy_default } else { spec.default };
        values.set(id, overrides.get(&spec.id).map(on_lane).or(saved).unwrap_or(fallback));
    }

    // Before there were new lanes, a list's value was that of its old lane.
    let saved_lanes: BTreeMap<String, i32> = state.get(field::OLD_LANES, problems).unwrap_or_default();
    let old_lanes = HostParam::old_lanes().map(|lane| {
        let value = saved_lanes.get(&lane.param.spec().id).copied().unwrap_or(values.get(lane.param));
        (lane, value.clamp(0, lane.max_value))
    });
    let old_lanes = old_lanes.collect();

    for extra in ExtraParam::ALL {
        let entry = stored.remove(&extra.id()).and_then(|choice| extra.entry(parse(&extra.kind(), &choice)?));
        if let Some(entry) = entry.filter(|_| !overrides.contains_key(&extra.list.spec().id)) {
            values.set(extra.list, entry);
        }
    }
    StoredValues { values, old_lanes, unknown: stored.into_keys().collect() }
}
