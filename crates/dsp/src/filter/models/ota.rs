//! A low-pass of four buffered stages, each an operational transconductance amplifier (OTA) and a capacitor. Each OTA
//! saturates on the difference between its stage's input and output, which limits the slew rate. A fifth OTA feeds the
//! output back, by an amount that Resonance sets.

use super::prelude::*;
use crate::filter::cascade::{self, Cascade};
use crate::filter::circuit::*;

/// The fraction of the bass lost to resonance that is restored.
const BASS_MAKEUP: Unit = unit(0.75);

pub struct Ota;

impl Circuit for Ota {
    const INFO: ModelInfo = ModelInfo {
        name: "OTA",
        description: "Four OTA stages, as in the polysynths of the eighties: smooth, and clean in the bass.",
        self_oscillates_above: Some(SELF_OSCILLATION),
        controls: |_| UsedControls::RESONANT,
        response: |params, frequency| cascade::response(small_signal(params, frequency), BASS_MAKEUP.real()),
    };
    const DETUNE: [Unit; 2] = [unit(0.202), unit(-0.35)];
    const EXCITATION: [Audio; 4] = [unit(-0.22), ZERO, unit(0.11), unit(0.11)];
    type Tables = ();
    type Solver<I: Isa> = Cascade<I>;

    #[inline(always)]
    fn design<I: Isa>(point: OperatingPoint<I>) -> Coefficients<I, Cascade<I>> {
        Cascade::design(point, BASS_MAKEUP.into())
    }

    #[inline(always)]
    fn step<I: Isa>((): &(), solver: &Cascade<I>, nodes: &mut Nodes<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let mut voltage = input - tanh(solver.feedback(nodes, input));
        let mut differences = *nodes;
        for (difference, node) in differences.iter_mut().zip(&*nodes) {
            *difference = (voltage - *node).scale(solver.across);
            voltage -= *difference;
        }
        let mut output = voltage;
        for (node, current) in nodes.iter_mut().zip(&tanh_of_each(differences)) {
            output = charge(node, *current, solver.g);
        }
        output
    }
}
