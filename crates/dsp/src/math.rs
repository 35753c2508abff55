//! Elementary functions on vectors.

use super::fixed::*;
use super::simd::{Isa, V};

/// A polynomial in `x`, highest coefficient first. `x` has `bits` fraction bits; the result has
/// the format of the coefficients.
#[inline(always)]
pub fn polynomial<I: Isa, const N: usize>(x: V<I>, coefficients: [i32; N], bits: u32) -> V<I> {
    let mut sum = V::from(coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum.mul_shift(x, bits) + coefficient;
    }
    sum
}

/// The triangle that has the sine's zeros and peaks.
#[inline(always)]
pub fn triangle<I: Isa>(phase: Phase<V<I>>) -> Fine<V<I>> {
    phase.wrapping_add(QUARTER_CYCLE).abs().wrapping_sub(QUARTER_CYCLE)
}

/// sin(2π × phase), within 10⁻⁸.
#[inline(always)]
pub fn sin<I: Isa>(phase: Phase<V<I>>) -> Fine<V<I>> {
    /// The minimax fit to sin(πx/2) / x, in x².
    const FIT: [Fine; 5] = [
        fine(0.000_150_820_6),
        fine(-0.004_672_227_9),
        fine(0.079_688_480_5),
        fine(-0.645_963_359_8),
        fine(1.570_796_289_9),
    ];
    let x = triangle(phase);
    polynomial(x.scale_fine(x), FIT, FINE_BITS).scale_fine(x)
}

/// A cheaper sine for signals: Frei's seventh-order fit (1.7), whose harmonics lie below −125 dB.
#[inline(always)]
pub fn sine<I: Isa>(phase: Phase<V<I>>) -> Audio<V<I>> {
    // Each product keeps its top 32 bits, which needs no shift, so each stage has 4 fraction bits
    // fewer than the one before.
    const FIT: [i32; 4] = [fixed(-0.004_331_1, 38), fixed(0.079_430_9, 34), fine(-0.645_891_1), fixed(1.570_790_8, 26)];
    let x = triangle(phase);
    polynomial(x.mul_shift(x, 32), FIT, 32).mul_shift(x, 32)
}

/// cos(2π × phase), within 10⁻⁸.
#[inline(always)]
pub fn cos<I: Isa>(phase: Phase<V<I>>) -> Fine<V<I>> {
    sin(phase.wrapping_add(QUARTER_CYCLE))
}

/// 2ˣ for x below 7, with a relative error under 2 × 10⁻⁷ before rounding.
#[inline(always)]
pub fn exp2<I: Isa>(x: Unit<V<I>>) -> Unit<V<I>> {
    /// A fit to 2ˣ from 0 to 1 that is exact at both ends.
    const FIT: [Fine; 6] = [
        fine(0.001_879_318),
        fine(0.008_990_995),
        fine(0.055_818_676),
        fine(0.240_159_272),
        fine(0.693_151_739),
        FINE_ONE,
    ];
    let mantissa = polynomial(x & (ONE - 1), FIT, UNIT_BITS);
    let shift = V::from(UNIT_TO_FINE as i32) - (x >> UNIT_BITS);
    mantissa.shift_right_unsigned(shift.max(0))
}

/// 3x² − 2x³ for x from 0 to 1: a step whose slope is zero at both ends.
#[inline(always)]
pub fn smoothstep<I: Isa>(x: Unit<V<I>>) -> Unit<V<I>> {
    x.scale(x).scale(V::from(3 * ONE) - x - x)
}

/// A positive `x` shifted left until its top bit is bit 30, and the size of that shift.
#[inline(always)]
fn normalise<I: Isa>(x: V<I>) -> (V<I>, V<I>) {
    let shift = x.leading_zeros() - 1;
    (x.shift_left_by(shift), shift)
}

