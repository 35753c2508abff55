//! A control's right-click menu, and typing a value.

use super::{Icon, View, icon_button, row};
use crate::editor::layout::Cut;
use crate::editor::theme;
use egui::text::{CCursor, CCursorRange};
use egui::{Align2, Area, Frame, Id, Key, Order, Popup, PopupCloseBehavior, Rect, Response, Sense, TextEdit, vec2};
use octavolt_engine::patch::table::{Slot, Source};
use octavolt_engine::patch::{ParamId, Route};

const MENU_WIDTH: f32 = 220.0;

/// A value that is being typed.
pub struct Typing {
    id: ParamId,
    over: Rect,
    text: String,
    /// Set until the field has taken the keyboard; true if its text is to be selected.
    opening: Option<bool>,
    error: Option<String>,
}

impl View<'_> {
    pub(super) fn context_menu(&mut self, id: ParamId, response: &Response) {
        let menu = Popup::context_menu(response).id(response.id.with("context menu"));
        menu.close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            ui.label(egui::RichText::new(&id.spec().name).font(theme::bold(11.0)).color(theme::accent(id)));
            let mut view = self.within(ui);
            if view.menu_commands(id, response.rect) {
                view.ui.close();
            }
            for route in view.session.routes_to(id) {
                view.menu_route(route);
            }
        });
    }

    /// Returns whether one was chosen.
    fn menu_commands(&mut self, id: ParamId, over: Rect) -> bool {
        let (spec, link) = (id.spec(), self.session.link.clone());
        let is_learning = link.midi.learning() == Some(id);
        let mut chosen = |label: &str| row(self.ui, MENU_WIDTH, label, false).clicked();
        let default = chosen(&format!("Default ({})", spec.kind.display(spec.default)));
        let typed = chosen("Type a value…");
        let learn = chosen(if is_learning { "Cancel MIDI learn" } else { "MIDI learn" });
        let forget = link.midi.controller_of(id).is_some_and(|number| chosen(&format!("Forget CC {number}")));
        if default {
            self.session.set(id, spec.default);
        } else if typed {
            self.start_typing(id, over, None);
        } else if learn {
            link.midi.learn(Some(id).filter(|_| !is_learning));
        } else if forget {
            link.midi.bind(id, None);
        }
        default || typed || learn || forget
    }

    fn menu_route(&mut self, route: Route) {
        let (mut rect, _) = self.ui.allocate_exact_size(vec2(MENU_WIDTH, theme::BUTTON_HEIGHT + 2.0), Sense::hover());
        let (color, short_name) = theme::source_look(route.source);
        let name = match route.scaler {
            Source::Off => route.source.name().to_owned(),
            scaler => format!("{short_name} × {}", theme::source_look(scaler).1),
        };
        if icon_button(self.ui, rect.cut_right(20.0).button(), Icon::Cross, &format!("Remove {name}"), true).clicked() {
            self.session.disconnect(route.slot);
        }
        self.bar(Slot::Amount.of(route.slot), rect.cut_right(80.0).button(), color);
        theme::text(
            self.ui,
            rect.left_center() + vec2(theme::GAP, 0.0),
            Align2::LEFT_CENTER,
            &name,
            theme::body(),
            color,
            rect.width(),
        );
    }

    /// Without `first`, the field starts with the current value, selected.
    pub(super) fn start_typing(&mut self, id: ParamId, over: Rect, first: Option<String>) {
        let opening = Some(first.is_none());
        let typed_so_far = self.typing.take().filter(|typing| typing.opening == Some(false)).map(|typing| typing.text);
        let current = || self.session.kind_of(id).display(self.session.values.get(id));
        let text = first.map_or_else(current, |first| typed_so_far.unwrap_or_default() + &first);
        *self.typing = Some(Typing { id, over, text, opening, error: None });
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
                let response = ui.add(edit.return_key(None)).accessible_name("Typed value");
                typing.error.iter().for_each(|error| _ = ui.colored_label(theme::ALARM, error));
                response.request_focus();
            })
        });
        // The key or the click that has opened the field is not meant for it.
        if let Some(select) = typing.opening.take() {
            let (mut state, end) =
                (TextEdit::load_state(&context, field).unwrap_or_default(), CCursor::new(typing.text.chars().count()));
            state.cursor.set_char_range(Some(CCursorRange::two(if select { CCursor::new(0) } else { end }, end)));
            state.store(&context, field);
            context.request_repaint();
        } else if context.input(|input| input.key_pressed(Key::Escape)) || shown.response.clicked_elsewhere() {
            return;
        } else if context.input(|input| input.key_pressed(Key::Enter)) {
            match self.session.parse(typing.id, &typing.text) {
                Ok(value) => return self.session.set(typing.id, value),
                Err(reason) => typing.error = Some(reason),
            }
        }
        *self.typing = Some(typing);
    }
}
