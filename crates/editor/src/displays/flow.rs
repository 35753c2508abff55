//! The way from the mixer's sources through the two filters. In Split, each source's name is the menu for its filter.

use super::well;
use crate::layout::Cut;
use crate::theme;
use crate::widgets::View;
use egui::{Align2, Color32, Painter, Pos2, Rect, StrokeKind, epaint::CubicBezierShape, pos2, vec2};
use octavolt_dsp::filter::OFF;
use octavolt_patch::ParamId;
use octavolt_patch::table::*;

const SOURCES: usize = OSCILLATORS + 3;
const BOX: egui::Vec2 = vec2(18.0, 18.0);

fn wire(painter: &Painter, from: Pos2, to: Pos2, color: Color32) {
    let bend = vec2(0.55 * (to.x - from.x), 0.0);
    painter.add(CubicBezierShape::from_points_stroke(
        [from, from + bend, to - bend, to],
        false,
        Color32::TRANSPARENT,
        (1.2, color),
    ));
}

pub fn show(view: &mut View, rect: Rect) {
    let (painter, routing) = (well(view.ui, rect), view.session.values.choice(FilterPair::Routing, ROUTINGS));
    let mut area = rect.shrink(3.0);
    let names = area.cut_left(38.0).rows::<SOURCES>(2.0);
    let at = |x: f32, y: f32| pos2(area.min.x + x * area.width(), area.center().y + y);
    let boxes =
        if routing == Routing::Serial { [at(0.36, 0.0), at(0.68, 0.0)] } else { [at(0.5, -20.0), at(0.5, 20.0)] };
    let ([inputs, outputs], tip) =
        ([-0.5, 0.5].map(|side| boxes.map(|centre| centre + vec2(side * BOX.x, 0.0))), at(0.97, 0.0));

    let levels: [ParamId; SOURCES] = [
        Osc::Level.of(0),
        Osc::Level.of(1),
        Osc::Level.of(2),
        Mixer::Sub.into(),
        Mixer::Noise.into(),
        Mixer::Ring.into(),
    ];
    for (n, (level, cell)) in levels.into_iter().zip(names).enumerate() {
        let (feed, name) = (FilterInput::Filter.of(n), level.spec().name.trim_end_matches(" Level"));
        let is_heard = view.session.values.is_on(level) || !view.session.routes_to(level).is_empty();
        let ink = if is_heard { theme::SAND } else { theme::DIM_TEXT };
        let reached = match routing {
            Routing::Serial => [true, false],
            Routing::Parallel => [true; FILTERS],
            Routing::Split => view.session.values.choice(feed, FEEDS),
        };
        if routing == Routing::Split {
            view.bare_menu(feed, cell, name, ink);
        } else {
            theme::text(view.ui, cell.center(), Align2::CENTER_CENTER, name, theme::body(), ink, cell.width());
        }
        for (input, _) in inputs.into_iter().zip(reached).filter(|way| way.1 && (is_heard || routing == Routing::Split))
        {
            wire(&painter, cell.right_center(), input, if is_heard { theme::SAND } else { theme::HOVER });
        }
    }

    let joint = tip - vec2(8.0, 0.0);
    wire(&painter, outputs[0], if routing == Routing::Serial { inputs[1] } else { joint }, theme::SOFT_TEXT);
    wire(&painter, outputs[1], joint, theme::SOFT_TEXT);
    painter.line_segment([joint, tip], (1.2, theme::SOFT_TEXT));
    painter.line(vec![tip + vec2(-4.0, -3.5), tip, tip + vec2(-4.0, 3.5)], (1.2, theme::SOFT_TEXT));
    for (n, centre) in boxes.into_iter().enumerate() {
        let color =
            if view.session.values.get(Filter::Model.of(n)) as usize == OFF { theme::DIM_TEXT } else { theme::TEAL };
        painter.rect(
            Rect::from_center_size(centre, BOX),
            theme::RADIUS,
            theme::PANEL,
            (1.0, color),
            StrokeKind::Inside,
        );
        painter.text(centre, Align2::CENTER_CENTER, n + 1, theme::body(), color);
    }
}
