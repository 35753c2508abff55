//! [`VoiceLfo`] runs one LFO or shape of a voice, with its retrigger and its fade-in.

use super::context::BlockContext;
use super::params::VoiceParams;
use octavolt_dsp::adsr::{Gate, samples_left};
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::Lfo;
use octavolt_dsp::osc::Notes;
use octavolt_dsp::per_voice;
use octavolt_dsp::ramp::smooth;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_patch::LFO_SOURCES;
use octavolt_patch::table::ShapeMode;

/// A voice's LFOs start this many cycles apart, so that their random waveforms differ.
const LFO_CYCLE_OFFSET: i32 = 1_048_576;

pub struct LfoInput<'a, I> {
    pub context: &'a BlockContext<'a>,
    pub params: &'a VoiceParams<'a, I>,
    /// The index into [`LFO_SOURCES`].
    pub n: usize,
    /// The gate whose opening restarts the LFO and its fade-in.
    pub gate: &'a Gate<I>,
    pub seed: V<I>,
}

per_voice! {
    pub struct VoiceLfo<I> {
        pub position: Lfo<I>,
        /// The gain of the fade-in, from 0 to 1.
        fade: Fine<V<I>>,
        /// An offset that cancels the step of a restart in a sounding voice, and then decays. The step would click.
        declick: Unit<V<I>>,
    }
}

impl<I: Isa> VoiceLfo<I> {
    /// Advances to the end of the block. The fast path applies while no lane is restarting, fading in or declicking.
    #[inline(always)]
    pub fn advance(&mut self, input: &LfoInput<I>, notes: &Notes<I>) {
        let activity = input.gate.open | self.declick.to_bits() | (FINE_ONE - self.fade).to_bits();
        if !notes.active.keep(activity).any() {
            return self.advance_phase(input, Mask::NONE);
        }
        I::enter(
            #[inline(always)]
            || self.advance_general(input, notes.fresh),
        );
    }

    #[inline(always)]
    fn advance_general(&mut self, input: &LfoInput<I>, fresh: Mask<I>) {
        let LfoInput { context, .. } = *input;
        if self.declick.any() {
            self.declick = smooth(self.declick, Unit::ZERO, context.tables.smoothing, Mask::NONE);
        }
        let restarts = input.gate.opens();
        let jumps = restarts & !fresh;
        let mut continued = *self;
        self.run(input, restarts);
        if jumps.any() {
            continued.run(input, Mask::NONE);
            self.declick = jumps.select(continued.value(input) - self.raw_value(input), self.declick);
        }
    }

    /// Returns the output, from −1 to 1.
    #[inline(always)]
    pub fn value(&self, input: &LfoInput<I>) -> Unit<V<I>> {
        (self.raw_value(input) + self.declick).clamp(-ONE, ONE)
    }

    fn raw_value(&self, input: &LfoInput<I>) -> Unit<V<I>> {
        let LfoInput { context, params, n, .. } = *input;
        let config = context.shapes.lfo_config(n, &context.controls.values);
        I::enter(
            #[inline(always)]
            || self.position.read(config, params.get(LFO_SOURCES[n].phase)).scale(self.fade),
        )
    }

    #[inline(always)]
    fn run(&mut self, input: &LfoInput<I>, restarts: Mask<I>) {
        let LfoInput { context, params, n, seed, .. } = *input;
        let Self { position, fade, .. } = self;
        let first_cycle = seed.wrapping_add(position.cycle).wrapping_add((n as i32 + 1) * LFO_CYCLE_OFFSET);
        position.cycle = restarts.select(first_cycle, position.cycle);
        position.phase = (!restarts).keep(position.phase);
        *fade = (!restarts).keep(*fade);
        *fade += params.lookup(LFO_SOURCES[n].fade, &context.tables.per_block.linear).min(FINE_ONE - *fade);
        self.advance_phase(input, restarts);
    }

    /// Advances the phase by a block, or in the lanes that restart, by the rest of the block.
    #[inline(always)]
    fn advance_phase(&mut self, input: &LfoInput<I>, restarts: Mask<I>) {
        let LfoInput { context, params, n, gate, .. } = *input;
        let (lfo, global, values) = (&LFO_SOURCES[n], &context.lfos[n], &context.controls.values);
        if values.is_on(lfo.is_shared) {
            self.position = Lfo::at(global.position);
            return;
        }
        let mut advance = match global.synced_advance {
            Some(advance) => advance.into(),
            None if params.is_modulated(lfo.rate) => context.tables.lfo_rate.at_each(params.get(lfo.rate)),
            None => global.free_advance.value().into(),
        };
        let periods = lfo.periods(values) as i32;
        if periods > 1 && global.synced_advance.is_none() {
            advance = advance.scale(FINE_ONE / periods);
        }
        if restarts.any() {
            let partial = advance.floor_div::<BLOCK>().short_times::<Phase>(samples_left(gate.open, restarts));
            advance = restarts.select(partial, advance);
        }
        let before = self.position;
        self.position.advance(advance);
        if lfo.mode(values) == ShapeMode::Envelope {
            self.position.clamp_to_cycle(before);
        }
    }
}
