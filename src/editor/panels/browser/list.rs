//! The presets of the chosen shelf.

use super::Browser;
use crate::editor::layout::{Cut, caption};
use crate::editor::session::Session;
use crate::editor::theme::{self, BUTTON_HEIGHT, GAP};
use crate::editor::widgets::row;
use crate::library::Entry;
use egui::{Align2, Rect, ScrollArea, Ui, UiBuilder, vec2};
use octavolt_engine::patch::About;

/// Enough for all the factory presets to be seen at once.
const COLUMNS: usize = 7;
const TALLEST_ROW: f32 = 47.0;

impl Browser {
    pub(super) fn list(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect) {
        ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
        let listed = self.listed();
        if listed.is_empty() {
            return caption(ui, rect, "No presets here.");
        }
        let (current, area) = (self.position(&listed, session), rect.shrink(4.0));
        // Down the first column and on into the next; a short list has room for its descriptions.
        let fitting = (area.height() / BUTTON_HEIGHT) as usize;
        let has_room = listed.len() <= fitting;
        let rows = if has_room { listed.len() } else { listed.len().div_ceil(COLUMNS).max(fitting - 1) };
        let height = (area.height() / rows as f32).floor().clamp(BUTTON_HEIGHT, TALLEST_ROW);
        let size = vec2((area.width() - 10.0) / COLUMNS as f32, height);
        ui.scope_builder(UiBuilder::new().max_rect(area), |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                let (whole, _) = ui.allocate_exact_size(size * vec2(COLUMNS as f32, rows as f32), egui::Sense::hover());
                for (index, entry) in listed.iter().enumerate() {
                    let cell = Rect::from_min_size(
                        whole.min + size * vec2((index / rows) as f32, (index % rows) as f32),
                        size,
                    );
                    if has_room {
                        details(ui, &entry.about, cell.with_max_x(area.max.x), size.x, index + 1 < rows);
                    }
                    let mut place = ui.new_child(UiBuilder::new().id_salt(index).max_rect(cell.button()));
                    self.entry(&mut place, session, entry, current == Some(index));
                    if current == Some(index) && std::mem::take(&mut self.must_scroll) {
                        ui.scroll_to_rect(cell, None);
                    }
                }
            });
        });
    }

    fn entry(&mut self, ui: &mut Ui, session: &mut Session, entry: &Entry, is_current: bool) {
        let (name, cell) = (&entry.about.name, ui.max_rect());
        let (star, label) = cell.split_left_right_at_x(cell.min.x + 18.0);
        let is_favourite = self.library.favourites.contains(name);
        let response = ui.interact(star, ui.scope_id().with("star"), egui::Sense::CLICK);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Favourite {name}")));
        let (glyph, ink) = if is_favourite {
            ("★", theme::AMBER)
        } else {
            ("☆", if response.hovered() { theme::TEXT } else { theme::DIM })
        };
        theme::text(ui, star.center(), Align2::CENTER_CENTER, glyph, theme::body(), ink, star.width());
        if response.clicked() {
            session.report(self.library.toggle_favourite(name));
        }
        if row(&mut ui.new_child(UiBuilder::new().max_rect(label)), label.width() - 4.0, name, is_current).clicked() {
            self.load(session, entry);
            self.audition(ui, session);
        }
    }
}

/// The description and the macros' names, in the part of `line` that lies past `indent`.
fn details(ui: &Ui, about: &About, mut line: Rect, indent: f32, is_ruled: bool) {
    if is_ruled {
        ui.painter().hline(line.x_range(), line.max.y, (1.0, theme::GRID));
    }
    line.cut_left(indent);
    let macros = line.cut_right(280.0).columns::<4>(GAP);
    for ((name, cell), color) in about.macros.iter().zip(macros).zip(theme::PINKS) {
        theme::text(ui, cell.left_center(), Align2::LEFT_CENTER, name, theme::small(), color, cell.width());
    }
    theme::text(
        ui,
        line.left_center(),
        Align2::LEFT_CENTER,
        &about.description,
        theme::body(),
        theme::SOFT_TEXT,
        line.width(),
    );
}
