//! Tests of the MIDI Tuning Standard's system-exclusive messages.

use crate::browsing::played_key;
use crate::support::*;
use crate::tuning::equal_scale;
use serde_json::json;

const REAL_TIME: u8 = 0x7f;
const NOT_REAL_TIME: u8 = 0x7e;

/// Encodes a fractional key number as the standard's three bytes.
fn pitch(semitones: f64) -> [u8; 3] {
    let steps = (semitones * 16_384.0).round() as u32;
    [14, 7, 0].map(|shift| (steps >> shift & 127) as u8)
}

/// Builds a tuning message. `header` holds the bytes between the tuning sub-id and the keys' data.
fn message(kind: u8, header: &[u8], body: impl IntoIterator<Item = u8>) -> &'static [u8] {
    [0xf0, kind, 0x7f, 8].into_iter().chain(header.to_vec()).chain(body).chain([0xf7]).collect::<Vec<_>>().leak()
}

fn changes(keys: &[(u8, f64)]) -> Vec<u8> {
    let each = keys.iter().flat_map(|&(key, semitones)| [key].into_iter().chain(pitch(semitones)));
    [keys.len() as u8].into_iter().chain(each).collect()
}

pub fn retune(time: f64, keys: &[(u8, f64)]) -> TimedEvent {
    (time, HostEvent::SysEx(message(REAL_TIME, &[2, 0], changes(keys))))
}

/// Returns each form of a message that tunes every key to quarter tones around A 440.
fn quarter_tones() -> [&'static [u8]; 4] {
    let keys: Vec<(u8, f64)> = (0..128).map(|key| (key, 69.0 + (f64::from(key) - 69.0) / 2.0)).collect();
    let dump = || b"quarter tones   ".iter().copied().chain(keys.iter().flat_map(|key| pitch(key.1))).chain([0]);
    [
        message(REAL_TIME, &[2, 5], changes(&keys[1..])),
        message(NOT_REAL_TIME, &[7, 1, 5], changes(&keys[1..])),
        message(NOT_REAL_TIME, &[1, 5], dump()),
        message(NOT_REAL_TIME, &[4, 1, 5], dump()),
    ]
}

#[test]
fn each_message_form_retunes_in_clap_in_vst3_and_in_a_midi_file() {
    for (message, key) in quarter_tones().into_iter().flat_map(|message| [(message, 30), (message, 127)]) {
        let events = [(0.0, HostEvent::SysEx(message)), on(0.0, key)];

        let length = message.len() - 1;
        let in_file = [&[0xf0, (length >> 7) as u8 | 0x80, length as u8 & 127], &message[1..]].concat();
        let file = midi_file(0, 100, &[&[(0, &in_file), (0, &[0x90, key, 127]), (80, &[0x80, key, 0])]]);
        let rendered = TestDir::new().write("in.mid", file).render(&["in.mid", "--set", "Osc 1 Wave=Sine"]);
        for audio in [play_sine("", &events, 0.4), vst3(SINE).render(&events, 0.4).left, rendered.left] {
            assert_near(measured_key(&audio, 0.05, 0.35), 69.0 + (f64::from(key) - 69.0) / 2.0, 0.002);
        }
    }
}

#[test]
fn only_a_real_time_message_retunes_a_held_note_and_it_does_not_click() {
    let later = (0.2, HostEvent::SysEx(message(NOT_REAL_TIME, &[7, 0, 0], changes(&[(60, 60.5)]))));
    for (event, held) in [(retune(0.2, &[(60, 60.5)]), 60.5), (later, 60.0)] {
        let audio = play_sine("Amp Release=0", &[on(0.0, 60), event, off(0.5, 60), on(0.55, 60)], 0.9);
        assert_near(measured_key(&audio, 0.25, 0.5), held, 0.002);
        assert_near(measured_key(&audio, 0.6, 0.9), 60.5, 0.002);
        assert!(largest_step(span(&audio, 0.1, 0.3)) < 1.01 * OSC_PEAK * std::f64::consts::TAU * hertz(61) / RATE);
    }
}

#[test]
fn other_messages_the_no_change_value_and_mts_off_leave_the_tuning_unchanged() {
    let expected = play_sine("", &[on(0.0, 60)], 0.05);
    let ignored: [&[u8]; 5] = [
        message(REAL_TIME, &[2, 0], [1, 60, 127, 127, 127]),
        message(REAL_TIME, &[2, 0], [0, 60, 70, 0, 0]),
        &[0xf0, 0x7f, 0x7f, 8, 2, 0, 1, 60, 70, 0xf7],
        &[0xf0, 0x7e, 0x7f, 9, 1, 0xf7],
        &[],
    ];
    for message in ignored {
        assert!(play_sine("", &[(0.0, HostEvent::SysEx(message)), on(0.0, 60)], 0.05) == expected, "{message:x?}");
    }
    assert!(play_sine("MTS=Off", &[retune(0.0, &[(60, 70.0)]), on(0.0, 60)], 0.05) == expected);
}

#[test]
fn a_retuned_key_survives_reactivation_and_a_preset_but_not_a_state() {
    let mut synth: ClapInstance = open_with(SINE, "scale", json!({ "name": "whole tones", "text": equal_scale(6, 2) }));
    let state = synth.save();
    synth.render(&[retune(0.0, &[(61, 50.25)])], 0.01);
    synth.activate(RATE);
    assert!(synth.load_preset(&factory_preset("Init")));
    assert_near(played_key(&mut synth, 61), 50.25, 0.01);
    assert_near(played_key(&mut synth, 62), 64.0, 0.01);
    assert!(synth.load(&state));
    assert_near(played_key(&mut synth, 61), 62.0, 0.01);
}
