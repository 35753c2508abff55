//! Copying, comparing, locking and mutating.

use super::studio::{Studio, id};
use crate::mutation;
use crate::parts::Part;
use egui::{Event, Key, PointerButton};
use octavolt_files::library::{Library, TimbreFeatures};
use octavolt_patch::{ParamId, ParamSet, Section};
use octavolt_runtime::lock;

#[test]
fn a_sound_travels_as_text_without_the_players_setup() {
    let (mut studio, mut other) = (Studio::new(), Studio::new());
    studio.click("Next preset");
    studio.automate("Glide=123; Bend Range=7");
    studio.click("Copy");
    let text = lock(&studio.system).clipboard.clone().unwrap();
    lock(&other.system).clipboard = Some(text.replace('\n', "\r\n"));
    other.click("Paste");
    assert!(other.text("Glide") == "123 ms" && other.text("Bend Range") == "2 st");
    other.automate("Bend Range=7");
    assert!(
        other.values() == studio.values()
            && other.shared.snapshot().patch.metadata == studio.shared.snapshot().patch.metadata
    );

    other.click("Undo");
    assert_eq!(other.text("Glide"), "0 ms");
    other.send(Event::Text(text));
    assert_eq!(other.text("Glide"), "123 ms");
    lock(&other.system).clipboard = Some("Dear diary".into());
    other.click("Paste");
    assert!(other.line_with("no Octavolt sound").is_some() && other.text("Glide") == "123 ms");
}

#[test]
fn a_panel_is_pasted_into_one_of_its_kind_in_one_step() {
    let mut studio = Studio::new();
    studio.automate("Osc 1 Model=FM; Osc 1 Fine=7; Osc 1 FM Source=Osc 2; Glide=50");
    let before = studio.values();
    studio.click_through("Osc 1 menu; Copy Osc 1; Osc 3 menu; Paste into Osc 3");
    assert_eq!(
        ["Model", "Fine", "FM Source"].map(|name| studio.text(&format!("Osc 3 {name}"))),
        ["FM", "7 ct", "Osc 2"]
    );
    studio.click("Undo");
    studio.click_through("Mixer menu; Paste into Mixer");
    assert!(studio.line_with("Osc 1, which does not fit Mixer").is_some() && studio.values() == before);
    studio.click_through("Dismiss; Osc 1 menu; Reset Osc 1");
    assert!(studio.text("Osc 1 Model") == "Analog" && studio.text("Glide") == "50 ms");
    studio.click("Paste");
    assert!(studio.values() == before);
}

#[test]
fn the_panels_cover_the_sound_and_those_of_a_kind_match_control_for_control() {
    let covered = Vec::from_iter(Part::all().flat_map(Part::ids));
    let is_sound = |id: &ParamId| !id.is_setup() && id.spec().section != Section::Master;
    assert_eq!(Vec::from_iter(ParamId::all().filter(is_sound).filter(|id| !covered.contains(id))), []);
    for (part, other) in Part::all().flat_map(|part| Part::all().map(move |other| (part, other))) {
        let pairs = part.ids().into_iter().zip(other.ids()).filter(|_| part.is_like(other));
        pairs.for_each(|(own, theirs)| {
            assert!(own.is(theirs) && own.spec().range.bounds() == theirs.spec().range.bounds())
        });
    }
}

#[test]
fn a_and_b_each_keep_a_sound_and_a_history_in_one_setup() {
    let mut studio = Studio::new();
    studio.automate("Bend Range=7");
    studio.drag("Filter Cutoff", egui::vec2(0.0, 60.0));
    let edited = studio.text("Filter Cutoff");
    studio.click_through("Sound B; Next preset");
    let (name, on_b) = (studio.shared.snapshot().patch.metadata.name.clone(), studio.text("Filter Cutoff"));
    studio.click("Sound A");
    assert!(studio.has("Preset: Init *") && studio.text("Filter Cutoff") == edited);
    studio.click("Undo");
    assert_eq!(studio.text("Filter Cutoff"), "20 kHz");
    studio.click("Sound B");
    assert!(studio.has(&format!("Preset: {name}")) && studio.text("Filter Cutoff") == on_b);
    assert_eq!(studio.text("Bend Range"), "7 st");

    let whole = studio.values();
    studio.click_through("Sound A; A → B; Sound B");
    assert_eq!(studio.text("Filter Cutoff"), "20 kHz");
    studio.click("Undo");
    assert!(studio.values() == whole && studio.shared.snapshot().patch.metadata.name == name);
}

