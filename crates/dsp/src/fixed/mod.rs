//! Fixed-point numbers. `sI.F` has a sign, I integer bits and F fraction bits.
//!
//! A product names the format of its result, and the compiler works out the shift:
//!
//! ```
//! use octavolt_dsp::fixed::*;
//! let (signal, level): (Audio, Fine) = (unit(0.5), fine(0.25));
//! assert_eq!(signal.scale(level), unit(0.125));
//! assert_eq!(signal.times::<Fine>(level), fine(0.125));
//! assert_eq!(signal + level.to::<Audio>(), unit(0.75));
//! ```
//!
//! `formats.rs` lists the formats and their ranges. These are the common operations, for scalars and vectors alike:
//!
//! | Operation | Result |
//! |---|---|
//! | `a.scale(b)`, `a.times::<R>(b)` | a × b, in the format of `a` or in `R` |
//! | `a.dot::<R>(b, c, d)` | a × b + c × d, with a 64-bit sum that cannot overflow on the way |
//! | `a.lerp(b, x)`, `a.to::<R>()` | Linear interpolation; a change of format |
//! | `a.divided_by::<R>(b)` | a / b, for vectors. It is in `math.rs`, with `exp2`, `sqrt`, `sin` and `cos` |
//!
//! `sin` and `cos` take cycles, not radians. `ramp.rs` moves a coefficient across a block.
//!
//! Numbers of different formats cannot be added:
//!
//! ```compile_fail,E0277
//! use octavolt_dsp::fixed::*;
//! let (signal, level): (Audio, Fine) = (unit(0.5), fine(0.25));
//! let _ = signal + level;
//! ```
//!
//! A format does not convert implicitly to another, or to a bare integer:
//!
//! ```compile_fail,E0308
//! use octavolt_dsp::fixed::*;
//! let _: Audio = fine(0.25);
//! ```
//!
//! There is no shift operator:
//!
//! ```compile_fail,E0369
//! use octavolt_dsp::fixed::*;
//! let _ = unit(0.5) >> 1;
//! ```

mod formats;
mod number;
pub mod repr;
mod scalar;
#[cfg(test)]
mod tests;
mod value;
mod vector;

pub use formats::*;
pub use number::{Factor, Format, Number};
pub use value::Fixed;
