//! The browser's sidebar. It lists the collections and the tags, each with its number of matching presets.

use super::Browser;
use super::preset_index::Collection;
use crate::theme::{self, BUTTON_HEIGHT, GAP};
use crate::widgets::list_row;
use egui::{Align2, Rect, ScrollArea, Ui, UiBuilder, vec2};

fn counted_row(ui: &mut Ui, width: f32, [label, name]: [&str; 2], count: usize, is_selected: bool) -> bool {
    let response = list_row(ui, width, label, is_selected).accessible_name(name);
    let at = response.rect.right_center() - vec2(GAP, 0.0);
    theme::text(ui, at, Align2::RIGHT_CENTER, &count.to_string(), theme::small(), theme::SOFT_TEXT, 40.0);
    response.clicked()
}

impl Browser {
    pub(super) fn collections(&mut self, ui: &mut Ui, rect: Rect) {
        ui.scope_builder(UiBuilder::new().max_rect(rect), |ui| {
            ui.spacing_mut().item_spacing.y = 2.4;
            for ((name, collection), count) in Collection::all().zip(self.results.counts) {
                if counted_row(ui, rect.width(), [name; 2], count, collection == self.query.collection) {
                    self.query.collection = collection;
                    self.search();
                }
            }
        });
    }

    /// Lists the tags, with the selected ones first. Tags that no listed preset has are hidden.
    pub(super) fn tags(&mut self, ui: &mut Ui, rect: Rect) {
        ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
        let (heading, list) = rect.shrink(2.0).split_top_bottom_at_y(rect.min.y + BUTTON_HEIGHT + 2.0);
        let label = heading.translate(vec2(GAP, 0.0));
        theme::text_in(ui, label, Align2::LEFT_CENTER, "With the tags", theme::body(), theme::SOFT_TEXT);
        let all = self.preset_index.tags.iter().zip(&self.results.tag_counts);
        let all = all.map(|((tag, spelling), &count)| (self.query.tags.contains(tag), tag, spelling, count));
        let mut visible = Vec::from_iter(all.filter(|&(is_selected, .., count)| is_selected || count > 0));
        visible.sort_by_key(|&(is_selected, ..)| !is_selected);
        let mut toggled = None;
        ui.scope_builder(UiBuilder::new().max_rect(list), |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = ScrollArea::vertical().id_salt(("tags", &self.query.tags)).auto_shrink(false);
            area.show_rows(ui, BUTTON_HEIGHT, visible.len(), |ui, rows| {
                for &(is_selected, tag, spelling, count) in &visible[rows] {
                    if counted_row(ui, ui.available_width(), [spelling, &format!("Tag {spelling}")], count, is_selected)
                    {
                        toggled = Some(tag.clone());
                    }
                }
            });
        });
        if let Some(tag) = toggled {
            if !self.query.tags.remove(&tag) {
                self.query.tags.insert(tag);
            }
            self.search();
        }
    }
}
