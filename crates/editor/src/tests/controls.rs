//! Tests of each type of control, and of what the host receives from it.

use super::app::{TestApp, id};
use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, TouchPhase, vec2};
use octavolt_engine::{Event as EngineEvent, cc};

const KNOB: &str = "Filter Resonance";

#[test]
fn a_drag_is_relative_and_is_one_gesture() {
    let mut app = TestApp::new();
    for (modifiers, points, expected) in
        [(Modifiers::NONE, 80.0, "60 %"), (Modifiers::SHIFT, 80.0, "24 %"), (Modifiers::COMMAND, 73.0, "55 %")]
    {
        app.automate("Filter Resonance=20");
        app.hold(modifiers);
        app.drag(KNOB, vec2(0.0, -points));
        assert_eq!((app.gestures(), &*app.text(KNOB)), (vec![KNOB], expected));
    }
}

#[test]
fn a_knob_shows_automation_and_a_tooltip() {
    let mut app = TestApp::new();
    app.automate("Filter Resonance=37");
    app.send(Event::PointerMoved(app.rect(KNOB).center()));
    app.wait(1.5);
    assert!(app.text_containing("37 %").is_some() && app.text_containing(id(KNOB).spec().tooltip).is_some());
    assert!(app.gestures().is_empty());
}

#[test]
fn a_run_of_wheel_notches_or_arrow_keys_is_one_gesture() {
    let mut app = TestApp::new();
    app.click(KNOB);
    for _ in 0..5 {
        let (unit, phase, source) = (MouseWheelUnit::Line, TouchPhase::Move, egui::MouseWheelSource::Wheel);
        app.send(Event::MouseWheel { unit, delta: vec2(0.0, 1.0), phase, source, modifiers: Modifiers::NONE });
    }
    assert_eq!((app.gestures(), &*app.text(KNOB)), (vec![KNOB], "5 %"));
    [Key::ArrowDown, Key::ArrowLeft].into_iter().for_each(|key| app.key(key));
    assert_eq!((app.gestures(), &*app.text(KNOB)), (vec![KNOB], "3 %"));
}

#[test]
fn a_double_click_and_the_menu_restore_the_default() {
    let mut app = TestApp::new();
    app.automate("Filter Resonance=50");
    app.double_click(app.rect(KNOB).center());
    assert_eq!((app.gestures(), &*app.text(KNOB)), (vec![KNOB], "0 %"));
    app.automate("Filter Resonance=50");
    app.right_click(KNOB);
    app.click("Default (0 %)");
    assert_eq!((app.gestures(), &*app.text(KNOB)), (vec![KNOB], "0 %"));
}

#[test]
fn a_typed_value_is_applied_or_rejected_with_a_reason() {
    let mut app = TestApp::new();
    app.right_click("Filter Cutoff");
    app.click("Type a value…");
    app.type_text("loud");
    app.key(Key::Enter);
    assert!(app.gestures().is_empty() && app.text_containing("is not a value such as").is_some());
    app.key(Key::Escape);
    app.click("Filter Cutoff");
    app.type_text("1");
    app.type_text(",5k");
    app.key(Key::Enter);
    assert_eq!((app.gestures(), &*app.text("Filter Cutoff")), (vec!["Filter Cutoff"], "1.5 kHz"));
}

#[test]
fn menus_switches_and_segments_set_their_choice() {
    let mut app = TestApp::new();
    app.click("Osc 2 Model");
    app.click("Lane");
    app.click("Osc 2 Sync");
    app.click_at(app.rect("Filter Slope").right_center() - vec2(4.0, 0.0), PointerButton::Primary);
    let names = ["Osc 2 Model", "Osc 2 Sync", "Filter Slope"];
    assert_eq!(app.gestures(), names);
    assert_eq!(names.map(|name| app.text(name)), ["Lane", "On", "24 dB"]);
}

