//! Browsing, saving, undoing and loading files.

use super::studio::{RATE, Studio};
use crate::editor::{Host, randomiser};
use crate::library::Library;
use crate::link::lock;
use egui::{Key, vec2};
use octavolt_engine::Event as Played;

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
    studio.click("Keys");
    assert!(studio.has("Electric Piano") && !studio.has("Filter Slide"));
    studio.click("Drawbars");
    studio.key(Key::ArrowDown);
    assert!(studio.has("Preset: Electric Piano"));
    studio.wait(1.0);
    let (on, off) = (Played::note_on(0, 60, 100), Played::note_off(0, 60, 64));
    assert_eq!(studio.sent(), [on, off, on, off]);

    studio.click("Favourite Drawbars");
    studio.click("Favourites");
    assert!(studio.has("Drawbars") && !studio.has("Electric Piano"));
    assert!(Library::scan(Some(studio.folder.path().into())).favourites.contains("Drawbars"));
    studio.click("All");
    studio.fill("Search", "HOORY slide");
    assert!(studio.has("Filter Slide") && !studio.has("Electric Piano"));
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
    studio.click("Voice and tuning");
    for (name, text) in [("good.scl", "Fifths\n1\n3/2\n"), ("bad.scl", "Broken\n1\nloud\n")] {
        let path = studio.folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        studio.click("Load scale…");
        studio.fill("Path", path.to_str().unwrap());
        studio.key(Key::Enter);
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
    for seed in 0..60 {
        lock(&studio.host).values = randomiser::invent(seed).values;
        let held = peak(studio.play(&[48, 60, 64, 67].map(|key| Played::note_on(0, key, 100)), second));
        studio.play(&[48, 60, 64, 67].map(|key| Played::note_off(0, key, 64)), 5 * second);
        let tail = peak(studio.play(&[], second / 10));
        assert!((-36.0..0.0).contains(&held) && tail < held - 30.0, "seed {seed}: {held} dB, then {tail} dB");
        studio.play(&[Played::Panic], second / 10);
    }
}
