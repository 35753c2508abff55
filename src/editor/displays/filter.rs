//! The filter's response. Dragging it sets the cutoff and the resonance.

use super::*;
use crate::editor::widgets::View;
use octavolt_dsp::filter::{Analysis, HIGHEST_CUTOFF};
use octavolt_dsp::volts;
use octavolt_engine::patch::table::Filter;
use octavolt_engine::patch::{Section, Values};

/// The decibels at the bottom and the top.
const RANGE: [f32; 2] = [-42.0, 30.0];

/// The gain in decibels of a quiet sine, as the filter's model gives it.
pub fn gain(values: &Values, rate: f64, cutoff: f64, hertz: f64) -> f64 {
    let analysis = Analysis {
        mode: values.filter_mode(),
        cutoff: (cutoff / rate).min(HIGHEST_CUTOFF),
        resonance: values.position(Filter::Resonance).real(),
        bandwidth: values.quantity(Filter::Bandwidth) / rate,
    };
    20.0 * (values.filter_model().response)(&analysis, hertz / rate).norm().max(1e-9).log10()
}

pub fn show(view: &mut View, rect: Rect) {
    let (painter, area) =
        (well(view.ui, rect), rect.with_max_y(rect.max.y - AXIS_HEIGHT).shrink2(egui::vec2(5.0, 0.0)));
    let response = claim(view.ui, rect, "Filter curve", Sense::DRAG).on_hover_cursor(egui::CursorIcon::Grab);
    view.drag(Filter::Cutoff.into(), &response, response.drag_delta().x / area.width());
    let has_width = view.session.values.filter_controls().bandwidth.is_some();
    let (upwards, sign) = if has_width { (Filter::Bandwidth, 1.0) } else { (Filter::Resonance, -1.0) };
    view.drag(upwards.into(), &response, sign * response.drag_delta().y / (0.6 * area.height()));

    let y_of = |decibels: f64| egui::remap_clamp(decibels as f32, RANGE[0]..=RANGE[1], area.max.y..=area.min.y + 4.0);
    frequency_grid(&painter, area);
    frequency_labels(view.ui, area);
    painter.hline(rect.x_range(), y_of(0.0), (1.0, theme::CONTROL));
    let (session, color) = (&view.session, view.colors(Filter::Cutoff.into()).0);
    // At a higher rate the filters keep the response that they have at this one.
    let rate = f64::from(session.link.monitor.rate()).min(48_000.0);
    let curve = |values: &Values, cutoff: f64| {
        let mut frequencies: Vec<f64> =
            (0..=160).map(|i| f64::from(hertz_at(i as f32 / 160.0))).chain([cutoff]).collect();
        frequencies.sort_by(f64::total_cmp);
        frequencies
            .into_iter()
            .map(|hertz| pos2(x_of(area, hertz as f32), y_of(gain(values, rate, cutoff, hertz))))
            .collect::<Vec<_>>()
    };
    let is_on = session.values.filter_controls().cutoff.is_some();
    if session.live.voices > 0 && is_on {
        let playing = Values::from_fn(|id| {
            if id.spec().section == Section::Filter { session.live_value(id) } else { session.values.get(id) }
        });
        painter.line(
            curve(&playing, volts::to_hertz(session.live.voice.cutoff)),
            (1.0, Color32::WHITE.gamma_multiply(0.6)),
        );
    }
    let cutoff = session.values.quantity(Filter::Cutoff);
    trace(&painter, curve(&session.values, cutoff), area.max.y, color);
    if is_on {
        let level = gain(&session.values, rate, cutoff, cutoff).max(-30.0);
        handle(&painter, pos2(x_of(area, cutoff as f32), y_of(level)), color, response.hovered() || response.dragged());
    }
}
