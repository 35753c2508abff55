//! The four-pole transistor ladder low-pass. Each capacitor is charged by the difference between the currents of the
//! transistor pairs below and above it. Resonance sets the feedback, and Bass Loss (Shape) how much bass that may cost.

use super::prelude::*;
use crate::filter::cascade::{self, Cascade};
use crate::filter::circuit::*;

pub struct Transistor;

impl Circuit for Transistor {
    const INFO: ModelInfo = ModelInfo {
        name: "Transistor",
        description: "The four-pole transistor ladder: round and heavy. Bass Loss is how much bass the resonance takes.",
        self_oscillates_above: Some(SELF_OSCILLATION),
        controls: |_| UsedControls { shape: Some("Bass Loss"), ..UsedControls::RESONANT },
        response: |params, frequency| cascade::response(small_signal(params, frequency), 1.0 - params.shape),
    };
    const DETUNE: [Unit; 2] = [unit(0.203), unit(-0.32)];
    const EXCITATION: [Audio; 4] = [unit(-0.22), ZERO, unit(0.11), unit(0.11)];
    type Tables = ();
    type Solver<I: Isa> = Cascade<I>;

    #[inline(always)]
    fn design<I: Isa>(point: OperatingPoint<I>) -> Coefficients<I, Cascade<I>> {
        Cascade::design(point, ONE - point.shape)
    }

    #[inline(always)]
    fn step<I: Isa>((): &(), solver: &Cascade<I>, nodes: &mut Nodes<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let mut below = tanh(input - solver.feedback(nodes, input));
        let (mut voltages, mut voltage) = (*nodes, below);
        for (stage, node) in voltages.iter_mut().zip(&*nodes) {
            voltage -= (voltage - *node).scale(solver.across);
            *stage = voltage;
        }
        let mut output = below;
        for (node, above) in nodes.iter_mut().zip(&tanh_of_each(voltages)) {
            output = charge(node, below - *above, solver.g);
            below = *above;
        }
        output
    }
}
