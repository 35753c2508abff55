//! Browsing, saving, undoing and loading files.

use super::studio::{RATE, Studio};
use crate::editor::{Host, randomiser};
use crate::library::Library;
use crate::link::lock;
use egui::{Key, vec2};
use octavolt_engine::Event as Played;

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
    let mut stages = vec![studio.host.values()];
    studio.drag("Filter Cutoff", vec2(0.0, 60.0));
    assert!(studio.has("Preset: Init *"));
    stages.push(studio.host.values());
    studio.click("Next preset");
    let (loaded, name) = (studio.host.values(), studio.link.document().about.name.clone());
    assert!(loaded != stages[1] && stages[1] != stages[0] && studio.has(&format!("Preset: {name}")));
    for expected in stages.iter().rev() {
        studio.click("Undo");
        assert!(studio.host.values() == *expected);
    }
    assert!(studio.has("Preset: Init"));
    studio.click("Redo");
    studio.click("Redo");
    assert!(studio.host.values() == loaded && studio.has(&format!("Preset: {name}")));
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
    assert!(!studio.has("Preset: Drawbars") && studio.link.document().about.category == "Keys");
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
    assert!(studio.host.values() == Default::default());
}

#[test]
fn saving_over_a_preset_asks_first() {
    let mut studio = Studio::new();
    let saved =
        |studio: &Studio| Library::scan(Some(studio.folder.path().into())).find("Mine").unwrap().load().unwrap();
    studio.automate("Glide=100");
    let first = studio.host.values();
    studio.click("Save");
    studio.fill("Name", "Mine");
    studio.click("Save it");
    assert!(saved(&studio).values == first && studio.has("Preset: Mine"));

    studio.automate("Glide=200");
    studio.click("Save");
    studio.click("Save it");
    assert!(saved(&studio).values == first && studio.line_with("Replace it?").is_some());
    studio.click("Replace");
    assert!(saved(&studio).values == studio.host.values());
}

#[test]
fn a_bad_tuning_is_reported_and_leaves_the_old_one() {
    let mut studio = Studio::new();
    for (name, text) in [("good.scl", "Fifths\n1\n3/2\n"), ("bad.scl", "Broken\n1\nloud\n")] {
        load_scale(&mut studio, name, text);
        assert_eq!(studio.inbox.assets().tuning.scale().unwrap().name, "good.scl");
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
        lock(&studio.host).values = randomiser::invent(seed, |_| {}).values;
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
        format!("{} {}", texts.join(" "), studio.inbox.assets().tuning.scale().unwrap().name)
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
    studio.link.document().generation += 1;
    studio.automate("Filter Cutoff=300");
    studio.click("Undo");
    assert_eq!(studio.text("Filter Cutoff"), "300 Hz");
}

#[test]
fn a_host_without_a_line_learns_of_a_tuning_by_an_edit_that_changes_nothing() {
    let mut studio = Studio::new();
    load_scale(&mut studio, "mine.scl", "Fifths\n1\n3/2\n");
    assert!(studio.gestures() == ["Matrix 32 Destination"] && studio.host.values() == Default::default());
}
