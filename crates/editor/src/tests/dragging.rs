//! Tests of direct manipulation: shapes, envelope curves, the EQ, the effects rack and the arpeggiator's steps.

use super::app::{RATE, TestApp};
use crate::drawn_shape::{DrawnShape, SHAPE_TEMPLATES};
use egui::{Key, vec2};
use octavolt_dsp::fx::effects::eq;
use octavolt_engine::Event as EngineEvent;
use octavolt_host::measure::{Spectrum, db};
use octavolt_patch::table::Source;

fn points(app: &TestApp) -> Vec<[f64; 2]> {
    let round = |number: f64| (1000.0 * number).round() / 1000.0;
    let shape = DrawnShape::from_values(&app.values(), 1);
    shape.points.iter().map(|point| [round(point.time), round(point.level)]).collect()
}

#[test]
fn shape_points_are_dragged_added_removed_and_painted_on_the_grid() {
    let mut app = TestApp::new();
    app.click_each("Shape 2; Snap");
    let area = app.rect("Shape 2 drawing").shrink(7.0);
    app.drag("Shape 2 point 2", vec2(0.13, 0.25) * area.size());
    assert_eq!(points(&app), [[0.0, 0.0], [0.375, 0.5], [0.5, 0.0], [0.75, -1.0]]);
    app.double_click(area.lerp_inside([0.88, 0.0]));
    app.double_click(app.rect("Shape 2 point 3").center());
    assert_eq!(points(&app), [[0.0, 0.0], [0.375, 0.5], [0.75, -1.0], [0.875, 1.0]]);
    app.drag("Shape 2 curve 2", vec2(0.0, 16.0));
    assert!(DrawnShape::from_values(&app.values(), 1).points[1].curve > 0.3);
    app.click("Shape 2 Steps");
    app.drag("Shape 2 drawing", vec2(0.0, -0.25) * area.size());
    assert_eq!(points(&app)[1..3], [[0.375, 0.5], [0.75, -1.0]]);
    app.drag("Shape 2 drawing", vec2(0.0, 0.25) * area.size());
    assert_eq!(points(&app)[1], [0.375, -0.5]);
}

#[test]
fn each_shape_template_plays_as_it_is_drawn() {
    let mut app = TestApp::new();
    app.automate("Matrix 1 Source=Shape 2; Matrix 1 Destination=Pan; Shape 2 Smooth=0; Voice Mode=Mono");
    app.click("Shape 2");
    for template in SHAPE_TEMPLATES {
        ["Forms…", template.0].into_iter().for_each(|button| app.click(button));
        app.play(&[EngineEvent::Panic], 4800);
        app.play(&[EngineEvent::note_on(0, 60, 100)], 32);
        let shape = DrawnShape::from_template(template);
        for time in [0.3, 0.6, 0.9] {
            app.play(&[], 14_400);
            let (index, played) =
                (shape.index_at(time), app.shared.monitor.display_status().voice.sources[Source::Shape2 as usize]);
            let start = shape.points[index].time;
            let [_, drawn] = shape.interpolate(index, (time - start) / (shape.next(index).time - start));
            assert!((played.real() - drawn).abs() < 0.01, "{} at {time}", template.0);
        }
    }
}

#[test]
fn effects_are_reordered_by_mouse_or_keyboard() {
    let mut app = TestApp::new();
    app.click("Effects");
    app.drag("Reverb Place", app.rect("EQ Place").center() - app.rect("Reverb Place").center());
    let slots = |app: &TestApp| ["Distortion", "Reverb", "EQ", "Delay"].map(|name| app.text(&format!("{name} Place")));
    assert_eq!(slots(&app), ["1", "2", "3", "9"]);
    app.click("Reverb Place");
    app.key(Key::ArrowUp);
    assert_eq!(slots(&app), ["2", "1", "3", "9"]);
}

#[test]
fn the_effects_page_shows_the_first_effect_in_use_until_one_is_chosen() {
    let mut app = TestApp::new();
    app.automate("Delay Mix=30; Reverb Mix=30");
    app.click("Effects");
    assert!(app.has("Delay Feedback"));
    app.click("Reverb Place");
    app.automate("Phaser Mix=50");
    assert!(app.has("Reverb Decay") && !app.has("Phaser Rate"));
}

#[test]
fn the_eq_curve_can_be_dragged_and_matches_the_engine() {
    let mut app = TestApp::new();
    app.click_each("Effects; EQ Place");
    for band in ["Low", "Mid", "Upper", "High"] {
        app.drag(&format!("EQ {band} handle"), vec2(12.0, if band == "Mid" { 40.0 } else { -30.0 }));
        assert_eq!(app.gestures(), ["Freq", "Gain"].map(|param| format!("EQ {band} {param}")));
    }
    let dry = Spectrum::new(&app.play(&[EngineEvent::note_on(0, 45, 100)], 24_000)[12_000..], RATE);
    app.click("EQ");
    let wet = Spectrum::new(&app.play(&[], 24_000)[12_000..], RATE);
    for hertz in [110.0, 550.0, 2750.0, 11_000.0] {
        let drawn = eq::response(|control| app.values().plain(control), RATE, hertz);
        // The curve must match to 0.1 dB, which can be neither seen nor heard.
        assert!(drawn.abs() > 1.0 && (db(wet.partial(hertz) / dry.partial(hertz)) - drawn).abs() < 0.1, "{hertz} Hz");
    }
}

#[test]
fn envelope_curves_and_arpeggiator_steps_can_be_dragged() {
    let mut app = TestApp::new();
    app.automate("Amp Attack=1 s; Amp Sustain=30");
    app.drag("Amp Attack Curve handle", vec2(0.0, -17.0));
    app.click("Arpeggiator");
    app.drag("Step 16 Transpose", vec2(0.0, -28.0));
    assert_eq!(["Amp Attack Curve", "Step 16 Transpose"].map(|name| app.text(name)), ["50 %", "7 st"]);
}
