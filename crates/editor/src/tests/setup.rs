//! Tests of the MIDI bindings, the saved defaults and the file dialogs.

use super::app::{TestApp, id};
use egui::vec2;
use octavolt_patch::ParamId;
use octavolt_runtime::{Processor, SharedState, lock};
use std::sync::atomic::Ordering::Relaxed;

fn bindings(shared: &SharedState) -> Vec<(u8, &'static str)> {
    shared.midi.bindings().map(|(number, id)| (number, id.spec().name.as_str())).collect()
}

#[test]
fn bindings_are_added_changed_saved_and_loaded() {
    let mut app = TestApp::new();
    app.click_each("Setup; Add a binding…; Mixer; Noise Level; Add a binding…; Mixer; Sub Level");
    app.click_each("CC 20; Controller 74; CC 21 moves Sub Level; Ring Level");
    let expected = [(21, "Ring Level"), (74, "Noise Level")];
    assert_eq!(bindings(&app.shared), expected);
    let path = app.folder.path().join("knobs.txt");
    app.choose_file("Save bindings…", &path);
    app.click("Forget controller 21");
    app.shared.midi.bind(id("Glide"), Some(5));
    app.choose_file("Load bindings…", &path);
    assert_eq!(bindings(&app.shared), expected);

    let path = app.write_file("wrong.txt", "3 Glide\n4 Filter Cutof\n");
    app.choose_file("Load bindings…", &path);
    assert!(app.text_containing("line 2: there is no parameter").is_some() && bindings(&app.shared) == expected);
}

#[test]
fn the_built_in_dialog_warns_before_it_replaces_a_file() {
    let mut app = TestApp::new();
    app.shared.midi.bind(id("Glide"), Some(5));
    app.write_file("notes.txt", "Mine");
    app.click_each("Setup; Save bindings…");
    app.fill("Path", &app.folder.path().display().to_string());
    app.key(egui::Key::Enter);
    app.click("notes.txt");
    assert!(app.has("Replace") && !app.has("Save here") && app.read("notes.txt") == "Mine");
    app.fill("File name", "knobs v1.2");
    app.click("Save here");
    assert!(app.read("knobs v1.2.txt").ends_with("version 1\n5 Glide\n"));
}

#[test]
fn the_editor_keeps_drawing_and_offers_its_own_dialog_while_the_systems_is_open() {
    let mut app = TestApp::new();
    lock(&app.system).has_dialog = true;
    app.click_each("Setup; Load scale…");
    app.wait(1.0);
    assert!(lock(&app.system).dialog_title == "Load a scale" && !app.has("Path"));
    lock(&app.system).dialog_result = Some(None);
    app.wait(0.2);
    assert!(!app.has("Cancel"));
    app.click("Load mapping…");
    app.wait(1.0);
    app.click("Use the built-in dialog");
    assert!(app.has("Path"));
}

#[test]
fn a_new_instance_starts_with_the_saved_size_and_the_players_setup() {
    let mut app = TestApp::new();
    app.drag("Resize", vec2(-238.0, -155.0));
    assert_eq!(app.shared.editor_scale.load(Relaxed), 80);
    app.automate("Bend Range=7; Master Tune=-32; Glide=50");
    app.shared.midi.bind(id("Glide"), Some(5));
    app.write_file("wide.toml", "version = 1\nname = 'Wide'\n[parameters]\nbend_range = 24");
    app.click_each("Browse; User; Wide; Setup; This setup");

    let folder = app.folder.path().to_owned();
    let start = || {
        let shared = Processor::new(|| {}).shared().clone();
        shared.use_preset_folder(&folder);
        let values = shared.snapshot().values;
        let changed = ParamId::all().filter(|&id| values.get(id) != id.spec().default);
        let changed = Vec::from_iter(changed.map(|id| id.spec().range.display(values.get(id))));
        (shared.editor_scale.load(Relaxed), changed.join(", "), bindings(&shared))
    };
    assert_eq!(start(), (80, "-32 ct, 7 st".into(), vec![(5, "Glide")]));
    app.click("The factory's");
    assert_eq!(start(), (80, String::new(), vec![]));
}
