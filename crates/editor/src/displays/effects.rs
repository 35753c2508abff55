//! The effects' displays, each of which plots what the effect does with its current settings.

use super::*;
use crate::widgets::View;
use egui::{CursorIcon, Vec2};
use octavolt_dsp::fixed::Unit;
use octavolt_dsp::fx::effects::{compressor::METER_RANGE_DB, distortion, eq};
use octavolt_dsp::fx::{CONTROL_COUNT, CatalogueControl, EFFECT_COUNT, EFFECTS};
use octavolt_patch::ParamId;
use octavolt_patch::table::*;
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;

/// The drawing area of an effect's display, and the data that it draws.
struct Canvas<'a, 'b> {
    view: &'a mut View<'b>,
    painter: Painter,
    area: Rect,
    color: Color32,
    /// The effect's live meter value from 0 to 1, such as its gain reduction or its sweep position.
    meter_value: f64,
}

type Draw = fn(&mut Canvas);

pub fn show(view: &mut View, effect: usize, rect: Rect) {
    let (first, meter_value) = (EFFECTS[effect].first, view.session.live.effect_meters[effect].real());
    let color = view.colors(ParamId::of_effect_control(first + 2)).0;
    let area = rect.with_max_y(rect.max.y - AXIS_HEIGHT).shrink2(egui::vec2(12.0, 10.0));
    let mut canvas = Canvas { painter: paint_background(view.ui, rect), view, area, color, meter_value };
    // The array's length makes a new effect without a display a compile error.
    let displays: [(usize, Draw); EFFECT_COUNT] = [
        (Distortion::FIRST, |canvas| canvas.distortion()),
        (Equaliser::FIRST, |canvas| canvas.equaliser()),
        (Compressor::FIRST, |canvas| canvas.compressor()),
        (Phaser::FIRST, |canvas| canvas.phaser()),
        (Flanger::FIRST, |canvas| canvas.flanger()),
        (Ensemble::FIRST, |canvas| canvas.ensemble()),
        (Chorus::FIRST, |canvas| canvas.chorus()),
        (Delay::FIRST, |canvas| canvas.delay()),
        (Reverb::FIRST, |canvas| canvas.reverb()),
    ];
    displays.into_iter().filter(|display| display.0 == first).for_each(|(_, draw)| draw(&mut canvas));
}

impl Canvas<'_, '_> {
    /// Returns a parameter's modulated value in its display unit.
    fn value(&self, id: impl Into<ParamId>) -> f64 {
        let id = id.into();
        id.spec().range.to_plain(self.view.session.live_value(id))
    }

    /// Returns the point at fractions `x` and `y` of the area, measured from its lower left corner.
    fn at(&self, x: f64, y: f64) -> Pos2 {
        self.area.lerp_inside([x as f32, 1.0 - y.clamp(0.0, 1.0) as f32])
    }

    fn points(&self, height: impl Fn(f64) -> f64) -> Vec<Pos2> {
        (0..=480).map(|i| f64::from(i) / 480.0).map(|x| self.at(x, height(x))).collect()
    }

    fn curve(&self, baseline: f64, height: impl Fn(f64) -> f64) {
        self.painter.hline(self.area.x_range(), self.at(0.0, baseline).y, (1.0, theme::CONTROL));
        trace(&self.painter, self.points(height), self.at(0.0, baseline).y, self.color);
    }

    fn caption(&self, text: &str) {
        let at = pos2(self.area.center().x, self.area.max.y + 8.0);
        theme::text(self.view.ui, at, Align2::CENTER_TOP, text, theme::small(), theme::DIM_TEXT, self.area.width());
    }

    /// Plots `gain`, in decibels by frequency, on a scale from `-below` to `above` dB.
    fn response(&self, [below, above]: [f64; 2], gain: impl Fn(f64) -> f64) {
        let y_of = |decibels: f64| (decibels + below) / (below + above);
        frequency_grid(&self.painter, self.area);
        frequency_labels(self.view.ui, self.area.expand2(egui::vec2(0.0, 7.0)));
        for level in (-2..=2).map(|n| 12.0 * f64::from(n)).filter(|level| (-below..above).contains(level)) {
            let at = self.at(0.0, y_of(level));
            self.painter.hline(self.area.x_range(), at.y, (1.0, theme::GRID));
            let label = format!("{level} dB");
            theme::text(self.view.ui, at, Align2::LEFT_BOTTOM, &label, theme::small(), theme::DIM_TEXT, 60.0);
        }
        self.curve(y_of(0.0), |x| y_of(gain(hertz_at(x as f32).into())));
    }

