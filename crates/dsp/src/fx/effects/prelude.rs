//! The imports that effects have in common.

pub use crate::block::{BLOCK, fraction_done};
pub(super) use crate::fx::control::controls;
pub use crate::fx::control::{Params, Range, control};
pub use crate::fx::delay_line::{DelayLine, Samples, Tap};
pub use crate::fx::{effect::*, sine_lfo::SineLfo, smoother::*};
pub use crate::{curve::Curve, design::one_pole, fixed::*, one_pole::OnePole, vectoriser::Vectoriser};
