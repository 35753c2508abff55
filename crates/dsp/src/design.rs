//! Floating-point helpers for building tables. They use `libm`, so that a table is the same on every platform.
#![allow(clippy::float_arithmetic)]

use crate::fixed::{Fine, fine};
use std::f64::consts::TAU;

/// Returns the coefficient of a one-pole low-pass: the fraction of the remaining distance covered in each update.
pub fn one_pole(corner_hz: f64, updates_per_second: f64) -> Fine {
    fine(-libm::expm1(-TAU * corner_hz / updates_per_second))
}

/// Returns the Kaiser window at x, from −1 to 1.
pub fn kaiser(x: f64, beta: f64) -> f64 {
    let bessel = |z: f64| {
        let (mut sum, mut term) = (1.0, 1.0);
        for k in 1..32 {
            term *= z * z / f64::from(4 * k * k);
            sum += term;
        }
        sum
    };
    bessel(beta * libm::sqrt((1.0 - x * x).max(0.0))) / bessel(beta)
}

/// Returns sin(πx) / πx.
pub fn sinc(x: f64) -> f64 {
    let angle = 0.5 * TAU * x;
    if x == 0.0 { 1.0 } else { libm::sin(angle) / angle }
}

/// Returns the running integral of evenly spaced samples by the trapezoid rule, starting from zero.
pub fn integrate(samples: &[f64], spacing: f64) -> Vec<f64> {
    let sums = samples.windows(2).scan(0.0, |sum, pair| {
        *sum += 0.5 * (pair[0] + pair[1]) * spacing;
        Some(*sum)
    });
    std::iter::once(0.0).chain(sums).collect()
}

/// Integrates an impulse response to a step response that ends at exactly 1.
pub fn step_response(impulse: &[f64]) -> Vec<f64> {
    let sums = integrate(impulse, 1.0);
    let total = sums[sums.len() - 1];
    sums.into_iter().map(|sum| sum / total).collect()
}
