//! The knob.

use super::View;
use crate::routing::can_reach;
use crate::theme;
use egui::{Align2, Color32, Painter, Pos2, Rect, Vec2, pos2, vec2};
use octavolt_patch::ParamId;
use octavolt_patch::table::{Macro, Source};
use std::f32::consts::PI;

const RADIUS: f32 = 12.5;
/// From a knob's top to the middle of its label.
const LABEL_DEPTH: f32 = 39.5;
/// The arcs of the routes lie outside the value's, this far apart. A third shares the outer one.
const ROUTE_RINGS: [f32; 2] = [RADIUS + 3.2, RADIUS + 5.6];
/// For the whole travel. They stay within a tenth of a point of the circle.
const ARC_PIECES: f32 = 20.0;

fn point(centre: Pos2, radius: f32, position: f32) -> Pos2 {
    centre + radius * Vec2::angled(PI * (0.75 + 1.5 * position))
}

fn arc(painter: &Painter, centre: Pos2, radius: f32, [from, to]: [f32; 2], width: f32, color: Color32) {
    let (from, to) = (from.clamp(0.0, 1.0), to.clamp(0.0, 1.0));
    if (to - from).abs() > 0.002 {
        let pieces = (ARC_PIECES * (to - from).abs()).ceil();
        painter.line(
            (0..=pieces as usize).map(|i| point(centre, radius, from + (to - from) * i as f32 / pieces)).collect(),
            (width, color),
        );
    }
}

