//! Tests of browsing, saving, undo and loading tunings.

use super::app::{RATE, TestApp};
use crate::randomiser;
use egui::{Key, vec2};
use octavolt_engine::Event as EngineEvent;
use octavolt_files::library::Library;
use octavolt_runtime::LoadKind;

fn load_scale(app: &mut TestApp, name: &str, text: &str) {
    let path = app.write_file(name, text);
    app.click_each("Setup; Load scale…");
    app.fill("Path", path.to_str().unwrap());
    app.key(Key::Enter);
}

#[test]
fn undo_and_redo_cover_edits_and_preset_loads() {
    let mut app = TestApp::new();
    let mut stages = vec![app.values()];
    app.drag("Filter Cutoff", vec2(0.0, 60.0));
    assert!(app.has("Preset: Init *"));
    stages.push(app.values());
    app.click("Next preset");
    let (loaded, name) = (app.values(), app.shared.snapshot().patch.metadata.name.clone());
    assert!(loaded != stages[1] && stages[1] != stages[0] && app.has(&format!("Preset: {name}")));
    for expected in stages.iter().rev() {
        app.click("Undo");
        assert!(app.values() == *expected);
    }
    assert!(app.has("Preset: Init"));
    app.click("Redo");
    app.click("Redo");
    assert!(app.values() == loaded && app.has(&format!("Preset: {name}")));
}

#[test]
fn the_browser_filters_auditions_and_keeps_favourites() {
    let mut app = TestApp::new();
    app.click("Browse");
    app.fill("Search", "organ");
    app.click("Keys");
    assert!(app.has("Reed Organ") && !app.has("Swing Organ"));
    app.click("Drawbars");
    app.key(Key::ArrowDown);
    assert!(!app.has("Preset: Drawbars") && app.shared.snapshot().patch.metadata.category == "Keys");
    app.wait(1.0);
    let (on, off) = (EngineEvent::note_on(0, 60, 100), EngineEvent::note_off(0, 60, 64));
    assert_eq!(app.sent_events(), [on, off, on, off]);

    app.click("Favourite Drawbars");
    app.click("Favourites");
    assert!(app.has("Drawbars") && !app.has("Reed Organ"));
    assert!(Library::scan(Some(app.folder.path().into())).favourites.contains("Drawbars"));
    app.click("All");
    app.fill("Search", "HOORY slide");
    assert!(app.has("Filter Slide") && !app.has("Reed Organ"));
    app.click("Init");
    assert!(app.values() == Default::default());
}

#[test]
fn saving_over_a_preset_asks_first() {
    let mut app = TestApp::new();
    let saved = |app: &TestApp| Library::scan(Some(app.folder.path().into())).find("Mine").unwrap().load().unwrap();
    app.automate("Glide=100");
    let first = app.values();
    app.click("Save");
    app.fill("Name", "Mine");
    app.click("Save it");
    assert!(saved(&app).params() == first && app.has("Preset: Mine"));

    app.automate("Glide=200");
    app.click("Save");
    app.click("Save it");
    assert!(saved(&app).params() == first && app.text_containing("Replace it?").is_some());
    app.click("Replace");
    assert!(saved(&app).params() == app.values());
}

#[test]
fn a_bad_tuning_is_reported_and_leaves_the_old_one() {
    let mut app = TestApp::new();
    for (name, text) in [("good.scl", "Fifths\n1\n3/2\n"), ("bad.scl", "Broken\n1\nloud\n")] {
        load_scale(&mut app, name, text);
        assert_eq!(app.shared.snapshot().patch.assets.tuning.scale().unwrap().name, "good.scl");
    }
    assert!(app.text_containing("line 3").is_some());
    app.click("Dismiss");
    assert!(app.text_containing("line 3").is_none());
}

