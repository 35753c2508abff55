//! Tests of the chorus, the delay and the reverb, and of the tails of all effects.

use crate::support::*;

/// Settings for a noise burst of about a millisecond, which serves as an impulse.
const IMPULSE: &str = "Osc 1 Level=0; Noise Level=100; Filter Model=Off; Volume=0; Amp Attack=0; Amp Decay=2; Amp Sustain=0; Amp Release=1;";
const OPEN_DELAY: &str = "Delay Mix=100; Delay Low Cut=20; Delay High Cut=20k;";

fn short_note() -> [TimedEvent; 2] {
    [on(0.0, 60), off(0.01, 60)]
}

fn onset(channel: &[f32]) -> f64 {
    (channel.iter().position(|sample| sample.abs() > 1e-3).unwrap() - LATENCY) as f64
}

#[test]
fn the_delay_time_is_exact_with_a_running_a_stopped_or_no_transport() {
    let transport = |is_playing| Some(Transport { is_playing, ..Transport::at(100.0, 3.0) });
    let cases = [
        (None, "1/8 D", 0.375),
        (transport(true), "1/4 T", 0.4),
        (transport(false), "1/16", 0.15),
        (transport(true), "2/1", 2.4),
        (None, "Off", 0.35),
    ];
    for (transport, division, seconds) in cases {
        let mut synth = synth(&format!("{IMPULSE}{OPEN_DELAY}Delay Sync={division}"));
        synth.transport = transport;
        assert_near(
            onset(&synth.render(&short_note(), 3.0).left),
            seconds * RATE,
            if division == "Off" { 3.0 } else { 0.0 },
        );
    }
}

#[test]
fn each_repeat_is_scaled_by_the_feedback_and_passes_the_low_cut_and_the_high_cut() {
    let repeat_gain = |settings: &str, key| {
        let settings = format!("{OPEN_DELAY}Delay Sync=1/4; Delay Feedback=50;{settings}");
        let audio = play_sine(&settings, &[on(0.0, key), off(0.3, key)], 1.5);
        rms(span(&audio, 1.05, 1.25)) / rms(span(&audio, 0.55, 0.75))
    };
    assert_near(repeat_gain("", 69), 0.5, 0.005);
    assert_near(repeat_gain("Delay High Cut=440", 69), 0.5 / 2f64.sqrt(), 0.01);
    assert_near(repeat_gain("Delay Low Cut=440", 69), 0.5 / 2f64.sqrt(), 0.015);
}

#[test]
fn ping_pong_alternates_between_the_channels() {
    let audio = synth(&format!("{IMPULSE}{OPEN_DELAY}Delay Sync=1/8; Delay Ping-Pong=On")).render(&short_note(), 1.2);
    let repeats = |channel: &[f32]| [0.25, 0.5, 0.75, 1.0].map(|time| peak(span(channel, time, time + 0.01)) > 1e-3);
    assert_eq!([repeats(&audio.left), repeats(&audio.right)], [[true, false, true, false], [false, true, false, true]]);
}

#[test]
fn moving_an_effects_times_does_not_click() {
    for (name, value) in [
        ("Delay Time", "77"),
        ("Reverb Size", "10"),
        ("Reverb Predelay", "200"),
        ("Chorus Depth", "100"),
        ("Reverb Mix", "0"),
    ] {
        let settings =
            "Delay Mix=50; Delay Sync=Off; Delay Time=130; Reverb Mix=50; Reverb Decay=0.5; Chorus Mix=50; Volume=-12";
        let audio = play_sine(settings, &[on(0.0, 45), set(1.5, name, value)], 2.0);
        assert!(largest_step(span(&audio, 1.5, 2.0)) < 0.025 * peak(&audio), "{name}");
    }
}

#[test]
fn the_chorus_detunes_the_channels_according_to_its_rate_and_depth() {
    let audio = synth(&format!("{SINE}Chorus Mix=100; Chorus Rate=2; Chorus Depth=50")).render(&[on(0.0, 93)], 4.0);
    // A delay that swings by 2.5 ms at 2 Hz shifts a tone by up to 2π × 2 × 0.0025 of its frequency.
    let (tone, shift) = (spectrum(&audio.left, 0.1, 4.0), std::f64::consts::TAU * 2.0 * 0.0025 * hertz(93));
    let band = |from: f64, to: f64| tone.density(hertz(93) + from * shift, hertz(93) + to * shift);
    assert!(band(0.8, 1.0) > band(0.0, 0.2) - 6.0 && band(1.4, 2.0) < band(0.8, 1.0) - 50.0);
    assert!(audio.left != audio.right);
    assert_near(db(rms(&audio.left) * 2f64.sqrt() / OSC_PEAK), 0.0, 1.5);
}

/// Returns the RT60 in seconds, extrapolated from the fall of the Schroeder integral from −5 to −35 dB.
fn decay_time(channel: &[f32], rate: f64) -> f64 {
    let mut remaining = Vec::from_iter(channel.iter().map(|&x| f64::from(x).powi(2)));
    (1..remaining.len()).rev().for_each(|i| remaining[i - 1] += remaining[i]);
    let time_at = |level: f64| {
        remaining.partition_point(|&energy| energy > remaining[0] * 10f64.powf(level / 10.0)) as f64 / rate
    };
    2.0 * (time_at(-35.0) - time_at(-5.0))
}

