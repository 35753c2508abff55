//! The primitive operations that an instruction set must provide.

/// The most voices that one vector holds.
pub const LANES: usize = 16;

/// A vector of 32-bit lanes and its primitives, which `V` documents. Every implementation gives the same bits.
pub trait Isa: bytemuck::Pod + Send {
    /// The lanes of this type: [`LANES`], or a half or a quarter of that.
    const LANES: usize = size_of::<Self>() / size_of::<i32>();
    const ZEROS: Self;
    const ONES: Self;
    /// A narrower vector that is faster for few voices, or `Self` if there is none.
    type Narrow: Isa;
    /// A vector of four registers, which is enough independent work to hide a multiplication's latency.
    type Interleaved: Isa;
    /// 64-bit partial sums that have yet to be added across the lanes.
    type Sums: Copy;
    /// How many of these vectors fit in the register file.
    const VECTORS_IN_REGISTERS: usize;

    /// Runs `kernel` as a separate function, compiled for this instruction set. The closure and all the vector code
    /// that it calls must be `#[inline(always)]`; otherwise the result is correct but slow.
    fn enter<R>(kernel: impl FnOnce() -> R) -> R;

    /// Runs a loop whose starting values come from a long calculation. The portable set makes it a separate function,
    /// without which the compiler fails to vectorise it.
    #[inline(always)]
    fn out_of_line(sample_loop: impl FnOnce()) {
        sample_loop();
    }

    /// Returns both values unchanged, but forces both to be computed before either is used. The compiler may otherwise
    /// emit one chain of dependent multiplications after the other, which stalls the processor.
    #[inline(always)]
    fn synchronise(both: [Self; 2]) -> [Self; 2] {
        both
    }

    fn splat(value: i32) -> Self;
    fn add(a: Self, b: Self) -> Self;
    fn sub(a: Self, b: Self) -> Self;
    fn and(a: Self, b: Self) -> Self;
    fn or(a: Self, b: Self) -> Self;
    fn xor(a: Self, b: Self) -> Self;
    fn min(a: Self, b: Self) -> Self;
    fn max(a: Self, b: Self) -> Self;
    fn abs(a: Self) -> Self;
    fn leading_zeros(a: Self) -> Self;
    fn greater(a: Self, b: Self) -> Self;
    fn equal(a: Self, b: Self) -> Self;
    fn shift_left(a: Self, counts: Self) -> Self;
    fn shift_right(a: Self, counts: Self) -> Self;
    fn shift_right_unsigned(a: Self, counts: Self) -> Self;
    fn mul_low(a: Self, b: Self) -> Self;
    /// Returns the low 32 bits of `(a × b + c × d) >> shift`, for a shift of at most 32.
    fn dot(a: Self, b: Self, c: Self, d: Self, shift: u32) -> Self;
    fn select(signs: Self, negative: Self, otherwise: Self) -> Self;
    fn sign_bits(a: Self) -> u16;

    #[inline(always)]
    fn any_sign(a: Self) -> bool {
        Self::sign_bits(a) != 0
    }

    /// Returns partial sums of `a × b`, each with its lowest `shift` bits cleared. All sums wrap at 64 bits.
    fn products(a: Self, b: Self, shift: u32) -> Self::Sums;
    fn add_sums(a: Self::Sums, b: Self::Sums) -> Self::Sums;
    /// Adds across the lanes, for four sums at a time so that they share the shuffles.
    fn totals(sums: [Self::Sums; 4]) -> [i64; 4];
    /// Reads one entry per lane. An index outside the table reads the last entry; an empty table reads as zeros.
    fn gather(table: &[i32], indices: Self) -> Self;

    /// Gathers the entries and their successors. The last entry is its own successor.
    #[inline(always)]
    fn gather_pairs(table: &[i32], indices: Self) -> [Self; 2] {
        let later = table.get(1..).filter(|later| !later.is_empty()).unwrap_or(table);
        [Self::gather(table, indices), Self::gather(later, indices)]
    }
}

/// Aligns the caller's stack frame for vectors. Otherwise a spilled register can straddle two pages, and on an unlucky
/// host thread the kernel takes twice as long.
#[inline(always)]
pub fn align_stack() {
    #[repr(align(64))]
    struct Aligned(#[expect(dead_code, reason = "only its alignment matters")] [i32; LANES]);
    std::hint::black_box(&mut std::mem::MaybeUninit::<Aligned>::uninit());
}

/// Defines a primitive by its intrinsics. The calling module's `in_registers!` converts the arguments.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
macro_rules! primitive {
    ($name:ident, |$($argument:ident),+| $value:expr) => {
        #[inline(always)]
        fn $name($($argument: Self),+) -> Self {
            in_registers!(|$($argument),+| $value)
        }
    };
}
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
pub(super) use primitive;
