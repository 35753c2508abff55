//! A panel with a menu beside its title, to copy, paste, reset or lock the panel's parameters.

use super::button::button_response;
use super::{Icon, View, dropdown, menu_item};
use crate::layout::panel_frame;
use crate::panel_id::PanelId;
use crate::session::ClipboardAction;
use crate::theme;
use egui::{Color32, Rect, vec2};
use octavolt_patch::Patch;

const ICON_WIDTH: f32 = 14.0;
const MENU_WIDTH: f32 = 150.0;

impl View<'_> {
    /// Paints a panel as [`panel_frame`] does, and adds its menu. Without a title, the menu's button starts the bar.
    pub fn panel_with_menu(&mut self, panel: PanelId, rect: Rect, title: &str, accent: Color32) -> (Rect, Rect) {
        let (bar, body) = panel_frame(self.ui, rect, title, accent);
        let left = if title.is_empty() { body.min.x } else { bar.min.x - 4.0 };
        let icon_rect = Rect::from_min_size(egui::pos2(left, bar.min.y), vec2(ICON_WIDTH, bar.height()));
        let (name, is_locked) = (panel.name(), self.session.locks.contains(&panel));
        let label = format!("{name} menu{}", if is_locked { ", locked" } else { "" });
        let response = button_response(self.ui, icon_rect, &label, true);
        if response.hovered() {
            self.ui.painter().rect_filled(icon_rect, theme::RADIUS, theme::HOVER);
        }
        let (icon, color) = if is_locked { (Icon::Lock, theme::AMBER) } else { (Icon::Dots, theme::SOFT_TEXT) };
        icon.paint(self.ui, icon_rect.center(), color);
        dropdown(&response.on_hover_text(format!("Copy, paste, reset or lock {name}.")), |ui| {
            let mut command = |verb: &str| menu_item(ui, MENU_WIDTH, &format!("{verb} {name}"), false);
            if command("Copy") {
                self.session.clipboard_action = Some(ClipboardAction::Copy(Some(panel)));
            }
            if command("Paste into") {
                self.session.clipboard_action = Some(ClipboardAction::Paste(Some(panel)));
            }
            if command("Reset") {
                let mut patch = self.session.patch();
                panel.copy_from(&mut patch, panel, &Patch::default());
                self.session.edit(patch);
            }
            if command(if is_locked { "Unlock" } else { "Lock" }) && !self.session.locks.remove(&panel) {
                self.session.locks.insert(panel);
            }
        });
        (bar.with_min_x(icon_rect.max.x + 3.0), body)
    }
}