#[test]
fn a_locked_panel_outlasts_browsing_random_and_mutate() {
    let mut studio = Studio::new();
    studio.automate("Filter Model=Diode; Filter Cutoff=777; Reverb Mix=33");
    studio.click_through("Filter 1 menu; Lock Filter 1; Browse; 1 locked; Keep Reverb; Browse; Browse");
    for button in ["Next preset", "Random", "Mutate", "Init"] {
        let before = studio.values();
        studio.click(button);
        assert_eq!(
            ["Filter Model", "Filter Cutoff", "Reverb Mix"].map(|name| studio.text(name)),
            ["Diode", "777 Hz", "33 %"]
        );
        assert!(studio.values() != before, "{button}");
    }
    assert!(studio.has("Preset: Init *"));
    studio.click_through("Browse; Filter 1 menu, locked; Unlock Filter 1; Init");
    assert_eq!(studio.text("Filter Model"), "Parametric");
}

#[test]
fn a_mutation_grows_with_its_amount_and_keeps_the_pitch_and_the_loudness() {
    let mut distances = [0.0; 2];
    for (seed, entry) in (0..).zip(Library::scan(None).entries.iter().step_by(37)) {
        let sound = entry.load().unwrap();
        let loudness = |values| octavolt_synth::levels(values, &sound.assets).loudness + values.plain(id("Volume"));
        let mutants = [0.2, 1.0].map(|amount| mutation::mutate(&sound, &ParamSet::default(), amount, seed));
        for (new, distance) in mutants.iter().zip(&mut distances) {
            let is_kept = |own: ParamId| !own.spec().range.is_continuous() || own.is(id("Osc 1 Fine"));
            assert!(
                *new != sound.values
                    && ParamId::of_patch().filter(|&own| is_kept(own)).all(|own| new.get(own) == sound.values.get(own))
            );
            assert!((loudness(new) - loudness(&sound.values)).abs() < 0.1, "{}", entry.metadata.name);
            *distance += TimbreFeatures::of(new).distance(&entry.features);
        }
    }
    assert!(distances[1] > 2.5 * distances[0], "{distances:?}");
}

#[test]
fn a_macro_is_renamed_in_place_and_that_can_be_undone() {
    let mut studio = Studio::new();
    studio.click("Rename Macro 6");
    studio.write("Rust");
    studio.key(Key::Enter);
    assert!(studio.shared.snapshot().patch.metadata.macros[5] == "Rust" && studio.sent().is_empty());
    studio.click("Undo");
    assert!(studio.has("Rename Macro 6"));
}

#[test]
fn a_source_is_heard_on_the_knob_that_it_hovers_over_and_leaves_no_trace() {
    let mut studio = Studio::new();
    let route = |studio: &Studio| format!("{} {}", studio.text("Matrix 1 Source"), studio.text("Matrix 1 Destination"));
    for (dropped_on, left) in [("Scope", "Off Off"), ("Filter Drive", "LFO 2 Filter Drive")] {
        studio.button(studio.rect("Source LFO 2").center(), PointerButton::Primary, true);
        for knob in ["Filter Cutoff", "Filter Drive"] {
            studio.send(Event::PointerMoved(studio.rect(knob).center()));
            assert_eq!(route(&studio), "Off Off");
            studio.wait(0.3);
            assert_eq!(route(&studio), format!("LFO 2 {knob}"));
        }
        let place = if dropped_on == "Scope" { egui::pos2(1000.0, 200.0) } else { studio.rect(dropped_on).center() };
        studio.button(place, PointerButton::Primary, false);
        let is_kept = left != "Off Off";
        assert_eq!(studio.gestures(), Vec::from_iter(is_kept.then_some("Matrix 1 Amount")));
        assert_eq!((route(&studio).as_str(), studio.shared.host.take_dirty()), (left, is_kept));
        assert_eq!(studio.harness.state().session.can_go(crate::session::Direction::Undo), is_kept);
    }
    studio.click("Undo");
    assert!(studio.values() == Default::default());
}

#[test]
fn no_undo_on_either_side_loses_the_players_setup() {
    let mut studio = Studio::new();
    studio.put("wide.toml", "version = 1\nname = 'Wide'\n[parameters]\nbend_range = 24");
    studio.automate("Bend Range=7");
    studio.click_through("Sound B; Sound A; Browse; User; Wide; A → B; Sound B; Undo");
    assert_eq!(studio.text("Bend Range"), "7 st");
    let scale = studio.put("mine.scl", "Fifths\n1\n3/2\n");
    studio.click("Setup");
    studio.choose_file("Load scale…", &scale);
    studio.click_through("Sound A; Undo; Init");
    assert!(studio.text("Bend Range") == "7 st" && studio.shared.snapshot().patch.assets.tuning.scale().is_some());
}
