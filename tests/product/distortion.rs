//! The distortion's aliases, harmonics and level.

use crate::plot::Plot;
use crate::rig::*;
use realfft::num_complex::Complex64;
use std::f64::consts::PI;

const KEYS: [u8; 10] = [60, 72, 84, 90, 91, 92, 93, 94, 95, 96];

/// A wave, and a drive in per cent.
type Setting = (&'static str, u8);

/// The worst alias below the fundamental of one note.
struct Alias {
    key: u8,
    setting: Setting,
    /// In decibels.
    level: f64,
}

fn aliases(kind: &str) -> Vec<Alias> {
    let mut synth = synth(&format!("{BARE}Distortion Mix=100; Distortion Type={kind}"));
    let settings = ["Saw", "Pulse", "Sine"].map(|wave| [0, 50, 70, 100].map(|drive| (wave, drive)));
    let mut aliases = Vec::new();
    for key in KEYS {
        for &(wave, drive) in settings.as_flattened() {
            synth.set(&format!("Osc 1 Wave={wave}; Distortion Drive={drive}")).reset();
            let level = spectrum(&synth.render(&[on(0.0, key)], 0.6).left, 0.4, 0.6).aliasing(hertz(key))[1];
            aliases.push(Alias { key, setting: (wave, drive), level });
        }
    }
    aliases
}

#[test]
fn soft_hard_and_tube_keep_to_freis_rule_and_fold_misses_it_by_a_decibel() {
    /// A limit for the worst wave and drive would let these get worse unseen.
    const CLEANER: [Setting; 5] = [("Saw", 0), ("Saw", 50), ("Saw", 100), ("Pulse", 70), ("Sine", 100)];
    let mut plot = Plot::new(
        "Worst alias below the fundamental in dB, by key: Soft, Hard, Tube, Fold",
        &[60.0, 72.0, 84.0, 96.0],
        &[-140.0, -120.0, -100.0, -80.0, -60.0],
    );
    // Each type's limit at any setting, and its stricter one at the cleaner settings.
    let limits =
        [("Soft", -88.0, None), ("Hard", -85.0, None), ("Tube", -88.0, Some(-89.0)), ("Fold", -79.0, Some(-82.0))];
    let measured = limits.map(|(kind, ..)| aliases(kind));
    for aliases in &measured {
        let worst =
            |key| aliases.iter().filter(|alias| alias.key == key).map(|alias| alias.level).fold(f64::MIN, f64::max);
        plot.line(KEYS.map(|key| (f64::from(key), worst(key))));
    }
    plot.save("distortion");
    for ((kind, limit, stricter), aliases) in limits.into_iter().zip(measured) {
        assert_worst(&format!("alias of the {kind} distortion, dB"), aliases.iter().map(|alias| alias.level), limit);
        if let Some(limit) = stricter {
            let levels = aliases.iter().filter(|alias| CLEANER.contains(&alias.setting)).map(|alias| alias.level);
            assert_worst(&format!("alias of the {kind} distortion at five settings, dB"), levels, limit);
        }
    }
}

#[test]
fn each_distortion_has_its_own_marks_and_keeps_the_level() {
    let of = |settings: &str| {
        tone(&format!("{SINE}Distortion Mix=100; Distortion Drive=60; Distortion Type={settings}"), 57)
    };
    let harmonic = |heard: &Spectrum, n: f64| db(heard.partial(220.0 * n) / heard.partial(220.0));
    // A gain of 16 drives one oscillator to four times the knee.
    let clipped = |curve: fn(f64) -> f64, n: f64| {
        let part = |n: f64| {
            (0..2000)
                .map(|i| PI * f64::from(i) / 1000.0)
                .map(|x| Complex64::from_polar(curve(4.0 * x.sin()), n * x))
                .sum::<Complex64>()
        };
        db(part(n).norm() / part(1.0).norm())
    };
    assert_near(harmonic(&of("Soft"), 3.0), clipped(f64::tanh, 3.0), 0.1);
    assert_near(harmonic(&of("Hard"), 5.0), clipped(|x| x.clamp(-1.0, 1.0), 5.0), 0.1);
    assert_near(harmonic(&of("Tube"), 2.0), clipped(|x| (x + 0.35).tanh(), 2.0), 0.1);
    assert!(harmonic(&of("Soft"), 2.0) < -90.0);
    // Fold has a gain of 7.47 here.
    assert_near(harmonic(&of("Fold"), 3.0), clipped(|x| (PI / 2.0 * 7.47 / 16.0 * x).sin(), 3.0), 0.1);
    assert_near(harmonic(&of("Hard; Distortion Tone=400"), 9.0) - harmonic(&of("Hard"), 9.0), -12.7, 0.5);
    // Rate holds 1,913 samples a second here, and Bits has steps of 0.0203.
    let held = of("Rate");
    assert_near(db(held.partial(held.pitch(1913.0 - 220.0)) / held.partial(220.0)), db(220.0 / (1913.0 - 220.0)), 0.3);
    let coarse = of("Bits");
    assert_near(
        db((2..90).map(|n| coarse.partial(220.0 * f64::from(n)).powi(2)).sum::<f64>().sqrt()),
        db(2.0 * 0.0203 / 6f64.sqrt()),
        3.0,
    );
    let level = |settings: &str| db(rms(span(&play(&format!("{BARE}{settings}"), &[on(0.0, 48)], 0.4), 0.2, 0.4)));
    let changes = ["Soft", "Hard", "Tube", "Fold", "Bits", "Rate"].into_iter().flat_map(|kind| {
        [0, 50, 100].map(|drive| {
            (level(&format!("Distortion Mix=100; Distortion Type={kind}; Distortion Drive={drive}")) - level("")).abs()
        })
    });
    assert_worst("a distortion's change of level, dB", changes, 2.1);
}

#[test]
fn half_a_distortion_has_no_notch() {
    let gain = gain_of("Distortion Mix=50; Distortion Type=Hard; Distortion Drive=0");
    assert_worst("ripple of half a distortion, dB", (1..=16).map(|n| gain(1000.0 * f64::from(n)).abs()), 0.5);
}
