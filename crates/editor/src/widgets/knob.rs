//! The knob, which shows a parameter's value as an arc and its modulation as rings around that.

use super::View;
use crate::routing::can_modulate;
use crate::theme;
use egui::{Align2, Color32, Painter, Pos2, Rect, Vec2, pos2, vec2};
use octavolt_patch::ParamId;
use octavolt_patch::table::{Macro, Source};
use std::f32::consts::PI;

const RADIUS: f32 = 12.5;
/// The distance from a knob's top to the centre of its label.
const LABEL_OFFSET: f32 = 39.5;
/// The radii of the routes' arcs. The second and all later routes share the outer ring.
const ROUTE_RINGS: [f32; 2] = [RADIUS + 3.2, RADIUS + 5.6];
/// The line segments in a full arc. With this many, the arc stays within 0.1 points of a circle.
const ARC_SEGMENTS: f32 = 20.0;

fn point(centre: Pos2, radius: f32, normalized: f32) -> Pos2 {
    centre + radius * Vec2::angled(PI * (0.75 + 1.5 * normalized))
}

fn arc(painter: &Painter, centre: Pos2, radius: f32, [from, to]: [f32; 2], width: f32, color: Color32) {
    let (from, to) = (from.clamp(0.0, 1.0), to.clamp(0.0, 1.0));
    if (to - from).abs() > 0.002 {
        let segments = (ARC_SEGMENTS * (to - from).abs()).ceil();
        painter.line(
            (0..=segments as usize).map(|i| point(centre, radius, from + (to - from) * i as f32 / segments)).collect(),
            (width, color),
        );
    }
}

