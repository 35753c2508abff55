//! The controls for choice parameters: dropdown menus, switches and segmented buttons.

use super::button::{button_label, paint_button};
use super::{Icon, View, dropdown, menu_item, parameter_list};
use crate::theme;
use egui::{Align2, Color32, Rect, Response, Role, Sense, vec2};
use octavolt_dsp::osc::MODELS;
use octavolt_patch::table::{Osc, Slot};
use octavolt_patch::{ParamId, Section, destination_value};

/// A menu with more rows than this continues in another column.
const MAX_ROWS: usize = 19;
const COLUMN_WIDTH: f32 = 140.0;

/// Returns a parameter's values, grouped under their menu headings.
fn sections(id: ParamId) -> Vec<(&'static str, Vec<i32>)> {
    let heading = |value: usize| if id.is(Osc::Model) { MODELS[value].family } else { "" };
    let mut sections: Vec<(&str, Vec<i32>)> = Vec::new();
    for value in 0..=id.spec().range.max_value() {
        let heading = heading(value as usize);
        match sections.iter_mut().find(|section| section.0 == heading && section.1.len() < MAX_ROWS) {
            Some(section) => section.1.push(value),
            None => sections.push((heading, vec![value])),
        }
    }
    sections
}

impl View<'_> {
    /// Shows a dropdown menu that is labelled with the current choice.
    pub fn menu(&mut self, id: impl Into<ParamId>, rect: Rect) {
        let id = id.into();
        self.labelled_menu(id, rect, &id.spec().range.display(self.session.values.get(id)));
    }

    pub fn labelled_menu(&mut self, id: ParamId, rect: Rect, label: &str) {
        let response = self.control(id, rect, Role::ComboBox);
        let text_color = paint_button(self.ui, &response, None, self.inactive.contains(id));
        let at = rect.left_center() + vec2(theme::GAP, 0.0);
        theme::text(self.ui, at, Align2::LEFT_CENTER, label, theme::body(), text_color, rect.width() - 19.0);
        Icon::Down.paint(self.ui, rect.right_center() - vec2(8.0, 0.0), theme::DIM_TEXT);
        self.choices(id, &response);
    }

    /// Shows a dropdown menu without an arrow, for narrow cells.
    pub fn compact_menu(&mut self, id: ParamId, rect: Rect, label: &str, color: Color32) {
        let response = self.control(id, rect, Role::ComboBox);
        let is_inactive =
            self.inactive.contains(id) || (id.spec().section == Section::Slot && !self.session.values.is_on(id));
        let text_color = paint_button(self.ui, &response, None, is_inactive);
        button_label(self.ui, rect, label, if is_inactive { text_color } else { color });
        self.choices(id, &response);
    }

    fn choices(&mut self, id: ParamId, response: &Response) {
        dropdown(response, |ui| {
            if id.is(Slot::Destination) {
                let current = self.session.values.destination(id.spec().panel);
                let none = menu_item(ui, 124.0, "Off", current.is_none()).then_some(0);
                let chosen = parameter_list(ui, ParamId::destinations(), current).map(destination_value);
                return chosen.or(none).into_iter().for_each(|value| self.session.set(id, value));
            }
            let sections = sections(id);
            let height = |section: &(&str, Vec<i32>)| section.1.len() + usize::from(!section.0.is_empty());
            let mut rest = &sections[..];
            ui.horizontal_top(|ui| {
                while !rest.is_empty() {
                    let fitting = (1..=rest.len())
                        .take_while(|&count| rest[..count].iter().map(height).sum::<usize>() <= MAX_ROWS);
                    let column;
                    (column, rest) = rest.split_at(fitting.last().unwrap_or(1));
                    ui.vertical(|ui| self.within(ui).column(id, column));
                }
            });
        });
    }

    fn column(&mut self, id: ParamId, sections: &[(&str, Vec<i32>)]) {
        self.ui.spacing_mut().item_spacing.y = 0.0;
        for (heading, values) in sections {
            if !heading.is_empty() {
                let (rect, _) = self.ui.allocate_exact_size(vec2(COLUMN_WIDTH, theme::BUTTON_HEIGHT), Sense::hover());
                let at = rect.left_bottom() + vec2(theme::GAP, -2.0);
                let text = heading.to_uppercase();
                theme::text(self.ui, at, Align2::LEFT_BOTTOM, &text, theme::bold(9.5), theme::DIM_TEXT, COLUMN_WIDTH);
            }
            for &value in values {
                let is_current = value == self.session.values.get(id);
                if menu_item(self.ui, COLUMN_WIDTH, &id.spec().range.display(value), is_current) {
                    self.session.set(id, value);
                }
            }
        }
    }

    /// Shows a toggle for a parameter with two values. It is highlighted at the second.
    pub fn switch(&mut self, id: impl Into<ParamId>, rect: Rect, label: &str) {
        let id = id.into();
        let response = self.control(id, rect, Role::Switch);
        if response.clicked() {
            self.session.set(id, 1 - self.session.values.get(id));
        }
        let highlight = self.session.values.is_on(id).then(|| theme::accent(id));
        let text_color = paint_button(self.ui, &response, highlight, self.inactive.contains(id));
        button_label(self.ui, rect, label, text_color);
    }

    /// Shows a segmented button with one segment for each choice.
    pub fn segments(&mut self, id: impl Into<ParamId>, rect: Rect) {
        let id = id.into();
        let (response, range) = (self.control(id, rect, Role::ComboBox), &id.spec().range);
        let width = rect.width() / (range.max_value() + 1) as f32;
        let hovered = response.hover_pos().map(|pointer| ((pointer.x - rect.min.x) / width) as i32);
        if response.clicked() {
            let next = (self.session.values.get(id) + 1) % (range.max_value() + 1);
            self.session.set(id, hovered.filter(|_| response.clicked_by(egui::PointerButton::Primary)).unwrap_or(next));
        }
        self.ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
        for value in 0..=range.max_value() {
            let cell = Rect::from_min_size(rect.min + vec2(width * value as f32, 0.0), vec2(width, rect.height()));
            let is_current = value == self.session.values.get(id);
            if is_current || hovered == Some(value) {
                let fill = if is_current && !self.inactive.contains(id) { theme::HOVER } else { theme::GRID };
                self.ui.painter().rect_filled(cell, theme::RADIUS, fill);
            }
            let text_color = match (is_current, self.inactive.contains(id)) {
                (true, false) => theme::accent(id),
                (true, true) => theme::SOFT_TEXT,
                (false, _) => theme::DIM_TEXT,
            };
            let label = range.display(value);
            theme::text(self.ui, cell.center(), Align2::CENTER_CENTER, &label, theme::body(), text_color, width - 2.0);
        }
    }
}
