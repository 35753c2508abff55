//! Tests of the Analog and Classic oscillators: pitch, spectrum, DC offset, pulse width and start phase.

use crate::support::*;
use std::f64::consts::PI;

const RAW: &str = "Filter Model=Off; Volume=0;";
/// The documented tolerances on equal temperament, and on the Fourier series within the BLEP's passband.
const PITCH_TOLERANCE_CENTS: f64 = 0.02;
const HARMONIC_TOLERANCE_DB: f64 = 0.01;
/// A DC offset that starts and stops with a note causes a thump. A thousandth of full scale is too little to hear.
pub const MAX_DC_OFFSET_DBFS: f64 = -60.0;

#[test]
fn the_pitch_follows_equal_temperament_at_every_rate() {
    let errors = [22_050.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0].into_iter().flat_map(|rate| {
        (21..=117).step_by(6).map(move |key| cents(tone_at(rate, RAW, key).pitch(hertz(key)) / hertz(key)).abs())
    });
    assert_at_most("pitch error, cents", errors, PITCH_TOLERANCE_CENTS);
}

#[test]
fn coarse_fine_transpose_and_master_tune_add_up() {
    let audio = play_sine("Osc 1 Coarse=7; Osc 1 Fine=25; Transpose=-12; Master Tune=-10", &[on(0.0, 69)], 1.0);
    assert_near(measured_key(&audio, 0.0, 1.0), 64.15, 0.0005);
    assert_near(measured_key(&play_sine("Osc 1 Coarse=120", &[on(0.0, 0)], 1.0), 0.0, 1.0), 120.0, 0.0005);
}

/// Returns the amplitude of harmonic `n` of an ideal waveform, from its Fourier series.
fn ideal(wave: &str, width: f64, n: f64) -> f64 {
    match wave {
        "Saw" => 2.0 / (PI * n),
        "Pulse" => 4.0 / (PI * n) * (PI * n * width).sin().abs(),
        _ => 8.0 / (PI * n).powi(2) * (n % 2.0),
    }
}

#[test]
fn analog_waves_are_free_of_aliases_and_keep_their_top_octave() {
    // At 44.1 kHz the BLEP's passband ends below 16 kHz, so the droop there only has to be inaudible.
    for (rate, max_droop) in [(48_000.0, HARMONIC_TOLERANCE_DB), (44_100.0, LEVEL_JND_DB)] {
        let (mut aliases, mut droops) = (Vec::new(), Vec::new());
        for (wave, width) in [("Saw", 0.5), ("Pulse", 0.5), ("Pulse", 0.2), ("Triangle", 0.5)] {
            for key in (36..96).step_by(6).chain(96..=108) {
                let tone = tone_at(rate, &format!("{RAW}Osc 1 Wave={wave}; Osc 1 PW={}", 100.0 * width), key);
                aliases.push(tone.aliasing(hertz(key))[0]);
                let top = (16_000.0 / hertz(key)).floor();
                for n in [1.0, (top / 2.0).ceil(), top - 1.0, top].into_iter().filter(|&n| ideal(wave, width, n) > 1e-6)
                {
                    droops.push(db(tone.partial(n * hertz(key)) / (OSC_PEAK * ideal(wave, width, n))).abs());
                }
            }
        }
        assert_at_most(&format!("Analog alias at {rate} Hz, dB"), aliases, MAX_ANALOG_ALIAS_DB);
        assert_at_most(&format!("Analog harmonic error to 16 kHz at {rate} Hz, dB"), droops, max_droop);
    }
}

#[test]
fn the_saw_is_clean_on_the_keys_at_which_synths_are_compared() {
    let [alias, _, harmonic_error] = saw_purity(PURITY_KEYS.map(|key| tone(RAW, key)));
    assert_at_most("the compared saw's alias, dB", [alias], MAX_ANALOG_ALIAS_DB);
    assert_at_most("the compared saw's harmonic error, dB", [harmonic_error], HARMONIC_TOLERANCE_DB);
}

