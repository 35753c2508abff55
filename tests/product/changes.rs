//! Tests that a preset change, a discrete change or a parameter jump causes no burst, no dropout and no stale audio.

use crate::factory::{CHORD, PRESETS};
use crate::support::*;

fn chord() -> Vec<TimedEvent> {
    CHORD.map(|key| on_with_velocity(0.0, key, 100)).into()
}

/// Changes each preset to six others, or to every other if `OCTAVOLT_ALL_PAIRS` is set.
#[test]
fn a_preset_change_peaks_at_most_3_db_above_the_louder_preset() {
    const HELD: f64 = 0.25;
    let state_of = |text: &str| synth("").set_preset(text).unwrap().save();
    let states: Vec<Vec<u8>> = PRESETS.iter().map(|preset| state_of(&preset.text)).collect();
    let mut synth = synth("");
    let mut start = |state: &[u8], then: Option<&[u8]>| {
        synth.reset();
        assert!(synth.load(state));
        let held = synth.render(&chord(), HELD);
        then.iter().for_each(|state| assert!(synth.load(state)));
        [stereo_peak(&held), stereo_peak(&synth.render(&[], if then.is_some() { 0.06 } else { HELD }))]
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
        (format!("{} to {}", PRESETS[from].name, PRESETS[to].name), db(changed / alone[from].max(alone[to])))
    });
    assert_cases("peak of a change of preset over the louder one, dB", bursts, MAX_LEVEL_CHANGE_DB, &[]);
}

#[test]
fn held_keys_retrigger_in_the_new_patch_and_end_at_their_note_off() {
    let pluck = "Amp Sustain=0; Amp Decay=20; Amp Trigger=Pulse; Delay Mix=50";
    let organ = stored_file("v1/state.bin");
    let mut changed = synth(pluck);
    changed.render(&[on(0.0, 60), on(0.0, 64), off(0.1, 64)], 0.32);
    let mut fresh = synth("");
    assert!(changed.load(&organ) && fresh.load(&organ));
    let [changed, fresh] = [(&mut changed, off(0.4, 60)), (&mut fresh, on(0.0, 60))]
        .map(|(synth, event)| synth.render(&[event, off(0.4, 60)], 12.0).left);
    assert_near(db(rms(span(&changed, 0.05, 0.4)) / rms(span(&fresh, 0.05, 0.4))), 0.0, 2.0);
    assert_near(measured_key(&changed, 0.05, 0.4), measured_key(&fresh, 0.05, 0.4), 0.2);
    assert_silent(span(&changed, 11.9, 12.0));
}

#[test]
fn a_new_patch_never_boosts_the_previous_tail_and_a_new_note_keeps_its_attack() {
    const QUIET_HALL: &str = "Reverb Mix=15; Reverb Decay=10; Volume=-24; Amp Release=5";
    const LOUD_HALL: &str = "Reverb Mix=90; Reverb Decay=10; Volume=0; Amp Attack=0";
    let ringing = || {
        let mut synth = synth(QUIET_HALL);
        synth.render(&[on(0.0, 60), off(0.2, 60)], 0.5);
        synth
    };
    let tail = ringing().render(&[], 0.1).left;
    let [faded, played] = [vec![], vec![on(0.0, 48)]].map(|events| {
        let mut changed = ringing();
        assert!(changed.load(&synth(LOUD_HALL).save()));
        changed.render(&events, 0.1).left
    });
    assert!(faded.iter().zip(&tail).all(|(faded, unfaded)| faded.abs() <= unfaded.abs()));
    assert!(peak(span(&faded, 0.005, 0.015)) > 0.3 * peak(&tail));
    assert_silent(span(&faded, 0.035, 0.1));
    let fresh = play(LOUD_HALL, &[on(0.0, 48)], 0.1);
    assert!((0..fresh.len()).all(|i| (played[i] - faded[i] - fresh[i]).abs() < 1e-6));
}

#[test]
fn reloading_the_current_state_changes_no_bit() {
    let [mut reloaded, mut untouched] = [(); 2].map(|()| synth("Amp Attack=500; Reverb Mix=30"));
    reloaded.render(&chord(), 0.1);
    untouched.render(&chord(), 0.1);
    let state = reloaded.save();
    assert!(reloaded.load(&state) && reloaded.render(&[], 0.1) == untouched.render(&[], 0.1));
}

