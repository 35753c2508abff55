//! The timbre does not follow the sample rate.

use crate::factory::{CHORD, PRESETS};
use crate::rig::*;
use crate::slots::all_models;

const RATES: [f64; 5] = [44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0];
const LIMIT_DB: f64 = 2.0;

/// The level of each octave at each rate.
struct Levels(Vec<[f64; 9]>);

impl Levels {
    /// The greatest difference between two rates, in the octaves within `range` decibels of the loudest.
    fn spread(&self, range: f64) -> f64 {
        let loudest = self.0.iter().flatten().copied().fold(f64::MIN, f64::max);
        let spread = |octave: usize| {
            let levels = || self.0.iter().map(|levels| levels[octave]);
            let highest = levels().fold(f64::MIN, f64::max);
            if highest > loudest - range { highest - levels().fold(f64::MAX, f64::min) } else { 0.0 }
        };
        (0..9).map(spread).fold(0.0, f64::max)
    }
}

/// For a held key, without its start.
fn steady(synths: &mut [Instance], settings: &str, key: u8) -> Levels {
    let levels = synths.iter_mut().zip(RATES).map(|(synth, rate)| {
        synth.set(settings).reset();
        let audio = synth.render(&[on(0.0, key)], 0.35).left;
        let held = &audio[(0.1 * rate) as usize..];
        let fade_in = |(index, &x): (usize, &f32)| x * (index as f32 / held.len() as f32 * 3.0).min(1.0).powi(2);
        octaves(&[&held.iter().enumerate().map(fade_in).collect::<Vec<_>>()], rate)
    });
    Levels(levels.collect())
}

/// Asserts the limit for each of these settings and keys, down to `range` below the loudest octave.
fn assert_alike(what: &str, cases: impl IntoIterator<Item = (String, u8)>, range: f64, limit: f64) {
    let mut synths = RATES.map(|rate| synth_at(rate, ""));
    let spreads =
        cases.into_iter().map(|(settings, key)| (steady(&mut synths, &settings, key).spread(range), settings, key));
    let spreads: Vec<_> = spreads.collect();
    let unlike: Vec<_> = spreads.iter().filter(|case| case.0 > limit).collect();
    assert!(unlike.is_empty(), "{unlike:#.1?}");
    assert_worst(&format!("{what} between rates, dB"), spreads.iter().map(|case| case.0), limit);
}

#[test]
fn every_oscillator_model_is_alike_in_its_loudest_30_decibels() {
    let mut cases = Vec::new();
    for model in synth("").choices("Osc 1 Model") {
        for (key, (shape, color)) in
            (30..=102).step_by(9).zip([(50, 50), (100, 100), (100, 0), (25, 50)].into_iter().cycle())
        {
            cases.push((
                format!("Filter Model=Off; Osc 1 Model={model}; Osc 1 Shape={shape}; Osc 1 Color={color}"),
                key,
            ));
        }
    }
    assert_alike("an oscillator model", cases, 30.0, LIMIT_DB);
}

#[test]
fn every_wavetable_fills_the_band_on_every_key_of_an_octave() {
    let tables = synth("").choices("Osc 1 Table");
    let settings = |table| format!("Filter Model=Off; Osc 1 Model=Wavetable; Osc 1 Shape=100; Osc 1 Table={table}");
    let cases = tables.iter().flat_map(|table| (76..88).map(move |key| (settings(table), key)));
    assert_alike("a wavetable", cases, 40.0, LIMIT_DB);
}

/// Noise through these types of every filter model but the comb, which has no types.
fn filtered_noise(kinds: &[&str], cutoffs: &[u32]) -> Vec<(String, u8)> {
    noise_through(all_models().filter(|&model| model != "Comb").chain(["Off"]), kinds, cutoffs)
}

