//! The framework applies whatever a state holds, unchecked, leaves alone what it lacks, and drops
//! what it does not know. So every state is first made whole and in range.

use super::fields::{self, CURRENT_VERSION, get_or_default, put};
use nice_plug::plugin::{ParamValue, PluginState};
use octavolt_engine::patch::{HostLayout, HostSpec, Kind};
use std::collections::BTreeMap;

/// Gives every parameter a value of its own type and range: its default, if the state has none.
/// The parameters that this release does not know move into a field.
pub fn repair(state: &mut PluginState, layout: &HostLayout) {
    let version: u32 = get_or_default(&state.fields, fields::VERSION);
    if version > CURRENT_VERSION {
        let whole = state.clone();
        put(&mut state.fields, fields::NEWER, whole);
    }
    // What an older release has kept without knowing it may be known here.
    let mut stored: BTreeMap<String, ParamValue> = get_or_default(&state.fields, fields::UNKNOWN_PARAMETERS);
    stored.append(&mut state.params);
    let choices: BTreeMap<String, String> = get_or_default(&state.fields, fields::CHOICES);
    let overrides: BTreeMap<String, f32> = get_or_default(&state.fields, fields::OVERRIDES);

    for spec in layout.specs() {
        let own = stored.remove(&spec.id);
        let main = layout.main(spec.param);
        let learned = overrides.get(&main.id).and_then(|&position| spec.share_of(main.kind.value_at(position)));
        let saved = own.as_ref().and_then(|own| read(&spec.kind, own, choices.get(&spec.id)));
        let older = spec.share_of(spec.param.spec().in_older_states).filter(|_| version < spec.since);
        let value = learned.or(saved).or(older).unwrap_or(spec.default);
        state.params.insert(spec.id.clone(), written(spec, value, own));
    }
    put(&mut state.fields, fields::UNKNOWN_PARAMETERS, stored);
}

/// `None` for a value that cannot be one of this kind.
fn read(kind: &Kind, stored: &ParamValue, choice: Option<&String>) -> Option<i32> {
    match (stored, choice) {
        (ParamValue::String(text), _) | (_, Some(text)) => kind.parse_clamped(text),
        (&ParamValue::F32(position), _) if kind.is_continuous() => {
            position.is_finite().then(|| kind.value_at(position))
        }
        (&ParamValue::I32(index), _) if matches!(kind, Kind::Choice(_)) => {
            (0..=kind.last()).contains(&index).then_some(index)
        }
        (&ParamValue::I32(step), _) if !kind.is_continuous() => Some(step.clamp(0, kind.last())),
        _ => None,
    }
}

fn written(spec: &HostSpec, value: i32, stored: Option<ParamValue>) -> ParamValue {
    match stored {
        _ if !spec.kind.is_continuous() => ParamValue::I32(value),
        // A position that is in range stays as it is, so that the host reads back what it stored.
        Some(ParamValue::F32(position)) if (0.0..=1.0).contains(&position) && spec.kind.value_at(position) == value => {
            ParamValue::F32(position)
        }
        _ => ParamValue::F32(spec.kind.position(value)),
    }
}