#[test]
fn random_patches_are_audible_within_a_second_do_not_clip_and_decay() {
    let (mut app, second) = (TestApp::new(), RATE as usize);
    let peak = |audio: Vec<f32>| 20.0 * audio.iter().fold(0f32, |peak, sample| peak.max(sample.abs())).log10();
    for seed in (0..60).step_by(octavolt_testing::stride(3)) {
        app.set_values(randomiser::random_patch(seed, |_| {}).params());
        let held = peak(app.play(&[48, 60, 64, 67].map(|key| EngineEvent::note_on(0, key, 100)), second));
        app.play(&[48, 60, 64, 67].map(|key| EngineEvent::note_off(0, key, 64)), 5 * second);
        let tail = peak(app.play(&[], second / 10));
        assert!((-36.0..0.0).contains(&held) && tail < held - 30.0, "seed {seed}: {held} dB, then {tail} dB");
        app.play(&[EngineEvent::Panic], second / 10);
    }
}

#[test]
fn the_setup_survives_browsing_and_returns_after_a_preset_overrides_it() {
    let mut app = TestApp::new();
    let preset = "version = 1\nname = 'Wide'\n[parameters]\nbend_range = 24\nmpe = 'Off'\n[scale]\nname = 'its'\ntext = \"x\\n1\\n2/1\"";
    app.write_file("wide.toml", preset);
    app.automate("MPE=On; Bend Range=7; MPE Bend Range=24; Master Tune=-32; General MIDI=Off");
    load_scale(&mut app, "mine.scl", "Fifths\n1\n3/2\n");
    let setup = |app: &mut TestApp| {
        let texts = ["MPE", "Bend Range", "MPE Bend Range", "Master Tune", "General MIDI"].map(|name| app.text(name));
        format!("{} {}", texts.join(" "), app.shared.snapshot().patch.assets.tuning.scale().unwrap().name)
    };
    let players_setup = setup(&mut app);
    app.click("Next preset");
    app.click("Browse");
    for choice in ["Random", "Init", "Lead", "Fuzz Fifths", "User"] {
        app.click(choice);
        assert_eq!(setup(&mut app), players_setup, "{choice}");
    }
    assert!(app.has("Preset: Fuzz Fifths"));
    let presets_setup = "Off 24 st 24 st -32 ct Off its";
    for (choice, expected) in
        [("Wide", presets_setup), ("Init", &players_setup), ("Undo", presets_setup), ("Random", &players_setup)]
    {
        app.click(choice);
        assert_eq!(setup(&mut app), expected, "{choice}");
    }
}

#[test]
fn a_preset_is_saved_with_the_setup_or_without() {
    let mut app = TestApp::new();
    app.automate("Bend Range=7; General MIDI=Off");
    for (name, toggles) in [("With", 0), ("Without", 1)] {
        app.click("Save");
        app.fill("Name", name);
        (0..toggles).for_each(|_| app.click("With setup"));
        app.click("Save it");
        let text = app.read(&(name.to_lowercase() + ".toml"));
        assert!(text.contains("bend_range") == (toggles == 0) && !text.contains("general_midi"), "{text}");
        assert!(app.text("Bend Range") == "7 st" && app.has(&format!("Preset: {name}")));
    }
}

#[test]
fn undo_stops_at_a_patch_that_the_host_loaded() {
    let mut app = TestApp::new();
    app.drag("Filter Cutoff", vec2(0.0, 60.0));
    app.shared.load(LoadKind::HostPreset, |_| {});
    app.automate("Filter Cutoff=300");
    app.click("Undo");
    assert_eq!(app.text("Filter Cutoff"), "300 Hz");
}

#[test]
fn only_editing_a_control_sends_a_gesture() {
    let mut app = TestApp::new();
    load_scale(&mut app, "mine.scl", "Fifths\n1\n3/2\n");
    assert!(app.shared.host.take_dirty() && !app.shared.host.take_rescan() && app.gestures().is_empty());
    app.click("Voice");
    app.drag("Filter Cutoff", vec2(0.0, 60.0));
    assert!(app.gestures() == ["Filter Cutoff"] && !app.shared.host.take_rescan());
    for buttons in ["Undo", "Redo", "Next preset", "Mutate", "Random", "Sound B; Random", "Sound A", "Undo"] {
        let before = app.values();
        app.click_each(buttons);
        assert!(app.values() != before && app.gestures().is_empty(), "{buttons}");
        assert!(app.shared.host.take_rescan() && app.shared.host.take_dirty(), "{buttons}");
    }
}
