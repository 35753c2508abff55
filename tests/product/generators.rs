//! Tests of the generators: hard sync, FM, the ring modulator, the sub oscillator, noise, unison, drift and pan.

use crate::support::*;
use std::f64::consts::{PI, TAU};

const SYNCED: &str = "Filter Model=Off; Volume=0; Osc 1 Level=0; Osc 2 Level=100; Osc 2 Sync=On;";

#[test]
fn synced_waves_are_free_of_aliases() {
    for wave in ["Saw", "Pulse", "Triangle"] {
        let cases = [36, 60, 77, 89, 93, 96].into_iter().flat_map(|key| {
            [(0, 30), (5, 0), (7, 2), (12, 1), (17, 0), (23, 50), (24, 0)].map(|(coarse, fine)| {
                tone(&format!("{SYNCED}Osc 2 Wave={wave}; Osc 2 Coarse={coarse}; Osc 2 Fine={fine}"), key)
                    .aliasing(hertz(key))[0]
            })
        });
        assert_at_most(&format!("synced {wave} alias, dB"), cases, MAX_ANALOG_ALIAS_DB);
    }
}

#[test]
fn a_synced_saw_has_the_spectrum_of_the_ideal_waveform() {
    let (ratio, tone) = (2f64.powf(17.0 / 12.0), tone(&format!("{SYNCED}Osc 2 Coarse=17"), 57));
    for n in 1..12 {
        let (re, im) = (0..20_000).map(|i| (f64::from(i) + 0.5) / 20_000.0).fold((0.0, 0.0), |(re, im), t| {
            let (value, angle) = (2.0 * (t * ratio).fract() - 1.0, TAU * f64::from(n) * t);
            (re + value * angle.cos(), im + value * angle.sin())
        });
        assert_near(tone.partial(220.0 * f64::from(n)), OSC_PEAK * re.hypot(im) / 10_000.0, 0.001);
    }
}

/// Returns the Bessel function Jₙ(x).
pub fn bessel(n: i32, x: f64) -> f64 {
    (0..2000).map(|i| (f64::from(i) + 0.5) * PI / 2000.0).map(|t| (f64::from(n) * t - x * t.sin()).cos()).sum::<f64>()
        / 2000.0
}

/// Returns SubSyn's FM depth for an FM amount in per cent.
fn fm_depth(percent: f64) -> f64 {
    2.0 * (percent / 100.0).powf(2.8)
}

#[test]
fn linear_and_phase_fm_have_bessel_sidebands() {
    let (carrier, modulator) = (hertz(93), hertz(93 - 41));
    let wideband = 1.0 / (1.0 + (modulator / 1000.0).powi(2)).sqrt();
    for (mode, amount, index) in
        [("Linear", 20.0, 4.0 * fm_depth(20.0) * carrier / modulator), ("Phase", 40.0, TAU * fm_depth(40.0) * wideband)]
    {
        let tone =
            tone(&format!("{SINE}Osc 2 Wave=Sine; Osc 2 Coarse=-41; Osc 1 FM={amount}; Osc 1 FM Mode={mode}"), 93);
        for n in -2..=2 {
            assert_near(tone.partial(carrier + f64::from(n) * modulator), OSC_PEAK * bessel(n, index).abs(), 0.003);
        }
    }
}

#[test]
fn linear_fm_passes_through_zero_and_stays_in_tune() {
    let tone = tone("Filter Model=Off; Osc 2 Wave=Sine; Osc 2 Coarse=12; Osc 1 FM=70; Osc 1 FM Mode=Linear", 57);
    assert!(4.0 * fm_depth(70.0) > 2.0 && tone.aliasing(220.0)[0] < MAX_ALIAS_DB, "{:?}", tone.aliasing(220.0));
}

