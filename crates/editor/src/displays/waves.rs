//! The waveform displays of the oscillators and the LFOs, rendered by a private instance of the engine.

use super::{line, paint_background, playhead, trace};
use crate::session::Session;
use crate::theme;
use crate::widgets::View;
use egui::{Pos2, Rect, pos2, vec2};
use octavolt_dsp::filter;
use octavolt_dsp::fixed::{Cycles, Unit};
use octavolt_dsp::osc::WaveSource;
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::{Engine, Event, LATENCY};
use octavolt_patch::table::*;
use octavolt_patch::{Assets, ParamId, Params, Section};
use std::collections::VecDeque;

/// Key 45 is 110 Hz, so at `RATE` one cycle is exactly `CYCLE` samples.
const KEY: u8 = 45;
const CYCLE: usize = 400;
const RATE: f64 = 110.0 * CYCLE as f64;
/// The cycles to skip before the two that are shown, so that filters inside a model have settled.
const SETTLING_CYCLES: usize = 4;
/// The number of wavetable positions that are drawn, and the samples for each point of their lines.
const FRAMES: usize = 9;
const STRIDE: usize = 4;

pub struct WaveformDisplays {
    engine: Box<Engine>,
    /// For each oscillator, the fingerprint of the patch that was rendered, and two cycles of its waveform.
    waveforms: [(u64, Vec<f32>); OSCILLATORS],
    /// For each oscillator, a fingerprint and one cycle at each of [`FRAMES`] wavetable positions.
    frames: [(u64, Vec<Vec<f32>>); OSCILLATORS],
    /// The oscillators whose waveforms are stale, oldest first. Each UI frame renders at most one.
    stale: VecDeque<usize>,
    /// The number of the last UI frame that rendered a waveform.
    last_render_frame: Option<u64>,
}

/// Mutes every oscillator but `n`, and switches the filter off.
fn isolate(values: &mut Params, n: usize) {
    (0..OSCILLATORS).for_each(|other| values.set(Osc::Level.of(other), if other == n { i32::MAX } else { 0 }));
    values.set(Filter::Model, filter::OFF as i32);
}

/// Returns the values that play oscillator `n` alone, with its current modulation, at the pitch of [`KEY`].
fn solo(session: &Session, n: usize) -> Params {
    let mut values = Params::default();
    let is_synced = n > 0 && session.values.is_on(OscSync::Sync.of(n - 1));
    // Without FM or sync the other oscillators are left out, so that editing them does not make this waveform stale.
    let is_independent = session.live_value(Osc::Fm.of(n)) == 0 && !is_synced;
    let involved = (0..OSCILLATORS).filter(|&other| other == n || !is_independent);
    let sync_panels = (0..OSCILLATORS).filter(|_| !is_independent).map(|n| (Section::OscSync, n));
    let panels = involved.map(|n| (Section::Osc, n)).chain(sync_panels);
    let sources = panels.flat_map(|(section, n)| ParamId::on_panel(section, n)).chain([Mixer::NoiseColor.into()]);
    sources.for_each(|id| values.set(id, session.live_value(id)));
    let master = if is_synced { 0 } else { n };
    let offsets = [Osc::Coarse, Osc::Fine]
        .map(|control| (control, control.of(0).spec().default - values.get(control.of(master))));
    for other in 0..OSCILLATORS {
        offsets
            .iter()
            .for_each(|&(control, offset)| values.set(control.of(other), values.get(control.of(other)) + offset));
        [Osc::Unison, Osc::Phase, Osc::WidthMod].into_iter().for_each(|control| values.set(control.of(other), 0));
    }
    if session.live.voices > 0 {
        let depth = (Unit::from_bits(session.live_value(Osc::WidthMod.of(n))).real()
            + Unit::from_bits(session.live_value(LfoDepth::Width.into())).real())
        .min(1.0)
            / 2.0;
        let modulation = depth * f64::from(session.live.voice.sources[Source::Lfo1 as usize].to_bits());
        values.set(Osc::Width.of(n), values.get(Osc::Width.of(n)) + modulation as i32);
    }
    isolate(&mut values, n);
    values
}

/// Renders two cycles, starting an eighth of a cycle early so that the edge at phase zero is visible.
fn two_cycles(engine: &mut Engine, values: &Params, assets: &Assets, n: usize) -> Vec<f32> {
    engine.part.load(values, assets);
    engine.reset();
    engine.handle(Event::note_on(0, KEY, 127));
    // A wavetable has no filter, so only the attack needs time to settle.
    let settling = if values.oscillator_model(n).source == WaveSource::Wavetable { 1 } else { SETTLING_CYCLES };
    let length = LATENCY + (settling + 2) * CYCLE + CYCLE / 2;
    let (mut left, mut right) = (vec![0.0; length], vec![0.0; length]);
    engine.process(&mut left, &mut right);
    left[length - 2 * CYCLE - CYCLE / 8..][..2 * CYCLE].to_vec()
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.02, |peak, sample| peak.max(sample.abs()))
}

/// Returns the points of a waveform, scaled so that `peak` reaches the edges of `area`.
fn fit_to(area: Rect, samples: &[f32], stride: usize, peak: f32) -> Vec<Pos2> {
    let point =
        |(i, sample): (usize, &f32)| area.lerp_inside([i as f32 / samples.len() as f32, 0.5 - 0.5 * sample / peak]);
    samples.iter().enumerate().step_by(stride).map(point).collect()
}

