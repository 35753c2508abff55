//! Lists that have outgrown their lanes, which shorter lanes stand in for.

use super::fields::{self, CURRENT_VERSION, get_or_default};
use super::repair;
use crate::link::{HostValues, Link};
use crate::plugin::params::HostParams;
use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::{ParamFlags, ParamPtr, Params};
use octavolt_engine::patch::names::id_of;
use octavolt_engine::patch::table::Lfo;
use octavolt_engine::patch::{Automation, HostLayout, ParamId};
use std::collections::BTreeMap;
use std::sync::LazyLock;

const ON_LANE: i32 = 2;

static GROWN: LazyLock<HostLayout> = LazyLock::new(|| {
    HostLayout::with_lanes(|spec| match spec.automation {
        Automation::FirstEntries { .. } => {
            Automation::FirstEntries { count: ON_LANE as usize, outgrown_in: Some(u32::MAX) }
        }
        other => other,
    })
});

/// What the framework does with a plugin's parameters.
struct Framework(HostParams, BTreeMap<String, ParamPtr>);

impl Framework {
    fn new() -> Self {
        let params = HostParams::new(Link::new().0, &GROWN);
        let pointers = params.param_map().into_iter().map(|(id, pointer, _)| (id, pointer)).collect();
        Self(params, pointers)
    }

    fn set(&self, id: &str, position: f32) {
        // SAFETY: the parameters live as long as `self`.
        unsafe { self.1[id]._internal_set_normalized_value(position) };
    }

    fn save(&self) -> PluginState {
        let value = |pointer: ParamPtr| {
            // SAFETY: as above.
            let plain = unsafe { pointer.unmodulated_plain_value() };
            if matches!(pointer, ParamPtr::IntParam(_)) {
                ParamValue::I32(plain as i32)
            } else {
                ParamValue::F32(plain)
            }
        };
        let params = self.0.param_map().into_iter().map(|(id, pointer, _)| (id, value(pointer))).collect();
        PluginState { version: String::new(), params, fields: self.0.serialize_fields() }
    }

    fn loaded(mut state: PluginState) -> Self {
        let framework = Self::new();
        repair(&mut state, &GROWN);
        for spec in GROWN.specs() {
            match state.params[&spec.id] {
                ParamValue::I32(value) => framework.set(&spec.id, spec.kind.position(value)),
                ParamValue::F32(position) => framework.set(&spec.id, position),
                _ => unreachable!("a repaired state has only numbers"),
            }
        }
        framework.0.deserialize_fields(&state.fields);
        framework
    }
}

#[test]
fn the_state_version_is_no_older_than_any_parameter() {
    assert!(HostLayout::get().specs().iter().all(|spec| spec.since <= CURRENT_VERSION));
}

#[test]
fn companions_come_last_and_have_no_lane() {
    let framework = Framework::new();
    let listed = framework.0.param_map();
    let (mains, companions) = listed.split_at(ParamId::all().count());
    assert!(mains.iter().map(|entry| &entry.0).eq(ParamId::all().map(|id| &id.spec().id)));
    let may_grow = |id: &ParamId| matches!(id.spec().automation, Automation::FirstEntries { .. });
    assert_eq!(companions.len(), ParamId::all().filter(may_grow).count());
    for (id, pointer, _) in companions {
        // SAFETY: the parameters live as long as `framework`.
        assert!(id.ends_with("_extra") && unsafe { pointer.flags() }.contains(ParamFlags::NON_AUTOMATABLE));
    }
}

#[test]
fn a_lane_keeps_its_entries_and_a_companion_chooses_each_later_one_and_is_saved_by_name() {
    for companion in GROWN.companions() {
        let id = companion.param;
        let framework = Framework::new();
        framework.set(&companion.id, 0.0);
        for (position, entry) in [(0.0, 0), (1.0, ON_LANE - 1)] {
            framework.set(&id.spec().id, position);
            assert_eq!(framework.0.sounding(id), entry);
        }
        for entry in ON_LANE..=id.spec().kind.last() {
            framework.set(&companion.id, companion.kind.position(entry - ON_LANE + 1));
            assert_eq!(framework.0.sounding(id), entry);

            let mut state = framework.save();
            let choices: BTreeMap<String, String> = get_or_default(&state.fields, fields::CHOICES);
            assert_eq!(choices[&companion.id], id_of(&id.spec().kind.display(entry)));
            state.params.insert(companion.id.clone(), ParamValue::I32(0));
            assert_eq!(Framework::loaded(state).0.sounding(id), entry);
        }
        framework.set(&companion.id, 0.0);
        assert_eq!(framework.0.sounding(id), ON_LANE - 1);
    }
}

#[test]
fn a_parameter_that_an_older_release_has_kept_unknown_acts_again() {
    let wave = Lfo::Wave.of(0);
    let newer = Framework::new();
    newer.set("lfo_1_wave_extra", 1.0);
    let mut state = newer.save();

    repair(&mut state, HostLayout::get());
    let older = HostParams::new(Link::new().0, HostLayout::get());
    older.deserialize_fields(&state.fields);
    state.fields = older.serialize_fields();
    assert!(!state.params.contains_key("lfo_1_wave_extra"));

    assert_eq!(Framework::loaded(state).0.sounding(wave), wave.spec().kind.last());
}
