//! Vintage gives each voice card fixed component errors, as in an analog synth that has not been calibrated for years.

use super::params::VoiceParams;
use octavolt_dsp::fixed::*;
use octavolt_dsp::lfo::random;
use octavolt_dsp::simd::{Isa, V};
use octavolt_patch::table::*;

/// The largest errors, as fractions of each parameter's range: 14 cents, 4 semitones of cutoff, and 25 % of a time.
const TUNING_ERROR: Unit = unit(0.07);
const CUTOFF_ERROR: Unit = unit(4.0 / 120.0);
const RESONANCE_ERROR: Unit = unit(0.06);
const TIME_ERROR: Unit = unit(0.023);
/// The largest gain error, as a fraction of the gain: 1.5 dB.
const LEVEL_ERROR: Unit = unit(0.16);
/// The spacing of the voice cards' seeds, which leaves one seed for each of a card's errors.
const SEEDS_PER_CARD: i32 = 64;

/// Returns a voice card's error with this number, from −1 to 1, scaled by `amount`.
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
