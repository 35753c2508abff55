//! Tests of the envelopes' ADSR stages, the amplifier and the output stage.

use crate::support::*;

/// Returns the amplitude of a sine on key 96 around one time, as a fraction of [`OSC_PEAK`].
fn level(audio: &[f32], rate: f64, time: f64) -> f64 {
    let (centre, radius) = ((time * rate) as usize + LATENCY, (rate / hertz(96) * 2.0).round() as usize);
    rms(&audio[centre - radius..centre + radius]) * 2f64.sqrt() / OSC_PEAK
}

#[test]
fn the_stages_follow_lane_and_hoorys_formulas_at_every_rate() {
    for rate in [22_050.0, 48_000.0, 192_000.0] {
        let settings = format!("{SINE}Amp Attack=200; Amp Decay=400; Amp Sustain=50; Amp Release=300");
        let audio = synth_at(rate, &settings).render(&[on(0.0, 96), off(1.5, 96)], 2.5).left;
        let decay = |time: f64| 0.5 + 0.5 * 0.01f64.powf((time - 0.2) / 0.4);
        let release = |time: f64| 0.5 * 0.01f64.powf((time - 1.5) / 0.3);
        for (time, expected) in
            [(0.05, 0.25), (0.15, 0.75), (0.3, decay(0.3)), (0.6, 0.505), (1.4, 0.5), (1.6, release(1.6)), (1.8, 0.005)]
        {
            assert_near(level(&audio, rate, time) / expected, 1.0, 0.015);
        }
        assert_silent(&audio[(2.3 * rate) as usize..]);
    }
}

#[test]
fn the_filter_and_mod_envelopes_have_the_same_shape() {
    for name in ["Filter", "Mod"] {
        let stages =
            format!("{name} Attack=200; {name} Decay=400; {name} Sustain=50; {name} Release=300; Amp Release=30 s;");
        let routed = route(1, &format!("{name} Env"), 100.0, "Amp Level");
        let audio = play_sine(&format!("{stages}Amp Level=0;{routed}"), &[on(0.0, 96), off(1.5, 96)], 2.0);
        for (time, expected) in [(0.1, 0.5), (0.3, 0.658), (1.4, 0.5), (1.6, 0.106)] {
            assert_near(level(&audio, RATE, time) / expected, 1.0, 0.025);
        }
    }
}

#[test]
fn the_pulse_trigger_ignores_the_note_off() {
    let settings = "Amp Trigger=Pulse; Amp Attack=50; Amp Decay=200; Amp Sustain=50; Amp Release=100";
    let [tapped, held] = [0.0, 5.0].map(|length| play_sine(settings, &[on(0.0, 96), off(length, 96)], 1.0));
    assert!(tapped == held);
    assert_near(level(&held, RATE, 0.24), 0.506, 0.01);
    assert_near(level(&held, RATE, 0.30), 0.0505, 0.002);
    assert_silent(span(&held, 0.7, 1.0));
    let switched = play_sine(settings, &[on(0.0, 96), off(0.01, 96), set(0.1, "Amp Trigger", "Level")], 1.0);
    assert_silent(span(&switched, 0.7, 1.0));
}

#[test]
fn velocity_sets_the_level_on_a_square_law() {
    for (sensitivity, velocity) in [(100.0, 64), (50.0, 32), (0.0, 1)] {
        let audio = play_sine(&format!("Amp Velocity={sensitivity}"), &[on_with_velocity(0.0, 96, velocity)], 0.2);
        let expected = 1.0 + sensitivity / 100.0 * ((f64::from(velocity) / 127.0).powi(2) - 1.0);
        assert_near(level(&audio, RATE, 0.1) / expected, 1.0, 0.01);
    }
}

#[test]
fn the_balanced_mode_suppresses_the_carrier_and_tremolo_keeps_it() {
    let partials = |mode: &str| {
        let tone = tone(&format!("{SINE}LFO Amp=100; LFO 1 Rate=40; Amp Mode={mode}"), 69);
        [400.0, 440.0, 480.0].map(|frequency| (100.0 * tone.partial(frequency) / OSC_PEAK).round())
    };
    assert_eq!([partials("Normal"), partials("Balanced")], [[25.0, 50.0, 25.0], [50.0, 0.0, 50.0]]);
}

#[test]
fn init_leaves_a_four_note_chord_under_full_scale() {
    let audio = play("", &[48, 60, 64, 67].map(|key| on(0.0, key)), 10.0);
    assert!((0.4..1.0).contains(&peak(&audio)), "{}", peak(&audio));
    assert_near(db(peak(span(&play_sine("Volume=-12", &[on(0.0, 81)], 0.5), 0.3, 0.5)) / OSC_PEAK), -12.0, 0.02);
    assert_silent(&play("Volume=-inf", &[on(0.0, 60)], 0.1));
}

#[test]
fn the_limiter_keeps_the_output_below_plus_6_dbfs() {
    let loud = "Polyphony=64; Volume=12; Osc 2 Level=100; Osc 3 Level=100; Filter Resonance=100; Filter Cutoff=260; Reverb Mix=50";
    let audio = play(loud, &(30..94).map(|key| on(0.0, key)).collect::<Vec<_>>(), 1.0);
    assert!((5.0..6.0).contains(&db(peak(&audio))), "{}", db(peak(&audio)));
}
