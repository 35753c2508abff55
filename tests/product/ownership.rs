//! The plugin owns its sound: what a host sees of it, and that no habit of a host can change it.

use crate::browsing::{name_of, sounding};
use crate::exactness::performance;
use crate::rig::*;
use serde_json::{Value, json};
use std::collections::BTreeSet;

in_both_formats!(
    the_host_sees_only_parameters_with_a_lane,
    the_list_follows_the_signal_path_in_groups,
    the_host_shows_and_automates_every_filter_model_and_arpeggio_mode,
    an_old_lane_sets_the_new_parameter_only_when_it_moves,
    a_host_that_stores_lanes_by_position_finds_each_where_it_was,
    a_host_that_stores_lanes_by_name_finds_each_under_its_name,
    a_value_reads_back_at_once,
    no_habit_of_a_host_changes_a_project_that_it_has_loaded,
    no_habit_of_a_host_mixes_two_programs,
    automation_counts_at_once_after_any_load,
    a_load_sends_no_gesture,
    a_save_during_program_changes_is_never_a_mixture,
    a_learned_controller_that_races_a_load_leaves_nothing_behind,
);

/// Long enough for the latest echo of any habit.
const ECHO_SECONDS: f64 = 0.5;
const FILTER_MODELS: [&str; 10] =
    ["Parametric", "Ladder", "Off", "Transistor", "Diode", "OTA", "State Variable", "Sallen-Key", "Comb", "Vowel"];
const ARP_MODES: [&str; 6] = ["Up", "Down", "Up-Down", "As Played", "Random", "Chord"];

/// The state of an instance that has loaded this factory preset.
fn project_of(preset: &str) -> Value {
    let mut synth = synth("");
    assert!(synth.load_preset(&crate::browsing::factory(preset)));
    synth.state()
}

fn is_for_midi(parameter: &Parameter) -> bool {
    parameter.name == "Program" || parameter.name.starts_with("MIDI CC ")
}

fn the_host_sees_only_parameters_with_a_lane<P: Plugin>() {
    let synth = open::<P>("");
    let of_sound = Vec::from_iter(synth.parameters().iter().filter(|each| !is_for_midi(each)).cloned());
    assert!(of_sound.iter().all(|each| each.is_automatable));
    for structure in
        ["Matrix 1 Source", "Shape 1 Point 1 Level", "Step 1 Kind", "Reverb Place", "CC A", "Arp Mode Extra"]
    {
        assert!(of_sound.iter().all(|each| each.name != structure), "{structure}");
    }
    assert_eq!(of_sound, crate::rig::synth("").parameters());
}

fn the_list_follows_the_signal_path_in_groups<P: Plugin>() {
    let synth = open::<P>("");
    let listed = Vec::from_iter(synth.parameters().iter().filter(|each| !is_for_midi(each)));
    let groups = Vec::from_iter(listed.chunk_by(|a, b| a.group == b.group).map(|run| run[0].group.as_str()));
    assert_eq!(BTreeSet::from_iter(&groups).len(), groups.len(), "a group is in two places: {groups:?}");
    let path = ["Osc 1", "Osc 3", "Mixer", "Filter", "Filter 2", "Amp", "Macros", "Distortion", "Reverb", "Output"];
    assert!(path.map(|group| groups.iter().position(|&listed| listed == group).unwrap()).is_sorted());
    assert!(listed.iter().rev().take(2).all(|each| each.name.ends_with(" (old)")));
}

fn the_host_shows_and_automates_every_filter_model_and_arpeggio_mode<P: Plugin>() {
    for (name, entries) in [("Filter Model", &FILTER_MODELS[..]), ("Arp Mode", &ARP_MODES)] {
        let mut synth = open::<P>("");
        let (id, choices) = (name.to_lowercase().replace(' ', "_"), synth.choices(name));
        assert!(choices.len() > entries.len() && choices[..entries.len()] == *entries);
        for entry in entries {
            synth.render(&[set(0.001, name, entry)], 0.01);
            assert_eq!(synth.text(name), *entry);
            assert_eq!(synth.state()["params"][&id]["string"], entry.to_lowercase().replace([' ', '-'], "_"));
        }
        let top = (0.0, Action::SetNumber(name.into(), synth.parameter(name).max));
        synth.render(&[set(0.0, name, entries[0]), top], 0.01);
        assert_eq!(synth.text(name), entries[entries.len() - 1], "a spare entry plays the last one");
    }
}

