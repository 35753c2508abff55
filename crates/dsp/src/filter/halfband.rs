//! Doubling and halving the sample rate with elliptic half-band filters. As IIR filters they add no
//! latency to report. Each exists for sixteen voices, and in [`single`] for one signal.

use crate::fixed::carrier::Carrier;
use crate::fixed::*;
use crate::per_voice;
use crate::simd::{Isa, V};

/// The methods of a filter over a carrier, given the coefficients of the all-passes in its early branch and in its late one.
macro_rules! methods {
    ($carrier:ty, $early:expr, $late:expr) => {
        #[inline(always)]
        #[allow(dead_code, reason = "not each of them is used both ways")]
        pub fn up(&mut self, input: Audio<$carrier>) -> [Audio<$carrier>; 2] {
            [branch(&mut self.early, const { $early }, input), branch(&mut self.late, const { $late }, input)]
        }

        #[inline(always)]
        #[allow(dead_code, reason = "not each of them is used both ways")]
        pub fn down(&mut self, [first, second]: [Audio<$carrier>; 2]) -> Audio<$carrier> {
            (branch(&mut self.early, const { $early }, second) + branch(&mut self.late, const { $late }, first)).half()
        }
    };
}

/// Defines filters with their own state: for each branch, the last sample before, between and after its all-passes.
macro_rules! halfbands {
    ($($(#[$doc:meta])* $name:ident, $early:expr, $late:expr;)+) => {
        $(per_voice! {
            $(#[$doc])*
            pub struct $name<I> {
                early: [Audio<V<I>>; $early.len() + 1],
                late: [Audio<V<I>>; $late.len() + 1],
            }
        }

        impl<I: Isa> $name<I> {
            methods!(V<I>, $early, $late);
        })+

        pub mod single {
            use super::branch;
            use crate::fixed::*;

            $(#[derive(Clone, Copy, Default, PartialEq)]
            pub struct $name {
                early: [Audio; $early.len() + 1],
                late: [Audio; $late.len() + 1],
            }

            impl $name {
                methods!(i32, $early, $late);
            })+
        }
    };
}

halfbands! {
    /// Flat to 0.4 of the lower rate, and 70 dB down from 0.6.
    Halfband, [fine(0.079_866_426), fine(0.545_323_651)], [fine(0.283_829_345), fine(0.834_411_891)];
    /// Flat to 0.43, and 75 dB down from 0.57.
    SteepHalfband,
    [fine(0.068_129_340), fine(0.461_024_027), fine(0.888_980_096)], [fine(0.242_428_760), fine(0.678_715_159)];
    /// For a signal that has been doubled once: flat to 0.23, and 65 dB down from 0.77.
    GentleHalfband, [fine(0.132_097_462)], [fine(0.574_998_436)];
}

/// First-order all-passes in series.
#[inline(always)]
fn branch<T: Carrier, const N: usize>(last: &mut [Audio<T>], coefficients: [Fine; N], input: Audio<T>) -> Audio<T> {
    let mut signal = input;
    for (n, &coefficient) in coefficients.iter().enumerate() {
        let output = (signal - last[n + 1]).scale(coefficient) + last[n];
        last[n] = signal;
        signal = output;
    }
    last[N] = signal;
    signal
}

/// The last two inputs of [`guard`], the output of its first-order branch, and the last two of its second-order one.
pub type Guard<T> = [Audio<T>; 5];

/// A third-order elliptic low-pass, flat to 0.4 of the rate and 30 dB down from 0.47, as the mean of two
/// all-passes. What lies nearer to half the rate has an image close by, and a clipper would mix the two.
#[inline(always)]
pub fn guard<T: Carrier>(state: &mut Guard<T>, input: Audio<T>) -> Audio<T> {
    const REAL_POLE: Fine = fine(0.583_732_89);
    const PAIR: [Fine; 2] = [fine(1.558_560_08), fine(0.733_939_3)];
    let [last, older, first_order, last_out, older_out] = *state;
    let first_order = (input - first_order).scale(REAL_POLE) + last;
    let second_order = (last - last_out).dot::<Audio>(PAIR[0], input - older_out, PAIR[1]) + older;
    *state = [input, last, first_order, second_order, last_out];
    (first_order + second_order).half()
}