/// At both slopes, with and without Drive. A quick run takes a sample of the costlier models' cases.
fn noise_through<'a>(models: impl Iterator<Item = &'a str>, kinds: &[&str], cutoffs: &[u32]) -> Vec<(String, u8)> {
    let mut cases = Vec::new();
    for model in models {
        let mut of_model = Vec::new();
        for (kind, cutoff) in kinds.iter().flat_map(|kind| cutoffs.iter().map(move |cutoff| (kind, cutoff))) {
            for (slope, drive, color) in [(12, 100, "White"), (24, 0, "White"), (24, 60, "Pink")] {
                let noise = format!("Osc 1 Level=0; Noise Level=100; Noise Color={color}; Filter Drive={drive}");
                let mode = format!("Filter Model={model}; Filter Type={kind}; Filter Slope={slope}");
                of_model.push((format!("{noise}; {mode}; Filter Cutoff={cutoff}"), 60));
            }
        }
        let step = if ["Off", "Parametric", "Ladder"].contains(&model) { 1 } else { stride(4) };
        cases.extend(of_model.into_iter().step_by(step));
    }
    cases
}

#[test]
fn driven_noise_is_near_alike_through_the_comb() {
    let cases = noise_through(["Comb"].into_iter(), &["Lowpass"], &[50, 300, 2500, 7000, 12_000, 20_000]);
    assert_alike("the comb", cases, 30.0, 2.2);
}

#[test]
fn driven_noise_is_alike_through_any_low_pass_from_300_hertz_and_near_at_50() {
    assert_alike("a low-pass", filtered_noise(&["Lowpass"], &[300, 2500, 7000, 12_000, 20_000]), 30.0, LIMIT_DB);
    assert_alike("a low-pass at 50 Hz", filtered_noise(&["Lowpass"], &[50]), 30.0, 2.7);
}

/// Their skirts reach from the cutoff to half the rate, so the higher it is the more they differ.
#[test]
fn the_other_filter_types_are_alike_up_to_2_kilohertz_and_near_up_to_7() {
    const KINDS: [&str; 3] = ["Highpass", "Bandpass", "Notch"];
    assert_alike("another filter type up to 2 kHz", filtered_noise(&KINDS, &[300, 2000]), 30.0, LIMIT_DB);
    assert_alike("another filter type up to 7 kHz", filtered_noise(&KINDS, &[4000, 7000]), 30.0, 4.7);
}

/// The quietest octaves hold only the splash of an attack or of a stepped LFO, which the controls'
/// grid of 32 samples shapes, or what a phaser's highest notch has left.
#[test]
fn every_preset_is_alike_in_its_loudest_25_decibels_and_near_in_its_loudest_40() {
    let cues: Vec<Cue> = CHORD.into_iter().flat_map(|key| [on(0.0, key), off(1.0, key)]).collect();
    let play = |text: &str, rate: f64| {
        let audio = synth_at(rate, "").set_preset(text).unwrap().render(&cues, 1.5);
        octaves(&[&audio.left, &audio.right], rate)
    };
    let of_kind = |with: bool| PRESETS.iter().filter(move |preset| preset.has_phaser() == with).step_by(stride(8));
    let tried = Vec::from_iter(of_kind(false).chain(of_kind(true)));
    let levels = Vec::from_iter(tried.iter().map(|preset| Levels(RATES.map(|rate| play(&preset.text, rate)).into())));
    let misses = levels.iter().filter(|levels| levels.spread(40.0) > LIMIT_DB).count();
    assert_worst("presets that miss the aim in their loudest 40 dB", [misses as f64], 11.0);
    let cases = [(25.0, None, LIMIT_DB), (40.0, Some(false), 5.0), (40.0, Some(true), 9.3)];
    for (range, with_phaser, limit) in cases {
        let presets =
            tried.iter().zip(&levels).filter(|each| with_phaser.is_none_or(|with| with == each.0.has_phaser()));
        let spreads = Vec::from_iter(presets.map(|(preset, levels)| (levels.spread(range), &preset.name)));
        println!(
            "figure: presets over {LIMIT_DB} dB: {:.1?}",
            Vec::from_iter(spreads.iter().filter(|case| case.0 > LIMIT_DB))
        );
        assert_worst(
            &format!("a preset's loudest {range} dB between rates, dB"),
            spreads.iter().map(|case| case.0),
            limit,
        );
    }
}
