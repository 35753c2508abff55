//! Lane and Hoory's ADSR envelope: a linear attack, then an exponential decay and release that cover 99 % of their
//! distance in the set time. [`Extras`] adds a delay, a hold, a curve for each stage and a loop.

mod gate;
mod rates;

pub use gate::{Gate, samples_left};
pub use rates::{EnvelopeRates, FallCurve, MIN_TAIL_RATE, StageCurves, fall_at, rise_at};

use crate::block::BLOCK;
use crate::fixed::*;
use crate::math::Dividend;
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};
use gate::GateDelay;

/// A release ends in silence at −84 dB, after 2.1 times its set time.
const SILENCE: Fine = fine(1.0 / 16_384.0);
/// The fraction of the decay that remains at the end of its set time.
const DECAY_END: Fine = fine(0.01);
/// Curves act on rates up to this, so that their products fit. A faster stage is too short to have a shape.
const MAX_CURVED_RATE: Fine = fine(0.25);

/// The level at each sample of a block.
pub type Levels<I> = [Fine<V<I>>; BLOCK];

/// One envelope's parameters, converted to rates by [`EnvelopeRates`].
#[derive(Clone, Copy)]
pub struct Setting<'a, I> {
    /// The attack's rise per sample. It is per sample even for [`Adsr::tick`], which updates once a block.
    pub attack: Fine<V<I>>,
    pub decay: Fine<V<I>>,
    pub sustain: Fine<V<I>>,
    pub release: Fine<V<I>>,
    /// The envelope runs through all its stages and ignores the note-off.
    pub is_one_shot: bool,
    pub extras: Option<&'a Extras<I>>,
}

/// The optional features. At their defaults they change no bit, so the caller can omit them.
#[derive(Clone, Copy)]
pub struct Extras<I> {
    /// The fraction of the delay time per sample.
    pub delay: Fine<V<I>>,
    /// The fraction of the hold time per update.
    pub hold: Fine<V<I>>,
    /// The attack's initial and final speed, relative to a linear attack.
    pub attack: [Unit<V<I>>; 2],
    pub decay: FallCurve<I>,
    pub release: FallCurve<I>,
    /// While the key is down, the end of the decay retriggers the attack.
    pub is_looped: bool,
}

/// Whether the level changes during a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    /// Every sample equals [`Adsr::level`], and the output buffer was not written.
    Constant,
    Moving,
}

per_voice! {
    /// An envelope's state. With neither stage mask set, it is in its release or silent.
    pub struct Adsr<I> {
        pub level: Fine<V<I>>,
        /// Equals the level, except in the decay, where it is the fraction of the distance that remains.
        pub progress: Fine<V<I>>,
        pub attacking: Mask<I>,
        pub decaying: Mask<I>,
        /// The key has been released. A one-shot envelope ignores this.
        key_is_up: Mask<I>,
        fading: Mask<I>,
        sustain: Fine<V<I>>,
        delay: GateDelay<I>,
        /// The fraction of the hold time that remains. The hold is the first part of the decay stage.
        hold_left: Fine<V<I>>,
        /// The level at the start of the release.
        release_start: Fine<V<I>>,
    }
}

impl<I: Isa> Adsr<I> {
    /// Returns the lanes whose envelope has finished.
    #[inline(always)]
    pub fn is_silent(&self) -> Mask<I> {
        self.level.is_zero() & !(self.attacking | self.decaying | self.delay.is_waiting)
    }

    /// Returns whether any lane is in its delay or hold, which cannot end without [`Extras`].
    #[inline(always)]
    pub fn needs_extras(&self) -> bool {
        (self.delay.is_waiting | self.is_holding()).any()
    }

    #[inline(always)]
    fn is_holding(&self) -> Mask<I> {
        self.decaying & !self.hold_left.is_zero()
    }

