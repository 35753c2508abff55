//! The chip of a modulation source, which is dragged onto a control to create a route.

use super::View;
use crate::theme;
use egui::{Align2, CursorIcon, Id, LayerId, Order, Rect, Role, Sense, WidgetInfo, vec2};
use octavolt_patch::table::Source;

impl View<'_> {
    pub fn source_chip(&mut self, source: Source, rect: Rect) {
        let (color, label) = theme::source_style(source);
        let response =
            self.ui.interact(rect, Id::unique(source), Sense::click_and_drag()).on_hover_cursor(CursorIcon::Grab);
        let is_armed = self.session.armed_source == Some(source);
        response
            .widget_info(|| WidgetInfo::selected(Role::Button, true, is_armed, format!("Source {}", source.name())));
        if response.clicked() || response.drag_started() {
            self.session.armed_source = Some(source).filter(|_| response.clicked() && !is_armed);
        }
        response.dnd_set_drag_payload(source);

        let is_used = self.session.is_routed(source);
        let painter = self.ui.painter();
        let tint = if is_armed {
            1.0
        } else if response.hovered() {
            0.22
        } else {
            0.12 * f32::from(is_used)
        };
        let text_color = if is_armed { theme::BACKGROUND } else { color };
        let border = theme::PANEL.lerp_to_gamma(color, if is_used { 0.75 } else { 0.28 });
        let fill = theme::PANEL.lerp_to_gamma(color, tint);
        painter.rect(rect, theme::RADIUS, fill, (1.0, border), egui::StrokeKind::Inside);
        theme::text_in(self.ui, rect, Align2::CENTER_CENTER, label, theme::small(), text_color);
        if is_used && self.session.live.voices > 0 {
            let (value, track) = (self.session.live.voice.sources[source as usize].real() as f32, rect.shrink(3.0));
            let fraction = if self.session.values.is_bipolar(source) { 0.5 + 0.5 * value } else { value };
            painter.hline(track.min.x..=track.min.x + fraction * track.width(), rect.max.y - 2.5, (1.5, color));
        }

        match response.interact_pointer_pos().filter(|_| response.dragged()) {
            Some(pointer) => {
                let painter = self.ui.ctx().layer_painter(LayerId::new(Order::Tooltip, response.id));
                let ghost = Rect::from_min_size(pointer + vec2(10.0, 10.0), rect.size());
                painter.rect_filled(ghost, theme::RADIUS, color);
                painter.text(ghost.center(), Align2::CENTER_CENTER, label, theme::small(), theme::BACKGROUND);
            }
            None => {
                let name = self.session.source_name(source);
                response.on_hover_text(format!("{name}. Drag it onto a knob, or click it and then the knob."));
            }
        }
    }
}