fn an_old_lane_sets_the_new_parameter_only_when_it_moves<P: Plugin>() {
    let (old, new, cutoff) = ("Filter Model (old)", "Filter Model", "Filter Cutoff=500; Filter Resonance=60");
    let sweep =
        |name: &str| [on(0.0, 48), set(0.05, name, "Ladder"), set(0.1, name, "Off"), set(0.15, name, "Parametric")];
    let mut synth = open::<P>(cutoff);
    assert!(synth.render(&sweep(old), 0.2) == open::<P>(cutoff).render(&sweep(new), 0.2));
    let reported = Vec::from_iter(synth.edits().iter().map(|edit| (edit.id, edit.value)));
    assert_eq!(reported, [1.0, 2.0, 0.0].map(|entry| (synth.parameter(new).id, entry)));

    synth.render(&[set(0.0, old, "Ladder"), set(0.001, new, "Diode"), set(0.002, old, "Ladder")], 0.01);
    let mut reopened = open::<P>("");
    assert!(reopened.load(&synth.save()));
    reopened.render(&[set(0.0, old, "Ladder")], 0.01);
    assert_eq!([synth.text(new), reopened.text(new), reopened.text(old)], ["Diode", "Diode", "Ladder"]);
}

/// The id and the name of each automation lane of a release, in its order.
fn released_lanes(version: &str) -> Vec<(u32, String)> {
    let text = std::fs::read_to_string(project_file(&format!("tests/stored/{version}/parameters.txt"))).unwrap();
    let lanes = text.lines().filter(|line| line.contains(" (lane): "));
    let parts = lanes.map(|line| line.split_once(" = ").unwrap().0.split_once(' ').unwrap());
    parts.map(|(id, name)| (u32::from_str_radix(id, 16).unwrap(), name.into())).collect()
}

fn a_host_that_stores_lanes_by_position_finds_each_where_it_was<P: Plugin>() {
    let (ardour, other) = (P::open_as("Ardour", &bundle(), RATE).unwrap(), open::<P>(""));
    let [listed, others] = [&ardour, &other].map(|synth| Vec::from_iter(synth.parameters().iter().map(|each| each.id)));
    for lanes in ["v1", "v2"].map(released_lanes) {
        assert!(lanes.len() > 100 && listed.starts_with(&Vec::from_iter(lanes.iter().map(|lane| lane.0))));
    }
    assert!(listed.len() == others.len() && BTreeSet::from_iter(listed) == BTreeSet::from_iter(others));
}

fn a_host_that_stores_lanes_by_name_finds_each_under_its_name<P: Plugin>() {
    let mut qtractor = P::open_as("qtractorClapPlugin", &bundle(), RATE).unwrap();
    assert!(released_lanes("v2").iter().all(|(id, name)| qtractor.parameter(name).id == *id));
    // The project has the Diode filter and the Chord mode, for which its old lanes read 0. Qtractor restores those too.
    assert!(qtractor.load_state(&stored_state("v2/rack.bin")));
    qtractor.render(&["Filter Model", "Arp Mode"].map(|name| (0.0, Action::SetNumber(name.into(), 0.0))), 0.01);
    assert_eq!(["Filter Model (all)", "Arp Mode (all)"].map(|name| qtractor.text(name)), ["Diode", "Chord"]);
}

fn a_value_reads_back_at_once<P: Plugin>() {
    let mut synth = open::<P>("");
    for value in [0.75, 0.25] {
        assert_eq!(synth.flush(&[(0, Action::SetNumber("Osc 1 Level".into(), value))]).value("Osc 1 Level"), value);
        synth.render(&[], 0.01);
    }
}

