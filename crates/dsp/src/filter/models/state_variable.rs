//! The two-pole state-variable filter, with a transconductance amplifier before each capacitor. A resistor damps it,
//! and a third amplifier takes that damping away for the resonance, until it saturates.

use crate::filter::circuit::*;
use crate::filter::model::{Analysis, Controls, ModelInfo};
use crate::fixed::*;
use crate::math::Dividend;
use crate::per_voice;
use crate::simd::{Isa, V};
use num_complex::Complex64;
use std::f64::consts::SQRT_2;

/// Twice the thermal voltage, for each unit of the mixer's.
const GAIN: f64 = 1.25;
/// The resistor's damping, which alone gives the maximally flat response.
const DAMPING: Unit = unit(SQRT_2);

pub struct StateVariable;

per_voice! {
    pub struct Loop<I> {
        rate: Unit<V<I>>,
        /// How much of the input less the low node, and of the band node, is in the high-pass.
        closed: Unit<V<I>>,
        from_band: Unit<V<I>>,
        /// What the third amplifier adds to it.
        resonance: Unit<V<I>>,
        low_level: Unit<V<I>>,
        high_level: Unit<V<I>>,
    }
}

impl Circuit for StateVariable {
    const INFO: ModelInfo = ModelInfo {
        name: "State Variable",
        about: "Two OTA poles, open and bright. Morph goes from a low-pass through a notch to a high-pass.",
        sings_from: Some(SINGS_FROM),
        controls: |_| Controls { shape: Some("Morph"), ..Controls::RESONANT },
        response,
    };
    const DETUNE: [Unit; 2] = [unit(0.975), unit(-1.9)];
    const PUSH: [Audio; 4] = [unit(0.5), ZERO, ZERO, ZERO];
    type Tables = ();
    type Own<I: Isa> = Loop<I>;

    #[inline(always)]
    fn terms<I: Isa>(Bias { rate, loop_gain, shape, .. }: Bias<I>) -> Terms<I, Loop<I>> {
        let resonance = loop_gain.scale(DAMPING);
        let from_band = rate + DAMPING - resonance;
        let closed = ONE.over::<Unit>(rate.scale(from_band) + ONE);
        let (low_level, high_level) = (((ONE - shape) * 2).min(ONE), (shape * 2).min(ONE));
        // A little of the high-pass is all that the skirt needs to end, so the lift goes at once.
        let lift = (ONE - shape * 64).max(ZERO).scale(const { unit(0.2) });
        Terms {
            input_gain: const { unit(GAIN) }.into(),
            output_gain: const { unit(1.0 / GAIN) }.into(),
            lift,
            own: Loop {
                rate,
                closed,
                from_band: from_band.scale(closed),
                resonance: resonance.scale(closed),
                low_level,
                high_level,
            },
        }
    }

    #[inline(always)]
    fn step<I: Isa>((): &(), own: &Loop<I>, nodes: &mut Nodes<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let [band_node, low_node, ..] = nodes;
        let linear_high = (input - *low_node).dot::<Audio>(own.closed, -*band_node, own.from_band);
        let band = *band_node + linear_high.scale(own.rate);
        let band_current = tanh(band);
        let high = linear_high + (band_current - band).scale(own.resonance);
        *band_node += tanh(high).scale(own.rate.exact_mul::<2>());
        let low = charge(low_node, band_current, own.rate);
        low.dot::<Audio>(own.low_level, high, own.high_level)
    }
}

#[allow(clippy::float_arithmetic)]
fn response(analysis: &Analysis, frequency: f64) -> Complex64 {
    let (s, loop_gain) = small_signal(analysis, frequency);
    let [low, high] = [1.0 - analysis.shape, analysis.shape].map(|share| (2.0 * share).min(1.0));
    (low + high * s * s) / (s * s + SQRT_2 * (1.0 - loop_gain) * s + 1.0)
}
