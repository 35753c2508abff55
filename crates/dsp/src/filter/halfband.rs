//! 2× upsampling and downsampling with polyphase elliptic half-band filters. As IIR filters they add no latency to
//! report. Each is defined for vectors, and in [`scalar`] for one signal.

use crate::fixed::repr::Repr;
use crate::fixed::*;
use crate::per_voice;
use crate::simd::{Isa, V};

/// Defines `up` and `down` for one representation, from the all-pass coefficients of the two polyphase branches.
macro_rules! methods {
    ($repr:ty, $early:expr, $late:expr) => {
        #[inline(always)]
        #[allow(dead_code, reason = "not each of them is used both ways")]
        pub fn up(&mut self, input: Audio<$repr>) -> [Audio<$repr>; 2] {
            [branch(&mut self.early, const { $early }, input), branch(&mut self.late, const { $late }, input)]
        }

        #[inline(always)]
        #[allow(dead_code, reason = "not each of them is used both ways")]
        pub fn down(&mut self, [first, second]: [Audio<$repr>; 2]) -> Audio<$repr> {
            (branch(&mut self.early, const { $early }, second) + branch(&mut self.late, const { $late }, first)).half()
        }
    };
}

/// Defines the filters. Each branch stores the last sample before, between and after its all-passes.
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

        pub mod scalar {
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
    /// Flat to 0.43 of the lower rate, and 75 dB down from 0.57.
    SteepHalfband,
    [fine(0.068_129_340), fine(0.461_024_027), fine(0.888_980_096)], [fine(0.242_428_760), fine(0.678_715_159)];
    /// For the second doubling: flat to 0.23 of the lower rate, and 65 dB down from 0.77.
    GentleHalfband, [fine(0.132_097_462)], [fine(0.574_998_436)];
}

/// Runs first-order all-passes in series.
#[inline(always)]
fn branch<T: Repr, const N: usize>(last: &mut [Audio<T>], coefficients: [Fine; N], input: Audio<T>) -> Audio<T> {
    let mut signal = input;
    for (n, &coefficient) in coefficients.iter().enumerate() {
        let output = (signal - last[n + 1]).scale(coefficient) + last[n];
        last[n] = signal;
        signal = output;
    }
    last[N] = signal;
    signal
}

/// The last two inputs of [`elliptic_lowpass`], the last output of its first branch, and the last two of its second.
pub type EllipticState<T> = [Audio<T>; 5];

/// Runs a third-order elliptic low-pass, flat to 0.4 fs and 30 dB down from 0.47 fs, as the mean of two all-passes.
/// Content nearer to Nyquist has an image close by after upsampling, and a clipper would intermodulate the two.
#[inline(always)]
pub fn elliptic_lowpass<T: Repr>(state: &mut EllipticState<T>, input: Audio<T>) -> Audio<T> {
    const REAL_POLE: Fine = fine(0.583_732_89);
    const PAIR: [Fine; 2] = [fine(1.558_560_08), fine(0.733_939_3)];
    let [last, older, first_order, last_out, older_out] = *state;
    let first_order = (input - first_order).scale(REAL_POLE) + last;
    let second_order = (last - last_out).dot::<Audio>(PAIR[0], input - older_out, PAIR[1]) + older;
    *state = [input, last, first_order, second_order, last_out];
    (first_order + second_order).half()
}
