//! A first-order filter for the stereo bus.

use crate::fixed::{Audio, FINE_BITS, Fine};

/// Its state has 30 more fraction bits than the signal, so it always settles at exactly zero.
#[derive(Clone, Copy, Default)]
pub struct OnePole(i64);

impl OnePole {
    /// `input` must lie within ±64.
    #[inline(always)]
    pub fn lowpass(&mut self, input: Audio, coefficient: Fine) -> Audio {
        self.0 += (i64::from(input) - (self.0 >> FINE_BITS)) * i64::from(coefficient);
        (self.0 >> FINE_BITS) as Audio
    }

    /// With a corner of a few hertz, this is Frei's DC trap.
    #[inline(always)]
    pub fn highpass(&mut self, input: Audio, coefficient: Fine) -> Audio {
        input - self.lowpass(input, coefficient)
    }

    /// Whether silence in gives silence out.
    pub fn is_settled(&self) -> bool {
        self.0 >> FINE_BITS == 0
    }
}