#[test]
fn the_reverb_decays_in_its_set_time() {
    /// The just-noticeable difference in reverberation time. Decay sets that time below the range of the damping.
    const MAX_ERROR_PERCENT: f64 = 5.0;
    /// Damping shortens the highs on purpose, but at its default even white noise must ring for most of the set time.
    const MAX_BROADBAND_ERROR_PERCENT: f64 = 20.0;
    let cases = [
        (48e3, 0.3, 0, 0),
        (48e3, 0.5, 70, 40),
        (48e3, 1.0, 100, 0),
        (48e3, 2.5, 70, 40),
        (48e3, 10.0, 0, 40),
        (48e3, 30.0, 70, 40),
        (22.05e3, 2.5, 70, 40),
        (192e3, 2.5, 70, 100),
    ];
    let errors = cases.map(|(rate, seconds, size, damping)| {
        let below_damping = "Filter Model=Parametric; Filter Slope=24; Filter Cutoff=1k; Amp Decay=10; Volume=12;";
        let settings = format!(
            "{IMPULSE}{below_damping}Reverb Mix=100; Reverb Decay={seconds}; Reverb Size={size}; Reverb Damping={damping}"
        );
        let audio = synth_at(rate, &settings).render(&short_note(), 1.2 * seconds + 0.3).left;
(decay_time(&audio, rate) / seconds - 1.0).abs() * 100.0
});
    assert_at_most("reverb decay error below 1 kHz, per cent", errors, MAX_ERROR_PERCENT);
    let broadband = [0.5, 2.5, 10.0].map(|seconds| {
        let audio =
            play(&format!("{IMPULSE}Reverb Mix=100; Reverb Decay={seconds}"), &short_note(), 1.2 * seconds + 0.3);
        (decay_time(&audio, RATE) / seconds - 1.0).abs() * 100.0
    });
    assert_at_most(
        "reverb decay error for white noise at the default damping, per cent",
        broadband,
        MAX_BROADBAND_ERROR_PERCENT,
    );
}

#[test]
fn the_reverb_is_dense_wide_and_free_of_ringing() {
    let audio = synth(&format!("{IMPULSE}Reverb Mix=100; Reverb Decay=4; Reverb Damping=0")).render(&short_note(), 3.0);
    // In Gaussian noise 31.7 % of the samples are beyond one standard deviation.
    let early = span(&audio.left, 0.15, 0.2);
    let deviation = rms(early);
    let outliers = early.iter().filter(|x| f64::from(x.abs()) > deviation).count();
    assert_near(outliers as f64 / early.len() as f64, 0.317, 0.04);
    let (left, right) = (span(&audio.left, 0.2, 1.0), span(&audio.right, 0.2, 1.0));
    let product: f64 = left.iter().zip(right).map(|(a, b)| f64::from(a * b)).sum();
    assert!((product / left.len() as f64 / (rms(left) * rms(right))).abs() < 0.15);
    // Among this many bins of pure noise, the highest is about 10 dB above the mean. No mode may have twice that power.
    let tail = spectrum(&audio.left, 1.0, 3.0);
    let peaks = (2..80)
        .map(|band| f64::from(band) * 100.0)
        .map(|f| db(tail.partial(tail.strongest(f, f + 100.0))) - tail.density(f - 50.0, f + 150.0));
    assert_at_most("reverb's highest mode over its neighbours, dB", peaks, 10.0 + MAX_LEVEL_CHANGE_DB);
}

#[test]
fn damping_shortens_the_highs_and_predelay_delays_the_tail() {
    let highs = |damping| {
        spectrum(&play(&format!("{IMPULSE}Reverb Mix=100; Reverb Damping={damping}"), &short_note(), 1.0), 0.5, 1.0)
            .density(9e3, 12e3)
    };
    assert!(highs(100) < highs(0) - 20.0);
    let start =
        |predelay| onset(&play(&format!("{IMPULSE}Reverb Mix=100; Reverb Predelay={predelay}"), &short_note(), 0.5));
    assert_near(start(100) - start(0), 0.1 * RATE, 1.0);
}

#[test]
fn every_effects_tail_ends_in_digital_silence() {
    for effect in [
        "Distortion Mix=100; Distortion Type=Tube; Distortion Drive=100",
        "EQ=On; EQ Mid Freq=65; EQ Mid Gain=18; EQ Mid Q=10",
        "Compressor=On; Compressor Makeup=12",
        "Phaser Mix=100; Phaser Feedback=95",
        "Flanger Mix=100; Flanger Feedback=95",
        "Ensemble Mix=100",
        "Chorus Mix=50",
        "Delay Mix=50; Delay Sync=1/32; Delay Feedback=95; Delay Low Cut=20; Delay High Cut=20k",
        "Reverb Mix=50; Reverb Decay=8",
    ] {
        let mut synth = synth(effect);
        let audio = synth.render(&[on(0.0, 36), off(0.5, 36)], 20.0);
        assert_silent(span(&audio.left, 19.0, 20.0));
        let last = audio.left.iter().rposition(|&sample| sample != 0.0).unwrap();
        assert!(synth.may_sleep && db(peak(&audio.left[last - 50..])) < -100.0, "{effect}");
    }
}
