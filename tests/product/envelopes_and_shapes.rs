//! Tests of the envelopes' delay, hold, curves and loop, and of the drawn shapes. A `#` in settings is replaced by the
//! name of the envelope or the shape.

use crate::support::*;

/// Returns the settings that make the amplitude follow a modulation source from 0 to 1.
fn as_level(source: &str) -> String {
    let open_amp = "Amp Level=0; Amp Attack=0; Amp Release=30 s; Amp Release Curve=100;";
    if source == "Amp Env" { String::new() } else { format!("{open_amp}{}", route(1, source, 100.0, "Amp Level")) }
}

/// Plays a sine, and returns its amplitude from 0 to 1 as a function of time.
fn amplitude(settings: &str, events: &[TimedEvent], seconds: f64) -> impl Fn(f64) -> f64 + use<> {
    let audio = play_sine(settings, events, seconds);
    // The window of 1 ms holds seven cycles of key 117.
    move |time| rms(span(&audio, time - 0.0005, time + 0.0005)) * 2f64.sqrt() / OSC_PEAK
}

const ENVELOPES: [&str; 4] = ["Amp", "Filter", "Mod", "Aux"];

fn envelope(name: &str, settings: &str, events: &[TimedEvent], seconds: f64) -> impl Fn(f64) -> f64 + use<> {
    let settings = as_level(&format!("{name} Env")) + &settings.replace('#', &format!("{name} "));
    amplitude(&settings, events, seconds)
}

#[test]
fn each_envelopes_delay_attack_hold_and_decay_take_their_set_times() {
    for name in ENVELOPES {
        let level = envelope(name, "#Delay=300; #Attack=100; #Hold=200; #Decay=200; #Sustain=0", &[on(0.0, 117)], 1.0);
        for (time, expected) in [(0.295, 0.0), (0.35, 0.5), (0.41, 1.0), (0.595, 1.0), (0.7, 0.1), (0.8, 0.01)] {
            assert!((level(time) - expected).abs() < 0.012, "{name} at {time}: {}", level(time));
        }
    }
}

#[test]
fn a_curved_stage_follows_its_formula_and_keeps_its_time() {
    /// The tolerance on the formulas, as a fraction of full level.
    const TOLERANCE: f64 = 0.025;
    let rise =
        |curve: f64, x: f64| if curve == 0.0 { x } else { (-4.0 * curve * x).exp_m1() / (-4.0 * curve).exp_m1() };
    let fall = |curve: f64, x: f64| match curve {
        0.5 => 1.0 - 0.99 * x,
        1.0 => 1.01 - 0.01 * 100f64.powf(x),
        0.0 => 0.01f64.powf(x),
        _ => 1.0 / (1.0 + 99.0 * (100f64.powf(0.4 * x) - 1.0) / (100f64.powf(0.4) - 1.0)),
    };
    let mut errors = Vec::new();
    for (name, curve) in ["Amp", "Aux"].into_iter().flat_map(|name| [-1.0, 0.0, 0.5, 1.0].map(|curve| (name, curve))) {
        let curves =
            ["Attack", "Decay", "Release"].map(|stage| format!("#{stage}=500; #{stage} Curve={};", 100.0 * curve));
        let level = envelope(name, &format!("{}#Sustain=50", curves.concat()), &[on(0.0, 117), off(2.0, 117)], 2.6);
        for x in [0.1, 0.3, 0.6, 0.9] {
            let expected = [(0.0, rise(curve, x)), (0.5, 0.5 + 0.5 * fall(curve, x)), (2.0, 0.5 * fall(curve, x))];
            errors.extend(expected.map(|(start, expected)| (level(start + 0.5 * x) - expected).abs()));
        }
        assert!(level(2.505) < 0.006, "{name} {curve}");
    }
    assert_at_most("a curved envelope against its formula", errors, TOLERANCE);
}

#[test]
fn a_long_curved_release_from_a_low_level_ends() {
    for curve in [-100, -20, 100] {
        let mut synth =
            synth_at(96_000.0, &format!("Amp Release=8 s; Amp Release Curve={curve}; Amp Sustain=0.1; Amp Decay=10"));
        synth.render(&[on(0.0, 60), off(0.1, 60)], 0.2);
        assert!((0..32).any(|_| peak(&synth.render(&[], 1.0).left) == 0.0 && synth.may_sleep), "{curve}");
    }
}

#[test]
fn a_looped_envelope_repeats_while_the_key_is_held() {
    for (name, trigger) in [("Amp", "Level"), ("Amp", "Pulse"), ("Mod", "Level")] {
        let settings =
            format!("#Loop=On; #Attack=50; #Hold=50; #Decay=100; #Sustain=0; #Release=20; #Trigger={trigger}");
        let level = envelope(name, &settings, &[on(0.0, 117), off(1.07, 117)], 1.6);
        let mut starts = (0..5).map(|n| 0.2 * f64::from(n));
        assert!(starts.all(|start| level(start + 0.08) > 0.98 && level(start + 0.185) < 0.05), "{name}");
        assert!(level(1.28) < 1e-3 && level(1.48) < 1e-3, "{name}");
    }
}

