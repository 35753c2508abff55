//! Harmonic mixing with Chebyshev polynomials (2.4.1): Σ Bₙ sin nθ = sin θ × Σ Bₙ Uₙ₋₁(cos θ).

use super::kit::*;
use crate::ramp::Ramp;

const PARTIALS: usize = 12;

pub struct Chebyshev;

impl SmoothModel for Chebyshev {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Bright"),
        color: Some("Even"),
        controls: "Bright: each harmonic's level against the one below. Even: from odd harmonics alone, through all, to the even ones over the fundamental.",
        ..ModelInfo::new("Chebyshev", "Shaping", "Twelve pure harmonics, for organs, flutes and glassy pads.")
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let (ratio, room) =
            (sqrt(tone.shape), tone.harmonics_below(ONE / 2).min(harmonics(64.0)) << (UNIT_BITS - HARMONIC_BITS));
        let parities = [((V::from(ONE) - tone.color) << 1).min(ONE), (tone.color << 1).min(ONE)];
        let (mut levels, mut level, mut power) = ([V::from(ONE); PARTIALS], V::from(ONE), V::from(ONE / 2));
        for (index, slot) in levels.iter_mut().enumerate().skip(1) {
            // A harmonic fades over the last whole step below half the rate.
            level = level.scale(ratio);
            *slot = level.scale(parities[index % 2]).scale((room - (index as i32 + 1) * ONE).clamp(0, ONE));
            power += slot.mul_shift(*slot, UNIT_BITS + 1);
        }
        let (gain, mut ramps) = (gain_for(const { unit(0.58) }, power), [Ramp::constant(0); PARTIALS]);
        for ((ramp, memory), level) in ramps.iter_mut().zip(memory).zip(levels) {
            *ramp = tone.ramp(memory, level.scale(gain));
        }
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            // Clenshaw's recurrence.
            let cosine = crate::math::cos(phase);
            let (mut next, mut after) = (V::from(0), V::from(0));
            for ramp in ramps.iter_mut().rev() {
                (next, after) = (next.mul_shift(cosine, FINE_BITS - 1) + (ramp.next() - after), next);
            }
            *out = next.scale(sine(phase));
        }
    }
}
