//! Tests that every oscillator model must pass: tuning, level, DC offset, aliasing, smooth controls and determinism.

use crate::oscillators::MAX_DC_OFFSET_DBFS;
use crate::support::*;

/// These models reproduce published methods, and keep their aliasing on purpose.
const HISTORIC: [&str; 6] = ["Classic", "Lane", "DPW", "SIPS", "SIPS 2", "Sample"];
/// A historic model's aliases below the fundamental stay near 0.5 % at most, so that they are grit and not a note.
const MAX_HISTORIC_ALIAS_DB: f64 = -45.0;
/// A change of model or of FM mode may at most double or halve the level.
const MAX_MODEL_LEVEL_ERROR_DB: f64 = 6.0;
const WITH_WAVES: [&str; 7] = ["Analog", "Classic", "Lane", "Segment", "DPW", "SIPS", "SIPS 2"];
const WITHOUT_FM: [&str; 2] = ["DPW", "BLIT Saw"];
/// The RMS level of the Analog saw at a Volume of −12 dB, at which the highest pulses stay below the limiter.
const SAW_RMS: f64 = OSC_PEAK * 0.577 * 0.251;

/// Returns the name and the settings of each model, once for each of its waveforms or factory tables.
fn variants() -> Vec<(String, String)> {
    let mut host = synth("");
    let (waves, tables) = (host.choices("Osc 1 Wave"), host.choices("Osc 1 Table"));
    let of_model = |model: String| {
        let extras = match model.as_str() {
            "Wavetable" => tables.iter().map(|table| format!("Osc 1 Table={table};")).collect(),
            name if WITH_WAVES.contains(&name) => waves.iter().map(|wave| format!("Osc 1 Wave={wave};")).collect(),
            _ => vec![String::new()],
        };
        let base = format!("Filter Model=Off; Volume=-12; Osc 1 Model={model}; ");
        extras.into_iter().map(move |extra| (model.clone(), format!("{base}{extra}")))
    };
    host.choices("Osc 1 Model").into_iter().flat_map(of_model).collect()
}

/// Runs a check on every variant, and reports all that fail.
#[track_caller]
fn assert_each(check: impl Fn(&str, &str) -> Result<(), String>) {
    let failure = |(model, settings): &(String, String)| Some(format!("{settings} {}", check(model, settings).err()?));
    let failures = Vec::from_iter(variants().iter().filter_map(failure));
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn expect(holds: bool, what: impl Fn() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(what()) }
}

#[test]
fn each_is_in_tune_within_6_db_of_analog_and_free_of_dc() {
    assert_each(|model, settings| {
        [28, 36, 60, 84, 96].into_iter().try_for_each(|key| {
            let audio = play(settings, &[on(0.0, key)], 2.0);
            let (tone, level) = (spectrum(&audio, 1.0, 2.0), db(rms(span(&audio, 1.0, 2.0)) / SAW_RMS));
            // The strongest partial must be a harmonic, and the fundamental or an adjacent harmonic must be present
            // too, which rules out a wrong octave.
            let strongest = tone.strongest(20.0, 20_000.0);
            let order = (strongest / hertz(key)).round();
            let neighbours = [1.0, order - 1.0, order + 1.0]
                .map(|n| db(tone.partial(n.max(1.0) * hertz(key)) / tone.partial(strongest)));
            let error = cents(strongest / order / hertz(key));
            // Classic quantises its pitch to steps of 0.59 cent.
            let is_in_tune = error.abs() < if model == "Classic" { 0.3 } else { 0.05 };
            expect(is_in_tune && neighbours.iter().any(|&level| level > -20.0), || format!("key {key}: {error} ct"))?;
            expect(level.abs() < MAX_MODEL_LEVEL_ERROR_DB, || format!("key {key}: {level} dB"))?;
            // A DC offset at the note-on would thump, although the output's DC blocker removes it later.
            let [late, early] = [db(tone.dc_offset()), db(spectrum(&audio, 0.0, 0.4).dc_offset())];
            expect(late < -90.0 && early < MAX_DC_OFFSET_DBFS, || format!("key {key}: DC at {early}, then {late} dB"))
        })
    });
}

/// Asserts a limit in dB on the aliases below the fundamental, up to key 96, for the historic models or the others.
fn assert_aliases(is_historic: bool, limit: f64) {
    let variants = variants().into_iter().filter(|(model, _)| HISTORIC.contains(&model.as_str()) == is_historic);
    let cases = variants.flat_map(|(_, settings)| {
        let keys = (36..84).step_by(6).chain(84..=96);
        keys.map(move |key| (settings.clone(), tone(&settings, key).aliasing(hertz(key))[1]))
    });
    assert_cases("a model's alias below the fundamental, dB", cases, limit, &[]);
}

