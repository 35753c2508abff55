//! Tests of the EQ's frequency response and noise floor.

use crate::plot::{AUDIBLE, Plot};
use crate::support::*;
use realfft::num_complex::Complex64;
use std::f64::consts::PI;

/// Returns a band's gain in dB at `hertz`, by Robert Bristow-Johnson's cookbook, with shelves of slope 1.
fn biquad(band: &str, [corner, gain, quality]: [f64; 3], hertz: f64, rate: f64) -> f64 {
    let (a, (sine, cosine)) = (10f64.powf(gain / 40.0), (2.0 * PI * corner / rate).sin_cos());
    let shelf = |sign: f64, direction: f64| {
        let (level, slope) = ((a + 1.0) + direction * sign * (a - 1.0) * cosine, (2.0 * a).sqrt() * sine);
        [level + slope, -2.0 * sign * (direction * (a - 1.0) + sign * (a + 1.0) * cosine), level - slope]
    };
    let bell = |width: f64| [1.0 + width, -2.0 * cosine, 1.0 - width];
    let (numerator, denominator) = match band {
        "Low" => (shelf(1.0, -1.0).map(|b| a * b), shelf(1.0, 1.0)),
        "High" => (shelf(-1.0, -1.0).map(|b| a * b), shelf(-1.0, 1.0)),
        _ => (bell(sine / 2.0 / quality * a), bell(sine / 2.0 / quality / a)),
    };
    let z = Complex64::from_polar(1.0, -2.0 * PI * hertz / rate);
    let magnitude = |terms: [f64; 3]| (terms[0] + z * (terms[1] + z * terms[2])).norm();
    db(magnitude(numerator) / magnitude(denominator))
}

/// The documented tolerance on the cookbook's formulas.
const TOLERANCE_DB: f64 = 0.02;
/// The noise must be below full scale by the whole range of hearing, even with two shelves at +18 dB.
const MAX_NOISE_DBFS: f64 = -120.0;
const BANDS: [&str; 4] = ["Low", "Mid", "Upper", "High"];
/// Each band's frequency, gain and Q.
const EQ_CASES: [[[f64; 3]; 4]; 4] = [
    [[100.0, 9.0, 1.0], [440.0, -12.0, 2.0], [2500.0, 6.0, 0.7], [8000.0, -9.0, 1.0]],
    [[20.0, -18.0, 1.0], [41.0, 18.0, 10.0], [20_000.0, -18.0, 10.0], [20_000.0, 18.0, 1.0]],
    [[3000.0, -18.0, 1.0], [20.0, -6.0, 0.3], [15_000.0, 18.0, 4.0], [300.0, -5.0, 1.0]],
    [[40.0, 18.0, 1.0], [1000.0, -18.0, 10.0], [9000.0, 0.0, 1.0], [12_000.0, 18.0, 1.0]],
];

fn eq_settings(bands: [[f64; 3]; 4]) -> String {
    let band = |(name, [corner, gain, quality]): (&str, [f64; 3])| {
        let width = if ["Mid", "Upper"].contains(&name) { format!("EQ {name} Q={quality};") } else { String::new() };
        format!("EQ {name} Freq={corner}; EQ {name} Gain={gain}; {width}")
    };
    BANDS.into_iter().zip(bands).map(band).collect::<String>() + "EQ=On;"
}

#[test]
fn the_eq_follows_its_formula() {
    let mut plot = Plot::new("Gain in dB by frequency in Hz", AUDIBLE, &[-30.0, -20.0, -10.0, 0.0, 10.0, 20.0]);
    let mut errors = Vec::new();
    let harmonics =
        std::collections::BTreeSet::from_iter((0..=60).map(|n| 970f64.powf(f64::from(n) / 60.0).round() as u32));
    for rate in [48_000.0, 44_100.0, 96_000.0] {
        let output = |settings: &str| {
            let audio = synth_at(rate, &format!("{UNFILTERED}Volume=-20;{settings}")).render(&[on(0.0, 16)], 2.6).left;
            Spectrum::new(&audio[(1.6 * rate) as usize..], rate)
        };
        let dry = output("");
        for bands in EQ_CASES {
            let wet = output(&eq_settings(bands));
            let frequencies = harmonics.iter().map(|&n| f64::from(n) * hertz(16));
            let measured =
                Vec::from_iter(frequencies.map(|hertz| (hertz, db(wet.partial(hertz) / dry.partial(hertz)))));
            let formula = |hertz: f64| {
                let limited = |band: [f64; 3]| [band[0].min(0.46 * rate), band[1], band[2]];
                BANDS.into_iter().zip(bands).map(|(name, band)| biquad(name, limited(band), hertz, rate)).sum::<f64>()
            };
            errors.extend(measured.iter().map(|&(hertz, gain)| (gain - formula(hertz)).abs()));
            if rate == RATE {
                plot.dots(measured.iter().step_by(2).map(|&(hertz, _)| (hertz, formula(hertz))));
                plot.line(measured);
            }
        }
    }
    plot.save("eq");
    assert_at_most("EQ against its formula, dB", errors, TOLERANCE_DB);
}

/// Everything but the sine's harmonics counts as noise, including the oscillator's own.
#[test]
fn the_eq_adds_no_audible_noise() {
    /// The window's equivalent noise bandwidth, in bins.
    const NOISE_BINS: f64 = 2.8;
    let floors = EQ_CASES.map(|bands| {
        let output =
            spectrum(&play_sine(&format!("Osc 1 Level=10;{}", eq_settings(bands)), &[on(0.0, 69)], 7.0), 6.0, 7.0);
        let is_noise =
            |hertz: f64| (20.0..20_000.0).contains(&hertz) && (hertz - (hertz / 440.0).round() * 440.0).abs() > 12.0;
        db((output.bins().filter(|bin| is_noise(bin.0)).map(|bin| bin.1 * bin.1).sum::<f64>() / NOISE_BINS).sqrt())
    });
    assert_at_most("EQ noise floor, dBFS", floors, MAX_NOISE_DBFS);
}
