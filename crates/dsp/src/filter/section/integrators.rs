//! A section's two states, and the loops that take them through a block.

use super::coefficients::{Coefficients, Ramps, Shared};
use crate::block::{BLOCK, Block};
use crate::filter::model::FilterType;
use crate::fixed::*;
use crate::fold::{beside, upper_half};
use crate::per_voice;
use crate::simd::{Isa, V};

/// With these limits on the states and on the band output, no sum in a section can overflow.
const STATE_LIMIT: Audio = unit(24.0);
pub const BAND_LIMIT: Audio = unit(32.0);

per_voice! {
    /// What one channel holds.
    pub struct Integrators<I> {
        band: Audio<V<I>>,
        pub low: Audio<V<I>>,
    }
}

impl<I: Isa> Integrators<I> {
    /// A low-pass whose coefficients do not move within the block.
    #[inline(always)]
    pub fn lowpass(&mut self, coefficients: &Coefficients<I>, block: &mut Block<I>) {
        run_lowpass(self, Shared::at_rest(coefficients), block);
    }

    /// The bits are those of [`Self::tick`].
    #[inline(always)]
    fn tick_lowpass(&mut self, ramps: &mut Shared<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let difference = input - self.low;
        let (sum, coupling) = (difference + self.band, ramps.coupling.advance());
        let band_change = sum.dot::<Audio>(coupling, self.band, ramps.for_band.advance());
        let low_change = sum.dot::<Audio>(coupling, difference, ramps.for_low.advance());
        self.integrate(band_change, low_change)[1]
    }

    /// Returns the band and the low output, which lie halfway to the new states.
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
pub(super) fn run<I: Isa>(kept: &mut Integrators<I>, kind: FilterType, mut ramps: Ramps<I>, block: &mut Block<I>) {
    let mut state = *kept;
    for sample in block {
        ramps.loss.advance();
        ramps.coupling.advance();
        ramps.direct.advance();
        *sample = state.tick(kind, &mut ramps, *sample);
    }
    *kept = state;
}

#[inline(always)]
pub(super) fn run_lowpass<I: Isa>(kept: &mut Integrators<I>, mut ramps: Shared<I>, block: &mut Block<I>) {
    let mut state = *kept;
    for sample in block {
        *sample = state.tick_lowpass(&mut ramps, *sample);
    }
    *kept = state;
}

/// Two low-passes in series. The second is a sample behind, and so need not wait for the first.
#[inline(always)]
pub(super) fn run_two<I: Isa>(kept: [&mut Integrators<I>; 2], ramps: [Shared<I>; 2], block: &mut Block<I>) {
    let [mut first_ramps, mut second_ramps] = ramps;
    let (mut first, mut second) = (*kept[0], *kept[1]);
    let mut between = first.tick_lowpass(&mut first_ramps, block[0]);
    for sample in 1..BLOCK {
        let newer = first.tick_lowpass(&mut first_ramps, block[sample]);
        block[sample - 1] = second.tick_lowpass(&mut second_ramps, between);
        between = newer;
    }
    block[BLOCK - 1] = second.tick_lowpass(&mut second_ramps, between);
    (*kept[0], *kept[1]) = (first, second);
}

/// The same for voices that leave the upper lanes idle, where the second then works beside the first.
#[inline(always)]
pub(super) fn run_two_folded<I: Isa>(kept: [&mut Integrators<I>; 2], ramps: [Shared<I>; 2], block: &mut Block<I>) {
    let [mut first_ramps, second_ramps] = ramps;
    let mut first = *kept[0];
    let mut outputs = first.tick_lowpass(&mut first_ramps, block[0]);
    let (mut both, mut ramps) = (beside(first, *kept[1]), beside(first_ramps, second_ramps));
    for sample in 1..BLOCK {
        outputs = both.tick_lowpass(&mut ramps, beside(block[sample], outputs));
        block[sample - 1] = upper_half(outputs);
    }
    let mut second = upper_half(both);
    block[BLOCK - 1] = second.tick_lowpass(&mut upper_half(ramps), outputs);
    (*kept[0], *kept[1]) = (both, second);
}
