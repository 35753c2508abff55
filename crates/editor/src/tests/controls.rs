//! Each kind of control, and what the host receives from it.

use super::studio::{Studio, id};
use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, TouchPhase, vec2};
use octavolt_engine::{Event as Played, cc};

const KNOB: &str = "Filter Resonance";

#[test]
fn a_drag_is_relative_and_is_one_gesture() {
    let mut studio = Studio::new();
    for (modifiers, points, expected) in
        [(Modifiers::NONE, 80.0, "60 %"), (Modifiers::SHIFT, 80.0, "24 %"), (Modifiers::COMMAND, 73.0, "55 %")]
    {
        studio.automate("Filter Resonance=20");
        studio.hold(modifiers);
        studio.drag(KNOB, vec2(0.0, -points));
        assert_eq!((studio.gestures(), &*studio.text(KNOB)), (vec![KNOB], expected));
    }
}

#[test]
fn a_knob_shows_automation_and_explains_itself() {
    let mut studio = Studio::new();
    studio.automate("Filter Resonance=37");
    studio.send(Event::PointerMoved(studio.rect(KNOB).center()));
    studio.wait(1.5);
    assert!(studio.line_with("37 %").is_some() && studio.line_with(id(KNOB).spec().tooltip).is_some());
    assert!(studio.gestures().is_empty());
}

#[test]
fn a_run_of_wheel_notches_or_arrow_keys_is_one_gesture() {
    let mut studio = Studio::new();
    studio.click(KNOB);
    for _ in 0..5 {
        let (unit, phase, source) = (MouseWheelUnit::Line, TouchPhase::Move, egui::MouseWheelSource::Wheel);
        studio.send(Event::MouseWheel { unit, delta: vec2(0.0, 1.0), phase, source, modifiers: Modifiers::NONE });
    }
    assert_eq!((studio.gestures(), &*studio.text(KNOB)), (vec![KNOB], "5 %"));
    [Key::ArrowDown, Key::ArrowLeft].into_iter().for_each(|key| studio.key(key));
    assert_eq!((studio.gestures(), &*studio.text(KNOB)), (vec![KNOB], "3 %"));
}

#[test]
fn a_double_click_and_the_menu_give_the_default() {
    let mut studio = Studio::new();
    studio.automate("Filter Resonance=50");
    let pos = studio.rect(KNOB).center();
    studio.send(Event::PointerMoved(pos));
    for pressed in [true, false, true, false] {
        studio.send(Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE });
    }
    assert_eq!((studio.gestures(), &*studio.text(KNOB)), (vec![KNOB], "0 %"));
    studio.automate("Filter Resonance=50");
    studio.right_click(KNOB);
    studio.click("Default (0 %)");
    assert_eq!((studio.gestures(), &*studio.text(KNOB)), (vec![KNOB], "0 %"));
}

#[test]
fn a_typed_value_is_taken_or_refused_with_a_reason() {
    let mut studio = Studio::new();
    studio.right_click("Filter Cutoff");
    studio.click("Type a value…");
    studio.write("loud");
    studio.key(Key::Enter);
    assert!(studio.gestures().is_empty() && studio.line_with("is not a value such as").is_some());
    studio.key(Key::Escape);
    studio.click("Filter Cutoff");
    studio.write("1");
    studio.write(",5k");
    studio.key(Key::Enter);
    assert_eq!((studio.gestures(), &*studio.text("Filter Cutoff")), (vec!["Filter Cutoff"], "1.5 kHz"));
}

#[test]
fn menus_switches_and_segments_set_their_choice() {
    let mut studio = Studio::new();
    studio.click("Osc 2 Model");
    studio.click("Lane");
    studio.click("Osc 2 Sync");
    studio.click_at(studio.rect("Filter Slope").right_center() - vec2(4.0, 0.0), PointerButton::Primary);
    let names = ["Osc 2 Model", "Osc 2 Sync", "Filter Slope"];
    assert_eq!(studio.gestures(), names);
    assert_eq!(names.map(|name| studio.text(name)), ["Lane", "On", "24 dB"]);
}