#[test]
fn exponential_fm_shifts_the_pitch_by_octaves_from_any_source() {
    for (carrier, source) in [(1, 2), (1, 3), (2, 1), (2, 3), (3, 1), (3, 2)] {
        let settings = format!(
            "Osc 1 Level=0; Osc {carrier} Level=100; Osc {carrier} Wave=Sine; Osc {carrier} FM=60; Osc {carrier} FM Source=Osc {source};
             Osc {source} Wave=Pulse; Osc {source} Coarse=-108"
        );
        let audio = play(&format!("Filter Model=Off;{settings}"), &[on(0.0, 81)], 0.6);
        assert_near(measured_key(&audio, 0.02, 0.27), 81.0 + 12.0 * fm_depth(60.0), 0.02);
        assert_near(measured_key(&audio, 0.31, 0.56), 81.0 - 12.0 * fm_depth(60.0), 0.02);
    }
    let noisy = tone(&format!("{SINE}Osc 1 FM=80; Osc 1 FM Source=Noise; Osc 1 FM Mode=Phase"), 69);
    assert!(noisy.density(600.0, 2000.0) > tone(SINE, 69).density(600.0, 2000.0) + 60.0);
}

#[test]
fn two_oscillators_can_modulate_each_other() {
    let one_way = "Osc 2 Wave=Sine; Osc 1 FM=40; Osc 1 FM Mode=Phase; Osc 2 FM Mode=Phase;";
    let [one_way, both_ways] =
        ["", "Osc 2 FM=40"].map(|back| play_sine(&format!("{one_way}{back}"), &[on(0.0, 57)], 0.3));
    assert!(one_way != both_ways && (0.2..0.6).contains(&rms(&both_ways)));
}

#[test]
fn a_silent_modulator_can_itself_be_modulated() {
    let chain = "Osc 1 FM=40; Osc 1 FM Source=Osc 3; Osc 3 FM=40; Osc 3 FM Source=Osc 2; Osc 2 FM Source=Noise;";
    let [calm, noisy] = [0, 50].map(|amount| play_sine(&format!("{chain}Osc 2 FM={amount}"), &[on(0.0, 57)], 0.3));

    assert!(rms(&difference(&calm, &noisy)) > 0.01 * rms(&calm));
}

#[test]
fn fm_and_the_ring_modulator_meet_freis_rule() {
    let cases = [
        ("phase FM, sines", "Osc 1 Wave=Sine; Osc 2 Wave=Sine; Osc 1 FM=50; Osc 1 FM Mode=Phase"),
        ("linear FM, sines", "Osc 1 Wave=Sine; Osc 2 Wave=Sine; Osc 1 FM=50; Osc 1 FM Mode=Linear"),
        ("phase FM, sine on saw", "Osc 2 Wave=Sine; Osc 1 FM=35; Osc 1 FM Mode=Phase"),
        ("linear FM, sine on saw", "Osc 2 Wave=Sine; Osc 1 FM=35; Osc 1 FM Mode=Linear"),
        ("linear FM, sine on pulse", "Osc 1 Wave=Pulse; Osc 2 Wave=Sine; Osc 1 FM=35; Osc 1 FM Mode=Linear"),
        ("phase FM, saw on sine", "Osc 1 Wave=Sine; Osc 1 FM=50; Osc 1 FM Mode=Phase"),
        ("exponential FM, synced", "Osc 1 Level=0; Osc 1 Wave=Sine; Osc 2 Level=100; Osc 2 Sync=On; Osc 2 FM=40"),
        ("ring, saw by sine", "Osc 1 Level=0; Ring Level=100; Osc 2 Wave=Sine; Osc 2 Coarse=12"),
        ("ring, two saws", "Osc 1 Level=0; Ring Level=100; Osc 2 Coarse=12"),
    ];
    for (what, settings) in cases {
        let mut synth = synth(&format!("Filter Model=Off;{settings}"));
        let figures = (36..=96).step_by(4).map(|key| {
            synth.activate(RATE);
            spectrum(&synth.render(&[on(0.0, key)], 1.0).left, 0.5, 1.0).aliasing(hertz(key))[1]
        });
        assert_at_most(&format!("{what}, dB"), figures, MAX_ALIAS_DB);
    }
}

#[test]
fn the_ring_modulator_gives_the_sum_and_the_difference() {
    let tone = tone(&format!("{SINE}Osc 1 Level=0; Ring Level=100; Osc 2 Wave=Sine; Osc 2 Coarse=7"), 69);
    for frequency in [hertz(76) - 440.0, hertz(76) + 440.0] {
        assert_near(tone.partial(frequency), OSC_PEAK / 2.0, 0.003);
    }
    assert!(tone.partial(440.0) + tone.partial(hertz(76)) < 1e-5);
}

