//! Tests each oscillator model's harmonics against a formula from its source, or against a floating-point reference.

use crate::generators::bessel;
use crate::support::*;
use realfft::num_complex::Complex64;
use std::f64::consts::{PI, TAU};

const KEY: u8 = 57;
const HERTZ: f64 = 220.0;
/// The full-band models limit their spectrum as if the sample rate were this.
const BAND_RATE: f64 = 46_000.0;

fn model(name: &str, settings: &str, key: u8) -> Spectrum {
    tone(&format!("Filter Model=Off; Volume=-12; Osc 1 Model={name};{settings}"), key)
}

/// Asserts that the first `count` harmonics, relative to the strongest, are within `tolerance` dB of a formula. Where
/// the formula is below −50 dB, the harmonic only has to be below −40 dB.
#[track_caller]
fn assert_harmonics(tone: &Spectrum, fundamental: f64, count: u32, tolerance: f64, formula: impl Fn(f64) -> f64) {
    let pairs: Vec<(f64, f64)> =
        (1..=count).map(f64::from).map(|n| (tone.partial(n * fundamental), formula(n).abs())).collect();
    let top = pairs.iter().fold((0.0, 0.0), |top, &pair| if pair.1 > top.1 { pair } else { top });
    for (n, (measured, expected)) in (1..).zip(pairs.iter().map(|pair| (db(pair.0 / top.0), db(pair.1 / top.1)))) {
        let agrees = if expected > -50.0 { (measured - expected).abs() < tolerance } else { measured < -40.0 };
        assert!(agrees, "harmonic {n} is at {measured} dB, not {expected}");
    }
}

/// Returns the unscaled magnitude of harmonic `n` of a waveform that is defined from −½ to ½ cycle.
fn fourier(wave: impl Fn(f64) -> f64, n: f64) -> f64 {
    let times = (0..8000).map(|i| (f64::from(i) + 0.5) / 8000.0 - 0.5);
    times.map(|t| Complex64::from_polar(wave(t), TAU * n * t)).sum::<Complex64>().norm()
}

fn sinc(x: f64) -> f64 {
    (PI * x).sin() / (PI * x)
}

/// Returns the formant frequency at a Shape of 50 %, as a multiple of the fundamental.
fn formant(fundamental: f64) -> f64 {
    150.0 * 2f64.powf(2.5) / fundamental
}

#[test]
fn the_lane_model_is_a_rectified_sine_through_its_two_filters() {
    let warped = |frequency: f64| (PI * frequency / RATE).tan();
    let lowpass = |n: f64| 1.0 / (1.0 + (warped(n * HERTZ) / warped(9000.0)).powi(12)).sqrt();
    let highpass = |n: f64| 1.0 / (warped(16.0 * HERTZ) / warped(n * HERTZ)).hypot(1.0);
    let rectified = |g: f64, n: f64| 1.0 / (4.0 * n * n - 1.0) + if n % 2.0 == 0.0 { g / (n * n - 1.0) } else { 0.0 };
    assert_harmonics(&model("Lane", "", KEY), HERTZ, 50, 0.1, |n| rectified(0.0, n) * lowpass(n) * highpass(n));
    assert_harmonics(&model("Lane", "Osc 1 Wave=Triangle", KEY), HERTZ, 20, 0.1, |n| rectified(-0.25, n) * lowpass(n));
    // The paper's g of −0.2 cancels the second harmonic.
    assert_harmonics(&model("Lane", "Osc 1 Wave=Pulse; Osc 1 PW=40", KEY), HERTZ, 30, 0.1, |n| {
        rectified(-0.2, n) * lowpass(n) * highpass(n)
    });
    assert_harmonics(&model("Lane", "Osc 1 Wave=Sine", KEY), HERTZ, 9, 0.1, |n| f64::from(n == 1.0));
}

/// Asserts that a model's saw, square and triangle are the ideal ones through `filter`, a gain by normalised frequency.
#[track_caller]
fn assert_waves(name: &str, count: u32, tolerance: f64, filter: impl Fn(f64) -> f64) {
    let gain = |n: f64| filter(n * HERTZ / RATE);
    assert_harmonics(&model(name, "", KEY), HERTZ, count, tolerance, |n| gain(n) / n);
    assert_harmonics(&model(name, "Osc 1 Wave=Pulse", KEY), HERTZ, count, tolerance, |n| gain(n) * (n % 2.0) / n);
    assert_harmonics(&model(name, "Osc 1 Wave=Triangle", KEY), HERTZ, count, tolerance, |n| {
        gain(n) * (n % 2.0) / (n * n)
    });
}

