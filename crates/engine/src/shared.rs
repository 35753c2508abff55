//! The modulation that belongs to no voice: the shared LFOs, and what reaches the effects.

use super::channels::Controllers;
use super::clock::{Clock, cycles};
use super::controls::Controls;
use super::curves::Curves;
use super::voice::Voices;
use crate::patch::table::{DIVISIONS, LFO_WAVES, LFOS, Lfo, Macro, Source};
use crate::patch::{ParamId, Reach};
use octavolt_dsp::BLOCK;
use octavolt_dsp::blep::REACH;
use octavolt_dsp::fixed::*;

#[derive(Clone, Copy, Default)]
pub struct SharedLfo {
    /// Cycles, with 32 fraction bits.
    pub position: u64,
    /// The advance in one block, if it follows the tempo.
    pub synced_advance: Option<Phase>,
}

pub struct SharedSources {
    pub lfos: [SharedLfo; LFOS],
    /// Zero for the sources that exist only in a voice.
    pub values: [Unit; Source::COUNT],
}

impl SharedSources {
    pub fn new() -> Self {
        // Far apart, so that the three random waves differ.
        let lfos = [0, 1, 2].map(|n: u64| SharedLfo { position: n << 56, synced_advance: None });
        Self { lfos, values: [0; Source::COUNT] }
    }

    /// Moves the LFOs to the end of the block that is being rendered.
    pub fn advance(&mut self, controls: &Controls, curves: &Curves, clock: &Clock) {
        for n in 0..LFOS {
            let ticks = controls.values.pick(Lfo::Sync.of(n), DIVISIONS);
            let rate = self.knob(controls, Lfo::Rate.of(n), Reach::Modulator);
            let lfo = &mut self.lfos[n];
            lfo.synced_advance =
                (ticks > 0).then(|| cycles(clock.per_sample * BLOCK as i128, ticks).min(i32::MAX as u64) as Phase);
            lfo.position = match ticks {
                0 => lfo.position.wrapping_add(curves.lfo_rate.at(rate) as u64),
                _ => cycles(clock.now - clock.per_sample * REACH as i128, ticks).wrapping_add((n as u64) << 56),
            };
        }
    }

    /// Reads the sources that a route uses. With `snap` the controllers do not ramp.
    pub fn read(
        &mut self,
        controls: &Controls,
        curves: &Curves,
        latest: &Controllers,
        voices: &dyn Voices,
        snap: bool,
    ) {
        for (n, source) in Source::LFOS.into_iter().enumerate() {
            if controls.uses(source) {
                self.values[source as usize] =
                    voices.lfo_value(self.lfos[n].position, controls.values.pick(Lfo::Wave.of(n), LFO_WAVES));
            }
        }
        for (n, source) in Source::MACROS.into_iter().enumerate() {
            self.values[source as usize] = controls.position(Macro::Value.of(n));
        }
        for (source, target) in latest.as_sources() {
            let value = &mut self.values[source as usize];
            let change = scale_fine(target - *value, curves.smoothing);
            *value = if snap || change == 0 { target } else { *value + change };
        }
    }

    /// A knob's position with the shared sources' routes added.
    pub fn knob(&self, controls: &Controls, id: ParamId, reach: Reach) -> Unit {
        let routes = controls.routes(reach).filter(|(route, _)| route.destination == id);
        let offsets = routes.map(|(route, amount)| {
            let scaler = if route.scaler == Source::Off { ONE } else { self.values[route.scaler as usize] };
            scale(scale(self.values[route.source as usize], scaler), amount)
        });
        (controls.position(id) + offsets.sum::<Unit>()).clamp(0, ONE)
    }
}
