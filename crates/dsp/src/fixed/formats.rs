//! The formats that the modules share. Each takes its carrier as an argument: `Audio` is one
//! number, and `Audio<V<I>>` is sixteen.

use super::value::Fixed;

/// A signal, s7.24. An oscillator spans ±1; the rest is headroom for unison and resonance.
pub type Audio<T = i32> = Fixed<24, T>;
/// A control, a modulation source or a gain, s7.24. A knob runs from 0 to 1.
pub type Unit<T = i32> = Fixed<24, T>;
/// Pitch or cutoff at 1 V/octave with 0 V at 15 Hz, s7.24.
pub type Volts<T = i32> = Fixed<24, T>;
/// An envelope level, a sine or a small coefficient, s1.30.
pub type Fine<T = i32> = Fixed<30, T>;
/// From −1 to just under 1, s0.31: any 32 bits, such as random ones.
pub type FullScale<T = i32> = Fixed<31, T>;
/// A position in a cycle, from −½ to just under ½. It wraps.
pub type Phase<T = i32> = Fixed<32, T>;
/// A [`Phase`] advance per sample: f / fs.
pub type Step<T = i32> = Fixed<32, T>;
/// The sum of all voices: [`Audio`] with 32 more integer bits.
pub type Wide = Audio<i64>;
/// Whole cycles and a [`Phase`], s31.32. It wraps.
pub type Cycles = Phase<i64>;

pub const ZERO: Unit = unit(0.0);
pub const ONE: Unit = unit(1.0);
pub const HALF: Unit = unit(0.5);
pub const FINE_ONE: Fine = fine(1.0);
pub const STANDSTILL: Step = step(0.0);
pub const QUARTER_CYCLE: Phase = step(0.25);
/// Half a cycle, which is also where a cycle starts and where the sawtooth falls.
pub const HALF_CYCLE: Phase = step(-0.5);

/// `value` as [`Unit`], [`Audio`] or [`Volts`].
#[inline]
pub const fn unit(value: f64) -> Unit {
    Fixed::new(value)
}

/// `value` as [`Fine`].
#[inline]
pub const fn fine(value: f64) -> Fine {
    Fixed::new(value)
}

/// A frequency in cycles per sample, below ½, as a [`Step`].
#[inline]
pub const fn step(cycles_per_sample: f64) -> Step {
    Fixed::new(cycles_per_sample)
}
