//! Tests that the displays match the signal and the engine.

use super::app::{RATE, TestApp};
use crate::displays::{filter, scope, spectrum::Analyser};
use crate::theme;
use egui::{Color32, Event};
use octavolt_engine::{DisplayStatus, Event as EngineEvent};
use octavolt_host::measure::{Spectrum, db, hertz};
use octavolt_runtime::{DisplayState, Monitor};
use std::f64::consts::TAU;

fn feed_sine(monitor: &Monitor, frequency: f64, decibels: f64) {
    let sample = |i| {
        (10f64.powf(decibels / 20.0) * (TAU * frequency * i as f64 / f64::from(monitor.sample_rate())).sin()) as f32
    };
    let samples: Vec<f32> = (0..Monitor::HISTORY).map(sample).collect();
    monitor.report(&samples, &samples, &DisplayStatus::default());
}

#[test]
fn a_sine_reads_within_half_a_decibel() {
    for rate in [44_100.0, 48_000.0, 192_000.0] {
        let (monitor, mut analyser) = (Monitor::default(), Analyser::new(rate));
        monitor.set_enabled(true);
        monitor.set_sample_rate(rate);
        for (frequency, decibels) in [(41.2, 0.0), (440.0, -6.0), (1001.3, -60.0), (15_017.0, -130.0)] {
            feed_sine(&monitor, frequency, decibels);
            let reading = analyser.columns(&monitor).into_iter().fold(f32::MIN, f32::max);
            assert!((f64::from(reading) - decibels).abs() < 0.5, "{frequency} Hz at {rate}: {reading}");
        }
    }
}

#[test]
fn hovering_the_spectrum_shows_frequency_note_and_level() {
    let mut app = TestApp::new();
    feed_sine(&app.shared.monitor, 440.0, -20.0);
    let area = app.rect("Spectrum");
    app.send(Event::PointerMoved(area.lerp_inside([(440f32 / 20.0).log10() / 3.0, 0.5])));
    let reading = app.text_containing("dBFS").unwrap();
    assert!(reading.starts_with("440 Hz   A4 +0 ct   -20."), "{reading}");
}

#[test]
fn the_scope_is_stable_on_a_held_note() {
    for (settings, key) in
        [("", 33), ("Filter Cutoff=900; Filter Resonance=85", 45), ("Osc 1 Wave=Pulse; Osc 1 PW=15", 81)]
    {
        let (mut app, mut samples) = (TestApp::new(), vec![0.0; Monitor::HISTORY]);
        app.automate(settings);
        app.play(&[EngineEvent::note_on(0, key, 100)], 48_000);
        let cycles = [0, 1, 2, 3, 4, 5, 6, 7].map(|frame| {
            app.play(&[], 777);
            app.shared.monitor.read_latest(&mut samples);
            f64::from(777.0 * frame as f32 + scope::trigger(&samples, 960, RATE as f32)) * hertz(key) / RATE
        });
        let drifts = cycles.map(|cycle| cycle - cycles[0]).map(|drift| (drift - drift.round()).abs());
        // The trace must not visibly move. For the lowest note here, 0.5 % of a cycle is about one point on screen.
        assert!(drifts.iter().all(|&drift| drift < 0.005), "{settings}: {drifts:?}");
    }
}

