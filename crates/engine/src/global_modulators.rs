//! The global modulators belong to no voice. They drive the LFOs in Shared mode, and the routes to the effects.

use crate::beats::to_cycles;
use crate::clock::Clock;
use crate::controls::Controls;
use crate::notes::Controllers;
use crate::tables::Tables;
use crate::voice::{DrawnShapes, GlobalLfo, Voices};
use octavolt_dsp::blep::BLEP_DELAY;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;
use octavolt_patch::table::{LFOS, Macro, Polarity, Shape, ShapeMode, Source};
use octavolt_patch::{LFO_SOURCE_COUNT, LFO_SOURCES, LfoSource, ParamId, Scope};

/// The LFOs start this many cycles apart, so that their random waveforms differ.
const LFO_CYCLE_OFFSET: i32 = 16_777_216;
/// An LFO that restarts on each bar starts this many cycles later each time, for the same reason. No bar holds this
/// many cycles.
const BAR_CYCLE_OFFSET: i32 = 16_384;

#[derive(Clone)]
pub struct GlobalModulators {
    pub lfos: [GlobalLfo; LFO_SOURCE_COUNT],
    pub shapes: DrawnShapes,
    /// The current value of each source. It is zero for the sources that exist only in a voice.
    pub values: [Unit; Source::COUNT],
    /// The clock's jump count when the LFOs last read it.
    jump_count: u32,
    /// The bar in which each LFO last restarted.
    bars: [i32; LFO_SOURCE_COUNT],
    /// The count of triggered notes when the one-shot shapes last read it.
    trigger_count: u32,
}

fn origin(lfo: usize) -> Cycles {
    Cycles::from_parts(lfo as i32 * LFO_CYCLE_OFFSET, Phase::ZERO)
}

/// Returns the sources that have to run: every LFO, and the shapes that a route reads.
fn running(controls: &Controls) -> impl Iterator<Item = (usize, &'static LfoSource)> {
    LFO_SOURCES.iter().enumerate().filter(|(_, lfo)| lfo.shape.is_none() || controls.uses(lfo.source))
}

/// Returns whether an LFO's phase is locked to the song position.
fn is_locked(lfo: &LfoSource, controls: &Controls) -> bool {
    controls.values.is_on(lfo.sync) && lfo.mode(&controls.values) != ShapeMode::Envelope
}

impl GlobalModulators {
    pub fn new() -> Self {
        let lfos = std::array::from_fn(|n| GlobalLfo { position: origin(n), ..GlobalLfo::default() });
        let (values, bars) = ([ZERO; Source::COUNT], [0; LFO_SOURCE_COUNT]);
        Self { lfos, shapes: DrawnShapes::default(), values, jump_count: 0, bars, trigger_count: 0 }
    }

    /// Advances the LFOs to the end of the block that is being rendered, which is `length` samples long.
    pub fn advance(&mut self, controls: &Controls, tables: &Tables, clock: &Clock, length: usize) {
        self.jump_count = clock.jump_count;
        // The LFOs have a loop of their own, so that the compiler drops the checks that only shapes need.
        for n in 0..LFOS {
            self.advance_one(n, controls, tables, clock, length);
        }
        for n in (LFOS..LFO_SOURCE_COUNT).filter(|&n| controls.uses(LFO_SOURCES[n].source)) {
            self.advance_one(n, controls, tables, clock, length);
        }
    }

    #[inline(always)]
    fn advance_one(&mut self, n: usize, controls: &Controls, tables: &Tables, clock: &Clock, length: usize) {
        self.lfos[n].synced_advance = None;
        if controls.values.is_on(LFO_SOURCES[n].sync) {
            self.sync_to_song(n, controls, clock);
        }
        if !is_locked(&LFO_SOURCES[n], controls) {
            self.free_run(n, controls, tables, length);
        }
    }

    /// Sets a synced LFO's rate from the tempo and, unless it is a one-shot, its phase from the song position.
    #[inline(never)]
    fn sync_to_song(&mut self, n: usize, controls: &Controls, clock: &Clock) {
        let ticks = LFO_SOURCES[n].ticks(&controls.values);
        self.lfos[n].synced_advance = Some(to_cycles(clock.per_sample * BLOCK as i128, ticks).min(Phase::MAX).narrow());
        if is_locked(&LFO_SOURCES[n], controls) {
            let grid = clock.meter.lfo_grid(clock.now, ticks);
            self.bars[n] = grid.bar;
            let first =
                origin(n).wrapping_add(Cycles::from_parts(grid.bar.wrapping_mul(BAR_CYCLE_OFFSET), Phase::ZERO));
            let elapsed = clock.now - grid.origin - clock.per_sample * BLEP_DELAY as i128;
            self.lfos[n].position = to_cycles(elapsed, ticks).wrapping_add(first);
        }
    }

    /// Advances the LFOs by a block at their last rate, ignoring the song position.
    pub fn freewheel(&mut self, controls: &Controls, tables: &Tables) {
        running(controls).for_each(|(n, _)| self.free_run(n, controls, tables, BLOCK));
    }

