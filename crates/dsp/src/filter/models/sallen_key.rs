//! The two-pole Sallen-Key filter. Its output is amplified, clipped by two diodes behind a resistor, and fed back to
//! the foot of the first capacitor. Resonance sets the amplifier's gain. With Type at Highpass the input enters at the
//! foot of the second capacitor, and the slope is 6 dB an octave.

use super::prelude::*;
use crate::filter::circuit::*;

/// The input scale, in volts per unit of the mixer's level.
const GAIN: f64 = 0.5;
/// The feedback at zero resonance, which gives the maximally flat response, and at the onset of self-oscillation.
const MIN_FEEDBACK: Unit = unit(2.0 - std::f64::consts::SQRT_2);
const CRITICAL_FEEDBACK: Unit = unit(2.0);
/// The clipper's table ends at this input voltage, well into its nearly flat region.
const TABLE_VOLTS: usize = 2;

pub struct SallenKey;

/// The voltage across the diodes, indexed by the voltage before the resistor divided by [`TABLE_VOLTS`].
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
        Self(Curve::new(|normalized| unit(solve(normalized * TABLE_VOLTS as f64))))
    }
}

per_voice! {
    pub struct Loop<I> {
        /// g / (1 + g): the instantaneous gain of one stage.
        through: Unit<V<I>>,
        /// The amplifier's gain with the loop closed.
        feedback: Unit<V<I>>,
        /// 1 for a high-pass and 0 for a low-pass.
        high_input: Unit<V<I>>,
    }
}

impl Circuit for SallenKey {
    const INFO: ModelInfo = ModelInfo {
        name: "Sallen-Key",
        description: "Two poles with diodes in their feedback: raw, and it screams where a loud note meets the peak.",
        self_oscillates_above: Some(SELF_OSCILLATION),
        controls: |_| UsedControls { types: &[FilterType::Lowpass, FilterType::Highpass], ..UsedControls::RESONANT },
        response,
    };
    const DETUNE: [Unit; 2] = [unit(0.028), ZERO];
    const EXCITATION: [Audio; 4] = [ZERO, unit(0.15), ZERO, ZERO];
    type Tables = Clipper;
    type Solver<I: Isa> = Loop<I>;

    #[inline(always)]
    fn design<I: Isa>(point: OperatingPoint<I>) -> Coefficients<I, Loop<I>> {
        let feedback = MIN_FEEDBACK.splat::<I>().lerp(CRITICAL_FEEDBACK, point.loop_gain);
        let through = point.g.divided_by::<Unit>(point.g + ONE);
        let feedback = feedback.divided_by::<Unit>(ONE - feedback.scale(through).scale(ONE - through));
        let (high_input, treble_boost) =
            if point.kind == FilterType::Highpass { (ONE, ZERO) } else { (ZERO, const { unit(0.2) }) };
        Coefficients {
            input_gain: const { unit(GAIN) }.into(),
            output_gain: const { unit(1.0 / GAIN) }.into(),
            treble_boost: treble_boost.into(),
            solver: Loop { through, feedback, high_input: high_input.into() },
        }
    }

    #[inline(always)]
    fn step<I: Isa>(clipper: &Clipper, solver: &Loop<I>, nodes: &mut Nodes<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let [first, second, ..] = nodes;
        let high_input = input.scale(solver.high_input);
        // Solve without the feedback first, then add its contribution.
        let first_change = (input - high_input - *first).scale(solver.through);
        let second_change = (*first + first_change - high_input - *second).scale(solver.through);
        let amplified = (*second + second_change + high_input).scale(solver.feedback);
        let normalized = amplified.abs().floor_div::<TABLE_VOLTS>().min(ONE);
        let clipped = clipper.0.at_each(normalized).negate_in(amplified.is_negative());
        let taken = clipped.scale(solver.through);
        *first += (first_change - taken) * 2;
        let second_change = second_change + (clipped - taken).scale(solver.through);
        let output = *second + second_change;
        *second = output + second_change;
        output + high_input
    }
}

#[allow(clippy::float_arithmetic)]
fn response(params: &ResponseParams, frequency: f64) -> Complex64 {
    let (s, loop_gain) = small_signal(params, frequency);
    let passed = if params.mode.kind == FilterType::Highpass { s * (s + 1.0) } else { Complex64::ONE };
    passed / (s * s + (CRITICAL_FEEDBACK - MIN_FEEDBACK).real() * (1.0 - loop_gain) * s + 1.0)
}