#[test]
fn a_discrete_change_to_a_silent_oscillator_is_inaudible() {
    let notes = [on(0.0, 45), on(0.0031, 52), off(0.105, 45), on(0.107, 60)];
    let settings = "Filter Cutoff=700; Filter Resonance=60; Filter Env=20; LFO Amp=40; Delay Mix=30; Amp Release=10";
    let switched = play(settings, &[&notes[..], &[set(0.1, "Osc 3 Wave", "Pulse")]].concat(), 0.2);
    let errors = switched.into_iter().zip(play(settings, &notes, 0.2)).map(|(a, b)| db(f64::from(a - b).abs()));
    assert_at_most("what a discrete change to a silent oscillator changes, dBFS", errors, INAUDIBLE_DB);
}

#[test]
fn a_note_on_at_a_discrete_change_has_the_new_setting_from_its_first_sample() {
    let held = Note::new(30, 1);
    let silent = [(0.0, HostEvent::NoteOn(held, 1.0)), (0.0, HostEvent::NoteExpression(held, Expression::Volume, 0.0))];
    let note = [&silent[..], &[on(0.1003, 60)]].concat();
    let switched = play("Amp Attack=0", &[&note[..], &[set(0.1003, "Osc 1 Wave", "Pulse")]].concat(), 0.2);
    assert!(peak(&switched) > 0.05 && switched == play("Amp Attack=0; Osc 1 Wave=Pulse", &note, 0.2));
}

#[test]
fn a_stage_that_returns_to_the_signal_path_has_no_stale_state() {
    // The stage leaves the signal path while its input is loud, and returns when the input has long been silent.
    let cases = [("Filter Slope", "24", "12"), ("Filter Drive", "60", "0"), ("Filter Model", "Ladder", "Parametric")];
    for (name, used, unused) in cases {
        let events = [on(0.0, 33), set(0.1013, name, unused), set(0.15, "Osc 1 Level", "0"), set(1.5, name, used)];
        let audio = play_sine(&format!("Filter Model=Parametric; Filter Cutoff=60; {name}={used}"), &events, 1.6);
        assert!(peak(span(&audio, 0.05, 0.1)) > 0.1 && peak(span(&audio, 1.5, 1.6)) < 1e-4, "{name}");
    }
}

