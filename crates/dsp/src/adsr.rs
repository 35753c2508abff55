//! Lane and Hoory's envelope: a linear attack, then a decay and a release that cover 99 % of
//! their way in the set time.

use super::fixed::*;
use super::ramp::Ramp;
use super::simd::{Isa, Mask, V};
use super::tables::Curve;
use super::{BLOCK, BLOCK_BITS, Block};

/// A release ends in silence at −84 dB, after 2.1 times its set time.
const SILENCE: Fine = FINE_ONE >> 14;
/// What is left of the decay when its set time is over.
const DECAY_END: Fine = fine(0.01);
/// How long a stolen voice takes to fade from full level, in seconds.
const FADE_TIME: f64 = 0.004;

/// What the time knobs mean at one update rate.
pub struct EnvelopeRates {
    /// The rise in each update, as a [`Fine`].
    pub linear: Curve,
    /// The share of the remaining way that each update covers, 1 − γ, as a [`Fine`].
    pub exponential: Curve,
    pub fade: Fine,
}

impl EnvelopeRates {
    #[allow(clippy::float_arithmetic)]
    pub fn new(updates_per_second: f64) -> Self {
        let linear = |seconds: f64| fine((1.0 / (seconds * updates_per_second)).min(1.0));
        let ln_gamma = |seconds: f64| libm::log(0.01) / (seconds * updates_per_second);
        Self {
            linear: Curve::of_time(linear),
            exponential: Curve::of_time(|seconds| fine(-libm::expm1(ln_gamma(seconds)))),
            fade: linear(FADE_TIME),
        }
    }
}

/// One envelope's knobs, as [`EnvelopeRates`] translates them.
#[derive(Clone, Copy)]
pub struct Shape<I> {
    pub attack: Fine<V<I>>,
    pub decay: Fine<V<I>>,
    pub sustain: Fine<V<I>>,
    pub release: Fine<V<I>>,
    /// Run through all stages by itself, and take no notice of the key's release.
    pub pulse: bool,
}

/// When the next key events fall, in samples from the start of the block, plus one. Zero is never.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Gate<I> {
    pub open: V<I>,
    pub close: V<I>,
    pub fade: V<I>,
}

impl<I: Isa> Gate<I> {
    /// Moves on to the next block.
    #[inline(always)]
    pub fn advance(&mut self) {
        for time in [&mut self.open, &mut self.close, &mut self.fade] {
            *time = (*time - BLOCK as i32).max(0);
        }
    }
}

/// With neither stage mask set, the envelope is in its release, or silent.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Adsr<I> {
    pub level: Fine<V<I>>,
    /// The level, except in the decay, where it is the share of the way that is left.
    pub progress: Fine<V<I>>,
    pub attacking: Mask<I>,
    pub decaying: Mask<I>,
    /// The key has been let go, which a pulse envelope takes no notice of.
    key_is_up: Mask<I>,
    fading: Mask<I>,
    sustain: Fine<V<I>>,
}

impl<I: Isa> Adsr<I> {
    /// The lanes that have come to their end.
    #[inline(always)]
    pub fn is_silent(&self) -> Mask<I> {
        self.level.eq(0) & !(self.attacking | self.decaying)
    }

    /// Whether [`Self::tick`] would change nothing, for an envelope whose trigger is not a pulse.
    #[inline(always)]
    pub fn is_at_rest(&self, sustain: Fine<V<I>>, gate: &Gate<I>) -> bool {
        let is_off_level = self.level ^ (sustain & self.decaying);
        !(gate.open | gate.close | self.attacking | self.progress | is_off_level | (self.key_is_up & self.decaying))
            .any()
    }

    /// Starts the attack from wherever the level is.
    #[inline(always)]
    fn open(&mut self, lanes: Mask<I>) {
        self.progress = lanes.select(self.level, self.progress);
        self.attacking |= lanes;
        self.key_is_up &= !lanes;
        self.decaying &= !lanes;
    }

