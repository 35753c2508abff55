//! A parameter's context menu: its commands, its routes and the host's own items.

use super::{Icon, View, icon_button, list_row};
use crate::layout::RectCut;
use crate::theme;
use egui::{Align2, Popup, PopupCloseBehavior, Rect, Response, Sense, vec2};
use octavolt_patch::table::{Macro, Slot, Source};
use octavolt_patch::{ParamId, Route};
use octavolt_runtime::{HostParam, MenuItem, MenuRequest};

const MENU_WIDTH: f32 = 220.0;

impl View<'_> {
    /// Shows the context menu. `is_requested` opens it for the keyboard or a screen reader.
    pub(super) fn context_menu(&mut self, id: ParamId, response: &Response, is_requested: bool) {
        if let Some(param) = HostParam::of(id).filter(|_| response.secondary_clicked() || is_requested) {
            self.session.shared.host.request_menu(MenuRequest::List(param));
        }
        let mut menu = Popup::context_menu(response).id(response.id.with("context menu"));
        let by_key = response.id.with("opened by a key");
        if is_requested || response.secondary_clicked() {
            self.ui.data_mut(|data| data.insert_temp(by_key, is_requested));
        }
        if is_requested {
            menu = menu.open_memory(Some(true.into()));
        }
        if self.ui.data(|data| data.get_temp(by_key)) == Some(true) {
            menu = menu.at_position(response.rect.center());
        }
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
            view.host_items(id);
        });
    }

    fn host_items(&mut self, id: ParamId) {
        let host = &self.session.shared.host;
        let items = host.menu(id);
        if !items.is_empty() {
            let (gap, _) = self.ui.allocate_exact_size(vec2(MENU_WIDTH, 5.0), Sense::hover());
            self.ui.painter().hline(gap.x_range(), gap.center().y, (1.0, theme::HOVER));
        }
        for MenuItem { label, action, is_checked } in items {
            let shown = self.ui.add_enabled_ui(action.is_some(), |ui| list_row(ui, MENU_WIDTH, &label, is_checked));
            if let Some((param, action)) = HostParam::of(id).zip(action).filter(|_| shown.inner.clicked()) {
                host.request_menu(MenuRequest::Perform(param, action));
                self.ui.close();
            }
        }
    }

    /// Shows the editor's own commands. Returns whether one was chosen.
    fn menu_commands(&mut self, id: ParamId, rect: Rect) -> bool {
        let (spec, shared) = (id.spec(), self.session.shared.clone());
        let is_learning = shared.midi.learning() == Some(id);
        let mut chosen = |label: &str| list_row(self.ui, MENU_WIDTH, label, false).clicked();
        let default = chosen(&format!("Default ({})", spec.range.display(spec.default)));
        let typed = chosen("Type a value…");
        let learn = chosen(if is_learning { "Cancel MIDI learn" } else { "MIDI learn" });
        let forget = shared.midi.controller_of(id).is_some_and(|number| chosen(&format!("Forget CC {number}")));
        let rename = id.is(Macro::Value) && chosen("Rename…");
        if rename {
            self.start_name_edit(id, rect);
        } else if default {
            self.session.set(id, spec.default);
        } else if typed {
            self.start_value_edit(id, rect, None);
        } else if learn {
            shared.midi.learn(Some(id).filter(|_| !is_learning));
        } else if forget {
            self.session.edit_bindings(|midi| midi.bind(id, None));
        }
        rename || default || typed || learn || forget
    }

    fn menu_route(&mut self, route: Route) {
        let (mut rect, _) = self.ui.allocate_exact_size(vec2(MENU_WIDTH, theme::BUTTON_HEIGHT + 2.0), Sense::hover());
        let (color, short_name) = theme::source_style(route.source);
        let name = match route.scaler {
            Source::Off => route.source.name().to_owned(),
            scaler => format!("{short_name} × {}", theme::source_style(scaler).1),
        };
        if icon_button(self.ui, rect.cut_right(20.0).button_strip(), Icon::Cross, &format!("Remove {name}"), true)
            .clicked()
        {
            self.session.disconnect(route.slot);
        }
        self.bar(Slot::Amount.of(route.slot), rect.cut_right(80.0).button_strip(), color);
        let label = rect.translate(vec2(theme::GAP, 0.0));
        theme::text_in(self.ui, label, Align2::LEFT_CENTER, &name, theme::body(), color);
    }
}
