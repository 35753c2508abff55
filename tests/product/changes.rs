//! What a change leaves of the sound: no burst, no hole and nothing stale.

use crate::factory::{CHORD, PRESETS};
use crate::rig::*;

fn loudest(audio: &Audio) -> f64 {
    peak(&audio.left).max(peak(&audio.right))
}

fn chord() -> Vec<Cue> {
    CHORD.map(|key| strike(0.0, key, 100)).into()
}

/// `OCTAVOLT_ALL_PAIRS` tries every preset against every other, and not against six of them.
#[test]
fn a_change_to_six_other_presets_peaks_under_3_decibels_above_the_louder() {
    const HELD: f64 = 0.25;
    let state_of = |text: &str| synth("").set_preset(text).unwrap().save();
    let states: Vec<Vec<u8>> = PRESETS.iter().map(|preset| state_of(&preset.text)).collect();
    let mut synth = synth("");
    let mut start = |state: &[u8], then: Option<&[u8]>| {
        synth.reset();
        assert!(synth.load(state));
        let held = synth.render(&chord(), HELD);
        then.iter().for_each(|state| assert!(synth.load(state)));
        [loudest(&held), loudest(&synth.render(&[], if then.is_some() { 0.06 } else { HELD }))]
    };
    let alone: Vec<f64> = states.iter().map(|state| start(state, None).into_iter().fold(0.0, f64::max)).collect();
    let index_of = |name: &str| PRESETS.iter().position(|preset| preset.name == name).unwrap();
    let gap = if std::env::var_os("OCTAVOLT_ALL_PAIRS").is_some() { 1 } else { states.len().div_ceil(6) };
    let others = |from: usize| (1..states.len()).step_by(gap).map(move |step| [from, from + step]);
    let pairs =
        (0..states.len()).step_by(stride(8)).flat_map(others).chain([["Air Columns", "Silk Koto"].map(index_of)]);
    let bursts = pairs.map(|[from, to]| {
        let to = to % states.len();
        let [_, changed] = start(&states[from], Some(&states[to]));
        let burst = db(changed / alone[from].max(alone[to]));
        assert!(burst <= 3.0, "{} to {}: {burst} dB", PRESETS[from].name, PRESETS[to].name);
        burst
    });
    assert_worst("peak of a change of preset over the louder one, dB", bursts, 2.9);
}

#[test]
fn held_keys_sound_in_the_new_sound_as_if_struck_in_it_and_end_when_let_go() {
    let pluck = "Amp Sustain=0; Amp Decay=20; Amp Trigger=Pulse; Delay Mix=50";
    let organ = std::fs::read(project_file("tests/stored/v1/state.bin")).unwrap();
    let mut changed = synth(pluck);
    changed.render(&[on(0.0, 60), on(0.0, 64), off(0.1, 64)], 0.32);
    let mut fresh = synth("");
    assert!(changed.load(&organ) && fresh.load(&organ));
    let [changed, fresh] = [(&mut changed, off(0.4, 60)), (&mut fresh, on(0.0, 60))]
        .map(|(synth, cue)| synth.render(&[cue, off(0.4, 60)], 12.0).left);
    assert_near(db(rms(span(&changed, 0.05, 0.4)) / rms(span(&fresh, 0.05, 0.4))), 0.0, 2.0);
    assert_near(key_heard(&changed, 0.05, 0.4), key_heard(&fresh, 0.05, 0.4), 0.2);
    assert_silent(span(&changed, 11.9, 12.0));
}

#[test]
fn a_new_sound_never_raises_the_old_tail_and_a_new_note_keeps_its_attack() {
    const QUIET_HALL: &str = "Reverb Mix=15; Reverb Decay=10; Volume=-24; Amp Release=5";
    const LOUD_HALL: &str = "Reverb Mix=90; Reverb Decay=10; Volume=0; Amp Attack=0";
    let ringing = || {
        let mut synth = synth(QUIET_HALL);
        synth.render(&[on(0.0, 60), off(0.2, 60)], 0.5);
        synth
    };
    let tail = ringing().render(&[], 0.1).left;
    let [faded, played] = [vec![], vec![on(0.0, 48)]].map(|cues| {
        let mut changed = ringing();
        assert!(changed.load(&synth(LOUD_HALL).save()));
        changed.render(&cues, 0.1).left
    });
    assert!(faded.iter().zip(&tail).all(|(faded, whole)| faded.abs() <= whole.abs()));
    assert!(peak(span(&faded, 0.005, 0.015)) > 0.3 * peak(&tail));
    assert_silent(span(&faded, 0.035, 0.1));
    let fresh = play(LOUD_HALL, &[on(0.0, 48)], 0.1);
    assert!((0..fresh.len()).all(|i| (played[i] - faded[i] - fresh[i]).abs() < 1e-6));
}

