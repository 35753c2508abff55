//! Tests of the arpeggiator's modes, gate, swing and latch, and of its sync to the host's transport.

use crate::support::*;

/// Settings for an arpeggio whose notes start and stop on their exact samples, with digital silence between them.
pub const GATED_ARP: &str = "Osc 1 Wave=Pulse; Filter Model=Off; Amp Attack=0; Amp Release=0; Arp=On;";

/// Returns the key that each of the first `count` eighth-note steps plays.
fn step_keys(settings: &str, events: &[TimedEvent], count: u8) -> Vec<u8> {
    let audio = play_sine(&format!("Arp=On; Arp Rate=1/8; Amp Release=5;{settings}"), events, 0.25 * f64::from(count));
    let starts = (0..count).map(|step| 0.25 * f64::from(step));
    starts.map(|start| measured_key(&audio, start + 0.01, start + 0.12).round() as u8).collect()
}

/// Returns the sample indices, less the latency, at which notes start (`rising`) or end.
pub fn edges(audio: &[f32], rising: bool) -> Vec<f64> {
    let loud: Vec<usize> = (0..audio.len()).filter(|&i| audio[i].abs() > 0.01).collect();
    let notes = loud.chunk_by(|earlier, later| later - earlier <= 40);
    notes.map(|note| note[if rising { 0 } else { note.len() - 1 }] as f64 - LATENCY as f64).collect()
}

#[test]
fn each_mode_plays_the_keys_in_its_order() {
    let chord = [on(0.0, 64), on(0.0, 60), on(0.0, 67)];
    assert_eq!(step_keys("Arp Mode=Up", &chord, 5), [60, 64, 67, 60, 64]);
    assert_eq!(step_keys("Arp Mode=Down; Arp Octaves=2", &chord, 7), [79, 76, 72, 67, 64, 60, 79]);
    assert_eq!(step_keys("Arp Mode=Up-Down", &chord, 6), [60, 64, 67, 64, 60, 64]);
    assert_eq!(step_keys("Arp Mode=As Played; Voice Mode=Mono", &chord, 4), [64, 60, 67, 64]);
    let random = step_keys("Arp Mode=Random", &chord, 24);
    assert!([60, 64, 67].iter().all(|key| random.contains(key)) && random.iter().all(|key| [60, 64, 67].contains(key)));
    assert!((1..=6).all(|period| random[period..] != random[..24 - period]));
}

#[test]
fn gate_and_swing_set_each_notes_start_and_end() {
    let audio = play(&format!("{GATED_ARP}Arp Rate=1/8; Arp Gate=25; Arp Swing=50"), &[on(0.1, 81)], 1.05);
    for (rising, times) in [(true, [0.1, 0.4125, 0.6, 0.9125]), (false, [0.178_125, 0.459_375, 0.678_125, 0.959_375])] {
        let edges = edges(&audio, rising);
        assert_eq!(edges.len(), 4);
        edges.iter().zip(times).for_each(|(&sample, time)| assert_near(sample, time * RATE, 2.0));
    }
}

#[test]
fn a_full_gate_plays_legato() {
    let settings = "Arp=On; Arp Gate=100; Voice Mode=Legato; Amp Decay=50; Amp Sustain=30";
    let audio = play_sine(settings, &[on(0.0, 72), on(0.0, 76)], 1.0);
    assert_near(peak(span(&audio, 0.2, 1.0)), 0.3 * OSC_PEAK, 0.01);
}

#[test]
fn latch_holds_a_chord_until_the_next_one_or_until_it_is_switched_off() {
    let events =
        [on(0.0, 60), on(0.0, 64), off(0.1, 60), off(0.1, 64), on(0.9, 72), on(0.95, 76), off(0.97, 72), off(0.97, 76)];
    assert_eq!(step_keys("Arp Latch=On", &events, 7), [60, 64, 60, 64, 72, 76, 72]);
    for stop in [set(1.0, "Arp Latch", "Off"), set(1.0, "Arp", "Off"), cc(1.0, 123, 0)] {
        assert_silent(span(&play("Arp=On; Arp Latch=On", &[&events[..], &[stop]].concat(), 1.6), 1.4, 1.6));
    }
}

#[test]
fn it_follows_the_hosts_tempo_with_the_transport_stopped() {
    let mut synth = synth(GATED_ARP);
    synth.transport = Some(Transport { is_playing: false, ..Transport::at(150.0, 0.3) });
    let starts = edges(&synth.render(&[on(0.05, 81)], 0.5).left, true);
    (0..5).for_each(|step| assert_near(starts[step], (0.05 + 0.1 * step as f64) * RATE, 1.0));
}

