//! The text field that opens over a control, for typing a value or a macro's name.

use super::{InlineEdit, View};
use crate::theme;
use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Area, Frame, Id, Key, Order, Rect, TextEdit};
use octavolt_patch::ParamId;

impl View<'_> {
    /// Opens the field with the typed text `first`, or else with the current value selected.
    pub(super) fn start_value_edit(&mut self, id: ParamId, anchor: Rect, first: Option<String>) {
        let select_on_open = Some(first.is_none());
        let typed_so_far =
            self.inline_edit.take().filter(|edit| edit.select_on_open == Some(false)).map(|edit| edit.text);
        let current = || self.session.display_range(id).display(self.session.values.get(id));
        let text = first.map_or_else(current, |first| typed_so_far.unwrap_or_default() + &first);
        *self.inline_edit = Some(InlineEdit { id, is_name: false, anchor, text, select_on_open, error: None });
    }

    pub(super) fn start_name_edit(&mut self, id: ParamId, anchor: Rect) {
        let text = self.session.metadata.macros[id.spec().panel].clone();
        *self.inline_edit =
            Some(InlineEdit { id, is_name: true, anchor, text, select_on_open: Some(true), error: None });
    }

    /// Shows the field if it is open, and applies or discards its text.
    pub fn show_inline_edit(&mut self) {
        let Some(mut edit) = self.inline_edit.take() else { return };
        let (context, field) = (self.ui.ctx().clone(), Id::unique("typed value"));
        let area = Area::new(field.with("area"))
            .order(Order::Foreground)
            .pivot(Align2::CENTER_CENTER)
            .fixed_pos(edit.anchor.center());
        let shown = area.show(&context, |ui| {
            Frame::popup(ui.style()).show(ui, |ui| {
                ui.set_max_width(if edit.error.is_some() { 200.0 } else { 90.0 });
                let widget = TextEdit::singleline(&mut edit.text).id(field).char_limit(40).desired_width(f32::INFINITY);
                let name = if edit.is_name { "Macro name" } else { "Typed value" };
                let response = ui.add(widget.return_key(None)).accessible_name(name);
                edit.error.iter().for_each(|error| _ = ui.colored_label(theme::RED, error));
                response.request_focus();
            })
        });
        let is_entered = context.input(|input| input.key_pressed(Key::Enter));
        let is_clicked_away = context.input(|input| input.pointer.any_pressed()) && !shown.response.contains_pointer();
        // In its first frame the field ignores Enter and clicks, since one of those may have opened it.
        if let Some(select) = edit.select_on_open.take() {
            let (mut state, end) =
                (TextEdit::load_state(&context, field).unwrap_or_default(), CCursor::new(edit.text.chars().count()));
            state.cursor.set_char_range(Some(CCursorRange::two(if select { CCursor::new(0) } else { end }, end)));
            state.store(&context, field);
            context.request_repaint();
        } else if context.input(|input| input.key_pressed(Key::Escape)) {
            return;
        } else if edit.is_name && (is_entered || is_clicked_away) {
            return self.session.edit_metadata(|metadata| metadata.macros[edit.id.spec().panel] = edit.text);
        } else if is_clicked_away {
            return;
        } else if is_entered {
            match self.session.parse(edit.id, &edit.text) {
                Ok(value) => return self.session.set(edit.id, value),
                Err(reason) => edit.error = Some(reason),
            }
        }
        *self.inline_edit = Some(edit);
    }
}
