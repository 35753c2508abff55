//! Tests that the output is bit-identical at any block size, on any instruction set, and in the plugin and the command;
//! and that events are sample-accurate.

use crate::rack::ALL_ON;
use crate::support::*;

/// A patch with nearly everything switched on.
pub const BUSY: &str = "Osc 1 Unison=3; Osc 1 Phase=Free; Osc 2 Level=60; Osc 2 Wave=Pulse; Osc 2 PWM=40; Osc 2 Sync=On; Osc 2 Coarse=9;
    Osc 3 Level=30; Osc 3 Model=Classic; Osc 3 FM=30; Osc 3 FM Mode=Linear; Sub Level=20; Noise Level=10; Noise Color=Pink; Ring Level=20;
    Filter Cutoff=900; Filter Resonance=50; Filter Env=30; Filter Slope=24; Drift=30; Glide=20; Polyphony=6; Pan Spread=50;
    LFO 2 Sync=1/8; LFO 2 Mode=Shared; LFO 2 Wave=Sample and Hold; Matrix 1 Source=LFO 2; Matrix 1 Amount=20; Matrix 1 Destination=Filter Cutoff;
    Chorus Mix=30; Delay Mix=30; Reverb Mix=30; Reverb Decay=0.5; Volume=-18";

/// Returns 24 pseudo-random notes with sustain pedal, pitch bend and mod wheel. The golden hashes depend on them.
pub fn performance() -> Vec<TimedEvent> {
    let mut rng = Rng(7);
    let mut events = vec![cc(0.2, 64, 127), cc(0.5, 64, 0), bend(0.31, 12_000), cc(0.4, 1, 90)];
    for i in 0..24 {
        let (time, key) = (if i == 0 { 0.0 } else { 0.7 * rng.fraction() }, 36 + rng.below(60) as u8);
        events.extend([on_with_velocity(time, key, 1 + rng.below(127) as u8), off(time + 0.2 * rng.fraction(), key)]);
    }
    events
}

/// Returns [`performance`] as a MIDI file. Two of its keys get a second note-on while they are held. A live note-off
/// ends both notes, but one in a file ends only the older, so the file has each note-off twice.
pub fn performance_file() -> Vec<u8> {
    let mut events = performance();
    events.extend(performance().into_iter().filter(|event| matches!(event.1, HostEvent::Midi([0x80, ..]))));
    midi_file_of(&events)
}

#[test]
fn the_block_size_changes_no_bit() {
    for variant in ["", "; Filter Model=Ladder; Arp=On; Arp Swing=30; Arp Rate=1/32"] {
        let mut events = performance();
        events.extend([set(0.1234, "Filter Cutoff", "3k"), set(0.1236, "Filter Cutoff", "200")]);
        events.push(set(0.45, "Osc 1 Wave", "Triangle"));
        let render = |mut length: Box<dyn FnMut() -> usize>| {
            let mut synth = synth(&format!("{BUSY}{variant}"));
            synth.transport = Some(Transport::at(133.0, 7.25));
            synth.render_in_blocks(&events, 1.2, &mut length)
        };
        let (expected, mut rng) = (render(Box::new(|| 256)), Rng(1));
        assert!(rms(&expected.left) > 0.005);
        for length in [1, 7, 64, 4096] {
            assert!(render(Box::new(move || length)) == expected, "blocks of {length}");
        }
        assert!(render(Box::new(move || 1 + rng.below(700))) == expected);
    }
}

#[test]
fn the_command_renders_the_plugins_bits_on_every_instruction_set() {
    let sets = instruction_sets();
    for variant in [String::new(), "; Filter Model=Ladder; Arp=On".into(), format!("; {ALL_ON}Filter Model=Diode")] {
        let (dir, settings) = (TestDir::new(), format!("{BUSY}{variant}"));
        dir.write("in.mid", performance_file());
        let plugin = synth(&settings).render(&performance(), 2.0);
        for set in &sets {
            let file = dir.render_on(set, "in.mid", &settings);
            assert!(file.left.starts_with(&plugin.left[LATENCY..]), "{set}");
            assert!(file.right.starts_with(&plugin.right[LATENCY..]), "{set}");
        }
    }
}

#[test]
fn a_note_is_the_same_from_any_start_sample() {
    let note = |delay: usize| {
        let start = delay as f64 / RATE;
        play("Amp Attack=0; Filter Cutoff=500", &[on(start, 60), off(start + 0.05, 60)], 0.12)
    };
    let first = note(0);
    assert_eq!(first.iter().position(|&sample| sample != 0.0).map(|index| index.abs_diff(LATENCY) <= 1), Some(true));
    for delay in [1, 15, 16, 31, 32, 255, 300] {
        let delayed = note(delay);
        assert_silent(&delayed[..delay + LATENCY]);
        assert!(delayed[delay..].iter().zip(&first).all(|(a, b)| (a - b).abs() < 1e-6), "{delay}");
    }
}

#[test]
fn the_latency_is_reported_and_is_the_same_at_every_rate() {
    for rate in [22_050.0, 48_000.0, 192_000.0] {
        let mut synth = synth_at(rate, "Filter Model=Ladder; Reverb Mix=50");
        synth.activate(rate);
        assert_eq!(synth.latency(), LATENCY);
    }
}

#[test]
fn automation_starts_on_its_own_sample_and_ramps() {
    let with_change = |sample: usize| play_sine("", &[on(0.0, 45), set(sample as f64 / RATE, "Volume", "-40")], 0.2);
    let steady = play_sine("", &[on(0.0, 45)], 0.2);
    for sample in [4800, 4801, 4831] {
        let changed = with_change(sample);
        let first = changed.iter().zip(&steady).position(|(a, b)| a != b).unwrap();
        assert!((sample + LATENCY..sample + LATENCY + 40).contains(&first), "{first}");
        assert!(changed != with_change(sample + 1));
        assert!(largest_step(&changed[1000..]) < 1.3 * largest_step(&steady[1000..]));
    }
}

#[test]
fn a_note_off_on_the_sample_of_a_parameter_change_is_not_lost() {
    let audio = play("", &[on(0.0, 60), off(0.101, 60), set(0.101, "Filter Cutoff", "1k")], 0.6);
    assert_silent(span(&audio, 0.4, 0.6));
}

#[test]
fn reactivating_at_a_new_rate_equals_a_new_instance() {
    let mut used = synth(BUSY);
    used.render(&performance(), 0.45);
    used.activate(44_100.0);
    assert!(used.render(&performance(), 0.5) == synth_at(44_100.0, BUSY).render(&performance(), 0.5));
}

#[test]
fn instances_share_no_mutable_state() {
    let (mut first, mut second) = (synth(BUSY), synth_at(96_000.0, BUSY));
    let mut output = first.render(&performance()[..8], 0.4).left;
    second.render(&performance(), 0.4);
    output.extend(first.render(&[], 0.4).left);
    let early: Vec<TimedEvent> = performance()[..8].iter().filter(|event| event.0 < 0.4).cloned().collect();
    assert!(output == play(BUSY, &early, 0.8));
}
