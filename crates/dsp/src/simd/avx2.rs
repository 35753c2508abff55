//! The SIMD primitives for AVX2, on one 256-bit register.

use super::isa::{Isa, align_stack, primitive};
use super::pair::Pair;
use bytemuck::must_cast;
use std::arch::asm;
use std::arch::x86_64::*;

#[derive(Clone, Copy, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(transparent)]
pub struct Avx2(__m256i);

/// Evaluates an expression with its arguments in registers.
macro_rules! in_registers {
    (|$($argument:ident),*| $value:expr) => {{
        $(let $argument: __m256i = must_cast($argument);)*
        // SAFETY: only `dispatch` leads to `Avx2`, and it has found the instructions.
        must_cast(unsafe { $value })
    }};
}

/// The shuffle that copies each odd lane onto its even neighbour.
const ODD_LANES: i32 = 0b11_11_01_01;

/// Hides a value's origin from the optimiser. It emits no instruction.
#[target_feature(enable = "avx2")]
#[inline]
fn opaque(mut value: __m256i) -> __m256i {
    // SAFETY: the assembly is only a comment, and touches nothing.
    unsafe { asm!("/* {0} */", inout(ymm_reg) value, options(pure, nomem, nostack, preserves_flags)) };
    value
}

/// Applies [`opaque`] to two values at once, so that both are computed before either is used.
#[target_feature(enable = "avx2")]
#[inline]
fn opaque_together(mut a: __m256i, mut b: __m256i) -> [__m256i; 2] {
    // SAFETY: the assembly is only a comment, and touches nothing.
    unsafe {
        asm!("/* {0} {1} */", inout(ymm_reg) a, inout(ymm_reg) b, options(pure, nomem, nostack, preserves_flags))
    };
    [a, b]
}

impl Isa for Avx2 {
    const ZEROS: Self = must_cast([0i32; 8]);
    const ONES: Self = must_cast([-1i32; 8]);
    const VECTORS_IN_REGISTERS: usize = 16;
    type Narrow = Self;
    type Interleaved = Pair<Pair<Self>>;
    type Sums = __m256i;

