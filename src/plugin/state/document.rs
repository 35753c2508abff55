//! Saves and restores everything but the parameters.

use super::fields::{self, CURRENT_VERSION, Fields, get, get_or_default, put};
use crate::link::{Document, Link, Origin, SCALES, UnknownParameters};
use octavolt_engine::patch::text::id_of;
use octavolt_engine::patch::{Assets, HostLayout, HostSpec, ParamId, StoredWave, Tuning, Values};
use std::collections::BTreeMap;
use std::sync::atomic::Ordering;

pub fn save(link: &Link, layout: &HostLayout, values: &Values) -> Fields {
    let document = link.document().clone();
    let UnknownParameters { values: unknown, mut choices, mut overrides, mut bindings } = document.unknown;
    let choice =
        |spec: &HostSpec| Some((spec.id.clone(), id_of(&spec.kind.display(spec.share_of(values.get(spec.param))?))));
    choices.extend(layout.specs().iter().filter(|spec| spec.is_saved_by_name).filter_map(choice));
    let position = |id: ParamId| Some(layout.main(id).kind.position(link.midi.override_of(id)?));
    overrides.extend(ParamId::all().filter_map(|id| Some((id.spec().id.clone(), position(id)?))));
    bindings.extend(link.midi.bindings().map(|(number, id)| (number, id.spec().id.clone())));

    let mut saved = Fields::new();
    put(&mut saved, fields::VERSION, CURRENT_VERSION);
    put(&mut saved, fields::ABOUT, &document.about);
    put(&mut saved, fields::FINGERPRINT, document.fingerprint);
    put(&mut saved, fields::CHOICES, choices);
    put(&mut saved, fields::OVERRIDES, overrides);
    put(&mut saved, fields::MIDI_MAP, bindings);
    put(&mut saved, fields::UNKNOWN_PARAMETERS, unknown);
    put(&mut saved, fields::EDITOR_SCALE, link.scale.load(Ordering::Relaxed));
    put(&mut saved, fields::SCALE, document.assets.tuning.scale());
    put(&mut saved, fields::MAPPING, document.assets.tuning.mapping());
    for (name, material, n) in Assets::places() {
        document.assets.waves(material)[n].iter().for_each(|wave| put(&mut saved, &name, &wave.stored));
    }
    saved.extend(document.newer_state.map(|json| (fields::NEWER.to_owned(), json)));
    saved
}

/// What the fields lack goes to its default.
pub fn restore(link: &Link, saved: &Fields) {
    let mut problems = Vec::new();
    let mut document = Document::init();
    document.about = get(saved, fields::ABOUT, &mut problems).unwrap_or(document.about);
    document.about.tidy();
    document.fingerprint = get(saved, fields::FINGERPRINT, &mut problems).unwrap_or(document.fingerprint);
    document.newer_state = saved.get(fields::NEWER).cloned();
    let assets = assets(saved, &mut problems);

    let bindings: BTreeMap<u8, String> = get(saved, fields::MIDI_MAP, &mut problems).unwrap_or_default();
    link.midi.learn(None);
    for id in ParamId::all() {
        link.midi.bind(id, bindings.iter().find(|binding| *binding.1 == id.spec().id).map(|binding| *binding.0));
        link.midi.clear_override(id);
    }
    document.unknown = unknown_parameters(saved, bindings);
    let scale: u32 = get(saved, fields::EDITOR_SCALE, &mut problems).unwrap_or(100);
    link.scale.store(scale.clamp(*SCALES.start(), *SCALES.end()), Ordering::Relaxed);

    if get::<u32>(saved, fields::VERSION, &mut problems).is_some_and(|version| version > CURRENT_VERSION) {
        problems.push("it comes from a newer Octavolt, whose original is kept in the project".into());
    } else if !document.unknown.values.is_empty() {
        problems.push("it has parameters of a newer Octavolt, which are kept in the project".into());
    }
    document.notice = (!problems.is_empty()).then(|| format!("This sound may not be whole: {}.", problems.join("; ")));
    *link.document() = document;
    link.set_assets(assets, Some(Origin::State));
}

fn assets(saved: &Fields, problems: &mut Vec<String>) -> Assets {
    let tuning = Tuning::new(get(saved, fields::SCALE, problems), get(saved, fields::MAPPING, problems));
    let tuning =
        tuning.map_err(|error| problems.push(format!("its tuning is damaged ({error:#})"))).unwrap_or_default();
    let mut assets = Assets { tuning, ..Assets::default() };
    for (name, material, n) in Assets::places() {
        let wave = get::<StoredWave>(saved, &name, problems).map(|stored| stored.prepare(material)).transpose();
        assets.waves_mut(material)[n] =
            wave.map_err(|error| problems.push(format!("its {name} field is damaged ({error:#})"))).unwrap_or_default();
    }
    assets
}

fn unknown_parameters(saved: &Fields, bindings: BTreeMap<u8, String>) -> UnknownParameters {
    let mut unknown = UnknownParameters {
        values: get_or_default(saved, fields::UNKNOWN_PARAMETERS),
        choices: get_or_default(saved, fields::CHOICES),
        overrides: get_or_default(saved, fields::OVERRIDES),
        bindings,
    };
    unknown.choices.retain(|id, _| unknown.values.contains_key(id));
    unknown.overrides.retain(|id, _| unknown.values.contains_key(id));
    unknown.bindings.retain(|_, id| ParamId::all().all(|known| known.spec().id != *id));
    unknown
}
