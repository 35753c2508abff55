//! Tests of the plugin as a client of an MTS-ESP master.

use crate::browsing::played_key;
use crate::determinism::performance;
use crate::mts::retune;
use crate::support::*;
use crate::tuning::equal_scale;
use serde_json::json;

/// Returns a key's pitch as a key number, in an equal temperament of `steps` to the octave around A 440.
fn in_steps(steps: f64, key: u8) -> f64 {
    69.0 + 12.0 * (f64::from(key) - 69.0) / steps
}

fn equal(steps: f64) -> impl Fn(u8) -> f64 {
    move |key| 440.0 * ((f64::from(key) - 69.0) / steps).exp2()
}

/// Starts a master in 19-tone equal temperament. Like [`in_own_process`], it returns `None` in the parent process.
#[track_caller]
fn master() -> Option<TuningMaster> {
    let master = TuningMaster::connect(&in_own_process()?).unwrap();
    master.tune(equal(19.0));
    Some(master)
}

fn key_after(synth: &mut ClapInstance, events: &[TimedEvent]) -> f64 {
    measured_key(&synth.render(events, 0.3).left, 0.02, 0.3)
}

#[test]
fn a_held_note_follows_the_master_and_returns_to_the_local_tuning_when_it_disconnects() {
    let Some(master) = master() else { return };
    let mut synth: ClapInstance = open_with(SINE, "scale", json!({ "name": "whole tones", "text": equal_scale(6, 2) }));
    let mut vst3 = vst3(SINE);
    assert_eq!(master.clients(), 2);
    assert_near(key_after(&mut synth, &[retune(0.0, &[(62, 50.0)]), on(0.0, 62)]), in_steps(19.0, 62), 0.002);
    vst3.render(&[on(0.0, 62)], 0.05);
    master.tune(equal(31.0));
    assert_near(key_after(&mut synth, &[]), in_steps(31.0, 62), 0.002);
    assert_near(measured_key(&vst3.render(&[], 0.3).left, 0.02, 0.3), in_steps(31.0, 62), 0.002);
    drop(vst3);
    assert_eq!(master.clients(), 1);
    drop(master);
    assert_near(key_after(&mut synth, &[]), 50.0, 0.002);
    assert_near(key_after(&mut synth, &[cc(0.0, 120, 0), on(0.01, 63)]), 66.0, 0.01);
}

#[test]
fn a_key_that_the_master_filters_starts_no_note_and_steals_no_voice() {
    let Some(master) = master() else { return };
    master.filter_note(61);
    for settings in ["", "Arp=On"] {
        let mut synth = synth(settings);
        assert_silent(&synth.render(&[(0.0, HostEvent::NoteOn(Note::new(61, 7), 1.0))], 0.1).left);
        assert_eq!(synth.ended_notes.len(), 1);
    }
    let mut mono = synth(&format!("{SINE}Voice Mode=Mono"));
    assert_near(key_after(&mut mono, &[on(0.0, 60), on(0.01, 61)]), in_steps(19.0, 60), 0.002);
}

#[test]
fn a_channel_has_its_own_tuning_but_not_in_mpe() {
    let Some(master) = master() else { return };
    master.tune_channel(2, equal(7.0));
    for (settings, number, steps) in [("", 2, 7.0), ("", 1, 19.0), ("MPE=On", 2, 19.0)] {
        let mut synth = synth(&format!("{SINE}{settings}"));
        assert_near(key_after(&mut synth, &[channel(number, on(0.0, 72))]), in_steps(steps, 72), 0.002);
    }
}

#[test]
fn mts_off_and_a_version_1_project_ignore_the_master() {
    let Some(_master) = master() else { return };
    let mut synth = synth(&format!("{SINE}MTS=Off"));
    assert_near(key_after(&mut synth, &[on(0.0, 60)]), 60.0, 0.002);
    assert_near(key_after(&mut synth, &[set(0.0, "MTS", "On")]), in_steps(19.0, 60), 0.002);
    assert!(synth.load(&stored_file("v1/state.bin")));
    assert_eq!(synth.text("MTS"), "Off");
}

#[test]
fn the_plugin_recovers_from_invalid_frequencies() {
    let Some(master) = master() else { return };
    let mut synth = synth("Osc 1 Unison=3; Filter Keytrack=100; Glide=20");
    for hertz in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e300, 1e-300] {
        master.tune(equal(19.0));
        synth.render(&[on(0.0, 60)], 0.02);
        master.tune(|_| hertz);
        assert!(peak(&synth.render(&[on(0.0, 64), cc(0.04, 120, 0)], 0.1).left) <= 1.0, "{hertz}");
    }
    master.tune(equal(19.0));
    assert_near(played_key(synth.set("Osc 1 Unison=1; Glide=0"), 69), 69.0, 0.01);
}

#[test]
fn with_a_constant_master_tuning_the_block_size_changes_no_bit() {
    let Some(_master) = master() else { return };
    for settings in ["Glide=30", "Voice Mode=Mono; Glide=30", "Polyphony=2", "Arp=On; Arp Octaves=2; Arp Rate=1/32"] {
        let render = |length: usize| synth(settings).render_in_blocks(&performance(), 0.4, || length);
        assert!(render(7) == render(4096), "{settings}");
    }
}
