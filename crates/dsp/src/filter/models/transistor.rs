//! The four-pole transistor ladder. Each capacitor is charged by the difference between the currents of the
//! pair of transistors below it and of the pair above it.

use crate::filter::cascade::{self, Cascade};
use crate::filter::circuit::*;
use crate::filter::model::{Controls, ModelInfo};
use crate::fixed::*;
use crate::simd::{Isa, V};

pub struct Transistor;

impl Circuit for Transistor {
    #[allow(clippy::float_arithmetic)]
    const INFO: ModelInfo = ModelInfo {
        name: "Transistor",
        about: "The four-pole transistor ladder: round and heavy. Bass Loss is how much bass the resonance takes.",
        sings_from: Some(SINGS_FROM),
        controls: |_| Controls { shape: Some("Bass Loss"), ..Controls::RESONANT },
        response: |analysis, frequency| cascade::response(small_signal(analysis, frequency), 1.0 - analysis.shape),
    };
    const DETUNE: [Unit; 2] = [unit(0.203), unit(-0.32)];
    const PUSH: [Audio; 4] = [unit(-0.22), ZERO, unit(0.11), unit(0.11)];
    type Tables = ();
    type Own<I: Isa> = Cascade<I>;

    #[inline(always)]
    fn terms<I: Isa>(bias: Bias<I>) -> Terms<I, Cascade<I>> {
        Cascade::terms(bias, ONE - bias.shape)
    }

    #[inline(always)]
    fn step<I: Isa>((): &(), own: &Cascade<I>, nodes: &mut Nodes<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let mut below = tanh(input - own.feedback(nodes, input));
        let (mut voltages, mut voltage) = (*nodes, below);
        for (stage, node) in voltages.iter_mut().zip(&*nodes) {
            voltage -= (voltage - *node).scale(own.across);
            *stage = voltage;
        }
        let mut output = below;
        for (node, above) in nodes.iter_mut().zip(&tanh_of_each(voltages)) {
            output = charge(node, below - *above, own.rate);
            below = *above;
        }
        output
    }
}