/// Returns four ways to make the cutoff jump between two frequencies in Hz, each as its settings and its event.
fn cutoff_jumps(from: f64, to: f64) -> [(String, TimedEvent); 4] {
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

/// Returns the peak after a parameter change, in dB against the louder of the steady levels before and after it.
fn overshoot(synth: &mut ClapInstance, key: u8, start: &[TimedEvent], (_, event): &TimedEvent) -> f64 {
    synth.reset();
    let audio = synth.render(&[start, &[on(0.0, key), (0.3, event.clone())]].concat(), 0.7).left;
    db(peak(span(&audio, 0.3, 0.6)) / peak(span(&audio, 0.25, 0.3)).max(peak(span(&audio, 0.65, 0.7))))
}

#[test]
fn a_cutoff_jump_overshoots_by_at_most_6_db() {
    /// A narrow filter rings when a partial is just beside its peak, as it does at a note-on, and the two beat. That
    /// can double the amplitude for a moment, and nothing else may add to it.
    const MAX_OVERSHOOT_DB: f64 = 6.0;
    let mut overshoots = Vec::new();
    let modes = ["Lowpass", "Highpass", "Bandpass", "Notch"].into_iter().flat_map(|kind| [(kind, 12), (kind, 24)]);
    for (model, resonance) in [("Parametric", 90), ("Ladder", 85)] {
        for (kind, slope) in modes.clone() {
            let mode = format!("Filter Model={model}; Filter Type={kind}; Filter Slope={slope};");
            for [from, to] in [[10e3, 50.0], [50.0, 10e3], [3e3, 300.0], [300.0, 3e3], [8e3, 200.0], [700.0, 1200.0]] {
                let mut synth = synth(&format!("Volume=-24; Filter Resonance={resonance};{mode}"));
                for (key, (settings, jump)) in (24..=102).step_by(2).zip(cutoff_jumps(from, to).into_iter().cycle()) {
                    synth.set(&format!("Filter Env=0; Matrix 1 Source=Off;{settings}"));
                    overshoots.push(overshoot(&mut synth, key, &[cc(0.0, 2, if to > from { 0 } else { 127 })], &jump));
                }
            }
        }
    }
    assert_at_most("overshoot after a jump of the cutoff, dB", overshoots, MAX_OVERSHOOT_DB);
}

#[test]
fn a_resonance_jump_releases_no_stored_energy() {
    let overshoots = [33, 45, 69, 93].into_iter().flat_map(|key| {
        ["Bandpass", "Notch", "Highpass"].map(|kind| {
            let settings = format!("Filter Type={kind}; Filter Resonance=100; Filter Cutoff={}", hertz(key));
            overshoot(&mut synth(&settings), key, &[], &set(0.0, "Filter Resonance", "0"))
        })
    });
    assert_at_most("overshoot after a jump of the resonance, dB", overshoots, LEVEL_JND_DB);
}

#[test]
fn a_jump_soon_after_another_change_does_not_overshoot() {
    let narrow = "Filter Type=Bandpass; Filter Cutoff=110; Filter Resonance=95;";
    let by_wheel = format!("{narrow}{}", route(1, "Wheel", -95.0, "Filter Resonance"));
    let mut overshoots = Vec::new();
    for (settings, jump) in [(narrow, set(0.0, "Filter Resonance", "0")), (&by_wheel, cc(0.0, 1, 127))] {
        for (name, value) in [("Osc 1 Phase", "Free"), ("Amp Decay", "20 s")] {
            for lead in [0.001, 0.005, 0.012, 0.02, 0.04] {
                overshoots.push(overshoot(&mut synth(settings), 45, &[set(0.3 - lead, name, value)], &jump));
            }
        }
    }
    assert_at_most("overshoot of a jump after another change, dB", overshoots, LEVEL_JND_DB);
}

#[test]
fn a_ladder_keeps_self_oscillating_through_a_cutoff_jump() {
    const OSCILLATING: &str = "Osc 1 Level=0; Filter Model=Ladder; Filter Slope=24; Filter Resonance=100;";
    let jumps = [[500.0, 2000.0], [4000.0, 600.0], [600.0, 9000.0]];
    let dips = jumps.into_iter().flat_map(|[from, to]| {
        cutoff_jumps(from, to).map(|(settings, (_, jump))| {
            let events = [cc(0.0, 2, if to > from { 0 } else { 127 }), on(0.0, 57), (0.3, jump)];
            let audio = play(&format!("{OSCILLATING}{settings}"), &events, 0.5);
            assert_near(cents(spectrum(&audio, 0.35, 0.5).strongest(20.0, 20e3) / to), 0.0, 30.0);
            let quietest = span(&audio, 0.3, 0.4).chunks(96).map(peak).fold(f64::MAX, f64::min);
            db(peak(span(&audio, 0.25, 0.3)) / quietest)
        })
    });
    assert_at_most("dip of a self-oscillating ladder in a jump, dB", dips, LEVEL_JND_DB);
}

#[test]
fn a_fast_sweep_is_not_treated_as_a_series_of_jumps() {
    // The sweep's steps are each large enough to be a jump, but the filter must keep ringing from one to the next.
    let settings = "Filter Type=Bandpass; Filter Resonance=100; Filter Cutoff=100";
    let sweep = |steps: u32| {
        let step = |n: u32| {
            let progress = f64::from(n) / f64::from(steps);
            let time = 0.1 + 0.1 * (progress - 1.0 / f64::from(steps));
            set(time, "Filter Cutoff", &(100.0 * (6.0 * progress).exp2()).to_string())
        };
        rms(span(&play(settings, &(1..=steps).map(step).chain([on(0.0, 81)]).collect::<Vec<_>>(), 0.25), 0.12, 0.22))
    };
    assert_near(db(sweep(10) / sweep(100)), 0.0, 1.5);
}
