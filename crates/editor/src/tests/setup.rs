//! The MIDI bindings, the defaults, and the system's file dialog.

use super::studio::{Studio, id};
use egui::vec2;
use octavolt_patch::ParamId;
use octavolt_runtime::{Processor, SharedState, lock};
use std::sync::atomic::Ordering::Relaxed;

fn bindings(shared: &SharedState) -> Vec<(u8, &'static str)> {
    shared.midi.bindings().map(|(number, id)| (number, id.spec().name.as_str())).collect()
}

#[test]
fn bindings_are_added_changed_saved_and_loaded() {
    let mut studio = Studio::new();
    studio.click_through("Setup; Add a binding…; Mixer; Noise Level; Add a binding…; Mixer; Sub Level");
    studio.click_through("CC 20; Controller 74; CC 21 moves Sub Level; Ring Level");
    let expected = [(21, "Ring Level"), (74, "Noise Level")];
    assert_eq!(bindings(&studio.shared), expected);
    let path = studio.folder.path().join("knobs.txt");
    studio.choose_file("Save bindings…", &path);
    studio.click("Forget controller 21");
    studio.shared.midi.bind(id("Glide"), Some(5));
    studio.choose_file("Load bindings…", &path);
    assert_eq!(bindings(&studio.shared), expected);

    let path = studio.put("wrong.txt", "3 Glide\n4 Filter Cutof\n");
    studio.choose_file("Load bindings…", &path);
    assert!(studio.line_with("line 2: there is no parameter").is_some() && bindings(&studio.shared) == expected);
}

#[test]
fn the_built_in_dialog_warns_before_it_replaces_a_file() {
    let mut studio = Studio::new();
    studio.shared.midi.bind(id("Glide"), Some(5));
    studio.put("notes.txt", "Mine");
    studio.click_through("Setup; Save bindings…");
    studio.fill("Path", &studio.folder.path().display().to_string());
    studio.key(egui::Key::Enter);
    studio.click("notes.txt");
    assert!(studio.has("Replace") && !studio.has("Save here") && studio.read("notes.txt") == "Mine");
    studio.fill("File name", "knobs v1.2");
    studio.click("Save here");
    assert!(studio.read("knobs v1.2.txt").ends_with("version 1\n5 Glide\n"));
}

#[test]
fn frames_go_on_while_the_systems_dialog_is_open_and_the_built_in_one_is_at_hand() {
    let mut studio = Studio::new();
    lock(&studio.system).has_dialog = true;
    studio.click_through("Setup; Load scale…");
    studio.wait(1.0);
    assert!(lock(&studio.system).dialog_title == "Load a scale" && !studio.has("Path"));
    lock(&studio.system).answer = Some(None);
    studio.wait(0.2);
    assert!(!studio.has("Cancel"));
    studio.click("Load mapping…");
    studio.wait(1.0);
    studio.click("Use the built-in dialog");
    assert!(studio.has("Path"));
}

#[test]
fn the_grip_sets_the_size_which_the_next_instance_has_with_the_players_own_setup() {
    let mut studio = Studio::new();
    studio.drag("Resize", vec2(-238.0, -155.0));
    assert_eq!(studio.shared.scale.load(Relaxed), 80);
    studio.automate("Bend Range=7; Master Tune=-32; Glide=50");
    studio.shared.midi.bind(id("Glide"), Some(5));
    studio.put("wide.toml", "version = 1\nname = 'Wide'\n[parameters]\nbend_range = 24");
    studio.click_through("Browse; User; Wide; Setup; This setup");

    let folder = studio.folder.path().to_owned();
    let start = || {
        let shared = Processor::new(|| {}).shared().clone();
        shared.use_preset_folder(&folder);
        let values = shared.snapshot().values;
        let changed = ParamId::all().filter(|&id| values.get(id) != id.spec().default);
        let changed = Vec::from_iter(changed.map(|id| id.spec().range.display(values.get(id))));
        (shared.scale.load(Relaxed), changed.join(", "), bindings(&shared))
    };
    assert_eq!(start(), (80, "-32 ct, 7 st".into(), vec![(5, "Glide")]));
    studio.click("The factory's");
    assert_eq!(start(), (80, String::new(), vec![]));
}