#[test]
fn the_segment_with_its_postfilter_is_flat_and_its_sine_is_freis_polynomial() {
    assert_waves("Segment", 72, 0.8, |_| 1.0);
    let terms = [(3.138_982, 1), (-5.133_625, 3), (2.428_288, 5), (-0.433_645, 7)];
    let polynomial = |t: f64| terms.iter().map(|&(c, power)| c * (2.0 * t).powi(power)).sum();
    let tone = model("Segment", "Osc 1 Wave=Sine", KEY);
    let expected = db(fourier(polynomial, 3.0) / fourier(polynomial, 1.0));
    assert_near(db(tone.partial(3.0 * HERTZ) / tone.partial(HERTZ)), expected, 0.2);
}

#[test]
fn dpw_and_sips_are_the_ideal_waves_through_one_or_two_boxcar_filters() {
    assert_waves("DPW", 90, 0.05, sinc);
    assert_waves("SIPS", 90, 0.05, sinc);
    assert_waves("SIPS 2", 90, 0.05, |f| sinc(f).powi(2) / (0.75 + Complex64::from_polar(0.25, TAU * f)).norm());
    assert_harmonics(&model("DPW", "Osc 1 Wave=Sine", KEY), HERTZ, 9, 0.05, |n| (n % 2.0) / n.powi(3));
}

#[test]
fn the_fm_pair_has_bessel_sidebands() {
    // A ratio of 3 and an index of 2: harmonic n gets the sidebands at n and at −n.
    let sideband = |harmonic: f64| {
        if (harmonic - 1.0) % 3.0 == 0.0 { bessel((harmonic as i32 - 1) / 3, 2.0) } else { 0.0 }
    };
    assert_harmonics(&model("FM", "", KEY), HERTZ, 20, 0.05, |n| sideband(n) - sideband(-n));
}

#[test]
fn fm_feedback_follows_freis_envelope_and_imitates_a_saw_and_a_triangle() {
    // β = 0.6. The feedback loop solves Kepler's equation, whose series is exact. Frei's envelope is only a fit.
    let tone = model("FM Feedback", "Osc 1 Shape=40; Osc 1 Color=0", 33);
    assert_harmonics(&tone, 55.0, 8, 0.7, |n| bessel(n as i32, 0.6 * n) / n);
    assert_harmonics(&tone, 55.0, 5, 2.5, |n| {
        if n == 1.0 { 1.0 } else { (0.3 + 1.48 * (-n).exp()) * (0.6 - 0.25 * 0.216f64).powf(n - 1.0) }
    });
    assert_harmonics(&model("FM Saw", "", 45), 110.0, 9, 3.5, |n| 1.0 / n);
    assert_harmonics(&model("FM Triangle", "", 45), 110.0, 9, 3.5, |n| (n % 2.0) / (n * n));
}

#[test]
fn the_basic_wavetable_holds_the_classic_waves_and_morphs_between_them() {
    let at = |position: f64| model("Wavetable", &format!("Osc 1 Shape={position}"), KEY);
    assert_harmonics(&at(0.0), HERTZ, 9, 0.02, |n| f64::from(n == 1.0));
    assert_harmonics(&at(25.0), HERTZ, 30, 0.02, |n| (n % 2.0) / (n * n));
    assert_harmonics(&at(50.0), HERTZ, 64, 0.02, |n| 1.0 / n);
    assert_harmonics(&at(75.0), HERTZ, 64, 0.02, |n| (n % 2.0) / n);
    assert_near(at(56.25).partial(440.0), (at(50.0).partial(440.0) + at(62.5).partial(440.0)) / 2.0, 1e-5);
}

#[test]
fn the_summation_formulae_give_their_series() {
    assert_harmonics(&model("BLIT", "", KEY), HERTZ, 90, 0.05, |n| (-n * HERTZ / 2000.0).exp2());
    assert_harmonics(&model("BLIT", "Osc 1 Shape=100", 81), 880.0, 27, 0.05, |n| {
        f64::from(n <= 25.0) * (-n * 880.0 / 16_000.0).exp2()
    });
    assert_harmonics(&model("BLIT Windowed", "Osc 1 Shape=100", KEY), HERTZ, 80, 0.3, |_| 1.0);
    assert_harmonics(&model("BLIT Saw", "", KEY), HERTZ, 72, 0.8, |n| 1.0 / n.hypot(0.05 * 2f64.powf(2.5)));
}

#[test]
fn the_shaped_pulses_have_the_spectra_of_their_shapes() {
    let narrowness = |min: f64, fraction: f64| min + (fraction * BAND_RATE / HERTZ - min) / 8.0;
    let beta = narrowness(1.6, 0.2);
    assert_harmonics(&model("BLIT Gaussian", "", KEY), HERTZ, 25, 0.05, |n| {
        fourier(|t| (-(beta * (PI * t).sin()).powi(2)).exp(), n)
    });
    let lift = |n: f64| 1.0 / (0.65 + Complex64::from_polar(0.35, TAU * n * HERTZ / RATE)).norm();
    let index = narrowness(1.0, 0.16);
    assert_harmonics(&model("BLIT PD", "", KEY), HERTZ, 25, 0.05, |n| {
        lift(n) * fourier(|t| (PI * sigmoid(2.0 * t * index)).cos(), n)
    });
    // Frei gives ±0.8 dB of ripple for the full band.
    assert_harmonics(&model("BLIT WSO", "Osc 1 Shape=100", KEY), HERTZ, 80, 1.6, |_| 1.0);
}

