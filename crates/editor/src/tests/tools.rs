//! Tests of copy and paste, the A/B comparison, panel locks, Mutate and route previews.

use super::app::{TestApp, id};
use crate::mutation;
use crate::panel_id::PanelId;
use egui::{Event, Key, PointerButton};
use octavolt_files::library::{Library, TimbreFeatures};
use octavolt_patch::{ParamId, ParamSet, Section};
use octavolt_runtime::lock;

#[test]
fn a_patch_is_copied_as_text_without_the_players_setup() {
    let (mut app, mut other) = (TestApp::new(), TestApp::new());
    app.click("Next preset");
    app.automate("Glide=123; Bend Range=7");
    app.click("Copy");
    let text = lock(&app.system).clipboard.clone().unwrap();
    lock(&other.system).clipboard = Some(text.replace('\n', "\r\n"));
    other.click("Paste");
    assert!(other.text("Glide") == "123 ms" && other.text("Bend Range") == "2 st");
    other.automate("Bend Range=7");
    assert!(other.values() == app.values());
    assert!(other.shared.snapshot().patch.metadata == app.shared.snapshot().patch.metadata);

    other.click("Undo");
    assert_eq!(other.text("Glide"), "0 ms");
    other.send(Event::Text(text));
    assert_eq!(other.text("Glide"), "123 ms");
    lock(&other.system).clipboard = Some("Dear diary".into());
    other.click("Paste");
    assert!(other.text_containing("no Octavolt sound").is_some() && other.text("Glide") == "123 ms");
}

#[test]
fn a_panel_is_pasted_into_a_compatible_panel_as_one_undo_step() {
    let mut app = TestApp::new();
    app.automate("Osc 1 Model=FM; Osc 1 Fine=7; Osc 1 FM Source=Osc 2; Glide=50");
    let before = app.values();
    app.click_each("Osc 1 menu; Copy Osc 1; Osc 3 menu; Paste into Osc 3");
    assert_eq!(["Model", "Fine", "FM Source"].map(|name| app.text(&format!("Osc 3 {name}"))), ["FM", "7 ct", "Osc 2"]);
    app.click("Undo");
    app.click_each("Mixer menu; Paste into Mixer");
    assert!(app.text_containing("Osc 1, which does not fit Mixer").is_some() && app.values() == before);
    app.click_each("Dismiss; Osc 1 menu; Reset Osc 1");
    assert!(app.text("Osc 1 Model") == "Analog" && app.text("Glide") == "50 ms");
    app.click("Paste");
    assert!(app.values() == before);
}

#[test]
fn the_panels_cover_the_patch_and_compatible_panels_have_matching_parameters() {
    let covered = Vec::from_iter(PanelId::all().flat_map(PanelId::param_ids));
    let is_on_panel = |id: &ParamId| !id.is_setup() && id.spec().section != Section::Master;
    assert_eq!(Vec::from_iter(ParamId::all().filter(is_on_panel).filter(|id| !covered.contains(id))), []);
    for (panel, other) in PanelId::all().flat_map(|panel| PanelId::all().map(move |other| (panel, other))) {
        let pairs = panel.param_ids().into_iter().zip(other.param_ids()).filter(|_| panel.is_compatible(other));
        pairs.for_each(|(id, other)| assert!(id.is(other) && id.spec().range.bounds() == other.spec().range.bounds()));
    }
}

#[test]
fn a_and_b_have_their_own_patch_and_history_and_share_the_setup() {
    let mut app = TestApp::new();
    app.automate("Bend Range=7");
    app.drag("Filter Cutoff", egui::vec2(0.0, 60.0));
    let edited = app.text("Filter Cutoff");
    app.click_each("Sound B; Next preset");
    let (name, on_b) = (app.shared.snapshot().patch.metadata.name.clone(), app.text("Filter Cutoff"));
    app.click("Sound A");
    assert!(app.has("Preset: Init *") && app.text("Filter Cutoff") == edited);
    app.click("Undo");
    assert_eq!(app.text("Filter Cutoff"), "20 kHz");
    app.click("Sound B");
    assert!(app.has(&format!("Preset: {name}")) && app.text("Filter Cutoff") == on_b);
    assert_eq!(app.text("Bend Range"), "7 st");

    let values_on_b = app.values();
    app.click_each("Sound A; A → B; Sound B");
    assert_eq!(app.text("Filter Cutoff"), "20 kHz");
    app.click("Undo");
    assert!(app.values() == values_on_b && app.shared.snapshot().patch.metadata.name == name);
}

