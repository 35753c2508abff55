//! Tests that a note is the same from any start sample, and whatever was played before it.

use crate::factory::flat_preset;
use crate::support::*;
use realfft::num_complex::Complex64;

/// Delays in samples that cover every offset in the engine's block of 32, and a few beyond.
const DELAYS: std::ops::Range<usize> = 1..40;
/// Settings with fast envelopes and LFOs on many destinations in a voice.
const MODULATED: &str =
    "Osc 1 Unison=2; Osc 2 Level=50; Osc 2 Model=FOF; Osc 2 Sync=On; Osc 3 Level=40; Osc 3 Model=Sample;
    Noise Level=20; Filter Model=Ladder; Filter Cutoff=300; Filter Resonance=95; Filter Env=60; Filter Drive=40;
    Filter Attack=1.3; Filter Decay=20; Filter Sustain=50; Filter Release=4; Mod Attack=0; Mod Decay=15;
    LFO 1 Wave=Square; LFO 1 Rate=70; LFO Amp=60; Amp Attack=0; Amp Release=20; Drift=50;
    Matrix 1 Source=Mod Env; Matrix 1 Amount=20; Matrix 1 Destination=Osc 1 Coarse;
    Matrix 2 Source=LFO 1; Matrix 2 Amount=50; Matrix 2 Destination=Pan;
    Matrix 3 Source=Amp Env; Matrix 3 Amount=40; Matrix 3 Destination=Osc 2 Shape;";

fn delayed(events: &[TimedEvent], samples: usize) -> Vec<TimedEvent> {
    events.iter().map(|(time, event)| (time + samples as f64 / RATE, event.clone())).collect()
}

/// Returns the level of the difference between two signals, in dB against `expected`.
fn residue(actual: &[f32], expected: &[f32]) -> f64 {
    db(rms(&difference(actual, expected)) / rms(&expected[..actual.len().min(expected.len())]))
}

/// Returns a silent note. While it plays, a new note does not restart the engine's block grid.
fn silent_key() -> Vec<TimedEvent> {
    let note = Note::new(20, 1);
    vec![(0.0, HostEvent::NoteOn(note, 1.0)), (0.0, HostEvent::NoteExpression(note, Expression::Volume, 0.0))]
}

#[test]
fn a_note_among_others_has_the_same_bits_from_any_sample() {
    for length in [0.0004, 0.0301, 0.0303] {
        let note = [on(0.01, 50), off(0.01 + length, 50)];
        let render = |delay| synth(MODULATED).render(&[silent_key(), delayed(&note, delay)].concat(), 0.08);
        let first = render(0);
        assert!(peak(&first.left) > 0.005);
        for delay in DELAYS {
            let Audio { left, right } = render(delay);
            assert!(first.left.starts_with(&left[delay..]) && first.right.starts_with(&right[delay..]), "{delay}");
        }
    }
}

#[test]
fn analog_kick_has_the_same_bits_from_any_sample() {
    let preset = flat_preset("Analog Kick");
    let hits = [on(0.0, 36), off(0.03, 36), on(0.1003, 36)];
    let render = |delay| synth("").set_preset(&preset).unwrap().render(&delayed(&hits, delay), 0.2).left;
    let first = render(0);
    assert!(peak(&first) > 0.05);
    for delay in DELAYS {
        assert!(first.starts_with(&render(delay)[delay..]), "{delay}");
    }
}

#[test]
fn a_kick_is_the_same_while_the_previous_one_rings() {
    /// A difference of 1 % changes the level by less than 0.1 dB.
    const MAX_RESIDUE_DB: f64 = -40.0;
    // The previous hit fades out in 4 ms.
    let preset = flat_preset("Analog Kick");
    let second_hit = |gap: f64| {
        let events = [on(0.0, 48), off(0.05, 48), on(gap, 48)];
        span(&synth("").set_preset(&preset).unwrap().render(&events, gap + 0.3).left, gap + 0.005, gap + 0.25).to_vec()
    };
    let gaps = [0.125, 0.25, 0.5];
    let moved = |gap: f64| {
        let unmoved = second_hit(gap);
        DELAYS.map(move |delay| residue(&second_hit(gap + delay as f64 / RATE), &unmoved))
    };
    assert_at_most("a kick over a tail, moved by some samples, dB", gaps.into_iter().flat_map(moved), MAX_RESIDUE_DB);
    // In the known miss, the output's DC blocker is still settling from the previous hit.
    let alone = second_hit(2.0);
    let residues = gaps.map(|gap| (format!("{gap} s apart"), residue(&second_hit(gap), &alone)));
    assert_cases("a kick over a tail against one alone, dB", residues, MAX_RESIDUE_DB, &["0.125 s apart"]);
}