impl WaveformDisplays {
    pub fn new() -> Self {
        Self {
            engine: Engine::boxed(RATE, InstructionSet::best()),
            waveforms: Default::default(),
            frames: Default::default(),
            stale: VecDeque::new(),
            last_render_frame: None,
        }
    }

    /// Returns two cycles of oscillator `n`, and renders them again if they are stale and it is next in the queue.
    fn waveform(&mut self, context: &egui::Context, session: &Session, assets: &Assets, n: usize) -> &[f32] {
        let (values, frame) = (solo(session, n), Some(context.cumulative_frame_nr()));
        let key = assets.fingerprint(&values);
        let (fingerprint, waveform) = &mut self.waveforms[n];
        let is_next = self.last_render_frame != frame && self.stale.front().is_none_or(|&first| first == n);
        if *fingerprint != key && (is_next || waveform.is_empty()) {
            (*fingerprint, *waveform) = (key, two_cycles(&mut self.engine, &values, assets, n));
            self.last_render_frame = frame;
        }
        if *fingerprint == key {
            self.stale.retain(|&other| other != n);
        } else {
            self.stale.extend(Some(n).filter(|n| !self.stale.contains(n)));
            context.request_repaint();
        }
        waveform
    }

    /// Returns one cycle at each of [`FRAMES`] evenly spaced wavetable positions.
    fn frames(&mut self, session: &Session, assets: &Assets, n: usize) -> &[Vec<f32>] {
        let mut values = Params::default();
        [Osc::Model, Osc::Table]
            .into_iter()
            .for_each(|control| values.set(control.of(n), session.values.get(control.of(n))));
        isolate(&mut values, n);
        let (key, position) = (assets.fingerprint(&values), Osc::Shape.of(n));
        let (fingerprint, frames) = &mut self.frames[n];
        if std::mem::replace(fingerprint, key) != key {
            let frame = |frame: usize| {
                values.set(position, position.spec().range.denormalize(frame as f32 / (FRAMES - 1) as f32));
                two_cycles(&mut self.engine, &values, assets, n)[..CYCLE].to_vec()
            };
            *frames = (0..FRAMES).map(frame).collect();
        }
        frames
    }

    /// Shows an oscillator's waveform. A wavetable's frames are stacked in depth, with the current wave among them.
    pub fn oscillator(&mut self, view: &View, n: usize, rect: Rect) {
        let (painter, area, assets) = (paint_background(view.ui, rect), rect.shrink(4.0), view.session.assets());
        let color = view.colors(Osc::Unison.of(n)).0;
        if view.session.values.oscillator_model(n).source != WaveSource::Wavetable {
            let waveform = self.waveform(view.ui.ctx(), view.session, &assets, n);
            painter.hline(rect.x_range(), area.center().y, (1.0, theme::GRID));
            return trace(&painter, fit_to(area, waveform, 2, peak(waveform)), area.center().y, color);
        }
        let size = area.size() * vec2(0.6, 0.55);
        let plane = |depth: f32| Rect::from_min_size(area.min + (area.size() - size) * vec2(depth, 1.0 - depth), size);
        for (index, frame) in self.frames(view.session, &assets, n).iter().enumerate() {
            let points = fit_to(plane(index as f32 / (FRAMES - 1) as f32), frame, STRIDE, peak(frame));
            line(&painter, &points, (0.8, color.gamma_multiply(0.3)));
        }
        let cycle = &self.waveform(view.ui.ctx(), view.session, &assets, n)[..CYCLE];
        let current = plane(view.session.live_normalized(Osc::Shape.of(n)));
        trace(&painter, fit_to(current, cycle, 2, peak(cycle)), current.center().y, color);
    }

    /// Shows four cycles of an LFO, so that the random waves are recognisable.
    pub fn lfo(&self, view: &View, n: usize, rect: Rect) {
        const CYCLES: u32 = 4;
        const POINTS: u64 = 320;
        let (painter, area) = (paint_background(view.ui, rect), rect.shrink(6.0));
        let live = view.session.live;
        let status = if live.voices > 0 { live.voice.lfos[n] } else { Default::default() };
        let shapes = octavolt_engine::DrawnShapes::default();
        let cycle = status.cycle as u32;
        let phase = status.phase.to_bits() as u32;
        let (first, wave) = (u64::from(cycle / CYCLES * CYCLES) << 32, shapes.lfo_config(n, &view.session.values));
        let phase_offset = view.session.values.normalized(Lfo::Phase.of(n));
        let point = |position: u64| {
            let fraction = position as f64 / (u64::from(CYCLES) << 32) as f64;
            let cycles = Cycles::from_bits(first.wrapping_add(position) as i64);
            let value = self.engine.part.lfo_value(cycles, wave, phase_offset).real();
            pos2(area.min.x + area.width() * fraction as f32, area.center().y - 0.5 * area.height() * value as f32)
        };
        painter.hline(rect.x_range(), area.center().y, (1.0, theme::GRID));
        let points = (0..POINTS).map(|i| point(((i * u64::from(CYCLES)) << 32) / POINTS)).collect();
        trace(&painter, points, area.center().y, view.colors(Lfo::Wave.of(n)).0);
        if live.voices > 0 {
            playhead(&painter, point(u64::from(cycle % CYCLES) << 32 | u64::from(phase)));
        }
    }
}
