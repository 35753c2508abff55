//! The SIMD primitives for AVX-512, on one 512-bit register.

use super::avx2::Avx2;
use super::isa::{Isa, align_stack, primitive};
use super::pair::Pair;
use bytemuck::must_cast;
use std::arch::x86_64::*;

#[derive(Clone, Copy, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(transparent)]
pub struct Avx512(__m512i);

/// Evaluates an expression with its arguments in registers.
macro_rules! in_registers {
    (|$($argument:ident),*| $value:expr) => {{
        $(let $argument: __m512i = must_cast($argument);)*
        // SAFETY: only `dispatch` names `Avx512`, and it has found the instructions.
        must_cast(unsafe { $value })
    }};
}

/// The shuffle that copies each odd lane onto its even neighbour.
const ODD_LANES: i32 = 0b11_11_01_01;

impl Isa for Avx512 {
    const ZEROS: Self = must_cast([0i32; 16]);
    const ONES: Self = must_cast([-1i32; 16]);
    const VECTORS_IN_REGISTERS: usize = 32;
    /// Processors issue more 256-bit instructions per cycle than 512-bit ones.
    type Narrow = Avx2;
    type Interleaved = Pair<Pair<Self>>;
    type Sums = __m256i;

    #[inline(always)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512cd,avx512dq,avx512vl")]
        #[inline(never)]
        fn with_avx512<R>(kernel: impl FnOnce() -> R) -> R {
            align_stack();
            kernel()
        }
        // SAFETY: only `dispatch` names `Avx512`, and it has found the instructions.
        unsafe { with_avx512(kernel) }
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        // SAFETY: as in `enter`.
        must_cast(unsafe { _mm512_set1_epi32(value) })
    }

    primitive!(add, |a, b| _mm512_add_epi32(a, b));
    primitive!(sub, |a, b| _mm512_sub_epi32(a, b));
    primitive!(and, |a, b| _mm512_and_si512(a, b));
    primitive!(or, |a, b| _mm512_or_si512(a, b));
    primitive!(xor, |a, b| _mm512_xor_si512(a, b));
    primitive!(min, |a, b| _mm512_min_epi32(a, b));
    primitive!(max, |a, b| _mm512_max_epi32(a, b));
    primitive!(abs, |a| _mm512_abs_epi32(a));
    primitive!(leading_zeros, |a| _mm512_lzcnt_epi32(a));
    primitive!(greater, |a, b| _mm512_movm_epi32(_mm512_cmpgt_epi32_mask(a, b)));
    primitive!(equal, |a, b| _mm512_movm_epi32(_mm512_cmpeq_epi32_mask(a, b)));
    primitive!(shift_left, |a, counts| _mm512_sllv_epi32(a, counts));
    primitive!(shift_right, |a, counts| _mm512_srav_epi32(a, counts));
    primitive!(shift_right_unsigned, |a, counts| _mm512_srlv_epi32(a, counts));
    primitive!(mul_low, |a, b| _mm512_mullo_epi32(a, b));
    primitive!(select, |signs, negative, otherwise| {
        _mm512_mask_blend_epi32(_mm512_movepi32_mask(signs), otherwise, negative)
    });

    #[inline(always)]
    fn dot(a: Self, b: Self, c: Self, d: Self, shift: u32) -> Self {
        in_registers!(|a, b, c, d| {
            let even = _mm512_add_epi64(_mm512_mul_epi32(a, b), _mm512_mul_epi32(c, d));
            let (a, b) = (_mm512_shuffle_epi32(a, ODD_LANES), _mm512_shuffle_epi32(b, ODD_LANES));
            let (c, d) = (_mm512_shuffle_epi32(c, ODD_LANES), _mm512_shuffle_epi32(d, ODD_LANES));
            let odd = _mm512_add_epi64(_mm512_mul_epi32(a, b), _mm512_mul_epi32(c, d));
            _mm512_mask_blend_epi32(
                0xAAAA,
                _mm512_srl_epi64(even, _mm_cvtsi32_si128(shift as i32)),
                _mm512_sll_epi64(odd, _mm_cvtsi32_si128(32 - shift as i32)),
            )
        })
    }

    #[inline(always)]
    fn sign_bits(a: Self) -> u16 {
        in_registers!(|a| _mm512_movepi32_mask(a))
    }

    #[inline(always)]
    fn products(a: Self, b: Self, shift: u32) -> __m256i {
        in_registers!(|a, b| {
            let kept = _mm512_set1_epi64(-1 << shift);
            let even = _mm512_and_si512(_mm512_mul_epi32(a, b), kept);
            let (a, b) = (_mm512_shuffle_epi32(a, ODD_LANES), _mm512_shuffle_epi32(b, ODD_LANES));
            let odd = _mm512_and_si512(_mm512_mul_epi32(a, b), kept);
            let sums = _mm512_add_epi64(even, odd);
            _mm256_add_epi64(_mm512_castsi512_si256(sums), _mm512_extracti64x4_epi64(sums, 1))
        })
    }

    #[inline(always)]
    fn add_sums(a: __m256i, b: __m256i) -> __m256i {
        Avx2::add_sums(a, b)
    }

    #[inline(always)]
    fn totals(sums: [__m256i; 4]) -> [i64; 4] {
        Avx2::totals(sums)
    }

    #[inline(always)]
    fn gather(table: &[i32], indices: Self) -> Self {
        let Some(last) = table.len().checked_sub(1) else { return Self::splat(0) };
        let last = Self::splat(last.min(i32::MAX as usize) as i32);
        // The unsigned minimum keeps every read inside the table.
        in_registers!(|indices, last| _mm512_i32gather_epi32(_mm512_min_epu32(indices, last), table.as_ptr(), 4))
    }
}
