//! The bars that stand in for a knob where there is no room, or where many stand side by side.

use super::View;
use crate::theme::{self, GAP};
use egui::{Align2, Color32, Rangef, Rect, vec2};
use octavolt_patch::ParamId;

impl View<'_> {
    /// Claims and paints the ground. Returns the value's text, and the part of the travel that is filled.
    fn bar_ground(&mut self, id: ParamId, rect: Rect) -> (String, Rangef) {
        let response = self.draggable(id, rect);
        let is_touched = response.hovered() || response.dragged() || response.has_focus();
        self.ui.painter().rect_filled(rect, theme::RADIUS, if is_touched { theme::CONTROL } else { theme::WELL });
        let (kind, value) = (self.session.kind_of(id), self.session.values.get(id));
        (
            kind.display(value),
            Rangef::new(if kind.is_bipolar() { 0.5 } else { 0.0 }, kind.normalize(value)).as_positive(),
        )
    }

    /// The value as a line along the lower edge, and the routes to it along the upper one.
    fn bar_lines(&self, id: ParamId, rect: Rect, filled: Rangef, color: Color32) {
        let (track, painter) = (rect.shrink2(vec2(3.0, 0.0)), self.ui.painter());
        let span = |from: f32, to: f32| {
            let [from, to] = [from, to].map(|share| track.min.x + track.width() * share.clamp(0.0, 1.0));
            Rangef::new(from, to).as_positive()
        };
        painter.hline(
            span(filled.min, filled.max),
            rect.max.y - 2.0,
            (2.0, if self.idle.contains(id) { theme::DIM } else { color }),
        );
        for route in self.session.routes_to(id) {
            let [from, to] = self.session.reach(&route);
            painter.hline(span(from, to), rect.min.y + 1.5, (1.6, theme::source_look(route.source).0));
        }
    }

    pub fn bar(&mut self, id: ParamId, rect: Rect, color: Color32) {
        let (text, filled) = self.bar_ground(id, rect);
        self.bar_lines(id, rect, filled, color);
        let at = rect.center() - vec2(0.0, 1.0);
        theme::text(self.ui, at, Align2::CENTER_CENTER, &text, theme::body(), self.colors(id).1, rect.width() - 2.0);
    }

    pub fn labelled_bar(&mut self, id: ParamId, rect: Rect, label: &str) {
        let ((text, filled), (accent, ink)) = (self.bar_ground(id, rect), self.colors(id));
        self.bar_lines(id, rect, filled, accent);
        let line = rect.shrink2(vec2(GAP - 1.0, 0.0)).translate(vec2(0.0, -1.0));
        let value =
            theme::text(self.ui, line.right_center(), Align2::RIGHT_CENTER, &text, theme::small(), ink, line.width());
        theme::text(
            self.ui,
            line.left_center(),
            Align2::LEFT_CENTER,
            label,
            theme::body(),
            ink,
            line.width() - value.width() - 2.0,
        );
    }

    /// A bar that fills upwards.
    pub fn column_bar(&mut self, id: ParamId, rect: Rect) {
        let ((text, filled), (accent, ink)) = (self.bar_ground(id, rect), self.colors(id));
        let [bottom, top] = [filled.min, filled.max].map(|share| rect.max.y - 1.0 - (rect.height() - 2.0) * share);
        let column = Rect::from_x_y_ranges(rect.shrink(1.0).x_range(), top - 0.5..=bottom + 0.5);
        self.ui.painter().rect_filled(column, 2.0, accent.gamma_multiply(0.4));
        theme::text(
            self.ui,
            rect.center_top() + vec2(0.0, 3.0),
            Align2::CENTER_TOP,
            &text,
            theme::small(),
            ink,
            rect.width(),
        );
    }
}
