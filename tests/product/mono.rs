//! Tests of the Mono and Legato voice modes, note priority and glide.

use crate::support::*;

/// Returns the key that sounds in each of the first `count` periods of 0.2 s.
fn melody(audio: &[f32], count: u8) -> Vec<u8> {
    (0..count).map(|i| measured_key(audio, 0.2 * f64::from(i) + 0.03, 0.2 * f64::from(i + 1)).round() as u8).collect()
}

#[test]
fn a_note_off_returns_to_the_held_key_that_the_priority_selects() {
    let events = [on(0.0, 60), on(0.2, 72), on(0.4, 55), off(0.6, 55), off(0.8, 72)];
    for mode in ["Mono", "Legato"] {
        for (priority, expected) in
            [("Last", [60, 72, 55, 72, 60]), ("Low", [60, 60, 55, 60, 60]), ("High", [60, 72, 72, 72, 60])]
        {
            let audio = play_sine(&format!("Voice Mode={mode}; Note Priority={priority}"), &events, 1.0);
            assert_eq!(melody(&audio, 5), expected);
        }
    }
}

#[test]
fn returning_to_a_held_key_restores_its_velocity() {
    let audio = play_sine(
        "Voice Mode=Mono; Amp Velocity=100",
        &[on_with_velocity(0.0, 72, 40), on(0.3, 76), off(0.6, 76)],
        1.0,
    );
    assert_near(rms(span(&audio, 0.8, 1.0)) / rms(span(&audio, 0.1, 0.3)), 1.0, 0.01);
}

#[test]
fn a_note_off_never_returns_to_a_key_that_only_the_pedal_sustains() {
    let events = [cc(0.0, 64, 127), on(0.0, 60), on(0.2, 72), off(0.3, 60), off(0.4, 72), cc(0.6, 64, 0)];
    let audio = play_sine("Voice Mode=Mono", &events, 1.1);
    assert_eq!(melody(&audio, 3), [60, 72, 72]);
    assert_silent(span(&audio, 0.9, 1.1));
}

#[test]
fn mono_retriggers_the_envelope_from_its_current_level_and_legato_does_not_retrigger() {
    let (envelope, events) = ("Amp Attack=200; Amp Decay=50; Amp Sustain=40", [on(0.0, 93), on(0.5, 96)]);
    let [mono, legato] =
        ["Mono", "Legato"].map(|mode| play_sine(&format!("Voice Mode={mode}; {envelope}"), &events, 0.8));
    for (time, level) in [(0.5, 0.4), (0.55, 0.65), (0.6, 0.9)] {
        assert_near(peak(span(&mono, time, time + 0.002)) / OSC_PEAK, level, 0.02);
        assert_near(peak(span(&legato, time, time + 0.002)) / OSC_PEAK, 0.4, 0.01);
    }
}

/// Returns the pitch at one moment of a glide.
fn key_at(audio: &[f32], time: f64) -> f64 {
    measured_key(audio, time - 0.01, time + 0.01)
}

#[test]
fn a_glide_is_linear_in_pitch_and_starts_from_the_current_pitch() {
    let audio = play_sine("Voice Mode=Legato; Glide=400", &[on(0.0, 84), on(0.2, 96), on(0.4, 78)], 1.0);
    for (time, key) in [(0.1, 84.0), (0.3, 87.0), (0.42, 89.4), (0.6, 84.0), (0.9, 78.0)] {
        assert_near(key_at(&audio, time), key, 0.06);
    }
}

#[test]
fn the_legato_glide_mode_slides_only_between_overlapping_notes() {
    for mode in ["Poly", "Mono"] {
        for (glide_mode, release, key) in [("Always", 0.1, 90.0), ("Legato", 0.1, 96.0), ("Legato", 0.31, 90.0)] {
            let settings = format!("Voice Mode={mode}; Glide=400; Glide Mode={glide_mode}");
            let audio = play_sine(&settings, &[on(0.0, 84), off(release, 84), on(0.3, 96)], 0.6);
            assert_near(key_at(&audio, 0.5), key, 0.06);
        }
    }
}

#[test]
fn events_on_one_sample_work_in_either_order() {
    for mode in ["Poly", "Mono", "Legato"] {
        let settings =
            format!("Voice Mode={mode}; Polyphony=1; Glide=50; Glide Mode=Legato; Amp Sustain=30; Amp Decay=100");
        let [off_first, on_first] = [[off(0.2, 60), on(0.2, 64)], [on(0.2, 64), off(0.2, 60)]]
            .map(|pair| play_sine(&settings, &[&[on(0.0, 60)], &pair[..]].concat(), 0.4));
        assert!(off_first == on_first);
        assert_eq!(melody(&on_first, 2), [60, 64]);
    }
}