#[test]
fn all_but_the_historic_models_meet_freis_rule() {
    assert_aliases(false, MAX_ALIAS_DB);
}

#[test]
fn the_historic_models_keep_aliases_below_the_fundamental_45_db_down() {
    assert_aliases(true, MAX_HISTORIC_ALIAS_DB);
}

#[test]
fn at_default_settings_aliases_up_to_20_khz_are_60_db_down() {
    const KNOWN_MISSES: [&str; 3] = ["Segment", "FM", "BLIT Windowed"];
    let mut cases = Vec::new();
    for model in synth("").choices("Osc 1 Model") {
        for key in (36..84).step_by(stride(24)).chain(84..=96) {
            let tone = Spectrum::new(&model_tone(&bundle(), RATE, &model, key).unwrap(), RATE);
            cases.push((model.clone(), tone.aliasing(hertz(key))[0]));
        }
    }
    assert_cases("a model's alias anywhere, dB", cases, MAX_MASKED_ALIAS_DB, &[&HISTORIC[..], &KNOWN_MISSES].concat());
}

#[test]
fn the_brightest_blit_on_the_lowest_keys_peaks_at_most_six_times_as_high_as_a_saw() {
    /// The BLIT models limit their thin pulses to this multiple of a saw's peak.
    const MAX_PEAK_RATIO: f64 = 6.0;
    let loudest = |settings: &str| {
        [0, 12, 24].map(|key| peak(&play(&format!("{settings}Osc 1 Shape=100; Volume=-30"), &[on(0.0, key)], 0.6)))
    };
    let saws = loudest("Filter Model=Off;");
    let pulses = variants().into_iter().filter(|(model, _)| model.starts_with("BLIT"));
    let ratios =
        pulses.flat_map(|(_, settings)| loudest(&settings).into_iter().zip(saws).map(|(pulse, saw)| pulse / saw));
    assert_at_most("a BLIT's peak over a saw's", ratios, MAX_PEAK_RATIO);
}

#[test]
fn none_clicks_as_shape_or_color_sweeps() {
    assert_each(|_, settings| {
        ["Shape", "Color"].into_iter().try_for_each(|control| {
            let name = format!("Osc 1 {control}");
            // A click shows as a larger second difference during the sweep than at any fixed value.
            let curvature = |audio: &[f32]| {
                span(audio, 0.1, 9.0).windows(3).map(|x| (x[0] - 2.0 * x[1] + x[2]).abs()).fold(0.0, f32::max)
            };
            let steady = (0..=10)
                .map(|tenth| curvature(&play(&format!("{settings}{name}={}", 10 * tenth), &[on(0.0, 52)], 0.2)))
                .fold(0.0, f32::max);
            let sweep = (0..=200).map(|i| {
                (
                    0.1 + f64::from(i) / 400.0,
                    HostEvent::ParamValue(name.clone(), 1.0 - f64::from(i - 100).abs() / 100.0),
                )
            });
            let events = Vec::from_iter(sweep.chain([on(0.0, 52)]));
            let moving = curvature(&play(&format!("{settings}{name}=0"), &events, 0.7));
            expect(moving < 1.25 * steady, || format!("{control}: {moving} against {steady}"))
        })
    });
}

#[test]
fn each_works_with_unison_and_glide_and_with_fm_and_sync_where_supported() {
    assert_each(|model, settings| {
        let plain = play(settings, &[on(0.0, 57)], 2.0);
        let unison =
            synth(&format!("{settings}Osc 1 Unison=5; Osc 1 Detune=30; Volume=-24")).render(&[on(0.0, 57)], 2.0);
        let change = db(rms(&unison.left) / rms(&plain)) + 12.0;
        expect(change.abs() < MAX_LEVEL_CHANGE_DB && unison.left != unison.right, || format!("unison: {change} dB"))?;

        let glide =
            play(&format!("{settings}Voice Mode=Legato; Glide=200; Volume=-24"), &[on(0.0, 45), on(0.2, 81)], 1.5);
        let peaks = [45, 57, 69, 81].map(|key| peak(&play(settings, &[on(0.0, key)], 0.2)));
        let (after, loudest) = (spectrum(&glide, 0.7, 1.5), peaks.into_iter().fold(0.0, f64::max));
        let overshoot = db(peak(&glide) / loudest) + 12.0;
        expect(overshoot < MAX_LEVEL_CHANGE_DB, || format!("a glide overshoots by {overshoot} dB"))?;
        expect(after.aliasing(880.0)[1] < MAX_HISTORIC_ALIAS_DB, || "aliases after a glide".into())?;

        for mode in ["Exponential", "Linear", "Phase"] {
            let modulated =
                play(&format!("{settings}Osc 2 Wave=Sine; Osc 1 FM=35; Osc 1 FM Mode={mode}"), &[on(0.0, 57)], 2.0);
            let change = db(rms(&modulated) / rms(&plain));
            expect((modulated == plain) == WITHOUT_FM.contains(&model), || format!("{mode} FM: wrong support"))?;
            expect(change.abs() < MAX_MODEL_LEVEL_ERROR_DB, || format!("{mode} FM: {change} dB"))?;
        }

        // A synced oscillator has only harmonics of its master, so any other partial measures as an alias.
        let second = settings.replace("Osc 1", "Osc 2");
        let synced = tone(&format!("{second}Osc 1 Level=0; Osc 2 Level=100; Osc 2 Coarse=17; Osc 2 Sync=On"), 57);
        let [anywhere, below] = synced.aliasing(220.0);
        expect((below < -50.0 && anywhere < -25.0) == (model != "Sample"), || format!("sync: {anywhere}, {below} dB"))
    });
}

