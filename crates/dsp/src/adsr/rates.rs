//! What an envelope's times and curves come to.

use crate::curve::Curve;
use crate::fixed::*;
use crate::simd::{Isa, V};

/// How long a stolen voice takes to fade from full level, in seconds.
const FADE_TIME: f64 = 0.004;
/// At either end of its knob, the attack is an exponential of this many time constants.
const ATTACK_BEND: f64 = 4.0;
/// The most sagging fall ends as an exponential that is this much slower.
pub const SLOWEST_TAIL: f64 = 0.4;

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

/// A bent stage takes the same time as a plain one, at a speed that depends on how far it has come.
pub struct Bends {
    /// The attack's first speed, as a share of the straight one's.
    attack: Curve<Unit>,
    /// The three terms of [`Fall`].
    fall: [Curve<Unit>; 3],
}

/// A plain fall loses the share q that is left, times its rate. A bent one also loses this polynomial in q, times its rate.
#[derive(Clone, Copy)]
pub struct Fall<I> {
    pub constant: Unit<V<I>>,
    pub linear: Unit<V<I>>,
    pub square: Unit<V<I>>,
}

impl Bends {
    #[allow(clippy::float_arithmetic)]
    pub fn new() -> Self {
        let first_speed = |bend: f64| if bend == 0.0 { 1.0 } else { -bend / libm::expm1(-bend) };
        // Upwards the fall goes through a straight line to the exponential's mirror image. Each has 1 % left in the set time.
        let terms = |bend: f64| {
            let own = exponent(bend);
            let ratio = libm::pow(100.0, own);
            let scale = first_speed(-own * libm::log(100.0)) / libm::log(100.0);
            let other = if bend == 0.0 { 0.0 } else { scale * (1.0 - ratio / 100.0) };
            if bend > 0.0 { [other, own - 1.0, 0.0] } else { [0.0, own - 1.0, 100.0 * other] }
        };
        Self {
            attack: Curve::new(|x| unit(first_speed(ATTACK_BEND * (2.0 * x - 1.0)))),
            fall: [0, 1, 2].map(|term| Curve::new(|x| unit(terms(2.0 * x - 1.0)[term]))),
        }
    }

    /// The first and the last speed, for a knob from 0 to 1.
    #[inline(always)]
    pub fn attack<I: Isa>(&self, read: impl Fn(&Curve<Unit>) -> Unit<V<I>>, position: Unit<V<I>>) -> [Unit<V<I>>; 2] {
        let first = read(&self.attack);
        [first, first - (position * 2 - ONE).scale(const { unit(ATTACK_BEND) })]
    }

    /// `read` looks a curve up at the knob.
    #[inline(always)]
    pub fn fall<I: Isa>(&self, read: impl Fn(&Curve<Unit>) -> Unit<V<I>>) -> Fall<I> {
        Fall { constant: read(&self.fall[0]), linear: read(&self.fall[1]), square: read(&self.fall[2]) }
    }
}

/// How fast a bent fall's own exponential is, against the plain one.
#[allow(clippy::float_arithmetic)]
fn exponent(bend: f64) -> f64 {
    1.0 - if bend > 0.0 { 2.0 * bend } else { (SLOWEST_TAIL - 1.0) * bend }
}

/// An exponential's way from 0 to 1, as `x` goes from 0 to 1.
#[allow(clippy::float_arithmetic)]
fn exponential(time_constants: f64, x: f64) -> f64 {
    if time_constants == 0.0 { x } else { libm::expm1(-time_constants * x) / libm::expm1(-time_constants) }
}

/// For drawing: the attack's level at a share of its time. `bend` is from −1 to 1.
#[allow(clippy::float_arithmetic)]
pub fn rise_at(bend: f64, time: f64) -> f64 {
    exponential(ATTACK_BEND * bend, time)
}

/// The same for what is left of a decay or a release.
#[allow(clippy::float_arithmetic)]
pub fn fall_at(bend: f64, time: f64) -> f64 {
    let time_constants = exponent(bend) * libm::log(100.0);
    if bend > 0.0 {
        1.0 - 0.99 * exponential(time_constants, time)
    } else {
        1.0 / (1.0 + 99.0 * exponential(-time_constants, time))
    }
}
