//! Four transconductance amplifiers, each with its capacitor and a buffer. Each amplifier sees the difference between
//! its stage's input and output, so it limits how fast the stage can move. A fifth sets the resonance.

use crate::filter::cascade::{self, Cascade};
use crate::filter::circuit::*;
use crate::filter::model::{Controls, ModelInfo};
use crate::fixed::*;
use crate::simd::{Isa, V};

/// The share of the bass that is given back as the resonance rises.
const BASS_KEPT: Unit = unit(0.75);

pub struct Ota;

impl Circuit for Ota {
    const INFO: ModelInfo = ModelInfo {
        name: "OTA",
        about: "Four OTA stages, as in the polysynths of the eighties: smooth, and clean in the bass.",
        sings_from: Some(SINGS_FROM),
        controls: |_| Controls::RESONANT,
        response: |analysis, frequency| cascade::response(small_signal(analysis, frequency), BASS_KEPT.real()),
    };
    const DETUNE: [Unit; 2] = [unit(0.202), unit(-0.35)];
    const PUSH: [Audio; 4] = [unit(-0.22), ZERO, unit(0.11), unit(0.11)];
    type Tables = ();
    type Own<I: Isa> = Cascade<I>;

    #[inline(always)]
    fn terms<I: Isa>(bias: Bias<I>) -> Terms<I, Cascade<I>> {
        Cascade::terms(bias, BASS_KEPT.into())
    }

    #[inline(always)]
    fn step<I: Isa>((): &(), own: &Cascade<I>, nodes: &mut Nodes<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let mut voltage = input - tanh(own.feedback(nodes, input));
        let mut differences = *nodes;
        for (difference, node) in differences.iter_mut().zip(&*nodes) {
            *difference = (voltage - *node).scale(own.across);
            voltage -= *difference;
        }
        let mut output = voltage;
        for (node, current) in nodes.iter_mut().zip(&tanh_of_each(differences)) {
            output = charge(node, *current, own.rate);
        }
        output
    }
}
