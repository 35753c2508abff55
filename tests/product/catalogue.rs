//! What every oscillator model must do.

use crate::rig::*;

/// These keep the aliasing of their sources.
const HISTORIC: [&str; 6] = ["Classic", "Lane", "DPW", "SIPS", "SIPS 2", "Sample"];
const WITH_WAVES: [&str; 7] = ["Analog", "Classic", "Lane", "Segment", "DPW", "SIPS", "SIPS 2"];
const WITHOUT_FM: [&str; 2] = ["DPW", "BLIT Saw"];
/// The RMS level of the Analog saw at −12 dB, where the highest pulses stay clear of the limiter.
const SAW: f64 = FULL * 0.577 * 0.251;

/// Each model, in each of its waves or tables: its name and its settings.
pub fn variants() -> Vec<(String, String)> {
    let mut host = synth("");
    let (waves, tables) = (host.choices("Osc 1 Wave"), host.choices("Osc 1 Table"));
    let of_model = |model: String| {
        let extras = match model.as_str() {
            "Wavetable" => tables.iter().map(|table| format!("Osc 1 Table={table};")).collect(),
            name if WITH_WAVES.contains(&name) => waves.iter().map(|wave| format!("Osc 1 Wave={wave};")).collect(),
            _ => vec![String::new()],
        };
        extras
            .into_iter()
            .map(move |extra| (model.clone(), format!("Filter Model=Off; Volume=-12; Osc 1 Model={model}; {extra}")))
    };
    host.choices("Osc 1 Model").into_iter().flat_map(of_model).collect()
}

/// Runs a check on every variant, and reports all that fail.
#[track_caller]
fn assert_each(check: impl Fn(&str, &str) -> Result<(), String>) {
    let failures: Vec<String> = variants()
        .iter()
        .filter_map(|(model, settings)| Some(format!("{}: {}", &settings[42..], check(model, settings).err()?)))
        .collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn expect(holds: bool, what: impl Fn() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(what()) }
}

#[test]
fn each_is_in_tune_within_6_decibels_of_analog_and_free_of_bias() {
    assert_each(|model, settings| {
        [28, 36, 60, 84, 96].into_iter().try_for_each(|key| {
            let audio = play(settings, &[on(0.0, key)], 2.0);
            let (tone, level) = (spectrum(&audio, 1.0, 2.0), db(rms(span(&audio, 1.0, 2.0)) / SAW));
            // The strongest partial is a harmonic of the key, and so is one of its neighbours or the first.
            let strongest = tone.strongest(20.0, 20_000.0);
            let order = (strongest / hertz(key)).round();
            let odd = [1.0, order - 1.0, order + 1.0]
                .map(|n| db(tone.partial(n.max(1.0) * hertz(key)) / tone.partial(strongest)));
            let error = cents(strongest / order / hertz(key));
            expect(
                error.abs() < if model == "Classic" { 0.3 } else { 0.05 } && odd.iter().any(|&level| level > -20.0),
                || format!("key {key}: {error} ct"),
            )?;
            expect(level.abs() < 6.0, || format!("key {key}: {level} dB"))?;
            // An early bias would thump, although the output's trap removes it later.
            let bias = [db(tone.bias()), db(spectrum(&audio, 0.0, 0.4).bias())];
            expect(bias[0] < -90.0 && bias[1] < -60.0, || format!("key {key}: a bias of {bias:?} dB"))
        })
    });
}

/// The loudest alias below the fundamental, up to key 96.
fn assert_aliases(is_meant: impl Fn(&str) -> bool, limit: f64) {
    let worst = |settings: &str| {
        let keys = (36..84).step_by(6).chain(84..=96);
        keys.map(|key| tone(settings, key).aliasing(hertz(key))[1]).fold(f64::MIN, f64::max)
    };
    let figures =
        Vec::from_iter(variants().into_iter().filter(|each| is_meant(&each.0)).map(|each| (worst(&each.1), each.1)));
    println!("{:#.1?}", Vec::from_iter(figures.iter().filter(|figure| figure.0 > limit)));
    assert_worst("a model's alias below the fundamental, dB", figures.iter().map(|figure| figure.0), limit);
}

