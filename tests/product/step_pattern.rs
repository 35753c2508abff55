//! Tests of the arpeggiator's step pattern and its Chord mode. Without a transport, a step of 1/8 lasts 0.25 s.

use crate::support::*;

const ARP: &str = "Arp=On; Arp Rate=1/8; Amp Attack=1; Amp Release=2; Amp Velocity=100;";

/// Returns part of a step. `from` and `to` are fractions of the step.
fn part(audio: &[f32], step: u32, from: f64, to: f64) -> &[f32] {
    span(audio, 0.25 * (f64::from(step) + from), 0.25 * (f64::from(step) + to))
}

fn key_of(audio: &[f32], step: u32, from: f64, to: f64) -> f64 {
    measured_key(audio, 0.25 * (f64::from(step) + from), 0.25 * (f64::from(step) + to))
}

#[test]
fn each_step_has_its_transposition_velocity_and_length_and_the_pattern_repeats() {
    let settings = "Arp Steps=4; Step 2 Transpose=7; Step 2 Velocity=50; Step 3 Kind=Rest; Step 4 Transpose=-12; Step 4 Length=160";
    let audio = play_sine(&format!("{ARP}{settings}"), &[on(0.0, 72), on(0.0, 76)], 2.0);
    // A rest takes no key, so the two keys change roles in the second round.
    for (step, key) in [(0, 72), (1, 83), (3, 60), (4, 76), (5, 79), (7, 64)] {
        assert_near(key_of(&audio, step, 0.1, 0.45), f64::from(key), 0.02);
    }
    assert_near(peak(part(&audio, 1, 0.1, 0.4)) / peak(part(&audio, 0, 0.1, 0.4)), 0.25, 0.01);
    let is_sounding = |step, from, to| peak(part(&audio, step, from, to)) > 0.01;
    assert!(
        !is_sounding(2, 0.0, 0.99)
            && !is_sounding(0, 0.55, 0.99)
            && is_sounding(3, 0.75, 0.79)
            && !is_sounding(3, 0.85, 0.99)
    );
}

#[test]
fn all_sixteen_steps_are_aligned_to_the_song_position() {
    let steps = (1..=16).map(|n| format!("Step {n} Transpose={n};")).collect::<String>();
    let mut synth = synth(&format!("{SINE}{ARP}Arp Steps=16;{steps}"));
    synth.transport = Some(Transport::at(120.0, 2.5));
    let audio = synth.render(&[on(0.0, 72)], 4.0).left;
    (0..16).for_each(|step| assert_near(key_of(&audio, step, 0.1, 0.45), f64::from(73 + (step + 5) % 16), 0.02));
}

#[test]
fn a_tie_holds_the_note_without_a_new_attack() {
    for mode in ["Poly", "Mono", "Legato"] {
        let settings = format!("{ARP}Voice Mode={mode}; Arp Steps=3; Step 2 Kind=Tie; Amp Decay=3 s; Amp Sustain=0");
        let audio = play_sine(&settings, &[on(0.0, 72), on(0.0, 76)], 0.8);
        let held = play_sine(&format!("{settings}; Arp=Off"), &[on(0.0, 72), off(0.375, 72), on(0.5, 76)], 0.8);
        assert!(part(&audio, 0, 0.0, 1.9) == part(&held, 0, 0.0, 1.9), "{mode}");
        assert_near(key_of(&audio, 2, 0.1, 0.45), 76.0, 0.02);
    }
}

#[test]
fn in_legato_only_a_tie_glides() {
    let line = "Voice Mode=Legato; Glide=100; Glide Mode=Legato; Arp Steps=3; Step 2 Kind=Tie; Step 2 Transpose=12; Amp Decay=2 s; Amp Sustain=0";
    for priority in ["Last", "Low", "High"] {
        let audio = play_sine(&format!("{ARP}{line}; Note Priority={priority}"), &[on(0.0, 84)], 0.8);
        assert_near(key_of(&audio, 1, 0.18, 0.22), 90.0, 0.2);
        assert_near(key_of(&audio, 1, 0.42, 0.49), 96.0, 0.05);
        assert_near(key_of(&audio, 2, 0.02, 0.1), 84.0, 0.05);
        assert!(peak(part(&audio, 1, 0.0, 0.2)) < 0.6 * OSC_PEAK && peak(part(&audio, 2, 0.0, 0.2)) > 0.95 * OSC_PEAK);
    }
}

#[test]
fn the_chord_mode_plays_and_releases_every_key_on_each_step() {
    let mut synth =
        synth(&format!("{SINE}{ARP}Volume=-12; Arp Mode=Chord; Arp Octaves=2; Arp Steps=3; Step 3 Transpose=2"));
    let events = [72, 76, 79].map(|key| [on(0.0, key), off(0.7, key)]);
    let audio = synth.render(events.as_flattened(), 1.5).left;
    for (step, keys) in [(0.0, [72, 76, 79]), (0.25, [84, 88, 91]), (0.5, [74, 78, 81])] {
        assert_eq!(sounding_keys(&audio, step + 0.01, step + 0.12, &keys), keys);
        assert!(peak(span(&audio, step + 0.14, step + 0.245)) < 0.01);
    }
    assert!(synth.may_sleep);
}

#[test]
fn a_tie_keeps_its_key_while_that_key_is_held() {
    let audio =
        play_sine(&format!("{ARP}Arp Steps=2; Step 2 Kind=Tie; Step 2 Transpose=2"), &[on(0.0, 84), on(0.06, 72)], 0.5);
    assert_near(key_of(&audio, 1, 0.1, 0.45), 86.0, 0.02);
    let audio = play_sine(&format!("{ARP}Step 1 Kind=Tie"), &[on(0.0, 72), on(0.1, 79), off(0.12, 72)], 0.5);
    assert_near(key_of(&audio, 1, 0.1, 0.9), 79.0, 0.02);
}

#[test]
fn a_slightly_spread_chord_is_complete_on_its_first_step() {
    let audio =
        play_sine(&format!("{ARP}Volume=-12; Arp Mode=Chord"), &[on(0.0, 72), on(0.005, 76), on(0.012, 79)], 0.25);
    assert_eq!(sounding_keys(&audio, 0.02, 0.12, &[72, 76, 79]), [72, 76, 79]);
    assert!(peak(part(&audio, 0, 0.6, 0.99)) < 0.01);
}
