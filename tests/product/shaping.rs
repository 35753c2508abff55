//! The effects that change a sound in place: distortion, EQ, compressor, phaser and flanger.

use crate::plot::{AUDIBLE, Plot};
use crate::rig::*;
use realfft::num_complex::Complex64;
use std::f64::consts::PI;

const PLAIN: &str = "Filter Model=Off; Volume=0; Amp Attack=0;";

/// The cookbook's biquads, by Robert Bristow-Johnson, with shelves of slope 1.
fn biquad(band: &str, [corner, gain, quality]: [f64; 3], hertz: f64, rate: f64) -> f64 {
    let (a, (sine, cosine)) = (10f64.powf(gain / 40.0), (2.0 * PI * corner / rate).sin_cos());
    let shelf = |sign: f64, turn: f64| {
        let (level, slope) = ((a + 1.0) + turn * sign * (a - 1.0) * cosine, (2.0 * a).sqrt() * sine);
        [level + slope, -2.0 * sign * (turn * (a - 1.0) + sign * (a + 1.0) * cosine), level - slope]
    };
    let bell = |width: f64| [1.0 + width, -2.0 * cosine, 1.0 - width];
    let (above, below) = match band {
        "Low" => (shelf(1.0, -1.0).map(|b| a * b), shelf(1.0, 1.0)),
        "High" => (shelf(-1.0, -1.0).map(|b| a * b), shelf(-1.0, 1.0)),
        _ => (bell(sine / 2.0 / quality * a), bell(sine / 2.0 / quality / a)),
    };
    let z = Complex64::from_polar(1.0, -2.0 * PI * hertz / rate);
    let size = |terms: [f64; 3]| (terms[0] + z * (terms[1] + z * terms[2])).norm();
    db(size(above) / size(below))
}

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
        let heard = |settings: &str| {
            let audio = synth_at(rate, &format!("{PLAIN}Volume=-20;{settings}")).render(&[on(0.0, 16)], 2.6).left;
            Spectrum::new(&audio[(1.6 * rate) as usize..], rate)
        };
        let dry = heard("");
        for bands in EQ_CASES {
            let wet = heard(&eq_settings(bands));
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
    assert_worst("EQ against its formula, dB", errors, 0.02);
}

/// All that is no harmonic of a sine counts, the oscillator's own noise too.
#[test]
fn the_eq_adds_next_to_no_noise() {
    /// The window's width for noise, in bins.
    const NOISE_BINS: f64 = 2.8;
    let floors = EQ_CASES.map(|bands| {
        let heard =
            spectrum(&play_sine(&format!("Osc 1 Level=10;{}", eq_settings(bands)), &[on(0.0, 69)], 7.0), 6.0, 7.0);
        let is_noise =
            |hertz: f64| (20.0..20_000.0).contains(&hertz) && (hertz - (hertz / 440.0).round() * 440.0).abs() > 12.0;
        db((heard.lines().filter(|line| is_noise(line.0)).map(|line| line.1 * line.1).sum::<f64>() / NOISE_BINS).sqrt())
    });
    assert_worst("EQ noise floor, dBFS", floors, -120.0);
}

#[test]
fn the_compressor_follows_its_curve() {
    let mut plot = Plot::new(
        "Output by input, dBFS",
        &[-60.0, -48.0, -36.0, -24.0, -12.0, 0.0],
        &[-60.0, -45.0, -30.0, -15.0, 0.0],
    );
    let mut errors = Vec::new();
    for (threshold, ratio, knee, makeup, key) in
        [(-50.0, 4.0, 0.0, 0.0, 69), (-24.0, 20.0, 12.0, 9.0, 28), (-36.0, 2.0, 24.0, 0.0, 96)]
    {
        let settings = format!(
            "{SINE}Compressor=On; Compressor Threshold={threshold}; Compressor Ratio={ratio}; Compressor Knee={knee};
            Compressor Makeup={makeup}; Compressor Attack=3"
        );
        let formula = |input: f64| {
            let over: f64 = input - threshold;
            let excess =
                if 2.0 * over >= knee { over } else { (over + knee / 2.0).max(0.0).powi(2) / (2.0 * knee).max(1e-9) };
            input - (1.0 - 1.0 / ratio) * excess + makeup
        };
        let points = Vec::from_iter((0..18).map(|n| -57.02 + 3.0 * f64::from(n)).map(|input| {
            let level = format!("{settings}; Osc 1 Level={}", (100.0 * 10f64.powf(input / 20.0) / FULL).min(100.0));
            (input, db(peak(span(&play(&level, &[on(0.0, key)], 0.4), 0.3, 0.4))))
        }));
        errors.extend(points.iter().map(|&(input, output)| (output - formula(input)).abs()));
        plot.dots(points.iter().map(|&(input, _)| (input, formula(input))));
        plot.line(points);
    }
    plot.save("compressor");
    assert_worst("compressor against its curve, dB", errors, 0.03);
}

