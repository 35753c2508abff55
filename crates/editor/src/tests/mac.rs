//! A Mac's input, as the window's code passes it on.

use super::studio::Studio;
use egui::os::OperatingSystem;
use egui::{Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, TouchPhase, Vec2, vec2};

const KNOB: &str = "Filter Resonance";

/// With the pointer on [`KNOB`].
fn on(system: OperatingSystem) -> Studio {
    let mut studio = Studio::new();
    studio.harness.ctx.set_os(system);
    studio.send(Event::PointerMoved(studio.rect(KNOB).center()));
    studio
}

fn roll(studio: &mut Studio, unit: MouseWheelUnit, delta: Vec2, modifiers: Modifiers) {
    studio.hold(modifiers);
    studio.send(Event::MouseWheel {
        unit,
        delta,
        modifiers,
        phase: TouchPhase::Move,
        source: MouseWheelSource::Unknown,
    });
    studio.gestures();
}

#[test]
fn a_click_with_control_opens_the_menu_on_a_mac_alone() {
    for system in [OperatingSystem::Mac, OperatingSystem::Windows] {
        let mut studio = on(system);
        let (pos, button) = (studio.rect(KNOB).center(), PointerButton::Primary);
        // The key may go up before the button does.
        studio.send(Event::PointerButton { pos, button, pressed: true, modifiers: Modifiers::CTRL });
        studio.send(Event::PointerButton { pos, button, pressed: false, modifiers: Modifiers::NONE });
        studio.wait(0.2);
        assert_eq!(studio.has("MIDI learn"), system == OperatingSystem::Mac);
    }
}

#[test]
fn shift_makes_the_wheel_fine_and_a_trackpad_is_as_fast_on_a_dense_screen() {
    let mut studio = on(OperatingSystem::Mac);
    roll(&mut studio, MouseWheelUnit::Line, vec2(-10.0, 0.0), Modifiers::SHIFT);
    assert_eq!(studio.text(KNOB), "1 %");
    studio.harness.input_mut().viewports.values_mut().for_each(|viewport| viewport.native_pixels_per_point = Some(2.0));
    roll(&mut studio, MouseWheelUnit::Point, vec2(0.0, 2.0 * 100.0), Modifiers::NONE);
    assert_eq!(studio.text(KNOB), "6 %");
}

#[test]
fn undo_takes_the_command_key_and_not_control() {
    let mut studio = on(OperatingSystem::Mac);
    roll(&mut studio, MouseWheelUnit::Line, vec2(0.0, 5.0), Modifiers::NONE);
    for (modifiers, expected) in [(Modifiers::CTRL, "5 %"), (Modifiers::MAC_CMD | Modifiers::COMMAND, "0 %")] {
        studio.send(Event::Key { key: Key::Z, physical_key: None, pressed: true, repeat: false, modifiers });
        studio.wait(0.2);
        assert_eq!(studio.text(KNOB), expected);
    }
}