#[test]
fn a_source_dropped_on_a_knob_is_a_route_in_the_matrix_and_in_the_knobs_menu() {
    let mut app = TestApp::new();
    app.drag("Source LFO 2", app.rect(KNOB).center() - app.rect("Source LFO 2").center());
    assert_eq!(app.gestures(), ["Matrix 1 Amount"]);
    assert_eq!(["Matrix 1 Source", "Matrix 1 Destination"].map(|name| app.text(name)), ["LFO 2", KNOB]);
    app.click("Matrix");
    app.drag("Matrix 1 Amount", vec2(40.0, 0.0));
    assert_eq!(app.gestures(), ["Matrix 1 Amount"]);
    app.click("Voice");
    app.hold(Modifiers::ALT);
    app.drag(KNOB, vec2(0.0, 40.0));
    assert_eq!(app.gestures(), ["Matrix 1 Amount"]);
    app.right_click(KNOB);
    app.click("Remove LFO 2");
    assert_eq!(app.text("Matrix 1 Source"), "Off");
}

#[test]
fn the_filter_curve_and_the_envelopes_can_be_dragged() {
    let mut app = TestApp::new();
    app.drag("Filter curve", vec2(-60.0, -20.0));
    assert_eq!(app.gestures(), ["Filter Cutoff", KNOB]);
    app.drag("Amp Decay handle", vec2(12.0, 16.0));
    assert_eq!(app.gestures(), ["Amp Decay", "Amp Sustain"]);
    let values = app.values();
    let moved = |name| (values.get(id(name)) - id(name).spec().default).signum();
    assert_eq!(["Filter Cutoff", KNOB, "Amp Decay", "Amp Sustain"].map(moved), [-1, 1, 1, -1]);
}

#[test]
fn the_menu_learns_and_forgets_a_controller() {
    let mut app = TestApp::new();
    app.right_click(KNOB);
    app.click("MIDI learn");
    assert!(!app.shared.midi.bind_if_learning(cc::SUSTAIN) && app.shared.midi.bind_if_learning(21));
    assert_eq!(app.shared.midi.resolve(21, 127), Some((id(KNOB), id(KNOB).spec().range.max_value())));
    app.right_click(KNOB);
    app.click("Forget CC 21");
    assert_eq!(app.shared.midi.resolve(21, 0), None);
}

#[test]
fn the_keyboard_the_wheels_and_panic_reach_the_engine() {
    let mut app = TestApp::new();
    app.click("Keyboard");
    assert!(matches!(app.sent_events()[..], [EngineEvent::NoteOn { .. }, EngineEvent::NoteOff { .. }]));
    app.drag("Bend control", vec2(0.0, -80.0));
    let sent = app.sent_events();
    assert!(matches!(
        sent[..],
        [.., EngineEvent::PitchBend { value: 16_383, .. }, EngineEvent::PitchBend { value: 8192, .. }]
    ));
    app.drag("Wheel control", vec2(0.0, -80.0));
    app.click("Panic");
    let sent = app.sent_events();
    assert!(matches!(
        sent[..],
        [.., EngineEvent::ControlChange { number: cc::MOD_WHEEL, value: 127, .. }, EngineEvent::Panic]
    ));
}

#[test]
fn closing_the_window_ends_a_gesture_and_a_note() {
    let mut app = TestApp::new();
    let start = app.rect(KNOB).center();
    app.button(start, PointerButton::Primary, true);
    app.send(Event::PointerMoved(start - vec2(0.0, 30.0)));
    app.harness.state_mut().close();
    assert_eq!(app.gestures(), [KNOB]);
    app.button(start - vec2(0.0, 30.0), PointerButton::Primary, false);
    app.button(app.rect("Keyboard").center(), PointerButton::Primary, true);
    app.harness.state_mut().close();
    assert!(matches!(app.sent_events()[..], [EngineEvent::NoteOn { .. }, EngineEvent::NoteOff { .. }]));
}
