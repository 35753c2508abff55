//! Tests of the parameters that a host sees, and that no quirk of a host, such as echoing values late, changes the
//! patch.

use crate::browsing::{patch_name, played_key};
use crate::determinism::performance;
use crate::support::*;
use serde_json::{Value, json};
use std::collections::BTreeSet;

in_both_formats!(
    the_host_sees_automatable_parameters_and_no_patch_data,
    the_parameters_are_grouped_in_the_order_of_the_signal_path,
    the_host_shows_and_automates_every_filter_model_and_arpeggio_mode,
    a_legacy_parameter_sets_its_successor_only_when_it_changes,
    a_host_that_stores_automation_by_index_finds_each_parameter_at_its_released_index,
    a_host_that_stores_automation_by_name_finds_each_parameter_under_its_released_name,
    a_value_reads_back_at_once,
    no_host_quirk_changes_a_loaded_project,
    no_host_quirk_mixes_two_programs,
    automation_applies_at_once_after_any_load,
    a_load_sends_no_gesture,
    a_save_during_program_changes_never_mixes_two_patches,
    a_learned_controller_that_races_a_load_does_not_affect_the_new_patch,
);

/// Longer than the latest echo of any host quirk.
const ECHO_SECONDS: f64 = 0.5;
const ARP_MODES: [&str; 6] = ["Up", "Down", "Up-Down", "As Played", "Random", "Chord"];

/// Returns the state of an instance that has loaded this factory preset.
fn project_of(preset: &str) -> Value {
    let mut synth = synth("");
    assert!(synth.load_preset(&factory_preset(preset)));
    synth.state()
}

fn is_for_midi(parameter: &Parameter) -> bool {
    parameter.name == "Program" || parameter.name.starts_with("MIDI CC ")
}

fn the_host_sees_automatable_parameters_and_no_patch_data<P: Plugin>() {
    let synth = open::<P>("");
    let of_patch = Vec::from_iter(synth.parameters().iter().filter(|each| !is_for_midi(each)).cloned());
    assert!(of_patch.iter().all(|each| each.is_automatable));
    for patch_data in
        ["Matrix 1 Source", "Shape 1 Point 1 Level", "Step 1 Kind", "Reverb Place", "CC A", "Arp Mode Extra"]
    {
        assert!(of_patch.iter().all(|each| each.name != patch_data), "{patch_data}");
    }
    assert_eq!(of_patch, crate::support::synth("").parameters());
}

fn the_parameters_are_grouped_in_the_order_of_the_signal_path<P: Plugin>() {
    let synth = open::<P>("");
    let listed = Vec::from_iter(synth.parameters().iter().filter(|each| !is_for_midi(each)));
    let groups = Vec::from_iter(listed.chunk_by(|a, b| a.group == b.group).map(|run| run[0].group.as_str()));
    assert_eq!(BTreeSet::from_iter(&groups).len(), groups.len(), "a group is split: {groups:?}");
    let path = ["Osc 1", "Osc 3", "Mixer", "Filter", "Filter 2", "Amp", "Macros", "Distortion", "Reverb", "Output"];
    assert!(path.map(|group| groups.iter().position(|&listed| listed == group).unwrap()).is_sorted());
    assert!(listed.iter().rev().take(2).all(|each| each.name.ends_with(" (old)")));
}

fn the_host_shows_and_automates_every_filter_model_and_arpeggio_mode<P: Plugin>() {
    let filter_models = Vec::from_iter(octavolt_dsp::filter::MODELS.iter().map(|model| model.name));
    for (name, entries) in [("Filter Model", &filter_models[..]), ("Arp Mode", &ARP_MODES)] {
        let mut synth = open::<P>("");
        let (id, choices) = (name.to_lowercase().replace(' ', "_"), synth.choices(name));
        assert!(choices.len() > entries.len() && choices[..entries.len()] == *entries);
        for entry in entries {
            synth.render(&[set(0.001, name, entry)], 0.01);
            assert_eq!(synth.text(name), *entry);
            assert_eq!(synth.state()["params"][&id]["string"], entry.to_lowercase().replace([' ', '-'], "_"));
        }
        let top = (0.0, HostEvent::ParamValue(name.into(), synth.parameter(name).max));
        synth.render(&[set(0.0, name, entries[0]), top], 0.01);
        assert_eq!(synth.text(name), entries[entries.len() - 1], "a spare entry plays the last one");
    }
}

