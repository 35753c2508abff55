//! Tests of the two filters together, of filter FM, of the Comb and Vowel models, and of Vintage.

use crate::circuits::CIRCUITS;
use crate::support::*;

const LOW: &str = "Filter Cutoff=500; Filter Resonance=40;";
const SECOND: &str = "Filter 2 Model=Parametric; Filter 2 Type=Highpass; Filter 2 Cutoff=300;";

fn note(settings: &str) -> Audio {
    synth(settings).render(&[on(0.0, 45)], 0.4)
}

#[track_caller]
fn assert_sum(mix: &[f32], parts: [(&[f32], f32); 2]) {
    let residue = (0..mix.len()).map(|i| mix[i] - parts.iter().map(|(part, gain)| part[i] * gain).sum::<f32>());
    assert!(peak(mix) > 0.01 && peak(&Vec::from_iter(residue)) < 1e-5);
}

#[test]
fn the_second_filter_is_the_same_as_the_first() {
    for model in filter_models() {
        let settings = "#Model=?; #Cutoff=700; #Resonance=60; #Env=20; #Keytrack=50; #Drive=30; #Shape=40; #Slope=24;
            #Type=Highpass; #Stereo=5; #FM=7; #Invert=On; LFO Cutoff=4"
            .replace('?', model);
        let first = note(&settings.replace('#', "Filter "));
        let second = note(&format!("Filter Model=Off; {}", settings.replace('#', "Filter 2 ")));
        assert!(first.left == second.left && first.right == second.right && first.left != first.right, "{model}");
    }
}

#[test]
fn in_series_the_gains_multiply() {
    let [dry, first, second, both] =
        ["Filter Model=Off;", LOW, &format!("Filter Model=Off;{SECOND}"), &format!("{LOW}{SECOND}")]
            .map(|settings| tone(settings, 45));
    for frequency in [110.0, 330.0, 550.0, 2200.0] {
        let gain = |spectrum: &Spectrum| db(spectrum.partial(frequency) / dry.partial(frequency));
        assert_near(gain(&both), gain(&first) + gain(&second), 0.01);
    }
}

#[test]
fn in_parallel_the_balance_goes_from_one_filter_to_the_other() {
    let (first, second) = (note(LOW).left, note(&format!("Filter Model=Off;{SECOND}")).left);
    for balance in [-1.0, 0.0, 0.4, 1.0] {
        let both = note(&format!("{LOW}{SECOND}Filter Routing=Parallel; Filter Balance={}", 100.0 * balance));
        assert_sum(&both.left, [(&first, (1.0 - balance) / 2.0), (&second, (1.0 + balance) / 2.0)]);
    }
}

#[test]
fn in_split_each_generator_feeds_its_selected_filters() {
    for source in ["Osc 1", "Osc 2", "Osc 3", "Sub", "Noise", "Ring"] {
        let alone = format!("Osc 1 Level=0; Osc 2 Unison=2; {source} Level=80;");
        let first = note(&format!("{alone}{LOW}")).right;
        let second = note(&format!("{alone}Filter Model=Off;{SECOND}")).right;
        for (choice, gains) in [("1", [1.0, 0.0]), ("2", [0.0, 0.5]), ("Both", [1.0, 0.5])] {
            let split =
                format!("{alone}{LOW}{SECOND}Filter Routing=Split; Filter Balance=-50; {source} To Filter={choice}");
            assert_sum(&note(&split).right, [(&first, gains[0]), (&second, gains[1])]);
        }
    }
}

#[test]
fn a_linked_cutoff_follows_the_first_and_stereo_offsets_the_channels() {
    let settings = "Osc 1 Level=0; Filter Cutoff=440; Filter Env=12; Filter Sustain=100; Filter Keytrack=100;
        Filter Model=Off; Filter 2 Model=Ladder; Filter 2 Resonance=100; Filter Link=On; Filter Link Offset=7;
        Filter 2 Stereo=4";
    let audio = synth(settings).render(&[on(0.0, 62)], 0.5);
    for (channel, offset) in [(&audio.left, -2.0), (&audio.right, 2.0)] {
        assert_near(measured_key(channel, 0.2, 0.5), 69.0 + 12.0 + 2.0 + 7.0 + offset, 0.02);
    }
}

/// A self-oscillating filter is an FM carrier. At a small index, each first sideband is half the index.
#[test]
fn filter_fm_runs_at_audio_rate() {
    for model in CIRCUITS.into_iter().chain(["Ladder"]) {
        let settings = format!(
            "Osc 1 Level=0; Osc 3 Wave=Sine; Filter Model={model}; Filter Resonance=95; Filter Cutoff=4k; Filter FM=0.5"
        );
        let output = tone(&settings, 84);
        let carrier = output.strongest(3000.0, 5000.0);
        let index = carrier * (0.5 / 12.0 * std::f64::consts::LN_2) / hertz(84);
        let sidebands = output.partial(carrier - hertz(84)) + output.partial(carrier + hertz(84));
        assert_near(db(sidebands / output.partial(carrier) / index), 0.0, 1.0);
    }
}

