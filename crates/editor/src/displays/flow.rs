//! The diagram of the signal flow from the mixer through the filters. With Split routing, each source is a menu.

use super::paint_background;
use crate::layout::RectCut;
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
    let points = [from, from + bend, to - bend, to];
    painter.add(CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, (1.2, color)));
}

pub fn show(view: &mut View, rect: Rect) {
    let (painter, routing) =
        (paint_background(view.ui, rect), view.session.values.choice(FilterPair::Routing, ROUTINGS));
    let mut area = rect.shrink(3.0);
    let names = area.cut_left(38.0).rows::<SOURCES>(2.0);
    let at = |x: f32, y: f32| pos2(area.min.x + x * area.width(), area.center().y + y);
    let boxes =
        if routing == Routing::Serial { [at(0.36, 0.0), at(0.68, 0.0)] } else { [at(0.5, -20.0), at(0.5, 20.0)] };
    let ([inputs, outputs], arrow_tip) =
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
        let is_audible = view.session.values.is_on(level) || !view.session.routes_to(level).is_empty();
        let color = if is_audible { theme::SAND } else { theme::DIM_TEXT };
        let feeds = match routing {
            Routing::Serial => [true, false],
            Routing::Parallel => [true; FILTERS],
            Routing::Split => view.session.values.choice(feed, FILTER_SENDS),
        };
        if routing == Routing::Split {
            view.compact_menu(feed, cell, name, color);
        } else {
            theme::text_in(view.ui, cell, Align2::CENTER_CENTER, name, theme::body(), color);
        }
        for (input, _) in
            inputs.into_iter().zip(feeds).filter(|pair| pair.1 && (is_audible || routing == Routing::Split))
        {
            wire(&painter, cell.right_center(), input, if is_audible { theme::SAND } else { theme::HOVER });
        }
    }

    let joint = arrow_tip - vec2(8.0, 0.0);
    wire(&painter, outputs[0], if routing == Routing::Serial { inputs[1] } else { joint }, theme::SOFT_TEXT);
    wire(&painter, outputs[1], joint, theme::SOFT_TEXT);
    painter.line_segment([joint, arrow_tip], (1.2, theme::SOFT_TEXT));
    painter.line(vec![arrow_tip + vec2(-4.0, -3.5), arrow_tip, arrow_tip + vec2(-4.0, 3.5)], (1.2, theme::SOFT_TEXT));
    for (n, centre) in boxes.into_iter().enumerate() {
        let color =
            if view.session.values.get(Filter::Model.of(n)) as usize == OFF { theme::DIM_TEXT } else { theme::TEAL };
        let frame = Rect::from_center_size(centre, BOX);
        painter.rect(frame, theme::RADIUS, theme::PANEL, (1.0, color), StrokeKind::Inside);
        painter.text(centre, Align2::CENTER_CENTER, n + 1, theme::body(), color);
    }
}
