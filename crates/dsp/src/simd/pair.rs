//! Doubles the lanes of an instruction set by using two registers per vector.

use super::isa::Isa;

#[derive(Clone, Copy, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(transparent)]
pub struct Pair<H>([H; 2]);

/// Defines primitives that work on each half alone.
macro_rules! by_halves {
    ($($name:ident($($argument:ident),+)),+) => {$(
        #[inline(always)]
        fn $name($($argument: Self),+) -> Self {
            Self([H::$name($($argument.0[0]),+), H::$name($($argument.0[1]),+)])
        }
    )+};
}

impl<H: Isa> Isa for Pair<H> {
    const ZEROS: Self = Self([H::ZEROS; 2]);
    const ONES: Self = Self([H::ONES; 2]);
    const VECTORS_IN_REGISTERS: usize = H::VECTORS_IN_REGISTERS / 2;
    type Narrow = H;
    type Interleaved = H::Interleaved;
    type Sums = H::Sums;

    #[inline(always)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        H::enter(kernel)
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self([H::splat(value); 2])
    }

    by_halves!(add(a, b), sub(a, b), and(a, b), or(a, b), xor(a, b), min(a, b), max(a, b), abs(a), leading_zeros(a));
    by_halves!(greater(a, b), equal(a, b), select(signs, negative, otherwise));
    by_halves!(shift_left(a, counts), shift_right(a, counts), shift_right_unsigned(a, counts));

    #[inline(always)]
    fn dot(Self(a): Self, Self(b): Self, Self(c): Self, Self(d): Self, shift: u32) -> Self {
        Self([H::dot(a[0], b[0], c[0], d[0], shift), H::dot(a[1], b[1], c[1], d[1], shift)])
    }

    #[inline(always)]
    fn mul_low(Self(a): Self, Self(b): Self) -> Self {
        Self(H::synchronise([H::mul_low(a[0], b[0]), H::mul_low(a[1], b[1])]))
    }

    #[inline(always)]
    fn synchronise([Self(a), Self(b)]: [Self; 2]) -> [Self; 2] {
        let (low, high) = (H::synchronise([a[0], b[0]]), H::synchronise([a[1], b[1]]));
        [Self([low[0], high[0]]), Self([low[1], high[1]])]
    }

    #[inline(always)]
    fn sign_bits(Self([low, high]): Self) -> u16 {
        H::sign_bits(low) | H::sign_bits(high) << H::LANES
    }

    #[inline(always)]
    fn any_sign(Self([low, high]): Self) -> bool {
        H::any_sign(H::or(low, high))
    }

    #[inline(always)]
    fn products(Self(a): Self, Self(b): Self, shift: u32) -> H::Sums {
        H::add_sums(H::products(a[0], b[0], shift), H::products(a[1], b[1], shift))
    }

    #[inline(always)]
    fn add_sums(a: H::Sums, b: H::Sums) -> H::Sums {
        H::add_sums(a, b)
    }

    #[inline(always)]
    fn totals(sums: [H::Sums; 4]) -> [i64; 4] {
        H::totals(sums)
    }

    #[inline(always)]
    fn gather(table: &[i32], Self([low, high]): Self) -> Self {
        Self([H::gather(table, low), H::gather(table, high)])
    }

    #[inline(always)]
    fn gather_pairs(table: &[i32], Self([low, high]): Self) -> [Self; 2] {
        let (low, high) = (H::gather_pairs(table, low), H::gather_pairs(table, high));
        [Self([low[0], high[0]]), Self([low[1], high[1]])]
    }
}