/// The attack counts from the step. The release counts from the end of the hold, which is where it first moves.
#[test]
fn the_compressor_takes_its_set_times() {
    let mut plot =
        Plot::new("Reduction in dB by time in ms", &[0.0, 500.0, 1000.0, 1500.0, 2000.0], &[-20.0, -10.0, 0.0]);
    let mut errors = Vec::new();
    for (attack, release) in [(3.0, 15.0), (20.0, 100.0), (120.0, 400.0)] {
        let quiet_and_loud = "Amp Attack=0; Amp Release=0; Amp Velocity=100; Osc 2 Wave=Sine;";
        let cues = [strike(0.0, 117, 10), strike(0.1, 115, 127), off(1.0, 115)];
        let dry = play_sine(quiet_and_loud, &cues, 2.0);
        let settings = format!(
            "{quiet_and_loud}Compressor=On; Compressor Threshold=-30; Compressor Ratio=4; Compressor Knee=0;
            Compressor Attack={attack}; Compressor Release={release}"
        );
        let wet = play_sine(&settings, &cues, 2.0);
        let gain = |time: f64| db(rms(span(&wet, time, time + 1e-4)) / rms(span(&dry, time, time + 1e-4)));
        let reaches = |from: f64, is_there: &dyn Fn(f64) -> bool| {
            (0..9000).map(|n| from + 1e-4 * f64::from(n)).find(|&time| is_there(gain(time))).unwrap()
        };
        let (full, left) = (gain(0.99), (-1f64).exp());
        let attacked = reaches(0.1, &|gain| gain < full * (1.0 - left)) - 0.1;
        let end_of_hold = reaches(1.002, &|gain| gain > 0.995 * full);
        let released = reaches(1.002, &|gain| gain > full * left) - end_of_hold;
        // The release has taken half a per cent of its time by then.
        assert_near(1000.0 * (end_of_hold - 1.0) - 0.005 * release, 13.5, 1.5);
        errors.extend([attacked / attack, released / release].map(|ratio| 100.0 * (1000.0 * ratio - 1.0).abs()));
        plot.line((1..398).map(|n| (5.0 * f64::from(n), gain(0.005 * f64::from(n)))));
    }
    plot.save("compressor-times");
    assert_worst("compressor's times, per cent off", errors, 1.0);
}

#[test]
fn the_compressor_releases_through_a_silence_at_its_own_pace() {
    let settings =
        "Compressor=On; Compressor Threshold=-30; Compressor Ratio=4; Compressor Release=1 s; Compressor Attack=100;
        Amp Attack=0; Amp Release=0";
    let audio = play_sine(settings, &[on(0.0, 105), off(1.0, 105), on(2.0, 105)], 2.1);
    assert_near(db(peak(span(&audio, 2.0, 2.002)) / FULL), -18.0 / std::f64::consts::E, 0.3);
}

/// The gain at any frequency, from a burst of noise with the effect and without.
fn gain_of(settings: &str) -> impl Fn(f64) -> f64 + use<> {
    let burst = "Osc 1 Level=0; Noise Level=100; Filter Model=Off; Volume=0; Amp Attack=0; Amp Decay=1; Amp Sustain=0;";
    let [dry, wet] = ["", settings].map(|effect| play(&format!("{burst}{effect}"), &[on(0.0, 60)], 0.2));
    move |hertz| {
        let turn = Complex64::from_polar(1.0, 2.0 * PI * hertz / RATE);
        let size = |audio: &[f32]| audio.iter().fold(Complex64::ZERO, |sum, &x| sum * turn + f64::from(x)).norm();
        db(size(&wet) / size(&dry))
    }
}

/// The errors in per cent.
fn notch_errors(settings: &str, places: &[f64], plot: Option<&mut Plot>) -> Vec<f64> {
    let gain = gain_of(settings);
    if let Some(plot) = plot {
        let mut frequencies =
            Vec::from_iter((0..=240).map(|n| 20.0 * 1000f64.powf(f64::from(n) / 240.0)).chain(places.iter().copied()));
        frequencies.sort_by(f64::total_cmp);
        plot.line(frequencies.into_iter().map(|hertz| (hertz, gain(hertz))));
        plot.dots(places.iter().map(|&hertz| (hertz, -30.0)));
    }
    let error = |&place: &f64| {
        let gains = (-25..=25).map(|n| 0.2 * f64::from(n)).map(|off| (gain(place * (1.0 + off / 100.0)), off));
        let (depth, off) = gains.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        assert!(depth < -25.0, "{settings}: {depth} dB at {place} Hz");
        off.abs()
    };
    places.iter().map(error).collect()
}