fn a_legacy_parameter_sets_its_successor_only_when_it_changes<P: Plugin>() {
    let (old, new, cutoff) = ("Filter Model (old)", "Filter Model", "Filter Cutoff=500; Filter Resonance=60");
    let sweep =
        |name: &str| [on(0.0, 48), set(0.05, name, "Ladder"), set(0.1, name, "Off"), set(0.15, name, "Parametric")];
    let mut synth = open::<P>(cutoff);
    assert!(synth.render(&sweep(old), 0.2) == open::<P>(cutoff).render(&sweep(new), 0.2));
    let reported = Vec::from_iter(synth.output_changes().iter().map(|edit| (edit.id, edit.value)));
    assert_eq!(reported, [1.0, 2.0, 0.0].map(|entry| (synth.parameter(new).id, entry)));

    synth.render(&[set(0.0, old, "Ladder"), set(0.001, new, "Diode"), set(0.002, old, "Ladder")], 0.01);
    let mut reopened = open::<P>("");
    assert!(reopened.load(&synth.save()));
    reopened.render(&[set(0.0, old, "Ladder")], 0.01);
    assert_eq!([synth.text(new), reopened.text(new), reopened.text(old)], ["Diode", "Diode", "Ladder"]);
}

/// Returns the id and the name of each host parameter of a release, in that release's order.
fn released_parameters(version: &str) -> Vec<(u32, String)> {
    let text = std::fs::read_to_string(project_file(&format!("tests/stored/{version}/parameters.txt"))).unwrap();
    let released = text.lines().filter(|line| line.contains(" (lane): "));
    let parts = released.map(|line| line.split_once(" = ").unwrap().0.split_once(' ').unwrap());
    parts.map(|(id, name)| (u32::from_str_radix(id, 16).unwrap(), name.into())).collect()
}

fn a_host_that_stores_automation_by_index_finds_each_parameter_at_its_released_index<P: Plugin>() {
    let (ardour, other) = (P::open_as("Ardour", &bundle(), RATE).unwrap(), open::<P>(""));
    let [listed, others] = [&ardour, &other].map(|synth| Vec::from_iter(synth.parameters().iter().map(|each| each.id)));
    for released in ["v1", "v2"].map(released_parameters) {
        assert!(
            released.len() > 100 && listed.starts_with(&Vec::from_iter(released.iter().map(|parameter| parameter.0)))
        );
    }
    assert!(listed.len() == others.len() && BTreeSet::from_iter(listed) == BTreeSet::from_iter(others));
}

fn a_host_that_stores_automation_by_name_finds_each_parameter_under_its_released_name<P: Plugin>() {
    let mut qtractor = P::open_as("qtractorClapPlugin", &bundle(), RATE).unwrap();
    assert!(released_parameters("v2").iter().all(|(id, name)| qtractor.parameter(name).id == *id));
    // The project has the Diode filter and the Chord mode. Their legacy parameters read 0, and Qtractor restores them.
    assert!(qtractor.load_state(&stored_state("v2/rack.bin")));
    qtractor.render(&["Filter Model", "Arp Mode"].map(|name| (0.0, HostEvent::ParamValue(name.into(), 0.0))), 0.01);
    assert_eq!(["Filter Model (all)", "Arp Mode (all)"].map(|name| qtractor.text(name)), ["Diode", "Chord"]);
}

fn a_value_reads_back_at_once<P: Plugin>() {
    let mut synth = open::<P>("");
    for value in [0.75, 0.25] {
        assert_eq!(synth.flush(&[(0, HostEvent::ParamValue("Osc 1 Level".into(), value))]).value("Osc 1 Level"), value);
        synth.render(&[], 0.01);
    }
}

