//! The oscilloscope, which triggers on the wave's cycle and scales itself to the signal's level.

use super::{paint_background, trace};
use crate::layout::{RectCut, caption, panel_frame};
use crate::theme;
use crate::widgets::{Icon, icon_button, toggle};
use egui::{Align2, Rect, Ui, pos2, vec2};
use octavolt_runtime::Monitor;

/// The selectable time spans of the display, in milliseconds.
const SPANS: [f32; 7] = [1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0];
/// The length of the search for a trigger point, which exceeds one cycle of the lowest note.
const SEARCH_SECONDS: f32 = 0.06;
/// The corner frequency of the trigger's leaky integrator.
const LEAK_HZ: f32 = 12.0;
/// The time that the integrator runs before the search, so that its initial state has decayed.
const SETTLING_SECONDS: f32 = 0.15;
/// The smallest amplitude that is scaled up to the full height.
const MIN_RANGE: f32 = 0.02;

pub struct Scope {
    span: usize,
    is_frozen: bool,
    samples: Vec<f32>,
    /// The amplitude at the top of the display.
    range: f32,
}

/// Returns the trigger position in `samples`, followed by at least `after` samples. It is the rising zero crossing at
/// which the wave's integral is lowest, and so the same phase in every cycle of a steady wave. Ripple adds zero
/// crossings but hardly changes the integral.
pub fn trigger(samples: &[f32], after: usize, rate: f32) -> f32 {
    let end = samples.len().saturating_sub(after + 2);
    let start = end.saturating_sub((SEARCH_SECONDS * rate) as usize);
    let (mut integral, mut best) = (0.0, (f32::INFINITY, end as f32));
    let leak = 1.0 - std::f32::consts::TAU * LEAK_HZ / rate;
    for (index, pair) in
        samples[..=end].windows(2).enumerate().skip(start.saturating_sub((SETTLING_SECONDS * rate) as usize))
    {
        integral = leak * integral + pair[0];
        if index >= start && pair[0] < 0.0 && pair[1] >= 0.0 && integral < best.0 {
            best = (integral, index as f32 + pair[0] / (pair[0] - pair[1]));
        }
    }
    best.1
}

impl Scope {
    pub fn new() -> Self {
        Self { span: 4, is_frozen: false, samples: vec![0.0; Monitor::HISTORY], range: MIN_RANGE }
    }

    pub fn show(&mut self, ui: &Ui, monitor: &Monitor, rect: Rect) {
        let (mut bar, body) = panel_frame(ui, rect, "Scope", theme::SOFT_TEXT);
        self.is_frozen ^= toggle(ui, bar.cut_right(52.0), "Freeze", self.is_frozen, theme::AMBER).clicked();
        self.span -= usize::from(icon_button(ui, bar.cut_right(20.0), Icon::Plus, "Zoom in", self.span > 0).clicked());
        caption(ui, bar.cut_right(40.0), &format!("{} ms", SPANS[self.span]));
        self.span += usize::from(
            icon_button(ui, bar.cut_right(20.0), Icon::Minus, "Zoom out", self.span + 1 < SPANS.len()).clicked(),
        );
        if !self.is_frozen {
            monitor.read_latest(&mut self.samples);
        }

        let body = body.with_max_y(body.max.y - 2.0);
        let (painter, area) = (paint_background(ui, body), body.shrink2(vec2(0.0, 4.0)));
        (1..10).for_each(|i| {
            _ = painter.vline(area.min.x + area.width() * i as f32 / 10.0, body.y_range(), (1.0, theme::GRID))
        });
        painter.hline(body.x_range(), area.center().y, (1.0, theme::CONTROL));
        let length = (SPANS[self.span] / 1000.0 * monitor.sample_rate()).min(Monitor::HISTORY as f32 / 2.0);
        let start = trigger(&self.samples, length as usize + 1, monitor.sample_rate());
        let shown = &self.samples[start as usize..][..length as usize + 2];
        let peak = shown.iter().fold(0.0f32, |peak, sample| peak.max(sample.abs()));
        if peak > self.range || peak < 0.4 * self.range {
            self.range = (1.2 * peak).max(MIN_RANGE);
        }
        // Where one point covers several samples, it shows the one with the largest magnitude.
        let stride = (length / (2.0 * area.width())).ceil().max(1.0) as usize;
        let points = shown.chunks(stride).enumerate().map(|(i, chunk)| {
            let sample = chunk.iter().fold(0.0f32, |max, &sample| if sample.abs() > max.abs() { sample } else { max });
            pos2(
                area.min.x + area.width() * ((i * stride) as f32 - start.fract()) / length,
                area.center().y - 0.5 * area.height() * sample / self.range,
            )
        });
        trace(&painter, points.collect(), area.center().y, theme::AMBER);
        if peak > 0.0 {
            let level = format!("{:.0} dB", 20.0 * peak.log10());
            let label = bar.translate(vec2(2.0, 0.0));
            theme::text_in(ui, label, Align2::LEFT_CENTER, &level, theme::small(), theme::DIM_TEXT);
        }
    }
}
