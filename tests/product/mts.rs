//! The messages of the MIDI Tuning Standard.

use crate::browsing::sounding;
use crate::rig::*;
use crate::tuning::equal_scale;
use serde_json::json;

const REAL_TIME: u8 = 0x7f;
const NOT_REAL_TIME: u8 = 0x7e;

/// A key number with a fraction, as the standard's three bytes.
fn pitch(semitones: f64) -> [u8; 3] {
    let steps = (semitones * 16_384.0).round() as u32;
    [14, 7, 0].map(|shift| (steps >> shift & 127) as u8)
}

/// With the bytes between the tuning's sub-id and the keys.
fn message(kind: u8, header: &[u8], body: impl IntoIterator<Item = u8>) -> &'static [u8] {
    [0xf0, kind, 0x7f, 8].into_iter().chain(header.to_vec()).chain(body).chain([0xf7]).collect::<Vec<_>>().leak()
}

fn changes(keys: &[(u8, f64)]) -> Vec<u8> {
    let each = keys.iter().flat_map(|&(key, semitones)| [key].into_iter().chain(pitch(semitones)));
    [keys.len() as u8].into_iter().chain(each).collect()
}

pub fn retune(time: f64, keys: &[(u8, f64)]) -> Cue {
    (time, Action::SysEx(message(REAL_TIME, &[2, 0], changes(keys))))
}

/// Each form of a message that tunes every key to quarter tones around A 440.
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
fn each_form_retunes_in_clap_in_vst3_and_in_a_file() {
    for (message, key) in quarter_tones().into_iter().flat_map(|message| [(message, 30), (message, 127)]) {
        let cues = [(0.0, Action::SysEx(message)), on(0.0, key)];
        let mut vst3 = Vst3Instance::open(&bundle(), RATE).unwrap();
        vst3.set(SINE);
        let length = message.len() - 1;
        let in_file = [&[0xf0, (length >> 7) as u8 | 0x80, length as u8 & 127], &message[1..]].concat();
        let song = midi_file(0, 100, &[&[(0, &in_file), (0, &[0x90, key, 127]), (80, &[0x80, key, 0])]]);
        let rendered = Desk::new().write("in.mid", song).render(&["in.mid", "--set", "Osc 1 Wave=Sine"]);
        for audio in [play_sine("", &cues, 0.4), vst3.render(&cues, 0.4).left, rendered.left] {
            assert_near(key_heard(&audio, 0.05, 0.35), 69.0 + (f64::from(key) - 69.0) / 2.0, 0.002);
        }
    }
}

#[test]
fn only_a_real_time_message_moves_a_held_note_and_it_makes_no_click() {
    let later = (0.2, Action::SysEx(message(NOT_REAL_TIME, &[7, 0, 0], changes(&[(60, 60.5)]))));
    for (cue, held) in [(retune(0.2, &[(60, 60.5)]), 60.5), (later, 60.0)] {
        let audio = play_sine("Amp Release=0", &[on(0.0, 60), cue, off(0.5, 60), on(0.55, 60)], 0.9);
        assert_near(key_heard(&audio, 0.25, 0.5), held, 0.002);
        assert_near(key_heard(&audio, 0.6, 0.9), 60.5, 0.002);
        let steepest = span(&audio, 0.1, 0.3).windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
        assert!(f64::from(steepest) < 1.01 * FULL * std::f64::consts::TAU * hertz(61) / RATE);
    }
}

#[test]
fn other_messages_the_mark_for_no_change_and_the_switch_leave_the_scale_alone() {
    let expected = play_sine("", &[on(0.0, 60)], 0.05);
    let idle: [&[u8]; 5] = [
        message(REAL_TIME, &[2, 0], [1, 60, 127, 127, 127]),
        message(REAL_TIME, &[2, 0], [0, 60, 70, 0, 0]),
        &[0xf0, 0x7f, 0x7f, 8, 2, 0, 1, 60, 70, 0xf7],
        &[0xf0, 0x7e, 0x7f, 9, 1, 0xf7],
        &[],
    ];
    for message in idle {
        assert!(play_sine("", &[(0.0, Action::SysEx(message)), on(0.0, 60)], 0.05) == expected, "{message:x?}");
    }
    assert!(play_sine("MTS=Off", &[retune(0.0, &[(60, 70.0)]), on(0.0, 60)], 0.05) == expected);
}

#[test]
fn a_retuned_key_outlasts_a_new_engine_and_a_preset_but_not_a_state() {
    let mut synth = synth_with(SINE, "scale", json!({ "name": "whole tones", "text": equal_scale(6, 2) }));
    let state = synth.save();
    synth.render(&[retune(0.0, &[(61, 50.25)])], 0.01);
    synth.activate(RATE);
    assert!(synth.load_preset(&Found { key: Some(c"Init".into()), ..Found::default() }));
    assert_near(sounding(&mut synth, 61), 50.25, 0.01);
    assert_near(sounding(&mut synth, 62), 64.0, 0.01);
    assert!(synth.load(&state));
    assert_near(sounding(&mut synth, 61), 62.0, 0.01);
}
