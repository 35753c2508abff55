//! Browsing, saving, undoing and loading files.

use super::studio::{RATE, Studio};
use crate::randomiser;
use egui::{Key, vec2};
use octavolt_engine::Event as Played;
use octavolt_files::library::Library;
use octavolt_runtime::LoadKind;

fn load_scale(studio: &mut Studio, name: &str, text: &str) {
    let path = studio.folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    studio.click("Setup");
    studio.click("Load scale…");
    studio.fill("Path", path.to_str().unwrap());
    studio.key(Key::Enter);
}

#[test]
fn undo_and_redo_pass_through_edits_and_preset_loads() {
    let mut studio = Studio::new();
    let mut stages = vec![studio.values()];
    studio.drag("Filter Cutoff", vec2(0.0, 60.0));
    assert!(studio.has("Preset: Init *"));
    stages.push(studio.values());
    studio.click("Next preset");
    let (loaded, name) = (studio.values(), studio.shared.snapshot().patch.metadata.name.clone());
    assert!(loaded != stages[1] && stages[1] != stages[0] && studio.has(&format!("Preset: {name}")));
    for expected in stages.iter().rev() {
        studio.click("Undo");
        assert!(studio.values() == *expected);
    }
    assert!(studio.has("Preset: Init"));
    studio.click("Redo");
    studio.click("Redo");
    assert!(studio.values() == loaded && studio.has(&format!("Preset: {name}")));
}

#[test]
fn the_browser_filters_auditions_and_keeps_favourites() {
    let mut studio = Studio::new();
    studio.click("Browse");
    studio.fill("Search", "organ");
    studio.click("Keys");
    assert!(studio.has("Reed Organ") && !studio.has("Swing Organ"));
    studio.click("Drawbars");
    studio.key(Key::ArrowDown);
    assert!(!studio.has("Preset: Drawbars") && studio.shared.snapshot().patch.metadata.category == "Keys");
    studio.wait(1.0);
    let (on, off) = (Played::note_on(0, 60, 100), Played::note_off(0, 60, 64));
    assert_eq!(studio.sent(), [on, off, on, off]);

    studio.click("Favourite Drawbars");
    studio.click("Favourites");
    assert!(studio.has("Drawbars") && !studio.has("Reed Organ"));
    assert!(Library::scan(Some(studio.folder.path().into())).favourites.contains("Drawbars"));
    studio.click("All");
    studio.fill("Search", "HOORY slide");
    assert!(studio.has("Filter Slide") && !studio.has("Reed Organ"));
    studio.click("Init");
    assert!(studio.values() == Default::default());
}

#[test]
fn saving_over_a_preset_asks_first() {
    let mut studio = Studio::new();
    let saved =
        |studio: &Studio| Library::scan(Some(studio.folder.path().into())).find("Mine").unwrap().load().unwrap();
    studio.automate("Glide=100");
    let first = studio.values();
    studio.click("Save");
    studio.fill("Name", "Mine");
    studio.click("Save it");
    assert!(saved(&studio).params() == first && studio.has("Preset: Mine"));

    studio.automate("Glide=200");
    studio.click("Save");
    studio.click("Save it");
    assert!(saved(&studio).params() == first && studio.line_with("Replace it?").is_some());
    studio.click("Replace");
    assert!(saved(&studio).params() == studio.values());
}

#[test]
fn a_bad_tuning_is_reported_and_leaves_the_old_one() {
    let mut studio = Studio::new();
    for (name, text) in [("good.scl", "Fifths\n1\n3/2\n"), ("bad.scl", "Broken\n1\nloud\n")] {
        load_scale(&mut studio, name, text);
        assert_eq!(studio.shared.snapshot().patch.assets.tuning.scale().unwrap().name, "good.scl");
    }
    assert!(studio.line_with("line 3").is_some());
    studio.click("Dismiss");
    assert!(studio.line_with("line 3").is_none());
}

