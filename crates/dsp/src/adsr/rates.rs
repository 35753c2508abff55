//! Converts an envelope's time and curve parameters to rates, and gives the resulting shapes for drawing.

use crate::curve::Curve;
use crate::fixed::*;
use crate::simd::{Isa, V};

/// How long a stolen voice takes to fade from full level, in seconds.
const FADE_TIME: f64 = 0.004;
/// At either extreme of its curve parameter, the attack is an exponential of this many time constants.
const ATTACK_CURVATURE: f64 = 4.0;
/// At the lowest curve value, a decay or release ends as an exponential with this fraction of the normal rate.
pub const MIN_TAIL_RATE: f64 = 0.4;

/// Maps the time parameters to rates, for one update frequency.
pub struct EnvelopeRates {
    /// The rise of a linear stage per update.
    pub linear: Curve<Fine>,
    /// The fraction of the remaining distance that an exponential stage covers per update.
    pub exponential: Curve<Fine>,
    /// A stolen voice's fall per update.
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

/// Tables for the curve parameters. A curved stage takes the same time, at a speed that depends on its progress.
pub struct StageCurves {
    /// The attack's initial speed, relative to a linear attack.
    attack: Curve<Unit>,
    /// The three coefficients of [`FallCurve`].
    fall: [Curve<Unit>; 3],
}

/// With a fraction q remaining, a decay or release falls by rate × q. A curve adds rate × this polynomial in q.
#[derive(Clone, Copy)]
pub struct FallCurve<I> {
    pub constant: Unit<V<I>>,
    pub linear: Unit<V<I>>,
    pub square: Unit<V<I>>,
}

impl StageCurves {
    #[allow(clippy::float_arithmetic)]
    pub fn new() -> Self {
        let first_speed = |curve: f64| if curve == 0.0 { 1.0 } else { -curve / libm::expm1(-curve) };
        // A positive curve morphs the exponential through a line to its mirror image. All leave 1 % at the set time.
        let terms = |curve: f64| {
            let relative_rate = exponent(curve);
            let ratio = libm::pow(100.0, relative_rate);
            let scale = first_speed(-relative_rate * libm::log(100.0)) / libm::log(100.0);
            let extra = if curve == 0.0 { 0.0 } else { scale * (1.0 - ratio / 100.0) };
            if curve > 0.0 { [extra, relative_rate - 1.0, 0.0] } else { [0.0, relative_rate - 1.0, 100.0 * extra] }
        };
        Self {
            attack: Curve::new(|x| unit(first_speed(ATTACK_CURVATURE * (2.0 * x - 1.0)))),
            fall: [0, 1, 2].map(|term| Curve::new(|x| unit(terms(2.0 * x - 1.0)[term]))),
        }
    }

    /// Returns the attack's initial and final speed. `read` looks up a table at the curve parameter's value.
    #[inline(always)]
    pub fn attack<I: Isa>(&self, read: impl Fn(&Curve<Unit>) -> Unit<V<I>>, normalized: Unit<V<I>>) -> [Unit<V<I>>; 2] {
        let first = read(&self.attack);
        [first, first - (normalized * 2 - ONE).scale(const { unit(ATTACK_CURVATURE) })]
    }

    /// Returns a decay's or release's coefficients. `read` looks up a table at the curve parameter's value.
    #[inline(always)]
    pub fn fall<I: Isa>(&self, read: impl Fn(&Curve<Unit>) -> Unit<V<I>>) -> FallCurve<I> {
        FallCurve { constant: read(&self.fall[0]), linear: read(&self.fall[1]), square: read(&self.fall[2]) }
    }
}

/// Returns the rate of a curved fall's exponential, relative to the uncurved one.
#[allow(clippy::float_arithmetic)]
fn exponent(curve: f64) -> f64 {
    1.0 - if curve > 0.0 { 2.0 * curve } else { (MIN_TAIL_RATE - 1.0) * curve }
}

/// Returns an exponential segment that runs from 0 to 1 as `x` does.
#[allow(clippy::float_arithmetic)]
fn exponential(time_constants: f64, x: f64) -> f64 {
    if time_constants == 0.0 { x } else { libm::expm1(-time_constants * x) / libm::expm1(-time_constants) }
}

/// Returns the attack's level at a fraction of its time, for drawing. `curve` is from −1 to 1.
#[allow(clippy::float_arithmetic)]
pub fn rise_at(curve: f64, time: f64) -> f64 {
    exponential(ATTACK_CURVATURE * curve, time)
}

/// Returns the remaining fraction of a decay or release at a fraction of its time, for drawing.
#[allow(clippy::float_arithmetic)]
pub fn fall_at(curve: f64, time: f64) -> f64 {
    let time_constants = exponent(curve) * libm::log(100.0);
    if curve > 0.0 {
        1.0 - 0.99 * exponential(time_constants, time)
    } else {
        1.0 / (1.0 + 99.0 * exponential(-time_constants, time))
    }
}
