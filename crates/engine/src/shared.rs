//! The modulation that belongs to no voice: the shared LFOs, and what reaches the effects.

use crate::clock::{Clock, cycles};
use crate::controls::Controls;
use crate::notes::Controllers;
use crate::patch::table::{DIVISIONS, LFO_WAVES, LFOS, Lfo, Macro, Source};
use crate::patch::{ParamId, Scope};
use crate::tables::Tables;
use crate::voice::{SharedLfo, Voices};
use octavolt_dsp::blep::BUS_DELAY;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;

/// The LFOs start this many cycles apart, so that their random waves differ.
const LFO_DISTANCE: i32 = 16_777_216;

#[derive(Clone)]
pub struct SharedSources {
    pub lfos: [SharedLfo; LFOS],
    /// Zero for the sources that exist only in a voice.
    pub values: [Unit; Source::COUNT],
    /// The clock's count of jumps when the LFOs last read it.
    jumps: u32,
}

fn origin(lfo: usize) -> Cycles {
    Cycles::from_parts(lfo as i32 * LFO_DISTANCE, Phase::ZERO)
}

impl SharedSources {
    pub fn new() -> Self {
        let lfos = std::array::from_fn(|n| SharedLfo { position: origin(n), synced_advance: None });
        Self { lfos, values: [ZERO; Source::COUNT], jumps: 0 }
    }

    /// Moves the LFOs to the end of the block that is being rendered, which is `length` samples long.
    pub fn advance(&mut self, controls: &Controls, tables: &Tables, clock: &Clock, length: usize) {
        self.jumps = clock.jumps;
        for n in 0..LFOS {
            self.lfos[n] = match controls.values.pick(Lfo::Sync.of(n), DIVISIONS) {
                0 => {
                    let advance = self.free_advance(controls, tables, n).scale((length as i32).exact_div::<BLOCK>());
                    SharedLfo { position: self.lfos[n].position.wrapping_add(advance), synced_advance: None }
                }
                ticks => {
                    let heard = clock.now - clock.per_sample * BUS_DELAY as i128;
                    let advance = cycles(clock.per_sample * BLOCK as i128, ticks).min(Phase::MAX).narrow();
                    SharedLfo { position: cycles(heard, ticks).wrapping_add(origin(n)), synced_advance: Some(advance) }
                }
            };
        }
    }

    /// Moves the LFOs on by a block at the speed that they had, wherever the song is.
    pub fn coast(&mut self, controls: &Controls, tables: &Tables) {
        for n in 0..LFOS {
            let advance = self.lfos[n].synced_advance.unwrap_or_else(|| self.free_advance(controls, tables, n));
            self.lfos[n].position = self.lfos[n].position.wrapping_add(advance);
        }
    }

    fn free_advance(&self, controls: &Controls, tables: &Tables, n: usize) -> Phase {
        tables.lfo_rate.at(self.knob(controls, Lfo::Rate.of(n), Scope::Modulator))
    }

    /// Whether the song has jumped, and an LFO that may be heard is about to follow it.
    pub fn will_jump(&self, controls: &Controls, clock: &Clock) -> bool {
        let is_heard = |n| controls.values.is_on(Lfo::Mode.of(n)) || controls.uses(Source::LFOS[n]);
        self.jumps != clock.jumps && (0..LFOS).any(|n| self.lfos[n].synced_advance.is_some() && is_heard(n))
    }

    /// Reads the macros, and the LFOs that a route uses.
    pub fn read_modulators(&mut self, controls: &Controls, voices: &dyn Voices) {
        for (n, source) in Source::LFOS.into_iter().enumerate() {
            if controls.uses(source) {
                let wave = controls.values.pick(Lfo::Wave.of(n), LFO_WAVES);
                self.values[source as usize] = voices.lfo_value(self.lfos[n].position, wave);
            }
        }
        for (n, source) in Source::MACROS.into_iter().enumerate() {
            self.values[source as usize] = controls.position(Macro::Value.of(n));
        }
    }

    /// Without a smoothing coefficient the controllers take their values at once.
    pub fn follow_controllers(&mut self, latest: &Controllers, smoothing: Option<Fine>) {
        for (source, target) in latest.as_sources() {
            let value = &mut self.values[source as usize];
            let change = smoothing.map_or(ZERO, |smoothing| (target - *value).scale(smoothing));
            *value = if change == ZERO { target } else { *value + change };
        }
    }

    /// A knob's position with the shared sources' routes added.
    pub fn knob(&self, controls: &Controls, id: ParamId, scope: Scope) -> Unit {
        let routes = controls.routes(scope).filter(|(route, _)| route.destination == id);
        let offsets = routes.map(|(route, amount)| {
            let scaler = if route.scaler == Source::Off { ONE } else { self.values[route.scaler as usize] };
            self.values[route.source as usize].scale(scaler).scale(amount)
        });
        (controls.position(id) + offsets.sum::<Unit>()).clamp(ZERO, ONE)
    }
}
