//! Lane and Hoory's envelope: a linear attack, then a decay and a release that cover 99 % of
//! their way in the set time.

use crate::block::BLOCK;
use crate::curve::Curve;
use crate::fixed::*;
use crate::math::Dividend;
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};

/// A release ends in silence at −84 dB, after 2.1 times its set time.
const SILENCE: Fine = fine(1.0 / 16_384.0);
/// What is left of the decay when its set time is over.
const DECAY_END: Fine = fine(0.01);
/// How long a stolen voice takes to fade from full level, in seconds.
const FADE_TIME: f64 = 0.004;

/// The level at each sample of a block.
pub type Levels<I> = [Fine<V<I>>; BLOCK];

/// What the time knobs mean at one update rate.
pub struct EnvelopeRates {
    /// The rise of a straight line in each update.
    pub linear: Curve<Fine>,
    /// The share of the remaining way that each update covers, 1 − γ.
    pub exponential: Curve<Fine>,
    /// A stolen voice's fall in each update.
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
pub struct Setting<I> {
    /// The rise in one sample, even for [`Adsr::tick`].
    pub attack: Fine<V<I>>,
    pub decay: Fine<V<I>>,
    pub sustain: Fine<V<I>>,
    pub release: Fine<V<I>>,
    /// It runs through all stages by itself, and takes no notice of the key's release.
    pub is_one_shot: bool,
}

/// What the levels do during a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    /// They all stay at [`Adsr::level`], and were not written out.
    Still,
    Moving,
}

per_voice! {
    /// When the next key events fall, in samples from the start of the block, plus one. Zero is never.
    pub struct Gate<I> {
        pub open: V<I>,
        pub close: V<I>,
        pub fade: V<I>,
    }

    /// With neither stage mask set, the envelope is in its release, or silent.
    pub struct Adsr<I> {
        pub level: Fine<V<I>>,
        /// The level, except in the decay, where it is the share of the way that is left.
        pub progress: Fine<V<I>>,
        pub attacking: Mask<I>,
        pub decaying: Mask<I>,
        /// The key has been let go, which a one-shot envelope takes no notice of.
        key_is_up: Mask<I>,
        fading: Mask<I>,
        sustain: Fine<V<I>>,
    }
}

impl<I: Isa> Gate<I> {
    /// The lanes whose gate opens within this block.
    #[inline(always)]
    pub fn opens(&self) -> Mask<I> {
        self.open.gt(0) & self.open.lt(BLOCK as i32 + 1)
    }

    /// An opening that is still to come is early enough. It cancels a later closing.
    pub fn open_at(&mut self, lane: usize, sample: usize) {
        if self.open[lane] == 0 {
            self.open[lane] = sample as i32 + 1;
        }
        if self.close[lane] >= self.open[lane] {
            self.close[lane] = 0;
        }
    }

    /// A note of no length lasts one sample.
    pub fn close_at(&mut self, lane: usize, sample: usize) {
        self.close[lane] = (sample as i32).max(self.open[lane]) + 1;
    }

    pub fn fade_at(&mut self, lane: usize, sample: usize) {
        self.fade[lane] = sample as i32 + 1;
    }

    /// Moves on to the next block.
    #[inline(always)]
    pub fn advance(&mut self) {
        for time in [&mut self.open, &mut self.close, &mut self.fade] {
            *time = (*time - BLOCK as i32).max(0);
        }
    }
}

/// The samples of the block from a gate's `time` on, in the lanes where it `falls`; elsewhere all.
#[inline(always)]
pub fn samples_left<I: Isa>(time: V<I>, falls: Mask<I>) -> V<I> {
    falls.select(V::from(BLOCK as i32 + 1) - time, BLOCK as i32)
}

impl<I: Isa> Adsr<I> {
    /// The lanes that have come to their end.
    #[inline(always)]
    pub fn is_silent(&self) -> Mask<I> {
        self.level.is_zero() & !(self.attacking | self.decaying)
    }

