//! Tests of CLAP notes with ids, from the note-on to the note-end event, whichever voices play them.

use crate::support::*;

const ARP: &str = "Arp=On; Arp Rate=1/4; Amp Release=5;";

fn note_on(time: f64, key: i16, id: i32) -> TimedEvent {
    (time, HostEvent::NoteOn(Note::new(key, id), 1.0))
}

fn note_off(time: f64, key: i16, id: i32) -> TimedEvent {
    (time, HostEvent::NoteOff(Note::new(key, id), 0.0))
}

fn with_id(id: i32) -> Note {
    Note { id, ..Note::ANY }
}

fn tune(time: f64, id: i32, semitones: f64) -> TimedEvent {
    (time, HostEvent::NoteExpression(with_id(id), Expression::Tuning, semitones))
}

fn transpose(time: f64, id: i32, semitones: f64) -> TimedEvent {
    (time, HostEvent::ParamMod(with_id(id), "Osc 1 Coarse".into(), semitones))
}

/// The two ways to shift one note's pitch: a note expression, and polyphonic modulation.
const SHIFTS: [fn(f64, i32, f64) -> TimedEvent; 2] = [tune, transpose];

/// Returns the pitch of each of the first `count` quarter-note steps of an arpeggio.
fn step_keys(settings: &str, events: &[TimedEvent], count: u8) -> Vec<f64> {
    let audio = play_sine(&format!("{ARP}{settings}"), events, 0.5 * f64::from(count));
    let key = |step| measured_key(&audio, 0.5 * f64::from(step) + 0.03, 0.5 * f64::from(step) + 0.23);
    (0..count).map(|step| (100.0 * key(step)).round() / 100.0).collect()
}

#[test]
fn expression_and_modulation_stay_with_their_note_through_an_arpeggio() {
    for shift in SHIFTS {
        for mode in ["Poly", "Mono", "Legato"] {
            // The second note is shifted while it has no voice, and the first once more in a rest.
            let events =
                [note_on(0.0, 60, 1), note_on(0.0, 72, 2), shift(0.0, 1, 3.0), shift(0.1, 2, -2.0), shift(1.9, 1, 5.0)];
            assert_eq!(step_keys(&format!("Voice Mode={mode}"), &events, 5), [63.0, 70.0, 63.0, 70.0, 65.0], "{mode}");
        }
        let latched = [note_on(0.0, 60, 1), shift(0.0, 1, 3.0), note_off(0.1, 60, 1)];
        assert_eq!(step_keys("Arp Latch=On; Arp Octaves=2", &latched, 3), [63.0, 75.0, 63.0]);
    }
}

#[test]
fn expression_and_modulation_return_with_their_note_in_mono() {
    for shift in SHIFTS {
        for mode in ["Voice Mode=Mono", "Voice Mode=Legato"] {
            let events = [note_on(0.0, 60, 1), shift(0.0, 1, 12.0), note_on(0.3, 67, 2), note_off(0.6, 67, 2)];
            let audio = play_sine(mode, &events, 0.9);
            for (start, key) in [(0.1, 72.0), (0.4, 67.0), (0.7, 72.0)] {
                assert_near(measured_key(&audio, start, start + 0.2), key, 0.01);
            }
        }
    }
}

#[test]
fn expression_and_modulation_stay_with_a_held_note_through_a_patch_change() {
    for shift in SHIFTS {
        let mut synth = synth(SINE);
        synth.render(&[note_on(0.0, 60, 1), shift(0.0, 1, 7.0)], 0.1);
        assert!(synth.load(&crate::support::synth(&format!("{SINE}Transpose=12")).save()));
        assert_near(measured_key(&synth.render(&[], 0.4).left, 0.1, 0.4), 79.0, 0.01);
        assert!(synth.ended_notes.is_empty());
    }
}

#[test]
fn an_expression_may_precede_its_note_on_on_the_same_sample() {
    for shift in SHIFTS {
        let after = play_sine("", &[note_on(0.01, 60, 1), shift(0.01, 1, 7.0)], 0.2);
        assert!(play_sine("", &[shift(0.01, 1, 7.0), note_on(0.01, 60, 1)], 0.2) == after);
        assert_near(
            measured_key(&play_sine("", &[shift(0.0, 1, 7.0), note_on(0.01, 60, 1)], 0.2), 0.02, 0.2),
            60.0,
            0.01,
        );
    }
}

