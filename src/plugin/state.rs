//! Plugin state. The framework stores the parameters; the rest goes into named fields.
//!
//! The framework applies whatever a state holds, unchecked, and leaves alone what it lacks. So
//! [`repair`] first makes every state whole and in range.

use crate::link::{Document, Link, SCALES};
use nice_plug::plugin::{ParamValue, PluginState};
use octavolt_engine::patch::text::id_of;
use octavolt_engine::patch::{Assets, Kind, ParamId, StoredWave, Tuning, Values};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::sync::atomic::Ordering;

/// Raise it when a state of this release would need converting, and convert in [`repair`].
const VERSION: u32 = 1;

type Fields = BTreeMap<String, String>;

/// The names of the fields. Each holds JSON. The waves have fields too; see [`Assets::places`].
mod field {
    pub const VERSION: &str = "version";
    pub const ABOUT: &str = "about";
    pub const FINGERPRINT: &str = "fingerprint";
    /// The id of each choice in a list that may grow, by parameter id.
    pub const CHOICES: &str = "choices";
    /// The knob positions that learned controllers have set, by parameter id.
    pub const OVERRIDES: &str = "overrides";
    /// Parameter ids by controller number.
    pub const MIDI_MAP: &str = "midi_map";
    pub const EDITOR_SCALE: &str = "editor_scale";
    pub const SCALE: &str = "scale";
    pub const MAPPING: &str = "mapping";
    /// A whole state from a newer release.
    pub const NEWER: &str = "newer_state";
}

fn put(fields: &mut Fields, name: &str, value: impl Serialize) {
    fields.extend(serde_json::to_string(&value).map(|json| (name.to_owned(), json)));
}

/// A field that is missing is `None`; so is one that is damaged, and that adds to `problems`.
fn get<T: DeserializeOwned>(fields: &Fields, name: &str, problems: &mut Vec<String>) -> Option<T> {
    let parsed = serde_json::from_str::<Option<T>>(fields.get(name)?);
    parsed.map_err(|error| problems.push(format!("its {name} field is damaged ({error})"))).ok()?
}

pub fn save(link: &Link, values: &Values) -> Fields {
    let (document, mut fields) = (link.document().clone(), Fields::new());
    let growing = ParamId::all().filter(|id| !id.spec().is_automatable);
    let choices = growing.map(|id| (&id.spec().id, id_of(&id.spec().kind.display(values.get(id)))));
    let overrides =
        ParamId::all().filter_map(|id| Some((&id.spec().id, id.spec().kind.position(link.midi.override_of(id)?))));
    let bindings = link.midi.bindings().map(|(number, id)| (number, &id.spec().id));
    put(&mut fields, field::VERSION, VERSION);
    put(&mut fields, field::ABOUT, &document.about);
    put(&mut fields, field::FINGERPRINT, document.fingerprint);
    put(&mut fields, field::CHOICES, choices.collect::<BTreeMap<_, _>>());
    put(&mut fields, field::OVERRIDES, overrides.collect::<BTreeMap<_, _>>());
    put(&mut fields, field::MIDI_MAP, bindings.collect::<BTreeMap<_, _>>());
    put(&mut fields, field::EDITOR_SCALE, link.scale.load(Ordering::Relaxed));
    put(&mut fields, field::SCALE, document.assets.tuning.scale());
    put(&mut fields, field::MAPPING, document.assets.tuning.mapping());
    for (name, material, n) in Assets::places() {
        document.assets.waves(material)[n].iter().for_each(|wave| put(&mut fields, &name, &wave.stored));
    }
    fields.extend(document.newer_state.map(|json| (field::NEWER.to_owned(), json)));
    fields
}

