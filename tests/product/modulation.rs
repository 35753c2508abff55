//! Tests of the LFOs, the macros and the modulation matrix.

use crate::support::*;
use std::f64::consts::TAU;

/// A recording of a sine on key 108, whose amplitude follows a modulation source. It gives the source's value.
struct Probe(Vec<f32>);

impl Probe {
    fn settings(source: &str) -> String {
        let routed = route(16, source, 50.0, "Amp Level");
        format!("{SINE}Amp Velocity=0; Amp Level=50; Wheel Vibrato=0; Bend Range=0;{routed}")
    }

    fn new(source: &str, settings: &str, events: &[TimedEvent], seconds: f64) -> Self {
        Self(play(&(Self::settings(source) + settings), events, seconds))
    }

    fn at(&self, time: f64) -> f64 {
        2.0 * spectrum(&self.0, time - 0.004, time + 0.004).partial(hertz(108)) / OSC_PEAK - 1.0
    }
}

#[test]
fn each_lfo_has_sine_triangle_saw_and_square() {
    type Formula = fn(f64) -> f64;
    let waves: [(&str, Formula); 4] = [
        ("Sine", |x| (TAU * x).sin()),
        ("Triangle", |x| (TAU * x).sin().asin() * 4.0 / TAU),
        ("Saw", |x| 1.0 - 2.0 * x.fract()),
        ("Square", |x| (0.5 - x.fract()).signum()),
    ];
    for n in 1..=3 {
        for (wave, formula) in waves {
            let probe =
                Probe::new(&format!("LFO {n}"), &format!("LFO {n} Wave={wave}; LFO {n} Rate=2"), &[on(0.1, 108)], 1.2);
            for time in [0.03, 0.1, 0.2, 0.33, 0.45, 0.9] {
                assert_near(probe.at(0.1 + time), formula(2.0 * time), 0.01);
            }
        }
    }
}

#[test]
fn smooth_random_interpolates_the_values_of_sample_and_hold() {
    let [held, smooth] = ["Sample and Hold", "Smooth Random"]
        .map(|wave| Probe::new("LFO 1", &format!("LFO 1 Wave={wave}"), &[on(0.0, 108)], 5.0));
    let values: Vec<f64> = (1..24).map(|cycle| held.at(0.2 * f64::from(cycle) + 0.02)).collect();
    for (cycle, pair) in (1..).zip(values.windows(2)) {
        assert_near(held.at(0.2 * f64::from(cycle) + 0.18), pair[0], 0.001);
        assert_near(smooth.at(0.2 * f64::from(cycle) + 0.1), (pair[0] + pair[1]) / 2.0, 0.02);
    }
    assert!(values.iter().any(|&value| value > 0.5) && values.iter().any(|&value| value < -0.5));
}

#[test]
fn a_shared_lfo_runs_freely_and_fade_ramps_the_depth() {
    let shared = Probe::new("LFO 2", "LFO 2 Mode=Shared", &[on(0.3, 108)], 1.0);
    assert_near(shared.at(0.75), -1.0, 0.01);
    let fading = Probe::new("LFO 2", "LFO 2 Wave=Square; LFO 2 Rate=0.1; LFO 2 Fade=800", &[on(0.1, 108)], 1.2);
    [(0.3, 0.25), (0.7, 0.75), (1.1, 1.0)]
        .into_iter()
        .for_each(|(time, depth)| assert_near(fading.at(time), depth, 0.01));
}

#[test]
fn a_synced_lfo_follows_the_beat_or_runs_freely_without_one() {
    let transport = |tempo, beat, is_playing| Some(Transport { is_playing, ..Transport::at(tempo, beat) });
    for (transport, beats_a_second, start) in
        [(None, 2.0, 0.0), (transport(90.0, 5.5, false), 1.5, 0.0), (transport(150.0, 8.5, true), 2.5, 8.5)]
    {
        for (mode, start) in [("Shared", start), ("Per Voice", 0.0)] {
            let mut synth = synth(&format!("{}LFO 3 Sync=1/2; LFO 3 Mode={mode}", Probe::settings("LFO 3")));
            synth.transport = transport;
            let probe = Probe(synth.render(&[on(0.0, 108)], 2.0).left);
            for time in [0.1, 0.7, 1.9] {
                assert_near(probe.at(time), (TAU * (start + time * beats_a_second) / 2.0).sin(), 0.01);
            }
        }
    }
}

