//! The shared fixed-point formats. Each takes its representation: `Audio` is a scalar, `Audio<V<I>>` a vector.

use super::value::Fixed;

/// A signal, s7.24. An oscillator spans ±1 before the mixer, and ±0.25 after it, which comments call the level of
/// "one oscillator". The rest is headroom for unison and resonance.
pub type Audio<T = i32> = Fixed<24, T>;
/// A normalized parameter value (0 to 1), a modulation source or a gain, s7.24.
pub type Unit<T = i32> = Fixed<24, T>;
/// Pitch or cutoff at 1 V/octave with 0 V at 15 Hz, s7.24.
pub type Volts<T = i32> = Fixed<24, T>;
/// An envelope level, a sine or a small coefficient, s1.30.
pub type Fine<T = i32> = Fixed<30, T>;
/// A number from −1 to just under 1, s0.31. Any 32 bits are valid, such as random ones.
pub type FullScale<T = i32> = Fixed<31, T>;
/// A position in a cycle, from −½ to just under ½. It wraps.
pub type Phase<T = i32> = Fixed<32, T>;
/// A phase increment per sample: f / fs.
pub type Step<T = i32> = Fixed<32, T>;
/// The sum of all voices: [`Audio`] with 32 more integer bits.
pub type Wide = Audio<i64>;
/// Whole cycles and a [`Phase`], s31.32. It wraps.
pub type Cycles = Phase<i64>;

pub const ZERO: Unit = unit(0.0);
pub const ONE: Unit = unit(1.0);
pub const HALF: Unit = unit(0.5);
pub const FINE_ONE: Fine = fine(1.0);
pub const ZERO_STEP: Step = step(0.0);
pub const QUARTER_CYCLE: Phase = step(0.25);
/// Half a cycle: the phase at which the accumulator wraps, a cycle starts and the sawtooth falls.
pub const HALF_CYCLE: Phase = step(-0.5);

/// Converts `value` to [`Unit`], [`Audio`] or [`Volts`].
#[inline]
pub const fn unit(value: f64) -> Unit {
    Fixed::new(value)
}

#[inline]
pub const fn fine(value: f64) -> Fine {
    Fixed::new(value)
}

/// Converts a frequency in cycles per sample, below ½, to a [`Step`].
#[inline]
pub const fn step(cycles_per_sample: f64) -> Step {
    Fixed::new(cycles_per_sample)
}