#[test]
fn fm_gives_every_model_sidebands_from_each_source() {
    for model in filter_models() {
        let settings = format!(
            "Osc 1 Wave=Sine; Osc 2 Wave=Sine; Osc 3 Wave=Sine; Osc 2 Coarse=17; Osc 3 Coarse=22; Osc 1 Level=20;
            Filter Model={model}; Filter Cutoff=600; Filter Resonance=30;"
        );
        let plain = tone(&settings, 69);
        for (source, key) in [("Osc 1", 69), ("Osc 2", 86), ("Osc 3", 91), ("Noise", 50)] {
            let modulated = tone(&format!("{settings}Filter FM=12; Filter FM Source={source}"), 69);
            let sideband = 440.0 + hertz(key);
            assert!(modulated.partial(sideband) > 10.0 * plain.partial(sideband), "{model} by {source}");
        }
    }
}

#[test]
fn a_plucked_comb_is_in_tune_at_either_polarity_and_any_damping() {
    const STRING: &str =
        "Osc 1 Level=0; Filter Model=Comb; Filter Resonance=100; Filter Keytrack=100; Filter Cutoff=261.6256;
        Filter Decay=10; Amp Attack=0; Amp Release=5;";
    let mut errors = Vec::new();
    let signs = [44_100.0, 48_000.0, 96_000.0].into_iter().flat_map(|rate| [(rate, "Off"), (rate, "On")]);
    let cases = signs.flat_map(|(rate, invert)| [0, 30, 60, 100].map(|damping| (rate, invert, damping)));
    for (rate, invert, damping) in cases {
        let pluck = route(1, "Filter Env", 100.0, "Noise Level");
        let mut synth = synth_at(rate, &format!("{STRING}{pluck}Filter Invert={invert}; Filter Shape={damping}"));
        for key in (30..=96).step_by(11) {
            let seconds = 0.025 + 40.0 / hertz(key);
            let audio = synth.render(&[on(0.0, key), off(seconds, key)], seconds + 0.6).left;
            let output = Spectrum::new(&audio[(0.025 * rate) as usize..(seconds * rate) as usize], rate);
            errors.push(cents(output.pitch(hertz(key)) / hertz(key)).abs());
            assert_silent(&audio[((seconds + 0.5) * rate) as usize..]);
        }
    }
    assert_at_most("comb's tuning, cents", errors, PITCH_JND_CENTS);
}

#[test]
fn at_full_resonance_a_comb_decays_by_60_db_in_about_3500_cycles() {
    let pluck = route(1, "Filter Env", 100.0, "Noise Level");
    let comb =
        "Osc 1 Level=0; Filter Model=Comb; Filter Resonance=100; Filter Shape=0; Filter Cutoff=440; Filter Decay=10";
    let audio = play(&format!("{pluck}{comb}; Amp Attack=0"), &[on(0.0, 60)], 1.5);
    let [early, late] = [0.2, 1.2].map(|time| db(spectrum(&audio, time, time + 0.2).partial(440.0)));
    assert_near(440.0 * 60.0 / (early - late), 3500.0, 50.0);
}

#[test]
fn an_inverted_comb_leaves_the_odd_harmonics() {
    let output = tone("Filter Model=Comb; Filter Cutoff=220; Filter Invert=On", 57);
    assert!(db(output.partial(440.0) / output.partial(660.0)) < -50.0);
}

#[test]
fn a_comb_keeps_ringing_through_a_discrete_change_and_a_move_to_another_simd_lane() {
    let string = format!(
        "Osc 1 Level=0; Filter Model=Comb; Filter Resonance=100; Filter Keytrack=100; Filter Cutoff=261.6256;
        Filter Decay=10; Polyphony=32; Amp Release=0; {}",
        route(1, "Filter Env", 100.0, "Noise Level")
    );
    let others = (70..87).flat_map(|key| [on(0.0, key), off(0.05, key)]);
    let alone = Vec::from_iter(others.chain([on(0.01, 48)]));
    let level = |changes: &[TimedEvent]| {
        let audio = synth(&string).render(&[&alone, changes].concat(), 0.6);
        [&audio.left, &audio.right].map(|channel| db(spectrum(channel, 0.3, 0.6).partial(hertz(48))))
    };
    let undisturbed = level(&[]);
    assert!(undisturbed[0] > -90.0);
    for change in
        [set(0.1, "Osc 2 Wave", "Sine"), set(0.1, "Filter 2 Model", "Ladder"), set(0.1, "Filter Stereo", "0.001")]
    {
        let changed = level(&[change]);
        (0..2).for_each(|channel| assert_near(changed[channel], undisturbed[channel], 0.5));
    }
}