#[test]
fn a_reused_note_id_addresses_the_newer_note() {
    for shift in SHIFTS {
        let events = [note_on(0.0, 60, 5), note_off(0.05, 60, 5), note_on(0.1, 69, 5), shift(0.15, 5, 2.0)];
        assert_eq!(sounding_keys(&play_sine("Amp Release=10 s", &events, 0.8), 0.3, 0.8, &[60, 62, 69, 71]), [60, 71]);
    }
}

#[test]
fn an_expression_with_a_note_id_does_not_affect_a_midi_note_on_the_same_key() {
    let tuned = (0.1, HostEvent::NoteExpression(Note::new(60, 1), Expression::Tuning, 7.0));
    let audio = play_sine("", &[on(0.0, 60), note_on(0.02, 60, 1), tuned], 0.6);
    assert_eq!(sounding_keys(&audio, 0.2, 0.6, &[60, 67]), [60, 67]);
}

#[test]
fn the_host_gets_one_note_end_for_each_note() {
    for mode in ["Polyphony=2", "Voice Mode=Mono", "Arp=On"] {
        let mut synth = synth(mode);
        let note = |id: i32| Note::new(60 + id as i16, id);
        synth.render(
            &(0..5).map(|id| (0.01 * f64::from(id), HostEvent::NoteOn(note(id), 1.0))).collect::<Vec<_>>(),
            0.2,
        );
        assert_eq!(synth.ended_notes.len(), if mode == "Polyphony=2" { 3 } else { 0 });
        synth.render(&(0..5).map(|id| (0.0, HostEvent::NoteOff(note(id), 0.0))).collect::<Vec<_>>(), 0.5);
        let mut ids: Vec<i32> = synth.ended_notes.iter().map(|note| note.id).collect();
        ids.sort();
        assert_eq!(ids, [0, 1, 2, 3, 4], "{mode}");
    }
}

#[test]
fn the_note_end_follows_soon_after_the_notes_last_voice_ends() {
    let other_patch = synth(&format!("{SINE}Amp Release=300; Transpose=1")).save();
    let cases: [(&str, &[TimedEvent], bool); 6] = [
        ("", &[note_off(0.1, 81, 1)], false),
        ("", &[note_off(0.05, 81, 1)], true),
        ("", &[(0.15, HostEvent::Choke(with_id(1)))], false),
        ("Polyphony=1; Amp Velocity=100", &[(0.15, HostEvent::NoteOn(Note::new(40, 2), 1e-6))], false),
        ("Arp=On", &[note_off(0.3, 81, 1)], false),
        ("Arp=On; Arp Latch=On", &[note_off(0.05, 81, 1), set(0.6, "Arp Latch", "Off")], false),
    ];
    for (settings, events, changes_patch) in cases {
        let mut synth = synth(&format!("{SINE}Amp Release=300;{settings}"));
        let mut audio = Vec::new();
        let mut end = None;
        for slice in 0..2000 {
            let start = f64::from(slice) / 1000.0;
            let due = [note_on(0.0, 81, 1)].into_iter().chain(events.iter().cloned());
            let due: Vec<TimedEvent> =
                due.filter(|event| (event.0 - start).abs() < 1e-4).map(|event| (0.0, event.1)).collect();
            if changes_patch && slice == 100 {
                assert!(synth.load(&other_patch));
            }
            audio.extend(synth.render(&due, 0.001).left);
            end = end.or(synth.ended_notes.iter().any(|note| note.id == 1).then_some(start));
        }
        // The first difference removes the slow settling of the DC blocker.
        let slope: Vec<f32> = audio.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let end = end.unwrap_or_else(|| panic!("{settings}: no end"));
        assert!(peak(span(&slope, end + 0.001, 2.0)) < 3e-5, "{settings}: it sounds after {end} s");
        assert!(peak(span(&slope, end - 0.04, end)) > 3e-6, "{settings}: it is over before {end} s");
    }
}

#[test]
fn a_key_that_is_retriggered_without_a_note_id_has_one_note_end() {
    let mut synth = synth("");
    synth.render(&[note_on(0.0, 64, -1), note_off(0.1, 64, -1), note_on(0.11, 64, -1)], 1.0);
    assert!(synth.ended_notes.is_empty());
    synth.render(&[note_off(0.0, 64, -1)], 1.0);
    assert!(matches!(synth.ended_notes[..], [Note { channel: 0, key: 64, id: -1 }]));
}

