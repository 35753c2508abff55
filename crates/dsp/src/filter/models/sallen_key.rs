//! The two-pole Sallen-Key filter. Its output is amplified, clipped by two diodes behind a resistor, and fed to the
//! foot of the first capacitor. As a high-pass it takes its input at the foot of the second, and falls by 6 dB an octave.

use crate::curve::Curve;
use crate::filter::circuit::*;
use crate::filter::model::{Analysis, Controls, FilterType, ModelInfo};
use crate::fixed::*;
use crate::math::Dividend;
use crate::per_voice;
use crate::simd::{Isa, V};
use num_complex::Complex64;

/// Volts for each unit of the mixer's.
const GAIN: f64 = 0.5;
/// The feedback at no resonance, which gives the maximally flat response, and where the loop oscillates.
const LEAST: Unit = unit(2.0 - std::f64::consts::SQRT_2);
const CRITICAL: Unit = unit(2.0);
/// The clipper's table ends at this many volts, where it has long been nearly flat.
const REACH: usize = 2;

pub struct SallenKey;

/// The voltage across the diodes, by that before the resistor over [`REACH`].
pub struct Clipper(Curve<Audio>);

impl Default for Clipper {
    #[allow(clippy::float_arithmetic)]
    fn default() -> Self {
        // Small silicon diodes at 27 °C behind 10 kΩ: twice their saturation current through the resistor, and the
        // thermal voltage times their emission coefficient.
        const LEAK: f64 = 2.0 * 2.52e-9 * 1e4;
        const THERMAL: f64 = 1.752 * 0.025_865;
        let solve = |input: f64| {
            let is_too_high = |across: f64| across + LEAK * libm::sinh(across / THERMAL) > input;
            (1..=32).fold(0.0, |across, bit| {
                let higher = across + libm::exp2(-f64::from(bit));
                if is_too_high(higher) { across } else { higher }
            })
        };
        Self(Curve::new(|position| unit(solve(position * REACH as f64))))
    }
}

per_voice! {
    pub struct Loop<I> {
        /// The share of a stage's input that its capacitor takes on at once.
        through: Unit<V<I>>,
        /// The amplifier's gain with the loop closed.
        feedback: Unit<V<I>>,
        /// 1 for a high-pass, and else 0.
        high_input: Unit<V<I>>,
    }
}

impl Circuit for SallenKey {
    const INFO: ModelInfo = ModelInfo {
        name: "Sallen-Key",
        about: "Two poles with diodes in their feedback: raw, and it screams where a loud note meets the peak.",
        sings_from: Some(SINGS_FROM),
        controls: |_| Controls { types: &[FilterType::Lowpass, FilterType::Highpass], ..Controls::RESONANT },
        response,
    };
    const DETUNE: [Unit; 2] = [unit(0.028), ZERO];
    const PUSH: [Audio; 4] = [ZERO, unit(0.15), ZERO, ZERO];
    type Tables = Clipper;
    type Own<I: Isa> = Loop<I>;

    #[inline(always)]
    fn terms<I: Isa>(bias: Bias<I>) -> Terms<I, Loop<I>> {
        let feedback = LEAST.splat::<I>().lerp(CRITICAL, bias.loop_gain);
        let through = bias.rate.over::<Unit>(bias.rate + ONE);
        let feedback = feedback.over::<Unit>(ONE - feedback.scale(through).scale(ONE - through));
        let (high_input, lift) =
            if bias.kind == FilterType::Highpass { (ONE, ZERO) } else { (ZERO, const { unit(0.2) }) };
        Terms {
            input_gain: const { unit(GAIN) }.into(),
            output_gain: const { unit(1.0 / GAIN) }.into(),
            lift: lift.into(),
            own: Loop { through, feedback, high_input: high_input.into() },
        }
    }

    #[inline(always)]
    fn step<I: Isa>(clipper: &Clipper, own: &Loop<I>, nodes: &mut Nodes<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let [first, second, ..] = nodes;
        let high_input = input.scale(own.high_input);
        // First without the feedback, and then what that adds.
        let first_change = (input - high_input - *first).scale(own.through);
        let second_change = (*first + first_change - high_input - *second).scale(own.through);
        let amplified = (*second + second_change + high_input).scale(own.feedback);
        let position = amplified.abs().floor_div::<REACH>().min(ONE);
        let clipped = clipper.0.at_each(position).negate_in(amplified.is_negative());
        let taken = clipped.scale(own.through);
        *first += (first_change - taken) * 2;
        let second_change = second_change + (clipped - taken).scale(own.through);
        let output = *second + second_change;
        *second = output + second_change;
        output + high_input
    }
}

#[allow(clippy::float_arithmetic)]
fn response(analysis: &Analysis, frequency: f64) -> Complex64 {
    let (s, loop_gain) = small_signal(analysis, frequency);
    let passed = if analysis.mode.kind == FilterType::Highpass { s * (s + 1.0) } else { Complex64::ONE };
    passed / (s * s + (CRITICAL - LEAST).real() * (1.0 - loop_gain) * s + 1.0)
}
