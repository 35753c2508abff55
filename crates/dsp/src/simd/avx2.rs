//! The primitives on pairs of 256-bit registers.

use super::isa::{Isa, Raw, align_stack};
use bytemuck::must_cast;
use std::arch::x86_64::*;

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Avx2;

/// Evaluates an expression on the low halves of its arguments, then on the high halves.
macro_rules! halves {
    (|$($argument:ident),+| $half:expr) => {{
        $(let $argument: [__m256i; 2] = must_cast($argument);)+
        // SAFETY: only `dispatch` names `Avx2`, and it has found the instructions.
        must_cast(unsafe {
            [{ $(let $argument = $argument[0];)+ $half }, { $(let $argument = $argument[1];)+ $half }]
        })
    }};
}

/// Defines a primitive that is one instruction.
macro_rules! instruction {
    ($name:ident($($argument:ident),+), $intrinsic:ident) => {
        #[inline(always)]
        fn $name($($argument: Raw),+) -> Raw {
            halves!(|$($argument),+| $intrinsic($($argument),+))
        }
    };
}

/// The shuffle that copies each odd lane onto its even neighbour.
const ODD_LANES: i32 = 0b11_11_01_01;

impl Isa for Avx2 {
    const VECTORS_IN_REGISTERS: usize = 8;

    #[inline(always)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        #[inline(never)]
        fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
            align_stack();
            kernel()
        }
        // SAFETY: only `dispatch` names `Avx2`, and it has found the instructions.
        unsafe { with_avx2(kernel) }
    }

    #[inline(always)]
    fn splat(value: i32) -> Raw {
        // SAFETY: as in `enter`.
        must_cast([unsafe { _mm256_set1_epi32(value) }; 2])
    }

    instruction!(add(a, b), _mm256_add_epi32);
    instruction!(sub(a, b), _mm256_sub_epi32);
    instruction!(and(a, b), _mm256_and_si256);
    instruction!(or(a, b), _mm256_or_si256);
    instruction!(xor(a, b), _mm256_xor_si256);
    instruction!(min(a, b), _mm256_min_epi32);
    instruction!(max(a, b), _mm256_max_epi32);
    instruction!(abs(a), _mm256_abs_epi32);
    instruction!(greater(a, b), _mm256_cmpgt_epi32);
    instruction!(equal(a, b), _mm256_cmpeq_epi32);
    instruction!(shift_left(a, counts), _mm256_sllv_epi32);
    instruction!(shift_right(a, counts), _mm256_srav_epi32);
    instruction!(shift_right_unsigned(a, counts), _mm256_srlv_epi32);
    instruction!(mul_low(a, b), _mm256_mullo_epi32);

    #[inline(always)]
    fn dot(a: Raw, b: Raw, c: Raw, d: Raw, shift: u32) -> Raw {
        halves!(|a, b, c, d| {
            let even = _mm256_add_epi64(_mm256_mul_epi32(a, b), _mm256_mul_epi32(c, d));
            let (a, b) = (_mm256_shuffle_epi32(a, ODD_LANES), _mm256_shuffle_epi32(b, ODD_LANES));
            let (c, d) = (_mm256_shuffle_epi32(c, ODD_LANES), _mm256_shuffle_epi32(d, ODD_LANES));
            let odd = _mm256_add_epi64(_mm256_mul_epi32(a, b), _mm256_mul_epi32(c, d));
            _mm256_blend_epi32(
                _mm256_srl_epi64(even, _mm_cvtsi32_si128(shift as i32)),
                _mm256_sll_epi64(odd, _mm_cvtsi32_si128(32 - shift as i32)),
                0b1010_1010,
            )
        })
    }

    #[inline(always)]
    fn select(signs: Raw, negative: Raw, otherwise: Raw) -> Raw {
        halves!(|signs, negative, otherwise| {
            _mm256_blendv_ps(must_cast(otherwise), must_cast(negative), must_cast(signs))
        })
    }

    #[inline(always)]
    fn sign_bits(a: Raw) -> u16 {
        let [low, high]: [i32; 2] = halves!(|a| _mm256_movemask_ps(must_cast(a)));
        (low | high << 8) as u16
    }

    #[inline(always)]
    fn sum_of_products(a: Raw, b: Raw, shift: u32) -> i64 {
        let [low, high]: [__m256i; 2] = halves!(|a, b| {
            let kept = _mm256_set1_epi64x(-1 << shift);
            let even = _mm256_and_si256(_mm256_mul_epi32(a, b), kept);
            let (a, b) = (_mm256_shuffle_epi32(a, ODD_LANES), _mm256_shuffle_epi32(b, ODD_LANES));
            _mm256_add_epi64(even, _mm256_and_si256(_mm256_mul_epi32(a, b), kept))
        });
        // SAFETY: as in `enter`.
        unsafe {
            let four = _mm256_add_epi64(low, high);
            let two = _mm_add_epi64(_mm256_castsi256_si128(four), _mm256_extracti128_si256(four, 1));
            _mm_cvtsi128_si64(_mm_add_epi64(two, _mm_unpackhi_epi64(two, two))) >> shift
        }
    }

    #[inline(always)]
    fn leading_zeros(a: Raw) -> Raw {
        // AVX2 counts no bits, but a conversion's exponent does. With the bit below the top one
        // cleared, no rounding mode can carry into that exponent.
        halves!(|a| {
            let sparse = _mm256_andnot_si256(_mm256_srli_epi32(a, 1), a);
            let exponent = _mm256_srli_epi32(must_cast(_mm256_cvtepi32_ps(sparse)), 23);
            let zeros = _mm256_subs_epu16(_mm256_set1_epi32(127 + 31), exponent);
            _mm256_min_epi32(zeros, _mm256_set1_epi32(32))
        })
    }

    #[inline(always)]
    fn gather(table: &[i32], indices: Raw) -> Raw {
        let Some(last) = table.len().checked_sub(1) else { return Self::splat(0) };
        let last = last.min(i32::MAX as usize) as i32;
        // The unsigned minimum keeps every read inside the table.
        halves!(|indices| {
            let indices = _mm256_min_epu32(indices, _mm256_set1_epi32(last));
            _mm256_i32gather_epi32(table.as_ptr(), indices, 4)
        })
    }
}
