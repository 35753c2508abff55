//! Elementary functions on fixed-point SIMD vectors.

use crate::fixed::*;
use crate::simd::{Isa, V};

/// Evaluates a polynomial in `x`, highest coefficient first. The result has the format of the coefficients.
#[inline(always)]
pub fn polynomial<I: Isa, const F: i32, const G: i32, const N: usize>(
    x: Fixed<G, V<I>>,
    coefficients: [Fixed<F>; N],
) -> Fixed<F, V<I>> {
    let mut sum = coefficients[0].splat::<I>();
    for &coefficient in &coefficients[1..] {
        sum = sum.scale(x) + coefficient;
    }
    sum
}

/// Returns the triangle wave that has the same zeros and peaks as the sine.
#[inline(always)]
pub fn triangle<I: Isa>(phase: Phase<V<I>>) -> Fine<V<I>> {
    phase.wrapping_add(QUARTER_CYCLE).abs().wrapping_sub(QUARTER_CYCLE).exact_mul::<4>().to::<Fine>()
}

/// Returns sin(2π × phase), within 10⁻⁸.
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
    polynomial(x.scale(x), FIT).scale(x)
}

/// Returns a cheaper sine for audio signals: Frei's seventh-order fit (1.7), whose harmonics are below −125 dB.
#[inline(always)]
pub fn sine<I: Isa>(phase: Phase<V<I>>) -> Audio<V<I>> {
    // The formats are chosen so that each product is the top 32 of its 64 bits, which is the cheapest multiplication.
    const SEVENTH: Fixed<38> = Fixed::new(-0.004_331_1);
    const FIFTH: Fixed<34> = Fixed::new(0.079_430_9);
    const THIRD: Fine = fine(-0.645_891_1);
    const FIRST: Fixed<26> = Fixed::new(1.570_790_8);
    let x = triangle(phase);
    let square = x.times::<Fixed<28>>(x);
    let sum = square.times::<Fixed<34>>(SEVENTH) + FIFTH;
    let sum = sum.times::<Fine>(square) + THIRD;
    let sum = sum.times::<Fixed<26>>(square) + FIRST;
    sum.times::<Audio>(x)
}

/// Returns cos(2π × phase), within 10⁻⁸.
#[inline(always)]
pub fn cos<I: Isa>(phase: Phase<V<I>>) -> Fine<V<I>> {
    sin(phase.wrapping_add(QUARTER_CYCLE))
}

/// Returns 2ˣ for x below 7, with a relative error under 2 × 10⁻⁷ before rounding.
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
    /// The greatest power of two that a [`Unit`] holds.
    const TOP: usize = 64;
    let in_top_octave = polynomial(x.fract::<Unit>(), FIT).exact_mul::<TOP>().to::<Unit>();
    in_top_octave.halved((V::from(TOP.ilog2() as i32) - x.floor()).max(0))
}

/// Returns 3x² − 2x³ for x from 0 to 1: a step whose slope is zero at both ends.
#[inline(always)]
pub fn smoothstep<I: Isa>(x: Unit<V<I>>) -> Unit<V<I>> {
    x.scale(x).scale(ONE * 3 - x - x)
}

/// A number from ½ to 1.
type Mantissa<T = i32> = Fixed<31, T>;

/// Shifts a positive integer left until it is a mantissa. Returns the mantissa and the shift count.
#[inline(always)]
fn normalise<I: Isa>(bits: V<I>) -> (Mantissa<V<I>>, V<I>) {
    let doublings = bits.leading_zeros() - 1;
    (Fixed::from_bits(bits.shift_left(doublings)), doublings)
}

/// Division by a vector.
pub trait Dividend<I: Isa>: Factor<V<I>> {
    /// Returns `self / divisor` in the format `R`, saturated, to 27 significant bits. Neither operand may be negative,
    /// and a divisor of zero counts as one LSB.
    #[inline(always)]
    fn divided_by<R: Format>(self, divisor: impl Number<Repr = V<I>>) -> R::WithRepr<V<I>> {
        let exponent = R::FRACTION - Self::FRACTION + fraction_bits(&divisor);
        R::wrap(divide(self.broadcast(), divisor.repr(), exponent))
    }
}

impl<I: Isa, N: Factor<V<I>>> Dividend<I> for N {}

const fn fraction_bits<N: Number>(_: &N) -> i32 {
    N::FRACTION
}

/// Returns `a / b × 2^exponent` for integers.
#[inline(always)]
fn divide<I: Isa>(a: V<I>, b: V<I>, exponent: i32) -> V<I> {
    /// The reciprocal of a mantissa, from 1 to 2, with headroom for an overshoot.
    type Inverse = Fixed<29>;
    const FIRST_GUESS: (Inverse, Fine) = (Fixed::new(48.0 / 17.0), fine(32.0 / 17.0));
    let (a, a_doublings) = normalise(a);
    let (b, b_doublings) = normalise(b.max(1));
    // Newton's method from a linear first guess, whose error is 1/17. Each iteration squares the error.
    let (offset, slope) = FIRST_GUESS;
    let mut inverse = offset - b.times::<Inverse>(slope);
    for _ in 0..3 {
        inverse = inverse.scale(const { Inverse::new(2.0) } - b.times::<Inverse>(inverse));
    }
    let quotient = a.times::<Inverse>(inverse).to_bits();
    let doublings = b_doublings - a_doublings + (exponent - Inverse::FRACTION);
    let is_too_large = quotient.gt(V::from(i32::MAX).shift_right_unsigned(doublings));
    let doubled = is_too_large.select(i32::MAX, quotient.shift_left(doublings));
    doublings.is_negative().select(quotient.shift_right_unsigned(-doublings), doubled)
}

