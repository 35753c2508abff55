//! Lane and Hoory's envelope: a linear attack, then a decay and a release that cover 99 % of
//! their way in the set time. Around it are a delay, a hold, a curve for each stage and a loop.

mod gate;
mod rates;

pub use gate::{Gate, samples_left};
pub use rates::{Bends, EnvelopeRates, Fall, SLOWEST_TAIL, fall_at, rise_at};

use crate::block::BLOCK;
use crate::fixed::*;
use crate::math::Dividend;
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};
use gate::Delay;

/// A release ends in silence at −84 dB, after 2.1 times its set time.
const SILENCE: Fine = fine(1.0 / 16_384.0);
/// What is left of the decay when its set time is over.
const DECAY_END: Fine = fine(0.01);
/// A curve acts on a rate up to this one, so that its products fit. A quicker stage has no shape to speak of.
const QUICKEST_BENT: Fine = fine(0.25);

/// The level at each sample of a block.
pub type Levels<I> = [Fine<V<I>>; BLOCK];

/// One envelope's knobs, as [`EnvelopeRates`] translates them.
#[derive(Clone, Copy)]
pub struct Setting<'a, I> {
    /// The rise in one sample, even for [`Adsr::tick`].
    pub attack: Fine<V<I>>,
    pub decay: Fine<V<I>>,
    pub sustain: Fine<V<I>>,
    pub release: Fine<V<I>>,
    /// It runs through all stages by itself, and takes no notice of the key's release.
    pub is_one_shot: bool,
    pub extras: Option<&'a Extras<I>>,
}

/// At their defaults they change no bit, so they can be left out.
#[derive(Clone, Copy)]
pub struct Extras<I> {
    /// The share of its time that one sample takes.
    pub delay: Fine<V<I>>,
    /// The same for one update.
    pub hold: Fine<V<I>>,
    /// The first and the last speed.
    pub attack: [Unit<V<I>>; 2],
    pub decay: Fall<I>,
    pub release: Fall<I>,
    /// While the key is down, the end of the decay starts the attack again.
    pub is_looped: bool,
}

/// What the levels do during a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    /// They all stay at [`Adsr::level`], and were not written out.
    Still,
    Moving,
}

per_voice! {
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
        delay: Delay<I>,
        /// The share of the hold that is left, with which the decay starts.
        hold_left: Fine<V<I>>,
        /// The level that the release has started from.
        span: Fine<V<I>>,
    }
}

impl<I: Isa> Adsr<I> {
    /// The lanes that have come to their end.
    #[inline(always)]
    pub fn is_silent(&self) -> Mask<I> {
        self.level.is_zero() & !(self.attacking | self.decaying | self.delay.is_waiting)
    }

    /// Whether it is in a stage that only [`Extras`] can end.
    #[inline(always)]
    pub fn needs_extras(&self) -> bool {
        (self.delay.is_waiting | self.is_holding()).any()
    }

    #[inline(always)]
    fn is_holding(&self) -> Mask<I> {
        self.decaying & !self.hold_left.is_zero()
    }

    /// The lanes that stay as they are until their gate moves, for an envelope that neither is a one-shot nor loops.
    #[inline(always)]
    pub fn is_at_rest(&self, sustain: Fine<V<I>>) -> Mask<I> {
        let is_settled = self.progress.is_zero() & self.level.eq(self.decaying.keep(sustain));
        is_settled & !(self.attacking | self.delay.is_waiting | (self.key_is_up & self.decaying))
    }

    /// The lanes whose gate is yet to move, or that fade out.
    #[inline(always)]
    fn is_eventful(&self, gate: &Gate<I>) -> Mask<I> {
        gate.has_key_event() | !gate.fade.eq(0) | self.fading
    }

