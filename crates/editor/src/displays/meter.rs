//! The output peak meter and its clip light.

use super::interact_named;
use crate::layout::RectCut;
use crate::theme;
use egui::{Rect, Sense, Ui};
use octavolt_runtime::Monitor;

/// The levels at the two ends of the meter.
const RANGE_DB: [f32; 2] = [-60.0, 0.0];
const WARNING_DB: f32 = -6.0;
const DECAY_DB_PER_SECOND: f32 = 40.0;

pub struct Meter {
    levels: [f32; 2],
    /// Whether the clip light is on. It stays on until it is clicked.
    pub has_clipped: bool,
}

impl Meter {
    pub fn new() -> Self {
        Self { levels: [RANGE_DB[0]; 2], has_clipped: false }
    }

    pub fn show(&mut self, ui: &Ui, monitor: &Monitor, mut rect: Rect) {
        let (light, decay) =
            (rect.cut_right(rect.height()), DECAY_DB_PER_SECOND * ui.input(|input| input.stable_dt).min(0.25));
        for ((level, peak), bar) in self.levels.iter_mut().zip(monitor.take_peaks()).zip(rect.rows::<2>(2.0)) {
            *level = (*level - decay).max(20.0 * peak.log10()).max(RANGE_DB[0]);
            self.has_clipped |= peak > 1.0;
            let up_to = |level: f32| bar.with_max_x(egui::remap_clamp(level, RANGE_DB[0]..=RANGE_DB[1], bar.x_range()));
            ui.painter().rect_filled(bar, 1.5, theme::CONTROL);
            if *level > RANGE_DB[0] {
                ui.painter().rect_filled(up_to(*level), 1.5, theme::AMBER);
                ui.painter().rect_filled(up_to(level.min(WARNING_DB)), 1.5, theme::GREEN);
                ui.ctx().request_repaint();
            }
        }
        let tooltip = "Lights when the output exceeds 0 dBFS, where the limiter starts. Click to clear it.";
        self.has_clipped &= !interact_named(ui, light, "Clip light", Sense::click()).on_hover_text(tooltip).clicked();
        let color = if self.has_clipped { theme::RED } else { theme::CONTROL };
        ui.painter().circle_filled(light.center(), light.height() / 2.0 - 2.0, color);
    }
}
