//! Tests of note-on and note-off handling, the pedals, voice stealing, and discrete changes while keys are held.

use crate::support::*;

const CHORD: [u8; 3] = [60, 67, 76];

#[test]
fn a_key_retriggered_under_the_pedal_lasts_until_its_own_note_off() {
    for number in 0..16 {
        let events = [cc(0.0, 64, 127), on(0.1, 60), off(0.2, 60), on(0.3, 60), cc(0.4, 64, 0), off(0.9, 60)];
        let audio = play_sine("", &events.map(|event| channel(number, event)), 1.4);
        assert_near(peak(span(&audio, 0.7, 0.9)), OSC_PEAK, 0.01);
        assert_silent(span(&audio, 1.2, 1.4));
    }
}

#[test]
fn the_sustain_pedal_is_down_from_a_value_of_64() {
    for (value, holds) in [(63, false), (64, true), (100, true)] {
        let audio = play_sine("", &[cc(0.0, 64, 127), on(0.0, 60), off(0.1, 60), cc(0.2, 64, value)], 0.8);
        assert_eq!(peak(span(&audio, 0.6, 0.8)) > 0.0, holds);
    }
}

#[test]
fn sostenuto_holds_only_the_keys_that_were_down() {
    let events =
        [on(0.0, 60), cc(0.1, 66, 70), on(0.2, 67), cc(0.25, 66, 127), off(0.3, 60), off(0.3, 67), cc(0.9, 66, 10)];
    let audio = play_sine("", &events, 1.4);
    assert_eq!(sounding_keys(&audio, 0.5, 0.9, &CHORD), [60]);
    assert_silent(span(&audio, 1.2, 1.4));
    let after_sustain =
        [cc(0.0, 64, 127), on(0.0, 60), off(0.05, 60), on(0.1, 67), cc(0.2, 66, 127), off(0.3, 67), cc(0.3, 64, 0)];
    assert_eq!(sounding_keys(&play_sine("", &after_sustain, 0.9), 0.5, 0.9, &CHORD), [67]);
}

#[test]
fn every_new_note_sounds_when_sustained_notes_fill_the_voices() {
    let start = |i: u8| f64::from(i) / 4.0;
    let mut events = vec![cc(0.0, 64, 127)];
    events.extend((0..24).flat_map(|i| [on(start(i), 72 + i), off(start(i) + 0.02, 72 + i)]));
    let audio = play_sine("Polyphony=8; Volume=-12", &events, 6.0);
    for i in 0..24 {
        assert_near(spectrum(&audio, start(i) + 0.02, start(i + 1)).partial(hertz(72 + i)), OSC_PEAK / 4.0, 0.01);
    }
}

#[test]
fn all_notes_off_respects_the_pedal_and_all_sound_off_does_not() {
    let audio = play_sine("", &[on(0.0, 60), cc(0.1, 64, 127), cc(0.2, 123, 0), cc(0.7, 64, 0)], 1.2);
    assert_near(peak(span(&audio, 0.5, 0.7)), OSC_PEAK, 0.01);
    assert_silent(span(&audio, 1.0, 1.2));
    let wet = "Amp Release=10 s; Reverb Mix=40; Reverb Decay=20; Delay Mix=40; Delay Sync=1/16; Chorus Mix=40";
    let audio = play_sine(wet, &[cc(0.0, 64, 127), on(0.0, 48), cc(0.5, 120, 0)], 1.5);
    assert!(peak(span(&audio, 0.508, 0.6)) < 0.001 && largest_step(span(&audio, 0.5, 0.6)) < 0.03);
    assert_silent(span(&audio, 0.515, 1.5));
}

#[test]
fn reset_controllers_centres_the_wheels_and_lifts_the_pedals() {
    let events =
        [bend(0.0, 0), cc(0.0, 1, 127), cc(0.0, 64, 127), on(0.0, 69), on(0.0, 76), off(0.1, 76), cc(0.2, 121, 0)];
    let after = spectrum(&play_sine("", &events, 1.5), 0.5, 1.5);
    assert_near(after.partial(440.0), OSC_PEAK, 0.001);
    assert!(after.aliasing(440.0)[0] < -100.0);
}

#[test]
fn velocity_zero_wildcards_and_chokes_end_notes() {
    let chord = [(60, 1), (67, 2), (76, 3)].map(|(key, id)| (0.0, HostEvent::NoteOn(Note::new(key, id), 1.0)));
    let cases: [(HostEvent, &[u8]); 6] = [
        (HostEvent::Midi([0x90, 67, 0]), &[60, 76]),
        (HostEvent::NoteOff(Note { id: 3, ..Note::ANY }, 0.0), &[60, 67]),
        (HostEvent::NoteOff(Note { key: 60, ..Note::ANY }, 0.0), &[67, 76]),
        (HostEvent::NoteOff(Note { channel: 1, ..Note::ANY }, 0.0), &CHORD),
        (HostEvent::NoteOff(Note::ANY, 0.0), &[]),
        (HostEvent::Choke(Note::ANY), &[]),
    ];
    for (event, remaining) in cases {
        let audio = play_sine("Volume=-6", &[&chord[..], &[(0.1, event)]].concat(), 0.7);
        assert_eq!(sounding_keys(&audio, 0.3, 0.7, &CHORD), remaining);
    }
    let choked = play_sine(
        "Amp Release=10 s",
        &[cc(0.0, 64, 127), on(0.0, 60), (0.1, HostEvent::Choke(Note::new(60, -1)))],
        0.5,
    );
    assert_silent(span(&choked, 0.3, 0.5));
}