#[test]
fn all_but_the_historic_keep_aliases_below_the_fundamental_80_decibels_down() {
    assert_aliases(|model| !HISTORIC.contains(&model), -80.0);
}

#[test]
fn the_six_historic_keep_them_45_decibels_down() {
    assert_aliases(|model| HISTORIC.contains(&model), -45.0);
}

#[test]
fn the_brightest_pulses_on_the_lowest_keys_peak_at_most_six_times_as_high_as_a_saw() {
    let loudest = |settings: &str| {
        [0, 12, 24].map(|key| peak(&play(&format!("{settings}Osc 1 Shape=100; Volume=-30"), &[on(0.0, key)], 0.6)))
    };
    let saws = loudest("Filter Model=Off;");
    let pulses = variants().into_iter().filter(|(model, _)| model.starts_with("BLIT"));
    let ratios =
        pulses.flat_map(|(_, settings)| loudest(&settings).into_iter().zip(saws).map(|(pulse, saw)| pulse / saw));
    assert_worst("a BLIT's peak over a saw's", ratios, 6.0);
}

#[test]
fn none_clicks_as_shape_or_color_sweeps() {
    assert_each(|_, settings| {
        ["Shape", "Color"].into_iter().try_for_each(|control| {
            let name = format!("Osc 1 {control}");
            // The sharpest bend of the wave while the knob moves, against the sharpest at any rest.
            let bend = |audio: &[f32]| {
                span(audio, 0.1, 9.0).windows(3).map(|x| (x[0] - 2.0 * x[1] + x[2]).abs()).fold(0.0, f32::max)
            };
            let resting = (0..=10)
                .map(|tenth| bend(&play(&format!("{settings}{name}={}", 10 * tenth), &[on(0.0, 52)], 0.2)))
                .fold(0.0, f32::max);
            let sweep = (0..=200).map(|i| {
                (0.1 + f64::from(i) / 400.0, Action::SetNumber(name.clone(), 1.0 - f64::from(i - 100).abs() / 100.0))
            });
            let moving =
                bend(&play(&format!("{settings}{name}=0"), &sweep.chain([on(0.0, 52)]).collect::<Vec<_>>(), 0.7));
            expect(moving < 1.25 * resting, || format!("{control}: {moving} against {resting}"))
        })
    });
}

#[test]
fn each_works_with_unison_and_glide_and_with_fm_and_sync_if_it_takes_them() {
    assert_each(|model, settings| {
        let plain = play(settings, &[on(0.0, 57)], 2.0);
        let unison =
            synth(&format!("{settings}Osc 1 Unison=5; Osc 1 Detune=30; Volume=-24")).render(&[on(0.0, 57)], 2.0);
        let change = db(rms(&unison.left) / rms(&plain)) + 12.0;
        expect(change.abs() < 1.5 && unison.left != unison.right, || {
            format!("unison changes the level by {change} dB")
        })?;

        let glide =
            play(&format!("{settings}Voice Mode=Legato; Glide=200; Volume=-24"), &[on(0.0, 45), on(0.2, 81)], 1.5);
        let (after, loudest) = (
            spectrum(&glide, 0.7, 1.5),
            [45, 57, 69, 81].map(|key| peak(&play(settings, &[on(0.0, key)], 0.2))).into_iter().fold(0.0, f64::max),
        );
        expect(after.aliasing(880.0)[1] < -45.0 && peak(&glide) < 0.25 * 1.4 * loudest, || {
            format!("a glide peaks at {}", 4.0 * peak(&glide) / loudest)
        })?;

        for mode in ["Exponential", "Linear", "Phase"] {
            let modulated =
                play(&format!("{settings}Osc 2 Wave=Sine; Osc 1 FM=35; Osc 1 FM Mode={mode}"), &[on(0.0, 57)], 2.0);
            let change = db(rms(&modulated) / rms(&plain));
            expect((modulated == plain) == WITHOUT_FM.contains(&model) && change.abs() < 5.0, || {
                format!("{mode} FM: {change} dB")
            })?;
        }

        let synced = tone(
            &format!(
                "{}Osc 1 Level=0; Osc 2 Level=100; Osc 2 Coarse=17; Osc 2 Sync=On",
                settings.replace("Osc 1", "Osc 2")
            ),
            57,
        );
        expect((synced.aliasing(220.0)[1] < -50.0 && synced.aliasing(220.0)[0] < -25.0) == (model != "Sample"), || {
            format!("sync: {:?}", synced.aliasing(220.0))
        })
    });
}

