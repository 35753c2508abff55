//! Tests of the compressor's static curve, and of its attack and release times.

use crate::plot::Plot;
use crate::support::*;

/// The documented tolerances on the formulas for the static curve and for the time constants.
const CURVE_TOLERANCE_DB: f64 = 0.03;
const TIME_TOLERANCE_PERCENT: f64 = 1.0;

#[test]
fn the_output_level_follows_the_static_curve() {
    let inputs = &[-60.0, -48.0, -36.0, -24.0, -12.0, 0.0];
    let mut plot = Plot::new("Output by input, dBFS", inputs, &[-60.0, -45.0, -30.0, -15.0, 0.0]);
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
            let level = format!("{settings}; Osc 1 Level={}", (100.0 * 10f64.powf(input / 20.0) / OSC_PEAK).min(100.0));
            (input, db(peak(span(&play(&level, &[on(0.0, key)], 0.4), 0.3, 0.4))))
        }));
        errors.extend(points.iter().map(|&(input, output)| (output - formula(input)).abs()));
        plot.dots(points.iter().map(|&(input, _)| (input, formula(input))));
        plot.line(points);
    }
    plot.save("compressor");
    assert_at_most("compressor against its curve, dB", errors, CURVE_TOLERANCE_DB);
}

/// The attack is timed from the level step, and the release from the end of the peak hold, where the gain first moves.
#[test]
fn attack_and_release_take_their_set_times() {
    let mut plot =
        Plot::new("Reduction in dB by time in ms", &[0.0, 500.0, 1000.0, 1500.0, 2000.0], &[-20.0, -10.0, 0.0]);
    let mut errors = Vec::new();
    for (attack, release) in [(3.0, 15.0), (20.0, 100.0), (120.0, 400.0)] {
        let quiet_and_loud = "Amp Attack=0; Amp Release=0; Amp Velocity=100; Osc 2 Wave=Sine;";
        let events = [on_with_velocity(0.0, 117, 10), on_with_velocity(0.1, 115, 127), off(1.0, 115)];
        let dry = play_sine(quiet_and_loud, &events, 2.0);
        let settings = format!(
            "{quiet_and_loud}Compressor=On; Compressor Threshold=-30; Compressor Ratio=4; Compressor Knee=0;
            Compressor Attack={attack}; Compressor Release={release}"
        );
        let wet = play_sine(&settings, &events, 2.0);
        let gain = |time: f64| db(rms(span(&wet, time, time + 1e-4)) / rms(span(&dry, time, time + 1e-4)));
        let reaches = |from: f64, has_arrived: &dyn Fn(f64) -> bool| {
            (0..9000).map(|n| from + 1e-4 * f64::from(n)).find(|&time| has_arrived(gain(time))).unwrap()
        };
        let (full, remainder) = (gain(0.99), (-1f64).exp());
        let attacked = reaches(0.1, &|gain| gain < full * (1.0 - remainder)) - 0.1;
        let end_of_hold = reaches(1.002, &|gain| gain > 0.995 * full);
        let released = reaches(1.002, &|gain| gain > full * remainder) - end_of_hold;
        // The hold lasts 12 to 15 ms. The gain has moved by 0.5 % at `end_of_hold`, which takes 0.5 % of the release.
        assert_near(1000.0 * (end_of_hold - 1.0) - 0.005 * release, 13.5, 1.5);
        errors.extend([attacked / attack, released / release].map(|ratio| 100.0 * (1000.0 * ratio - 1.0).abs()));
        plot.line((1..398).map(|n| (5.0 * f64::from(n), gain(0.005 * f64::from(n)))));
    }
    plot.save("compressor-times");
    assert_at_most("compressor's times, per cent off", errors, TIME_TOLERANCE_PERCENT);
}

#[test]
fn the_release_continues_through_silence() {
    let settings =
        "Compressor=On; Compressor Threshold=-30; Compressor Ratio=4; Compressor Release=1 s; Compressor Attack=100;
        Amp Attack=0; Amp Release=0";
    let audio = play_sine(settings, &[on(0.0, 105), off(1.0, 105), on(2.0, 105)], 2.1);
    assert_near(db(peak(span(&audio, 2.0, 2.002)) / OSC_PEAK), -18.0 / std::f64::consts::E, 0.3);
}
