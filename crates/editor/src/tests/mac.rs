//! Tests of macOS input, with the events that the window delivers there.

use super::app::TestApp;
use egui::os::OperatingSystem;
use egui::{Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, TouchPhase, Vec2, vec2};

const KNOB: &str = "Filter Resonance";

/// Returns an app that runs on `system`, with the pointer over [`KNOB`].
fn app_on(system: OperatingSystem) -> TestApp {
    let mut app = TestApp::new();
    app.harness.ctx.set_os(system);
    app.send(Event::PointerMoved(app.rect(KNOB).center()));
    app
}

fn scroll(app: &mut TestApp, unit: MouseWheelUnit, delta: Vec2, modifiers: Modifiers) {
    app.hold(modifiers);
    app.send(Event::MouseWheel { unit, delta, modifiers, phase: TouchPhase::Move, source: MouseWheelSource::Unknown });
    app.gestures();
}

#[test]
fn control_click_opens_the_context_menu_only_on_macos() {
    for system in [OperatingSystem::Mac, OperatingSystem::Windows] {
        let mut app = app_on(system);
        let (pos, button) = (app.rect(KNOB).center(), PointerButton::Primary);
        // Control may be released before the button.
        app.send(Event::PointerButton { pos, button, pressed: true, modifiers: Modifiers::CTRL });
        app.send(Event::PointerButton { pos, button, pressed: false, modifiers: Modifiers::NONE });
        app.wait(0.2);
        assert_eq!(app.has("MIDI learn"), system == OperatingSystem::Mac);
    }
}

#[test]
fn shift_makes_the_wheel_fine_and_trackpad_speed_ignores_the_scale_factor() {
    let mut app = app_on(OperatingSystem::Mac);
    scroll(&mut app, MouseWheelUnit::Line, vec2(-10.0, 0.0), Modifiers::SHIFT);
    assert_eq!(app.text(KNOB), "1 %");
    app.harness.input_mut().viewports.values_mut().for_each(|viewport| viewport.native_pixels_per_point = Some(2.0));
    scroll(&mut app, MouseWheelUnit::Point, vec2(0.0, 2.0 * 100.0), Modifiers::NONE);
    assert_eq!(app.text(KNOB), "6 %");
}

#[test]
fn undo_uses_command_and_not_control() {
    let mut app = app_on(OperatingSystem::Mac);
    scroll(&mut app, MouseWheelUnit::Line, vec2(0.0, 5.0), Modifiers::NONE);
    for (modifiers, expected) in [(Modifiers::CTRL, "5 %"), (Modifiers::MAC_CMD | Modifiers::COMMAND, "0 %")] {
        app.send(Event::Key { key: Key::Z, physical_key: None, pressed: true, repeat: false, modifiers });
        app.wait(0.2);
        assert_eq!(app.text(KNOB), expected);
    }
}