#[test]
fn the_host_gets_a_note_end_for_each_note_that_a_reset_ends() {
    let mut synth = synth("");
    synth.render(&[note_on(0.0, 60, 1), note_on(0.0, 64, 2)], 0.1);
    synth.reset();
    synth.render(&[note_on(0.0, 64, 2)], 0.1);
    assert!(matches!(synth.ended_notes[..], [Note { key: 60, id: 1, .. }]));
}

#[test]
fn a_choke_takes_its_notes_out_of_a_latched_arpeggio() {
    let chord = [note_on(0.0, 60, 1), note_on(0.0, 67, 2), note_off(0.1, 60, 1), note_off(0.1, 67, 2)];
    let choked = |note| [&chord[..], &[(0.4, HostEvent::Choke(note))]].concat();
    for note in [with_id(2), Note::new(67, -1)] {
        assert_eq!(step_keys("Arp Latch=On", &choked(note), 4), [60.0; 4]);
    }
    assert_silent(span(&play_sine(&format!("{ARP}Arp Latch=On"), &choked(Note::ANY), 2.0), 0.9, 2.0));
}

#[test]
fn the_pedal_sustains_several_notes_on_one_key_until_that_key_is_retriggered() {
    let stack = [cc(0.0, 64, 127), note_on(0.0, 60, 1), note_on(0.0, 60, 2), note_on(0.05, 60, 3)];
    let tunings = [tune(0.0, 1, 4.0), tune(0.0, 2, 7.0)];
    let released =
        [note_off(0.1, 60, 1), note_off(0.1, 60, 2), note_off(0.15, 60, 3), note_on(0.6, 60, 4), tune(0.6, 4, 12.0)];
    let audio = play_sine("Volume=-6; Amp Release=5", &[&stack[..], &tunings, &released].concat(), 1.0);
    assert_eq!(sounding_keys(&audio, 0.3, 0.6, &[60, 64, 67, 72]), [60, 64, 67]);
    assert_eq!(sounding_keys(&audio, 0.7, 1.0, &[60, 64, 67, 72]), [72]);
}

#[test]
fn a_clap_note_on_with_zero_velocity_starts_a_note() {
    let softest = |time, id| (time, HostEvent::NoteOn(Note::new(69, id), 0.0));
    let mut synth = synth(&format!("{SINE}Amp Velocity=50"));
    let audio = synth.render(&[softest(0.0, 7), note_off(0.3, 69, 7)], 1.0).left;
    assert_near(peak(span(&audio, 0.1, 0.3)), 0.5 * OSC_PEAK, 0.005);
    assert_eq!(synth.ended_notes.len(), 1);
    let overlapping = play_sine("Amp Velocity=100", &[note_on(0.0, 69, -1), softest(0.1, -1)], 0.6);
    assert_near(peak(span(&overlapping, 0.4, 0.6)), OSC_PEAK, 0.005);
}

#[test]
fn per_note_modulation_replaces_global_modulation() {
    const ALL: i32 = -1;
    let chord = [note_on(0.0, 67, 1), note_on(0.0, 72, 2)];
    for (global_time, own_time) in [(0.0, 0.0), (0.1, 0.1), (0.0, 0.1), (0.2, 0.1)] {
        for (global, own) in [(5.0, 7.0), (5.0, 0.0), (1000.0, -7.0)] {
            let mut events = [transpose(global_time, ALL, global), transpose(own_time, 1, own)];
            for _order in 0..2 {
                events.reverse();
                let audio = play_sine("Volume=-6", &[&chord[..], &events].concat(), 0.7);
                let audible = [67.0 + own, 72.0 + global].into_iter().filter(|&key| key <= 120.0);
                let expected = Vec::from_iter(audible.map(|key| key as u8));
                assert_eq!(sounding_keys(&audio, 0.3, 0.7, &Vec::from_iter(40..=120)), expected, "{events:?}");
            }
        }
    }
}

#[test]
fn a_note_with_per_note_modulation_ignores_changes_in_global_modulation() {
    let level = |time: f64, id, amount| (time, HostEvent::ParamMod(with_id(id), "Osc 1 Level".into(), amount));
    let own = [note_on(0.0, 69, 1), level(0.0, 1, -0.25)];
    let moving = (1..100).map(|step| level(0.003 * f64::from(step), -1, -0.5 * f64::from(step % 7) / 7.0));
    let alone = play_sine("", &own, 0.3);
    let with_global = play_sine("", &Vec::from_iter(own.into_iter().chain(moving)), 0.3);
    let change = peak(&difference(&alone, &with_global));
    assert!(change < 1e-5 && peak(&alone) > 0.3, "{change}");
}
