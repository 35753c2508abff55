//! Four equal poles in a loop, which the transistor ladder and the OTA cascade both are while they are linear.

use super::circuit::{Bias, Nodes, Terms};
use crate::fixed::*;
use crate::math::Dividend;
use crate::per_voice;
use crate::simd::{Isa, V};
use num_complex::Complex64;

/// The feedback at which the loop oscillates.
const CRITICAL: i32 = 4;

per_voice! {
    pub struct Cascade<I> {
        pub rate: Unit<V<I>>,
        /// The share of its input's distance from its node that stands across a stage.
        pub across: Unit<V<I>>,
        /// How much of the input, and of each node, comes back as feedback.
        from_input: Unit<V<I>>,
        from_nodes: Nodes<I>,
    }
}

impl<I: Isa> Cascade<I> {
    /// `kept` is the share of the bass that is given back.
    #[inline(always)]
    pub fn terms(bias: Bias<I>, kept: Unit<V<I>>) -> Terms<I, Self> {
        let feedback = bias.loop_gain * CRITICAL;
        let across = ONE.over::<Unit>(bias.rate + ONE);
        let through = ONE - across;
        let mut from_nodes = [Unit::ZERO; 4];
        let mut path = feedback;
        for share in from_nodes.iter_mut().rev() {
            *share = path.scale(across);
            path = path.scale(through);
        }
        let closed = ONE.over::<Unit>(path + ONE);
        for share in &mut from_nodes {
            *share = share.scale(closed);
        }
        // Some of the bass is given back before the circuit, so that the oscillation does not drown a note.
        let input_gain = bias.loop_gain + ONE;
        Terms {
            input_gain,
            output_gain: (feedback.scale(kept) + ONE).over::<Unit>(input_gain),
            lift: const { unit(0.36) }.into(),
            own: Self { rate: bias.rate, across, from_input: ONE - closed, from_nodes },
        }
    }

    /// What the loop takes from the input in this step.
    #[inline(always)]
    pub fn feedback(&self, nodes: &Nodes<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let shares = &self.from_nodes;
        input.scale(self.from_input)
            + nodes[0].dot::<Audio>(shares[0], nodes[1], shares[1])
            + nodes[2].dot::<Audio>(shares[2], nodes[3], shares[3])
    }
}

#[allow(clippy::float_arithmetic)]
pub fn response((s, loop_gain): (Complex64, f64), kept: f64) -> Complex64 {
    let feedback = f64::from(CRITICAL) * loop_gain;
    (1.0 + kept * feedback) / ((1.0 + s).powi(4) + feedback)
}
