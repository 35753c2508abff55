//! The arpeggiator.

use crate::rig::*;

/// Notes that start and stop on their very samples, with exact silence between them.
pub const CRISP: &str = "Osc 1 Wave=Pulse; Filter Model=Off; Amp Attack=0; Amp Release=0; Arp=On;";

fn steps(settings: &str, cues: &[Cue], count: u8) -> Vec<u8> {
    let audio = play_sine(&format!("Arp=On; Arp Rate=1/8; Amp Release=5;{settings}"), cues, 0.25 * f64::from(count));
    (0..count)
        .map(|step| key_heard(&audio, 0.25 * f64::from(step) + 0.01, 0.25 * f64::from(step) + 0.12).round() as u8)
        .collect()
}

/// The samples, without the latency, at which the level rises from nearly nothing or falls to it.
pub fn edges(audio: &[f32], rising: bool) -> Vec<f64> {
    let loud: Vec<usize> = (0..audio.len()).filter(|&i| audio[i].abs() > 0.01).collect();
    let is_edge = |n: usize| {
        if rising {
            n == 0 || loud[n] - loud[n - 1] > 40
        } else {
            loud.get(n + 1).is_none_or(|next| next - loud[n] > 40)
        }
    };
    (0..loud.len()).filter(|&n| is_edge(n)).map(|n| loud[n] as f64 - LATENCY as f64).collect()
}

#[test]
fn each_pattern_plays_its_order() {
    let chord = [on(0.0, 64), on(0.0, 60), on(0.0, 67)];
    assert_eq!(steps("Arp Mode=Up", &chord, 5), [60, 64, 67, 60, 64]);
    assert_eq!(steps("Arp Mode=Down; Arp Octaves=2", &chord, 7), [79, 76, 72, 67, 64, 60, 79]);
    assert_eq!(steps("Arp Mode=Up-Down", &chord, 6), [60, 64, 67, 64, 60, 64]);
    assert_eq!(steps("Arp Mode=As Played; Voice Mode=Mono", &chord, 4), [64, 60, 67, 64]);
    let random = steps("Arp Mode=Random", &chord, 24);
    assert!([60, 64, 67].iter().all(|key| random.contains(key)) && random.iter().all(|key| [60, 64, 67].contains(key)));
    assert!((1..=6).all(|period| random[period..] != random[..24 - period]));
}

#[test]
fn gate_and_swing_place_each_notes_start_and_end() {
    let audio = play(&format!("{CRISP}Arp Rate=1/8; Arp Gate=25; Arp Swing=50"), &[on(0.1, 81)], 1.05);
    for (rising, times) in [(true, [0.1, 0.4125, 0.6, 0.9125]), (false, [0.178_125, 0.459_375, 0.678_125, 0.959_375])] {
        let edges = edges(&audio, rising);
        assert_eq!(edges.len(), 4);
        edges.iter().zip(times).for_each(|(&sample, time)| assert_near(sample, time * RATE, 2.0));
    }
}

#[test]
fn a_full_gate_plays_legato() {
    let audio = play_sine(
        "Arp=On; Arp Gate=100; Voice Mode=Legato; Amp Decay=50; Amp Sustain=30",
        &[on(0.0, 72), on(0.0, 76)],
        1.0,
    );
    assert_near(peak(span(&audio, 0.2, 1.0)), 0.3 * FULL, 0.01);
}

#[test]
fn latch_holds_a_chord_until_the_next_one_or_until_it_is_switched_off() {
    let cues =
        [on(0.0, 60), on(0.0, 64), off(0.1, 60), off(0.1, 64), on(0.9, 72), on(0.95, 76), off(0.97, 72), off(0.97, 76)];
    assert_eq!(steps("Arp Latch=On", &cues, 7), [60, 64, 60, 64, 72, 76, 72]);
    for stop in [set(1.0, "Arp Latch", "Off"), set(1.0, "Arp", "Off"), cc(1.0, 123, 0)] {
        assert_silent(span(&play("Arp=On; Arp Latch=On", &[&cues[..], &[stop]].concat(), 1.6), 1.4, 1.6));
    }
}

#[test]
fn it_runs_at_the_hosts_tempo_with_the_transport_stopped() {
    let mut synth = synth(CRISP);
    synth.song = Some(Song { is_playing: false, ..Song::at(150.0, 0.3) });
    let starts = edges(&synth.render(&[on(0.05, 81)], 0.5).left, true);
    (0..5).for_each(|step| assert_near(starts[step], (0.05 + 0.1 * step as f64) * RATE, 1.0));
}

