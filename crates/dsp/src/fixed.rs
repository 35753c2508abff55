//! The fixed-point formats. `sI.F` has a sign, I integer bits and F fraction bits.
//!
//! Each name takes the carrier as its argument: `Audio` is one number, `Audio<V<I>>` is sixteen.

/// A signal, s7.24. An oscillator spans ±1; the rest is headroom for unison and resonance.
pub type Audio<T = i32> = T;
/// A control, a modulation source or a gain, s7.24. A knob runs from 0 to 1.
pub type Unit<T = i32> = T;
/// Pitch or cutoff at 1 V/octave with 0 V at 15 Hz, s7.24.
pub type Volts<T = i32> = T;
/// An envelope level, a sine or a small coefficient, s1.30.
pub type Fine<T = i32> = T;
/// A position in a cycle, from −½ to just under ½, in units of 2⁻³² cycle. It wraps.
pub type Phase<T = i32> = T;
/// A [`Phase`] advance per sample: f / fs × 2³².
pub type Step<T = i32> = T;
/// The sum of all voices: [`Audio`] with 32 more integer bits.
pub type Wide = i64;

/// Fraction bits of [`Audio`], [`Unit`] and [`Volts`].
pub const UNIT_BITS: u32 = 24;
/// 1.0 in [`Audio`], [`Unit`] and [`Volts`].
pub const ONE: Unit = 1 << UNIT_BITS;
/// Fraction bits of [`Fine`].
pub const FINE_BITS: u32 = 30;
/// 1.0 in [`Fine`].
pub const FINE_ONE: Fine = 1 << FINE_BITS;
/// The shift between [`Unit`] and [`Fine`].
pub const UNIT_TO_FINE: u32 = FINE_BITS - UNIT_BITS;
/// A quarter of a cycle.
pub const QUARTER_CYCLE: Phase = 1 << 30;
/// Half a cycle, which is also where a cycle starts and where the sawtooth falls.
pub const HALF_CYCLE: Phase = i32::MIN;

/// `value` with `bits` fraction bits, rounded and saturated. For constants and table builders.
#[allow(clippy::float_arithmetic)]
pub const fn fixed(value: f64, bits: u32) -> i32 {
    (value * (1u64 << bits) as f64).round() as i32
}

/// `value` as [`Unit`], [`Audio`] or [`Volts`].
pub const fn unit(value: f64) -> Unit {
    fixed(value, UNIT_BITS)
}

/// `value` as [`Fine`].
pub const fn fine(value: f64) -> Fine {
    fixed(value, FINE_BITS)
}

/// A frequency in cycles per sample, below ½, as a [`Step`].
pub const fn step(cycles_per_sample: f64) -> Step {
    fixed(cycles_per_sample, 32)
}

/// The real number that a [`Unit`], [`Audio`] or [`Volts`] stands for.
#[allow(clippy::float_arithmetic)]
pub const fn real(value: Unit) -> f64 {
    value as f64 / ONE as f64
}

/// `a × b / 2^shift`, rounded down.
#[inline(always)]
pub fn mul_shift(a: i32, b: i32, shift: u32) -> i32 {
    let product = (i64::from(a) * i64::from(b)) >> shift;
    debug_assert!(i32::try_from(product).is_ok(), "product overflow");
    product as i32
}

/// `a`, in any format, times a [`Unit`].
#[inline(always)]
pub fn scale(a: i32, by: Unit) -> i32 {
    mul_shift(a, by, UNIT_BITS)
}

/// `a`, in any format, times a [`Fine`].
#[inline(always)]
pub fn scale_fine(a: i32, by: Fine) -> i32 {
    mul_shift(a, by, FINE_BITS)
}

/// The point at `position` (0 to 1) on the way from `from` to `to`.
#[inline(always)]
pub fn lerp(from: i32, to: i32, position: Unit) -> i32 {
    from + scale(to - from, position)
}