fn sigmoid(x: f64) -> f64 {
    let x = x.clamp(-1.0, 1.0);
    0.396_75 * x.powi(5) - 1.2935 * x.powi(3) + 1.896_75 * x
}

#[test]
fn phase_distortion_bends_a_sine_or_a_cosine() {
    for (color, offset) in [(0, 0.0), (100, PI / 2.0)] {
        let tone = model("Phase Distortion", &format!("Osc 1 Color={color}"), KEY);
        assert_harmonics(&tone, HERTZ, 20, 0.05, |n| fourier(|t| (PI * sigmoid(2.0 * t * 2.25) + offset).sin(), n));
    }
}

#[test]
fn chebyshev_mixes_twelve_pure_harmonics() {
    assert_harmonics(&model("Chebyshev", "Osc 1 Shape=81", KEY), HERTZ, 20, 0.02, |n| {
        f64::from(n <= 12.0) * 0.9f64.powf(n)
    });
    assert_harmonics(&model("Chebyshev", "Osc 1 Shape=100; Osc 1 Color=0", KEY), HERTZ, 20, 0.02, |n| {
        f64::from(n <= 12.0) * (n % 2.0)
    });
}

#[test]
fn the_shapers_make_a_triangle_a_sine_and_a_gaussian_edged_square() {
    assert_harmonics(&model("Shaper", "Osc 1 Shape=0", KEY), HERTZ, 13, 0.3, |n| (n % 2.0) / (n * n));
    assert_harmonics(&model("Shaper", "Osc 1 Shape=100", KEY), HERTZ, 9, 0.1, |n| f64::from(n == 1.0));
    let beta = 0.28 * BAND_RATE / HERTZ;
    assert_harmonics(&model("Shaper Square", "Osc 1 Shape=100", KEY), HERTZ, 80, 0.1, |n| {
        (n % 2.0) / n * (-(PI * n / (4.0 * beta)).powi(2)).exp()
    });
}

#[test]
fn vosim_and_vosim_train_have_the_spectra_of_their_pulses() {
    let width = 1.0 / formant(110.0);
    assert_harmonics(&model("VOSIM", "", 45), 110.0, 30, 0.1, |n| {
        (TAU * n * width).sin() / (PI * n * (1.0 - (n * width).powi(2)))
    });
    let train = |t: f64| t.signum() * (PI * (t / width).clamp(-1.0, 1.0)).sin().powi(2);
    assert_harmonics(&model("VOSIM Train", "", 45), 110.0, 30, 0.1, |n| fourier(train, n));
}

#[test]
fn the_formant_oscillators_are_windowed_sines() {
    let ratio = formant(110.0);
    let windowed = |narrowness: f64| {
        move |t: f64| (TAU * ratio * t).sin() * (PI * (narrowness * t).clamp(-0.5, 0.5)).cos().powi(2)
    };
    assert_harmonics(&model("Formant", "", 45), 110.0, 30, 0.05, |n| fourier(windowed(ratio), n));
    assert_harmonics(&model("Formant Variable", "", 45), 110.0, 30, 0.05, |n| fourier(windowed(0.75 + ratio / 4.0), n));
    // At the top of its range, Frei's formant oscillator has the fundamental and a second harmonic at half its level.
    assert_harmonics(&model("Formant", "", 105), 3520.0, 5, 0.05, |n| [1.0, 0.5, 0.0][(n as usize - 1).min(2)]);
    for (position, formants) in [(0, [320.0, 750.0]), (50, [730.0, 1090.0]), (100, [270.0, 2290.0])] {
        let tone = model("Formant Vowel", &format!("Osc 1 Shape={position}"), 21);
        formants
            .into_iter()
            .for_each(|frequency| assert_near(tone.strongest(frequency - 170.0, frequency + 170.0), frequency, 28.0));
    }
}

#[test]
fn the_modified_fof_is_a_decaying_sine_between_cubic_flanks() {
    let flank = |seconds: f64| (seconds * 1200.0).min(1.0).powi(2) * (3.0 - 2.0 * (seconds * 1200.0).min(1.0));
    let grain = |t: f64| {
        let (seconds, left) = ((t + 0.5) / 110.0, (0.5 - t) / 110.0);
        flank(seconds) * flank(left) * (-PI * 160.0 * seconds).exp() * (TAU * formant(1.0) * seconds).sin()
    };
    assert_harmonics(&model("FOF", "", 45), 110.0, 30, 0.1, |n| fourier(grain, n));
}