impl View<'_> {
    pub fn knob(&mut self, id: impl Into<ParamId>, rect: Rect) {
        let id = id.into();
        self.labelled_knob(id, rect, id.spec().label);
    }

    /// Shows a knob with the label that the current model gives it, or with its default label.
    pub fn model_knob(&mut self, id: impl Into<ParamId>, rect: Rect, label: Option<&str>) {
        let id = id.into();
        self.labelled_knob(id, rect, label.unwrap_or(id.spec().label));
    }

    /// Shows one knob in each cell.
    pub fn knobs<T: Into<ParamId>>(&mut self, ids: impl IntoIterator<Item = T>, cells: impl IntoIterator<Item = Rect>) {
        ids.into_iter().zip(cells).for_each(|(id, cell)| self.knob(id, cell));
    }

    pub fn labelled_knob(&mut self, id: ParamId, rect: Rect, label: &str) {
        let rect = Rect::from_center_size(rect.center(), vec2(rect.width(), theme::KNOB_HEIGHT));
        let response = self.draggable(id, rect);
        let centre = pos2(rect.center().x, rect.min.y + 19.0);
        self.dial(id, centre, response.hovered() || response.dragged() || response.has_focus());

        let ((accent, text_color), text) = (self.colors(id), id.spec().range.display(self.session.values.get(id)));
        let line = |y: f32| pos2(centre.x, rect.min.y + y);
        let max_width = rect.width() + 3.0;
        theme::text(self.ui, line(LABEL_OFFSET), Align2::CENTER_CENTER, label, theme::body(), text_color, max_width);
        let value_color = match () {
            () if self.inactive.contains(id) => text_color,
            () if response.dragged() => accent,
            () => theme::SOFT_TEXT,
        };
        theme::text(self.ui, line(51.5), Align2::CENTER_CENTER, &text, theme::small(), value_color, rect.width());
        if response.dragged() {
            self.readout(id, rect);
        }
    }

    /// Shows a macro's knob, whose label can be clicked to rename the macro.
    pub fn macro_knob(&mut self, n: usize, rect: Rect) {
        let (id, custom_name) = (Macro::Value.of(n), self.session.metadata.macros[n].clone());
        self.labelled_knob(id, rect, if custom_name.is_empty() { Source::MACROS[n].name() } else { &custom_name });
        let label = Rect::from_center_size(
            rect.center() + vec2(0.0, LABEL_OFFSET - theme::KNOB_HEIGHT / 2.0),
            vec2(rect.width(), 13.0),
        );
        let name = format!("Rename {}", self.session.source_name(Source::MACROS[n]));
        let response =
            super::button::button_response(self.ui, label, &name, true).on_hover_cursor(egui::CursorIcon::Text);
        if response.on_hover_text("Click to rename this macro.").clicked() {
            self.start_name_edit(id, label);
        }
    }

    /// Shows the dragged value in large type above the knob, where neither the pointer nor a finger covers it.
    fn readout(&self, id: ParamId, rect: Rect) {
        let route = self.session.routes_to(id).pop().filter(|_| self.ui.input(|input| input.modifiers.alt));
        let (name, shown) = route.map_or((id.spec().name.as_str(), id), |route| {
            (route.source.name(), octavolt_patch::table::Slot::Amount.of(route.slot))
        });
        let text = format!("{name}  {}", self.session.display_range(shown).display(self.session.values.get(shown)));
        let painter =
            self.ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, egui::Id::unique("readout")));
        let galley = painter.layout_no_wrap(text, theme::large(), theme::TEXT);
        let size = galley.size() + vec2(16.0, 8.0);
        let corner =
            (rect.center_top() - vec2(size.x / 2.0, size.y + 2.0)).clamp(Pos2::ZERO, (theme::SIZE - size).to_pos2());
        let frame = Rect::from_min_size(corner, size);
        painter.rect(frame, theme::RADIUS, theme::WELL, (1.0, theme::accent(id)), egui::StrokeKind::Inside);
        painter.galley(corner + vec2(8.0, 4.0), galley, theme::TEXT);
    }

    fn dial(&self, id: ParamId, centre: Pos2, is_highlighted: bool) {
        let (painter, range, (accent, text_color)) = (self.ui.painter(), &id.spec().range, self.colors(id));
        let normalized = range.normalize(self.session.values.get(id));
        arc(painter, centre, RADIUS, [0.0, 1.0], 2.6, theme::WELL);
        arc(painter, centre, RADIUS, [if range.is_bipolar() { 0.5 } else { 0.0 }, normalized], 2.6, accent);
        painter.circle_filled(centre, RADIUS - 3.2, if is_highlighted { theme::DIM } else { theme::HOVER });
        let pointer = [2.5, RADIUS - 3.2].map(|radius| point(centre, radius, normalized));
        painter.line_segment(pointer, (1.8, text_color));

        let routes = self.session.routes_to(id);
        for (index, route) in routes.iter().enumerate() {
            let color = theme::source_style(route.source).0;
            arc(painter, centre, ROUTE_RINGS[index.min(1)], self.session.route_span(route), 1.6, color);
        }
        if !routes.is_empty() {
            let modulated = point(centre, ROUTE_RINGS[0], self.session.live_normalized(id));
            painter.circle(modulated, 2.2, Color32::WHITE, (1.0, theme::PANEL));
        }
        if let Some(source) = self.pending_source().filter(|&source| can_modulate(source, id)) {
            painter.circle_stroke(centre, RADIUS - 3.2, (1.2, theme::source_style(source).0));
        }
        if self.session.shared.midi.controller_of(id).is_some() {
            painter.circle_filled(centre + vec2(0.0, RADIUS + 0.5), 1.8, theme::GREEN);
        }
    }

    /// Shows a knob with its label and value to its right.
    pub fn wide_knob(&mut self, id: ParamId, rect: Rect) {
        let response = self.draggable(id, rect);
        self.dial(id, pos2(rect.min.x + 19.0, rect.center().y + 2.0), response.hovered() || response.dragged());
        let (at, max_width) = (pos2(rect.min.x + 41.0, rect.center().y), rect.width() - 41.0);
        theme::text(self.ui, at, Align2::LEFT_BOTTOM, id.spec().label, theme::body(), theme::TEXT, max_width);
        let value = id.spec().range.display(self.session.values.get(id));
        theme::text(self.ui, at, Align2::LEFT_TOP, &value, theme::small(), theme::SOFT_TEXT, max_width);
    }
}