    fn distortion(&self) {
        let (kind, drive) = (self.value(Distortion::Type) as usize, self.value(Distortion::Drive) / 100.0);
        let wave = |x: f64| 0.25 * (2.0 * TAU * x).sin();
        let periods = distortion::hold_hertz(drive) / 55.0;
        let held = |x: f64| if kind == distortion::RATE { (x * periods).floor() / periods } else { x };
        line(&self.painter, &self.points(|x| 0.5 + 1.5 * wave(x)), (1.0, theme::DIM));
        self.curve(0.5, |x| 0.5 + 1.5 * distortion::transfer(kind, drive, wave(held(x))));
        self.caption("A sine at one oscillator's level, before and after the distortion");
    }

    fn equaliser(&mut self) {
        const MAX_DB: f64 = 21.0;
        let rate = f64::from(self.view.session.shared.monitor.sample_rate());
        let values = Vec::from_iter((0..CONTROL_COUNT).map(|n| self.value(ParamId::of_effect_control(n))));
        self.response([MAX_DB; 2], |hertz| eq::response(|control| values[control.global_index()], rate, hertz));
        for band in eq::BANDS {
            let [frequency, gain] = [band.frequency, band.gain].map(ParamId::from);
            let values = &self.view.session.values;
            let position = self.at(values.normalized(frequency).real(), 0.5 + values.plain(gain) / (2.0 * MAX_DB));
            let name = frequency.spec().name.replace("Freq", "handle");
            let response =
                interact_named(self.view.ui, Rect::from_center_size(position, Vec2::splat(18.0)), &name, Sense::DRAG)
                    .on_hover_cursor(CursorIcon::Grab);
            let drag_distance = self.area.height() * (gain.spec().range.bounds()[1] / MAX_DB) as f32;
            self.view.drag(frequency, &response, response.drag_delta().x / self.area.width());
            self.view.drag(gain, &response, -response.drag_delta().y / drag_distance);
            handle(&self.painter, position, self.color, response.hovered() || response.dragged());
        }
    }

    fn compressor(&mut self) {
        let [threshold, ratio, knee, makeup] =
            [Compressor::Threshold, Compressor::Ratio, Compressor::Knee, Compressor::Makeup]
                .map(|param| self.value(param));
        let meter = self.area.with_min_x(self.area.max.x - 16.0);
        self.area.max.x -= 32.0;
        line(&self.painter, &[self.at(0.0, 0.0), self.at(1.0, 1.0)], (1.0, theme::DIM));
        self.curve(0.0, |x| {
            let over = 60.0 * (x - 1.0) - threshold;
            let excess =
                if 2.0 * over >= knee { over } else { (over + knee / 2.0).max(0.0).powi(2) / (2.0 * knee).max(1e-9) };
            x + (makeup - (1.0 - 1.0 / ratio) * excess) / 60.0
        });
        self.painter.rect_filled(meter, 2.0, theme::GRID);
        let reduction = meter.with_max_y(meter.min.y + meter.height() * self.meter_value as f32);
        self.painter.rect_filled(reduction, 2.0, theme::AMBER);
        let reduction_db = self.meter_value * METER_RANGE_DB;
        self.caption(&format!(
            "Output level against input level, from -60 to 0 dB. Gain reduction: {reduction_db:.1} dB"
        ));
    }

    /// Plots a phaser's or a flanger's notches. `response` gives the wet path's complex gain from the swept value of
    /// `centre` and a frequency.
    fn notches(&self, centre: ParamId, feedback: ParamId, response: impl Fn(f64, f64) -> Complex64) {
        let range = &centre.spec().range;
        let swept = if self.meter_value > 0.0 {
            range.to_plain(Unit::new(self.meter_value).to_bits())
        } else {
            self.value(centre)
        };
        let feedback = self.value(feedback) / 100.0;
        let gain = |path: Complex64| ((1.0 - feedback) / 2.0).sqrt() * (1.0 + path) / (1.0 - feedback * path);
        self.response([30.0, 18.0], |hertz| 20.0 * gain(response(swept, hertz)).norm().log10());
    }