#[test]
fn past_its_range_each_but_classic_and_sample_fades_to_a_sine() {
    assert_each(|model, settings| {
        let audio = play(&format!("{settings}Osc 1 Shape=100; Osc 1 Coarse=6"), &[on(0.0, 127)], 0.5);
        let (aliases, level) = (spectrum(&audio, 0.2, 0.5).aliasing(hertz(133))[0], rms(span(&audio, 0.2, 0.5)));
        expect(["Classic", "Sample"].contains(&model) || (aliases < -80.0 && level > 0.2 * SAW), || {
            format!("{aliases} dB at a level of {level}")
        })?;
        expect(level < 2.0 * SAW, || format!("a level of {level}"))
    });
}

/// In a debug build the library also checks every sum and product on the way.
#[test]
fn each_is_bounded_at_every_extreme() {
    assert_each(|_, settings| {
        let mut cues: Vec<Cue> = [0, 24, 60, 100, 127].map(|key| on(0.0, key)).into();
        let mut dice = Dice(5);
        for name in ["Shape", "Color", "PW", "Coarse", "FM", "FM Mode", "Unison", "Detune", "Sync", "Root"] {
            let name = format!("Osc 2 {name}");
            let max = synth("").parameter(&name).max;
            cues.extend((0..24).map(|i| {
                (
                    0.015 * f64::from(i),
                    Action::SetNumber(name.clone(), (max * [0.0, 1.0, 0.5][dice.below(3)] * 2.0).floor() / 2.0),
                )
            }));
        }
        [8000.0, 192_000.0].into_iter().try_for_each(|rate| {
            let settings = format!("{}Osc 1 Level=0; Osc 2 Level=100; Volume=-40", settings.replace("Osc 1", "Osc 2"));
            let loudest = 100.0 * peak(&synth_at(rate, &settings).render(&cues, 0.4).left) / FULL / 5.0;
            expect(loudest < 14.0, || format!("a peak of {loudest} a voice at {rate} Hz"))
        })
    });
}

#[test]
fn each_gives_the_same_bits_on_every_instruction_set_and_in_blocks_of_7() {
    let few = [on(0.0, 40), on(0.0113, 71), on(0.05, 112), bend(0.06, 0), off(0.1, 40), off(0.1, 71), off(0.1, 112)];
    // The ninth voice moves them all into the widest vectors.
    let more = (50..57).flat_map(|key| [on(0.08, key), off(0.1, key)]);
    let cues = Vec::from_iter(few.into_iter().chain(more));
    let (desk, sets) = (Desk::new(), instruction_sets());
    desk.write("in.mid", midi_file_of(&cues));
    assert_each(|_, settings| {
        let settings =
            format!("{settings}Osc 1 Unison=2; Osc 1 FM=30;{}Volume=-18", route(1, "LFO 1", 40.0, "Osc 1 Shape"));
        let plugin = synth(&settings).render_in_blocks(&cues, 0.2, || 7).left;
        sets.iter().try_for_each(|set| {
            expect(desk.render_on(set, "in.mid", &settings).left.starts_with(&plugin[LATENCY..]), || set.into())
        })
    });
}