/// Returns √x for x ≥ 0, to about 20 significant bits.
#[inline(always)]
pub fn sqrt<I: Isa>(x: Unit<V<I>>) -> Unit<V<I>> {
    /// 1/√m, from 1 to 2, with room for an overshoot.
    type Inverse = Fixed<28>;
    // An even number of doublings leaves a number m from ¼ to 1, and an exponent that can be halved.
    let (mantissa, doublings) = normalise(x.to_bits());
    let undone = V::from(2) - (doublings & 1);
    let m = Fine::from_bits(mantissa.halved(undone).to_bits());
    let doublings = doublings - undone;
    // Newton's method for 1/√m, from a linear first guess.
    let mut inverse = const { Inverse::new(2.13) } - m.times::<Inverse>(const { Inverse::new(1.22) });
    for _ in 0..3 {
        let square = m.times::<Inverse>(inverse).scale(inverse);
        inverse = inverse.scale((const { Inverse::new(3.0) } - square).exact_div::<2>());
    }
    // x = 64 m / 2^doublings, so its root is 16 √m / 2^(doublings/2 + 1).
    let root = m.times::<Inverse>(inverse).exact_mul::<16>().to::<Unit>();
    root.halved(doublings.exact_div::<2>().floor() + 1)
}

/// Hashes each lane to a well-mixed 32-bit number. Every random value derives from this.
#[inline(always)]
pub fn hash<I: Isa>(mut x: V<I>) -> V<I> {
    /// The xor-shift counts before each multiplication and at the end.
    const XOR_SHIFT: i32 = 15;
    const LAST_XOR_SHIFT: i32 = 16;
    for multiplier in [0x85eb_ca6b_u32, 0xc2b2_ae35] {
        x = (x ^ x.shift_right_unsigned(XOR_SHIFT)).wrapping_add(1).wrapping_mul(multiplier as i32);
    }
    x ^ x.shift_right_unsigned(LAST_XOR_SHIFT)
}

/// Interpolates linearly between `table[index]` and the next entry. Indices past the end read the last entry.
#[inline(always)]
pub fn interpolate<I: Isa, const F: i32>(table: &[Fixed<F>], index: V<I>, fraction: Unit<V<I>>) -> Fixed<F, V<I>> {
    let [before, after] = Fixed::gather_pairs(table, index);
    before.wrapping_add(after.wrapping_sub(before).scale(fraction))
}

/// Calls [`interpolate`] with the integer and fractional parts of `position`.
#[inline(always)]
pub fn read_interpolated<I: Isa, const F: i32>(
    table: &[Fixed<F>],
    position: impl Number<Repr = V<I>>,
) -> Fixed<F, V<I>> {
    interpolate(table, position.floor(), position.fract::<Unit>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{InstructionSet, SimdTask};
    use std::f64::consts::TAU;

    struct Accuracy;

    impl SimdTask for Accuracy {
        type Output = ();

        fn run<I: Isa>(self) {
            let lsb = Unit::LSB.real();
            for i in 0..20_000 {
                let [a, b] = [i, !i].map(|seed| hash::<I>(seed.into())[0]);
                let phase = Phase::from_bits(a);
                let exact = (TAU * phase.real()).sin();
                assert!((sin::<I>(phase.into())[0].real() - exact).abs() < 1e-8);
                assert!((sine::<I>(phase.into())[0].real() - exact).abs() < 1e-6);

                let x = Unit::from_bits(a % (ONE * 7).to_bits());
                let exact = x.real().exp2();
                assert!((exp2::<I>(x.into())[0].real() - exact).abs() < 2e-7 * exact + lsb, "2^{}", x.real());

                let a = Unit::from_bits((a & i32::MAX) >> (i % 31));
                let b = Unit::from_bits((b & i32::MAX) >> (i / 31 % 31)).max(Unit::LSB);
                let exact = (a.real() / b.real()).min(Unit::MAX.real());
                let error = a.divided_by::<Unit>(b.splat::<I>())[0].real() - exact;
                assert!(error.abs() <= 1.1 * lsb + exact * 2e-8, "{a:?} / {b:?}");

                let exact = a.real().sqrt();
                assert!((sqrt::<I>(a.into())[0].real() - exact).abs() <= 2e-6 * exact + 2.0 * lsb, "√{a:?}");
            }
        }
    }

    #[test]
    fn the_functions_meet_their_documented_accuracy() {
        InstructionSet::best().dispatch(Accuracy);
    }
}
