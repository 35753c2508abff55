//! The table of presets. It takes the keyboard focus as a single control, and the arrow keys step through its rows.

use super::Browser;
use super::preset_index::{Column, SortOrder};
use crate::layout::caption;
use crate::session::Session;
use crate::theme::{self, BUTTON_HEIGHT, GAP};
use crate::widgets::{Icon, capture_arrows};
use egui::{Align2, FontId, Id, Rect, Response, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2};

/// Each column's heading, accessible name and width. The last column takes the remaining width.
const COLUMNS: [(Column, &str, &str, f32); 6] = [
    (Column::Star, "★", "star", 28.0),
    (Column::Program, "No.", "program", 38.0),
    (Column::Name, "Name", "name", 168.0),
    (Column::Category, "Category", "category", 78.0),
    (Column::Author, "Author", "author", 92.0),
    (Column::Tags, "Tags", "tags", f32::INFINITY),
];

pub fn list_id() -> Id {
    Id::unique("preset list")
}

fn cells(mut rect: Rect) -> [Rect; COLUMNS.len()] {
    COLUMNS.map(|(.., width)| {
        let cell;
        (cell, rect) = rect.split_left_right_at_x((rect.min.x + width).min(rect.max.x));
        cell
    })
}

fn cell_text(ui: &Ui, cell: Rect, text: &str, font: FontId, color: egui::Color32) -> Rect {
    theme::text(ui, cell.left_center() + vec2(GAP, 0.0), Align2::LEFT_CENTER, text, font, color, cell.width() - GAP)
}

fn interact(ui: &Ui, rect: Rect, id: Id, sense: Sense, role: Role, name: impl Fn() -> String) -> Response {
    let response = ui.interact(rect, id, sense);
    response.widget_info(|| WidgetInfo::labeled(role, true, name()));
    response
}

impl Browser {
    pub(super) fn list(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect) {
        ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
        let (headings, area) = rect.shrink(2.0).split_top_bottom_at_y(rect.min.y + BUTTON_HEIGHT + 2.0);
        self.headings(ui, headings);
        let count = self.results.listed.len();
        let list_box = interact(ui, area, list_id(), Sense::focusable_noninteractive(), Role::ListBox, || {
            format!("{count} presets")
        });
        capture_arrows(ui, &list_box);
        if count == 0 {
            return caption(ui, area, "No presets here.");
        }
        let current = self.current_row(session);
        ui.scope_builder(UiBuilder::new().max_rect(area), |ui| {
            ScrollArea::vertical().auto_shrink(false).show_viewport(ui, |ui, view| {
                let size = vec2(ui.available_width(), BUTTON_HEIGHT);
                let (all, _) = ui.allocate_exact_size(size * vec2(1.0, count as f32), Sense::hover());
                let row_rect = |index: usize| Rect::from_min_size(all.min + vec2(0.0, size.y * index as f32), size);
                if let Some(index) = self.scroll_to.take() {
                    ui.scroll_to_rect_animation(row_rect(index), None, egui::style::ScrollAnimation::none());
                }
                for index in (view.min.y / size.y) as usize..count.min((view.max.y / size.y) as usize + 1) {
                    self.preset_row(ui, session, self.results.listed[index], row_rect(index), current == Some(index));
                }
            });
        });
    }

    fn headings(&mut self, ui: &Ui, rect: Rect) {
        ui.painter().hline(rect.x_range(), rect.max.y, (1.0, theme::GRID));
        for ((column, heading, name, _), cell) in COLUMNS.into_iter().zip(cells(rect)) {
            let response = interact(ui, cell, Id::unique(("heading", name)), Sense::click(), Role::Button, || {
                format!("Sort by {name}")
            });
            let direction = match self.order {
                SortOrder::By { column: sorted, is_reversed } if sorted == column => Some(is_reversed),
                _ => None,
            };
            let text_color = if direction.is_some() || response.hovered() { theme::TEXT } else { theme::SOFT_TEXT };
            let end = cell_text(ui, cell, heading, theme::body(), text_color).right_center() + vec2(7.0, 0.0);
            direction
                .into_iter()
                .for_each(|is_reversed| if is_reversed { Icon::Up } else { Icon::Down }.paint(ui, end, theme::AMBER));
            if response.clicked() {
                self.sort(SortOrder::By { column, is_reversed: direction == Some(false) });
            }
        }
        if let SortOrder::Distance(_, name) = &self.order {
            let (at, text) = (rect.right_center() - vec2(GAP, 0.0), format!("Most like {name} first"));
            theme::text(ui, at, Align2::RIGHT_CENTER, &text, theme::body(), theme::AMBER, 220.0);
        }
    }

    fn preset_row(&mut self, ui: &Ui, session: &mut Session, index: usize, rect: Rect, is_current: bool) {
        let (entry, [star, program, name, category, author, tags]) = (&self.library().entries[index], cells(rect));
        let (metadata, id) = (&entry.metadata, list_id().with(index));
        let row =
            interact(ui, rect.with_min_x(star.max.x), id, Sense::CLICK, Role::ListBoxOption, || metadata.name.clone());
        ui.ctx().accesskit_node_builder(id, |node| node.set_selected(is_current));
        if row.hovered() || is_current {
            ui.painter().rect_filled(rect, theme::RADIUS, if row.hovered() { theme::HOVER } else { theme::CONTROL });
        }
        let number = self.preset_index.programs[index].map_or(String::new(), |number| number.to_string());
        let name_color = if is_current { theme::AMBER } else { theme::TEXT };
        cell_text(ui, name, &metadata.name, FontId::proportional(12.0), name_color);
        let tag_list = metadata.tags.join(", ");
        let texts = [&number, &metadata.category, &metadata.author, &tag_list];
        for (cell, text) in [program, category, author, tags].into_iter().zip(texts) {
            cell_text(ui, cell, text, theme::body(), theme::SOFT_TEXT);
        }

        let is_favourite = self.library().favourites.contains(&metadata.name);
        let star_button =
            interact(ui, star, id.with("star"), Sense::CLICK, Role::Button, || format!("Favourite {}", metadata.name));
        let (glyph, text_color) = match is_favourite {
            true => ("★", theme::AMBER),
            false => ("☆", if star_button.hovered() { theme::TEXT } else { theme::DIM }),
        };
        cell_text(ui, star, glyph, theme::body(), text_color);
        if star_button.clicked() {
            self.set_favourite(metadata.name.clone(), !is_favourite);
        } else if row.clicked() {
            self.request_load(session, entry.clone(), true, None);
        }
    }
}
