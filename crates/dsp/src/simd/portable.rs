//! The primitives as plain loops: the definition that the other instruction sets must match.

use super::isa::{Isa, LANES, Raw};

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Portable;

/// Defines a primitive by what it does to one lane. The small ones are left to the compiler to
/// inline; forcing it would unroll every kernel sixteen times over.
macro_rules! per_lane {
    ($name:ident, |$first:ident $(, $rest:ident)*| $lane:expr) => {
        #[cfg_attr(debug_assertions, inline(never))]
        #[cfg_attr(not(debug_assertions), inline)]
        fn $name($first: Raw $(, $rest: Raw)*) -> Raw {
            std::array::from_fn(|i| {
                let $first = $first[i];
                $(let $rest = $rest[i];)*
                $lane
            })
        }
    };
}

impl Isa for Portable {
    const VECTORS_IN_REGISTERS: usize = 4;

    #[inline(never)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    #[inline(always)]
    fn splat(value: i32) -> Raw {
        [value; LANES]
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

    #[inline(never)]
    fn dot(a: Raw, b: Raw, c: Raw, d: Raw, shift: u32) -> Raw {
        std::array::from_fn(|i| {
            let (first, second) = (i64::from(a[i]) * i64::from(b[i]), i64::from(c[i]) * i64::from(d[i]));
            (first.wrapping_add(second) >> (shift & 63)) as i32
        })
    }

    #[inline(never)]
    fn sign_bits(a: Raw) -> u16 {
        (0..LANES).fold(0, |bits, i| bits | u16::from(a[i] < 0) << i)
    }

    #[inline]
    fn sum_of_products(a: Raw, b: Raw, shift: u32) -> i64 {
        let products = a.into_iter().zip(b).map(|(a, b)| (i64::from(a) * i64::from(b)) & (-1 << shift));
        products.fold(0, i64::wrapping_add) >> shift
    }

    #[inline(always)]
    fn leading_zeros(a: Raw) -> Raw {
        a.map(|lane| lane.leading_zeros() as i32)
    }

    #[inline(never)]
    fn gather(table: &[i32], indices: Raw) -> Raw {
        indices.map(|index| *table.get(index as u32 as usize).or(table.last()).unwrap_or(&0))
    }
}