#[test]
fn lfo_pitch_and_the_mod_wheel_add_vibrato() {
    let square = "LFO 1 Wave=Square; LFO 1 Rate=1;";
    assert_near(
        measured_key(&play_sine(&format!("{square}LFO Pitch=300"), &[on(0.0, 69)], 1.0), 0.55, 0.95),
        66.0,
        0.001,
    );
    assert_near(measured_key(&play_sine(square, &[on(0.0, 69), cc(0.0, 1, 127)], 0.5), 0.05, 0.45), 69.5, 0.001);
}

#[test]
fn every_performance_source_reaches_the_matrix() {
    let midi = |bytes| (0.1, HostEvent::Midi(bytes));
    let value = 80.0 / 127.0;
    let cases = [
        ("Velocity", on_with_velocity(0.0, 108, 80), value),
        ("Release Velocity", midi([0x80, 108, 80]), value),
        ("Key", cc(0.0, 3, 0), 0.8),
        ("Wheel", cc(0.1, 1, 80), value),
        ("Bend", bend(0.1, 4096), -0.5),
        ("Channel Pressure", midi([0xd0, 80, 0]), value),
        ("Poly Pressure", midi([0xa0, 108, 80]), value),
        ("CC 74", cc(0.1, 74, 80), value),
        ("Breath", cc(0.1, 2, 80), value),
        ("Expression", cc(0.1, 11, 80), value),
        ("Amp Env", cc(0.0, 3, 0), 1.0),
        ("Macro 1", set(0.1, "Macro 1", "30"), 0.3),
        ("Macro 2", set(0.1, "Macro 2", "40"), 0.4),
        ("Macro 3", set(0.1, "Macro 3", "50"), 0.5),
        ("Macro 4", set(0.1, "Macro 4", "60"), 0.6),
    ];
    for (source, event, expected) in cases {
        let probe =
            Probe::new(source, "Voice Mode=Mono; Amp Release=30 s; General MIDI=Off", &[on(0.0, 108), event], 0.2);
        assert_near(probe.at(0.14), expected, 0.015);
    }
    let random = Probe::new("Random", "Polyphony=1", &[on(0.0, 108), on(0.2, 108)], 0.4);
    assert!((random.at(0.05) - random.at(0.15)).abs() < 0.001 && (random.at(0.1) - random.at(0.3)).abs() > 0.05);
}

#[test]
fn a_scaler_multiplies_and_routes_are_summed_before_they_are_clamped() {
    let scaled = Probe::new("Macro 1", "Macro 1=50; Macro 2=40; Matrix 16 Scaler=Macro 2", &[on(0.0, 108)], 0.2);
    assert_near(scaled.at(0.1), 0.2, 0.002);
    let routes = |signs: &[f64]| {
        (1..).zip(signs).map(|(slot, sign)| route(slot, "Velocity", 100.0 * sign, "Amp Level")).collect::<String>()
    };
    let level = |signs: &[f64]| Probe::new("Off", &routes(signs), &[on(0.0, 108)], 0.2).at(0.1);
    assert_near(level(&[1.0, 1.0, -1.0, -1.0]), 0.0, 0.002);
    assert_near(level(&[1.0; 15]), 1.0, 0.002);
    assert_near(level(&[-1.0; 15]), -1.0, 0.002);
}

#[test]
fn a_7_bit_controller_is_smoothed() {
    let settings = format!("Amp Level=0;{}", route(1, "Breath", 100.0, "Amp Level"));
    let audio = play_sine(&settings, &[on(0.0, 45), cc(0.1023, 2, 127)], 0.3);
    assert!(largest_step(span(&audio, 0.1, 0.2)) < 1.2 * largest_step(span(&audio, 0.2, 0.3)));
}