    /// Whether [`Self::tick`] would change nothing, for an envelope that is not a one-shot.
    #[inline(always)]
    pub fn is_at_rest(&self, sustain: Fine<V<I>>, gate: &Gate<I>) -> bool {
        let is_settled =
            (gate.open | gate.close).eq(0) & self.progress.is_zero() & self.level.eq(self.decaying.keep(sustain));
        !(!is_settled | self.attacking | (self.key_is_up & self.decaying)).any()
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

    /// Notes these keys' release, and acts on every release so far, in case the envelope was a
    /// one-shot when it came.
    #[inline(always)]
    fn let_go(&mut self, lanes: Mask<I>, setting: &Setting<I>) {
        self.key_is_up |= lanes;
        if !setting.is_one_shot {
            self.close(self.key_is_up & (self.attacking | self.decaying));
        }
    }

    #[inline(always)]
    fn update(&mut self, setting: &Setting<I>) {
        let rate = self.decaying.select(setting.decay, setting.release);
        // Taking a least bit more makes sure that the smallest remainder reaches zero.
        let fallen = self.progress - self.progress.scale(rate) - Fine::LEAST;
        let fallen = fallen.gt((!self.decaying).keep(SILENCE)).keep(fallen);
        let risen = self.progress + setting.attack.min(FINE_ONE - self.progress);
        self.progress = self.attacking.select(risen, fallen);
        let peaked = self.attacking & self.progress.eq(FINE_ONE);
        self.attacking ^= peaked;
        self.decaying |= peaked;
        self.level = self.decaying.select(setting.sustain.lerp(FINE_ONE, self.progress), self.progress);
        if setting.is_one_shot {
            self.close(self.decaying & self.progress.lt(DECAY_END));
        }
    }

    /// One update for the whole block, for an envelope that is read once a block. A stage that
    /// starts inside the block moves by the part of the block that is left.
    #[inline(always)]
    pub fn tick(&mut self, mut setting: Setting<I>, gate: &Gate<I>) {
        self.let_go(Mask::NONE, &setting);
        let mut attack_samples = V::from(BLOCK as i32);
        if (gate.open | gate.close).any() {
            let opens = gate.opens();
            let closes = gate.close.gt(gate.open) & gate.close.lt(BLOCK as i32 + 1);
            self.open(opens);
            self.let_go(closes, &setting);
            attack_samples = samples_left(gate.open, opens);
            setting.release = setting.release.scale(samples_left(gate.close, closes).exact_div::<BLOCK>());
        }
        if !self.attacking.any() {
            return self.update(&setting);
        }
        let samples_to_peak = (FINE_ONE - self.progress).over::<Unit>(setting.attack);
        let spare_samples = attack_samples.to::<Unit>() - samples_to_peak;
        let peaks = self.attacking & !spare_samples.is_negative();
        let rise = (self.attacking & !peaks).keep(setting.attack).wrapping_mul(attack_samples);
        setting.attack = peaks.select(FINE_ONE, rise);
        self.update(&setting);
        let fallen = FINE_ONE - setting.decay.scale(peaks.keep(spare_samples).exact_div::<BLOCK>());
        self.progress = peaks.select(fallen, self.progress);
        self.level = peaks.select(setting.sustain.lerp(FINE_ONE, fallen), self.level);
    }

    /// One update for each sample.
    #[inline(always)]
    pub fn render(&mut self, mut setting: Setting<I>, gate: &Gate<I>, fade: Fine, out: &mut Levels<I>) -> Motion {
        self.let_go(Mask::NONE, &setting);
        let mut sustain = Ramp::follow(&mut self.sustain, setting.sustain, !self.decaying);
        let is_eventful = (!(gate.open | gate.close | gate.fade).eq(0) | self.fading).any();
        if !(is_eventful || setting.is_one_shot || (self.attacking | !self.progress.is_zero()).any()) {
            // Every voice is sustaining or silent, so only the sustain knob can move it.
            if !(self.decaying & !self.level.eq(setting.sustain)).any() {
                return Motion::Still;
            }
            for out in out {
                self.level = self.decaying.keep(sustain.advance());
                *out = self.level;
            }
            return Motion::Moving;
        }
        let mut state = *self;
        for (sample, out) in out.iter_mut().enumerate() {
            setting.sustain = sustain.advance();
            if is_eventful {
                let now = sample as i32 + 1;
                state.fading |= gate.fade.eq(now);
                state.open(gate.open.eq(now));
                state.let_go(gate.close.eq(now), &setting);
                state.close(state.fading);
                state.progress = (state.progress - state.fading.keep(fade)).max(Fine::<i32>::ZERO);
                setting.release = (!state.fading).keep(setting.release);
            }
            state.update(&setting);
            *out = state.level;
        }
        *self = state;
        Motion::Moving
    }
}
