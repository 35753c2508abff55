//! [`Generators`] renders the generators in the order that the render plan gives, and mixes them.

use super::input::VoiceInput;
use super::mixer::{Mixer, Signals};
use crate::voice::bus::Buses;
use crate::voice::plan::{FmSource, GENERATORS, NOISE, OscPass, RING, RenderPlan, SUB, SyncRole};
use octavolt_dsp::block::Block;
use octavolt_dsp::fixed::*;
use octavolt_dsp::index::within;
use octavolt_dsp::lfo::Lfo;
use octavolt_dsp::math::hash;
use octavolt_dsp::noise::Noise;
use octavolt_dsp::osc::{self, Fm, Oscillator, Sync, SyncMaster};
use octavolt_dsp::per_voice;
use octavolt_dsp::ring::Ring;
use octavolt_dsp::simd::{Isa, V, set_bits};
use octavolt_patch::table::{self, FM_MODES, NOISE_COLORS, OSCILLATORS, Osc, RING_INPUTS};

per_voice! {
    pub struct Scratch<I> {
        oscillator: osc::Scratch<I>,
        master: SyncMaster<I>,
        /// The mid and the side signal of each generator.
        signals: [[Block<I>; 2]; GENERATORS],
    }

    pub struct Generators<I> {
        /// The three oscillators, followed by the sub oscillator.
        oscillators: [Oscillator<I>; OSCILLATORS + 1],
        noise: Noise<I>,
        ring: Ring<I>,
        mixer: Mixer<I>,
        drifts: [Lfo<I>; OSCILLATORS],
        /// Each oscillator's previous block, for an FM routing that forms a loop.
        delayed: [Block<I>; OSCILLATORS],
    }
}

impl<I: Isa> Scratch<I> {
    /// Returns the latest block of an oscillator, or of the noise if `source` is `None`.
    #[inline(always)]
    pub fn signal(&self, source: Option<usize>) -> &Block<I> {
        &self.signals[source.unwrap_or(NOISE)][0]
    }
}

impl<I: Isa> Generators<I> {
    /// Mixes one block into the buses that the filters' routing uses.
    #[inline(always)]
    pub fn render(&mut self, input: &VoiceInput<I>, scratch: &mut Scratch<I>, buses: &mut Buses<I>) {
        let tables = input.context.tables;
        let plan = input.context.plan;
        if input.notes.fresh.any() {
            I::enter(
                #[inline(always)]
                || self.start(input),
            );
        }
        if plan.is_needed[NOISE] {
            let color = input.context.controls.values.choice(table::Mixer::NoiseColor, NOISE_COLORS);
            let [signal, _] = &mut scratch.signals[NOISE];
            I::enter(
                #[inline(always)]
                || self.noise.render(&tables.noise, color, signal),
            );
        }
        for drift in &mut self.drifts {
            drift.advance(tables.drift_step.into());
        }
        let buffered = self.run_oscillators(input, plan, scratch);
        if plan.is_needed[RING]
            && let Ok([[first, _], [second, _], [product, _]]) =
                scratch.signals.get_disjoint_mut([RING_INPUTS[0], RING_INPUTS[1], RING])
        {
            let pitch = self.oscillators[RING_INPUTS[0]].step().min(self.oscillators[RING_INPUTS[1]].step());
            I::enter(
                #[inline(always)]
                || self.ring.render([first, second], pitch, input.notes.onset, tables.oscillators.dc_blocker, product),
            );
        }
        let signals = Signals { oscillators: &self.oscillators, buffered, blocks: &scratch.signals };
        I::enter(
            #[inline(always)]
            || self.mixer.mix(input, plan, &signals, buses),
        );
    }

    /// Returns the phase increment of the lowest oscillator that was used in the latest block.
    #[inline(always)]
    pub fn lowest_step(&self, input: &VoiceInput<I>) -> Step<V<I>> {
        let plan = input.context.plan;
        let mut lowest = Step::MAX.splat::<I>();
        for (n, oscillator) in self.oscillators.iter().enumerate() {
            if plan.is_needed[n] {
                lowest = lowest.min(oscillator.step());
            }
        }
        lowest
    }

    #[inline(always)]
    fn start(&mut self, input: &VoiceInput<I>) {
        let fresh = input.notes.fresh;
        let note_seed = input.modulators.seed;
        self.noise.start(fresh, hash(note_seed ^ -1), &input.context.tables.noise);
        for n in 0..=SUB {
            let seed = hash(note_seed.wrapping_add(n as i32 + 1));
            if let Some(drift) = self.drifts.get_mut(n) {
                drift.phase = fresh.select(Phase::from_bits(hash(seed)), drift.phase);
                drift.cycle = fresh.select(seed, drift.cycle);
            }
            let is_free = n != SUB && input.context.controls.values.is_on(Osc::Phase.of(n));
            let setting = input.setting(n, &self.drifts);
            self.oscillators[n].start(&input.context.tables.oscillators, &setting, is_free.then_some(seed));
        }
    }

    /// Returns one bit for each oscillator whose output is in its own `centre_block`. Such an output is copied to
    /// `scratch` only if something other than the mixer reads it.
    #[inline(always)]
    fn run_oscillators(&mut self, input: &VoiceInput<I>, plan: &RenderPlan, scratch: &mut Scratch<I>) -> u32 {
        let mut buffered = 0;
        let values = &input.context.controls.values;
        for &OscPass { n, modulator, sync } in &plan.passes {
            let n = within(n, OSCILLATORS + 1);
            let (output, modulator) = match modulator {
                FmSource::None => (&mut scratch.signals[n], None),
                FmSource::Current(modulator) => {
                    let Ok([output, [signal, _]]) = scratch.signals.get_disjoint_mut([n, modulator]) else { continue };
                    (output, Some(&*signal))
                }
                FmSource::Delayed(modulator) => (&mut scratch.signals[n], self.delayed.get(modulator)),
            };
            let fm = modulator.map(
                #[inline(always)]
                |signal| Fm {
                    mode: values.choice(Osc::FmMode.of(n), FM_MODES),
                    amount: input.params.get(Osc::Fm.of(n)),
                    signal,
                },
            );
            let fm = fm.as_ref();
            let sync = match sync {
                SyncRole::Free => Sync::Free,
                SyncRole::Master => Sync::Master(&mut scratch.master),
                SyncRole::Synced => Sync::Synced(&scratch.master),
            };
            let setting = input.setting(n, &self.drifts);
            let tables = &input.context.tables.oscillators;
            let out = plan.is_needed[n].then_some(output);
            let is_buffered = I::enter(
                #[inline(always)]
                || self.oscillators[n].render(tables, &setting, fm, sync, &mut scratch.oscillator, out),
            );
            buffered |= u32::from(is_buffered) << n;
            if is_buffered && plan.is_tapped[n] {
                scratch.signals[n][0] = *self.oscillators[n].centre_block();
            }
        }
        for n in set_bits(plan.delayed).map(|n| within(n, OSCILLATORS)) {
            let [mid, _] = &scratch.signals[n];
            self.delayed[n] = *mid;
        }
        buffered
    }
}
