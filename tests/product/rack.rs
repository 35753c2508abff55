//! Tests of the order of the effects, of the ensemble, and of the delay's and the reverb's tone controls.

use crate::editor_driver::play_edited;
use crate::support::*;

pub const EFFECTS: [&str; 9] =
    ["Distortion", "EQ", "Compressor", "Phaser", "Flanger", "Ensemble", "Chorus", "Delay", "Reverb"];
pub const ALL_ON: &str = "Distortion Mix=40; EQ=On; EQ Mid Gain=4; Compressor=On; Phaser Mix=50; Flanger Mix=50; Ensemble Mix=40; \
    Chorus Mix=40; Delay Mix=40; Reverb Mix=40;";

#[test]
fn the_effects_run_in_the_order_of_their_slots() {
    let third = |settings: &str| {
        let notch = "EQ=On; EQ Mid Freq=1320; EQ Mid Gain=-18; EQ Mid Q=10";
        let output = tone(&format!("{SINE}Distortion Mix=100; {notch};{settings}"), 69);
        db(output.partial(1320.0) / output.partial(440.0))
    };
    assert_near(third("EQ Place=1; Distortion Place=2") - third(""), 18.0, 0.3);
    assert_eq!(third("EQ Place=9; Distortion Place=9"), third(""));
}

#[test]
fn reordering_during_a_note_takes_effect_and_keeps_the_tails() {
    let settings =
        format!("{SINE}Distortion Mix=100; Distortion Drive=0; Reverb Mix=100; Reverb Decay=10; Osc 1 Level=10");
    let level = |changes: &[TimedEvent]| {
        db(rms(span(&play_edited(&settings, &[&[on(0.0, 69), off(0.2, 69)], changes].concat(), 1.0), 0.7, 1.0)))
    };
    assert_near(level(&[set(0.4, "Reverb Place", "1"), set(0.4, "Distortion Place", "5")]), level(&[]), 0.5);
    let settings = format!("{SINE}Distortion Mix=100; EQ=On; EQ Mid Freq=1320; EQ Mid Gain=-18");
    let third = |time: f64| {
        spectrum(&play_edited(&settings, &[on(0.0, 69), set(time, "Distortion Place", "9")], 0.6), 0.3, 0.6)
            .partial(1320.0)
    };
    assert_near(db(third(0.1) / third(0.0)), 0.0, 0.01);
}

#[test]
fn a_moved_effect_is_bypassed_for_at_most_50_ms() {
    /// The effect fades out and in again. A gap of this length passes as part of the edit.
    const MAX_GAP_MS: f64 = 50.0;
    // Two linear effects give the same sound in either order.
    let settings = "EQ=On; EQ Low Gain=-12; Phaser Mix=100; Phaser Depth=0; Phaser Feedback=0; Phaser Centre=8k";
    let [moved, unmoved] = [&[set(0.1, "EQ Place", "9")][..], &[]]
        .map(|changes| play_edited(&format!("{SINE}{settings}"), &[&[on(0.0, 45)], changes].concat(), 0.3));
    let change = difference(&moved, &unmoved);
    let last_change =
        span(&change, 0.1, 0.3).iter().rposition(|&sample| f64::from(sample.abs()) > 0.01 * OSC_PEAK).unwrap();
    assert_at_most("an effect's move, ms", [1000.0 * last_change as f64 / RATE], MAX_GAP_MS);
}