#[test]
fn the_table_sine_is_pure() {
    /// Below the quantisation noise of 16-bit audio.
    const MAX_SPUR_DB: f64 = -100.0;
    let tone = tone(SINE, 69);
    assert_near(tone.partial(440.0), OSC_PEAK, 0.001);
    let others = tone.bins().filter(|bin| bin.0 > 20.0 && (bin.0 - 440.0).abs() > 20.0);
    assert_at_most("sine's strongest spur, dB", others.map(|bin| db(bin.1 / OSC_PEAK)), MAX_SPUR_DB);
}

#[test]
fn classic_has_subsyns_pitch_steps_and_aliasing() {
    for key in [45, 60, 84] {
        let volts = ((hertz(key) / 15.0).log2() * 2048.0).round() / 2048.0;
        let tone = tone(&format!("{RAW}Osc 1 Model=Classic"), key);
        assert_near(cents(tone.pitch(hertz(key)) / (15.0 * volts.exp2())), 0.0, 0.01);
    }
    // A double-precision model of the 3+3 Hann BLEP reaches −31 dB, and −76 dB below the fundamental.
    let [anywhere, below] = [36, 60, 84, 91, 96, 103, 108].into_iter().fold([f64::MIN; 2], |worst, key| {
        let tone = tone(&format!("{RAW}Osc 1 Model=Classic"), key);
        let aliases = tone.aliasing(tone.pitch(hertz(key)));
        [worst[0].max(aliases[0]), worst[1].max(aliases[1])]
    });
    assert_near(anywhere, -31.0, 2.0);
    assert!((-82.0..-74.0).contains(&below), "{below}");
    for wave in ["Pulse", "Triangle", "Sine"] {
        let level = |model| tone(&format!("{RAW}Osc 1 Model={model}; Osc 1 Wave={wave}"), 57).partial(220.0);
        assert_near(db(level("Classic") / level("Analog")), 0.0, 0.02);
    }
}

#[test]
fn no_analog_or_classic_wave_has_a_dc_offset_even_at_extreme_pulse_widths() {
    let waves = [("Saw", 50), ("Triangle", 50), ("Sine", 50), ("Pulse", 1), ("Pulse", 30), ("Pulse", 99)];
    let cases = ["Analog", "Classic"].into_iter().flat_map(|model| {
        waves.map(|(wave, width)| {
            let settings = format!("{RAW}Osc 1 Model={model}; Osc 1 Wave={wave}; Osc 1 PW={width}");
            // The window starts at the note-on, before the DC blocker could remove an offset.
            db(spectrum(&play(&settings, &[on(0.0, 72)], 0.2), 0.0, 0.2).dc_offset())
        })
    });
    assert_at_most("DC offset, dBFS", cases, MAX_DC_OFFSET_DBFS);
}

#[test]
fn pwm_and_lfo_pw_modulate_the_pulse_width() {
    for parameter in ["Osc 1 PWM", "LFO PW"] {
        let settings = format!("{RAW}Osc 1 Wave=Pulse; LFO 1 Wave=Square; LFO 1 Rate=1; {parameter}=50");
        let first_half = spectrum(&play(&settings, &[on(0.0, 69)], 0.5), 0.05, 0.45);
        assert_near(first_half.partial(880.0), OSC_PEAK * ideal("Pulse", 0.5 + 0.49 / 2.0, 2.0), 0.002);
    }
}

#[test]
fn a_pitch_above_nyquist_is_silent() {
    for wave in ["Saw", "Sine"] {
        assert_silent(&play(&format!("{RAW}Osc 1 Wave={wave}; Osc 1 Coarse=24"), &[on(0.0, 127)], 0.1));
    }
}

#[test]
fn reset_phase_repeats_a_note_and_free_phase_does_not() {
    let change = |phase: &str| {
        let audio =
            play(&format!("Osc 1 Unison=3; Osc 1 Phase={phase}"), &[on(0.0, 60), off(0.1, 60), on(1.0, 60)], 1.1);
        peak(&difference(span(&audio, 0.0, 0.09), span(&audio, 1.0, 1.09)))
    };
    assert_eq!(change("Reset"), 0.0);
    assert!(change("Free") > 0.05);
}