#[test]
fn a_locked_panel_survives_browsing_random_and_mutate() {
    let mut app = TestApp::new();
    app.automate("Filter Model=Diode; Filter Cutoff=777; Reverb Mix=33");
    app.click_each("Filter 1 menu; Lock Filter 1; Browse; 1 locked; Keep Reverb; Browse; Browse");
    for button in ["Next preset", "Random", "Mutate", "Init"] {
        let before = app.values();
        app.click(button);
        assert_eq!(
            ["Filter Model", "Filter Cutoff", "Reverb Mix"].map(|name| app.text(name)),
            ["Diode", "777 Hz", "33 %"]
        );
        assert!(app.values() != before, "{button}");
    }
    assert!(app.has("Preset: Init *"));
    app.click_each("Browse; Filter 1 menu, locked; Unlock Filter 1; Init");
    assert_eq!(app.text("Filter Model"), "Parametric");
}

#[test]
fn a_mutation_grows_with_its_amount_and_keeps_the_pitch_and_the_loudness() {
    let mut distances = [0.0; 2];
    for (seed, entry) in (0..).zip(Library::scan(None).entries.iter().step_by(37)) {
        let patch = entry.load().unwrap();
        let loudness =
            |values| octavolt_synth::measure_levels(values, &patch.assets).loudness + values.plain(id("Volume"));
        let mutations = [0.2, 1.0].map(|amount| mutation::mutate(&patch, &ParamSet::default(), amount, seed));
        for (new, distance) in mutations.iter().zip(&mut distances) {
            let is_kept = |param: ParamId| !param.spec().range.is_continuous() || param.is(id("Osc 1 Fine"));
            assert!(*new != patch.values);
            assert!(ParamId::of_patch().filter(|&id| is_kept(id)).all(|id| new.get(id) == patch.values.get(id)));
            assert!((loudness(new) - loudness(&patch.values)).abs() < 0.1, "{}", entry.metadata.name);
            *distance += TimbreFeatures::of(new).distance(&entry.features);
        }
    }
    // Amount must make a clear difference: the full amount changes the timbre at least twice as much as a fifth of it.
    assert!(distances[1] > 2.0 * distances[0], "{distances:?}");
}

#[test]
fn a_macro_is_renamed_in_place_and_that_can_be_undone() {
    let mut app = TestApp::new();
    app.click("Rename Macro 6");
    app.type_text("Rust");
    app.key(Key::Enter);
    assert!(app.shared.snapshot().patch.metadata.macros[5] == "Rust" && app.sent_events().is_empty());
    app.click("Undo");
    assert!(app.has("Rename Macro 6"));
}

#[test]
fn hovering_previews_a_route_and_only_a_drop_creates_it() {
    let mut app = TestApp::new();
    let route = |app: &TestApp| format!("{} {}", app.text("Matrix 1 Source"), app.text("Matrix 1 Destination"));
    for (dropped_on, expected) in [("Scope", "Off Off"), ("Filter Drive", "LFO 2 Filter Drive")] {
        app.button(app.rect("Source LFO 2").center(), PointerButton::Primary, true);
        for knob in ["Filter Cutoff", "Filter Drive"] {
            app.send(Event::PointerMoved(app.rect(knob).center()));
            assert_eq!(route(&app), "Off Off");
            app.wait(0.3);
            assert_eq!(route(&app), format!("LFO 2 {knob}"));
        }
        let position = if dropped_on == "Scope" { egui::pos2(1000.0, 200.0) } else { app.rect(dropped_on).center() };
        app.button(position, PointerButton::Primary, false);
        let is_kept = expected != "Off Off";
        assert_eq!(app.gestures(), Vec::from_iter(is_kept.then_some("Matrix 1 Amount")));
        assert_eq!((route(&app).as_str(), app.shared.host.take_dirty()), (expected, is_kept));
        assert_eq!(app.harness.state().session.can_step_history(crate::session::Direction::Undo), is_kept);
    }
    app.click("Undo");
    assert!(app.values() == Default::default());
}

#[test]
fn no_undo_on_either_side_loses_the_players_setup() {
    let mut app = TestApp::new();
    app.write_file("wide.toml", "version = 1\nname = 'Wide'\n[parameters]\nbend_range = 24");
    app.automate("Bend Range=7");
    app.click_each("Sound B; Sound A; Browse; User; Wide; A → B; Sound B; Undo");
    assert_eq!(app.text("Bend Range"), "7 st");
    let scale = app.write_file("mine.scl", "Fifths\n1\n3/2\n");
    app.click("Setup");
    app.choose_file("Load scale…", &scale);
    app.click_each("Sound A; Undo; Init");
    assert!(app.text("Bend Range") == "7 st" && app.shared.snapshot().patch.assets.tuning.scale().is_some());
}