/// Gives every parameter a value of its own type and range: its default, if the state has none.
pub fn repair(state: &mut PluginState) {
    // `restore` reads these fields' neighbours and reports damage; here it only costs a fallback.
    let unreported = &mut Vec::new();
    if get::<u32>(&state.fields, field::VERSION, unreported).is_some_and(|version| version > VERSION) {
        let whole = state.clone();
        put(&mut state.fields, field::NEWER, whole);
    }
    let choices: BTreeMap<String, String> = get(&state.fields, field::CHOICES, unreported).unwrap_or_default();
    let overrides: BTreeMap<String, f32> = get(&state.fields, field::OVERRIDES, unreported).unwrap_or_default();
    let repaired = ParamId::all().map(|id| {
        let spec = id.spec();
        let (kind, name) = (&spec.kind, &spec.id);
        let stored = state.params.get(name).and_then(|stored| match (stored, choices.get(name)) {
            (ParamValue::String(text), _) | (_, Some(text)) => kind.parse_clamped(text),
            (&ParamValue::F32(position), _) if kind.is_continuous() => {
                position.is_finite().then(|| kind.value_at(position))
            }
            (&ParamValue::I32(index), _) if matches!(kind, Kind::Choice(_)) => {
                (0..=kind.last()).contains(&index).then_some(index)
            }
            (&ParamValue::I32(step), _) if !kind.is_continuous() => Some(step.clamp(0, kind.last())),
            _ => None,
        });
        let value = overrides.get(name).map(|&position| kind.value_at(position)).or(stored).unwrap_or(spec.default);
        // A position that is in range stays as it is, so that the host reads back what it stored.
        let position = match state.params.get(name) {
            Some(&ParamValue::F32(position)) if (0.0..=1.0).contains(&position) && kind.value_at(position) == value => {
                position
            }
            _ => kind.position(value),
        };
        (name.clone(), if kind.is_continuous() { ParamValue::F32(position) } else { ParamValue::I32(value) })
    });
    state.params = repaired.collect();
}

/// Replaces everything but the parameters. What the fields lack goes to its default.
pub fn restore(link: &Link, fields: &Fields) {
    let (mut document, mut problems) = (Document::init(), Vec::new());
    document.about = get(fields, field::ABOUT, &mut problems).unwrap_or(document.about);
    document.about.tidy();
    document.fingerprint = get(fields, field::FINGERPRINT, &mut problems).unwrap_or(document.fingerprint);
    document.newer_state = fields.get(field::NEWER).cloned();
    let tuning = Tuning::new(get(fields, field::SCALE, &mut problems), get(fields, field::MAPPING, &mut problems));
    let tuning =
        tuning.map_err(|error| problems.push(format!("its tuning is damaged ({error:#})"))).unwrap_or_default();
    let mut assets = Assets { tuning, ..Assets::default() };
    for (name, material, n) in Assets::places() {
        let wave = get::<StoredWave>(fields, &name, &mut problems).map(|stored| stored.prepare(material)).transpose();
        assets.waves_mut(material)[n] =
            wave.map_err(|error| problems.push(format!("its {name} field is damaged ({error:#})"))).unwrap_or_default();
    }

    let bindings: BTreeMap<u8, String> = get(fields, field::MIDI_MAP, &mut problems).unwrap_or_default();
    link.midi.learn(None);
    for id in ParamId::all() {
        link.midi.bind(id, bindings.iter().find(|binding| *binding.1 == id.spec().id).map(|binding| *binding.0));
        link.mark_changed(id);
    }
    let scale: u32 = get(fields, field::EDITOR_SCALE, &mut problems).unwrap_or(100);
    link.scale.store(scale.clamp(*SCALES.start(), *SCALES.end()), Ordering::Relaxed);

    if get::<u32>(fields, field::VERSION, &mut problems).is_some_and(|version| version > VERSION) {
        problems.push("it comes from a newer Octavolt, whose original is kept in the project".into());
    }
    document.notice = (!problems.is_empty()).then(|| format!("This sound may not be whole: {}.", problems.join("; ")));
    *link.document() = document;
    link.set_assets(assets);
    link.state_is_new.store(true, Ordering::Release);
}