fn no_host_quirk_changes_a_loaded_project<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("programs.txt"), "1 Warm Brass").unwrap();
    let mut project = project_of("Afterburner");
    project["fields"]["midi_map"] = json!({ "20": "filter_cutoff", "7": "volume" }).to_string().into();
    let mut expected = synth("");
    assert!(expected.load_state(&project));
    let project = expected.state();
    let expected = (expected.render(&[], ECHO_SECONDS), expected.render(&performance(), 0.5)).1;
    for (quirks, is_minimal) in HostQuirks::ALL.into_iter().flat_map(|quirks| [(quirks, false), (quirks, true)]) {
        let mut synth = if is_minimal { P::open_minimal(&bundle(), RATE) } else { P::open(&bundle(), RATE) }.unwrap();
        assert!(synth.set_quirks(quirks).load_state(&project));
        synth.render(&[], ECHO_SECONDS);
        assert!(synth.state() == project && synth.render(&performance(), 0.5) == expected, "{quirks:?}");
    }
}

fn no_host_quirk_mixes_two_programs<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("programs.txt"), "1 Afterburner\n2 Warm Brass").unwrap();
    let events = [program(0.01, 1), on(0.02, 48), program(0.1, 2), off(0.4, 48)];
    let expected = synth("").render(&events, ECHO_SECONDS);
    for quirks in HostQuirks::ALL {
        let mut synth = open::<P>("");
        assert!(synth.set_quirks(quirks).render(&events, ECHO_SECONDS) == expected, "{quirks:?}");
        assert!(synth.state() == project_of("Warm Brass"), "{quirks:?}");
    }
}

fn automation_applies_at_once_after_any_load<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("fifth.toml"), crate::browsing::sine_preset("Fifth", 7)).unwrap();
    std::fs::write(folder.join("programs.txt"), "1 Fifth").unwrap();
    let (mut synth, project) = (open::<P>(SINE), open::<P>(&format!("{SINE}Transpose=5")).save());
    // The automation restores the value that each load has replaced, which must not be taken for an echo.
    synth.render(&[program(0.001, 1), set(0.001, "Transpose", "0")], 0.01);
    assert_near(played_key(&mut synth, 60), 60.0, 0.01);
    assert!(synth.load(&project));
    synth.render(&[set(0.0, "Transpose", "0")], 0.001);
    assert_near(played_key(&mut synth, 60), 60.0, 0.01);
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
    assert!(synth.gestures().is_empty() && synth.output_changes().is_empty());
}

fn a_save_during_program_changes_never_mixes_two_patches<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("programs.txt"), "1 Warm Brass\n2 Con Sordino").unwrap();
    let (mut synth, programs) = (open::<P>(""), ["Warm Brass", "Con Sordino"].map(project_of));
    synth.render(&[program(0.0, 1)], 0.01);
    let pause = |_: &[f32]| std::thread::sleep(std::time::Duration::from_micros(50));
    synth.process_concurrently(&[1, 2].map(|number| vec![(0, program(0.0, number).1)]), 32, pause, |synth| {
        let mut counts = [0; 2];
        while counts.iter().any(|&count| count < 100) {
            let state = synth.state();
            let index = programs.iter().position(|program| *program == state);
            counts[index.unwrap_or_else(|| panic!("a mixture near {}", patch_name(synth)))] += 1;
        }
    });
}

fn a_learned_controller_that_races_a_load_does_not_affect_the_new_patch<P: Plugin>() {
    let (mut synth, plain) = (crate::midi_learn::learned::<P>("", 20), open::<P>("Osc 1 Level=33").state());
    let learned = synth.state();
    let blocks = [10, 120].map(|value| vec![(0, cc(0.0, 20, value).1); 8]);
    let load_repeatedly = |synth: &mut P| {
        for _ in 0..40 {
            assert!(synth.load_state(&learned));
            while synth.value("Osc 1 Level") == 1.0 {
                std::thread::yield_now();
            }
            assert!(synth.load_state(&plain) && synth.state() == plain);
        }
    };
    synth.process_concurrently(&blocks, 32, |_| {}, load_repeatedly);
}