#[test]
fn the_randomiser_gives_sounds_that_speak_at_once_do_not_clip_and_end() {
    let (mut studio, second) = (Studio::new(), RATE as usize);
    let peak = |audio: Vec<f32>| 20.0 * audio.iter().fold(0f32, |peak, sample| peak.max(sample.abs())).log10();
    for seed in (0..60).step_by(octavolt_testing::stride(3)) {
        studio.set_values(randomiser::invent(seed, |_| {}).params());
        let held = peak(studio.play(&[48, 60, 64, 67].map(|key| Played::note_on(0, key, 100)), second));
        studio.play(&[48, 60, 64, 67].map(|key| Played::note_off(0, key, 64)), 5 * second);
        let tail = peak(studio.play(&[], second / 10));
        assert!((-36.0..0.0).contains(&held) && tail < held - 30.0, "seed {seed}: {held} dB, then {tail} dB");
        studio.play(&[Played::Panic], second / 10);
    }
}

#[test]
fn the_setup_survives_browsing_and_a_preset_with_its_own_gives_it_back() {
    let mut studio = Studio::new();
    let preset = "version = 1\nname = 'Wide'\n[parameters]\nbend_range = 24\nmpe = 'Off'\n[scale]\nname = 'its'\ntext = \"x\\n1\\n2/1\"";
    std::fs::write(studio.folder.path().join("wide.toml"), preset).unwrap();
    studio.automate("MPE=On; Bend Range=7; MPE Bend Range=24; Master Tune=-32; General MIDI=Off");
    load_scale(&mut studio, "mine.scl", "Fifths\n1\n3/2\n");
    let setup = |studio: &mut Studio| {
        let texts =
            ["MPE", "Bend Range", "MPE Bend Range", "Master Tune", "General MIDI"].map(|name| studio.text(name));
        format!("{} {}", texts.join(" "), studio.shared.snapshot().patch.assets.tuning.scale().unwrap().name)
    };
    let players = setup(&mut studio);
    studio.click("Next preset");
    studio.click("Browse");
    for choice in ["Random", "Init", "Lead", "Fuzz Fifths", "User"] {
        studio.click(choice);
        assert_eq!(setup(&mut studio), players, "{choice}");
    }
    assert!(studio.has("Preset: Fuzz Fifths"));
    let presets = "Off 24 st 24 st -32 ct Off its";
    for (choice, expected) in [("Wide", presets), ("Init", &players), ("Undo", presets), ("Random", &players)] {
        studio.click(choice);
        assert_eq!(setup(&mut studio), expected, "{choice}");
    }
}

#[test]
fn a_preset_is_saved_with_the_setup_or_without() {
    let mut studio = Studio::new();
    studio.automate("Bend Range=7; General MIDI=Off");
    for (name, toggles) in [("With", 0), ("Without", 1)] {
        studio.click("Save");
        studio.fill("Name", name);
        (0..toggles).for_each(|_| studio.click("With setup"));
        studio.click("Save it");
        let text = std::fs::read_to_string(studio.folder.path().join(name.to_lowercase() + ".toml")).unwrap();
        assert!(text.contains("bend_range") == (toggles == 0) && !text.contains("general_midi"), "{text}");
        assert!(studio.text("Bend Range") == "7 st" && studio.has(&format!("Preset: {name}")));
    }
}

#[test]
fn undo_stops_at_a_sound_from_the_host() {
    let mut studio = Studio::new();
    studio.drag("Filter Cutoff", vec2(0.0, 60.0));
    studio.shared.load(LoadKind::HostPreset, |_| {});
    studio.automate("Filter Cutoff=300");
    studio.click("Undo");
    assert_eq!(studio.text("Filter Cutoff"), "300 Hz");
}

#[test]
fn only_a_hand_on_a_control_sends_a_gesture() {
    let mut studio = Studio::new();
    load_scale(&mut studio, "mine.scl", "Fifths\n1\n3/2\n");
    assert!(studio.shared.host.take_dirty() && !studio.shared.host.take_rescan() && studio.gestures().is_empty());
    studio.click("Voice");
    studio.drag("Filter Cutoff", vec2(0.0, 60.0));
    assert!(studio.gestures() == ["Filter Cutoff"] && !studio.shared.host.take_rescan());
    for buttons in ["Undo", "Redo", "Next preset", "Mutate", "Random", "Sound B; Random", "Sound A", "Undo"] {
        let before = studio.values();
        studio.click_through(buttons);
        assert!(studio.values() != before && studio.gestures().is_empty(), "{buttons}");
        assert!(studio.shared.host.take_rescan() && studio.shared.host.take_dirty(), "{buttons}");
    }
}
