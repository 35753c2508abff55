//! The errors of each voice card, as in an instrument that has not been trimmed for years.

use super::params::VoiceParams;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::random;
use octavolt_dsp::simd::{Isa, V};
use octavolt_patch::table::*;

/// The largest errors, as shares of their knobs' travel: 14 cents, 4 semitones of cutoff, and a quarter of a time.
const TUNING_ERROR: Unit = unit(0.07);
const CUTOFF_ERROR: Unit = unit(4.0 / 120.0);
const RESONANCE_ERROR: Unit = unit(0.06);
const TIME_ERROR: Unit = unit(0.023);
/// A share of the gain: 1.5 dB.
const LEVEL_ERROR: Unit = unit(0.16);
/// The cards' seeds lie this far apart, which leaves room for each of their errors.
const SEEDS_PER_CARD: i32 = 64;

/// The error of this number, from −1 to 1, times the knob.
#[inline(always)]
fn error<I: Isa>(voice_card: V<I>, number: i32, amount: Unit<V<I>>) -> Unit<V<I>> {
    random(voice_card.wrapping_mul(SEEDS_PER_CARD) + number).scale(amount)
}

#[inline(always)]
pub fn apply_errors<I: Isa>(voice_card: V<I>, params: &mut VoiceParams<I>) {
    let amount = params.get(Voice::Vintage);
    let tunings = (0..OSCILLATORS).map(|n| (Osc::Fine.of(n), TUNING_ERROR));
    let filters =
        (0..FILTERS).flat_map(|n| [(Filter::Cutoff.of(n), CUTOFF_ERROR), (Filter::Resonance.of(n), RESONANCE_ERROR)]);
    let times =
        (0..ENVELOPES).flat_map(|n| [Env::Attack, Env::Decay, Env::Release].map(|stage| (stage.of(n), TIME_ERROR)));
    for (number, (id, max_error)) in (1..).zip(tunings.chain(filters).chain(times)) {
        params.modulate(id, error(voice_card, number, amount).scale(max_error));
    }
}

#[inline(always)]
pub fn gain<I: Isa>(voice_card: V<I>, params: &VoiceParams<I>) -> Unit<V<I>> {
    error(voice_card, 0, params.get(Voice::Vintage)).scale(LEVEL_ERROR) + ONE
}
