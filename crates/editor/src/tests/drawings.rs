//! What is handled directly: shapes, curves, the EQ, the rack and the steps.

use super::studio::{RATE, Studio};
use crate::drawing::{Drawing, FORMS};
use egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};
use octavolt_dsp::fx::effects::eq;
use octavolt_engine::Event as Played;
use octavolt_host::measure::{Spectrum, db};
use octavolt_patch::table::Source;

fn double_click(studio: &mut Studio, pos: Pos2) {
    studio.wait(1.0);
    studio.send(Event::PointerMoved(pos));
    for pressed in [true, false, true, false] {
        studio.send(Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE });
    }
    studio.wait(0.1);
}

fn knots(studio: &Studio) -> Vec<[f64; 2]> {
    let round = |number: f64| (1000.0 * number).round() / 1000.0;
    Drawing::of(&studio.values(), 1).knots.iter().map(|knot| [round(knot.time), round(knot.level)]).collect()
}

#[test]
fn a_shapes_points_are_dragged_added_removed_and_painted_on_its_grid() {
    let mut studio = Studio::new();
    ["Shape 2", "Snap"].into_iter().for_each(|button| studio.click(button));
    let area = studio.rect("Shape 2 drawing").shrink(7.0);
    studio.drag("Shape 2 point 2", vec2(0.13, 0.25) * area.size());
    assert_eq!(knots(&studio), [[0.0, 0.0], [0.375, 0.5], [0.5, 0.0], [0.75, -1.0]]);
    double_click(&mut studio, area.lerp_inside([0.88, 0.0]));
    let third = studio.rect("Shape 2 point 3").center();
    double_click(&mut studio, third);
    assert_eq!(knots(&studio), [[0.0, 0.0], [0.375, 0.5], [0.75, -1.0], [0.875, 1.0]]);
    studio.drag("Shape 2 curve 2", vec2(0.0, 16.0));
    assert!(Drawing::of(&studio.values(), 1).knots[1].curve > 0.3);
    studio.click("Shape 2 Steps");
    studio.drag("Shape 2 drawing", vec2(0.0, -0.25) * area.size());
    assert_eq!(knots(&studio)[1..3], [[0.375, 0.5], [0.75, -1.0]]);
    studio.drag("Shape 2 drawing", vec2(0.0, 0.25) * area.size());
    assert_eq!(knots(&studio)[1], [0.375, -0.5]);
}

#[test]
fn each_form_plays_as_it_is_drawn() {
    let mut studio = Studio::new();
    studio.automate("Matrix 1 Source=Shape 2; Matrix 1 Destination=Pan; Shape 2 Smooth=0; Voice Mode=Mono");
    studio.click("Shape 2");
    for form in FORMS {
        ["Forms…", form.0].into_iter().for_each(|button| studio.click(button));
        studio.play(&[Played::Panic], 4800);
        studio.play(&[Played::note_on(0, 60, 100)], 32);
        let drawing = Drawing::of_form(form);
        for time in [0.3, 0.6, 0.9] {
            studio.play(&[], 14_400);
            let (index, played) =
                (drawing.index_at(time), studio.shared.monitor.snapshot().voice.sources[Source::Shape2 as usize]);
            let start = drawing.knots[index].time;
            let [_, drawn] = drawing.along(index, (time - start) / (drawing.next(index).time - start));
            assert!((played.real() - drawn).abs() < 0.01, "{} at {time}", form.0);
        }
    }
}

#[test]
fn effects_are_put_in_order_by_mouse_or_by_key() {
    let mut studio = Studio::new();
    studio.click("Effects");
    studio.drag("Reverb Place", studio.rect("EQ Place").center() - studio.rect("Reverb Place").center());
    let places =
        |studio: &Studio| ["Distortion", "Reverb", "EQ", "Delay"].map(|name| studio.text(&format!("{name} Place")));
    assert_eq!(places(&studio), ["1", "2", "3", "9"]);
    studio.click("Reverb Place");
    studio.key(Key::ArrowUp);
    assert_eq!(places(&studio), ["2", "1", "3", "9"]);
}

#[test]
fn the_effects_page_shows_the_first_effect_in_use_until_one_is_chosen() {
    let mut studio = Studio::new();
    studio.automate("Delay Mix=30; Reverb Mix=30");
    studio.click("Effects");
    assert!(studio.has("Delay Feedback"));
    studio.click("Reverb Place");
    studio.automate("Phaser Mix=50");
    assert!(studio.has("Reverb Decay") && !studio.has("Phaser Rate"));
}

#[test]
fn the_eqs_curve_is_dragged_and_is_what_the_engine_does() {
    let mut studio = Studio::new();
    ["Effects", "EQ Place"].into_iter().for_each(|button| studio.click(button));
    for band in ["Low", "Mid", "Upper", "High"] {
        studio.drag(&format!("EQ {band} handle"), vec2(12.0, if band == "Mid" { 40.0 } else { -30.0 }));
        assert_eq!(studio.gestures(), ["Freq", "Gain"].map(|knob| format!("EQ {band} {knob}")));
    }
    let dry = Spectrum::new(&studio.play(&[Played::note_on(0, 45, 100)], 24_000)[12_000..], RATE);
    studio.click("EQ");
    let wet = Spectrum::new(&studio.play(&[], 24_000)[12_000..], RATE);
    for hertz in [110.0, 550.0, 2750.0, 11_000.0] {
        let drawn = eq::response(|control| studio.values().plain(control), RATE, hertz);
        assert!(drawn.abs() > 1.0 && (db(wet.partial(hertz) / dry.partial(hertz)) - drawn).abs() < 0.05, "{hertz} Hz");
    }
}

#[test]
fn an_envelopes_curves_and_the_steps_are_dragged() {
    let mut studio = Studio::new();
    studio.automate("Amp Attack=1 s; Amp Sustain=30");
    studio.drag("Amp Attack Curve handle", vec2(0.0, -17.0));
    studio.click("Arpeggiator");
    studio.drag("Step 16 Transpose", vec2(0.0, -28.0));
    assert_eq!(["Amp Attack Curve", "Step 16 Transpose"].map(|name| studio.text(name)), ["50 %", "7 st"]);
}
