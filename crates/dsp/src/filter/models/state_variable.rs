//! The two-pole state-variable filter, with a saturating transconductance amplifier before each capacitor.
//!
//! - Resonance drives a third amplifier, which cancels the damping of a fixed resistor until it saturates.
//! - Morph (Shape) mixes the outputs from a low-pass through a notch to a high-pass.

use super::prelude::*;
use crate::filter::circuit::*;
use std::f64::consts::SQRT_2;

/// The input scale: one unit of the mixer's level is this many times twice the thermal voltage.
const GAIN: f64 = 1.25;
/// The resistor's damping, which alone gives the maximally flat response.
const DAMPING: Unit = unit(SQRT_2);

pub struct StateVariable;

per_voice! {
    pub struct Loop<I> {
        g: Unit<V<I>>,
        /// The closed-loop gains from (input − low node) and from the band node to the high-pass output.
        closed: Unit<V<I>>,
        from_band: Unit<V<I>>,
        /// The gain from the third amplifier to the high-pass output.
        resonance: Unit<V<I>>,
        low_level: Unit<V<I>>,
        high_level: Unit<V<I>>,
    }
}

impl Circuit for StateVariable {
    const INFO: ModelInfo = ModelInfo {
        name: "State Variable",
        description: "Two OTA poles, open and bright. Morph goes from a low-pass through a notch to a high-pass.",
        self_oscillates_above: Some(SELF_OSCILLATION),
        controls: |_| UsedControls { shape: Some("Morph"), ..UsedControls::RESONANT },
        response,
    };
    const DETUNE: [Unit; 2] = [unit(0.975), unit(-1.9)];
    const EXCITATION: [Audio; 4] = [unit(0.5), ZERO, ZERO, ZERO];
    type Tables = ();
    type Solver<I: Isa> = Loop<I>;

    #[inline(always)]
    fn design<I: Isa>(OperatingPoint { g, loop_gain, shape, .. }: OperatingPoint<I>) -> Coefficients<I, Loop<I>> {
        let resonance = loop_gain.scale(DAMPING);
        let from_band = g + DAMPING - resonance;
        let closed = ONE.divided_by::<Unit>(g.scale(from_band) + ONE);
        let (low_level, high_level) = (((ONE - shape) * 2).min(ONE), (shape * 2).min(ONE));
        // A little high-pass in the mix already ends the roll-off, so the boost fades out at once.
        let treble_boost = (ONE - shape * 64).max(ZERO).scale(const { unit(0.2) });
        Coefficients {
            input_gain: const { unit(GAIN) }.into(),
            output_gain: const { unit(1.0 / GAIN) }.into(),
            treble_boost,
            solver: Loop {
                g,
                closed,
                from_band: from_band.scale(closed),
                resonance: resonance.scale(closed),
                low_level,
                high_level,
            },
        }
    }

    #[inline(always)]
    fn step<I: Isa>((): &(), solver: &Loop<I>, nodes: &mut Nodes<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let [band_node, low_node, ..] = nodes;
        let linear_high = (input - *low_node).dot::<Audio>(solver.closed, -*band_node, solver.from_band);
        let band = *band_node + linear_high.scale(solver.g);
        let band_current = tanh(band);
        let high = linear_high + (band_current - band).scale(solver.resonance);
        *band_node += tanh(high).scale(solver.g.exact_mul::<2>());
        let low = charge(low_node, band_current, solver.g);
        low.dot::<Audio>(solver.low_level, high, solver.high_level)
    }
}

#[allow(clippy::float_arithmetic)]
fn response(params: &ResponseParams, frequency: f64) -> Complex64 {
    let (s, loop_gain) = small_signal(params, frequency);
    let [low, high] = [1.0 - params.shape, params.shape].map(|weight| (2.0 * weight).min(1.0));
    (low + high * s * s) / (s * s + SQRT_2 * (1.0 - loop_gain) * s + 1.0)
}
