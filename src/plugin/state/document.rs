//! Saves and restores everything but the parameters.

use super::fields::{self, CURRENT_VERSION, Fields, get, get_or_default, put};
use crate::link::{Document, Origin, SCALES, UnknownParameters};
use crate::plugin::params::HostParams;
use octavolt_engine::patch::names::id_of;
use octavolt_engine::patch::table::Voice;
use octavolt_engine::patch::{Assets, HostSpec, ParamId, Role, ScalaFile, StoredWave, Tuning};
use std::collections::BTreeMap;
use std::sync::atomic::Ordering;

pub fn save(params: &HostParams) -> Fields {
    let link = &params.link;
    let values = params.knobs();
    let document = link.document().clone();
    let UnknownParameters { values: unknown, mut choices, mut overrides, mut bindings } = document.unknown;
    let choice =
        |spec: &HostSpec| Some((spec.id.clone(), id_of(&spec.kind.display(spec.share_of(values.get(spec.param))?))));
    choices.extend(params.specs().iter().filter(|spec| spec.is_saved_by_name).filter_map(choice));
    let overridden = |(place, spec): (usize, &HostSpec)| {
        // A lane says nothing while its companion has the choice.
        let decides = spec.role == Role::Main && spec.share_of(values.get(spec.param)).is_some();
        Some((spec.id.clone(), params.overrides.get(place).filter(|_| decides)?))
    };
    overrides.extend(params.specs().iter().enumerate().filter_map(overridden));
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
    if let Some(zones) = link.zones.get().filter(|_| values.is_on(Voice::Mpe)) {
        put(&mut saved, fields::ZONES, zones);
    }
    put(&mut saved, fields::SCALE, document.assets.tuning.scale());
    put(&mut saved, fields::MAPPING, document.assets.tuning.mapping());
    put(&mut saved, fields::OWN_SETUP, link.setup.set_aside());
    if let Some(tuning) = &document.own_tuning {
        put(&mut saved, fields::OWN_TUNING, (tuning.scale(), tuning.mapping()));
    }
    for (name, material, n) in Assets::places() {
        document.assets.waves(material)[n].iter().for_each(|wave| put(&mut saved, &name, &wave.stored));
    }
    saved.extend(document.newer_state.map(|json| (fields::NEWER.to_owned(), json)));
    saved
}

/// What the fields lack goes to its default.
pub fn restore(params: &HostParams, saved: &Fields) {
    let link = &params.link;
    let _closed = params.gate.close();
    params.overrides.clear_all();
    let mut problems = Vec::new();
    let mut document = Document::init();
    document.about = get(saved, fields::ABOUT, &mut problems).unwrap_or(document.about);
    document.about.tidy();
    document.fingerprint = get(saved, fields::FINGERPRINT, &mut problems).unwrap_or(document.fingerprint);
    document.newer_state = saved.get(fields::NEWER).cloned();
    document.assets = assets(saved, &mut problems);
    document.own_tuning = get(saved, fields::OWN_TUNING, &mut problems).map(|files| tuning(files, &mut problems));
    link.setup.restore(&get(saved, fields::OWN_SETUP, &mut problems).unwrap_or_default());

    let bindings: BTreeMap<u8, String> = get(saved, fields::MIDI_MAP, &mut problems).unwrap_or_default();
    link.midi.learn(None);
    for id in ParamId::all() {
        link.midi.bind(id, bindings.iter().find(|binding| *binding.1 == id.spec().id).map(|binding| *binding.0));
    }
    document.unknown = unknown_parameters(saved, bindings);
    restore_zones(params, saved, &mut problems);
    let scale: u32 = get(saved, fields::EDITOR_SCALE, &mut problems).unwrap_or(100);
    link.scale.store(scale.clamp(*SCALES.start(), *SCALES.end()), Ordering::Relaxed);

    if get::<u32>(saved, fields::VERSION, &mut problems).is_some_and(|version| version > CURRENT_VERSION) {
        problems.push("it comes from a newer Octavolt, whose original is kept in the project".into());
    } else if !document.unknown.values.is_empty() {
        problems.push("it has parameters of a newer Octavolt, which are kept in the project".into());
    }
    document.notice = (!problems.is_empty()).then(|| format!("This sound may not be whole: {}.", problems.join("; ")));
    link.change(Some(Origin::State), |old| *old = Document { generation: old.generation + 1, ..document });
    // The project is as the host has it, but its voice count may be another.
    link.host.take_dirty();
    link.host.call_main_thread();
}

/// A controller announces its zones once, when it is switched on. So they outlast a state that has none.
fn restore_zones(params: &HostParams, saved: &Fields, problems: &mut Vec<String>) {
    match get(saved, fields::ZONES, problems) {
        Some(zones) => _ = params.link.zones.set(Some(zones)),
        None if params.link.zones.get().is_some() => params.turn_to(Voice::Mpe.into(), 1),
        None => {}
    }
}

fn tuning((scale, mapping): (Option<ScalaFile>, Option<ScalaFile>), problems: &mut Vec<String>) -> Tuning {
    let tuning = Tuning::new(scale, mapping);
    tuning.map_err(|error| problems.push(format!("its tuning is damaged ({error:#})"))).unwrap_or_default()
}

fn assets(saved: &Fields, problems: &mut Vec<String>) -> Assets {
    let files = (get(saved, fields::SCALE, problems), get(saved, fields::MAPPING, problems));
    let mut assets = Assets { tuning: tuning(files, problems), ..Assets::default() };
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
