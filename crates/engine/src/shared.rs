//! The modulation that belongs to no voice: the shared LFOs, and what reaches the effects.

use crate::beats::cycles;
use crate::clock::Clock;
use crate::controls::Controls;
use crate::notes::Controllers;
use crate::tables::Tables;
use crate::voice::{DrawnShapes, SharedLfo, Voices};
use octavolt_dsp::blep::BUS_DELAY;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;
use octavolt_patch::table::{LFOS, Macro, Polarity, Shape, ShapeMode, Source};
use octavolt_patch::{LFO_SOURCE_COUNT, LFO_SOURCES, LfoSource, ParamId, Scope};

/// The LFOs start this many cycles apart, so that their random waves differ.
const LFO_DISTANCE: i32 = 16_777_216;
/// For the same reason, so do the bars in which one starts anew. No bar holds so many.
const BAR_DISTANCE: i32 = 16_384;

#[derive(Clone)]
pub struct SharedSources {
    pub lfos: [SharedLfo; LFO_SOURCE_COUNT],
    pub drawings: DrawnShapes,
    /// Zero for the sources that exist only in a voice.
    pub values: [Unit; Source::COUNT],
    /// The clock's count of jumps when the LFOs last read it.
    jumps: u32,
    /// The bar in which each has last started anew.
    bars: [i32; LFO_SOURCE_COUNT],
    /// The count of notes when the one-shots last read it.
    attacks: u32,
}

fn origin(lfo: usize) -> Cycles {
    Cycles::from_parts(lfo as i32 * LFO_DISTANCE, Phase::ZERO)
}

/// The LFOs, and the shapes that a route reads.
fn running(controls: &Controls) -> impl Iterator<Item = (usize, &'static LfoSource)> {
    LFO_SOURCES.iter().enumerate().filter(|(_, cycle)| cycle.shape.is_none() || controls.uses(cycle.source))
}

/// Whether its position is the song's.
fn is_locked(cycle: &LfoSource, controls: &Controls) -> bool {
    controls.values.is_on(cycle.sync) && cycle.mode(&controls.values) != ShapeMode::Envelope
}

impl SharedSources {
    pub fn new() -> Self {
        let lfos = std::array::from_fn(|n| SharedLfo { position: origin(n), ..SharedLfo::default() });
        Self {
            lfos,
            drawings: DrawnShapes::default(),
            values: [ZERO; Source::COUNT],
            jumps: 0,
            bars: [0; LFO_SOURCE_COUNT],
            attacks: 0,
        }
    }