#[test]
fn it_stays_on_the_hosts_beat_for_ten_minutes_and_follows_a_jump() {
    let (rate, tempo, mut rng) = (44_100.0, 127.3, Rng(3));
    let mut synth = synth_at(rate, GATED_ARP);
    synth.transport = Some(Transport::at(tempo, 0.1));
    // The pulse starts at an edge, so its first loud sample comes this many samples after the note-on.
    let onset_delay = edges(&synth_at(rate, GATED_ARP).render(&[on(0.0, 81)], 0.05).left, true)[0];
    let mut errors_in = |synth: &mut ClapInstance, events: &[TimedEvent], seconds: f64| {
        let first_beat = synth.transport.unwrap().beat;
        let starts = edges(&synth.render_in_blocks(events, seconds, || 100 + rng.below(900)).left, true);
        let error = |sample: f64| {
            let step = 4.0 * (first_beat + (sample - onset_delay) / rate * tempo / 60.0);
            (step - step.round()).abs() / 4.0 * 60.0 / tempo * rate
        };
        assert_near(starts.len() as f64, seconds * tempo / 15.0, 2.0);
        starts[1..].iter().map(|&sample| error(sample)).collect::<Vec<_>>()
    };
    let mut errors = errors_in(&mut synth, &[on(0.0, 81)], 602.0);
    synth.transport = Some(Transport::at(tempo, 16.07));
    errors.extend(errors_in(&mut synth, &[], 2.0));
    assert_at_most("arpeggio step off the beat, samples", errors, MAX_TIMING_ERROR_SAMPLES);
}

#[test]
fn a_latched_chord_ends_only_for_messages_on_its_own_channel() {
    for number in [120, 123] {
        let events = [on(0.0, 60), off(0.05, 60), channel(5, cc(0.1, number, 0)), cc(0.6, number, 0)];
        let audio = play_sine("Arp=On; Arp Latch=On", &events, 1.4);
        assert!(peak(span(&audio, 0.4, 0.6)) > 0.1);
        assert_silent(span(&audio, 1.2, 1.4));
    }
}

/// Returns the start and the end times of the notes, with the transport running from beat 0 at 120 BPM.
fn note_times(settings: &str, events: &[TimedEvent], seconds: f64) -> [Vec<f64>; 2] {
    let mut synth = synth(&format!("{GATED_ARP}{settings}"));
    synth.transport = Some(Transport::at(120.0, 0.0));
    let audio = synth.render(events, seconds).left;
    [true, false].map(|rising| edges(&audio, rising).iter().map(|sample| (sample / RATE * 1e3).round() / 1e3).collect())
}

#[test]
fn a_late_chord_plays_at_once_for_a_whole_gate_and_then_keeps_to_the_beat() {
    for (rate, step) in [("1/2", 1.0), ("1/4", 0.5), ("1/8", 0.25), ("1/16", 0.125)] {
        for late in [0.005, 0.025, 0.03, 0.06] {
            let settings = format!("Arp Rate={rate}; Arp Gate=20");
            let [starts, ends] = note_times(&settings, &[on(step + late, 81), on(step + late, 88)], 2.9 * step);
            assert_eq!(starts.len(), 2, "{rate}, {late} s late");
            assert_near(starts[0], step + late, 1e-3);
            assert_near(ends[0] - starts[0], 0.2 * step, 1e-3);
            assert_near(starts[1], 2.0 * step, 1e-3);
        }
    }
}

#[test]
fn a_late_chord_takes_over_the_current_step_from_the_previous_chord() {
    let sequenced = [on(0.0, 60), off(0.53, 60), on(0.53, 72), on(0.53, 76)];
    let latched = [on(0.0, 60), off(0.1, 60), on(0.53, 72), on(0.53, 76)];
    for (latch, events) in [("Off", sequenced), ("On", latched)] {
        let audio = play_sine(&format!("Arp=On; Arp Rate=1/4; Amp Release=5; Arp Latch={latch}"), &events, 1.3);
        assert_eq!(sounding_keys(&audio, 0.55, 0.75, &[60, 72, 76]), [72]);
        assert_eq!(sounding_keys(&audio, 1.02, 1.22, &[60, 72, 76]), [76]);
    }
}

#[test]
fn an_early_chord_waits_for_its_step_and_plays_even_if_it_is_released_by_then() {
    for gate in [50, 100] {
        let settings = format!("Arp Rate=1/4; Arp Gate={gate}");
        let expected = [vec![0.5], vec![0.5 + 0.005 * f64::from(gate)]];
        assert_eq!(note_times(&settings, &[on(0.4, 81), off(0.45, 81)], 2.0), expected);
    }
    assert_eq!(note_times("Arp Rate=1/4; Arp Gate=50", &[on(0.3, 81), off(1.1, 81)], 2.0)[0], [0.5, 1.0]);
    for stop in [cc(0.47, 123, 0), cc(0.47, 120, 0), (0.47, HostEvent::Choke(Note::ANY))] {
        assert!(note_times("Arp Rate=1/4", &[on(0.4, 81), off(0.45, 81), stop], 1.0)[0].is_empty());
    }
}
