//! The SIMD primitives for 64-bit ARM, on one 128-bit register.

use super::isa::{Isa, align_stack, primitive};
use super::pair::Pair;
use bytemuck::must_cast;
use std::arch::aarch64::*;

#[derive(Clone, Copy, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(transparent)]
pub struct Neon(int32x4_t);

/// Evaluates an expression with its arguments in registers.
macro_rules! in_registers {
    (|$($argument:ident),*| $value:expr) => {{
        $(let $argument: int32x4_t = must_cast($argument);)*
        // SAFETY: this module is compiled only for targets that always have NEON.
        must_cast(unsafe { $value })
    }};
}

/// Maps every shift count outside 0 to 31 to 32. NEON reads only a count's low byte, and reverses if it is negative.
#[inline]
#[target_feature(enable = "neon")]
fn limited(counts: int32x4_t) -> int32x4_t {
    must_cast(vminq_u32(must_cast(counts), vdupq_n_u32(i32::BITS)))
}

impl Isa for Neon {
    const ZEROS: Self = must_cast([0i32; 4]);
    const ONES: Self = must_cast([-1i32; 4]);
    const VECTORS_IN_REGISTERS: usize = 32;
    type Narrow = Self;
    type Interleaved = Pair<Pair<Self>>;
    type Sums = int64x2_t;

    #[inline(never)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        align_stack();
        kernel()
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        // SAFETY: as in `in_registers`.
        Self(unsafe { vdupq_n_s32(value) })
    }

    primitive!(add, |a, b| vaddq_s32(a, b));
    primitive!(sub, |a, b| vsubq_s32(a, b));
    primitive!(and, |a, b| vandq_s32(a, b));
    primitive!(or, |a, b| vorrq_s32(a, b));
    primitive!(xor, |a, b| veorq_s32(a, b));
    primitive!(min, |a, b| vminq_s32(a, b));
    primitive!(max, |a, b| vmaxq_s32(a, b));
    primitive!(abs, |a| vabsq_s32(a));
    primitive!(leading_zeros, |a| vclzq_s32(a));
    primitive!(greater, |a, b| vcgtq_s32(a, b));
    primitive!(equal, |a, b| vceqq_s32(a, b));
    primitive!(shift_left, |a, counts| vshlq_s32(a, limited(counts)));
    primitive!(shift_right, |a, counts| vshlq_s32(a, vnegq_s32(limited(counts))));
    primitive!(shift_right_unsigned, |a, counts| vshlq_u32(must_cast(a), vnegq_s32(limited(counts))));
    primitive!(mul_low, |a, b| vmulq_s32(a, b));
    primitive!(select, |signs, negative, otherwise| vbslq_s32(vcltzq_s32(signs), negative, otherwise));

    #[inline(always)]
    fn dot(a: Self, b: Self, c: Self, d: Self, shift: u32) -> Self {
        in_registers!(|a, b, c, d| {
            let low = vmlal_s32(vmull_s32(vget_low_s32(a), vget_low_s32(b)), vget_low_s32(c), vget_low_s32(d));
            let high = vmlal_high_s32(vmull_high_s32(a, b), c, d);
            // With a constant shift, the shift and the narrowing compile to one instruction.
            let lowered = |sums: int64x2_t| must_cast(must_cast::<_, [i64; 2]>(sums).map(|sum| sum >> shift));
            vmovn_high_s64(vmovn_s64(lowered(low)), lowered(high))
        })
    }

    #[inline(always)]
    fn sign_bits(a: Self) -> u16 {
        let bits = Self::select(a, must_cast([1i32, 2, 4, 8]), Self::ZEROS);
        let sum: i32 = in_registers!(|bits| vaddvq_s32(bits));
        sum as u16
    }

    #[inline(always)]
    fn any_sign(a: Self) -> bool {
        let least: i32 = in_registers!(|a| vminvq_s32(a));
        least < 0
    }

    #[inline(always)]
    fn products(a: Self, b: Self, shift: u32) -> int64x2_t {
        in_registers!(|a, b| {
            let kept = vdupq_n_s64(-1 << shift);
            let low = vandq_s64(vmull_s32(vget_low_s32(a), vget_low_s32(b)), kept);
            vaddq_s64(low, vandq_s64(vmull_high_s32(a, b), kept))
        })
    }

    #[inline(always)]
    fn add_sums(a: int64x2_t, b: int64x2_t) -> int64x2_t {
        // SAFETY: as in `in_registers`.
        unsafe { vaddq_s64(a, b) }
    }

    #[inline(always)]
    fn totals([a, b, c, d]: [int64x2_t; 4]) -> [i64; 4] {
        // SAFETY: as in `in_registers`.
        must_cast(unsafe { [vpaddq_s64(a, b), vpaddq_s64(c, d)] })
    }

    /// NEON has no gather, so each lane is loaded by itself.
    #[inline(always)]
    fn gather(table: &[i32], indices: Self) -> Self {
        let Some(last) = table.len().checked_sub(1) else { return Self::splat(0) };
        let last = last.min(i32::MAX as usize) as u32;
        // The unsigned minimum keeps every read inside the table.
        in_registers!(|indices| {
            let [a, b, c, d]: [u32; 4] = must_cast(vminq_u32(must_cast(indices), vdupq_n_u32(last)));
            let entries = vld1q_dup_s32(table.as_ptr().add(a as usize));
            let entries = vld1q_lane_s32::<1>(table.as_ptr().add(b as usize), entries);
            let entries = vld1q_lane_s32::<2>(table.as_ptr().add(c as usize), entries);
            vld1q_lane_s32::<3>(table.as_ptr().add(d as usize), entries)
        })
    }
}