#[test]
fn a_note_off_matches_the_key_and_channel_that_were_received() {
    let notes = [channel(3, on(0.0, 60)), off(0.1, 60), channel(3, off(0.6, 60))];
    let audio = play_sine("", &[&notes[..], &[set(0.2, "Transpose", "7"), set(0.2, "MPE", "On")]].concat(), 1.1);
    assert_near(measured_key(&audio, 0.3, 0.6), 67.0, 0.001);
    assert_silent(span(&audio, 0.9, 1.1));
}

#[test]
fn a_repeated_key_survives_its_predecessors_note_off_on_the_same_sample() {
    for mode in ["Poly", "Mono", "Legato"] {
        let [off_first, on_first] = [[off(0.2, 60), on(0.2, 60)], [on(0.2, 60), off(0.2, 60)]]
            .map(|pair| play_sine(&format!("Voice Mode={mode}"), &[&[on(0.0, 60)], &pair[..]].concat(), 0.8));
        assert!(off_first == on_first && peak(span(&on_first, 0.6, 0.8)) > 0.49);
    }
}

#[test]
fn voice_stealing_takes_the_oldest_released_voice_before_a_held_one() {
    let keys = [60, 65, 70, 75, 80, 85];
    let events =
        [on(0.0, 60), on(0.0, 65), on(0.0, 70), off(0.1, 70), off(0.2, 65), on(0.3, 75), on(0.7, 80), on(1.1, 85)];
    let audio = play_sine("Polyphony=3; Amp Release=30 s; Volume=-6", &events, 1.5);
    let sounding = [0.35, 0.75, 1.15].map(|from| sounding_keys(&audio, from, from + 0.3, &keys));
    assert_eq!(sounding, [[60, 65, 75], [60, 75, 80], [75, 80, 85]]);
}

#[test]
fn a_stolen_voice_fades_in_a_few_milliseconds_with_no_step() {
    for eighth in 0..8 {
        let time = 0.3 + f64::from(eighth) / 880.0;
        let audio = play_sine("Polyphony=1; Amp Attack=30 ms", &[on(0.0, 45), on(time, 47)], 0.6);
        assert!(largest_step(span(&audio, 0.25, 0.6)) < 1.5 * largest_step(span(&audio, 0.1, 0.25)));
        let alone = play_sine("Amp Attack=30 ms", &[on(time, 47)], 0.6);
        assert!(peak(span(&difference(&audio, &alone), time + 0.005, 0.6)) < 0.02);
    }
}

#[test]
fn the_voice_limit_applies_to_long_releases_and_reaches_64() {
    let keys: Vec<u8> = (72..84).collect();
    let events: Vec<TimedEvent> =
        (0..12).flat_map(|i| [on(f64::from(i) / 20.0, 72 + i), off(f64::from(i) / 20.0 + 0.02, 72 + i)]).collect();
    let audio = play_sine("Polyphony=4; Amp Release=10 s; Volume=-6", &events, 1.2);
    assert_eq!(sounding_keys(&audio, 0.6, 1.2, &keys), keys[8..]);
    // The second chord steals every voice of the first at once.
    let chords: Vec<TimedEvent> = (0..64).flat_map(|i| [channel(1, on(0.0, 127 - i)), on(0.1, 50 + i)]).collect();
    let full = spectrum(&play_sine("Polyphony=64; Volume=-36", &chords, 2.0), 0.2, 2.0);
    (50..114).for_each(|key| assert_near(db(full.partial(hertz(key)) / OSC_PEAK), -36.0, 0.05));
    assert!(db(full.partial(hertz(120))) < -120.0);
}

#[test]
fn a_discrete_change_with_keys_held_causes_no_burst_and_no_stuck_note() {
    let changes = [
        ("Voice Mode", "Mono"),
        ("Voice Mode", "Legato"),
        ("Polyphony", "1"),
        ("MPE", "On"),
        ("Osc 1 Model", "Classic"),
        ("Osc 1 Unison", "16"),
        ("Filter Model", "Ladder"),
        ("Filter Model", "Off"),
        ("Filter Type", "Bandpass"),
        ("Filter Type", "Highpass"),
        ("Filter Slope", "24"),
        ("Arp", "On"),
        ("Amp Trigger", "Pulse"),
    ];
    let base = "Osc 1 Wave=Triangle; Filter Cutoff=1k; Filter Resonance=30";
    let chord = |time: f64, event: fn(f64, u8) -> TimedEvent| CHORD.map(|key| event(time, key));
    let steady_peak = peak(&play(base, &chord(0.0, on), 1.0));
    for (name, value) in changes {
        let back = synth(base).text(name);
        let automation =
            [set(0.2, name, value), set(0.5, name, &back), set(0.6, name, value), set(1.3, name, &back), on(1.5, 69)];
        let audio = play(base, &[&chord(0.0, on)[..], &automation, &chord(0.7, off)].concat(), 2.0);
        assert!(peak(&audio) < 2.5 * steady_peak, "{name}");
        assert_silent(span(&audio, 1.25, 1.5));
        assert_near(measured_key(&audio, 1.55, 2.0), 69.0, 0.001);
    }
}