#[test]
fn above_its_range_each_but_classic_and_sample_fades_to_a_sine() {
    assert_each(|model, settings| {
        let audio = play(&format!("{settings}Osc 1 Shape=100; Osc 1 Coarse=6"), &[on(0.0, 127)], 0.5);
        let (aliases, level) = (spectrum(&audio, 0.2, 0.5).aliasing(hertz(133))[0], rms(span(&audio, 0.2, 0.5)));
        let is_sine = aliases < MAX_ALIAS_DB && level > 0.2 * SAW_RMS;
        expect(is_sine || ["Classic", "Sample"].contains(&model), || format!("{aliases} dB at a level of {level}"))?;
        expect(level < 2.0 * SAW_RMS, || format!("a level of {level}"))
    });
}

/// A debug build of the plugin also aborts on any overflow.
#[test]
fn each_is_bounded_at_every_extreme() {
    /// In multiples of an oscillator's nominal peak. It leaves three of a signal's seven integer bits to the filters.
    const MAX_VOICE_PEAK: f64 = 16.0;
    assert_each(|_, settings| {
        let mut events: Vec<TimedEvent> = [0, 24, 60, 100, 127].map(|key| on(0.0, key)).into();
        let mut rng = Rng(5);
        for name in ["Shape", "Color", "PW", "Coarse", "FM", "FM Mode", "Unison", "Detune", "Sync", "Root"] {
            let name = format!("Osc 2 {name}");
            let max = synth("").parameter(&name).max;
            for i in 0..24 {
                let value = (max * [0.0, 1.0, 0.5][rng.below(3)] * 2.0).floor() / 2.0;
                events.push((0.015 * f64::from(i), HostEvent::ParamValue(name.clone(), value)));
            }
        }
        [8000.0, 192_000.0].into_iter().try_for_each(|rate| {
            let settings = format!("{}Osc 1 Level=0; Osc 2 Level=100; Volume=-40", settings.replace("Osc 1", "Osc 2"));
            let loudest = 100.0 * peak(&synth_at(rate, &settings).render(&events, 0.4).left) / OSC_PEAK / 5.0;
            expect(loudest < MAX_VOICE_PEAK, || format!("a peak of {loudest} a voice at {rate} Hz"))
        })
    });
}

#[test]
fn each_gives_the_same_bits_on_every_instruction_set_and_in_blocks_of_7() {
    let few = [on(0.0, 40), on(0.0113, 71), on(0.05, 112), bend(0.06, 0), off(0.1, 40), off(0.1, 71), off(0.1, 112)];
    // The ninth voice moves all the voices from the eight-lane bank to the wide one.
    let more = (50..57).flat_map(|key| [on(0.08, key), off(0.1, key)]);
    let events = Vec::from_iter(few.into_iter().chain(more));
    let (dir, sets) = (TestDir::new(), instruction_sets());
    dir.write("in.mid", midi_file_of(&events));
    assert_each(|_, settings| {
        let settings =
            format!("{settings}Osc 1 Unison=2; Osc 1 FM=30;{}Volume=-18", route(1, "LFO 1", 40.0, "Osc 1 Shape"));
        let plugin = synth(&settings).render_in_blocks(&events, 0.2, || 7).left;
        sets.iter().try_for_each(|set| {
            expect(dir.render_on(set, "in.mid", &settings).left.starts_with(&plugin[LATENCY..]), || set.into())
        })
    });
}
