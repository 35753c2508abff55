//! Bar sliders, which replace knobs where space is short or many controls sit side by side.

use super::View;
use crate::theme::{self, GAP};
use egui::{Align2, Color32, Rangef, Rect, vec2};
use octavolt_patch::ParamId;

impl View<'_> {
    /// Handles a bar's input and paints its background. Returns the value's text and the filled normalized span.
    fn bar_background(&mut self, id: ParamId, rect: Rect) -> (String, Rangef) {
        let response = self.draggable(id, rect);
        let is_highlighted = response.hovered() || response.dragged() || response.has_focus();
        self.ui.painter().rect_filled(rect, theme::RADIUS, if is_highlighted { theme::CONTROL } else { theme::WELL });
        let (range, value) = (self.session.display_range(id), self.session.values.get(id));
        let origin = if range.is_bipolar() { 0.5 } else { 0.0 };
        (range.display(value), Rangef::new(origin, range.normalize(value)).as_positive())
    }

    /// Paints the value as a line along the lower edge, and the routes' spans along the upper edge.
    fn bar_lines(&self, id: ParamId, rect: Rect, filled: Rangef, color: Color32) {
        let (track, painter) = (rect.shrink2(vec2(3.0, 0.0)), self.ui.painter());
        let span = |from: f32, to: f32| {
            let [from, to] = [from, to].map(|fraction| track.min.x + track.width() * fraction.clamp(0.0, 1.0));
            Rangef::new(from, to).as_positive()
        };
        let color = if self.inactive.contains(id) { theme::DIM } else { color };
        painter.hline(span(filled.min, filled.max), rect.max.y - 2.0, (2.0, color));
        for route in self.session.routes_to(id) {
            let [from, to] = self.session.route_span(&route);
            painter.hline(span(from, to), rect.min.y + 1.5, (1.6, theme::source_style(route.source).0));
        }
    }

    pub fn bar(&mut self, id: ParamId, rect: Rect, color: Color32) {
        let (text, filled) = self.bar_background(id, rect);
        self.bar_lines(id, rect, filled, color);
        let at = rect.center() - vec2(0.0, 1.0);
        theme::text(self.ui, at, Align2::CENTER_CENTER, &text, theme::body(), self.colors(id).1, rect.width() - 2.0);
    }

    pub fn labelled_bar(&mut self, id: ParamId, rect: Rect, label: &str) {
        let ((text, filled), (accent, text_color)) = (self.bar_background(id, rect), self.colors(id));
        self.bar_lines(id, rect, filled, accent);
        let line = rect.shrink2(vec2(GAP - 1.0, 0.0)).translate(vec2(0.0, -1.0));
        let value = theme::text_in(self.ui, line, Align2::RIGHT_CENTER, &text, theme::small(), text_color);
        let max_width = line.width() - value.width() - 2.0;
        theme::text(self.ui, line.left_center(), Align2::LEFT_CENTER, label, theme::body(), text_color, max_width);
    }

    /// Shows a vertical bar, which fills upwards.
    pub fn column_bar(&mut self, id: ParamId, rect: Rect) {
        let ((text, filled), (accent, text_color)) = (self.bar_background(id, rect), self.colors(id));
        let [bottom, top] =
            [filled.min, filled.max].map(|fraction| rect.max.y - 1.0 - (rect.height() - 2.0) * fraction);
        let column = Rect::from_x_y_ranges(rect.shrink(1.0).x_range(), top - 0.5..=bottom + 0.5);
        self.ui.painter().rect_filled(column, 2.0, accent.gamma_multiply(0.4));
        theme::text_in(self.ui, rect.translate(vec2(0.0, 3.0)), Align2::CENTER_TOP, &text, theme::small(), text_color);
    }
}
