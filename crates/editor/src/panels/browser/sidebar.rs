//! The shelves and the tags, each with the number of presets that it would leave.

use super::Browser;
use super::catalogue::Shelf;
use crate::theme::{self, BUTTON_HEIGHT, GAP};
use crate::widgets::row;
use egui::{Align2, Rect, ScrollArea, Ui, UiBuilder, vec2};

fn is_clicked(ui: &mut Ui, width: f32, [label, name]: [&str; 2], count: usize, is_chosen: bool) -> bool {
    let response = row(ui, width, label, is_chosen).accessible_name(name);
    let at = response.rect.right_center() - vec2(GAP, 0.0);
    theme::text(ui, at, Align2::RIGHT_CENTER, &count.to_string(), theme::small(), theme::SOFT_TEXT, 40.0);
    response.clicked()
}

impl Browser {
    pub(super) fn shelves(&mut self, ui: &mut Ui, rect: Rect) {
        ui.scope_builder(UiBuilder::new().max_rect(rect), |ui| {
            ui.spacing_mut().item_spacing.y = 2.4;
            for ((name, shelf), count) in Shelf::all().zip(self.selection.counts) {
                if is_clicked(ui, rect.width(), [name; 2], count, shelf == self.query.shelf) {
                    self.query.shelf = shelf;
                    self.select();
                }
            }
        });
    }

    /// The chosen ones come first. A tag that would leave nothing is not offered.
    pub(super) fn tags(&mut self, ui: &mut Ui, rect: Rect) {
        ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
        let (heading, list) = rect.shrink(2.0).split_top_bottom_at_y(rect.min.y + BUTTON_HEIGHT + 2.0);
        let at = heading.left_center() + vec2(GAP, 0.0);
        theme::text(ui, at, Align2::LEFT_CENTER, "With the tags", theme::body(), theme::SOFT_TEXT, heading.width());
        let all = self.catalogue.tags.iter().zip(&self.selection.tag_counts);
        let all = all.map(|((tag, spelling), &count)| (self.query.tags.contains(tag), tag, spelling, count));
        let mut offered = Vec::from_iter(all.filter(|&(is_chosen, .., count)| is_chosen || count > 0));
        offered.sort_by_key(|&(is_chosen, ..)| !is_chosen);
        let mut toggled = None;
        ui.scope_builder(UiBuilder::new().max_rect(list), |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = ScrollArea::vertical().id_salt(("tags", &self.query.tags)).auto_shrink(false);
            area.show_rows(ui, BUTTON_HEIGHT, offered.len(), |ui, rows| {
                for &(is_chosen, tag, spelling, count) in &offered[rows] {
                    if is_clicked(ui, ui.available_width(), [spelling, &format!("Tag {spelling}")], count, is_chosen) {
                        toggled = Some(tag.clone());
                    }
                }
            });
        });
        if let Some(tag) = toggled {
            if !self.query.tags.remove(&tag) {
                self.query.tags.insert(tag);
            }
            self.select();
        }
    }
}
