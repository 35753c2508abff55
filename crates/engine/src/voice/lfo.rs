//! One LFO of a voice, with its restart and its fade-in.

use super::context::BlockContext;
use super::knobs::Knobs;
use crate::patch::table::{self, LFO_WAVES};
use octavolt_dsp::adsr::{Gate, samples_left};
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::Lfo;
use octavolt_dsp::per_voice;
use octavolt_dsp::ramp::smooth;
use octavolt_dsp::simd::{Isa, Mask, V};

/// A voice's LFOs start this many cycles apart, so that their random waves differ.
const LFO_DISTANCE: i32 = 1_048_576;

pub struct LfoInput<'a, I> {
    pub context: &'a BlockContext<'a>,
    pub knobs: &'a Knobs<'a, I>,
    /// Which of the voice's LFOs it is.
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
    pub fn advance(&mut self, input: &LfoInput<I>, fresh: Mask<I>) {
        let LfoInput { context, n, .. } = *input;
        if self.jump.any() {
            self.jump = smooth(self.jump, Unit::ZERO, context.tables.smoothing, Mask::NONE);
        }
        let restarts = input.gate.opens();
        let jumps = restarts & !fresh;
        if !jumps.any() {
            return self.run(input, restarts);
        }
        let mut undisturbed = *self;
        undisturbed.run(input, Mask::NONE);
        self.run(input, restarts);
        self.jump = jumps.select(undisturbed.value(context, n) - self.plain_value(context, n), self.jump);
    }

    /// From −1 to 1.
    #[inline(always)]
    pub fn value(&self, context: &BlockContext, n: usize) -> Unit<V<I>> {
        (self.plain_value(context, n) + self.jump).clamp(-ONE, ONE)
    }

    #[inline(always)]
    fn plain_value(&self, context: &BlockContext, n: usize) -> Unit<V<I>> {
        self.position.value(context.controls.values.pick(table::Lfo::Wave.of(n), LFO_WAVES)).scale(self.fade)
    }

    #[inline(always)]
    fn run(&mut self, input: &LfoInput<I>, restarts: Mask<I>) {
        let LfoInput { context, knobs, n, gate, seed } = *input;
        let Self { position, fade, .. } = self;
        let mut advance = match context.lfos[n].synced_advance {
            Some(advance) => advance.into(),
            None => knobs.through(table::Lfo::Rate.of(n), &context.tables.lfo_rate),
        };
        if restarts.any() {
            let first_cycle = seed.wrapping_add(position.cycle).wrapping_add((n as i32 + 1) * LFO_DISTANCE);
            position.cycle = restarts.select(first_cycle, position.cycle);
            position.phase = (!restarts).keep(position.phase);
            *fade = (!restarts).keep(*fade);
            let partial = advance.floor_div::<BLOCK>().short_times::<Phase>(samples_left(gate.open, restarts));
            advance = restarts.select(partial, advance);
        }
        position.advance(advance);
        if context.controls.values.is_on(table::Lfo::Mode.of(n)) {
            *position = Lfo::at(context.lfos[n].position);
        }
        let fade_left = FINE_ONE - *fade;
        if fade_left.any() {
            *fade += knobs.through(table::Lfo::Fade.of(n), &context.tables.per_block.linear).min(fade_left);
        }
    }
}
