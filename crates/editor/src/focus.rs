//! Keyboard focus, and which keys the editor takes from the host.

use super::theme;
use super::widgets::keyboard_id;
use egui::{Context, Event, Id, Key, LayerId, Modifiers, Order, StrokeKind};

/// The keys that the editor captures. The host gets the others, so that the space bar still starts its transport.
#[derive(Debug, PartialEq)]
pub enum KeyClaim {
    All,
    /// Tab, `characters`, and with `has_control_keys` the keys that operate a control, such as the arrows and Enter.
    Some {
        characters: String,
        has_control_keys: bool,
    },
}

#[derive(Default)]
pub struct Focus {
    /// Whether keyboard navigation is on: from Tab or a screen reader's request until a click or an unused Esc.
    pub is_navigating: bool,
    /// The control that regains the focus when a menu or a text field closes.
    return_to: Option<Id>,
    /// Whether the previous frame had a menu, a field or a dialog for Esc to close.
    has_popup: bool,
}

/// Returns whether no control has the focus, apart from the on-screen keyboard, which holds it by default.
pub fn is_unfocused(context: &Context) -> bool {
    context.memory(|memory| memory.focused()).is_none_or(|focus| focus == keyboard_id())
}

/// Returns whether a text field or a modal dialog captures letters and shortcuts.
pub fn is_captured(context: &Context) -> bool {
    context.text_edit_focused() || context.memory(|memory| memory.top_modal_layer()).is_some()
}

impl Focus {
    pub fn begin_frame(&mut self, context: &Context) {
        let (is_captured, has_popup) = (is_captured(context), std::mem::take(&mut self.has_popup));
        context.input_mut(|input| {
            for event in &input.events {
                match event {
                    Event::Key { key: Key::Tab, .. } | Event::AccessKitActionRequest(_) => self.is_navigating = true,
                    Event::PointerButton { pressed: true, .. } => self.is_navigating = false,
                    Event::Key { key: Key::Escape, pressed: true, .. } if !has_popup => self.is_navigating = false,
                    _ => {}
                }
            }
            if !self.is_navigating && !is_captured {
                input.consume_key(Modifiers::NONE, Key::Space);
            }
        });
    }

    pub fn end_frame(&mut self, context: &Context) {
        self.has_popup = is_captured(context) || context.any_popup_open();
        let focused = context.memory(|memory| memory.focused());
        let is_tab_pressed = context.input(|input| input.key_pressed(Key::Tab));
        match focused.and_then(|id| context.read_response(id)) {
            Some(response) => {
                if response.layer_id == LayerId::background() {
                    self.return_to = Some(response.id);
                }
                if self.is_navigating {
                    let painter = context.layer_painter(LayerId::new(Order::Tooltip, Id::unique("focus")));
                    painter.rect_stroke(response.rect, theme::RADIUS, (1.5, theme::TEXT), StrokeKind::Outside);
                }
            }
            // Tab leaves no control focused for one frame as it wraps round.
            None if focused.is_some() || is_captured(context) || is_tab_pressed => {}
            None => {
                let id = self.return_to.take().filter(|&id| self.is_navigating && context.read_response(id).is_some());
                context.memory_mut(|memory| memory.request_focus(id.unwrap_or(keyboard_id())));
            }
        }
        if self.is_navigating && context.input(|input| !input.events.is_empty()) {
            context.request_repaint();
        }
    }

    /// Returns the keys to capture. `letters` are the keys that play notes.
    pub fn key_claim(&self, context: &Context, letters: &str, needs_control_keys: bool) -> KeyClaim {
        if self.is_navigating || is_captured(context) {
            return KeyClaim::All;
        }
        let has_control = !is_unfocused(context);
        let characters = match context.input(|input| input.modifiers.command) {
            true => "zZycv".into(),
            false => format!("{letters}{}", if has_control { "0123456789-.," } else { "" }),
        };
        let has_control_keys = has_control || needs_control_keys || context.any_popup_open();
        KeyClaim::Some { characters, has_control_keys }
    }
}