/// A debug build of the plugin also aborts on any overflow. Other tests cover the longest decay times.
#[test]
fn racks_of_random_order_and_settings_stay_bounded_and_end_in_silence() {
    let mut rng = Rng(16);
    for round in 0..24 {
        let rate = [48_000.0, 8000.0, 44_100.0, 22_050.0][round % 4];
        let mut synth =
            synth_at(rate, "Osc 1 Unison=4; Osc 1 Detune=0; Sub Level=100; Noise Level=100; Filter Model=Off");
        let order: String = EFFECTS.iter().map(|effect| format!("{effect} Place={};", 1 + rng.below(9))).collect();
        synth.set(&order);
        let mut events =
            Vec::from_iter([12, 30, 42, 60, 100].into_iter().flat_map(|key| [on(0.0, key), off(0.3, key)]));
        for parameter in synth.parameters.iter().filter(|each| EFFECTS.iter().any(|name| each.name.starts_with(name))) {
            for time in [0.0, 0.1, 0.2] {
                let normalized = [0.0, 1.0, 1.0, rng.fraction()][rng.below(4)];
                let value = if parameter.is_stepped { (normalized * parameter.max).round() } else { normalized };
                events.push((time, HostEvent::ParamValue(parameter.name.clone(), value)));
            }
        }
        let short =
            [("Reverb Freeze", "Off"), ("Reverb Decay", "0.5"), ("Delay Sync", "1/32"), ("Delay Feedback", "50")];
        events.extend(short.map(|(name, text)| set(0.25, name, text)));
        let audio = synth.render(&events, 0.4);
        assert!(stereo_peak(&audio) < 2.0);
        assert!((0..80).any(|_| peak(&synth.render(&[], 0.5).left) == 0.0 && synth.may_sleep), "{events:?}");
    }
}

/// The distortion's half-band filters report no latency, but they have a group delay.
#[test]
fn only_the_distortion_delays_a_note_and_by_at_most_half_a_millisecond() {
    /// Half a millisecond, which is less than one MIDI message takes and needs no compensation.
    const MAX_DELAY_SAMPLES: f64 = 0.0005 * RATE;
    let start = |settings: &str| {
        let audio = play(&format!("Amp Attack=0; Osc 1 Wave=Pulse; {settings}"), &[on(0.01, 60)], 0.03);
        audio.iter().position(|sample| sample.abs() > 0.005).unwrap() as f64
    };
    assert_near(start(&format!("{ALL_ON}Distortion Mix=0")), start(""), 1.0);
    let delay = start("Distortion Mix=100; Distortion Drive=0") - start("");
    assert_at_most("delay of the distortion, samples", [delay], MAX_DELAY_SAMPLES);
}

#[test]
fn the_ensemble_detunes_according_to_its_clock_modulation_and_keeps_the_level() {
    let audio =
        synth(&format!("{SINE}Ensemble Mix=100; Ensemble Depth=0; Ensemble Vibrato=100")).render(&[on(0.0, 81)], 2.0);
    // A clock that varies by 8 % at 6.1 Hz modulates a delay of 6.4 ms, which shifts the tone by this many hertz.
    let (output, shift) = (spectrum(&audio.left, 0.1, 2.0), std::f64::consts::TAU * 6.1 * 0.08 * 0.0064 * 880.0);
    let band = |from: f64, to: f64| output.density(880.0 + from * shift, 880.0 + to * shift);
    assert!(band(0.5, 1.1) > band(0.0, 0.5) - 6.0 && band(3.0, 4.0) < band(0.5, 1.1) - 40.0);
    assert!(audio.left != audio.right);
    let level = |settings: &str| db(rms(&play(settings, &[on(0.0, 55), on(0.0, 62)], 3.0)));
    assert_near(level("Ensemble Mix=100"), level(""), 1.5);
    let highs = |tone: u32| {
        spectrum(&play(&format!("Ensemble Mix=100; Ensemble Tone={tone}"), &[on(0.0, 48)], 0.5), 0.1, 0.5)
            .density(9e3, 11e3)
    };
    assert!(highs(3000) < highs(20_000) - 20.0);
}

const ECHO: &str = "Delay Mix=100; Delay Sync=1/8; Delay Feedback=0; Delay Low Cut=20; Delay High Cut=20k;";

#[test]
fn tape_saturates_the_repeats_and_wow_detunes_them() {
    // The cubic is flat from twice the sine's peak, so it is x − x³/12 and gives a third harmonic of 1/48.
    let output = tone(&format!("{SINE}{ECHO}Delay Tape=100"), 57);
    assert_near(db(output.partial(660.0) / output.partial(220.0)), db(1.0 / 48.0 / (1.0 - 3.0 / 48.0)), 0.3);
    let audio = play_sine(&format!("{ECHO}Delay Wow=100"), &[on(0.0, 93)], 2.4);
    let bends =
        (0..12).map(|n| 0.3 + 0.16 * f64::from(n)).map(|time| 100.0 * (measured_key(&audio, time, time + 0.16) - 93.0));
    // Wow of 3 ms at 0.55 Hz gives 18 cents, and the flutter adds up to 8.
    let largest = bends.fold(0.0, |largest: f64, bend| largest.max(bend.abs()));
    assert!((17.0..=26.0).contains(&largest), "{largest}");
}