#[test]
fn the_filter_curve_matches_the_engine() {
    // The manual promises 1 dB where the curve is that of an analog prototype. The other curves are the filters' own
    // transfer functions, and must match to 0.1 dB, which can be neither seen nor heard.
    const ANALOG_DB: f64 = 1.0;
    const EXACT_DB: f64 = 0.1;
    let harmonics = |settings: &str| {
        let mut app = TestApp::new();
        app.automate(&format!("Osc 1 Level=3; Filter Cutoff=1000; Filter Resonance=50; {settings}"));
        let audio = app.play(&[EngineEvent::note_on(0, 45, 127)], 48_000);
        (Spectrum::new(&audio[24_000..], RATE), app.values())
    };
    let (dry, _) = harmonics("Filter Model=Off");
    let modes = ["Type=Lowpass; Filter Slope=24", "Type=Highpass", "Type=Bandpass; Filter Slope=24", "Type=Notch"];
    let in_each_mode =
        |model: &str, tolerance| modes.map(|mode| (format!("Filter Model={model}; Filter {mode}"), tolerance));
    let circuits = ["Transistor", "Diode", "OTA", "State Variable", "Sallen-Key", "Sallen-Key; Filter Type=Highpass"]
        .map(|model| (format!("Filter Model={model}; Filter Shape=30"), ANALOG_DB));
    let others = [
        "Filter Model=Comb; Filter Shape=60",
        "Filter Model=Comb; Filter Invert=On",
        "Filter Model=Vowel; Filter Shape=30",
        "Filter 2 Model=Vowel; Filter Link=On; Filter Link Offset=7",
        "Filter 2 Model=Comb; Filter 2 Cutoff=300; Filter Routing=Parallel; Filter Balance=30",
        "Filter 2 Model=Parametric; Filter 2 Cutoff=500; Filter Routing=Split; Osc 1 To Filter=Both; Filter Balance=-40",
    ];
    let others = others.map(|settings| (settings.to_owned(), EXACT_DB));
    for (settings, tolerance) in
        [&in_each_mode("Parametric", EXACT_DB)[..], &in_each_mode("Ladder", ANALOG_DB), &circuits, &others].concat()
    {
        let (wet, values) = harmonics(&settings);
        for frequency in [330.0, 770.0, 1320.0, 2530.0] {
            let measured = db(wet.partial(frequency) / dry.partial(frequency));
            let drawn = filter::Response::from_base_values(&values, RATE).gain(None, frequency);
            assert!((measured - drawn).abs() < tolerance, "{settings} at {frequency} Hz: {measured} and {drawn}");
        }
    }
}

#[test]
fn the_clip_light_stays_until_it_is_clicked() {
    let mut app = TestApp::new();
    for (decibels, is_lit) in [(-0.1, false), (0.1, true), (-20.0, true)] {
        feed_sine(&app.shared.monitor, 440.0, decibels);
        app.wait(0.1);
        assert_eq!(app.harness.state().meter.has_clipped, is_lit);
    }
    app.click("Clip light");
    assert!(!app.harness.state().meter.has_clipped);
}

#[test]
fn repainting_stops_when_the_sound_ends() {
    let mut app = TestApp::new();
    let requests_repaint =
        |app: &TestApp| app.harness.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay.as_secs() < 60;
    app.play(&[EngineEvent::note_on(0, 60, 100)], 9600);
    app.wait(0.1);
    assert!(requests_repaint(&app) && app.text_containing("1 voice").is_some());
    app.play(&[EngineEvent::note_off(0, 60, 64)], 48_000);
    let silence = app.play(&[], 48_000);
    assert!(
        app.shared.monitor.report(&silence, &silence, &app.shared.monitor.display_status()) == DisplayState::Unchanged
    );
    app.wait(3.0);
    assert!(!requests_repaint(&app));
}

#[test]
fn text_meets_the_wcag_contrast_ratio() {
    use theme::*;
    let luminance = |color: Color32| {
        let linear = egui::Rgba::from(color);
        0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b() + 0.05
    };
    let colors = [TEXT, SOFT_TEXT, AMBER, SAND, TEAL, CORAL, VIOLET, GREEN, RED].into_iter().chain(BLUES).chain(PINKS);
    for (color, background) in
        colors.map(|color| (color, CONTROL)).chain([(DIM_TEXT, PANEL), (TEXT, HOVER), (TEXT, DIM)])
    {
        assert!(luminance(color) / luminance(background) >= 4.5, "{color:?} on {background:?}");
    }
}

#[test]
fn oscillators_that_change_together_are_all_redrawn() {
    let changes = ["Osc 1 Wave=Pulse", "Osc 2 Wave=Triangle", "Osc 3 Wave=Sine"];
    let lines = |app: &TestApp| {
        let shapes = app.harness.output().shapes.iter().map(|clipped| clipped.shape.clone());
        Vec::from_iter(shapes.filter(|shape| matches!(shape, egui::Shape::Path(_))))
    };
    let (mut at_once, mut one_by_one) = (TestApp::new(), TestApp::new());
    let before = lines(&at_once);
    for change in changes {
        one_by_one.automate(change);
    }
    at_once.automate(&changes.join(";"));
    at_once.harness.run_ok();
    one_by_one.harness.run_ok();
    assert!(lines(&at_once) != before, "nothing was redrawn");
    assert!(lines(&at_once) == lines(&one_by_one), "a waveform is stale");
}
