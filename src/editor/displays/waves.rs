//! The oscillators' and the LFOs' waves, as the engine itself renders them.

use super::{playhead, trace, well};
use crate::editor::session::Session;
use crate::editor::theme;
use crate::editor::widgets::View;
use egui::{Rect, pos2};
use octavolt_dsp::filter;
use octavolt_dsp::fixed::{Cycles, Unit};
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::patch::table::*;
use octavolt_engine::patch::{Assets, ParamId, Section, Values};
use octavolt_engine::{Engine, Event, LATENCY};

/// Key 45 is 110 Hz, so at this rate a cycle is a whole number of samples.
const KEY: u8 = 45;
const CYCLE: usize = 400;
const RATE: f64 = 110.0 * CYCLE as f64;
/// Cycles that pass before the two that are shown, so that filters inside a model have settled.
const SETTLING: usize = 4;

pub struct Waves {
    engine: Box<Engine>,
    /// For each oscillator, what its picture was rendered from, and the picture.
    pictures: [(u64, Vec<f32>); OSCILLATORS],
}

/// The patch that plays one oscillator alone, as it is modulated now, at the pitch of the key.
fn solo(session: &Session, n: usize) -> Values {
    let is_source =
        |id: ParamId| matches!(id.spec().section, Section::Osc | Section::Follower) || id == Mixer::NoiseColor.into();
    let mut values = Values::from_fn(|id| if is_source(id) { session.live_value(id) } else { id.spec().default });
    let leader = if n > 0 && values.is_on(Follower::Sync.of(n - 1)) { 0 } else { n };
    let offsets = [Osc::Coarse, Osc::Fine]
        .map(|control| (control, control.of(0).spec().default - values.get(control.of(leader))));
    for other in 0..OSCILLATORS {
        offsets
            .iter()
            .for_each(|&(control, offset)| values.set(control.of(other), values.get(control.of(other)) + offset));
        values.set(Osc::Level.of(other), if other == n { i32::MAX } else { 0 });
        [Osc::Unison, Osc::Phase, Osc::WidthMod].into_iter().for_each(|control| values.set(control.of(other), 0));
    }
    if session.live.voices > 0 {
        let depth = (Unit::from_bits(session.live_value(Osc::WidthMod.of(n))).real()
            + Unit::from_bits(session.live_value(Depth::Width.into())).real())
        .min(1.0)
            / 2.0;
        let swing = depth * f64::from(session.live.voice.sources[Source::Lfo1 as usize].to_bits());
        values.set(Osc::Width.of(n), values.get(Osc::Width.of(n)) + swing as i32);
    }
    values.set(Filter::Model, filter::OFF as i32);
    values
}

impl Waves {
    pub fn new() -> Self {
        Self { engine: Box::new(Engine::new(RATE, InstructionSet::best())), pictures: Default::default() }
    }

    /// Two cycles.
    pub fn picture(&mut self, session: &Session, assets: &Assets, n: usize) -> &[f32] {
        let values = solo(session, n);
        let key = assets.fingerprint(&values);
        let (rendered_from, picture) = &mut self.pictures[n];
        if std::mem::replace(rendered_from, key) != key {
            self.engine.load(&values, assets);
            self.engine.reset();
            self.engine.handle(Event::note_on(0, KEY, 127));
            let length = LATENCY + (SETTLING + 2) * CYCLE + CYCLE / 2;
            let (mut left, mut right) = (vec![0.0; length], vec![0.0; length]);
            self.engine.process(&mut left, &mut right);
            // From a little before the start of a cycle, so that its edge is in the picture.
            *picture = left[length - 2 * CYCLE - CYCLE / 8..][..2 * CYCLE].to_vec();
        }
        picture
    }

    pub fn oscillator(&mut self, view: &View, n: usize, rect: Rect) {
        let (painter, area) = (well(view.ui, rect), rect.shrink(4.0));
        let picture = self.picture(view.session, &view.session.assets(), n);
        let peak = picture.iter().fold(0.02f32, |peak, sample| peak.max(sample.abs()));
        let point = |(i, sample): (usize, &f32)| {
            pos2(
                area.min.x + area.width() * i as f32 / picture.len() as f32,
                area.center().y - 0.5 * area.height() * sample / peak,
            )
        };
        painter.hline(rect.x_range(), area.center().y, (1.0, theme::GRID));
        trace(
            &painter,
            picture.iter().enumerate().map(point).collect(),
            area.center().y,
            view.colors(Osc::Unison.of(n)).0,
        );
    }

    /// Four cycles, so that the random waves show what they are.
    pub fn lfo(&self, view: &View, n: usize, rect: Rect) {
        const CYCLES: u32 = 4;
        const POINTS: u64 = 320;
        let (painter, area) = (well(view.ui, rect), rect.shrink(6.0));
        let live = view.session.live;
        let status = if live.voices > 0 { live.voice.lfos[n] } else { Default::default() };
        let cycle = status.cycle as u32;
        let phase = status.phase.to_bits() as u32;
        let (first, wave) =
            (u64::from(cycle / CYCLES * CYCLES) << 32, view.session.values.pick(Lfo::Wave.of(n), LFO_WAVES));
        let point = |position: u64| {
            let share = position as f64 / (u64::from(CYCLES) << 32) as f64;
            let value = self.engine.lfo_value(Cycles::from_bits(first.wrapping_add(position) as i64), wave).real();
            pos2(area.min.x + area.width() * share as f32, area.center().y - 0.5 * area.height() * value as f32)
        };
        painter.hline(rect.x_range(), area.center().y, (1.0, theme::GRID));
        trace(
            &painter,
            (0..POINTS).map(|i| point(((i * u64::from(CYCLES)) << 32) / POINTS)).collect(),
            area.center().y,
            view.colors(Lfo::Wave.of(n)).0,
        );
        if live.voices > 0 {
            playhead(&painter, point(u64::from(cycle % CYCLES) << 32 | u64::from(phase)));
        }
    }
}