/// `a / b` with `bits` fraction bits, to 27 significant bits. It saturates. Neither argument may
/// be negative, and `b` counts as at least 1.
#[inline(always)]
pub fn divide<I: Isa>(a: impl Into<V<I>>, b: V<I>, bits: u32) -> V<I> {
    let ((a, a_shift), (b, b_shift)) = (normalise(a.into()), normalise(b.max(1)));
    // Newton's method on a divisor from ½ to 1, in s2.29. Each round squares the error of 1/17.
    let mut inverse = V::from(const { fixed(48.0 / 17.0, 29) });
    inverse -= b.mul_shift(const { fixed(32.0 / 17.0, 30) }, 32);
    for _ in 0..3 {
        inverse = inverse.mul_shift(V::from(2 << 29) - b.mul_shift(inverse, 31), 29);
    }
    let quotient = a.mul_shift(inverse, 31);
    let shift = b_shift - a_shift + (bits as i32 - 29);
    let too_large = quotient.gt(V::from(i32::MAX).shift_right_unsigned(shift));
    shift.select(quotient.shift_right_unsigned(-shift), too_large.select(i32::MAX, quotient.shift_left_by(shift)))
}

/// √x for x that is not negative, to about 20 significant bits.
#[inline(always)]
pub fn sqrt<I: Isa>(x: Unit<V<I>>) -> Unit<V<I>> {
    // An odd shift leaves a mantissa from ¼ to 1 in s1.30 and an exponent that can be halved.
    let (mantissa, shift) = normalise(x);
    let extra = (shift & 1) ^ 1;
    let (mantissa, shift) = (mantissa.shift_right_by(extra + 1), shift - extra - 1);
    // Newton's method for 1/√m in s3.28, from a straight line.
    let mut inverse = V::from(const { fixed(2.13, 28) }) - mantissa.scale_fine(const { fixed(1.22, 28) });
    for _ in 0..3 {
        let square = mantissa.scale_fine(inverse).mul_shift(inverse, 28);
        inverse = inverse.mul_shift(V::from(3 << 28) - square, 29);
    }
    // x = m × 2^(6 − shift), so its root is √m × 2^(3 − shift/2).
    mantissa.scale_fine(inverse).shift_right_unsigned((shift >> 1) + 1)
}

/// A well-mixed 32-bit number for each input: the source of everything that is random.
#[inline(always)]
pub fn hash<I: Isa>(mut x: V<I>) -> V<I> {
    for multiplier in [0x85eb_ca6b_u32, 0xc2b2_ae35] {
        x = (x ^ x.shift_right_unsigned(15)).wrapping_add(1).wrapping_mul(multiplier as i32);
    }
    x ^ x.shift_right_unsigned(16)
}

/// The value between `table[index]` and the entry after it.
#[inline(always)]
pub fn interpolate<I: Isa>(table: &[i32], index: V<I>, fraction: Unit<V<I>>) -> V<I> {
    let (before, after) = (index.gather(table), (index + 1).gather(table));
    before.wrapping_add(after.wrapping_sub(before).scale(fraction))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{InstructionSet, Job};
    use std::f64::consts::TAU;

    struct Accuracy;

    impl Job for Accuracy {
        type Output = ();

        fn run<I: Isa>(self) {
            for i in 0..20_000 {
                let (a, b) = (hash::<I>(i.into())[0], hash::<I>((!i).into())[0]);
                let sine = f64::from(sin::<I>(a.into())[0]) / f64::from(FINE_ONE);
                assert!((sine - (TAU * f64::from(a) / 2f64.powi(32)).sin()).abs() < 1e-8);

                assert!((real(super::sine::<I>(a.into())[0]) - sine).abs() < 1e-6);

                let x = a % (7 * ONE);
                let error = real(exp2::<I>(x.into())[0]) - real(x).exp2();
                assert!(error.abs() < 2e-7 * real(x).exp2() + real(1), "2^{}", real(x));

                let (a, b) = ((a & i32::MAX) >> (i % 31), ((b & i32::MAX) >> (i / 31 % 31)).max(1));
                let exact = (f64::from(a) / f64::from(b) * f64::from(ONE)).min(f64::from(i32::MAX));
                let error = f64::from(divide::<I>(a, b.into(), UNIT_BITS)[0]) - exact;
                assert!(error.abs() <= 1.1 + exact * 2e-8, "{a} / {b}");

                let error = real(sqrt::<I>(a.into())[0]) - real(a).sqrt();
                assert!(error.abs() <= 2e-6 * real(a).sqrt() + real(2), "√{a}");
            }
        }
    }

    #[test]
    fn the_functions_are_as_accurate_as_they_say() {
        InstructionSet::best().dispatch(Accuracy);
    }
}
