//! A panel whose title has a menu: to copy it, paste into it, reset it and lock it.

use super::button::claim;
use super::{Icon, View, is_chosen, menu_under};
use crate::layout::panel;
use crate::parts::Part;
use crate::session::ClipboardJob;
use crate::theme;
use egui::{Color32, Rect, vec2};
use octavolt_patch::Patch;

const ICON_WIDTH: f32 = 14.0;
const MENU_WIDTH: f32 = 150.0;

impl View<'_> {
    /// As [`panel`]. Without a title, the menu's button stands first in the bar.
    pub fn part_panel(&mut self, part: Part, rect: Rect, title: &str, accent: Color32) -> (Rect, Rect) {
        let (bar, body) = panel(self.ui, rect, title, accent);
        let left = if title.is_empty() { body.min.x } else { bar.min.x - 4.0 };
        let place = Rect::from_min_size(egui::pos2(left, bar.min.y), vec2(ICON_WIDTH, bar.height()));
        let (name, is_locked) = (part.name(), self.session.locks.contains(&part));
        let response = claim(self.ui, place, &format!("{name} menu{}", if is_locked { ", locked" } else { "" }), true);
        if response.hovered() {
            self.ui.painter().rect_filled(place, theme::RADIUS, theme::HOVER);
        }
        let (icon, ink) = if is_locked { (Icon::Lock, theme::AMBER) } else { (Icon::Dots, theme::SOFT_TEXT) };
        icon.paint(self.ui, place.center(), ink);
        menu_under(&response.on_hover_text(format!("Copy, paste, reset or lock {name}.")), |ui| {
            let mut command = |verb: &str| is_chosen(ui, MENU_WIDTH, &format!("{verb} {name}"), false);
            if command("Copy") {
                self.session.clipboard_job = Some(ClipboardJob::Copy(Some(part)));
            }
            if command("Paste into") {
                self.session.clipboard_job = Some(ClipboardJob::Paste(Some(part)));
            }
            if command("Reset") {
                let mut sound = self.session.patch();
                part.take(&mut sound, part, &Patch::default());
                self.session.edit(sound);
            }
            if command(if is_locked { "Unlock" } else { "Lock" }) && !self.session.locks.remove(&part) {
                self.session.locks.insert(part);
            }
        });
        (bar.with_min_x(place.max.x + 3.0), body)
    }
}
