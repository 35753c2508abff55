//! This module runs an envelope as a modulation source, and derives every envelope's settings from its parameters.

use super::context::BlockContext;
use super::params::VoiceParams;
use octavolt_dsp::adsr::{Adsr, EnvelopeRates, Extras, Gate, Setting};
use octavolt_dsp::blep::BLEP_DELAY;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::*;
use octavolt_dsp::per_voice;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_patch::table::{AMP_ENVELOPE, Env};

/// The samples of attack in a voice's first block.
const FIRST_BLOCK_SAMPLES: i32 = (BLOCK - BLEP_DELAY) as i32;

per_voice! {
    pub struct VoiceEnvelope<I> {
        pub adsr: Adsr<I>,
        /// A voice starts at the level that its envelope has after one block. Blocks are shorter at higher sample
        /// rates, so the output holds at this level, that of a nominal block, until the attack catches up.
        start_level: Fine<V<I>>,
        /// The sustain level at which the envelope has settled, plus one LSB. Zero means that it has not settled.
        settled_at: Fine<V<I>>,
    }
}

impl<I: Isa> VoiceEnvelope<I> {
    /// Returns the lanes in which envelope `n` may move without a gate event.
    #[inline(always)]
    pub fn may_move(&self, context: &BlockContext, params: &VoiceParams<I>, n: usize) -> Mask<I> {
        if is_self_running(context, n) { Mask::ALL } else { !self.settled_at.eq(sustain(params, n) + Fine::LSB) }
    }

    /// Advances the envelope to the end of the block, and returns its level.
    #[inline(always)]
    pub fn advance(
        &mut self,
        context: &BlockContext,
        params: &VoiceParams<I>,
        n: usize,
        gate: &Gate<I>,
        fresh: Mask<I>,
    ) -> Unit<V<I>> {
        let (rates, mut storage) = (&context.tables.per_block, None);
        let extras =
            has_extras(context, params, n, &self.adsr).then(|| &*storage.insert(extras(context, params, n, rates)));
        let mut setting = setting(context, params, n, rates, extras);
        if n != AMP_ENVELOPE {
            setting.attack = setting.attack.min(context.tables.max_attack_step);
            let rise = setting.attack.scale(context.tables.nominal_block).min(FINE_ONE / FIRST_BLOCK_SAMPLES);
            self.start_level = fresh.select(rise * FIRST_BLOCK_SAMPLES, self.start_level);
        }
        self.adsr.tick(setting, gate);
        self.start_level = (self.adsr.attacking & self.adsr.level.lt(self.start_level)).keep(self.start_level);
        self.settled_at = self.adsr.is_settled(setting.sustain).keep(setting.sustain + Fine::LSB);
        self.adsr.level.max(self.start_level).to::<Unit>()
    }
}

/// Returns whether envelope `n` is a one-shot or loops.
#[inline(always)]
pub fn is_self_running(context: &BlockContext, n: usize) -> bool {
    context.controls.values.is_on(Env::Trigger.of(n)) || context.controls.values.is_on(Env::Loop.of(n))
}

#[inline(always)]
pub fn sustain<I: Isa>(params: &VoiceParams<I>, n: usize) -> Fine<V<I>> {
    params.get(Env::Sustain.of(n)).to::<Fine>()
}

/// Returns the ADSR settings of envelope `n`. `rates` applies to the decay and the release; the attack is per sample.
#[inline(always)]
pub fn setting<'a, I: Isa>(
    context: &BlockContext,
    params: &VoiceParams<I>,
    n: usize,
    rates: &EnvelopeRates,
    extras: Option<&'a Extras<I>>,
) -> Setting<'a, I> {
    Setting {
        attack: params.lookup(Env::Attack.of(n), &context.tables.per_sample.linear),
        decay: params.lookup(Env::Decay.of(n), &rates.exponential),
        sustain: sustain(params, n),
        release: params.lookup(Env::Release.of(n), &rates.exponential),
        is_one_shot: context.controls.values.is_on(Env::Trigger.of(n)),
        extras,
    }
}

#[inline(always)]
pub fn has_extras<I: Isa>(context: &BlockContext, params: &VoiceParams<I>, n: usize, envelope: &Adsr<I>) -> bool {
    let is_timed = params.is_nonzero(Env::Delay.of(n)) || params.is_nonzero(Env::Hold.of(n)) || envelope.needs_extras();
    let is_curved =
        [Env::AttackCurve, Env::DecayCurve, Env::ReleaseCurve].iter().any(|curve| params.may_differ(curve.of(n), HALF));
    is_timed || is_curved || context.controls.values.is_on(Env::Loop.of(n))
}

/// Returns the delay, hold, curves and loop of envelope `n`. `rates` applies to the hold; the delay is per sample.
pub fn extras<I: Isa>(context: &BlockContext, params: &VoiceParams<I>, n: usize, rates: &EnvelopeRates) -> Extras<I> {
    let curves = &context.tables.envelope_curves;
    I::enter(
        #[inline(always)]
        || Extras {
            delay: params.lookup(Env::Delay.of(n), &context.tables.per_sample.linear),
            hold: params.lookup(Env::Hold.of(n), &rates.linear),
            attack: curves.attack(
                #[inline(always)]
                |curve| params.lookup(Env::AttackCurve.of(n), curve),
                params.get(Env::AttackCurve.of(n)),
            ),
            decay: curves.fall(
                #[inline(always)]
                |curve| params.lookup(Env::DecayCurve.of(n), curve),
            ),
            release: curves.fall(
                #[inline(always)]
                |curve| params.lookup(Env::ReleaseCurve.of(n), curve),
            ),
            is_looped: context.controls.values.is_on(Env::Loop.of(n)),
        },
    )
}