#[test]
fn the_sub_oscillator_follows_osc_1_an_octave_or_two_below() {
    for (octave, key) in [(-1, 60.0), (-2, 48.0)] {
        let settings = format!("Osc 1 Level=0; Osc 1 Coarse=3; Sub Level=50; Sub Wave=Sine; Sub Octave={octave}");
        let audio = play_sine(&settings, &[on(0.0, 69)], 0.5);
        assert_near(measured_key(&audio, 0.0, 0.5), key, 0.001);
        assert_near(peak(span(&audio, 0.3, 0.5)), OSC_PEAK / 2.0, 0.002);
    }
}

/// The same seed gives the same white noise behind both colours, so their ratio has little scatter.
#[test]
fn white_noise_is_flat_and_pink_falls_by_3_db_an_octave() {
    let mut errors = Vec::new();
    for rate in [44_100.0, 48_000.0, 96_000.0] {
        let [white, pink] = ["White", "Pink"].map(|color| {
            let settings = format!("Filter Model=Off; Osc 1 Level=0; Noise Level=100; Noise Color={color}");
            Spectrum::new(&synth_at(rate, &settings).render(&[on(0.0, 60)], 16.0).left, rate)
        });
        assert_near(white.density(100.0, 2000.0), white.density(12_000.0, 20_000.0), 0.3);
        let tilt = |f: f64| pink.density(f / 1.02, f * 1.02) - white.density(f / 1.02, f * 1.02) + 10.0 * f.log10();
        let tilts: Vec<f64> = (0..30).map(|third| tilt(22.0 * 2f64.powf(f64::from(third) / 2.96))).collect();
        let mean = tilts.iter().sum::<f64>() / 30.0;
        errors.extend(tilts.iter().map(|tilt| (tilt - mean).abs()));
    }
    // Within this much of the slope to either side, no two bands differ audibly.
    assert_at_most("pink noise slope error, dB", errors, LEVEL_JND_DB / 2.0);
}

#[test]
fn unison_keeps_its_loudness_at_any_count_and_spread() {
    let single = rms(&play("", &[on(0.0, 60)], 1.0));
    let changes = (2..=16).flat_map(|count| {
        [0, 100].into_iter().flat_map(move |spread| {
            let audio = synth(&format!("Osc 1 Unison={count}; Osc 1 Detune=30; Osc 1 Spread={spread}"))
                .render(&[on(0.0, 60)], 3.0);
            assert_eq!(audio.left == audio.right, spread == 0);
            [audio.left, audio.right].map(|channel| db(rms(&channel) / single).abs())
        })
    });
    assert_at_most("unison loudness change, dB", changes, LEVEL_JND_DB);
}

#[test]
fn unison_starts_centred_and_at_the_level_of_one_copy() {
    /// Detuned sines beat, so over a short time they can add up or cancel by more than a saw's many partials do.
    const KNOWN_MISSES: &[&str] =
        &["3 × Sine, key 36", "4 × Sine, key 48", "4 × Sine, key 60", "7 × Sine, key 36", "7 × Sine, key 72"];
    let (mut tilts, mut changes) = (Vec::new(), Vec::new());
    for (wave, key) in ["Saw", "Sine"].into_iter().flat_map(|wave| [36, 48, 60, 72, 84].map(|key| (wave, key))) {
        let level = |audio: &[f32], seconds: f64| db(rms(span(audio, 0.0, seconds)));
        let single = play(&format!("Osc 1 Wave={wave}"), &[on(0.0, key)], 0.4);
        for count in 2..=16 {
            let audio = synth(&format!("Osc 1 Wave={wave}; Osc 1 Unison={count}")).render(&[on(0.0, key)], 0.4);
            for seconds in [0.06, 0.15, 0.4] {
                tilts.push((level(&audio.left, seconds) - level(&audio.right, seconds)).abs());
                let change = (level(&audio.left, seconds) - level(&single, seconds)).abs();
                changes.extend((count > 2).then(|| (format!("{count} × {wave}, key {key}"), change)));
            }
        }
    }
    assert_at_most("left against right at the start of a unison, dB", tilts, MAX_LEVEL_CHANGE_DB);
    assert_cases("level of three or more copies at their start, dB", changes, MAX_LEVEL_CHANGE_DB, KNOWN_MISSES);
}

