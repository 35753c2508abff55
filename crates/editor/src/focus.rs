//! Which control has the keys, and which keys the editor takes from the host.

use super::theme;
use super::widgets::keyboard_id;
use egui::{Context, Event, Id, Key, LayerId, Modifiers, Order, StrokeKind};

/// The keys that the editor has a use for. The host gets the others, so that its space bar still starts the song.
#[derive(Debug, PartialEq)]
pub enum KeyClaim {
    All,
    /// Tab, these characters, and perhaps the keys that work a control: the arrows, Enter and their like.
    Some {
        characters: String,
        has_control_keys: bool,
    },
}

#[derive(Default)]
pub struct Focus {
    /// From a press of Tab, or a screen reader's request, until the next click, or an Esc that closes nothing.
    pub is_navigating: bool,
    /// The control to return to after a menu or a field.
    home: Option<Id>,
    /// Whether the last frame has had anything for Esc to close.
    has_menu: bool,
}

/// Whether no control is waiting for the arrow keys.
pub fn is_free(context: &Context) -> bool {
    context.memory(|memory| memory.focused()).is_none_or(|focus| focus == keyboard_id())
}

/// Whether letters and shortcuts belong to a field or a dialog.
pub fn is_taken(context: &Context) -> bool {
    context.text_edit_focused() || context.memory(|memory| memory.top_modal_layer()).is_some()
}

impl Focus {
    pub fn begin_frame(&mut self, context: &Context) {
        let (is_taken, has_menu) = (is_taken(context), std::mem::take(&mut self.has_menu));
        context.input_mut(|input| {
            for event in &input.events {
                match event {
                    Event::Key { key: Key::Tab, .. } | Event::AccessKitActionRequest(_) => self.is_navigating = true,
                    Event::PointerButton { pressed: true, .. } => self.is_navigating = false,
                    Event::Key { key: Key::Escape, pressed: true, .. } if !has_menu => self.is_navigating = false,
                    _ => {}
                }
            }
            if !self.is_navigating && !is_taken {
                input.consume_key(Modifiers::NONE, Key::Space);
            }
        });
    }

    pub fn end_frame(&mut self, context: &Context) {
        self.has_menu = is_taken(context) || context.any_popup_open();
        let focused = context.memory(|memory| memory.focused());
        match focused.and_then(|id| context.read_response(id)) {
            Some(response) => {
                if response.layer_id == LayerId::background() {
                    self.home = Some(response.id);
                }
                if self.is_navigating {
                    let painter = context.layer_painter(LayerId::new(Order::Tooltip, Id::unique("focus")));
                    painter.rect_stroke(response.rect, theme::RADIUS, (1.5, theme::TEXT), StrokeKind::Outside);
                }
            }
            // Tab leaves no control focused for one frame as it wraps round.
            None if focused.is_some() || is_taken(context) || context.input(|input| input.key_pressed(Key::Tab)) => {}
            None => {
                let home = self.home.take().filter(|&home| self.is_navigating && context.read_response(home).is_some());
                context.memory_mut(|memory| memory.request_focus(home.unwrap_or(keyboard_id())));
            }
        }
        if self.is_navigating && context.input(|input| !input.events.is_empty()) {
            context.request_repaint();
        }
    }

    /// `letters` play notes, and `has_list` says that a list is waiting for the arrows.
    pub fn claim(&self, context: &Context, letters: &str, has_list: bool) -> KeyClaim {
        if self.is_navigating || is_taken(context) {
            return KeyClaim::All;
        }
        let has_control = !is_free(context);
        let characters = match context.input(|input| input.modifiers.command) {
            true => "zZycv".into(),
            false => format!("{letters}{}", if has_control { "0123456789-.," } else { "" }),
        };
        KeyClaim::Some { characters, has_control_keys: has_control || has_list || context.any_popup_open() }
    }
}
