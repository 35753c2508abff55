//! Tests of General MIDI's channel volume, pan, expression and tuning, and of Reset All Controllers.

use crate::support::*;
use std::f64::consts::{FRAC_PI_2, SQRT_2};

/// Returns the gain that these messages give the left and the right channel.
fn levels(events: &[TimedEvent]) -> [f64; 2] {
    let audio = synth(SINE).render(&[events, &[on(0.0, 69)]].concat(), 0.25);
    [audio.left, audio.right].map(|channel| spectrum(&channel, 0.1, 0.25).partial(440.0) / OSC_PEAK)
}

fn messages() -> Vec<TimedEvent> {
    [&[cc(0.0, 7, 90), cc(0.0, 10, 20), cc(0.0, 11, 70)][..], &rpn(0.0, 1, 80), &rpn(0.0, 2, 60)].concat()
}

#[test]
fn volume_and_expression_follow_a_40_log_curve() {
    for (volume, expression) in [(127, 127), (100, 127), (127, 64), (32, 96), (8, 127), (0, 127), (127, 0)] {
        let expected = (f64::from(volume) * f64::from(expression) / 127.0 / 127.0).powi(2);
        let [left, right] = levels(&[cc(0.0, 7, volume), cc(0.0, 11, expression)]);
        assert_near(left, expected, 0.001 * expected);
        assert_eq!(left, right);
    }
}

#[test]
fn pan_has_constant_power_and_64_is_the_centre() {
    for value in [0_u8, 1, 32, 64, 100, 127] {
        let angle = FRAC_PI_2 * f64::from(value.saturating_sub(1)) / 126.0;
        let [left, right] = levels(&[cc(0.0, 10, value)]);
        assert_near(left, SQRT_2 * angle.cos(), 0.001);
        assert_near(right, SQRT_2 * angle.sin(), 0.001);
    }
}

#[test]
fn rpn_1_and_2_tune_held_notes() {
    let step = |number| cc(0.05, number, 0);
    let cases = [
        (rpn(0.05, 2, 76).to_vec(), 12.0),
        (rpn(0.05, 1, 0).into(), -1.0),
        ([&rpn(0.05, 1, 96)[..], &[cc(0.05, 38, 127)], &rpn(0.05, 2, 57)].concat(), -6.5 + 127.0 / 8192.0),
        ([&rpn(0.05, 2, 64)[..], &[step(96), step(96), step(96), step(97), cc(0.05, 38, 99)]].concat(), 2.0),
        ([&rpn(0.05, 2, 66)[..], &[cc(0.05, 101, 127), cc(0.05, 100, 127), cc(0.05, 6, 0)]].concat(), 2.0),
    ];
    for (events, semitones) in cases {
        let audio = play_sine("", &[&[on(0.0, 69)], &events[..]].concat(), 0.5);
        assert_near(measured_key(&audio, 0.15, 0.5), 69.0 + semitones, 0.001);
    }
}

#[test]
fn the_messages_have_no_effect_on_another_channel_at_their_defaults_or_when_disabled() {
    let with = |mut synth: ClapInstance, events: &[TimedEvent]| synth.render(&[events, &[on(0.0, 60)]].concat(), 0.1);
    let plain = with(synth(""), &[]);
    let elsewhere = Vec::from_iter(messages().into_iter().map(|event| channel(4, event)));
    let defaults = [&[cc(0.0, 7, 127), cc(0.0, 10, 64), cc(0.0, 11, 127)][..], &rpn(0.0, 1, 64), &rpn(0.0, 2, 64)];
    assert!(with(synth(""), &messages()) != plain);
    assert!(with(synth(""), &elsewhere) == plain && with(synth(""), &defaults.concat()) == plain);
    assert!(with(synth("General MIDI=Off"), &messages()) == plain);
}

#[test]
fn general_midi_is_off_in_a_version_1_state_and_on_in_the_command() {
    let mut old = synth("");
    assert!(old.load(&stored_file("v1/state.bin")));
    let mut again = synth("");
    assert!(again.load(&old.save()) && again.text("General MIDI") == "Off");

    let (dir, events) = (TestDir::new(), [messages(), vec![on(0.0, 60), off(0.1, 60)]].concat());
    let file = dir.write("in.mid", midi_file_of(&events)).render(&["in.mid"]);
    assert!(file.right[..4000] == synth("").render(&events, 0.1).right[LATENCY..][..4000]);
}

#[test]
fn in_mpe_the_master_channel_sets_the_whole_zone_and_the_settings_survive_reactivation() {
    let expected = synth("").render(&[messages(), vec![on(0.0, 60)]].concat(), 0.1);
    assert!(synth("MPE=On").render(&[messages(), vec![channel(3, on(0.0, 60))]].concat(), 0.1) == expected);
    let mut synth = synth("");
    synth.render(&messages(), 0.01);
    synth.activate(RATE);
    assert!(synth.render(&[cc(0.0, 11, 70), on(0.0, 60)], 0.1) == expected);
}

#[test]
fn reset_all_controllers_resets_what_rp_015_lists_and_keeps_the_rest() {
    let sources = ["Wheel", "Breath", "Poly Pressure", "Channel Pressure", "CC 74"];
    let routes: String = (1..).zip(sources).map(|(slot, source)| route(slot, source, -10.0, "Amp Level")).collect();
    let kept = [&[cc(0.0, 7, 90), cc(0.0, 10, 20), cc(0.0, 74, 127)][..], &rpn(0.0, 2, 60), &rpn(0.0, 0, 7)].concat();
    let pressures = [[0xa0, 69, 127], [0xd0, 127, 0]].map(|bytes| (0.0, HostEvent::Midi(bytes)));
    let reset = [&[1, 2, 11, 64, 66].map(|number| cc(0.0, number, 100))[..], &pressures, &[bend(0.0, 0)]].concat();
    let later = [cc(0.0, 6, 24), bend(0.1, 16_383), off(0.2, 69)];
    let play = |middle: &[TimedEvent]| play_sine(&routes, &[&[on(0.0, 69)], &kept[..], middle].concat(), 0.4);
    let expected = play(&later[1..]);
    assert!(play(&[&reset[..], &[cc(0.0, 121, 0)], &later].concat()) == expected);
    assert!(reset.iter().all(|event| play(&[std::slice::from_ref(event), &later[1..]].concat()) != expected));
}