#[test]
fn a_note_off_during_the_delay_sounds_only_with_the_pulse_trigger_and_never_sticks() {
    for (trigger, sounds) in [("Level", false), ("Pulse", true)] {
        let mut synth = synth(&format!("Amp Delay=100; Amp Decay=30; Amp Loop=On; Amp Trigger={trigger}"));
        let audio = synth.render(&[on(0.0, 60), off(0.05, 60)], 1.0).left;
        assert!((peak(&audio) > 0.01) == sounds && synth.may_sleep, "{trigger}");
    }
}

#[test]
fn a_delayed_note_starts_on_its_sample() {
    let start = |delay: u32, time: f64| {
        let audio = play(&format!("Amp Attack=0; Amp Delay={delay}"), &[on(0.0, 0), off(0.0, 0), on(time, 60)], 0.2);
        span(&audio, time, 0.2).iter().position(|sample| sample.abs() > 0.01).unwrap() as f64
    };
    for time in [0.01, 0.0103, 0.0107] {
        assert_near(start(100, time), 0.1 * RATE, 3.0);
    }
}

/// A shape that rises from 0 to 1 in a quarter of its cycle, falls to 0.5 in the next half, and returns in the rest.
const DRAWN: &str = "#Points=3; #Unipolar=On; #Smooth=0; #Point 1 Level=-100; #Point 2 Level=100; #Point 2 Length=50; #Point 3 Level=0;";

fn shape(n: u8, settings: &str, events: &[TimedEvent], seconds: f64) -> impl Fn(f64) -> f64 + use<> {
    let settings = format!("{DRAWN}{settings}").replace('#', &format!("Shape {n} "));
    amplitude(&format!("{}{settings}", as_level(&format!("Shape {n}"))), events, seconds)
}

#[test]
fn a_shape_passes_through_its_points_in_each_run_mode() {
    let cases: [(&str, &[(f64, f64)]); 8] = [
        ("", &[(0.125, 0.5), (0.5, 0.75), (0.875, 0.25), (1.25, 1.0)]),
        ("#Point 1 Curve=50; #Point 2 Curve=-25", &[(0.125, 0.8), (0.5, 1.0 - 0.5 / 3.0)]),
        ("#Steps=On", &[(0.2, 0.0), (0.3, 1.0), (0.7, 1.0), (0.8, 0.5)]),
        ("#Phase=25; #Sync=1/4", &[(0.125, 0.75), (0.4375, 0.5)]),
        ("#Run=Envelope", &[(0.5, 0.75), (1.25, 0.0)]),
        ("#Run=Envelope; #Point 3 Length=0", &[(0.333, 1.0), (1.25, 0.5)]),
        ("#Run=Sequence; #Steps=On; #Sync=1/8", &[(0.2, 0.0), (0.3, 1.0), (0.7, 0.5), (1.1, 1.0)]),
        ("#Run=Sequence; #Steps=On; #Point 2 Length=25; #Rate=4; #Smooth=200", &[(0.2, 0.0), (0.35, 0.9), (1.2, 0.99)]),
    ];
    for (n, (settings, points)) in [1, 2].into_iter().cycle().zip(cases) {
        for mode in ["Per Voice", "Shared"] {
            let level = shape(n, &format!("{settings}; #Mode={mode}"), &[on(0.0, 117)], 1.3);
            for &(time, expected) in points {
                assert!((level(time) - expected).abs() < 0.015, "{settings} {mode} at {time}: {}", level(time));
            }
        }
    }
}

#[test]
fn a_shared_shape_runs_freely_and_a_shared_envelope_retriggers() {
    let at_second_note =
        |settings: &str| shape(1, &format!("Polyphony=1; {settings}"), &[on(0.0, 117), on(0.375, 117)], 0.6)(0.5);
    assert_near(at_second_note(""), 0.5, 0.015);
    assert_near(at_second_note("#Mode=Shared"), 0.75, 0.015);
    assert_near(at_second_note("#Mode=Shared; #Run=Envelope"), 0.5, 0.015);
}

#[test]
fn all_32_steps_of_a_shape_play_and_reach_a_global_destination() {
    let steps = (1..=32).map(|n| format!("Shape 2 Point {n} Level={};", -3 * n)).collect::<String>();
    let settings = format!("{steps}Shape 2 Points=32; Shape 2 Steps=On;{}", route(32, "Shape 2", 50.0, "Volume"));
    let level = amplitude(&settings, &[on(0.0, 117)], 1.0);
    for n in 1..=32 {
        assert_near(db(level((f64::from(n) - 0.2) / 32.0)), -0.03 * f64::from(n) * 36.0, 0.1);
    }
}

#[test]
fn an_lfo_starts_at_its_phase_and_can_be_unipolar() {
    let level = amplitude(&format!("{}LFO 2 Unipolar=On; LFO 2 Phase=25", as_level("LFO 2")), &[on(0.0, 117)], 1.0);
    for time in [0.01, 0.2, 0.5, 0.8] {
        assert_near(level(time), 0.5 + 0.5 * (std::f64::consts::TAU * time).cos(), 0.01);
    }
}
