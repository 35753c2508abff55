//! Tests that the timbre does not depend on the sample rate, by comparing the level of each octave.

use crate::factory::{CHORD, PRESETS};
use crate::support::*;
use octavolt_patch::Params;

const RATES: [f64; 5] = [44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0];
/// No octave may differ by more than this between two rates, so that a project sounds the same when it is bounced.
const MAX_SPREAD_DB: f64 = 2.0;
/// Only the octaves within this of the loudest count. The quieter ones are masked, and hold little but transients.
const RANGE_DB: f64 = 25.0;

/// The cases of filtered noise that miss the limit. The skirts of a high-pass, a band-pass and a notch reach from the
/// cutoff to half the rate, so those types differ more as the cutoff rises.
const FILTER_MISSES: &str = "\
    Comb Lowpass, 300 Hz, Drive 100; Comb Lowpass, 50 Hz, Drive 100; Diode Lowpass, 50 Hz, Drive 100; \
    Ladder Lowpass, 50 Hz, Drive 100; OTA Lowpass, 50 Hz, Drive 100; Parametric Lowpass, 50 Hz, Drive 100; \
    Sallen-Key Lowpass, 50 Hz, Drive 100; State Variable Lowpass, 50 Hz, Drive 100; \
    Transistor Lowpass, 50 Hz, Drive 100; Ladder Highpass, 4000 Hz, Drive 0; Ladder Highpass, 4000 Hz, Drive 60; \
    Ladder Highpass, 7000 Hz, Drive 0; Ladder Highpass, 7000 Hz, Drive 60; Ladder Bandpass, 7000 Hz, Drive 0; \
    Ladder Bandpass, 7000 Hz, Drive 60; Parametric Bandpass, 4000 Hz, Drive 100; \
    Parametric Bandpass, 7000 Hz, Drive 0; Parametric Bandpass, 7000 Hz, Drive 100; \
    Parametric Bandpass, 7000 Hz, Drive 60; Ladder Notch, 4000 Hz, Drive 0; Ladder Notch, 4000 Hz, Drive 60; \
    Ladder Notch, 7000 Hz, Drive 0; Ladder Notch, 7000 Hz, Drive 100; Ladder Notch, 7000 Hz, Drive 60; \
    Parametric Notch, 7000 Hz, Drive 0; Parametric Notch, 7000 Hz, Drive 60";

/// Returns the greatest difference in dB between two rates, in the octaves within `range` dB of the loudest.
fn spread(levels_by_rate: [[f64; 9]; RATES.len()], range: f64) -> f64 {
    let loudest = levels_by_rate.into_iter().flatten().fold(f64::MIN, f64::max);
    let spread = |octave: usize| {
        let levels = levels_by_rate.map(|levels| levels[octave]).into_iter();
        let highest = levels.clone().fold(f64::MIN, f64::max);
        if highest > loudest - range { highest - levels.fold(f64::MAX, f64::min) } else { 0.0 }
    };
    (0..9).map(spread).fold(0.0, f64::max)
}

/// Returns a function that holds a key with given settings at every rate, and gives the spread after the attack.
fn held_note_spread(range: f64) -> impl FnMut(&str, u8) -> f64 {
    let mut synths = RATES.map(|rate| (synth_at(rate, ""), rate));
    move |settings, key| {
        let levels = synths.each_mut().map(|(synth, rate)| {
            synth.set(settings).reset();
            let audio = synth.render(&[on(0.0, key)], 0.35).left;
            let held = &audio[(0.1 * *rate) as usize..];
            let fade_in = |(index, &x): (usize, &f32)| x * (index as f32 / held.len() as f32 * 3.0).min(1.0).powi(2);
            octave_levels(&[&held.iter().enumerate().map(fade_in).collect::<Vec<_>>()], *rate)
        });
        spread(levels, range)
    }
}