    fn phaser(&self) {
        self.notches(Phaser::Centre.into(), Phaser::Feedback.into(), |centre, hertz| {
            Complex64::cis(-12.0 * (hertz / centre).atan())
        });
    }

    fn flanger(&self) {
        let sign = 1.0 - 2.0 * self.value(Flanger::Invert);
        self.notches(Flanger::Time.into(), Flanger::Feedback.into(), |time, hertz| {
            sign * Complex64::cis(-TAU * hertz * time / 1000.0)
        });
    }

    /// Plots the delay modulation of `count` voices. `offset` takes the time in seconds and a voice's phase in radians.
    fn delay_modulation(&self, count: u32, offset: impl Fn(f64, f64) -> f64) {
        const SECONDS: f64 = 3.0;
        self.painter.hline(self.area.x_range(), self.area.center().y, (1.0, theme::CONTROL));
        for n in 0..count {
            let points = self.points(|x| 0.5 + 0.5 * offset(SECONDS * x, TAU * f64::from(n) / f64::from(count)));
            line(&self.painter, &points, (1.4, self.color.gamma_multiply(1.0 - 0.2 * n as f32)));
        }
        self.caption("How each copy's delay moves over three seconds");
    }

    fn ensemble(&self) {
        let [rate, depth, vibrato] =
            [Ensemble::Rate, Ensemble::Depth, Ensemble::Vibrato].map(|param| self.value(param));
        self.delay_modulation(3, |time, phase| {
            (0.8 * depth * (TAU * rate * time + phase).sin() + 0.16 * vibrato * (TAU * 6.1 * time + phase).sin())
                / 100.0
        });
    }

    fn chorus(&self) {
        let [rate, depth] = [Chorus::Rate, Chorus::Depth].map(|param| self.value(param));
        self.delay_modulation(4, |time, phase| depth / 100.0 * (TAU * rate * time + phase).sin());
    }

    fn delay(&self) {
        const REPEATS: i32 = 12;
        let (feedback, is_ping_pong) = (self.value(Delay::Feedback) / 100.0, self.value(Delay::PingPong) > 0.0);
        let gain = if self.meter_value > 0.0 { self.meter_value } else { 1.0 };
        self.painter.hline(self.area.x_range(), self.area.center().y, (1.0, theme::CONTROL));
        for n in 0..=REPEATS {
            let (x, size) =
                (f64::from(n) / f64::from(REPEATS), if n == 0 { 0.5 } else { 0.5 * gain * feedback.powi(n - 1) });
            let [left, right] =
                [0, 1].map(|channel| if is_ping_pong && n > 0 && n % 2 == channel { 0.0 } else { size });
            let color = if n == 0 { theme::DIM } else { self.color };
            line(&self.painter, &[self.at(x, 0.5 + left), self.at(x, 0.5 - right)], (5.0, color));
        }
        self.caption("A note and its repeats: the left channel above, and the right below");
    }

    fn reverb(&self) {
        let [decay, predelay, damping] =
            [Reverb::Decay, Reverb::Predelay, Reverb::Damping].map(|param| self.value(param));
        let seconds = [1.0, 3.0, 10.0, 32.0].into_iter().find(|span| *span > decay).unwrap_or(decay);
        let speed = if self.value(Reverb::Freeze) > 0.0 { 0.0 } else { 1.0 / decay };
        let level = |x: f64, speed: f64| {
            Some(x * seconds - predelay / 1000.0).filter(|time| *time >= 0.0).map_or(0.0, |time| 1.0 - speed * time)
        };
        self.curve(0.0, |x| level(x, speed));
        let highs = self.points(|x| level(x, speed * (1.0 + 4.0 * (damping / 100.0).powi(2))));
        line(&self.painter, &highs, (1.0, theme::SOFT_TEXT));
        self.caption(&format!("The decay of the lows and of the highs: 60 dB down, {seconds} s across"));
    }
}
