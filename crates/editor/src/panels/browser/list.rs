//! The table of presets. For the keyboard it is one control, through which the arrows step.

use super::Browser;
use super::catalogue::{Column, Order};
use crate::layout::caption;
use crate::session::Session;
use crate::theme::{self, BUTTON_HEIGHT, GAP};
use crate::widgets::{Icon, keep_arrows};
use egui::{Align2, FontId, Id, Rect, Response, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2};

/// With each one's heading, its name in words, and its width. The last takes what is left.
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

fn cells(mut line: Rect) -> [Rect; COLUMNS.len()] {
    COLUMNS.map(|(.., width)| {
        let cell;
        (cell, line) = line.split_left_right_at_x((line.min.x + width).min(line.max.x));
        cell
    })
}

fn write(ui: &Ui, cell: Rect, text: &str, font: FontId, color: egui::Color32) -> Rect {
    theme::text(ui, cell.left_center() + vec2(GAP, 0.0), Align2::LEFT_CENTER, text, font, color, cell.width() - GAP)
}

fn claim(ui: &Ui, rect: Rect, id: Id, sense: Sense, role: Role, name: impl Fn() -> String) -> Response {
    let response = ui.interact(rect, id, sense);
    response.widget_info(|| WidgetInfo::labeled(role, true, name()));
    response
}

impl Browser {
    pub(super) fn list(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect) {
        ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
        let (headings, area) = rect.shrink(2.0).split_top_bottom_at_y(rect.min.y + BUTTON_HEIGHT + 2.0);
        self.headings(ui, headings);
        let count = self.selection.listed.len();
        let whole =
            claim(ui, area, list_id(), Sense::focusable_noninteractive(), Role::ListBox, || format!("{count} presets"));
        keep_arrows(ui, &whole);
        if count == 0 {
            return caption(ui, area, "No presets here.");
        }
        let current = self.position(session);
        ui.scope_builder(UiBuilder::new().max_rect(area), |ui| {
            ScrollArea::vertical().auto_shrink(false).show_viewport(ui, |ui, view| {
                let size = vec2(ui.available_width(), BUTTON_HEIGHT);
                let (all, _) = ui.allocate_exact_size(size * vec2(1.0, count as f32), Sense::hover());
                let line_of = |index: usize| Rect::from_min_size(all.min + vec2(0.0, size.y * index as f32), size);
                if let Some(index) = self.scroll_to.take() {
                    ui.scroll_to_rect_animation(line_of(index), None, egui::style::ScrollAnimation::none());
                }
                for index in (view.min.y / size.y) as usize..count.min((view.max.y / size.y) as usize + 1) {
                    self.line(ui, session, self.selection.listed[index], line_of(index), current == Some(index));
                }
            });
        });
    }

    fn headings(&mut self, ui: &Ui, line: Rect) {
        ui.painter().hline(line.x_range(), line.max.y, (1.0, theme::GRID));
        for ((column, heading, name, _), cell) in COLUMNS.into_iter().zip(cells(line)) {
            let response = claim(ui, cell, Id::unique(("heading", name)), Sense::click(), Role::Button, || {
                format!("Sort by {name}")
            });
            let direction = match self.order {
                Order::By { column: sorted, is_reversed } if sorted == column => Some(is_reversed),
                _ => None,
            };
            let ink = if direction.is_some() || response.hovered() { theme::TEXT } else { theme::SOFT_TEXT };
            let end = write(ui, cell, heading, theme::body(), ink).right_center() + vec2(7.0, 0.0);
            direction
                .into_iter()
                .for_each(|is_reversed| if is_reversed { Icon::Up } else { Icon::Down }.paint(ui, end, theme::AMBER));
            if response.clicked() {
                self.sort(Order::By { column, is_reversed: direction == Some(false) });
            }
        }
        if let Order::Distance(_, name) = &self.order {
            let (at, text) = (line.right_center() - vec2(GAP, 0.0), format!("Most like {name} first"));
            theme::text(ui, at, Align2::RIGHT_CENTER, &text, theme::body(), theme::AMBER, 220.0);
        }
    }

    fn line(&mut self, ui: &Ui, session: &mut Session, place: usize, line: Rect, is_current: bool) {
        let (entry, [star, program, name, category, author, tags]) = (&self.library().entries[place], cells(line));
        let (about, id) = (&entry.metadata, list_id().with(place));
        let row = claim(ui, line.with_min_x(star.max.x), id, Sense::CLICK, Role::ListBoxOption, || about.name.clone());
        ui.ctx().accesskit_node_builder(id, |node| node.set_selected(is_current));
        if row.hovered() || is_current {
            ui.painter().rect_filled(line, theme::RADIUS, if row.hovered() { theme::HOVER } else { theme::CONTROL });
        }
        let number = self.catalogue.programs[place].map_or(String::new(), |number| number.to_string());
        write(ui, name, &about.name, FontId::proportional(12.0), if is_current { theme::AMBER } else { theme::TEXT });
        for (cell, text) in
            [(program, &number), (category, &about.category), (author, &about.author), (tags, &about.tags.join(", "))]
        {
            write(ui, cell, text, theme::body(), theme::SOFT_TEXT);
        }

        let is_favourite = self.library().favourites.contains(&about.name);
        let marker =
            claim(ui, star, id.with("star"), Sense::CLICK, Role::Button, || format!("Favourite {}", about.name));
        let (glyph, ink) = match is_favourite {
            true => ("★", theme::AMBER),
            false => ("☆", if marker.hovered() { theme::TEXT } else { theme::DIM }),
        };
        write(ui, star, glyph, theme::body(), ink);
        if marker.clicked() {
            self.set_star(about.name.clone(), !is_favourite);
        } else if row.clicked() {
            self.choose(session, entry.clone(), true, None);
        }
    }
}
