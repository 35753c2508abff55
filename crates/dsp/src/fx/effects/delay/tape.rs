//! What makes the delay a tape echo, and what holds its repeats down.

use crate::block::{BLOCK, peak};
use crate::design::one_pole;
use crate::fixed::*;
use crate::fx::effect::Channels;
use crate::fx::glide::{Glide, UnitGlide, Way};
use crate::fx::line::Samples;
use crate::fx::wobble::Wobble;

/// The wow and the flutter: their frequencies, and how many seconds they move the delay by at most.
const WAVERS: [(f64, f64); 2] = [(0.55, 0.003), (6.3, 0.000_12)];
/// Seconds that leave room for both.
pub const WOW_TIME: f64 = 0.006;
const WOW_SMOOTHING_HZ: f64 = 3.0;
/// Tape is flat from this input on, at two thirds of it, which is about the peak of one oscillator.
const KNEE: Audio = unit(0.5);
/// The corners with which the ducking follows a rising and a falling input.
const DUCK_HZ: [f64; 2] = [30.0, 0.8];
/// At full Ducking, one oscillator holds the repeats down by 24 dB.
const DUCK_STRENGTH: i32 = 64;

/// A cubic with a slope of 1 at zero.
#[inline(always)]
pub fn saturate(input: Audio) -> Audio {
    #[allow(clippy::float_arithmetic)]
    const CUBIC: Unit = unit(1.0 / (3.0 * KNEE.real() * KNEE.real()));
    let x = input.clamp(-KNEE, KNEE);
    x - x.scale(x.scale(x).scale(CUBIC))
}

pub struct Wow {
    wavers: [(Phase, Samples); 2],
    room: i32,
    smoothing: Fine,
    wobbles: [Wobble; 2],
    depth: UnitGlide,
    offset: Glide<12>,
}

impl Wow {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        Self {
            wavers: WAVERS.map(|(hertz, seconds)| (Wobble::speed(hertz, rate), Samples::new(seconds * rate))),
            room: (WOW_TIME * rate) as i32,
            smoothing: one_pole(WOW_SMOOTHING_HZ, rate / BLOCK as f64),
            wobbles: Default::default(),
            depth: Default::default(),
            offset: Default::default(),
        }
    }

    /// How far the taps lie from a delay of `time` samples, over a block of this length.
    pub fn offset(&mut self, depth: Unit, time: usize, length: usize) -> Way<12> {
        // A short delay has no room for all of it.
        let deepest = Wide::ratio(time as i64, self.room.into()).min(ONE.widen()).narrow();
        self.depth.towards(depth.min(deepest), self.smoothing);
        let parts = self.wobbles.iter_mut().zip(self.wavers).map(|(wobble, (speed, reach))| {
            wobble.advance(speed, length);
            reach.scale(self.depth.value()).scale(wobble.sine(Phase::ZERO))
        });
        self.offset.to(parts.sum())
    }

    /// The most samples that it adds at present.
    pub fn reach(&self) -> usize {
        self.depth.value().share_of(self.room) as usize
    }

    pub fn clear(&mut self) {
        (self.wobbles, self.depth, self.offset) = Default::default();
    }
}

pub struct Ducker {
    speeds: [Fine; 2],
    loudness: Audio,
    gain: UnitGlide,
}

impl Ducker {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        Self {
            speeds: DUCK_HZ.map(|hertz| one_pole(hertz, rate / BLOCK as f64)),
            loudness: ZERO,
            gain: Default::default(),
        }
    }

    /// That of the repeats, over one block of input.
    pub fn gain(&mut self, ducking: Unit, input: &Channels) -> Way<24> {
        let peak = peak(input[0]).max(peak(input[1])).min(ONE);
        self.loudness = self.loudness.lerp(peak, self.speeds[usize::from(peak < self.loudness)]);
        let pressure = self.loudness.scale(ducking.scale(ducking)) * DUCK_STRENGTH;
        self.gain.to(ONE.widen().quotient::<Unit>((ONE + pressure).widen()).narrow())
    }

    pub fn reading(&self) -> Unit {
        self.gain.value()
    }

    pub fn clear(&mut self) {
        (self.loudness, self.gain) = Default::default();
    }
}