fn no_habit_of_a_host_changes_a_project_that_it_has_loaded<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("programs.txt"), "1 Warm Brass").unwrap();
    let mut project = project_of("Afterburner");
    project["fields"]["midi_map"] = json!({ "20": "filter_cutoff", "7": "volume" }).to_string().into();
    let mut expected = synth("");
    assert!(expected.load_state(&project));
    let project = expected.state();
    let expected = (expected.render(&[], ECHO_SECONDS), expected.render(&performance(), 0.5)).1;
    for (habits, is_bare) in Habits::ALL.into_iter().flat_map(|habits| [(habits, false), (habits, true)]) {
        let mut synth = if is_bare { P::open_bare(&bundle(), RATE) } else { P::open(&bundle(), RATE) }.unwrap();
        assert!(synth.adopt(habits).load_state(&project));
        synth.render(&[], ECHO_SECONDS);
        assert!(synth.state() == project && synth.render(&performance(), 0.5) == expected, "{habits:?}");
    }
}

fn no_habit_of_a_host_mixes_two_programs<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("programs.txt"), "1 Afterburner\n2 Warm Brass").unwrap();
    let cues = [program(0.01, 1), on(0.02, 48), program(0.1, 2), off(0.4, 48)];
    let expected = synth("").render(&cues, ECHO_SECONDS);
    for habits in Habits::ALL {
        let mut synth = open::<P>("");
        assert!(synth.adopt(habits).render(&cues, ECHO_SECONDS) == expected, "{habits:?}");
        assert!(synth.state() == project_of("Warm Brass"), "{habits:?}");
    }
}

fn automation_counts_at_once_after_any_load<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("fifth.toml"), crate::browsing::sine_preset("Fifth", 7)).unwrap();
    std::fs::write(folder.join("programs.txt"), "1 Fifth").unwrap();
    let (mut synth, project) = (open::<P>(SINE), open::<P>(&format!("{SINE}Transpose=5")).save());
    // The automation brings back the very value that each load has replaced.
    synth.render(&[program(0.001, 1), set(0.001, "Transpose", "0")], 0.01);
    assert_near(sounding(&mut synth, 60), 60.0, 0.01);
    assert!(synth.load(&project));
    synth.render(&[set(0.0, "Transpose", "0")], 0.001);
    assert_near(sounding(&mut synth, 60), 60.0, 0.01);
}

fn a_load_sends_no_gesture<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("programs.txt"), "1 Warm Brass").unwrap();
    let mut synth = open::<P>("");
    assert!(synth.load_state(&project_of("Afterburner")));
    let calls = synth.calls();
    assert!(calls.contains(&Call::RescanValues) && !calls.contains(&Call::MarkDirty), "{calls:?}");
    synth.render(&[program(0.0, 1)], 0.05);
    let calls = synth.calls();
    assert!(calls.contains(&Call::RescanValues) && calls.contains(&Call::MarkDirty), "{calls:?}");
    assert!(synth.gestures().is_empty() && synth.edits().is_empty());
}

fn a_save_during_program_changes_is_never_a_mixture<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("programs.txt"), "1 Warm Brass\n2 Con Sordino").unwrap();
    let (mut synth, whole) = (open::<P>(""), ["Warm Brass", "Con Sordino"].map(project_of));
    synth.render(&[program(0.0, 1)], 0.01);
    let pause = |_: &[f32]| std::thread::sleep(std::time::Duration::from_micros(50));
    synth.play_meanwhile(&[1, 2].map(|number| vec![(0, program(0.0, number).1)]), 32, pause, |synth| {
        let mut counts = [0; 2];
        while counts.iter().any(|&count| count < 100) {
            let state = synth.state();
            let sound = whole.iter().position(|whole| *whole == state);
            counts[sound.unwrap_or_else(|| panic!("a mixture near {}", name_of(synth)))] += 1;
        }
    });
}

fn a_learned_controller_that_races_a_load_leaves_nothing_behind<P: Plugin>() {
    let (mut synth, plain) = (crate::learning::learned::<P>("", 20), open::<P>("Osc 1 Level=33").state());
    let learned = synth.state();
    synth.play_meanwhile(
        &[10, 120].map(|value| vec![(0, cc(0.0, 20, value).1); 8]),
        32,
        |_| {},
        |synth| {
            for _ in 0..40 {
                assert!(synth.load_state(&learned));
                while synth.value("Osc 1 Level") == 1.0 {
                    std::thread::yield_now();
                }
                assert!(synth.load_state(&plain) && synth.state() == plain);
            }
        },
    );
}