#[test]
fn ducking_attenuates_the_repeats_until_the_input_stops() {
    let levels = |ducking: u8| {
        let audio =
            play_sine(&format!("{ECHO}Delay Feedback=80; Delay Ducking={ducking}"), &[on(0.0, 69), off(0.6, 69)], 2.4);
        [0.4, 2.2].map(|time| db(rms(span(&audio, time, time + 0.1))))
    };
    let (ducked, plain) = (levels(100), levels(0));
    assert_near(ducked[0] - plain[0], -24.6, 0.05);
    assert_near(ducked[1] - plain[1], 0.0, 0.3);
}

fn tail(settings: &str, changes: &[TimedEvent], seconds: f64) -> Audio {
    let noise = "Osc 1 Level=0; Noise Level=100; Filter Model=Off; Reverb Mix=100;";
    synth(&format!("{noise}{settings}")).render(&[&[on(0.0, 60), off(0.2, 60)], changes].concat(), seconds)
}

#[test]
fn the_reverbs_low_cut_is_first_order_and_width_scales_the_side_signal() {
    let plain = tail("", &[], 1.0);
    let band = |audio: &Audio, hertz: f64| spectrum(&audio.left, 0.3, 1.0).density(0.9 * hertz, 1.1 * hertz);
    let thin = tail("Reverb Low Cut=400", &[], 1.0);
    assert_near(band(&thin, 400.0) - band(&plain, 400.0), -3.0, 0.5);
    assert_near(band(&thin, 100.0) - band(&plain, 100.0), -12.3, 0.7);
    let side = |audio: &Audio| rms(&difference(&audio.left, &audio.right));
    for width in [0.0, 50.0, 200.0] {
        assert_near(side(&tail(&format!("Reverb Width={width}"), &[], 1.0)) / side(&plain), width / 100.0, 0.001);
    }
}

#[test]
fn modulation_spreads_a_tone_in_the_reverb_and_keeps_its_decay() {
    let spread = |depth: u8| {
        let audio =
            play_sine(&format!("Reverb Mix=100; Reverb Decay=1; Reverb Modulation={depth}"), &[on(0.0, 93)], 4.0);
        let output = spectrum(&audio, 2.0, 4.0);
        output.density(1766.0, 1775.0) - output.density(1756.0, 1764.0)
    };
    assert!(spread(100) > -25.0 && spread(0) < -80.0);
    let late = |depth: u8| {
        spectrum(&tail(&format!("Reverb Modulation={depth}"), &[], 2.0).left, 1.5, 2.0).density(200.0, 3000.0)
    };
    assert_near(late(100), late(0), 1.0);
}

#[test]
fn a_frozen_reverb_holds_its_tail_ignores_its_input_and_decays_when_unfrozen() {
    let changes = [set(0.3, "Reverb Freeze", "On"), on(2.0, 72), off(3.0, 72), set(12.0, "Reverb Freeze", "Off")];
    let audio = tail("Reverb Decay=0.8; Reverb Modulation=50", &changes, 15.5).left;
    assert_near(db(rms(span(&audio, 11.0, 12.0)) / rms(span(&audio, 1.0, 2.0))), 0.0, 0.2);
    assert!(rms(span(&audio, 1.0, 2.0)) > 0.003);
    assert_silent(span(&audio, 15.0, 15.5));
}

#[test]
fn all_sound_off_ends_every_effect_at_once() {
    let settings = format!("{ALL_ON}Distortion Mix=100; Distortion Type=Tube; Distortion Drive=80");
    assert_silent(span(&play(&settings, &[on(0.0, 45), cc(0.3, 120, 0)], 0.4), 0.32, 0.4));
}

#[test]
fn moving_an_effect_past_bypassed_ones_is_inaudible() {
    let moved = |changes: &[TimedEvent]| {
        play_edited("Reverb Mix=50; Compressor=On; Filter Model=Off", &[&[on(0.0, 60)], changes].concat(), 0.3)
    };
    assert!(db(peak(&difference(&moved(&[set(0.1, "Reverb Place", "7")]), &moved(&[])))) < INAUDIBLE_DB);
}
