//! A naive triangle through a shaper: rounded by a polynomial (2.4.2), or squared by the error
//! function (2.4.3).

use super::kit::*;
use crate::math::triangle;
use crate::tables::Curve;
use std::f64::consts::FRAC_2_PI;

/// The error function is tabulated up to this argument, and is ±1 beyond it.
const ERF_END: f64 = 3.0;

#[allow(clippy::float_arithmetic)]
pub fn error_function() -> Curve {
    Curve::new(|x| unit(libm::erf(ERF_END * x) / libm::erf(ERF_END)))
}

pub struct RoundedTriangle;

impl SmoothModel for RoundedTriangle {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Round"),
        controls: "Round: from a triangle to a sine.",
        ..ModelInfo::new("Shaper", "Shaping", "A triangle with rounded tips, for soft basses and flutes.")
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        // The share of each slope that is bent into a quarter sine: at least three samples a tip.
        let least = (tone.step >> (32 - UNIT_BITS)) * 6;
        let mut share =
            tone.ramp(&mut memory[0], tone.shape.scale(tone.shape).scale(tone.shape).max(least).clamp(ONE >> 10, ONE));
        let peak = V::from(ONE) - memory[0].scale(const { ONE - unit(FRAC_2_PI) });
        let (steepness, gain) = (divide(ONE, memory[0], 20), divide(ONE, peak, UNIT_BITS));
        let (mut steepness, mut gain) = (tone.ramp(&mut memory[1], steepness), tone.ramp(&mut memory[2], gain));
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            let (naive, share) = (triangle(phase) >> UNIT_TO_FINE, share.next());
            let straight = naive.abs().min(V::from(ONE) - share);
            let place =
                (naive.abs() - straight).mul_shift(steepness.next(), UNIT_BITS).min(1 << 20) << (UNIT_BITS - 20);
            let tip = odd_polynomial(place, const { [unit(0.070_726), unit(-0.640_89), unit(1.570_07)] });
            let size = (straight + tip.scale(share.scale(const { unit(FRAC_2_PI) }))).scale(gain.next());
            *out = naive.select(-size, size);
        }
        postfilter(out, &mut memory[3], const { lift(0.16) });
    }
}

pub struct ErfSquare;

impl SmoothModel for ErfSquare {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Bright"),
        color: Some("Width"),
        controls: "Bright: from soft edges to the whole band. Width: the pulse's, from 20 to 80 %.",
        sine_from: step(0.11),
        ..ModelInfo::new("Shaper Square", "Shaping", "A square whose edges can be softened without a filter.")
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        // β / 3. At the least, the triangle's tips lie on the flat of the function.
        let offset = (tone.color - ONE / 2).scale(const { unit(1.2) });
        let least = divide(const { harmonics(0.9) }, V::from(ONE) - offset.abs(), UNIT_BITS);
        let steepness =
            tone.widen(const { harmonics(0.9) }, tone.harmonics_below(const { unit(0.28 / ERF_END) })).max(least);
        let (mut steepness, mut offset) = (tone.ramp(&mut memory[0], steepness), tone.ramp(&mut memory[1], offset));
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            let offset = offset.next();
            let input = (triangle(phase) >> 1) + (offset << (UNIT_TO_FINE - 1));
            let place = input.abs().mul_shift(steepness.next(), FINE_BITS - 1 + HARMONIC_BITS - 19).min(1 << 19)
                << (UNIT_BITS - 19);
            let size = tone.tables.shared.waves.error_function.at_each(place);
            *out = input.select(-size, size) - offset;
        }
    }
}