#[test]
fn every_oscillator_model_sounds_the_same_at_every_rate() {
    let (mut measure, mut cases) = (held_note_spread(RANGE_DB), Vec::new());
    let controls = [(50, 50), (100, 100), (100, 0), (25, 50)].into_iter().cycle();
    for model in synth("").choices("Osc 1 Model") {
        for (key, (shape, color)) in (30..=102).step_by(9).zip(controls.clone()) {
            let settings = format!("Filter Model=Off; Osc 1 Model={model}; Osc 1 Shape={shape}; Osc 1 Color={color}");
            cases.push((format!("{model}, key {key}"), measure(&settings, key)));
        }
    }
    assert_cases("an oscillator model between rates, dB", cases, MAX_SPREAD_DB, &[]);
}

#[test]
fn every_wavetable_reaches_16_khz_at_every_rate_on_every_key_of_an_octave() {
    // The top octave is quiet, so the range has to be wider to include it.
    let (mut measure, mut cases) = (held_note_spread(40.0), Vec::new());
    for table in synth("").choices("Osc 1 Table") {
        let settings = format!("Filter Model=Off; Osc 1 Model=Wavetable; Osc 1 Shape=100; Osc 1 Table={table}");
        cases.extend((76..88).map(|key| (format!("{table}, key {key}"), measure(&settings, key))));
    }
    assert_cases("a wavetable between rates, dB", cases, MAX_SPREAD_DB, &[]);
}

/// Plays noise through every filter model at both slopes, with and without Drive. A model without a Type menu
/// counts as a low-pass. A quick run takes a sample of the costlier models' cases.
fn assert_filtered_noise(kind: &str, cutoffs: &[u32]) {
    const MODES: [(u8, u8, &str); 3] = [(12, 100, "White"), (24, 0, "White"), (24, 60, "Pink")];
    let (mut measure, mut cases) = (held_note_spread(RANGE_DB), Vec::new());
    let offers_type = |model: &&str| {
        let mut params = Params::default();
        params.set_text("Filter Model", model).and(params.set_text("Filter Type", kind)).unwrap();
        kind == "Lowpass" || params.filter_controls(0).types.contains(&params.filter_mode(0).kind)
    };
    for model in filter_models().chain(["Off"]).filter(offers_type) {
        let step = if ["Off", "Parametric", "Ladder"].contains(&model) { 1 } else { stride(4) };
        let modes = cutoffs.iter().flat_map(|cutoff| MODES.map(|mode| (cutoff, mode)));
        for (cutoff, (slope, drive, color)) in modes.step_by(step) {
            let settings = format!(
                "Osc 1 Level=0; Noise Level=100; Noise Color={color}; Filter Drive={drive}; Filter Model={model};
                Filter Type={kind}; Filter Slope={slope}; Filter Cutoff={cutoff}"
            );
            cases.push((format!("{model} {kind}, {cutoff} Hz, Drive {drive}"), measure(&settings, 60)));
        }
    }
    let known_misses = Vec::from_iter(FILTER_MISSES.split("; "));
    assert_cases(&format!("noise through a {kind} between rates, dB"), cases, MAX_SPREAD_DB, &known_misses);
}

#[test]
fn every_low_pass_sounds_the_same_at_every_rate() {
    assert_filtered_noise("Lowpass", &[50, 300, 2500, 7000, 12_000, 20_000]);
}

#[test]
fn the_other_filter_types_sound_the_same_at_every_rate_up_to_7_khz() {
    for kind in ["Highpass", "Bandpass", "Notch"] {
        assert_filtered_noise(kind, &[300, 2000, 4000, 7000]);
    }
}

#[test]
fn every_preset_sounds_the_same_at_every_rate() {
    let events = CHORD.map(|key| [on(0.0, key), off(1.0, key)]).concat();
    let cases = PRESETS.iter().step_by(stride(8)).map(|preset| {
        let levels = RATES.map(|rate| {
            let audio = synth_at(rate, "").set_preset(&preset.text).unwrap().render(&events, 1.5);
            octave_levels(&[&audio.left, &audio.right], rate)
        });
        (&preset.name, spread(levels, RANGE_DB))
    });
    assert_cases("a preset between rates, dB", cases, MAX_SPREAD_DB, &[]);
}
