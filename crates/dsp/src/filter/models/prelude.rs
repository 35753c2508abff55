//! The imports that filter models have in common.

pub use crate::block::{BLOCK, Block};
pub use crate::filter::{lines::Lines, model::*};
pub use crate::math::{Dividend, cos, exp2, sin, sqrt};
pub use crate::simd::{Isa, Mask, V};
pub use crate::{curve::Curve, fixed::*, per_voice, ramp::Ramp};
pub use num_complex::Complex64;
