//! Tests of the parametric filter against Lane and Hoory's difference equation, and of the ladder and Drive.

use crate::support::*;
use realfft::num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2, TAU};

/// The documented tolerance on the paper's transfer functions.
const TOLERANCE_DB: f64 = 0.04;

/// Returns the gain of Lane and Hoory's filter at `at`, from the formulas of their Figure 18. `theta` and `at` are in
/// radians a sample, and `width` is θ₀/Q for the band-pass and the band-stop.
fn reference_gain(kind: &str, theta: f64, damping: f64, width: f64, at: f64) -> f64 {
    let w =
        if matches!(kind, "Lowpass" | "Highpass") { damping / 2.0 * theta.sin() } else { (width / 2.0).min(1.5).tan() };
    let beta = 0.5 * (1.0 - w) / (1.0 + w);
    let gamma = (0.5 + beta) * theta.cos();
    let alphas = match kind {
        "Lowpass" => [1.0, 2.0, 1.0].map(|x| x * (0.5 + beta - gamma) / 4.0),
        "Highpass" => [1.0, -2.0, 1.0].map(|x| x * (0.5 + beta + gamma) / 4.0),
        "Bandpass" => [1.0, 0.0, -1.0].map(|x| x * (0.5 - beta) / 2.0),
        _ => [(0.5 + beta) / 2.0, -gamma, (0.5 + beta) / 2.0],
    };
    let z = Complex64::from_polar(1.0, -at);
    (2.0 * (alphas[0] + alphas[1] * z + alphas[2] * z * z) / (1.0 - 2.0 * gamma * z + 2.0 * beta * z * z)).norm()
}

/// Returns the filter's errors in dB at a low saw's harmonics, wherever `expected` is above −50 dB.
fn errors(rate: f64, settings: &str, expected: impl Fn(f64) -> f64) -> Vec<f64> {
    let (key, steady) = (16, |settings: &str| {
        let audio = synth_at(rate, &format!("Volume=-18;{settings}")).render(&[on(0.0, 16)], 4.0).left;
        Spectrum::new(&audio[audio.len() * 3 / 4..], rate)
    });
    let (filtered, raw) = (steady(settings), steady("Filter Model=Off"));
    // Above 48 kHz an extra low-pass matches the top octaves to the lower rates, which `sample_rates.rs` checks.
    let highest = if rate > RATE { 4000.0 } else { 0.45 * rate };
    let frequencies = (0..28).map(|i| 1.29f64.powi(i).round() * hertz(key)).filter(|&f| f < highest);
    let audible = frequencies.map(|f| (f, expected(TAU * f / rate))).filter(|point| db(point.1) > -50.0);
    audible.map(|(f, gain)| db(filtered.partial(f) / raw.partial(f) / gain).abs()).collect()
}

#[test]
fn all_four_types_follow_the_papers_difference_equation() {
    let mut all = Vec::new();
    for kind in ["Lowpass", "Highpass", "Bandpass", "Notch"] {
        for (rate, cutoff) in [(48e3, 20.0), (48e3, 200.0), (48e3, 2500.0), (48e3, 20e3), (44.1e3, 20e3), (192e3, 20.0)]
        {
            for (resonance, slope) in [(0.0, 12), (0.9, 12), (0.4, 24)] {
                let (theta, damping) = (TAU * cutoff / rate, SQRT_2 * (-5.0f64 * resonance).exp2());
                let second = if matches!(kind, "Bandpass" | "Notch") { damping } else { SQRT_2 };
                let section = |damping: f64, at| reference_gain(kind, theta, damping, theta * damping, at);
                let settings = format!(
                    "Filter Type={kind}; Filter Cutoff={cutoff}; Filter Resonance={}; Filter Slope={slope}",
                    100.0 * resonance
                );
                all.extend(errors(rate, &settings, |at| {
                    section(damping, at) * if slope == 24 { section(second, at) } else { 1.0 }
                }));
            }
        }
    }
    assert_at_most("parametric response error, dB", all, TOLERANCE_DB);
}

#[test]
fn constant_bandwidth_is_the_same_at_every_cutoff() {
    for kind in ["Bandpass", "Notch"] {
        for (cutoff, width) in [(20.0, 2000.0), (500.0, 100.0), (8000.0, 100.0)] {
            let settings = format!(
                "Filter Type={kind}; Filter Cutoff={cutoff}; Filter Constant Bandwidth=On; Filter Bandwidth={width}"
            );
            let errors =
                errors(RATE, &settings, |at| reference_gain(kind, TAU * cutoff / RATE, 0.0, TAU * width / RATE, at));
            assert_at_most(&format!("{kind} {width} Hz wide at {cutoff} Hz, dB"), errors, TOLERANCE_DB);
        }
    }
}