#[test]
fn a_source_dropped_on_a_knob_is_a_route_in_the_matrix_and_in_the_knobs_menu() {
    let mut studio = Studio::new();
    studio.drag("Source LFO 2", studio.rect(KNOB).center() - studio.rect("Source LFO 2").center());
    assert_eq!(studio.gestures(), ["Matrix 1 Amount"]);
    assert_eq!(["Matrix 1 Source", "Matrix 1 Destination"].map(|name| studio.text(name)), ["LFO 2", KNOB]);
    studio.click("Matrix");
    studio.drag("Matrix 1 Amount", vec2(40.0, 0.0));
    assert_eq!(studio.gestures(), ["Matrix 1 Amount"]);
    studio.click("Voice");
    studio.hold(Modifiers::ALT);
    studio.drag(KNOB, vec2(0.0, 40.0));
    assert_eq!(studio.gestures(), ["Matrix 1 Amount"]);
    studio.right_click(KNOB);
    studio.click("Remove LFO 2");
    assert_eq!(studio.text("Matrix 1 Source"), "Off");
}

#[test]
fn the_filter_curve_and_the_envelopes_can_be_dragged() {
    let mut studio = Studio::new();
    studio.drag("Filter curve", vec2(-60.0, -20.0));
    assert_eq!(studio.gestures(), ["Filter Cutoff", KNOB]);
    studio.drag("Amp Decay handle", vec2(12.0, 16.0));
    assert_eq!(studio.gestures(), ["Amp Decay", "Amp Sustain"]);
    let values = studio.values();
    let moved = |name| (values.get(id(name)) - id(name).spec().default).signum();
    assert_eq!(["Filter Cutoff", KNOB, "Amp Decay", "Amp Sustain"].map(moved), [-1, 1, 1, -1]);
}

#[test]
fn the_menu_learns_and_forgets_a_controller() {
    let mut studio = Studio::new();
    studio.right_click(KNOB);
    studio.click("MIDI learn");
    assert!(!studio.shared.midi.offer(cc::SUSTAIN) && studio.shared.midi.offer(21));
    assert_eq!(studio.shared.midi.receive(21, 127), Some((id(KNOB), id(KNOB).spec().range.max_value())));
    studio.right_click(KNOB);
    studio.click("Forget CC 21");
    assert_eq!(studio.shared.midi.receive(21, 0), None);
}

#[test]
fn the_keyboard_the_wheels_and_panic_reach_the_engine() {
    let mut studio = Studio::new();
    studio.click("Keyboard");
    assert!(matches!(studio.sent()[..], [Played::NoteOn { .. }, Played::NoteOff { .. }]));
    studio.drag("Bend control", vec2(0.0, -80.0));
    assert!(matches!(studio.sent()[..], [.., Played::Bend { value: 16_383, .. }, Played::Bend { value: 8192, .. }]));
    studio.drag("Wheel control", vec2(0.0, -80.0));
    studio.click("Panic");
    assert!(matches!(studio.sent()[..], [.., Played::Control { number: cc::WHEEL, value: 127, .. }, Played::Panic]));
}

#[test]
fn closing_the_window_ends_a_gesture_and_a_note() {
    let mut studio = Studio::new();
    let start = studio.rect(KNOB).center();
    studio.button(start, PointerButton::Primary, true);
    studio.send(Event::PointerMoved(start - vec2(0.0, 30.0)));
    studio.harness.state_mut().close();
    assert_eq!(studio.gestures(), [KNOB]);
    studio.button(start - vec2(0.0, 30.0), PointerButton::Primary, false);
    studio.button(studio.rect("Keyboard").center(), PointerButton::Primary, true);
    studio.harness.state_mut().close();
    assert!(matches!(studio.sent()[..], [Played::NoteOn { .. }, Played::NoteOff { .. }]));
}