#[test]
fn a_new_note_does_not_change_an_effects_tail() {
    const ECHOES: &str = "Amp Release=0; Delay Mix=60; Delay Sync=Off; Delay Time=70; Reverb Mix=50";
    let first = [on(0.0, 57), off(0.05, 57)];
    let tail = play_sine(ECHOES, &first, 0.5);
    let residues = DELAYS.map(|delay| {
        let second = delayed(&delayed(&silent_key(), 14_400), delay);
        residue(span(&play_sine(ECHOES, &[&first[..], &second].concat(), 0.5), 0.3, 0.5), span(&tail, 0.3, 0.5))
    });
    assert_at_most("what a new note does to a tail, dB", residues, INAUDIBLE_DB);
}

#[test]
fn a_legato_note_changes_the_pitch_from_its_own_sample() {
    // The phase shift in cycles that each sample of delay causes.
    let slip = (hertz(69) - hertz(57)) / RATE;
    for glide in [0, 20] {
        let phase = |delay: usize| {
            let events = [vec![on(0.0, 57)], delayed(&[on(0.1, 69)], delay)].concat();
            let audio = play_sine(&format!("Voice Mode=Legato; Glide={glide}"), &events, 0.3);
            let demodulate = |(index, &sample): (usize, &f32)| {
                let angle = std::f64::consts::TAU * hertz(69) * index as f64 / RATE;
                Complex64::from_polar(sample.into(), -angle)
            };
            span(&audio, 0.15, 0.25).iter().enumerate().map(demodulate).sum::<Complex64>()
        };
        let first = phase(0);
        let errors =
            DELAYS.map(|delay| ((first / phase(delay)).arg() / std::f64::consts::TAU / slip - delay as f64).abs());
        assert_at_most(
            &format!("timing error of a legato note at a glide of {glide} ms, samples"),
            errors,
            MAX_TIMING_ERROR_SAMPLES,
        );
    }
}

#[test]
fn a_retriggered_envelope_runs_from_its_own_sample() {
    // The envelope is the amplitude, and falls by 40 dB in 100 ms.
    let settings = "Voice Mode=Mono; Amp Level=0; Mod Decay=100;".to_owned() + &route(1, "Mod Env", 100.0, "Amp Level");
    for attack in [0.0, 0.3, 2.0] {
        let level = |delay: usize| {
            let events = [vec![on(0.0, 69)], delayed(&[on(0.3, 69)], delay)].concat();
            db(rms(span(&play_sine(&format!("{settings}Mod Attack={attack}"), &events, 0.35), 0.31, 0.35)))
        };
        let first = level(0);
        let errors = DELAYS.map(|delay| ((level(delay) - first) / 400.0 * RATE - delay as f64).abs());
        assert_at_most(
            &format!("timing error of an envelope with an attack of {attack} ms, samples"),
            errors,
            MAX_TIMING_ERROR_SAMPLES,
        );
    }
}

#[test]
fn voices_that_have_ended_change_no_bit_of_a_later_one() {
    const PLAIN: &str = "Filter Cutoff=900; Filter Env=30; Amp Sustain=60; Amp Release=10; Glide=0;";
    let routed = route(1, "Key", 40.0, "Osc 2 Level") + &route(2, "Velocity", 30.0, "Osc 1 FM");
    let past: Vec<TimedEvent> = (0..20).flat_map(|n| [on(0.001 * f64::from(n), 50 + n), off(0.03, 50 + n)]).collect();
    let note = [on(0.0, 40), on(0.0133, 64), off(0.2, 40)];
    for model in synth("").choices("Osc 1 Model") {
        let settings = format!("{PLAIN}{routed}Osc 1 Model={model}; Polyphony=32");
        let expected = synth(&settings).render(&note, 0.3);
        let mut used = synth(&settings);
        used.render(&past, 0.6);
        assert!(used.may_sleep && used.render(&note, 0.3) == expected, "{model}");
        used.render(&past, 0.025);
        used.reset();
        assert!(used.render(&note, 0.3) == expected, "{model} after a reset");
    }
}