#[test]
fn loading_the_state_that_is_playing_changes_no_bit() {
    let [mut reloaded, mut untouched] = [(); 2].map(|()| synth("Amp Attack=500; Reverb Mix=30"));
    reloaded.render(&chord(), 0.1);
    untouched.render(&chord(), 0.1);
    let state = reloaded.save();
    assert!(reloaded.load(&state) && reloaded.render(&[], 0.1) == untouched.render(&[], 0.1));
}

#[test]
fn a_switch_that_is_not_heard_leaves_the_note_as_it_is() {
    let notes = [on(0.0, 45), on(0.0031, 52), off(0.105, 45), on(0.107, 60)];
    let settings = "Filter Cutoff=700; Filter Resonance=60; Filter Env=20; LFO Amp=40; Delay Mix=30; Amp Release=10";
    let switched = play(settings, &[&notes[..], &[set(0.1, "Osc 3 Wave", "Pulse")]].concat(), 0.2);
    let errors = switched.into_iter().zip(play(settings, &notes, 0.2)).map(|(a, b)| db(f64::from(a - b).abs()));
    assert_worst("what an unheard switch changes, dBFS", errors, -80.0);
}

#[test]
fn a_note_struck_with_a_switch_has_the_new_setting_from_its_first_sample() {
    let held = Note::new(30, 1);
    let silent = [(0.0, Action::NoteOn(held, 1.0)), (0.0, Action::Express(held, Expression::Volume, 0.0))];
    let note = [&silent[..], &[on(0.1003, 60)]].concat();
    let switched = play("Amp Attack=0", &[&note[..], &[set(0.1003, "Osc 1 Wave", "Pulse")]].concat(), 0.2);
    assert!(peak(&switched) > 0.05 && switched == play("Amp Attack=0; Osc 1 Wave=Pulse", &note, 0.2));
}

#[test]
fn what_comes_back_into_the_path_holds_nothing_of_its_last_use() {
    // It leaves while the sound is loud, and returns when the source has long been silent.
    let cases = [("Filter Slope", "24", "12"), ("Filter Drive", "60", "0"), ("Filter Model", "Ladder", "Parametric")];
    for (name, used, unused) in cases {
        let cues = [on(0.0, 33), set(0.1013, name, unused), set(0.15, "Osc 1 Level", "0"), set(1.5, name, used)];
        let audio = play_sine(&format!("Filter Model=Parametric; Filter Cutoff=60; {name}={used}"), &cues, 1.6);
        assert!(peak(span(&audio, 0.05, 0.1)) > 0.1 && peak(span(&audio, 1.5, 1.6)) < 1e-4, "{name}");
    }
}

/// The ways in which a player can throw the cutoff from one frequency to another: settings, and the move.
fn throws(from: f64, to: f64) -> [(String, Cue); 4] {
    let [low, high] = [from.min(to), from.max(to)];
    let amount = 100.0 * (high / low).log10() / 3.0;
    let [start, end] = if to > from { [0u8, 1] } else { [1, 0] };
    let semitones = 12.0 * (to / from).log2();
    let routed = |source| format!("Filter Cutoff={low};{}", route(1, source, amount, "Filter Cutoff"));
    [
        (format!("Filter Cutoff={from}"), set(0.0, "Filter Cutoff", &to.to_string())),
        (format!("{}Macro 1={}", routed("Macro 1"), 100 * start), set(0.0, "Macro 1", &(100 * end).to_string())),
        (routed("Breath"), cc(0.0, 2, 127 * end)),
        (format!("Filter Cutoff={from}; Filter Sustain=100"), set(0.0, "Filter Env", &semitones.to_string())),
    ]
}

/// The peak after a move against the louder of the steady sounds before and after it, in decibels.
fn overshoot(synth: &mut Instance, key: u8, start: &[Cue], (_, action): &Cue) -> f64 {
    synth.reset();
    let audio = synth.render(&[start, &[on(0.0, key), (0.3, action.clone())]].concat(), 0.7).left;
    db(peak(span(&audio, 0.3, 0.6)) / peak(span(&audio, 0.25, 0.3)).max(peak(span(&audio, 0.65, 0.7))))
}