#[test]
fn other_messages_do_not_retrigger_a_held_key_whose_pulse_has_ended() {
    let events = [on(0.0, 60), on(0.05, 72), off(0.1, 72), cc(0.7, 64, 127), channel(3, cc(0.8, 6, 1))];
    let audio = play_sine("Voice Mode=Mono; Amp Trigger=Pulse; Amp Decay=50", &events, 1.0);
    assert!(peak(span(&audio, 0.1, 0.15)) > 0.1);
    assert_silent(span(&audio, 0.65, 1.0));
}

/// Returns the pitches of the `count` strongest partials around one time, in ascending order.
fn chord_at(audio: &[f32], time: f64, count: usize) -> Vec<f64> {
    let bins: Vec<(f64, f64)> = spectrum(audio, time - 0.04, time + 0.04).bins().collect();
    let is_peak = |three: &&[(f64, f64)]| three[1].1 > three[0].1 && three[1].1 >= three[2].1;
    let mut peaks: Vec<(f64, f64)> = bins.windows(3).filter(is_peak).map(|three| three[1]).collect();
    peaks.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut keys: Vec<f64> = peaks[..count].iter().map(|peak| 69.0 + cents(peak.0 / 440.0) / 100.0).collect();
    keys.sort_by(f64::total_cmp);
    keys
}

/// Returns note-ons that are `spread` seconds apart from `from` on, and note-offs that all fall at `to`.
fn chord(keys: &[u8], from: f64, spread: f64, to: f64) -> Vec<TimedEvent> {
    (0..).zip(keys).flat_map(|(index, &key)| [on(from + spread * f64::from(index), key), off(to, key)]).collect()
}

const SLOW_GLIDE: &str = "Glide=2000; Amp Release=5; Volume=-12;";

#[test]
fn in_poly_each_voice_glides_from_its_own_note_of_the_previous_chord() {
    // Each case has the previous chord, the new one, the time between its note-ons, and where each glide starts.
    type Keys = &'static [u8];
    let cases: [(Keys, Keys, f64, Keys); 8] = [
        (&[84, 96, 108], &[110, 82, 98], 0.0, &[108, 84, 96]),
        (&[84, 96, 108], &[110, 82, 98], 0.01, &[108, 84, 96]),
        (&[84, 96, 108], &[110, 82, 98], 0.04, &[108, 84, 96]),
        (&[84, 88, 91], &[103, 96, 100], 0.0, &[91, 84, 88]),
        (&[84, 96, 108], &[98], 0.0, &[96]),
        (&[84, 96, 108], &[106, 87], 0.0, &[108, 84]),
        (&[84, 108], &[82, 100, 114], 0.0, &[84, 108, 108]),
        (&[], &[84, 96, 108], 0.01, &[84, 96, 108]),
    ];
    for (before, keys, spread, origins) in cases {
        for end_before in [0.3, 3.0] {
            let events = [chord(before, 0.0, 0.0, end_before), chord(keys, 3.0, spread, 5.0)].concat();
            let mut halfway: Vec<f64> = keys.iter().zip(origins).map(|(a, b)| f64::from(a + b) / 2.0).collect();
            halfway.sort_by(f64::total_cmp);
            let measured = chord_at(&play_sine(SLOW_GLIDE, &events, 4.1), 4.0, keys.len());
            assert!(
                measured.iter().zip(&halfway).all(|(a, b)| (a - b).abs() < 0.25),
                "{before:?} to {keys:?}: {measured:?}"
            );
        }
    }
}

#[test]
fn a_glide_treats_a_broken_chord_as_a_chord_and_a_legato_line_as_single_notes() {
    let broken = [chord(&[84, 108], 0.0, 0.3, 2.9), chord(&[88], 3.0, 0.0, 5.0)].concat();
    assert_near(key_at(&play_sine(SLOW_GLIDE, &broken, 4.1), 4.0), 86.0, 0.06);
    let line = [chord(&[84], 0.0, 0.0, 0.35), chord(&[108], 0.3, 0.0, 2.9), chord(&[88], 3.0, 0.0, 5.0)].concat();
    assert_near(key_at(&play_sine(SLOW_GLIDE, &line, 4.1), 4.0), 98.0, 0.06);
}

#[test]
fn the_keys_of_one_chord_do_not_count_as_legato() {
    let events = [chord(&[84, 108], 0.0, 0.0, 0.2), chord(&[90, 102], 0.3, 0.01, 1.0)].concat();
    let measured = chord_at(&play_sine(&format!("{SLOW_GLIDE}Glide Mode=Legato"), &events, 0.5), 0.4, 2);
    assert_near(measured[0], 90.0, 0.1);
    assert_near(measured[1], 102.0, 0.1);
}
