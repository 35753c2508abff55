//! One LFO or shape of a voice, with its restart and its fade-in.

use super::context::BlockContext;
use super::knobs::Knobs;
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

/// A voice's LFOs start this many cycles apart, so that their random waves differ.
const LFO_DISTANCE: i32 = 1_048_576;

pub struct LfoInput<'a, I> {
    pub context: &'a BlockContext<'a>,
    pub knobs: &'a Knobs<'a, I>,
    /// Which of [`CYCLES`] it is.
    pub n: usize,
    /// A key that opens it restarts the LFO and its fade-in.
    pub gate: &'a Gate<I>,
    pub seed: V<I>,
}

per_voice! {
    pub struct VoiceLfo<I> {
        pub position: Lfo<I>,
        /// How far it has faded in.
        fade: Fine<V<I>>,
        /// What is left of the jump of a restart in a sounding voice. It dies away, or it would click.
        jump: Unit<V<I>>,
    }
}

impl<I: Isa> VoiceLfo<I> {
    /// Moves to the end of the block.
    #[inline(always)]
    pub fn advance(&mut self, input: &LfoInput<I>, notes: &Notes<I>) {
        let disturbance = input.gate.open | self.jump.to_bits() | (FINE_ONE - self.fade).to_bits();
        if !notes.active.keep(disturbance).any() {
            return self.move_position(input, Mask::NONE);
        }
        I::enter(
            #[inline(always)]
            || self.advance_near_start(input, notes.fresh),
        );
    }

    #[inline(always)]
    fn advance_near_start(&mut self, input: &LfoInput<I>, fresh: Mask<I>) {
        let LfoInput { context, .. } = *input;
        if self.jump.any() {
            self.jump = smooth(self.jump, Unit::ZERO, context.tables.smoothing, Mask::NONE);
        }
        let restarts = input.gate.opens();
        let jumps = restarts & !fresh;
        let mut undisturbed = *self;
        self.run(input, restarts);
        if jumps.any() {
            undisturbed.run(input, Mask::NONE);
            self.jump = jumps.select(undisturbed.value(input) - self.plain_value(input), self.jump);
        }
    }

    /// From −1 to 1.
    #[inline(always)]
    pub fn value(&self, input: &LfoInput<I>) -> Unit<V<I>> {
        (self.plain_value(input) + self.jump).clamp(-ONE, ONE)
    }

    fn plain_value(&self, input: &LfoInput<I>) -> Unit<V<I>> {
        let LfoInput { context, knobs, n, .. } = *input;
        let form = context.drawings.form(n, &context.controls.values);
        I::enter(
            #[inline(always)]
            || self.position.read(form, knobs.get(LFO_SOURCES[n].phase)).scale(self.fade),
        )
    }

    #[inline(always)]
    fn run(&mut self, input: &LfoInput<I>, restarts: Mask<I>) {
        let LfoInput { context, knobs, n, seed, .. } = *input;
        let Self { position, fade, .. } = self;
        let first_cycle = seed.wrapping_add(position.cycle).wrapping_add((n as i32 + 1) * LFO_DISTANCE);
        position.cycle = restarts.select(first_cycle, position.cycle);
        position.phase = (!restarts).keep(position.phase);
        *fade = (!restarts).keep(*fade);
        *fade += knobs.through(LFO_SOURCES[n].fade, &context.tables.per_block.linear).min(FINE_ONE - *fade);
        self.move_position(input, restarts);
    }

    /// The lanes that restart have only the rest of the block.
    #[inline(always)]
    fn move_position(&mut self, input: &LfoInput<I>, restarts: Mask<I>) {
        let LfoInput { context, knobs, n, gate, .. } = *input;
        let (cycle, shared, values) = (&LFO_SOURCES[n], &context.lfos[n], &context.controls.values);
        if values.is_on(cycle.is_shared) {
            self.position = Lfo::at(shared.position);
            return;
        }
        let mut advance = match shared.synced_advance {
            Some(advance) => advance.into(),
            None if knobs.is_modulated(cycle.rate) => context.tables.lfo_rate.at_each(knobs.get(cycle.rate)),
            None => shared.free_advance.value().into(),
        };
        let periods = cycle.periods(values) as i32;
        if periods > 1 && shared.synced_advance.is_none() {
            advance = advance.scale(FINE_ONE / periods);
        }
        if restarts.any() {
            let partial = advance.floor_div::<BLOCK>().short_times::<Phase>(samples_left(gate.open, restarts));
            advance = restarts.select(partial, advance);
        }
        let before = self.position;
        self.position.advance(advance);
        if cycle.mode(values) == ShapeMode::Envelope {
            self.position.stay_within(before);
        }
    }
}