/// A narrow filter that meets a partial just beside its peak rings, as it does at a note's start, and
/// the two beat. That can double the level for a moment, and nothing else may add to it.
#[test]
fn no_leap_of_the_cutoff_overshoots_by_6_decibels_on_every_other_key() {
    let mut overshoots = Vec::new();
    let modes = ["Lowpass", "Highpass", "Bandpass", "Notch"].into_iter().flat_map(|kind| [(kind, 12), (kind, 24)]);
    for (model, resonance) in [("Parametric", 90), ("Ladder", 85)] {
        for (kind, slope) in modes.clone() {
            let mode = format!(
                "Filter Model={model}; Filter Resonance={resonance}; Filter Type={kind}; Filter Slope={slope};"
            );
            for [from, to] in [[10e3, 50.0], [50.0, 10e3], [3e3, 300.0], [300.0, 3e3], [8e3, 200.0], [700.0, 1200.0]] {
                let mut synth = synth(&format!("Volume=-24;{mode}"));
                for (key, (settings, leap)) in (24..=102).step_by(2).zip(throws(from, to).into_iter().cycle()) {
                    synth.set(&format!("Filter Env=0; Matrix 1 Source=Off;{settings}"));
                    overshoots.push(overshoot(&mut synth, key, &[cc(0.0, 2, if to > from { 0 } else { 127 })], &leap));
                }
            }
        }
    }
    assert_worst("overshoot after a leap of the cutoff, dB", overshoots, 5.9);
}

#[test]
fn a_leap_of_the_resonance_lets_no_stored_energy_out() {
    let overshoots = [33, 45, 69, 93].into_iter().flat_map(|key| {
        ["Bandpass", "Notch", "Highpass"].map(|kind| {
            let settings = format!("Filter Type={kind}; Filter Resonance=100; Filter Cutoff={}", hertz(key));
            overshoot(&mut synth(&settings), key, &[], &set(0.0, "Filter Resonance", "0"))
        })
    });
    assert_worst("overshoot after a leap of the resonance, dB", overshoots, 1.0);
}

#[test]
fn a_leap_soon_after_another_change_is_still_a_leap() {
    let narrow = "Filter Type=Bandpass; Filter Cutoff=110; Filter Resonance=95;";
    let by_wheel = format!("{narrow}{}", route(1, "Wheel", -95.0, "Filter Resonance"));
    let mut overshoots = Vec::new();
    for (settings, leap) in [(narrow, set(0.0, "Filter Resonance", "0")), (&by_wheel, cc(0.0, 1, 127))] {
        for (name, value) in [("Osc 1 Phase", "Free"), ("Amp Decay", "20 s")] {
            for lead in [0.001, 0.005, 0.012, 0.02, 0.04] {
                overshoots.push(overshoot(&mut synth(settings), 45, &[set(0.3 - lead, name, value)], &leap));
            }
        }
    }
    assert_worst("overshoot of a leap after another change, dB", overshoots, 1.0);
}

#[test]
fn a_singing_ladder_sings_through_a_leap() {
    const SINGING: &str = "Osc 1 Level=0; Filter Model=Ladder; Filter Slope=24; Filter Resonance=100;";
    let leaps = [[500.0, 2000.0], [4000.0, 600.0], [600.0, 9000.0]];
    let dips = leaps.into_iter().flat_map(|[from, to]| {
        throws(from, to).map(|(settings, (_, leap))| {
            let cues = [cc(0.0, 2, if to > from { 0 } else { 127 }), on(0.0, 57), (0.3, leap)];
            let audio = play(&format!("{SINGING}{settings}"), &cues, 0.5);
            assert_near(cents(spectrum(&audio, 0.35, 0.5).strongest(20.0, 20e3) / to), 0.0, 30.0);
            let quietest = span(&audio, 0.3, 0.4).chunks(96).map(peak).fold(f64::MAX, f64::min);
            db(peak(span(&audio, 0.25, 0.3)) / quietest)
        })
    });
    assert_worst("dip of a singing ladder in a leap, dB", dips, 0.3);
}

#[test]
fn a_quick_sweep_is_still_a_sweep() {
    // Its steps are as large as a leap can be, but the filter must ring on from one to the next.
    let settings = "Filter Type=Bandpass; Filter Resonance=100; Filter Cutoff=100";
    let sweep = |steps: u32| {
        let step = |n: u32| {
            let done = f64::from(n) / f64::from(steps);
            set(
                0.1 + 0.1 * (done - 1.0 / f64::from(steps)),
                "Filter Cutoff",
                &(100.0 * (6.0 * done).exp2()).to_string(),
            )
        };
        rms(span(&play(settings, &(1..=steps).map(step).chain([on(0.0, 81)]).collect::<Vec<_>>(), 0.25), 0.12, 0.22))
    };
    assert_near(db(sweep(10) / sweep(100)), 0.0, 1.5);
}