    #[inline(always)]
    fn free_run(&mut self, n: usize, controls: &Controls, tables: &Tables, length: usize) {
        let (lfo, GlobalLfo { position, synced_advance, .. }) = (&LFO_SOURCES[n], self.lfos[n]);
        let advance = match synced_advance {
            Some(advance) => advance,
            None => {
                let rate = self.modulated(controls, lfo.rate, Scope::Modulator);
                self.lfos[n].free_advance.at(&tables.lfo_rate, rate) / lfo.periods(&controls.values) as i32
            }
        };
        let next = position.wrapping_add(advance.scale((length as i32).exact_div::<BLOCK>()));
        let is_over = next.whole() != position.whole() && lfo.mode(&controls.values) == ShapeMode::Envelope;
        self.lfos[n].position = if is_over { Cycles::from_parts(position.whole(), -Phase::LSB) } else { next };
    }

    /// Restarts the one-shot shapes if `trigger_count` shows that a note has been triggered.
    pub fn retrigger_one_shots(&mut self, controls: &Controls, trigger_count: u32) {
        if std::mem::replace(&mut self.trigger_count, trigger_count) != trigger_count {
            for (n, _) in running(controls).filter(|(_, lfo)| lfo.mode(&controls.values) == ShapeMode::Envelope) {
                self.lfos[n].position = origin(n);
            }
        }
    }

    /// Returns whether an audible LFO is about to follow a jump of the song position, or to restart at a bar line.
    pub fn will_jump(&self, controls: &Controls, clock: &Clock) -> bool {
        (0..LFO_SOURCE_COUNT)
            .any(|n| self.lfos[n].synced_advance.is_some() && self.will_synced_lfo_jump(n, controls, clock))
    }

    #[inline(never)]
    fn will_synced_lfo_jump(&self, n: usize, controls: &Controls, clock: &Clock) -> bool {
        let (lfo, values) = (&LFO_SOURCES[n], &controls.values);
        let is_audible = controls.uses(lfo.source) || (lfo.shape.is_none() && values.is_on(lfo.is_shared));
        let bar = || clock.meter.lfo_grid(clock.now, lfo.ticks(values)).bar;
        is_audible
            && lfo.mode(values) != ShapeMode::Envelope
            && (self.jump_count != clock.jump_count || self.bars[n] != bar())
    }

    /// Reads the macros, and the LFOs and shapes that a route uses. Without `tables`, shapes are not smoothed.
    pub fn read_modulators(&mut self, controls: &Controls, tables: Option<&Tables>, voices: &dyn Voices) {
        for (n, lfo) in LFO_SOURCES.iter().enumerate().filter(|(_, lfo)| controls.uses(lfo.source)) {
            if let Some(shape) = lfo.shape {
                self.shapes.read(shape, &controls.values, |id| controls.base_value(id));
            }
            let phase_offset = self.modulated(controls, lfo.phase, Scope::Modulator);
            let mut value =
                voices.lfo_value(self.lfos[n].position, self.shapes.lfo_config(n, &controls.values), phase_offset);
            if let Some((shape, tables)) = lfo.shape.zip(tables) {
                let speed = tables.per_block.exponential.at(self.modulated(
                    controls,
                    Shape::Smooth.of(shape),
                    Scope::Modulator,
                ));
                value = self.values[lfo.source as usize].lerp(value, speed);
            }
            self.values[lfo.source as usize] = value;
        }
        for (n, source) in Source::MACROS.into_iter().enumerate() {
            self.values[source as usize] = controls.base_value(Macro::Value.of(n));
        }
    }

    /// Moves the controller sources towards `latest`, or sets them at once if `smoothing` is `None`.
    pub fn smooth_controllers(&mut self, latest: &Controllers, smoothing: Option<Fine>) {
        for (source, target) in latest.as_sources() {
            let value = &mut self.values[source as usize];
            if *value != target {
                let change = smoothing.map_or(ZERO, |smoothing| (target - *value).scale(smoothing));
                *value = if change == ZERO { target } else { *value + change };
            }
        }
    }

    /// Returns a parameter's normalized value with the routes from global sources added.
    #[inline(always)]
    pub fn modulated(&self, controls: &Controls, id: ParamId, scope: Scope) -> Unit {
        if controls.is_routed_to(id) { self.apply_routes(controls, id, scope) } else { controls.base_value(id) }
    }

    #[inline(never)]
    fn apply_routes(&self, controls: &Controls, id: ParamId, scope: Scope) -> Unit {
        let routes = controls.routes(scope).iter().filter(|route| route.destination == id);
        // A per-voice source reads as zero here, and a change of polarity must not turn that into an offset.
        let offsets = routes.filter(|route| route.polarity == Polarity::AsIs || route.source.is_shared());
        let offsets =
            offsets.map(|route| route.offset(|source| self.values[source as usize], |id| controls.base_value(id)));
        (controls.base_value(id) + offsets.sum::<Unit>()).clamp(ZERO, ONE)
    }
}
