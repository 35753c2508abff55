//! Tests of the distortion's aliasing, harmonics and level.

use crate::plot::Plot;
use crate::support::*;
use realfft::num_complex::Complex64;
use std::f64::consts::PI;

const KEYS: [u8; 10] = [60, 72, 84, 90, 91, 92, 93, 94, 95, 96];

#[test]
fn the_oversampled_types_meet_freis_rule() {
    const KNOWN_MISSES: &[&str] = &["Fold, Pulse, Drive 100, key 96"];
    let title = "Worst alias below the fundamental in dB, by key: Soft, Hard, Tube, Fold";
    let mut plot = Plot::new(title, &[60.0, 72.0, 84.0, 96.0], &[-140.0, -120.0, -100.0, -80.0, -60.0]);
    let inputs = ["Saw", "Pulse", "Sine"].map(|wave| [0, 50, 70, 100].map(|drive| (wave, drive))).concat();
    let results = ["Soft", "Hard", "Tube", "Fold"].map(|kind| {
        let (mut synth, mut cases) =
            (synth(&format!("{UNFILTERED}Distortion Mix=100; Distortion Type={kind}")), Vec::new());
        plot.line(KEYS.map(|key| {
            let aliases = inputs.iter().map(|(wave, drive)| {
                synth.set(&format!("Osc 1 Wave={wave}; Distortion Drive={drive}")).reset();
                let alias = spectrum(&synth.render(&[on(0.0, key)], 0.6).left, 0.4, 0.6).aliasing(hertz(key))[1];
                cases.push((format!("{kind}, {wave}, Drive {drive}, key {key}"), alias));
                alias
            });
            (f64::from(key), aliases.fold(f64::MIN, f64::max))
        }));
        (kind, cases)
    });
    plot.save("distortion");
    for (kind, cases) in results {
        assert_cases(&format!("alias of the {kind} distortion, dB"), cases, MAX_ALIAS_DB, KNOWN_MISSES);
    }
}

#[test]
fn each_type_has_the_harmonics_of_its_curve_and_keeps_the_level() {
    let base = format!("{SINE}Distortion Mix=100; Distortion Drive=60;");
    let distorted = |kind: &str| tone(&format!("{base}Distortion Type={kind}"), 57);
    let harmonic = |tone: &Spectrum, n: f64| db(tone.partial(220.0 * n) / tone.partial(220.0));
    // A gain of 16 drives one oscillator to four times the knee.
    let clipped = |curve: fn(f64) -> f64, n: f64| {
        let angles = || (0..2000).map(|i| PI * f64::from(i) / 1000.0);
        let fourier = |n: f64| angles().map(|x| Complex64::from_polar(curve(4.0 * x.sin()), n * x)).sum::<Complex64>();
        db(fourier(n).norm() / fourier(1.0).norm())
    };
    assert_near(harmonic(&distorted("Soft"), 3.0), clipped(f64::tanh, 3.0), 0.1);
    assert_near(harmonic(&distorted("Hard"), 5.0), clipped(|x| x.clamp(-1.0, 1.0), 5.0), 0.1);
    assert_near(harmonic(&distorted("Tube"), 2.0), clipped(|x| (x + 0.35).tanh(), 2.0), 0.1);
    assert!(harmonic(&distorted("Soft"), 2.0) < -90.0);
    // At this Drive, Fold has a gain of 7.47.
    assert_near(harmonic(&distorted("Fold"), 3.0), clipped(|x| (PI / 2.0 * 7.47 / 16.0 * x).sin(), 3.0), 0.1);
    assert_near(harmonic(&distorted("Hard; Distortion Tone=400"), 9.0) - harmonic(&distorted("Hard"), 9.0), -12.7, 0.5);
    // At this Drive, Rate samples at 1,913 Hz, and Bits quantises to steps of 0.0203.
    let held = distorted("Rate");
    assert_near(db(held.partial(held.pitch(1913.0 - 220.0)) / held.partial(220.0)), db(220.0 / (1913.0 - 220.0)), 0.3);
    let coarse = distorted("Bits");
    let noise = (2..90).map(|n| coarse.partial(220.0 * f64::from(n)).powi(2)).sum::<f64>().sqrt();
    assert_near(db(noise), db(2.0 * 0.0203 / 6f64.sqrt()), 3.0);
    let level =
        |settings: &str| db(rms(span(&play(&format!("{UNFILTERED}{settings}"), &[on(0.0, 48)], 0.4), 0.2, 0.4)));
    let changes = ["Soft", "Hard", "Tube", "Fold", "Bits", "Rate"].into_iter().flat_map(|kind| {
        [0, 50, 100].map(|drive| {
            (level(&format!("Distortion Mix=100; Distortion Type={kind}; Distortion Drive={drive}")) - level("")).abs()
        })
    });
    assert_at_most("a distortion's change of level, dB", changes, MAX_LEVEL_CHANGE_DB);
}

#[test]
fn a_mix_of_50_per_cent_causes_no_comb_filtering() {
    let gain = frequency_response("Distortion Mix=50; Distortion Type=Hard; Distortion Drive=0");
    assert_at_most("ripple at a Mix of 50 %, dB", (1..=16).map(|n| gain(1000.0 * f64::from(n)).abs()), LEVEL_JND_DB);
}