#[test]
fn it_is_still_on_the_hosts_beat_after_ten_minutes_and_follows_a_jump() {
    let (rate, tempo, mut dice) = (44_100.0, 127.3, Dice(3));
    let mut synth = synth_at(rate, CRISP);
    synth.song = Some(Song::at(tempo, 0.1));
    // The pulse starts at its edge, so its first loud sample follows a note's start by this much.
    let lag = edges(&synth_at(rate, CRISP).render(&[on(0.0, 81)], 0.05).left, true)[0];
    let mut errors_in = |synth: &mut Instance, cues: &[Cue], seconds: f64| {
        let first_beat = synth.song.unwrap().beat;
        let starts = edges(&synth.render_in_blocks(cues, seconds, || 100 + dice.below(900)).left, true);
        let error = |sample: f64| {
            let step = 4.0 * (first_beat + (sample - lag) / rate * tempo / 60.0);
            (step - step.round()).abs() / 4.0 * 60.0 / tempo * rate
        };
        assert_near(starts.len() as f64, seconds * tempo / 15.0, 2.0);
        starts[1..].iter().map(|&sample| error(sample)).collect::<Vec<_>>()
    };
    let mut errors = errors_in(&mut synth, &[on(0.0, 81)], 602.0);
    synth.song = Some(Song::at(tempo, 16.07));
    errors.extend(errors_in(&mut synth, &[], 2.0));
    assert_worst("arpeggio step off the beat, samples", errors, 0.5);
}

#[test]
fn a_latched_chord_ends_only_for_messages_on_its_own_channel() {
    for number in [120, 123] {
        let cues = [on(0.0, 60), off(0.05, 60), channel(5, cc(0.1, number, 0)), cc(0.6, number, 0)];
        let audio = play_sine("Arp=On; Arp Latch=On", &cues, 1.4);
        assert!(peak(span(&audio, 0.4, 0.6)) > 0.1);
        assert_silent(span(&audio, 1.2, 1.4));
    }
}

/// The times at which notes start and end, in a song that starts on a beat at 120 beats a minute.
fn times_in_song(settings: &str, cues: &[Cue], seconds: f64) -> [Vec<f64>; 2] {
    let mut synth = synth(&format!("{CRISP}{settings}"));
    synth.song = Some(Song::at(120.0, 0.0));
    let audio = synth.render(cues, seconds).left;
    [true, false].map(|rising| edges(&audio, rising).iter().map(|sample| (sample / RATE * 1e3).round() / 1e3).collect())
}

#[test]
fn a_late_chord_plays_at_once_for_a_whole_gate_and_then_keeps_to_the_beat() {
    for (rate, step) in [("1/2", 1.0), ("1/4", 0.5), ("1/8", 0.25), ("1/16", 0.125)] {
        for late in [0.005, 0.025, 0.03, 0.06] {
            let settings = format!("Arp Rate={rate}; Arp Gate=20");
            let [starts, ends] = times_in_song(&settings, &[on(step + late, 81), on(step + late, 88)], 2.9 * step);
            assert_eq!(starts.len(), 2, "{rate}, {late} s late");
            assert_near(starts[0], step + late, 1e-3);
            assert_near(ends[0] - starts[0], 0.2 * step, 1e-3);
            assert_near(starts[1], 2.0 * step, 1e-3);
        }
    }
}

#[test]
fn a_late_chord_takes_over_the_step_from_the_one_before() {
    let sequenced = [on(0.0, 60), off(0.53, 60), on(0.53, 72), on(0.53, 76)];
    let latched = [on(0.0, 60), off(0.1, 60), on(0.53, 72), on(0.53, 76)];
    for (latch, cues) in [("Off", sequenced), ("On", latched)] {
        let audio = play_sine(&format!("Arp=On; Arp Rate=1/4; Amp Release=5; Arp Latch={latch}"), &cues, 1.3);
        assert_eq!(keys_heard(&audio, 0.55, 0.75, &[60, 72, 76]), [72]);
        assert_eq!(keys_heard(&audio, 1.02, 1.22, &[60, 72, 76]), [76]);
    }
}

#[test]
fn an_early_chord_waits_for_its_step_and_is_heard_even_if_it_is_over_by_then() {
    for gate in [50, 100] {
        let settings = format!("Arp Rate=1/4; Arp Gate={gate}");
        let expected = [vec![0.5], vec![0.5 + 0.005 * f64::from(gate)]];
        assert_eq!(times_in_song(&settings, &[on(0.4, 81), off(0.45, 81)], 2.0), expected);
    }
    assert_eq!(times_in_song("Arp Rate=1/4; Arp Gate=50", &[on(0.3, 81), off(1.1, 81)], 2.0)[0], [0.5, 1.0]);
    for stop in [cc(0.47, 123, 0), cc(0.47, 120, 0), (0.47, Action::Choke(Note::ANY))] {
        assert!(times_in_song("Arp Rate=1/4", &[on(0.4, 81), off(0.45, 81), stop], 1.0)[0].is_empty());
    }
}
