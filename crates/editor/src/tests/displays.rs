//! The displays tell the truth.

use super::studio::{RATE, Studio};
use crate::displays::{filter, scope, spectrum::Analyser};
use crate::theme;
use egui::{Color32, Event};
use octavolt_engine::{Event as Played, Snapshot};
use octavolt_host::measure::{Spectrum, db, hertz};
use octavolt_runtime::DisplayState;
use octavolt_runtime::Monitor;
use std::f64::consts::TAU;

fn feed_sine(monitor: &Monitor, frequency: f64, decibels: f64) {
    let sample =
        |i| (10f64.powf(decibels / 20.0) * (TAU * frequency * i as f64 / f64::from(monitor.rate())).sin()) as f32;
    let samples: Vec<f32> = (0..Monitor::HISTORY).map(sample).collect();
    monitor.report(&samples, &samples, &Snapshot::default());
}

#[test]
fn a_sine_reads_within_half_a_decibel() {
    for rate in [44_100.0, 48_000.0, 192_000.0] {
        let (monitor, mut analyser) = (Monitor::default(), Analyser::new(rate));
        monitor.watch(true);
        monitor.set_rate(rate);
        for (frequency, decibels) in [(41.2, 0.0), (440.0, -6.0), (1001.3, -60.0), (15_017.0, -130.0)] {
            feed_sine(&monitor, frequency, decibels);
            let reading = analyser.columns(&monitor).into_iter().fold(f32::MIN, f32::max);
            assert!((f64::from(reading) - decibels).abs() < 0.5, "{frequency} Hz at {rate}: {reading}");
        }
    }
}

#[test]
fn the_pointer_reads_frequency_note_and_level() {
    let mut studio = Studio::new();
    feed_sine(&studio.shared.monitor, 440.0, -20.0);
    let area = studio.rect("Spectrum");
    studio.send(Event::PointerMoved(area.lerp_inside([(440f32 / 20.0).log10() / 3.0, 0.5])));
    let reading = studio.line_with("dBFS").unwrap();
    assert!(reading.starts_with("440 Hz   A4 +0 ct   -20."), "{reading}");
}

#[test]
fn the_scope_stands_still_on_a_held_note() {
    for (settings, key) in
        [("", 33), ("Filter Cutoff=900; Filter Resonance=85", 45), ("Osc 1 Wave=Pulse; Osc 1 PW=15", 81)]
    {
        let (mut studio, mut samples) = (Studio::new(), vec![0.0; Monitor::HISTORY]);
        studio.automate(settings);
        studio.play(&[Played::note_on(0, key, 100)], 48_000);
        let cycles = [0, 1, 2, 3, 4, 5, 6, 7].map(|frame| {
            studio.play(&[], 777);
            studio.shared.monitor.latest(&mut samples);
            f64::from(777.0 * frame as f32 + scope::trigger(&samples, 960, RATE as f32)) * hertz(key) / RATE
        });
        let slips = cycles.map(|cycle| cycle - cycles[0]).map(|slip| (slip - slip.round()).abs());
        assert!(slips.iter().all(|&slip| slip < 0.005), "{settings}: {slips:?}");
    }
}

