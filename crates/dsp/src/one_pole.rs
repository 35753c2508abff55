//! A first-order filter for the stereo bus.

use crate::fixed::*;

/// A signal times a coefficient, with no bit lost.
type Exact<T = i32> = Fixed<54, T>;

/// Its state has 30 more fraction bits than the signal, so it always settles at exactly zero.
#[derive(Clone, Copy, Default)]
pub struct OnePole(Exact<i64>);

impl OnePole {
    /// `input` must lie within ±64.
    #[inline(always)]
    pub fn lowpass(&mut self, input: Audio, coefficient: Fine) -> Audio {
        self.0 += (input.widen() - self.0.to::<Audio>()).times::<Exact>(coefficient);
        self.0.to::<Audio>().narrow()
    }

    /// With a corner of a few hertz, this is Frei's DC trap.
    #[inline(always)]
    pub fn highpass(&mut self, input: Audio, coefficient: Fine) -> Audio {
        input - self.lowpass(input, coefficient)
    }

    /// Whether silence in gives silence out.
    pub fn is_settled(&self) -> bool {
        self.0.to::<Audio>() == Wide::ZERO
    }
}