    /// Returns the lanes that stay constant until their next gate event. Not valid for a one-shot or looping envelope.
    #[inline(always)]
    pub fn is_settled(&self, sustain: Fine<V<I>>) -> Mask<I> {
        let has_converged = self.progress.is_zero() & self.level.eq(self.decaying.keep(sustain));
        has_converged & !(self.attacking | self.delay.is_waiting | (self.key_is_up & self.decaying))
    }

    /// Returns the lanes that have a pending gate event or are fading out.
    #[inline(always)]
    fn has_events(&self, gate: &Gate<I>) -> Mask<I> {
        gate.has_key_event() | !gate.fade.eq(0) | self.fading
    }

    /// Replaces [`Self::render`] and returns true if all `lanes` stay settled. The caller then needs no [`Setting`].
    #[inline(always)]
    pub fn skip_if_settled(&mut self, sustain: Fine<V<I>>, gate: &Gate<I>, lanes: Mask<I>) -> bool {
        let may_move = self.has_events(gate) | !self.is_settled(sustain);
        let is_skipped = !(may_move & lanes).any();
        if is_skipped {
            self.sustain = sustain;
        }
        is_skipped
    }

    /// Starts the attack from the current level.
    #[inline(always)]
    fn open(&mut self, lanes: Mask<I>) {
        self.progress = lanes.select(self.level, self.progress);
        self.attacking |= lanes;
        self.key_is_up &= !lanes;
        self.decaying &= !lanes;
    }

    #[inline(always)]
    fn close(&mut self, lanes: Mask<I>) {
        self.release_start = lanes.select(self.level, self.release_start);
        self.progress = lanes.select(self.level, self.progress);
        self.attacking &= !lanes;
        self.decaying &= !lanes;
    }

    /// Records note-offs in `lanes`. Applies earlier ones too, in case the envelope was a one-shot when they came.
    #[inline(always)]
    fn release_keys(&mut self, lanes: Mask<I>, setting: &Setting<I>) {
        self.key_is_up |= lanes;
        if !setting.is_one_shot {
            self.close(self.key_is_up & (self.attacking | self.decaying));
        }
    }

    /// Returns the attack's rise per sample at the current level.
    #[inline(always)]
    fn rise(&self, setting: &Setting<I>) -> Fine<V<I>> {
        let Some(&Extras { attack: [first, last], .. }) = setting.extras else { return setting.attack };
        setting.attack + setting.attack.min(MAX_CURVED_RATE).scale(first.lerp(last, self.progress) - ONE)
    }

    /// Returns the amount that the stage's curve adds to the fall of one update.
    #[inline(always)]
    fn curvature(&self, extras: &Extras<I>, rate: Fine<V<I>>) -> Fine<V<I>> {
        type Speed = Fixed<27>;
        let Extras { decay, release, .. } = extras;
        let mut slope = self.decaying.select(decay.linear, release.linear);
        let square = self.decaying.select(decay.square, release.square);
        let release_start = self.decaying.select(FINE_ONE, self.release_start);
        if square.any() {
            slope += square.scale(self.progress.min(release_start).divided_by::<Unit>(release_start));
        }
        let constant = self.decaying.select(decay.constant, release.constant);
        self.progress.dot::<Speed>(slope, release_start, constant).times::<Fine>(rate.min(MAX_CURVED_RATE))
    }