#[test]
fn the_notches_are_where_they_are_said_to_be() {
    let mut plot =
        Plot::new("Gain in dB by frequency in Hz: phaser and flanger", AUDIBLE, &[-30.0, -20.0, -10.0, 0.0, 10.0]);
    let mut errors = Vec::new();
    for (centre, feedback) in [(800.0, 40), (150.0, 0), (5000.0, 80), (2000.0, 95)] {
        let places = [15.0, 45.0, 75.0]
            .map(|degrees: f64| ((PI * centre / RATE).tan() * degrees.to_radians().tan()).atan() * RATE / PI);
        let settings = format!("Phaser Mix=100; Phaser Depth=0; Phaser Centre={centre}; Phaser Feedback={feedback}");
        errors.extend(notch_errors(&settings, &places, (feedback == 40).then_some(&mut plot)));
    }
    for (time, feedback, invert) in
        [(0.3, 40, "Off"), (2.0, 0, "Off"), (0.77, 80, "On"), (10.0, 20, "Off"), (0.5, 95, "Off")]
    {
        let places = [0.5, 1.5, 2.5].map(|n| (n + if invert == "On" { 0.5 } else { 0.0 }) * 1000.0 / time);
        let settings = format!(
            "Flanger Mix=100; Flanger Depth=0; Flanger Time={time}; Flanger Feedback={feedback}; Flanger Invert={invert}"
        );
        errors.extend(notch_errors(&settings, &places, (feedback == 40).then_some(&mut plot)));
    }
    plot.save("notches");
    assert_worst("notches from their places, per cent", errors, 0.8);
}

/// At a depth of a third, the sweep is an octave each way.
#[test]
fn a_sweeping_notch_passes_a_tone_when_its_sine_says_so() {
    for (effect, centre) in [("Phaser", "Centre=622.25"), ("Flanger", "Time=0.8035")] {
        let settings = format!(
            "{SINE}{effect} Mix=100; {effect} {centre}; {effect} Depth=33.33; {effect} Rate=0.5; {effect} Stereo=100"
        );
        let audio = synth(&settings).render(&[on(0.0, 81)], 2.0);
        let [rising, falling] =
            if effect == "Phaser" { [&audio.left, &audio.right] } else { [&audio.right, &audio.left] };
        for (channel, start) in [(rising, 0.0), (falling, 1.0)] {
            let times = (5..50).map(|n| start + 0.01 * f64::from(n));
            let level = |time: &f64| rms(span(channel, time - 0.005, time + 0.005));
            // Half an octave up is a twelfth of the cycle.
            assert_near(times.min_by(|a, b| level(a).total_cmp(&level(b))).unwrap(), start + 2.0 / 12.0, 0.012);
        }
    }
}

#[test]
fn soft_hard_and_tube_keep_to_freis_rule_and_fold_misses_it_by_a_decibel() {
    let mut plot = Plot::new(
        "Worst alias below the fundamental in dB, by key: Soft, Hard, Tube, Fold",
        &[60.0, 72.0, 84.0, 96.0],
        &[-140.0, -120.0, -100.0, -80.0, -60.0],
    );
    let worst = ["Soft", "Hard", "Tube", "Fold"].map(|kind| {
        let mut synth = synth(&format!("{PLAIN}Distortion Mix=100; Distortion Type={kind}"));
        let of_key = |key: u8| {
            let cases =
                ["Saw", "Pulse", "Sine"].into_iter().flat_map(|wave| [0, 50, 70, 100].map(|drive| (wave, drive)));
            let aliases = cases.map(|(wave, drive)| {
                synth.set(&format!("Osc 1 Wave={wave}; Distortion Drive={drive}")).reset();
                spectrum(&synth.render(&[on(0.0, key)], 0.6).left, 0.4, 0.6).aliasing(hertz(key))[1]
            });
            (f64::from(key), aliases.fold(f64::MIN, f64::max))
        };
        let points = Vec::from_iter([60, 72, 84].into_iter().chain(90..=96).map(of_key));
        plot.line(points.clone());
        (kind, points.iter().map(|point| point.1).fold(f64::MIN, f64::max))
    });
    plot.save("distortion");
    for ((kind, alias), limit) in worst.into_iter().zip([-88.0, -85.0, -88.0, -79.0]) {
        assert_worst(&format!("alias of the {kind} distortion, dB"), [alias], limit);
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
    let level = |settings: &str| db(rms(span(&play(&format!("{PLAIN}{settings}"), &[on(0.0, 48)], 0.4), 0.2, 0.4)));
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
