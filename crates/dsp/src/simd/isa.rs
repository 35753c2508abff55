//! What an instruction set must provide.

/// Voices that are computed side by side.
pub const LANES: usize = 16;

/// The lanes as plain numbers.
pub type Raw = [i32; LANES];

/// The primitive operations. Every implementation gives the same bits; `V` documents them.
pub trait Isa: Copy + Send + bytemuck::Zeroable + 'static {
    /// The vectors that its registers hold at once.
    const VECTORS_IN_REGISTERS: usize;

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

/// Gives the caller a frame that is aligned for vectors. Otherwise its spilled registers can lie
/// across two pages, and on an unlucky host thread the kernel takes twice as long.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn align_stack() {
    #[repr(align(64))]
    struct Aligned(#[expect(dead_code, reason = "only its place matters")] Raw);
    std::hint::black_box(&mut std::mem::MaybeUninit::<Aligned>::uninit());
}