    /// Moves the LFOs to the end of the block that is being rendered, which is `length` samples long.
    pub fn advance(&mut self, controls: &Controls, tables: &Tables, clock: &Clock, length: usize) {
        self.jumps = clock.jumps;
        // In a loop of their own, the LFOs need not be asked what only a shape can be.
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
            self.follow_song(n, controls, clock);
        }
        if !is_locked(&LFO_SOURCES[n], controls) {
            self.run_on(n, controls, tables, length);
        }
    }

    /// A synced LFO takes the song's speed and, unless it is a one-shot, its position.
    #[inline(never)]
    fn follow_song(&mut self, n: usize, controls: &Controls, clock: &Clock) {
        let ticks = LFO_SOURCES[n].ticks(&controls.values);
        self.lfos[n].synced_advance = Some(cycles(clock.per_sample * BLOCK as i128, ticks).min(Phase::MAX).narrow());
        if is_locked(&LFO_SOURCES[n], controls) {
            let grid = clock.meter.grid_of_cycles(clock.now, ticks);
            self.bars[n] = grid.bar;
            let first = origin(n).wrapping_add(Cycles::from_parts(grid.bar.wrapping_mul(BAR_DISTANCE), Phase::ZERO));
            let heard = clock.now - grid.origin - clock.per_sample * BUS_DELAY as i128;
            self.lfos[n].position = cycles(heard, ticks).wrapping_add(first);
        }
    }

    /// Moves the LFOs on by a block at the speed that they had, wherever the song is.
    pub fn coast(&mut self, controls: &Controls, tables: &Tables) {
        running(controls).for_each(|(n, _)| self.run_on(n, controls, tables, BLOCK));
    }

    #[inline(always)]
    fn run_on(&mut self, n: usize, controls: &Controls, tables: &Tables, length: usize) {
        let (cycle, SharedLfo { position, synced_advance, .. }) = (&LFO_SOURCES[n], self.lfos[n]);
        let advance = match synced_advance {
            Some(advance) => advance,
            None => {
                let knob = self.knob(controls, cycle.rate, Scope::Modulator);
                self.lfos[n].free_advance.follow(&tables.lfo_rate, knob) / cycle.periods(&controls.values) as i32
            }
        };
        let next = position.wrapping_add(advance.scale((length as i32).exact_div::<BLOCK>()));
        let is_over = next.whole() != position.whole() && cycle.mode(&controls.values) == ShapeMode::Envelope;
        self.lfos[n].position = if is_over { Cycles::from_parts(position.whole(), -Phase::LEAST) } else { next };
    }

    /// Restarts the one-shots if a note has started, which `attacks` counts.
    pub fn follow_notes(&mut self, controls: &Controls, attacks: u32) {
        if std::mem::replace(&mut self.attacks, attacks) != attacks {
            for (n, _) in running(controls).filter(|(_, cycle)| cycle.mode(&controls.values) == ShapeMode::Envelope) {
                self.lfos[n].position = origin(n);
            }
        }
    }

    /// Whether an LFO that may be heard is about to follow a jump of the song, or to start a new bar.
    pub fn will_jump(&self, controls: &Controls, clock: &Clock) -> bool {
        (0..LFO_SOURCE_COUNT)
            .any(|n| self.lfos[n].synced_advance.is_some() && self.will_synced_lfo_jump(n, controls, clock))
    }

    #[inline(never)]
    fn will_synced_lfo_jump(&self, n: usize, controls: &Controls, clock: &Clock) -> bool {
        let (cycle, values) = (&LFO_SOURCES[n], &controls.values);
        let is_heard = controls.uses(cycle.source) || (cycle.shape.is_none() && values.is_on(cycle.is_shared));
        let bar = || clock.meter.grid_of_cycles(clock.now, cycle.ticks(values)).bar;
        is_heard && cycle.mode(values) != ShapeMode::Envelope && (self.jumps != clock.jumps || self.bars[n] != bar())
    }

    /// Reads the macros, and the LFOs and shapes that a route uses. Without `tables`, a shape is not smoothed.
    pub fn read_modulators(&mut self, controls: &Controls, tables: Option<&Tables>, voices: &dyn Voices) {
        for (n, cycle) in LFO_SOURCES.iter().enumerate().filter(|(_, cycle)| controls.uses(cycle.source)) {
            if let Some(shape) = cycle.shape {
                self.drawings.read(shape, &controls.values, |id| controls.position(id));
            }
            let ahead = self.knob(controls, cycle.phase, Scope::Modulator);
            let mut value = voices.lfo_value(self.lfos[n].position, self.drawings.form(n, &controls.values), ahead);
            if let Some((shape, tables)) = cycle.shape.zip(tables) {
                let speed =
                    tables.per_block.exponential.at(self.knob(controls, Shape::Smooth.of(shape), Scope::Modulator));
                value = self.values[cycle.source as usize].lerp(value, speed);
            }
            self.values[cycle.source as usize] = value;
        }
        for (n, source) in Source::MACROS.into_iter().enumerate() {
            self.values[source as usize] = controls.position(Macro::Value.of(n));
        }
    }

    /// Without a smoothing coefficient the controllers take their values at once.
    pub fn follow_controllers(&mut self, latest: &Controllers, smoothing: Option<Fine>) {
        for (source, target) in latest.as_sources() {
            let value = &mut self.values[source as usize];
            if *value != target {
                let change = smoothing.map_or(ZERO, |smoothing| (target - *value).scale(smoothing));
                *value = if change == ZERO { target } else { *value + change };
            }
        }
    }

    /// A knob's position with the shared sources' routes added.
    #[inline(always)]
    pub fn knob(&self, controls: &Controls, id: ParamId, scope: Scope) -> Unit {
        if controls.is_routed_to(id) { self.routed_knob(controls, id, scope) } else { controls.position(id) }
    }

    #[inline(never)]
    fn routed_knob(&self, controls: &Controls, id: ParamId, scope: Scope) -> Unit {
        let routes = controls.routes(scope).iter().filter(|route| route.destination == id);
        // A source of a voice has no value here, and so no range to change.
        let offsets = routes.filter(|route| route.polarity == Polarity::AsIs || route.source.is_shared());
        let offsets =
            offsets.map(|route| route.offset(|source| self.values[source as usize], |id| controls.position(id)));
        (controls.position(id) + offsets.sum::<Unit>()).clamp(ZERO, ONE)
    }
}