    #[inline(always)]
    fn update(&mut self, setting: &Setting<I>, rise: Fine<V<I>>) {
        let rate = self.decaying.select(setting.decay, setting.release);
        // Subtracting one more LSB ensures that the level reaches zero.
        let mut fallen = self.progress - self.progress.scale(rate) - Fine::LSB;
        if let Some(extras) = setting.extras {
            fallen = self
                .is_holding()
                .select(self.progress, (fallen - self.curvature(extras, rate)).min(self.progress - Fine::LSB));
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
    fn apply_delay(&mut self, setting: &Setting<I>, gate: &Gate<I>) -> (Gate<I>, Mask<I>) {
        match setting.extras {
            Some(extras) => self.delay.advance(gate, extras.delay, setting.is_one_shot),
            None => (*gate, Mask::NONE),
        }
    }

    /// Updates once for the whole block, for a control-rate envelope. A stage that starts inside the block advances in
    /// proportion to the samples that remain.
    #[inline(always)]
    pub fn tick(&mut self, setting: Setting<I>, gate: &Gate<I>) {
        let (gate, is_released) = self.apply_delay(&setting, gate);
        self.tick_after_delay(setting, &gate);
        self.key_is_up |= is_released;
    }

    #[inline(always)]
    fn tick_after_delay(&mut self, mut setting: Setting<I>, gate: &Gate<I>) {
        self.release_keys(Mask::NONE, &setting);
        let mut attack_samples = V::from(BLOCK as i32);
        if (gate.open | gate.close).any() {
            let opens = gate.opens();
            let closes = gate.close.gt(gate.open) & gate.close.lt(BLOCK as i32 + 1);
            self.open(opens);
            self.release_keys(closes, &setting);
            attack_samples = samples_left(gate.open, opens);
            setting.release = setting.release.scale(samples_left(gate.close, closes).exact_div::<BLOCK>());
        }
        let mut rise = Fine::ZERO;
        let mut peaks = Mask::NONE;
        let mut spare_samples = Unit::ZERO;
        if self.attacking.any() {
            let each_sample = self.rise(&setting);
            spare_samples = attack_samples.to::<Unit>() - (FINE_ONE - self.progress).divided_by::<Unit>(each_sample);
            peaks = self.attacking & !spare_samples.is_negative();
            rise = peaks.select(FINE_ONE, (self.attacking & !peaks).keep(each_sample).wrapping_mul(attack_samples));
        }
        self.update(&setting, rise);
        let peaks = peaks & !self.is_holding();
        if !peaks.any() {
            return;
        }
        let curvature = setting.extras.map_or(
            Fine::ZERO,
            #[inline(always)]
            |extras| peaks.keep(self.curvature(extras, setting.decay)),
        );
        let fallen = FINE_ONE
            - (setting.decay + curvature.min(FINE_ONE - setting.decay))
                .scale(peaks.keep(spare_samples).exact_div::<BLOCK>());
        self.progress = peaks.select(fallen, self.progress);
        self.level = peaks.select(setting.sustain.lerp(FINE_ONE, fallen), self.level);
    }

    /// Updates once per sample. `fade` is the fall per sample of a stolen voice.
    #[inline(always)]
    pub fn render(&mut self, setting: Setting<I>, gate: &Gate<I>, fade: Fine, out: &mut Levels<I>) -> Motion {
        let (gate, is_released) = self.apply_delay(&setting, gate);
        let motion = self.render_after_delay(setting, &gate, fade, out);
        self.key_is_up |= is_released;
        motion
    }

    #[inline(always)]
    fn render_after_delay(
        &mut self,
        mut setting: Setting<I>,
        gate: &Gate<I>,
        fade: Fine,
        out: &mut Levels<I>,
    ) -> Motion {
        self.release_keys(Mask::NONE, &setting);
        let mut sustain = Ramp::follow(&mut self.sustain, setting.sustain, !self.decaying);
        let has_events = self.has_events(gate).any();
        let is_free_running = setting.is_one_shot || setting.extras.is_some_and(|extras| extras.is_looped);
        if !(has_events || is_free_running || (self.attacking | !self.progress.is_zero()).any()) {
            // Every voice is sustaining or silent, so only the sustain parameter can change the level.
            if !(self.decaying & !self.level.eq(setting.sustain)).any() {
                return Motion::Constant;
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
            if has_events {
                let now = sample as i32 + 1;
                state.fading |= gate.fade.eq(now);
                state.open(gate.open.eq(now));
                state.release_keys(gate.close.eq(now), &setting);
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
