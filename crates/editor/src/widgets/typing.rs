//! Typing a value, or a macro's name, over its control.

use super::View;
use crate::theme;
use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Area, Frame, Id, Key, Order, Rect, TextEdit};
use octavolt_patch::ParamId;

pub struct Typing {
    id: ParamId,
    /// It is the name of the macro, and not its value.
    is_name: bool,
    over: Rect,
    text: String,
    /// Set until the field has taken the keyboard; true if its text is to be selected.
    opening: Option<bool>,
    error: Option<String>,
}

impl View<'_> {
    /// Without `first`, the field starts with the current value, selected.
    pub(super) fn start_typing(&mut self, id: ParamId, over: Rect, first: Option<String>) {
        let opening = Some(first.is_none());
        let typed_so_far = self.typing.take().filter(|typing| typing.opening == Some(false)).map(|typing| typing.text);
        let current = || self.session.kind_of(id).display(self.session.values.get(id));
        let text = first.map_or_else(current, |first| typed_so_far.unwrap_or_default() + &first);
        *self.typing = Some(Typing { id, is_name: false, over, text, opening, error: None });
    }

    pub(super) fn start_renaming(&mut self, id: ParamId, over: Rect) {
        let text = self.session.about.macros[id.spec().panel].clone();
        *self.typing = Some(Typing { id, is_name: true, over, text, opening: Some(true), error: None });
    }

    /// Shows the field, if a value is being typed.
    pub fn typing_field(&mut self) {
        let Some(mut typing) = self.typing.take() else { return };
        let (context, field) = (self.ui.ctx().clone(), Id::unique("typed value"));
        let area = Area::new(field.with("area"))
            .order(Order::Foreground)
            .pivot(Align2::CENTER_CENTER)
            .fixed_pos(typing.over.center());
        let shown = area.show(&context, |ui| {
            Frame::popup(ui.style()).show(ui, |ui| {
                ui.set_max_width(if typing.error.is_some() { 200.0 } else { 90.0 });
                let edit = TextEdit::singleline(&mut typing.text).id(field).char_limit(40).desired_width(f32::INFINITY);
                let response = ui.add(edit.return_key(None)).accessible_name(if typing.is_name {
                    "Macro name"
                } else {
                    "Typed value"
                });
                typing.error.iter().for_each(|error| _ = ui.colored_label(theme::ALARM, error));
                response.request_focus();
            })
        });
        let (is_entered, is_left) = (
            context.input(|input| input.key_pressed(Key::Enter)),
            context.input(|input| input.pointer.any_pressed()) && !shown.response.contains_pointer(),
        );
        // The key or the click that has opened the field is not meant for it.
        if let Some(select) = typing.opening.take() {
            let (mut state, end) =
                (TextEdit::load_state(&context, field).unwrap_or_default(), CCursor::new(typing.text.chars().count()));
            state.cursor.set_char_range(Some(CCursorRange::two(if select { CCursor::new(0) } else { end }, end)));
            state.store(&context, field);
            context.request_repaint();
        } else if context.input(|input| input.key_pressed(Key::Escape)) {
            return;
        } else if typing.is_name && (is_entered || is_left) {
            return self.session.change_about(|about| about.macros[typing.id.spec().panel] = typing.text);
        } else if is_left {
            return;
        } else if is_entered {
            match self.session.parse(typing.id, &typing.text) {
                Ok(value) => return self.session.set(typing.id, value),
                Err(reason) => typing.error = Some(reason),
            }
        }
        *self.typing = Some(typing);
    }
}
