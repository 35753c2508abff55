//! Tests with a host that stops processing a silent plugin: random sources keep varying, and a bounce is repeatable.

use crate::determinism::{BUSY, performance};
use crate::support::*;

const SONG_START: Transport = Transport::at(120.0, 0.0);

#[test]
fn the_plugin_sleeps_only_after_its_tail_and_keeps_the_pitch_bend() {
    let mut synth = synth(&format!("{SINE}Delay Mix=50; Delay Sync=1/1; Delay Feedback=0"));
    synth.render(&[bend(0.0, 16_383), on(0.0, 69), off(0.1, 69)], 1.5);
    assert!(!synth.may_sleep);
    synth.render(&[], 3.5);
    assert!(synth.may_sleep);
    synth.sleep_and_wake();
    assert_near(measured_key(&synth.render(&[on(0.0, 69)], 0.3).left, 0.0, 0.3), 71.0, 0.001);
}

/// Plays short notes. After each, the plugin sleeps while the transport advances.
fn notes_between_sleeps(synth: &mut ClapInstance, keys: &[u8]) -> Vec<Audio> {
    let mut play = |key| {
        let note = synth.render(&[on(0.0, key), off(0.1, key)], 0.5);
        assert!(synth.may_sleep);
        synth.sleep_and_wake();
        synth.transport.iter_mut().for_each(|transport| transport.beat += 3.0);
        note
    };
    keys.iter().map(|&key| play(key)).collect()
}

#[test]
fn random_sources_do_not_repeat_after_a_sleep() {
    let random_pitch = route(1, "Random", 10.0, "Osc 1 Coarse");
    for settings in [&random_pitch, "Osc 1 Phase=Free", "Pan Spread=100", "Noise Level=50", "Drift=100"] {
        for transport in [None, Some(SONG_START)] {
            let mut synth = synth(settings);
            synth.transport = transport;
            let notes = notes_between_sleeps(&mut synth, &[60; 4]);
            assert!(notes.windows(2).all(|pair| pair[0] != pair[1]), "{settings}");
        }
    }
}

#[test]
fn a_glide_starts_from_the_note_before_a_sleep() {
    let notes = notes_between_sleeps(&mut synth(&format!("{SINE}Voice Mode=Mono; Glide=5000")), &[69, 81]);
    assert!(measured_key(&notes[1].left, 0.0, 0.1) < 71.0);
}

#[test]
fn a_bounce_is_the_same_after_a_reset_a_sleep_or_a_reactivation() {
    let bounce = |synth: &mut ClapInstance| {
        synth.transport = Some(SONG_START);
        synth.render(&performance(), 0.8)
    };
    let expected = bounce(&mut synth(BUSY));
    let beginnings: [fn(&mut ClapInstance); 3] =
        [ClapInstance::reset, ClapInstance::sleep_and_wake, |synth| synth.activate(RATE)];
    for (index, begin) in beginnings.into_iter().enumerate() {
        for transport in [None, Some(SONG_START)] {
            let mut used = synth(BUSY);
            used.transport = transport;
            used.render(&[on(0.0, 40), on(0.01, 52), on(0.02, 59), off(0.1, 52)], 0.3137);
            begin(&mut used);
            assert!(bounce(&mut used) == expected, "beginning {index}");
        }
    }
}