impl View<'_> {
    pub fn knob(&mut self, id: impl Into<ParamId>, rect: Rect) {
        let id = id.into();
        self.labelled_knob(id, rect, id.spec().label);
    }

    /// A knob that has a model's own label, where the model uses it.
    pub fn model_knob(&mut self, id: impl Into<ParamId>, rect: Rect, label: Option<&str>) {
        let id = id.into();
        self.labelled_knob(id, rect, label.unwrap_or(id.spec().label));
    }

    /// A row of knobs, one in each cell.
    pub fn knobs<T: Into<ParamId>>(&mut self, ids: impl IntoIterator<Item = T>, cells: impl IntoIterator<Item = Rect>) {
        ids.into_iter().zip(cells).for_each(|(id, cell)| self.knob(id, cell));
    }

    pub fn labelled_knob(&mut self, id: ParamId, rect: Rect, label: &str) {
        let rect = Rect::from_center_size(rect.center(), vec2(rect.width(), theme::KNOB_HEIGHT));
        let response = self.draggable(id, rect);
        let centre = pos2(rect.center().x, rect.min.y + 19.0);
        self.dial(id, centre, response.hovered() || response.dragged() || response.has_focus());

        let ((accent, ink), text) = (self.colors(id), id.spec().range.display(self.session.values.get(id)));
        let line = |y: f32| pos2(centre.x, rect.min.y + y);
        theme::text(self.ui, line(LABEL_DEPTH), Align2::CENTER_CENTER, label, theme::body(), ink, rect.width() + 3.0);
        let value_ink = match () {
            () if self.idle.contains(id) => ink,
            () if response.dragged() => accent,
            () => theme::SOFT_TEXT,
        };
        theme::text(self.ui, line(51.5), Align2::CENTER_CENTER, &text, theme::small(), value_ink, rect.width());
        if response.dragged() {
            self.readout(id, rect);
        }
    }

    /// Its name can be clicked, to type another.
    pub fn macro_knob(&mut self, n: usize, rect: Rect) {
        let (id, own_name) = (Macro::Value.of(n), self.session.about.macros[n].clone());
        self.labelled_knob(id, rect, if own_name.is_empty() { Source::MACROS[n].name() } else { &own_name });
        let label = Rect::from_center_size(
            rect.center() + vec2(0.0, LABEL_DEPTH - theme::KNOB_HEIGHT / 2.0),
            vec2(rect.width(), 13.0),
        );
        let name = format!("Rename {}", self.session.name_of(Source::MACROS[n]));
        let response = super::button::claim(self.ui, label, &name, true).on_hover_cursor(egui::CursorIcon::Text);
        if response.on_hover_text("Click to rename it.").clicked() {
            self.start_renaming(id, label);
        }
    }

    /// The value in large type, clear of the hand.
    fn readout(&self, id: ParamId, rect: Rect) {
        let route = self.session.routes_to(id).pop().filter(|_| self.ui.input(|input| input.modifiers.alt));
        let (name, shown) = route.map_or((id.spec().name.as_str(), id), |route| {
            (route.source.name(), octavolt_patch::table::Slot::Amount.of(route.slot))
        });
        let text = format!("{name}  {}", self.session.kind_of(shown).display(self.session.values.get(shown)));
        let painter =
            self.ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, egui::Id::unique("readout")));
        let galley = painter.layout_no_wrap(text, theme::large(), theme::TEXT);
        let size = galley.size() + vec2(16.0, 8.0);
        let corner =
            (rect.center_top() - vec2(size.x / 2.0, size.y + 2.0)).clamp(Pos2::ZERO, (theme::SIZE - size).to_pos2());
        painter.rect(
            Rect::from_min_size(corner, size),
            theme::RADIUS,
            theme::WELL,
            (1.0, theme::accent(id)),
            egui::StrokeKind::Inside,
        );
        painter.galley(corner + vec2(8.0, 4.0), galley, theme::TEXT);
    }

    pub(super) fn dial(&self, id: ParamId, centre: Pos2, is_touched: bool) {
        let (painter, kind, (accent, ink)) = (self.ui.painter(), &id.spec().range, self.colors(id));
        let position = kind.normalize(self.session.values.get(id));
        arc(painter, centre, RADIUS, [0.0, 1.0], 2.6, theme::WELL);
        arc(painter, centre, RADIUS, [if kind.is_bipolar() { 0.5 } else { 0.0 }, position], 2.6, accent);
        painter.circle_filled(centre, RADIUS - 3.2, if is_touched { theme::DIM } else { theme::HOVER });
        painter.line_segment([point(centre, 2.5, position), point(centre, RADIUS - 3.2, position)], (1.8, ink));

        let routes = self.session.routes_to(id);
        for (index, route) in routes.iter().enumerate() {
            let color = theme::source_look(route.source).0;
            arc(painter, centre, ROUTE_RINGS[index.min(1)], self.session.reach(route), 1.6, color);
        }
        if !routes.is_empty() {
            painter.circle(
                point(centre, ROUTE_RINGS[0], self.session.live_position(id)),
                2.2,
                Color32::WHITE,
                (1.0, theme::PANEL),
            );
        }
        if let Some(source) = self.source_in_hand().filter(|&source| can_reach(source, id)) {
            painter.circle_stroke(centre, RADIUS - 3.2, (1.2, theme::source_look(source).0));
        }
        if self.session.shared.midi.controller_of(id).is_some() {
            painter.circle_filled(centre + vec2(0.0, RADIUS + 0.5), 1.8, theme::GREEN);
        }
    }

    /// A knob with its name and value beside it.
    pub fn wide_knob(&mut self, id: ParamId, rect: Rect) {
        let response = self.draggable(id, rect);
        self.dial(id, pos2(rect.min.x + 19.0, rect.center().y + 2.0), response.hovered() || response.dragged());
        let (at, room) = (pos2(rect.min.x + 41.0, rect.center().y), rect.width() - 41.0);
        theme::text(self.ui, at, Align2::LEFT_BOTTOM, id.spec().label, theme::body(), theme::TEXT, room);
        theme::text(
            self.ui,
            at,
            Align2::LEFT_TOP,
            &id.spec().range.display(self.session.values.get(id)),
            theme::small(),
            theme::SOFT_TEXT,
            room,
        );
    }
}