#[test]
fn the_filter_curve_is_what_the_engine_does() {
    let harmonics = |settings: &str| {
        let mut studio = Studio::new();
        studio.automate(&format!("Osc 1 Level=3; Filter Cutoff=1000; Filter Resonance=50; {settings}"));
        let audio = studio.play(&[Played::note_on(0, 45, 127)], 48_000);
        (Spectrum::new(&audio[24_000..], RATE), studio.values())
    };
    let (dry, _) = harmonics("Filter Model=Off");
    let modes = ["Type=Lowpass; Filter Slope=24", "Type=Highpass", "Type=Bandpass; Filter Slope=24", "Type=Notch"];
    let in_each_mode =
        |model: &str, tolerance| modes.map(|mode| (format!("Filter Model={model}; Filter {mode}"), tolerance));
    // The curves of the ladder and the circuits are those of the analog filters.
    let circuits = ["Transistor", "Diode", "OTA", "State Variable", "Sallen-Key", "Sallen-Key; Filter Type=Highpass"]
        .map(|model| (format!("Filter Model={model}; Filter Shape=30"), 0.5));
    let others = [
        "Filter Model=Comb; Filter Shape=60",
        "Filter Model=Comb; Filter Invert=On",
        "Filter Model=Vowel; Filter Shape=30",
        "Filter 2 Model=Vowel; Filter Link=On; Filter Link Offset=7",
        "Filter 2 Model=Comb; Filter 2 Cutoff=300; Filter Routing=Parallel; Filter Balance=30",
        "Filter 2 Model=Parametric; Filter 2 Cutoff=500; Filter Routing=Split; Osc 1 To Filter=Both; Filter Balance=-40",
    ];
    let others = others.map(|settings| (settings.to_owned(), 0.1));
    for (settings, tolerance) in
        [&in_each_mode("Parametric", 0.1)[..], &in_each_mode("Ladder", 1.0), &circuits, &others].concat()
    {
        let (wet, values) = harmonics(&settings);
        for frequency in [330.0, 770.0, 1320.0, 2530.0] {
            let heard = db(wet.partial(frequency) / dry.partial(frequency));
            let drawn = filter::Response::of_knobs(&values, RATE).gain(None, frequency);
            assert!((heard - drawn).abs() < tolerance, "{settings} at {frequency} Hz: {heard} and {drawn}");
        }
    }
}

#[test]
fn the_clip_light_stays_until_it_is_clicked() {
    let mut studio = Studio::new();
    for (decibels, is_lit) in [(-0.1, false), (0.1, true), (-20.0, true)] {
        feed_sine(&studio.shared.monitor, 440.0, decibels);
        studio.wait(0.1);
        assert_eq!(studio.harness.state().meter.has_clipped, is_lit);
    }
    studio.click("Clip light");
    assert!(!studio.harness.state().meter.has_clipped);
}

#[test]
fn painting_stops_after_the_sound() {
    let mut studio = Studio::new();
    let asks_for_a_frame =
        |studio: &Studio| studio.harness.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay.as_secs() < 60;
    studio.play(&[Played::note_on(0, 60, 100)], 9600);
    studio.wait(0.1);
    assert!(asks_for_a_frame(&studio) && studio.line_with("1 voice").is_some());
    studio.play(&[Played::note_off(0, 60, 64)], 48_000);
    let silence = studio.play(&[], 48_000);
    assert!(
        studio.shared.monitor.report(&silence, &silence, &studio.shared.monitor.snapshot()) == DisplayState::Unchanged
    );
    studio.wait(3.0);
    assert!(!asks_for_a_frame(&studio));
}

#[test]
fn text_has_the_contrast_that_wcag_asks_for() {
    use theme::*;
    let luminance = |color: Color32| {
        let linear = egui::Rgba::from(color);
        0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b() + 0.05
    };
    let inks = [TEXT, SOFT_TEXT, AMBER, SAND, TEAL, CORAL, VIOLET, GREEN, ALARM].into_iter().chain(BLUES).chain(PINKS);
    for (ink, ground) in inks.map(|ink| (ink, CONTROL)).chain([(DIM_TEXT, PANEL), (TEXT, HOVER), (TEXT, DIM)]) {
        assert!(luminance(ink) / luminance(ground) >= 4.5, "{ink:?} on {ground:?}");
    }
}

#[test]
fn oscillators_that_change_at_once_all_end_up_drawn() {
    let changes = ["Osc 1 Wave=Pulse", "Osc 2 Wave=Triangle", "Osc 3 Wave=Sine"];
    let lines = |studio: &Studio| {
        let shapes = studio.harness.output().shapes.iter().map(|clipped| clipped.shape.clone());
        Vec::from_iter(shapes.filter(|shape| matches!(shape, egui::Shape::Path(_))))
    };
    let (mut at_once, mut one_by_one) = (Studio::new(), Studio::new());
    let before = lines(&at_once);
    for change in changes {
        one_by_one.automate(change);
    }
    at_once.automate(&changes.join(";"));
    at_once.harness.run_ok();
    one_by_one.harness.run_ok();
    assert!(lines(&at_once) != before, "nothing has been drawn anew");
    assert!(lines(&at_once) == lines(&one_by_one), "a picture is out of date");
}