/// Returns the further settings that a parameter needs in order to affect the patch of the next test.
fn enabling_settings(name: &str) -> String {
    let first = name.split(' ').next().unwrap();
    let panel = name.rsplit_once(' ').map_or("", |parts| parts.0);
    let second = "Filter 2 Model=Parametric; Filter 2 Cutoff=900;";
    match (first, name.rsplit(' ').next().unwrap()) {
        ("Osc", "Shape" | "Color") => format!("{panel} Model=FM"),
        ("Filter", "Shape") => format!("{panel} Model=State Variable; {panel} Cutoff=900"),
        ("Filter", "Bandwidth") => format!("{second}{panel} Type=Notch; {panel} Constant Bandwidth=On"),
        ("Filter", "Balance" | "Offset") => {
            format!("{second}Filter Routing=Parallel; Filter Link=On; Filter 2 Type=Highpass")
        }
        _ if name.starts_with("Filter 2") => second.into(),
        ("Aux", _) => route(5, "Aux Env", 30.0, "Pan") + "Aux Sustain=30",
        ("Shape", _) => route(5, panel, 30.0, "Pan"),
        ("EQ", _) => "EQ=On; EQ Low Gain=6; EQ Mid Gain=6; EQ Upper Gain=6; EQ High Gain=6".into(),
        ("Compressor", _) => "Compressor=On; Compressor Release=20".into(),
        ("Distortion", _) => "Distortion Mix=50; Distortion Tone=2k".into(),
        ("Phaser" | "Flanger" | "Ensemble", _) => format!("{first} Mix=50"),
        _ => String::new(),
    }
}

/// Each destination must match a change of its parameter, which also shows that none is without effect.
#[test]
fn modulating_a_parameter_equals_changing_it() {
    let base = "Osc 1 Wave=Pulse; Osc 2 Wave=Pulse; Osc 3 Wave=Pulse; Osc 1 Level=50; Osc 2 Level=50; Osc 3 Level=50; Osc 1 Unison=2; Osc 2 Unison=2;
        Osc 3 Unison=2; Filter Cutoff=1k; Filter Env=12; Amp Level=50; Amp Sustain=50; Filter Sustain=30; Mod Sustain=30; Chorus Mix=30; Delay Mix=30;
        Delay Sync=Off; Delay Time=30; Reverb Mix=30; Macro 1=100; Wheel Vibrato=20;"
        .to_owned() + &route(2, "Mod Env", 10.0, "Pan") + &route(3, "LFO 2", 10.0, "Pan") + &route(4, "LFO 3", 10.0, "Pan");
    let events = [cc(0.0, 1, 60), on(0.0, 50), on_with_velocity(0.07, 57, 60), off(0.1, 50)];
    let (host, mut mismatches) = (synth(""), Vec::new());
    for name in octavolt_patch::ParamId::destinations().iter().map(|id| id.spec().name.clone()) {
        let mode = enabling_settings(&name);
        let settings = format!("{base}{mode};");
        let (mut plain, max) = (synth(&settings), host.parameter(&name).max);
        let fraction = if max > 1.0 { 6.0 / max } else { 0.25 };
        let change = (0.0, HostEvent::ParamValue(name.clone(), plain.value(&name) + fraction * max));
        let changed = play(&settings, &[&[change], &events[..]].concat(), 0.25);
        let routed = play(&(settings.clone() + &route(1, "Macro 1", 100.0 * fraction, &name)), &events, 0.25);
        let distance = |other: &[f32]| rms(&difference(&changed, other));
        let is_match = distance(&routed) < 0.05 * distance(&plain.render(&events, 0.25).left);
        mismatches.extend((!is_match).then_some(name));
    }
    assert!(mismatches.is_empty(), "{mismatches:?}");
}

#[test]
fn a_per_voice_source_does_not_modulate_the_effects() {
    assert!(play(&route(1, "Velocity", 100.0, "Reverb Mix"), &[on(0.0, 60)], 0.2) == play("", &[on(0.0, 60)], 0.2));
}
