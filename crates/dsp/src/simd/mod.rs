//! Sixteen 32-bit lanes, and the run-time choice of the instructions that carry them.
//!
//! Kernels are written once, over `V<I>`. The types that implement [`Isa`] are private, so
//! [`InstructionSet::dispatch`] is the only way to reach one, and it checks the processor first.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;
#[cfg(test)]
mod tests;
mod vector;

pub use vector::{Mask, V};

/// Voices that are computed side by side.
pub const LANES: usize = 16;

/// The lanes as plain numbers.
type Raw = [i32; LANES];

/// The primitive operations. Every implementation gives the same bits; [`V`] documents them.
pub trait Isa: Copy + Send + bytemuck::Zeroable + 'static {
    /// Runs `kernel` as a function of its own, compiled for these instructions. The closure and
    /// all the vector code that it calls must be `#[inline(always)]`, or it is right but slow.
    fn enter<R>(kernel: impl FnOnce() -> R) -> R;

    fn splat(value: i32) -> Raw;
    fn add(a: Raw, b: Raw) -> Raw;
    fn sub(a: Raw, b: Raw) -> Raw;
    fn and(a: Raw, b: Raw) -> Raw;
    fn or(a: Raw, b: Raw) -> Raw;
    fn xor(a: Raw, b: Raw) -> Raw;
    fn min(a: Raw, b: Raw) -> Raw;
    fn max(a: Raw, b: Raw) -> Raw;
    fn abs(a: Raw) -> Raw;
    fn leading_zeros(a: Raw) -> Raw;
    fn greater(a: Raw, b: Raw) -> Raw;
    fn equal(a: Raw, b: Raw) -> Raw;
    fn shift_left(a: Raw, counts: Raw) -> Raw;
    fn shift_right(a: Raw, counts: Raw) -> Raw;
    fn shift_right_unsigned(a: Raw, counts: Raw) -> Raw;
    fn mul_low(a: Raw, b: Raw) -> Raw;
    /// The low 32 bits of `(a × b + c × d) >> shift`, for a shift of at most 32.
    fn dot(a: Raw, b: Raw, c: Raw, d: Raw, shift: u32) -> Raw;
    fn select(signs: Raw, negative: Raw, otherwise: Raw) -> Raw;
    fn sign_bits(a: Raw) -> u16;
    /// The sum over the lanes of `(a × b) >> shift`. It wraps at 64 bits before the shift.
    fn sum_of_products(a: Raw, b: Raw, shift: u32) -> i64;
    /// An index outside the table reads its last entry; an empty table reads as zeros.
    fn gather(table: &[i32], indices: Raw) -> Raw;
}

/// Work that can be done on any instruction set.
pub trait Job {
    type Output;
    fn run<I: Isa>(self) -> Self::Output;
}

/// The instruction sets that the kernels are compiled for, from the narrowest to the widest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum InstructionSet {
    /// Plain loops, which the compiler turns into SSE2 or NEON where it can.
    Portable,
    Avx2,
    Avx512,
}

impl InstructionSet {
    /// The sets that this processor has.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Portable, Self::Avx2, Self::Avx512].into_iter().filter(|set| set.is_available())
    }

    /// The widest set that this processor has, up to the one that `OCTAVOLT_SIMD` names.
    pub fn best() -> Self {
        let limit = std::env::var("OCTAVOLT_SIMD").unwrap_or_default().to_lowercase();
        let limit = match limit.as_str() {
            "portable" => Self::Portable,
            "avx2" => Self::Avx2,
            _ => Self::Avx512,
        };
        Self::available().filter(|set| *set <= limit).max().unwrap_or(Self::Portable)
    }

    fn is_available(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512cd")
                    && is_x86_feature_detected!("avx512dq")
                    && is_x86_feature_detected!("avx512vl")
            }
            _ => self == Self::Portable,
        }
    }

    /// Does `job` with this set, or with plain loops if the processor lacks it.
    pub fn dispatch<J: Job>(self, job: J) -> J::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 if self.is_available() => job.run::<avx2::Avx2>(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 if self.is_available() => job.run::<avx512::Avx512>(),
            _ => job.run::<portable::Portable>(),
        }
    }
}

/// Gives the caller a frame that is aligned for vectors. Otherwise its spilled registers can lie
/// across two pages, and on an unlucky host thread the kernel takes twice as long.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn align_stack() {
    std::hint::black_box(&mut std::mem::MaybeUninit::<V<portable::Portable>>::uninit());
}

/// The positions of the set bits in `bits`, lowest first.
#[inline(always)]
pub fn set_bits(bits: impl Into<u32>) -> impl Iterator<Item = usize> {
    let mut bits = bits.into();
    std::iter::from_fn(move || {
        let position = bits.trailing_zeros() as usize;
        bits &= bits.checked_sub(1)?;
        Some(position)
    })
}
