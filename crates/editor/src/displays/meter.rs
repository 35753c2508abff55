//! The output meter and its clip light.

use super::claim;
use crate::layout::Cut;
use crate::theme;
use egui::{Rect, Sense, Ui};
use octavolt_runtime::Monitor;

/// The decibels at the two ends.
const RANGE: [f32; 2] = [-60.0, 0.0];
const WARM: f32 = -6.0;
/// Decibels a second.
const FALL: f32 = 40.0;

pub struct Meter {
    levels: [f32; 2],
    /// Stays set until it is clicked.
    pub has_clipped: bool,
}

impl Meter {
    pub fn new() -> Self {
        Self { levels: [RANGE[0]; 2], has_clipped: false }
    }

    pub fn show(&mut self, ui: &Ui, monitor: &Monitor, mut rect: Rect) {
        let (light, fall) = (rect.cut_right(rect.height()), FALL * ui.input(|input| input.stable_dt).min(0.25));
        for ((level, peak), bar) in self.levels.iter_mut().zip(monitor.take_peaks()).zip(rect.rows::<2>(2.0)) {
            *level = (*level - fall).max(20.0 * peak.log10()).max(RANGE[0]);
            self.has_clipped |= peak > 1.0;
            let up_to = |level: f32| bar.with_max_x(egui::remap_clamp(level, RANGE[0]..=RANGE[1], bar.x_range()));
            ui.painter().rect_filled(bar, 1.5, theme::CONTROL);
            if *level > RANGE[0] {
                ui.painter().rect_filled(up_to(*level), 1.5, theme::AMBER);
                ui.painter().rect_filled(up_to(level.min(WARM)), 1.5, theme::GREEN);
                ui.ctx().request_repaint();
            }
        }
        let tip = "Lights when the output passes 0 dBFS, where the limiter starts. Click to clear it.";
        self.has_clipped &= !claim(ui, light, "Clip light", Sense::click()).on_hover_text(tip).clicked();
        ui.painter().circle_filled(
            light.center(),
            light.height() / 2.0 - 2.0,
            if self.has_clipped { theme::ALARM } else { theme::CONTROL },
        );
    }
}
