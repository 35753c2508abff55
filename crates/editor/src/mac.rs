//! Translates macOS mouse and trackpad conventions, which the window passes on unchanged.

use egui::os::OperatingSystem;
use egui::{Context, Event, MouseWheelUnit, Plugin, PointerButton, RawInput, vec2};

#[derive(Default)]
pub struct MacInput {
    /// Whether the primary button was pressed with Control held, which makes it a secondary click.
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
        let scale_factor =
            input.viewport().native_pixels_per_point.or(context.native_pixels_per_point()).unwrap_or(1.0);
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
                // A trackpad reports points, which the window has wrongly multiplied by the scale factor.
                Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => *delta /= scale_factor,
                // With Shift held, macOS makes the wheel scroll horizontally, and the window then negates the delta.
                Event::MouseWheel { delta, modifiers, .. } if modifiers.shift && delta.y == 0.0 => {
                    *delta = vec2(0.0, -delta.x);
                }
                _ => {}
            }
        }
    }
}
