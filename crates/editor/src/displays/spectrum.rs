//! The spectrum analyser, calibrated so that a full-scale sine reads 0 dBFS.

use super::*;
use crate::layout::{RectCut, panel_frame};
use crate::widgets::toggle;
use octavolt_dsp::design::kaiser;
use octavolt_runtime::Monitor;
use realfft::num_complex::Complex;
use realfft::{RealFftPlanner, RealToComplex};
use std::sync::Arc;

const FLOOR_DB: f32 = -140.0;
const COLUMNS: usize = 300;
/// The window's length in samples at 48 kHz.
const WINDOW_LENGTH: f32 = 8192.0;
/// This beta puts the window's side lobes below [`FLOOR_DB`].
const KAISER_BETA: f64 = 19.0;
const DECAY_DB_PER_SECOND: f32 = 150.0;

pub struct Analyser {
    window: Vec<f64>,
    /// The FFT is twice as long as the window, so that a sine between two bins reads at most 0.15 dB low.
    fft: Arc<dyn RealToComplex<f64>>,
    rate: f32,
    /// This buffer and the next three are reused, because allocating them would take longer than the transform.
    samples: Vec<f32>,
    input: Vec<f64>,
    bins: Vec<Complex<f64>>,
    scratch: Vec<Complex<f64>>,
}

pub struct Spectrum {
    analyser: Option<Analyser>,
    /// Each column's level in dBFS.
    levels: [f32; COLUMNS],
    peaks: Option<[f32; COLUMNS]>,
}

impl Analyser {
    pub fn new(rate: f32) -> Self {
        let length = ((WINDOW_LENGTH * rate / 48_000.0) as usize).next_power_of_two().min(Monitor::HISTORY);
        let window: Vec<f64> = (0..length).map(|i| kaiser(2.0 * i as f64 / length as f64 - 1.0, KAISER_BETA)).collect();
        let gain = 2.0 / window.iter().sum::<f64>();
        let fft = RealFftPlanner::new().plan_fft_forward(2 * length);
        Self {
            window: window.into_iter().map(|weight| weight * gain).collect(),
            samples: vec![0.0; length],
            input: fft.make_input_vec(),
            bins: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            fft,
            rate,
        }
    }

    /// Analyses the latest output. Returns the level of the strongest bin in each column, in dBFS.
    pub fn columns(&mut self, monitor: &Monitor) -> [f32; COLUMNS] {
        monitor.read_latest(&mut self.samples);
        if self.samples.iter().all(|&sample| sample == 0.0) {
            return [FLOOR_DB; COLUMNS];
        }
        self.input.clear();
        self.input.extend(self.samples.iter().zip(&self.window).map(|(&sample, weight)| f64::from(sample) * weight));
        self.input.resize(self.fft.len(), 0.0);
        if self.fft.process_with_scratch(&mut self.input, &mut self.bins, &mut self.scratch).is_err() {
            return [FLOOR_DB; COLUMNS];
        }
        let power = |bin: usize| self.bins.get(bin).map_or(0.0, Complex::norm_sqr);
        let level = |power: f64| (10.0 * (power as f32).log10()).max(FLOOR_DB);
        let bin_at = |column: f32| hertz_at(column / (COLUMNS - 1) as f32) / self.rate * self.fft.len() as f32;
        std::array::from_fn(|column| {
            let [low, centre, high] = [-0.5, 0.0, 0.5].map(|offset| bin_at(column as f32 + offset));
            let interpolated =
                egui::lerp(level(power(centre as usize))..=level(power(centre as usize + 1)), centre.fract());
            level((low.ceil() as usize..=high as usize).map(power).fold(0.0, f64::max)).max(interpolated)
        })
    }
}

/// Formats a frequency as the nearest note and its offset in cents.
fn note_name(hertz: f32) -> String {
    const NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
    let key = 69.0 + 12.0 * (hertz / 440.0).log2();
    let nearest = key.round() as i32;
    let cents = (100.0 * (key - key.round())).round() as i32;
    format!("{}{} {cents:+} ct", NAMES[nearest.rem_euclid(12) as usize], nearest.div_euclid(12) - 1)
}

impl Spectrum {
    pub fn new() -> Self {
        Self { analyser: None, levels: [FLOOR_DB; COLUMNS], peaks: None }
    }

    fn update(&mut self, ui: &Ui, monitor: &Monitor) {
        self.analyser.take_if(|analyser| analyser.rate != monitor.sample_rate());
        let now = self.analyser.get_or_insert_with(|| Analyser::new(monitor.sample_rate())).columns(monitor);
        let decay = DECAY_DB_PER_SECOND * ui.input(|input| input.stable_dt).min(0.25);
        self.levels = std::array::from_fn(|column| now[column].max(self.levels[column] - decay));
        if self.levels != now {
            ui.ctx().request_repaint();
        }
        self.peaks.iter_mut().flatten().zip(now).for_each(|(peak, level)| *peak = peak.max(level));
    }

    pub fn show(&mut self, ui: &Ui, monitor: &Monitor, rect: Rect) {
        let (mut bar, body) = panel_frame(ui, rect, "Spectrum", theme::SOFT_TEXT);
        let hold = toggle(ui, bar.cut_right(44.0), "Hold", self.peaks.is_some(), theme::TEAL);
        if hold.on_hover_text("Holds the peak level of each frequency.").clicked() {
            self.peaks = self.peaks.xor(Some([FLOOR_DB; COLUMNS]));
        }
        self.update(ui, monitor);

        let body = body.with_max_y(body.max.y - 2.0);
        let painter = paint_background(ui, body);
        let area = Rect::from_min_max(body.min + egui::vec2(30.0, 8.0), body.max - egui::vec2(4.0, AXIS_HEIGHT));
        let y_of = |level: f32| egui::remap(level.min(6.0), FLOOR_DB..=0.0, area.max.y..=area.min.y);
        frequency_grid(&painter, area);
        frequency_labels(ui, area);
        for level in (0..8).map(|line| -20 * line) {
            painter.hline(area.x_range(), y_of(level as f32), (1.0, theme::GRID));
            let at = pos2(area.min.x - 3.0, y_of(level as f32));
            theme::text(ui, at, Align2::RIGHT_CENTER, &level.to_string(), theme::small(), theme::DIM_TEXT, 30.0);
        }
        let curve = |levels: &[f32; COLUMNS]| {
            let point = |(column, &level): (usize, &f32)| {
                pos2(area.min.x + area.width() * column as f32 / (COLUMNS - 1) as f32, y_of(level))
            };
            levels.iter().enumerate().map(point).collect::<Vec<_>>()
        };
        if let Some(peaks) = &self.peaks {
            painter.line(curve(peaks), (1.0, theme::SOFT_TEXT));
        }
        trace(&painter, curve(&self.levels), area.max.y, theme::TEAL);

        if let Some(pointer) = interact_named(ui, area, "Spectrum", Sense::hover()).hover_pos() {
            let fraction = ((pointer.x - area.min.x) / area.width()).clamp(0.0, 1.0);
            let (hertz, level) = (hertz_at(fraction), self.levels[(fraction * (COLUMNS - 1) as f32).round() as usize]);
            painter.vline(pointer.x, area.y_range(), (1.0, theme::SOFT_TEXT));
            let frequency = octavolt_patch::DisplayUnit::Hertz.format(hertz.into(), 3);
            let readout = format!("{frequency}   {}   {level:.1} dBFS", note_name(hertz));
            theme::text_in(ui, bar, Align2::RIGHT_CENTER, &readout, theme::body(), theme::TEXT);
        }
    }
}
