//! The filter's response. Dragging it sets the cutoff and the resonance.

use super::*;
use crate::editor::widgets::View;
use octavolt_dsp::filter::{FULL_LOOP_GAIN, RESONANCE_OCTAVES, Response as Kind, WIDEST_ANGLE, tap_weights};
use octavolt_dsp::fixed::real;
use octavolt_dsp::volts;
use octavolt_engine::patch::Values;
use octavolt_engine::patch::table::{FILTER_MODELS, Filter, FilterModel, RESPONSES};
use realfft::num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2};

/// The decibels at the bottom and the top.
const RANGE: [f32; 2] = [-42.0, 30.0];

/// The gain in decibels of a quiet sine, from the transfer functions that the filters realise.
pub fn gain(values: &Values, rate: f64, cutoff: f64, hertz: f64) -> f64 {
    let (kind, steep) = (values.pick(Filter::Type, RESPONSES), values.is_on(Filter::Slope));
    let (resonance, half_angle) = (real(values.get(Filter::Resonance)), PI * cutoff.min(0.46 * rate) / rate);
    let response = match values.pick(Filter::Model, FILTER_MODELS) {
        FilterModel::Off => Complex64::ONE,
        FilterModel::Parametric => {
            let s = Complex64::I * (PI * (hertz / rate).min(0.499)).tan() / half_angle.tan();
            let damping = SQRT_2 * (-f64::from(RESONANCE_OCTAVES) * resonance).exp2();
            let angle = if values.is_on(Filter::FixedWidth) {
                PI * values.quantity(Filter::Bandwidth) / rate
            } else {
                half_angle * damping
            };
            let band = angle.min(WIDEST_ANGLE).tan() / (half_angle.sin() * half_angle.cos());
            let section = |damping: f64| match kind {
                Kind::Lowpass => 1.0 / (s * s + damping * s + 1.0),
                Kind::Highpass => s * s / (s * s + damping * s + 1.0),
                Kind::Bandpass => band * s / (s * s + band * s + 1.0),
                Kind::Notch => (s * s + 1.0) / (s * s + band * s + 1.0),
            };
            section(damping) * if steep { section(SQRT_2) } else { Complex64::ONE }
        }
        FilterModel::Ladder => {
            // The analog circuit that it stands for. Past oscillation the peak stays at its highest.
            let (pole, feedback) =
                (1.0 / Complex64::new(1.0, hertz / cutoff), 4.0 * (resonance * real(FULL_LOOP_GAIN)).min(0.99));
            let taps = (0..).zip(tap_weights(kind, steep).unwrap_or([0, 0, 0, 0, 1]));
            let mix: Complex64 = taps.map(|(poles, weight)| pole.powi(poles) * f64::from(weight)).sum();
            mix / (1.0 + feedback * pole.powi(4)) * if kind == Kind::Lowpass { 1.0 + feedback / 2.0 } else { 1.0 }
        }
    };
    20.0 * response.norm().max(1e-9).log10()
}

pub fn show(view: &mut View, rect: Rect) {
    let (painter, area) =
        (well(view.ui, rect), rect.with_max_y(rect.max.y - AXIS_HEIGHT).shrink2(egui::vec2(5.0, 0.0)));
    let response = claim(view.ui, rect, "Filter curve", Sense::DRAG).on_hover_cursor(egui::CursorIcon::Grab);
    view.drag(Filter::Cutoff.into(), &response, response.drag_delta().x / area.width());
    let has_width = !view.idle.contains(Filter::Bandwidth.into());
    let (upwards, sign) = if has_width { (Filter::Bandwidth, 1.0) } else { (Filter::Resonance, -1.0) };
    view.drag(upwards.into(), &response, sign * response.drag_delta().y / (0.6 * area.height()));

    let y_of = |decibels: f64| egui::remap_clamp(decibels as f32, RANGE[0]..=RANGE[1], area.max.y..=area.min.y + 4.0);
    frequency_grid(&painter, area);
    frequency_labels(view.ui, area);
    painter.hline(rect.x_range(), y_of(0.0), (1.0, theme::CONTROL));
    let (session, color) = (&view.session, view.colors(Filter::Cutoff.into()).0);
    let rate = f64::from(session.link.monitor.rate());
    let curve = |values: &Values, cutoff: f64| {
        let mut frequencies: Vec<f64> =
            (0..=160).map(|i| f64::from(hertz_at(i as f32 / 160.0))).chain([cutoff]).collect();
        frequencies.sort_by(f64::total_cmp);
        frequencies
            .into_iter()
            .map(|hertz| pos2(x_of(area, hertz as f32), y_of(gain(values, rate, cutoff, hertz))))
            .collect::<Vec<_>>()
    };
    let is_on = session.values.pick(Filter::Model, FILTER_MODELS) != FilterModel::Off;
    if session.live.voices > 0 && is_on {
        let playing =
            Values::from_fn(
                |id| {
                    if id.spec().group == "Filter" { session.live_value(id) } else { session.values.get(id) }
                },
            );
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