    #[inline(always)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        #[inline(never)]
        fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
            align_stack();
            kernel()
        }
        // SAFETY: only `dispatch` leads to `Avx2`, and it has found the instructions.
        unsafe { with_avx2(kernel) }
    }

    #[inline(always)]
    fn synchronise([a, b]: [Self; 2]) -> [Self; 2] {
        in_registers!(|a, b| opaque_together(a, b))
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        // SAFETY: as in `enter`.
        Self(unsafe { _mm256_set1_epi32(value) })
    }

    primitive!(add, |a, b| _mm256_add_epi32(a, b));
    primitive!(sub, |a, b| _mm256_sub_epi32(a, b));
    primitive!(and, |a, b| _mm256_and_si256(a, b));
    primitive!(or, |a, b| _mm256_or_si256(a, b));
    primitive!(xor, |a, b| _mm256_xor_si256(a, b));
    primitive!(min, |a, b| _mm256_min_epi32(a, b));
    primitive!(max, |a, b| _mm256_max_epi32(a, b));
    primitive!(abs, |a| _mm256_abs_epi32(a));
    primitive!(greater, |a, b| _mm256_cmpgt_epi32(a, b));
    primitive!(equal, |a, b| _mm256_cmpeq_epi32(a, b));
    primitive!(shift_left, |a, counts| _mm256_sllv_epi32(a, counts));
    primitive!(shift_right, |a, counts| _mm256_srav_epi32(a, counts));
    primitive!(shift_right_unsigned, |a, counts| _mm256_srlv_epi32(a, counts));
    primitive!(mul_low, |a, b| _mm256_mullo_epi32(a, b));

    #[inline(always)]
    fn dot(a: Self, b: Self, c: Self, d: Self, shift: u32) -> Self {
        in_registers!(|a, b, c, d| {
            let even = _mm256_add_epi64(_mm256_mul_epi32(a, b), _mm256_mul_epi32(c, d));
            let (a, b) = (_mm256_shuffle_epi32(a, ODD_LANES), _mm256_shuffle_epi32(b, ODD_LANES));
            let (c, d) = (_mm256_shuffle_epi32(c, ODD_LANES), _mm256_shuffle_epi32(d, ODD_LANES));
            let odd = _mm256_add_epi64(_mm256_mul_epi32(a, b), _mm256_mul_epi32(c, d));
            // The compiler would fold the shift into a constant factor, which costs six instructions past 32 bits.
            let odd = if shift < 32 { opaque(odd) } else { odd };
            _mm256_blend_epi32(
                _mm256_srl_epi64(even, _mm_cvtsi32_si128(shift as i32)),
                _mm256_sll_epi64(odd, _mm_cvtsi32_si128(32 - shift as i32)),
                0b1010_1010,
            )
        })
    }

    #[inline(always)]
    fn select(signs: Self, negative: Self, otherwise: Self) -> Self {
        // Without `opaque`, a blend that is written back over one of its sources becomes a masked store. On a Zen 2
        // that is many times slower than the blend and a plain store.
        in_registers!(|signs, negative, otherwise| {
            opaque(must_cast(_mm256_blendv_ps(must_cast(otherwise), must_cast(negative), must_cast(signs))))
        })
    }

    #[inline(always)]
    fn sign_bits(a: Self) -> u16 {
        let bits: i32 = in_registers!(|a| _mm256_movemask_ps(must_cast(a)));
        bits as u16
    }

    #[inline(always)]
    fn products(a: Self, b: Self, shift: u32) -> __m256i {
        in_registers!(|a, b| {
            let kept = _mm256_set1_epi64x(-1 << shift);
            let even = _mm256_and_si256(_mm256_mul_epi32(a, b), kept);
            let (a, b) = (_mm256_shuffle_epi32(a, ODD_LANES), _mm256_shuffle_epi32(b, ODD_LANES));
            _mm256_add_epi64(even, _mm256_and_si256(_mm256_mul_epi32(a, b), kept))
        })
    }

    #[inline(always)]
    fn add_sums(a: __m256i, b: __m256i) -> __m256i {
        in_registers!(|a, b| _mm256_add_epi64(a, b))
    }

    #[inline(always)]
    fn totals([a, b, c, d]: [__m256i; 4]) -> [i64; 4] {
        in_registers!(|a, b, c, d| {
            let first = _mm256_add_epi64(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
            let second = _mm256_add_epi64(_mm256_unpacklo_epi64(c, d), _mm256_unpackhi_epi64(c, d));
            let crossed = _mm256_permute2x128_si256(first, second, 0x21);
            _mm256_add_epi64(crossed, _mm256_blend_epi32(first, second, 0xf0))
        })
    }

    #[inline(always)]
    fn leading_zeros(a: Self) -> Self {
        // AVX2 cannot count leading zeros, so this reads the exponent of a conversion to float. With the bit below the
        // top one cleared, no rounding mode can carry into that exponent.
        in_registers!(|a| {
            let sparse = _mm256_andnot_si256(_mm256_srli_epi32(a, 1), a);
            let exponent = _mm256_srli_epi32(must_cast(_mm256_cvtepi32_ps(sparse)), 23);
            let zeros = _mm256_subs_epu16(_mm256_set1_epi32(127 + 31), exponent);
            _mm256_min_epi32(zeros, _mm256_set1_epi32(32))
        })
    }

    #[inline(always)]
    fn gather(table: &[i32], indices: Self) -> Self {
        let Some(last) = table.len().checked_sub(1) else { return Self::splat(0) };
        let last = last.min(i32::MAX as usize) as i32;
        // The unsigned minimum keeps every read inside the table.
        in_registers!(|indices| {
            let indices = _mm256_min_epu32(indices, _mm256_set1_epi32(last));
            _mm256_i32gather_epi32(table.as_ptr(), indices, 4)
        })
    }

    /// Uses eight plain 64-bit loads, which many processors do several times faster than two gathers.
    #[inline(always)]
    fn gather_pairs(table: &[i32], indices: Self) -> [Self; 2] {
        let Some(last_pair) = table.len().checked_sub(2) else { return [Self::gather(table, indices); 2] };
        let last_pair = Self::splat(last_pair.min(i32::MAX as usize) as i32);
        let starts: Self = in_registers!(|indices, last_pair| _mm256_min_epu32(indices, last_pair));
        // Reloading the indices from memory avoids extracting them from their vector.
        let lanes: &[u32; 8] = bytemuck::must_cast_ref(std::hint::black_box(&starts));
        // SAFETY: the unsigned minimum has kept both entries inside the table.
        let pair = |lane: usize| unsafe { table.as_ptr().add(lanes[lane] as usize).cast::<[i32; 2]>().read() };
        let (low, high) = ([pair(0), pair(1), pair(4), pair(5)], [pair(2), pair(3), pair(6), pair(7)]);
        let firsts = in_registers!(|low, high| _mm256_shuffle_ps(must_cast(low), must_cast(high), 0b10_00_10_00));
        let seconds = in_registers!(|low, high| _mm256_shuffle_ps(must_cast(low), must_cast(high), 0b11_01_11_01));
        [Self::select(Self::equal(starts, indices), firsts, seconds), seconds]
    }
}