/// Returns the centre frequency in Hz of a narrow band-pass, as the spectral centroid of noise through it.
fn centre(settings: &str, key: u8) -> f64 {
    let noise = "Osc 1 Level=0; Noise Level=100; Filter Type=Bandpass; Filter Slope=24; Filter Resonance=100; Filter Cutoff=1k;";
    let audio = play(&format!("{noise}{settings}"), &[on(0.0, key)], 4.0);
    let spectrum = spectrum(&audio, 0.2, 4.0);
    let (weighted, total) =
        spectrum.bins().fold((0.0, 0.0), |sums, (f, level)| (sums.0 + f * level * level, sums.1 + level * level));
    weighted / total
}

#[test]
fn keytrack_envelope_and_lfo_move_the_cutoff_by_their_intervals() {
    let cases = [
        ("", 84, 0.0),
        ("Filter Keytrack=100", 72, 12.0),
        ("Filter Keytrack=50", 36, -12.0),
        ("Filter Env=24; Filter Sustain=50; Filter Decay=10", 60, 12.0),
        ("Filter Env=-12; Filter Sustain=100", 60, -12.0),
        ("LFO Cutoff=7; LFO 1 Wave=Square; LFO 1 Rate=0.01", 60, 7.0),
    ];
    for (settings, key, semitones) in cases {
        assert_near(cents(centre(settings, key) / 1000.0) / 100.0, semitones, 0.2);
    }
}

const TRACKING_LADDER: &str =
    "Osc 1 Level=0; Filter Model=Ladder; Filter Slope=24; Filter Keytrack=100; Filter Cutoff=261.6256;";

#[test]
fn the_ladder_self_oscillates_in_tune() {
    let mut errors = Vec::new();
    for (rate, resonance) in [(44_100.0, 100), (48_000.0, 100), (48_000.0, 95), (96_000.0, 100)] {
        for key in (36..=96).step_by(6) {
            let tone = tone_at(rate, &format!("{TRACKING_LADDER}Filter Resonance={resonance}"), key);
            assert!(tone.partial(tone.pitch(hertz(key))) > 0.02);
            errors.push(cents(tone.pitch(hertz(key)) / hertz(key)).abs());
        }
    }
    assert_at_most("ladder self-oscillation error, cents", errors, PITCH_JND_CENTS);
    assert!(peak(span(&play(&format!("{TRACKING_LADDER}Filter Resonance=88"), &[on(0.0, 60)], 1.0), 0.9, 1.0)) < 1e-4);
    let turned_up = play(TRACKING_LADDER, &[on(0.0, 60), set(0.1, "Filter Resonance", "100")], 1.0);
    assert!(peak(span(&turned_up, 0.9, 1.0)) > 0.02);
}

#[test]
fn the_ladders_small_signal_response_has_four_real_poles() {
    let gain = |settings: &str, key| {
        let tone = tone(&format!("{SINE}Osc 1 Level=10; Filter Model=Ladder; Filter Cutoff=440;{settings}"), key);
        db(tone.partial(hertz(key)) / (0.1 * OSC_PEAK))
    };
    for key in [45, 69, 93] {
        let x = hertz(key) / 440.0;
        let (low, high) = (db(1.0 / x.hypot(1.0)), db(x / x.hypot(1.0)));
        let band = low + high + db(2.0);
        for (kind, per_two_poles) in [("Lowpass", 2.0 * low), ("Highpass", 2.0 * high), ("Bandpass", band)] {
            assert_near(gain(&format!("Filter Type={kind}"), key), per_two_poles, 0.5);
            assert_near(gain(&format!("Filter Type={kind}; Filter Slope=24"), key), 2.0 * per_two_poles, 1.0);
        }
    }
    assert!(gain("Filter Type=Notch", 69) < -25.0 && gain("Filter Type=Notch", 21) > -0.5);
}

#[test]
fn drive_adds_harmonics_and_keeps_the_level() {
    let driven = |drive| tone(&format!("{SINE}Filter Drive={drive}"), 57);
    let third = |tone: &Spectrum| tone.partial(660.0) / tone.partial(220.0);
    assert!(third(&driven(0)) < 1e-5 && third(&driven(1)) < 0.002);
    assert!((0.001..0.02).contains(&third(&tone(&format!("{SINE}Filter Model=Ladder"), 57))));
    // A square wave, which full drive comes close to, has a third harmonic of a third.
    assert_near(third(&driven(100)), 1.0 / 3.0, 0.01);
    for drive in [0, 25, 50, 100] {
        assert_near(db(driven(drive).partial(220.0) / OSC_PEAK), db(4.0 / PI) / 2.0, 2.0);
    }
}
