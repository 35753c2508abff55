//! What an instruction set must provide.

/// The most voices that are computed side by side.
pub const LANES: usize = 16;

/// Some lanes of 32 bits, and the primitive operations on them. Every implementation gives the same bits; `V` documents them.
pub trait Isa: bytemuck::Pod + Send {
    /// Its own lanes: [`LANES`], or a half or a quarter of that.
    const LANES: usize = size_of::<Self>() / size_of::<i32>();
    const ZEROS: Self;
    const ONES: Self;
    /// What is quicker for few voices, or else itself.
    type Narrow: Isa;
    /// Four registers, which is enough work to fill the wait for a product.
    type Abreast: Isa;
    /// 64-bit sums that have yet to be added across the lanes.
    type Sums: Copy;
    /// The vectors that its registers hold at once.
    const VECTORS_IN_REGISTERS: usize;

    /// Runs `kernel` as a function of its own, compiled for these instructions. The closure and
    /// all the vector code that it calls must be `#[inline(always)]`, or it is right but slow.
    fn enter<R>(kernel: impl FnOnce() -> R) -> R;

    /// Runs a loop whose starting values come from a long calculation. Among plain loops it must be a
    /// function of its own, or the compiler loses track of the vectors.
    #[inline(always)]
    fn set_apart(sample_loop: impl FnOnce()) {
        sample_loop();
    }

    /// Changes neither, but has both worked out before either is used. The compiler may otherwise take one chain of
    /// short products to its end before it starts the other, and the processor would wait at each step.
    #[inline(always)]
    fn in_step(both: [Self; 2]) -> [Self; 2] {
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
    /// The low 32 bits of `(a × b + c × d) >> shift`, for a shift of at most 32.
    fn dot(a: Self, b: Self, c: Self, d: Self, shift: u32) -> Self;
    fn select(signs: Self, negative: Self, otherwise: Self) -> Self;
    fn sign_bits(a: Self) -> u16;

    #[inline(always)]
    fn any_sign(a: Self) -> bool {
        Self::sign_bits(a) != 0
    }

    /// Each `a × b`, without its lowest `shift` bits. These three wrap at 64 bits.
    fn products(a: Self, b: Self, shift: u32) -> Self::Sums;
    fn add_sums(a: Self::Sums, b: Self::Sums) -> Self::Sums;
    /// Four at a time, which shares the work of crossing the lanes.
    fn totals(sums: [Self::Sums; 4]) -> [i64; 4];
    /// An index outside the table reads its last entry; an empty table reads as zeros.
    fn gather(table: &[i32], indices: Self) -> Self;

    /// The same, and the entries after those. After the last comes the last again.
    #[inline(always)]
    fn gather_pairs(table: &[i32], indices: Self) -> [Self; 2] {
        let later = table.get(1..).filter(|later| !later.is_empty()).unwrap_or(table);
        [Self::gather(table, indices), Self::gather(later, indices)]
    }
}

/// Gives the caller a frame that is aligned for vectors. Otherwise its spilled registers can lie
/// across two pages, and on an unlucky host thread the kernel takes twice as long.
#[inline(always)]
pub fn align_stack() {
    #[repr(align(64))]
    struct Aligned(#[expect(dead_code, reason = "only its place matters")] [i32; LANES]);
    std::hint::black_box(&mut std::mem::MaybeUninit::<Aligned>::uninit());
}

/// Defines a primitive by its instructions. The caller's `in_registers!` gives them their arguments.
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
