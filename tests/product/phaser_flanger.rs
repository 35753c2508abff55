//! Tests of the phaser's and the flanger's notch frequencies and sweeps.

use crate::plot::{AUDIBLE, Plot};
use crate::support::*;
use std::f64::consts::PI;

/// Returns the distance in per cent from each expected frequency to its notch, which must be at least 25 dB deep.
fn notch_errors(settings: &str, notches: &[f64], plot: Option<&mut Plot>) -> Vec<f64> {
    let gain = frequency_response(settings);
    if let Some(plot) = plot {
        let mut frequencies =
            Vec::from_iter((0..=240).map(|n| 20.0 * 1000f64.powf(f64::from(n) / 240.0)).chain(notches.iter().copied()));
        frequencies.sort_by(f64::total_cmp);
        plot.line(frequencies.into_iter().map(|hertz| (hertz, gain(hertz))));
        plot.dots(notches.iter().map(|&hertz| (hertz, -30.0)));
    }
    let error = |&notch: &f64| {
        let gains = (-25..=25).map(|n| 0.2 * f64::from(n)).map(|offset| (gain(notch * (1.0 + offset / 100.0)), offset));
        let (depth, offset) = gains.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        assert!(depth < -25.0, "{settings}: {depth} dB at {notch} Hz");
        offset.abs()
    };
    notches.iter().map(error).collect()
}

#[test]
fn the_notch_frequencies_follow_their_formulas() {
    /// A sixth of a semitone, which cannot be heard in a notch. Feedback moves the notches slightly off the formulas.
    const MAX_ERROR_PERCENT: f64 = 1.0;
    let mut plot =
        Plot::new("Gain in dB by frequency in Hz: phaser and flanger", AUDIBLE, &[-30.0, -20.0, -10.0, 0.0, 10.0]);
    let mut errors = Vec::new();
    for (centre, feedback) in [(800.0, 40), (150.0, 0), (5000.0, 80), (2000.0, 95)] {
        let notches = [15.0, 45.0, 75.0]
            .map(|degrees: f64| ((PI * centre / RATE).tan() * degrees.to_radians().tan()).atan() * RATE / PI);
        let settings = format!("Phaser Mix=100; Phaser Depth=0; Phaser Centre={centre}; Phaser Feedback={feedback}");
        errors.extend(notch_errors(&settings, &notches, (feedback == 40).then_some(&mut plot)));
    }
    for (time, feedback, invert) in
        [(0.3, 40, "Off"), (2.0, 0, "Off"), (0.77, 80, "On"), (10.0, 20, "Off"), (0.5, 95, "Off")]
    {
        let notches = [0.5, 1.5, 2.5].map(|n| (n + if invert == "On" { 0.5 } else { 0.0 }) * 1000.0 / time);
        let settings = format!(
            "Flanger Mix=100; Flanger Depth=0; Flanger Time={time}; Flanger Feedback={feedback}; Flanger Invert={invert}"
        );
        errors.extend(notch_errors(&settings, &notches, (feedback == 40).then_some(&mut plot)));
    }
    plot.save("notches");
    assert_at_most("error in a notch's frequency, per cent", errors, MAX_ERROR_PERCENT);
}

/// At a depth of a third, the sweep is an octave each way.
#[test]
fn a_swept_notch_crosses_a_tone_at_the_expected_lfo_phase() {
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
