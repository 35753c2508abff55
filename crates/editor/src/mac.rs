//! What a Mac's mouse and trackpad mean, which the window passes on as it comes.

use egui::os::OperatingSystem;
use egui::{Context, Event, MouseWheelUnit, Plugin, PointerButton, RawInput, vec2};

#[derive(Default)]
pub struct MacInput {
    /// Whether the button that is down has gone down with Control held.
    is_control_click: bool,
}

impl Plugin for MacInput {
    fn debug_name(&self) -> &'static str {
        "Mac input"
    }

    fn input_hook(&mut self, context: &Context, input: &mut RawInput) {
        if context.os() != OperatingSystem::Mac {
            return;
        }
        let density = input.viewport().native_pixels_per_point.or(context.native_pixels_per_point()).unwrap_or(1.0);
        for event in &mut input.events {
            match event {
                Event::PointerButton { button: button @ PointerButton::Primary, pressed, modifiers, .. } => {
                    if *pressed {
                        self.is_control_click = modifiers.ctrl;
                    }
                    if self.is_control_click {
                        *button = PointerButton::Secondary;
                    }
                }
                // A trackpad counts in points, and the window has multiplied them by the density.
                Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => *delta /= density,
                // With Shift held the system turns a wheel sideways, and the window then changes the sign.
                Event::MouseWheel { delta, modifiers, .. } if modifiers.shift && delta.y == 0.0 => {
                    *delta = vec2(0.0, -delta.x);
                }
                _ => {}
            }
        }
    }
}