    /// Takes the place of [`Self::render`] if all these lanes are at rest and stay so, which spares the caller
    /// its [`Setting`]. Returns whether it has.
    #[inline(always)]
    pub fn rest(&mut self, sustain: Fine<V<I>>, gate: &Gate<I>, lanes: Mask<I>) -> bool {
        let may_move = self.is_eventful(gate) | !self.is_at_rest(sustain);
        let rests = !(may_move & lanes).any();
        if rests {
            self.sustain = sustain;
        }
        rests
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
        self.span = lanes.select(self.level, self.span);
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

    /// The attack's rise in one sample from where it is.
    #[inline(always)]
    fn rise(&self, setting: &Setting<I>) -> Fine<V<I>> {
        let Some(&Extras { attack: [first, last], .. }) = setting.extras else { return setting.attack };
        setting.attack + setting.attack.min(QUICKEST_BENT).scale(first.lerp(last, self.progress) - ONE)
    }

    /// What a curve adds to the fall of one update.
    #[inline(always)]
    fn bend(&self, extras: &Extras<I>, rate: Fine<V<I>>) -> Fine<V<I>> {
        type Speed = Fixed<27>;
        let Extras { decay, release, .. } = extras;
        let mut slope = self.decaying.select(decay.linear, release.linear);
        let square = self.decaying.select(decay.square, release.square);
        let span = self.decaying.select(FINE_ONE, self.span);
        if square.any() {
            slope += square.scale(self.progress.min(span).over::<Unit>(span));
        }
        let constant = self.decaying.select(decay.constant, release.constant);
        self.progress.dot::<Speed>(slope, span, constant).times::<Fine>(rate.min(QUICKEST_BENT))
    }

    #[inline(always)]
    fn update(&mut self, setting: &Setting<I>, rise: Fine<V<I>>) {
        let rate = self.decaying.select(setting.decay, setting.release);
        // Taking a least bit more makes sure that the smallest remainder reaches zero.
        let mut fallen = self.progress - self.progress.scale(rate) - Fine::LEAST;
        if let Some(extras) = setting.extras {
            fallen = self
                .is_holding()
                .select(self.progress, (fallen - self.bend(extras, rate)).min(self.progress - Fine::LEAST));
        }
        let fallen = fallen.gt((!self.decaying).keep(SILENCE)).keep(fallen);
        let risen = self.progress + rise.min(FINE_ONE - self.progress);
        self.progress = self.attacking.select(risen, fallen);
        let peaked = self.attacking & self.progress.eq(FINE_ONE);
        self.attacking ^= peaked;
        self.decaying |= peaked;
        self.level = self.decaying.select(setting.sustain.lerp(FINE_ONE, self.progress), self.progress);
        if let Some(extras) = setting.extras {
            self.hold_left = (peaked.select(FINE_ONE, self.hold_left) - extras.hold).max(Fine::<i32>::ZERO);
            self.open(self.decaying & self.progress.lt(DECAY_END) & !self.key_is_up & Mask::splat(extras.is_looped));
        }
        if setting.is_one_shot {
            self.close(self.decaying & self.progress.lt(DECAY_END));
        }
    }

    #[inline(always)]
    fn delayed(&mut self, setting: &Setting<I>, gate: &Gate<I>) -> (Gate<I>, Mask<I>) {
        match setting.extras {
            Some(extras) => self.delay.pass(gate, extras.delay, setting.is_one_shot),
            None => (*gate, Mask::NONE),
        }
    }

    /// One update for the whole block, for an envelope that is read once a block. A stage that
    /// starts inside the block moves by the part of the block that is left.
    #[inline(always)]
    pub fn tick(&mut self, setting: Setting<I>, gate: &Gate<I>) {
        let (gate, is_let_go) = self.delayed(&setting, gate);
        self.tick_on_time(setting, &gate);
        self.key_is_up |= is_let_go;
    }

    #[inline(always)]
    fn tick_on_time(&mut self, mut setting: Setting<I>, gate: &Gate<I>) {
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
        let mut rise = Fine::ZERO;
        let mut peaks = Mask::NONE;
        let mut spare_samples = Unit::ZERO;
        if self.attacking.any() {
            let each_sample = self.rise(&setting);
            spare_samples = attack_samples.to::<Unit>() - (FINE_ONE - self.progress).over::<Unit>(each_sample);
            peaks = self.attacking & !spare_samples.is_negative();
            rise = peaks.select(FINE_ONE, (self.attacking & !peaks).keep(each_sample).wrapping_mul(attack_samples));
        }
        self.update(&setting, rise);
        let peaks = peaks & !self.is_holding();
        if !peaks.any() {
            return;
        }
        let bend = setting.extras.map_or(
            Fine::ZERO,
            #[inline(always)]
            |extras| peaks.keep(self.bend(extras, setting.decay)),
        );
        let fallen = FINE_ONE
            - (setting.decay + bend.min(FINE_ONE - setting.decay))
                .scale(peaks.keep(spare_samples).exact_div::<BLOCK>());
        self.progress = peaks.select(fallen, self.progress);
        self.level = peaks.select(setting.sustain.lerp(FINE_ONE, fallen), self.level);
    }

    /// One update for each sample.
    #[inline(always)]
    pub fn render(&mut self, setting: Setting<I>, gate: &Gate<I>, fade: Fine, out: &mut Levels<I>) -> Motion {
        let (gate, is_let_go) = self.delayed(&setting, gate);
        let motion = self.render_on_time(setting, &gate, fade, out);
        self.key_is_up |= is_let_go;
        motion
    }

    #[inline(always)]
    fn render_on_time(&mut self, mut setting: Setting<I>, gate: &Gate<I>, fade: Fine, out: &mut Levels<I>) -> Motion {
        self.let_go(Mask::NONE, &setting);
        let mut sustain = Ramp::follow(&mut self.sustain, setting.sustain, !self.decaying);
        let is_eventful = self.is_eventful(gate).any();
        let runs_on = setting.is_one_shot || setting.extras.is_some_and(|extras| extras.is_looped);
        if !(is_eventful || runs_on || (self.attacking | !self.progress.is_zero()).any()) {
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
            state.update(&setting, state.rise(&setting));
            *out = state.level;
        }
        *self = state;
        Motion::Moving
    }
}
