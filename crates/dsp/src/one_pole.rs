//! A scalar first-order filter, for the effects and the output.

use crate::fixed::*;

/// A signal times a coefficient, with no bit lost.
type Exact<T = i32> = Fixed<54, T>;

/// A one-pole filter. Its state has 30 more fraction bits than the signal, so it always settles at exactly zero.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct OnePole(Exact<i64>);

impl OnePole {
    /// Low-passes one sample. `input` must be within ±64.
    #[inline(always)]
    pub fn lowpass(&mut self, input: Audio, coefficient: Fine) -> Audio {
        self.0 += (input.widen() - self.0.to::<Audio>()).times::<Exact>(coefficient);
        self.0.to::<Audio>().narrow()
    }

    /// Acts as [`Self::lowpass`] with a coefficient of one: the state jumps to the input.
    #[inline(always)]
    pub fn jump_to(&mut self, input: Audio) -> Audio {
        self.0 = input.widen().to::<Exact>();
        input
    }

    /// High-passes one sample. With a corner of a few hertz, this is Frei's DC blocker.
    #[inline(always)]
    pub fn highpass(&mut self, input: Audio, coefficient: Fine) -> Audio {
        input - self.lowpass(input, coefficient)
    }

    /// Runs a trapezoidal all-pass. It shifts by 90° at f if the coefficient is g / (1 + g), with g = tan(π f / fs).
    #[inline(always)]
    pub fn allpass(&mut self, input: Audio, coefficient: Fine) -> Wide {
        // Rounding down would leave a DC offset, which a feedback loop would sustain.
        let change = (input.widen() - self.0.round_to::<Audio>()).times::<Exact>(coefficient);
        let low = self.0 + change;
        self.0 = low + change;
        low.exact_mul::<2>().round_to::<Audio>() - input.widen()
    }

    /// Returns whether a silent input now gives a silent output.
    pub fn is_settled(&self) -> bool {
        self.0.to::<Audio>() == Wide::ZERO
    }
}
