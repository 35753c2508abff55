//! The linear solution of four equal one-pole stages in a feedback loop, shared by the Transistor and OTA models.

use super::circuit::{Coefficients, Nodes, OperatingPoint};
use crate::fixed::*;
use crate::math::Dividend;
use crate::per_voice;
use crate::simd::{Isa, V};
use num_complex::Complex64;

/// The feedback at which the loop oscillates.
const CRITICAL_FEEDBACK: i32 = 4;

per_voice! {
    pub struct Cascade<I> {
        pub g: Unit<V<I>>,
        /// 1 / (1 + g): the fraction of (stage input − node) that drops across a stage.
        pub across: Unit<V<I>>,
        /// The gains from the input and from each node to the feedback signal, with the loop closed.
        from_input: Unit<V<I>>,
        from_nodes: Nodes<I>,
    }
}

impl<I: Isa> Cascade<I> {
    /// Designs the loop. `bass_makeup` is the fraction of the bass lost to resonance that is restored.
    #[inline(always)]
    pub fn design(point: OperatingPoint<I>, bass_makeup: Unit<V<I>>) -> Coefficients<I, Self> {
        let feedback = point.loop_gain * CRITICAL_FEEDBACK;
        let across = ONE.divided_by::<Unit>(point.g + ONE);
        let through = ONE - across;
        let mut from_nodes = [Unit::ZERO; 4];
        let mut path = feedback;
        for gain in from_nodes.iter_mut().rev() {
            *gain = path.scale(across);
            path = path.scale(through);
        }
        let closed = ONE.divided_by::<Unit>(path + ONE);
        for gain in &mut from_nodes {
            *gain = gain.scale(closed);
        }
        // Part of the makeup gain precedes the circuit, so that self-oscillation does not drown the note.
        let input_gain = point.loop_gain + ONE;
        Coefficients {
            input_gain,
            output_gain: (feedback.scale(bass_makeup) + ONE).divided_by::<Unit>(input_gain),
            treble_boost: const { unit(0.36) }.into(),
            solver: Self { g: point.g, across, from_input: ONE - closed, from_nodes },
        }
    }

    /// Returns the zero-delay feedback signal of this step, which is subtracted from the input.
    #[inline(always)]
    pub fn feedback(&self, nodes: &Nodes<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let gains = &self.from_nodes;
        input.scale(self.from_input)
            + nodes[0].dot::<Audio>(gains[0], nodes[1], gains[1])
            + nodes[2].dot::<Audio>(gains[2], nodes[3], gains[3])
    }
}

#[allow(clippy::float_arithmetic)]
pub fn response((s, loop_gain): (Complex64, f64), bass_makeup: f64) -> Complex64 {
    let feedback = f64::from(CRITICAL_FEEDBACK) * loop_gain;
    (1.0 + bass_makeup * feedback) / ((1.0 + s).powi(4) + feedback)
}
