//! A section's two integrators, and the sample loops that run them.

use super::coefficients::{Coefficients, LowpassRamps, Ramps};
use crate::block::{BLOCK, Block};
use crate::filter::model::FilterType;
use crate::fixed::*;
use crate::packing::{pack_halves, upper_half};
use crate::per_voice;
use crate::simd::{Isa, V};

/// With these limits on the states and on the band output, no sum in a section can overflow.
const STATE_LIMIT: Audio = unit(24.0);
pub const BAND_LIMIT: Audio = unit(32.0);

per_voice! {
    /// The state of one channel.
    pub struct Integrators<I> {
        band: Audio<V<I>>,
        pub low: Audio<V<I>>,
    }
}

impl<I: Isa> Integrators<I> {
    /// Runs a low-pass whose coefficients are constant for the block.
    #[inline(always)]
    pub fn lowpass(&mut self, coefficients: &Coefficients<I>, block: &mut Block<I>) {
        run_lowpass(self, LowpassRamps::constant(coefficients), block);
    }

    /// Filters one sample as a low-pass. The result is bit-identical to [`Self::tick`].
    #[inline(always)]
    fn tick_lowpass(&mut self, ramps: &mut LowpassRamps<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let difference = input - self.low;
        let (sum, coupling) = (difference + self.band, ramps.coupling.advance());
        let band_change = sum.dot::<Audio>(coupling, self.band, ramps.for_band.advance());
        let low_change = sum.dot::<Audio>(coupling, difference, ramps.for_low.advance());
        self.integrate(band_change, low_change)[1]
    }

    /// Updates the states. Returns the band and low outputs, which are halfway between the old and new states.
    #[inline(always)]
    fn integrate(&mut self, band_change: Audio<V<I>>, low_change: Audio<V<I>>) -> [Audio<V<I>>; 2] {
        let (band, low) = (self.band + band_change, self.low + low_change);
        self.band = (band + band_change).clamp(-STATE_LIMIT, STATE_LIMIT);
        self.low = (low + low_change).clamp(-STATE_LIMIT, STATE_LIMIT);
        [band, low]
    }

    #[inline(always)]
    pub(super) fn tick(&mut self, kind: FilterType, ramps: &mut Ramps<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let difference = input - self.low;
        let band_change = difference.dot::<Audio>(ramps.coupling.value(), self.band, ramps.loss.value());
        let low_change = difference.dot::<Audio>(ramps.direct.value(), self.band, ramps.coupling.value());
        let [band, low] = self.integrate(band_change, low_change);
        if kind == FilterType::Lowpass {
            return low;
        }
        let band = band.clamp(-ramps.band_state_limit, ramps.band_state_limit).scale(ramps.damping.advance());
        let output = match kind {
            FilterType::Highpass => input - band - low,
            FilterType::Notch => input - band,
            _ => band,
        };
        output.clamp(-BAND_LIMIT, BAND_LIMIT)
    }
}

#[inline(always)]
pub(super) fn run<I: Isa>(stored: &mut Integrators<I>, kind: FilterType, mut ramps: Ramps<I>, block: &mut Block<I>) {
    let mut state = *stored;
    for sample in block {
        ramps.loss.advance();
        ramps.coupling.advance();
        ramps.direct.advance();
        *sample = state.tick(kind, &mut ramps, *sample);
    }
    *stored = state;
}

#[inline(always)]
pub(super) fn run_lowpass<I: Isa>(stored: &mut Integrators<I>, mut ramps: LowpassRamps<I>, block: &mut Block<I>) {
    let mut state = *stored;
    for sample in block {
        *sample = state.tick_lowpass(&mut ramps, *sample);
    }
    *stored = state;
}

/// Runs two low-passes in series. The second is one sample behind, so that it does not wait for the first.
#[inline(always)]
pub(super) fn run_two<I: Isa>(stored: [&mut Integrators<I>; 2], ramps: [LowpassRamps<I>; 2], block: &mut Block<I>) {
    let [mut first_ramps, mut second_ramps] = ramps;
    let (mut first, mut second) = (*stored[0], *stored[1]);
    let mut between = first.tick_lowpass(&mut first_ramps, block[0]);
    for sample in 1..BLOCK {
        let newer = first.tick_lowpass(&mut first_ramps, block[sample]);
        block[sample - 1] = second.tick_lowpass(&mut second_ramps, between);
        between = newer;
    }
    block[BLOCK - 1] = second.tick_lowpass(&mut second_ramps, between);
    (*stored[0], *stored[1]) = (first, second);
}

/// Runs two low-passes in series as [`run_two`] does, with the second packed into the idle upper lanes.
#[inline(always)]
pub(super) fn run_two_packed<I: Isa>(
    stored: [&mut Integrators<I>; 2],
    ramps: [LowpassRamps<I>; 2],
    block: &mut Block<I>,
) {
    let [mut first_ramps, second_ramps] = ramps;
    let mut first = *stored[0];
    let mut outputs = first.tick_lowpass(&mut first_ramps, block[0]);
    let (mut both, mut ramps) = (pack_halves(first, *stored[1]), pack_halves(first_ramps, second_ramps));
    for sample in 1..BLOCK {
        outputs = both.tick_lowpass(&mut ramps, pack_halves(block[sample], outputs));
        block[sample - 1] = upper_half(outputs);
    }
    let mut second = upper_half(both);
    block[BLOCK - 1] = second.tick_lowpass(&mut upper_half(ramps), outputs);
    (*stored[0], *stored[1]) = (both, second);
}
