//! Tests of MIDI program change, which selects presets by the numbers in the user's `programs.txt`.

use crate::browsing::{patch_name, played_key, sine_preset};
use crate::factory::flat_preset;
use crate::support::*;
use crate::tuning::equal_scale;
use serde_json::json;
use std::path::Path;

in_both_formats!(
    a_note_on_the_sample_of_a_program_change_has_the_new_patch_at_any_block_size,
    an_unassigned_program_does_nothing_and_a_new_preset_renumbers_nothing,
    an_edited_list_or_preset_applies_from_the_next_activation_or_program_change,
    a_preset_that_is_added_or_repaired_later_gets_its_program,
);

/// Program 1 is a sine a fifth up, 2 one an octave up, and 128 a factory preset.
const PROGRAMS: &str = "version 1\n1 Fifth\n2 Octave\n128 Warm Brass\n";

fn write_programs(folder: &Path) {
    let files =
        [("a.toml", sine_preset("Fifth", 7)), ("b.toml", sine_preset("Octave", 12)), ("programs.txt", PROGRAMS.into())];
    files.into_iter().for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
}

/// Sends an event, and returns the pitch that then sounds for middle C.
fn key_after(synth: &mut impl Plugin, event: TimedEvent) -> f64 {
    synth.render(&[event], 0.01);
    played_key(synth, 60)
}

fn a_note_on_the_sample_of_a_program_change_has_the_new_patch_at_any_block_size<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    write_programs(&folder);
    let notes = [on(0.0101, 48), on(0.05, 64), off(0.2, 48)];
    let expected = synth("").set_preset(&flat_preset("Warm Brass")).unwrap().render(&notes, 0.3);
    for length in [1, 256, 4096] {
        let mut synth = open::<P>("Osc 3 Level=80");
        let audio = synth.render_in_blocks(&[&[program(0.0101, 128)], &notes[..]].concat(), 0.3, || length);
        assert!(audio == expected, "blocks of {length}");
        let calls = synth.calls();
        assert!(calls.contains(&Call::RescanValues) && calls.contains(&Call::MarkDirty), "{calls:?}");
        assert_eq!([patch_name(&mut synth), synth.text("Osc 3 Level")], ["Warm Brass", "0 %"]);
    }
}

fn an_unassigned_program_does_nothing_and_a_new_preset_renumbers_nothing<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    let mut without_a_list = open::<P>(SINE);
    assert_near(key_after(&mut without_a_list, program(0.0, 1)), 60.0, 0.01);
    write_programs(&folder);
    std::fs::write(folder.join("0.toml"), sine_preset("A first", 1)).unwrap();
    let mut synth = open::<P>(SINE);
    assert_near(key_after(&mut synth, program(0.0, 2)), 72.0, 0.01);
    let before = (synth.calls(), synth.save()).1;
    assert_near(key_after(&mut synth, program(0.0, 3)), 72.0, 0.01);
    assert!(synth.save() == before && synth.calls().is_empty());
}

#[test]
fn a_program_keeps_the_setup_and_in_mpe_only_a_master_channel_changes_it() {
    let Some(folder) = in_own_process() else { return };
    write_programs(&folder);
    let scale = json!({ "name": "quarter tones", "text": equal_scale(24, 2) });
    let mut synth: ClapInstance = open_with(&format!("{SINE}MPE=On; Bend Range=12"), "scale", scale);
    assert_near(key_after(&mut synth, channel(3, program(0.0, 1))), 60.0, 0.01);
    let audio = synth.render(&[program(0.0, 1), bend(0.0, 0), on(0.0, 64)], 0.3).left;
    assert_near(measured_key(&audio, 0.1, 0.3), 62.0 + 7.0 - 12.0, 0.01);
    assert_eq!(synth.text("MPE"), "On");
}

#[test]
fn a_programs_wave_and_tuning_are_saved_with_the_project_and_survive_reactivation() {
    let Some(folder) = in_own_process() else { return };
    write_programs(&folder);
    std::fs::copy(project_file("tests/stored/v1/preset.toml"), folder.join("stored.toml")).unwrap();
    std::fs::write(folder.join("programs.txt"), format!("{PROGRAMS}3 Stored")).unwrap();
    let mut expected = synth("");
    assert!(expected.load_preset(&preset_file(folder.join("stored.toml"))));
    let expected = expected.render(&[on(0.0, 62)], 0.2);

    // The host never runs the main-thread callback between these calls.
    let mut changed = synth("");
    let events = changed.encode_events(&[(0, program(0.0, 1).1), (9, program(0.0, 3).1)]);
    changed.process(&events, 64);
    changed.activate(RATE);
    let mut reopened = synth("");
    assert!(reopened.load(&changed.save()));
    assert!(changed.render(&[on(0.0, 62)], 0.2) == expected && reopened.render(&[on(0.0, 62)], 0.2) == expected);
}

fn an_edited_list_or_preset_applies_from_the_next_activation_or_program_change<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    write_programs(&folder);
    let mut synth = open::<P>(SINE);
    let list = "version 1\n# Für die Bühne\n5 Fifth\n6 Octave\n";
    for text in unicode_encodings(list).into_iter().chain([latin_1(list)]) {
        std::fs::write(folder.join("programs.txt"), text).unwrap();
        synth.activate(RATE);
        assert_near(key_after(&mut synth, program(0.0, 6)), 72.0, 0.01);
        assert_near(key_after(&mut synth, program(0.0, 5)), 67.0, 0.01);
    }
    std::fs::write(folder.join("a.toml"), sine_preset("Fifth", -5)).unwrap();
    synth.render(&[program(0.0, 100)], 0.01);
    assert_near(key_after(&mut synth, program(0.0, 5)), 55.0, 0.01);
}

#[test]
fn notes_that_end_and_start_on_the_sample_of_a_change_sound_the_same_in_any_order() {
    let Some(folder) = in_own_process() else { return };
    std::fs::write(folder.join("programs.txt"), "1 Cowbell\n2 Analog Kick\n3 Harp Mist").unwrap();
    for number in 1..=3 {
        let render = |events: &[TimedEvent]| play_sine("", &[&[on(0.0, 60)], events].concat(), 0.3);
        let (change, note_off, note_on) = (program(0.1, number), off(0.1, 60), on(0.1, 67));
        let pedalled = [cc(0.0, 64, 127), off(0.05, 60), change.clone(), cc(0.1, 64, 0)];
        for events in [&[change.clone(), note_off.clone()][..], &[note_off.clone(), change.clone()], &pedalled] {
            assert_silent(span(&render(events), 0.15, 0.3));
        }
        assert!(render(&[note_on.clone(), change.clone(), note_off.clone()]) == render(&[note_off, change, note_on]));
    }
}

fn a_preset_that_is_added_or_repaired_later_gets_its_program<P: Plugin>() {
    let Some(folder) = in_own_process() else { return };
    std::fs::create_dir(folder.join("set")).unwrap();
    std::fs::write(folder.join("programs.txt"), "1 Later").unwrap();
    let mut synth = open::<P>(SINE);
    for (text, expected) in [("version = ".into(), 60.0), (sine_preset("Later", 5), 65.0)] {
        synth.activate(RATE);
        std::fs::write(folder.join("set/later.toml"), text).unwrap();
        synth.activate(RATE);
        assert_near(key_after(&mut synth, program(0.0, 1)), expected, 0.01);
    }
}
