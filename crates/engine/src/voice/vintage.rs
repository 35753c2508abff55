//! The errors of each voice card, as in an instrument that has not been trimmed for years.

use super::knobs::Knobs;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::random;
use octavolt_dsp::simd::{Isa, V};
use octavolt_patch::table::*;

/// The largest errors, as shares of their knobs' travel: 14 cents, 4 semitones of cutoff, and a quarter of a time.
const TUNING: Unit = unit(0.07);
const CUTOFF: Unit = unit(4.0 / 120.0);
const RESONANCE: Unit = unit(0.06);
const TIME: Unit = unit(0.023);
/// A share of the gain: 1.5 dB.
const LEVEL: Unit = unit(0.16);
/// The cards' seeds lie this far apart, which leaves room for each of their errors.
const CARD_DISTANCE: i32 = 64;

/// The error of this number, from −1 to 1, times the knob.
#[inline(always)]
fn error<I: Isa>(card: V<I>, number: i32, amount: Unit<V<I>>) -> Unit<V<I>> {
    random(card.wrapping_mul(CARD_DISTANCE) + number).scale(amount)
}

#[inline(always)]
pub fn turn_knobs<I: Isa>(card: V<I>, knobs: &mut Knobs<I>) {
    let amount = knobs.get(Voice::Vintage);
    let tunings = (0..OSCILLATORS).map(|n| (Osc::Fine.of(n), TUNING));
    let filters = (0..FILTERS).flat_map(|n| [(Filter::Cutoff.of(n), CUTOFF), (Filter::Resonance.of(n), RESONANCE)]);
    let times = (0..ENVELOPES).flat_map(|n| [Env::Attack, Env::Decay, Env::Release].map(|stage| (stage.of(n), TIME)));
    for (number, (id, reach)) in (1..).zip(tunings.chain(filters).chain(times)) {
        knobs.modulate(id, error(card, number, amount).scale(reach));
    }
}

#[inline(always)]
pub fn gain<I: Isa>(card: V<I>, knobs: &Knobs<I>) -> Unit<V<I>> {
    error(card, 0, knobs.get(Voice::Vintage)).scale(LEVEL) + ONE
}
