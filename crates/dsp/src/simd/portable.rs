//! The SIMD primitives as plain loops: the reference that the other instruction sets must match.

use super::isa::{Isa, LANES, align_stack};

#[derive(Clone, Copy, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(C, align(64))]
pub struct Portable(Raw);

type Raw = [i32; LANES];

/// Defines a primitive by its effect on one lane. Inlining is left to the compiler, because forcing it would unroll
/// every kernel sixteen times.
macro_rules! per_lane {
    ($name:ident, |$first:ident $(, $rest:ident)*| $lane:expr) => {
        #[cfg_attr(debug_assertions, inline(never))]
        #[cfg_attr(not(debug_assertions), inline)]
        fn $name($first: Self $(, $rest: Self)*) -> Self {
            Self(std::array::from_fn(|i| {
                let $first = $first.0[i];
                $(let $rest = $rest.0[i];)*
                $lane
            }))
        }
    };
}

/// Computes [`Isa::dot`] for a shift of 32.
#[inline]
fn high_halves(a: Raw, b: Raw, c: Raw, d: Raw) -> Raw {
    let product = |a: i32, b: i32| i64::from(a) * i64::from(b);
    std::array::from_fn(|i| (product(a[i], b[i]).wrapping_add(product(c[i], d[i])) >> i32::BITS) as i32)
}

impl Isa for Portable {
    const ZEROS: Self = Self([0; LANES]);
    const ONES: Self = Self([-1; LANES]);
    const VECTORS_IN_REGISTERS: usize = 4;
    type Narrow = Self;
    type Interleaved = Self;
    type Sums = i64;

    #[inline(never)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        align_stack();
        kernel()
    }

    #[inline(never)]
    fn out_of_line(sample_loop: impl FnOnce()) {
        sample_loop();
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self([value; LANES])
    }

    per_lane!(add, |a, b| a.wrapping_add(b));
    per_lane!(sub, |a, b| a.wrapping_sub(b));
    per_lane!(and, |a, b| a & b);
    per_lane!(or, |a, b| a | b);
    per_lane!(xor, |a, b| a ^ b);
    per_lane!(min, |a, b| a.min(b));
    per_lane!(max, |a, b| a.max(b));
    per_lane!(abs, |a| a.wrapping_abs());
    per_lane!(greater, |a, b| -i32::from(a > b));
    per_lane!(equal, |a, b| -i32::from(a == b));
    per_lane!(shift_left, |a, count| a.unbounded_shl(count as u32));
    per_lane!(shift_right, |a, count| a.unbounded_shr(count as u32));
    per_lane!(shift_right_unsigned, |a, count| (a as u32).unbounded_shr(count as u32) as i32);
    per_lane!(mul_low, |a, b| a.wrapping_mul(b));
    per_lane!(select, |sign, negative, otherwise| if sign < 0 { negative } else { otherwise });

    /// SSE2 has only an unsigned widening multiplication, so each factor is offset by 2³¹. That adds 2³¹ × (a + b + c +
    /// d) + 2⁶³, which is subtracted after the shift.
    #[cfg_attr(debug_assertions, inline(never))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn dot(Self(a): Self, Self(b): Self, Self(c): Self, Self(d): Self, shift: u32) -> Self {
        let Some(correction_shift) = (i32::BITS - 1).checked_sub(shift) else { return Self(high_halves(a, b, c, d)) };
        let offset_binary = |lane: i32| u64::from((lane ^ i32::MIN) as u32);
        let mut result = [0; LANES];
        for i in 0..LANES {
            let sum =
                (offset_binary(a[i]) * offset_binary(b[i])).wrapping_add(offset_binary(c[i]) * offset_binary(d[i]));
            let factors = a[i].wrapping_add(c[i]).wrapping_add(b[i].wrapping_add(d[i]));
            result[i] = ((sum >> shift) as i32).wrapping_sub(factors << correction_shift);
        }
        Self(result)
    }

    #[inline(never)]
    fn sign_bits(Self(a): Self) -> u16 {
        (0..LANES).fold(0, |bits, i| bits | (a[i] >> 31) & 1 << i) as u16
    }

    #[inline]
    fn any_sign(Self(a): Self) -> bool {
        a.into_iter().fold(0, |all, lane| all | lane) < 0
    }

    #[inline]
    fn products(Self(a): Self, Self(b): Self, shift: u32) -> i64 {
        let products = a.into_iter().zip(b).map(|(a, b)| (i64::from(a) * i64::from(b)) & (-1 << shift));
        products.fold(0, i64::wrapping_add)
    }

    #[inline(always)]
    fn add_sums(a: i64, b: i64) -> i64 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn totals(sums: [i64; 4]) -> [i64; 4] {
        sums
    }

    #[inline(always)]
    fn leading_zeros(a: Self) -> Self {
        Self(a.0.map(|lane| lane.leading_zeros() as i32))
    }

    #[inline(never)]
    fn gather(table: &[i32], indices: Self) -> Self {
        Self(indices.0.map(|index| *table.get(index as u32 as usize).or(table.last()).unwrap_or(&0)))
    }
}
