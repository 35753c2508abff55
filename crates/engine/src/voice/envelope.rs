//! An envelope as a source, and what the knobs set any envelope to.

use super::context::BlockContext;
use super::knobs::Knobs;
use octavolt_dsp::adsr::{Adsr, EnvelopeRates, Extras, Gate, Setting};
use octavolt_dsp::blep::BUS_DELAY;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;
use octavolt_dsp::per_voice;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_patch::table::{AMP_ENVELOPE, Env};

/// What a voice's first block has of its attack.
const FIRST_SAMPLES: i32 = (BLOCK - BUS_DELAY) as i32;

per_voice! {
    pub struct VoiceEnvelope<I> {
        pub adsr: Adsr<I>,
        /// A voice starts with what its envelope is after a block. So that a shorter block makes no
        /// difference, it waits at this level until the attack has caught up.
        head_start: Fine<V<I>>,
        /// The least bit above the Sustain with which it has come to rest. Zero while it has not.
        rests_below: Fine<V<I>>,
    }
}

impl<I: Isa> VoiceEnvelope<I> {
    /// The lanes in which envelope `n` may move although no key does.
    #[inline(always)]
    pub fn is_restless(&self, context: &BlockContext, knobs: &Knobs<I>, n: usize) -> Mask<I> {
        if runs_on(context, n) { Mask::ALL } else { !self.rests_below.eq(sustain(knobs, n) + Fine::LEAST) }
    }

    /// Moves it to the end of the block, and returns its level.
    #[inline(always)]
    pub fn advance(
        &mut self,
        context: &BlockContext,
        knobs: &Knobs<I>,
        n: usize,
        gate: &Gate<I>,
        fresh: Mask<I>,
    ) -> Unit<V<I>> {
        let (rates, mut room) = (&context.tables.per_block, None);
        let extras = has_extras(context, knobs, n, &self.adsr).then(|| &*room.insert(extras(context, knobs, n, rates)));
        let mut setting = setting(context, knobs, n, rates, extras);
        if n != AMP_ENVELOPE {
            setting.attack = setting.attack.min(context.tables.quickest_attack);
            let rise = setting.attack.scale(context.tables.nominal_block).min(FINE_ONE / FIRST_SAMPLES);
            self.head_start = fresh.select(rise * FIRST_SAMPLES, self.head_start);
        }
        self.adsr.tick(setting, gate);
        self.head_start = (self.adsr.attacking & self.adsr.level.lt(self.head_start)).keep(self.head_start);
        self.rests_below = self.adsr.is_at_rest(setting.sustain).keep(setting.sustain + Fine::LEAST);
        self.adsr.level.max(self.head_start).to::<Unit>()
    }
}

/// Whether envelope `n` is a one-shot or loops.
#[inline(always)]
pub fn runs_on(context: &BlockContext, n: usize) -> bool {
    context.controls.values.is_on(Env::Trigger.of(n)) || context.controls.values.is_on(Env::Loop.of(n))
}

#[inline(always)]
pub fn sustain<I: Isa>(knobs: &Knobs<I>, n: usize) -> Fine<V<I>> {
    knobs.get(Env::Sustain.of(n)).to::<Fine>()
}

/// `rates` are those of the decay and the release.
#[inline(always)]
pub fn setting<'a, I: Isa>(
    context: &BlockContext,
    knobs: &Knobs<I>,
    n: usize,
    rates: &EnvelopeRates,
    extras: Option<&'a Extras<I>>,
) -> Setting<'a, I> {
    Setting {
        attack: knobs.through(Env::Attack.of(n), &context.tables.per_sample.linear),
        decay: knobs.through(Env::Decay.of(n), &rates.exponential),
        sustain: sustain(knobs, n),
        release: knobs.through(Env::Release.of(n), &rates.exponential),
        is_one_shot: context.controls.values.is_on(Env::Trigger.of(n)),
        extras,
    }
}

#[inline(always)]
pub fn has_extras<I: Isa>(context: &BlockContext, knobs: &Knobs<I>, n: usize, envelope: &Adsr<I>) -> bool {
    let is_timed = knobs.is_up(Env::Delay.of(n)) || knobs.is_up(Env::Hold.of(n)) || envelope.needs_extras();
    let is_bent =
        [Env::AttackCurve, Env::DecayCurve, Env::ReleaseCurve].iter().any(|curve| knobs.leaves(curve.of(n), HALF));
    is_timed || is_bent || context.controls.values.is_on(Env::Loop.of(n))
}

/// `rates` are those of the hold.
pub fn extras<I: Isa>(context: &BlockContext, knobs: &Knobs<I>, n: usize, rates: &EnvelopeRates) -> Extras<I> {
    let bends = &context.tables.bends;
    I::enter(
        #[inline(always)]
        || Extras {
            delay: knobs.through(Env::Delay.of(n), &context.tables.per_sample.linear),
            hold: knobs.through(Env::Hold.of(n), &rates.linear),
            attack: bends.attack(
                #[inline(always)]
                |curve| knobs.through(Env::AttackCurve.of(n), curve),
                knobs.get(Env::AttackCurve.of(n)),
            ),
            decay: bends.fall(
                #[inline(always)]
                |curve| knobs.through(Env::DecayCurve.of(n), curve),
            ),
            release: bends.fall(
                #[inline(always)]
                |curve| knobs.through(Env::ReleaseCurve.of(n), curve),
            ),
            is_looped: context.controls.values.is_on(Env::Loop.of(n)),
        },
    )
}