#[test]
fn each_vowel_has_its_formants_and_the_cutoff_moves_them() {
    let dry = tone("Filter Model=Off", 21);
    for (shape, formants) in [
        (0, [730.0, 1100.0]),
        (25, [500.0, 1850.0]),
        (50, [290.0, 2250.0]),
        (75, [480.0, 840.0]),
        (100, [320.0, 800.0]),
    ] {
        for (cutoff, size) in [(1000, 1.0), (16_000, 2.0)] {
            let vowel = format!("Filter Model=Vowel; Filter Resonance=100; Filter Shape={shape}");
            let wet = tone(&format!("{vowel}; Filter Cutoff={cutoff}"), 21);
            for formant in formants.map(|formant| formant * size) {
                let harmonics =
                    (1..200).map(|n| f64::from(n) * 27.5).filter(|hertz| (hertz / formant - 1.0).abs() < 0.15);
                let gain = |hertz: &f64| wet.partial(*hertz) / dry.partial(*hertz);
                assert_near(harmonics.max_by(|a, b| gain(a).total_cmp(&gain(b))).unwrap(), formant, 20.0);
            }
        }
    }
}

/// A debug build of the plugin also aborts on any overflow.
#[test]
fn any_two_models_stay_in_range_under_the_deepest_fm() {
    let loud = "Osc 1 Unison=8; Osc 1 Detune=0; Osc 2 Level=100; Osc 2 Unison=4; Osc 2 Wave=Pulse; Osc 2 PW=5; Noise Level=100;
        Ring Level=100; Filter Resonance=100; Filter 2 Resonance=100; Filter FM=48; Filter 2 FM=48; Filter FM Source=Noise;
        Filter 2 FM Source=Osc 2; Filter Cutoff=3k; Filter 2 Cutoff=150; Filter 2 Stereo=36; Filter 2 Type=Highpass; Vintage=100;";
    let models = Vec::from_iter(filter_models());
    let pairs = models.iter().flat_map(|first| models.iter().map(move |second| (first, second)));
    let (same, different): (Vec<_>, Vec<_>) = pairs.partition(|(first, second)| first == second);
    for (first, second) in same.into_iter().chain(different.into_iter().step_by(stride(7))) {
        for (rate, routing) in [(8000.0, "Serial"), (44_100.0, "Serial"), (768_000.0, "Parallel")] {
            let settings = format!("{loud}Filter Model={first}; Filter 2 Model={second}; Filter Routing={routing}");
            let mut synth = synth_at(rate, &settings);
            let audio = synth.render(&[on(0.0, 12), on(0.0, 50), on(0.0, 100)], 8000.0 / rate).left;
            assert!((1e-4..2.0).contains(&peak(&audio)), "{first} and {second}");
        }
    }
}

/// Measures twelve successive notes on six voices, so that each voice card is used twice.
fn of_each_card(settings: &str, measure: impl Fn(&[f32]) -> f64) -> [f64; 12] {
    let mut synth = synth(&format!("Polyphony=6; Amp Release=5; {settings}"));
    [(); 12].map(|()| measure(&synth.render(&[on(0.0, 69), off(0.3, 69)], 0.35).left))
}

#[test]
fn vintage_gives_each_voice_card_its_own_fixed_errors() {
    type Measure = fn(&[f32]) -> f64;
    let cents_off: Measure = |audio| 100.0 * (measured_key(audio, 0.1, 0.3) - 69.0);
    let level: Measure = |audio| db(rms(span(audio, 0.1, 0.3)));
    let rise: Measure = |audio| db(rms(span(audio, 0.02, 0.07)) / rms(span(audio, 0.25, 0.3)));
    let peak_height: Measure = |audio| {
        let output = spectrum(audio, 0.1, 0.3);
        let peak = output.strongest(2000.0, 5000.0);
        db(output.partial(peak) / output.partial(output.pitch(440.0)))
    };
    // Each case ends with the largest error that Vintage may cause, in cents or decibels.
    let cases = [
        (SINE, cents_off, 14.0),
        ("Osc 1 Level=0; Filter Model=Ladder; Filter Resonance=100; Filter Cutoff=440;", cents_off, 400.0),
        (SINE, level, 1.55),
        (&format!("{SINE}Amp Attack=150;"), rise, 2.0),
        ("Osc 1 Wave=Sine; Filter Model=Transistor; Filter Shape=100; Filter Resonance=30;", level, 3.0),
        ("Filter Cutoff=3k; Filter Resonance=60;", peak_height, 8.0),
    ];
    for (settings, measure, largest) in cases {
        let exact = of_each_card(settings, measure)[1];
        let errors = of_each_card(&format!("{settings}Vintage=100"), measure).map(|figure| figure - exact);
        let (min, max) = errors.iter().fold((0f64, 0f64), |(min, max), &error| (min.min(error), max.max(error)));
        assert!(max - min > 0.3 * largest && max.max(-min) <= largest, "{settings}: {errors:?}");
        (0..6).for_each(|card| assert_near(errors[card + 6], errors[card], 0.02 * largest));
    }
}