#[test]
fn no_dc_offset_thumps_at_either_end_of_a_note() {
    /// A tenth of the note's peak. Below key 45, the onset of any wave has about as much under 20 Hz.
    const MAX_THUMP_DB: f64 = -20.0;
    const SECOND_ALONE: &str = "Osc 1 Level=0; Osc 2 Level=100;";
    let asymmetric = [
        "Osc 1 Wave=Pulse; Osc 1 PW=25; Filter Drive=50".to_owned(),
        "Osc 1 Wave=Pulse; Osc 1 PW=90; Filter Drive=100; Filter Model=Ladder".to_owned(),
        "Osc 1 Wave=Pulse; Osc 1 PW=25; Filter Model=Ladder; Filter Resonance=80; Filter Cutoff=2k".to_owned(),
        "Osc 1 Model=BLIT; Filter Drive=70".to_owned(),
        "Osc 1 Model=FM Feedback; Osc 1 Shape=100".to_owned(),
        "Osc 1 Level=0; Ring Level=100".to_owned(),
        format!("{SECOND_ALONE}Osc 2 Sync=On; Osc 2 Coarse=7; Osc 2 Wave=Pulse"),
        format!("{SECOND_ALONE}Osc 2 FM=60"),
    ];
    let cases = asymmetric.iter().flat_map(|settings| [45, 57, 69, 93].map(|key| (settings, key)));
    for rate in [RATE, 12_000.0] {
        let thumps = cases.clone().map(|(settings, key)| {
            let audio = synth_at(rate, settings).render(&[on(0.1, key), off(0.5, key)], 0.8).left;
            db(peak(&low_pass(&audio, 20.0, rate, rate as usize / 20)) / peak(&audio))
        });
        assert_at_most(&format!("peak below 20 Hz against the note's at {rate} Hz, dB"), thumps, MAX_THUMP_DB);
    }
}

#[test]
fn unison_copies_are_detuned_by_the_set_amount_and_panned_apart() {
    let audio = synth(&format!("{SINE}Osc 1 Unison=3; Osc 1 Detune=50; Osc 1 Spread=100")).render(&[on(0.0, 81)], 1.5);
    let levels = |channel: &[f32]| {
        [80.5, 81.0, 81.5]
            .map(|key| (spectrum(channel, 0.0, 1.5).partial(hertz(key)) / OSC_PEAK * 5f64.sqrt() * 100.0).round())
    };
    assert_eq!([levels(&audio.left), levels(&audio.right)], [[200.0, 100.0, 0.0], [0.0, 100.0, 200.0]]);
}

#[test]
fn drift_wanders_within_twenty_cents_and_repeats() {
    let [audio, again] = [(); 2].map(|()| play_sine("Drift=100", &[on(0.0, 81)], 8.0));
    let offsets: Vec<f64> =
        (0..32).map(|i| 100.0 * (measured_key(&audio, f64::from(i) / 4.0, f64::from(i) / 4.0 + 0.1) - 81.0)).collect();
    let (low, high) = offsets.iter().fold((0.0, 0.0), |(low, high), &x| (x.min(low), x.max(high)));
    assert!(audio == again && low >= -20.0 && high <= 20.0 && high - low > 8.0, "{low} to {high}");
}

#[test]
fn pan_has_constant_power_and_spread_sends_notes_left_and_right() {
    let left = synth(&format!("{SINE}Pan=-100")).render(&[on(0.0, 69)], 0.5);
    assert_near(peak(span(&left.left, 0.3, 0.5)), OSC_PEAK * 2f64.sqrt(), 0.002);
    assert!(peak(&left.right) < 1e-6);
    let spread = synth(&format!("{SINE}Pan Spread=100")).render(&[on(0.0, 69), on(0.0, 76)], 0.5);
    let balance = |key| {
        db(spectrum(&spread.left, 0.1, 0.5).partial(hertz(key)) / spectrum(&spread.right, 0.1, 0.5).partial(hertz(key)))
    };
    assert!(balance(69) < -3.0 && balance(76) > 3.0);
}