    #[inline(always)]
    fn close(&mut self, lanes: Mask<I>) {
        self.progress = lanes.select(self.level, self.progress);
        self.attacking &= !lanes;
        self.decaying &= !lanes;
    }

    /// Notes these keys' release, and acts on every release so far, in case the trigger was a pulse
    /// when it came.
    #[inline(always)]
    fn let_go(&mut self, lanes: Mask<I>, pulse: bool) {
        self.key_is_up |= lanes;
        if !pulse {
            self.close(self.key_is_up & (self.attacking | self.decaying));
        }
    }

    #[inline(always)]
    fn update(&mut self, shape: &Shape<I>) {
        let rate = self.decaying.select(shape.decay, shape.release);
        // Taking one more makes sure that the smallest remainder reaches zero.
        let fallen = self.progress - self.progress.scale_fine(rate) - 1;
        let fallen = fallen & fallen.gt(!self.decaying & SILENCE);
        let risen = self.progress + shape.attack.min(V::from(FINE_ONE) - self.progress);
        self.progress = self.attacking.select(risen, fallen);
        let peaked = self.attacking & self.progress.eq(FINE_ONE);
        self.attacking ^= peaked;
        self.decaying |= peaked;
        let decay = shape.sustain + (V::from(FINE_ONE) - shape.sustain).scale_fine(self.progress);
        self.level = self.decaying.select(decay, self.progress);
        if shape.pulse {
            self.close(self.decaying & self.progress.lt(DECAY_END));
        }
    }

    /// One update for the whole block, for an envelope that is read once a block. A stage that
    /// starts inside the block moves by the part of the block that is left.
    #[inline(always)]
    pub fn tick(&mut self, mut shape: Shape<I>, gate: &Gate<I>) {
        let block = BLOCK as i32;
        self.let_go(0.into(), shape.pulse);
        if (gate.open | gate.close).any() {
            let opens = gate.open.gt(0) & gate.open.lt(block + 1);
            let closes = gate.close.gt(gate.open) & gate.close.lt(block + 1);
            self.open(opens);
            self.let_go(closes, shape.pulse);
            let left = V::from(block + 1);
            shape.attack = shape.attack.mul_shift(opens.select(left - gate.open, block), BLOCK_BITS);
            shape.release = shape.release.mul_shift(closes.select(left - gate.close, block), BLOCK_BITS);
        }
        self.update(&shape);
    }

    /// One update for each sample. Returns false, leaving `out` alone, if every level stays as it is.
    #[inline(always)]
    pub fn render(&mut self, mut shape: Shape<I>, gate: &Gate<I>, fade: Fine, out: &mut Block<I>) -> bool {
        self.let_go(0.into(), shape.pulse);
        let mut sustain = Ramp::follow(&mut self.sustain, shape.sustain, !self.decaying);
        let eventful = (gate.open | gate.close | gate.fade | self.fading).any();
        let off_sustain = self.decaying & (self.level ^ shape.sustain);
        if !(eventful || shape.pulse || (self.attacking | self.progress).any()) {
            // Every voice is sustaining or silent, so only the sustain knob can move it.
            if off_sustain.any() {
                for out in out {
                    self.level = sustain.next() & self.decaying;
                    *out = self.level;
                }
            }
            return off_sustain.any();
        }
        let mut state = *self;
        for (sample, out) in out.iter_mut().enumerate() {
            shape.sustain = sustain.next();
            if eventful {
                let now = sample as i32 + 1;
                state.fading |= gate.fade.eq(now);
                state.open(gate.open.eq(now));
                state.let_go(gate.close.eq(now), shape.pulse);
                state.close(state.fading);
                state.progress = (state.progress - (state.fading & fade)).max(0);
                shape.release &= !state.fading;
            }
            state.update(&shape);
            *out = state.level;
        }
        *self = state;
        true
    }
}
