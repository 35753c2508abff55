//! A modulation source that can be dragged onto a knob.

use super::View;
use crate::editor::theme;
use egui::{Align2, CursorIcon, Id, LayerId, Order, Rect, Role, Sense, WidgetInfo, vec2};
use octavolt_engine::patch::table::Source;

impl View<'_> {
    pub fn source_chip(&mut self, source: Source, rect: Rect) {
        let (color, label) = theme::source_look(source);
        let response = self.ui.interact(rect, Id::unique(source), Sense::DRAG).on_hover_cursor(CursorIcon::Grab);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Source {}", source.name())));
        response.dnd_set_drag_payload(source);

        let is_used = self.session.routes.iter().any(|route| route.source == source || route.scaler == source);
        let painter = self.ui.painter();
        let tint = if response.hovered() { 0.22 } else { 0.12 * f32::from(is_used) };
        let edge = theme::PANEL.lerp_to_gamma(color, if is_used { 0.75 } else { 0.28 });
        painter.rect(
            rect,
            theme::RADIUS,
            theme::PANEL.lerp_to_gamma(color, tint),
            (1.0, edge),
            egui::StrokeKind::Inside,
        );
        theme::text(self.ui, rect.center(), Align2::CENTER_CENTER, label, theme::small(), color, rect.width());
        if is_used && self.session.live.voices > 0 {
            let (value, track) = (self.session.live.voice.sources[source as usize].real() as f32, rect.shrink(3.0));
            let share = if source.is_bipolar() { 0.5 + 0.5 * value } else { value };
            painter.hline(track.min.x..=track.min.x + share * track.width(), rect.max.y - 2.5, (1.5, color));
        }

        match response.interact_pointer_pos().filter(|_| response.dragged()) {
            Some(pointer) => {
                let painter = self.ui.ctx().layer_painter(LayerId::new(Order::Tooltip, response.id));
                let ghost = Rect::from_min_size(pointer + vec2(10.0, 10.0), rect.size());
                painter.rect_filled(ghost, theme::RADIUS, color);
                painter.text(ghost.center(), Align2::CENTER_CENTER, label, theme::small(), theme::GROUND);
            }
            None => _ = response.on_hover_text(format!("{}: drag it onto a knob to modulate that.", source.name())),
        }
    }
}
