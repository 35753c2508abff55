//! The diode ladder low-pass: an input pair and four capacitors, with feedback from the last. Resonance sets that
//! feedback. Each diode pair's current depends on the voltages at both of its ends, so the stages load each other. The
//! first capacitor is half as large as the others.

use super::prelude::*;
use crate::filter::circuit::*;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

/// The input scale: one unit of the mixer's level is this many times twice the thermal voltage.
const GAIN: Unit = unit(0.5);
/// The feedback at which the loop oscillates, at √2 times a stage's own frequency.
const CRITICAL_FEEDBACK: i32 = 17;
/// The feedback at zero resonance. Without it the lowest pole is over three octaves below the cutoff; with it the
/// filter is about as bright as the other four-pole models.
const MIN_FEEDBACK: i32 = 2;
/// The makeup gain before the circuit, per unit of feedback.
const INPUT_MAKEUP: Unit = unit(0.2);
/// The fraction of the bass that is restored, of what feedback above [`MIN_FEEDBACK`] removes.
const BASS_MAKEUP: Unit = unit(0.6);

pub struct Diode;

per_voice! {
    /// The ladder solved from the top: each voltage is a fraction of the one below, plus a term from the nodes above.
    pub struct Ladder<I> {
        g: Unit<V<I>>,
        node_gain: Nodes<I>,
        neighbour_gain: Nodes<I>,
        /// The gains from the input and from each stage's term to the voltage across the input pair.
        from_input: Unit<V<I>>,
        from_stages: Nodes<I>,
    }
}

impl Circuit for Diode {
    const INFO: ModelInfo = ModelInfo {
        name: "Diode",
        description: "The diode ladder of acid basses: dark, with a thin and squelching peak.",
        self_oscillates_above: Some(SELF_OSCILLATION),
        controls: |_| UsedControls::RESONANT,
        response,
    };
    const DETUNE: [Unit; 2] = [unit(0.113), unit(-0.15)];
    const EXCITATION: [Audio; 4] = [unit(-0.14), ZERO, unit(0.035), unit(0.028)];
    type Tables = ();
    type Solver<I: Isa> = Ladder<I>;

    #[inline(always)]
    fn design<I: Isa>(point: OperatingPoint<I>) -> Coefficients<I, Ladder<I>> {
        let g = point.g.scale(const { unit(FRAC_1_SQRT_2) });
        let extra_feedback = point.loop_gain * (CRITICAL_FEEDBACK - MIN_FEEDBACK);
        let feedback = extra_feedback + ONE * MIN_FEEDBACK;
        let (mut node_gain, mut neighbour_gain, mut from_stages) = ([Unit::ZERO; 4], [Unit::ZERO; 4], [Unit::ZERO; 4]);
        let (mut path, mut above) = (feedback, Unit::ZERO);
        for stage in (0..4).rev() {
            let coupling = if stage == 0 { g + g } else { g };
            node_gain[stage] = ONE.divided_by::<Unit>(ONE + g + g - coupling.scale(above));
            above = coupling.scale(node_gain[stage]);
            neighbour_gain[stage] = above;
            from_stages[stage] = path;
            path = path.scale(above);
        }
        let from_input = ONE.divided_by::<Unit>(path + ONE);
        for gain in &mut from_stages {
            *gain = gain.scale(from_input);
        }
        let input_gain = (feedback.scale(INPUT_MAKEUP) + ONE).scale(GAIN);
        Coefficients {
            input_gain,
            output_gain: (extra_feedback.scale(BASS_MAKEUP) + ONE * (MIN_FEEDBACK + 1)).divided_by::<Unit>(input_gain),
            treble_boost: const { unit(0.28) }.into(),
            solver: Ladder { g, node_gain, neighbour_gain, from_input, from_stages },
        }
    }

    #[inline(always)]
    fn step<I: Isa>((): &(), solver: &Ladder<I>, nodes: &mut Nodes<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let mut added = [nodes[3].scale(solver.node_gain[3]); 4];
        for stage in (0..3).rev() {
            added[stage] =
                nodes[stage].dot::<Audio>(solver.node_gain[stage], added[stage + 1], solver.neighbour_gain[stage]);
        }
        let gains = &solver.from_stages;
        let feedback =
            added[0].dot::<Audio>(gains[0], added[1], gains[1]) + added[2].dot::<Audio>(gains[2], added[3], gains[3]);
        let mut below = tanh(input.scale(solver.from_input) - feedback);
        let mut voltage = below.scale(solver.neighbour_gain[0]) + added[0];
        let mut differences = added;
        for (stage, difference) in differences.iter_mut().enumerate() {
            let next = if stage < 3 {
                voltage.scale(solver.neighbour_gain[stage + 1]) + added[stage + 1]
            } else {
                Audio::ZERO
            };
            *difference = voltage - next;
            voltage = next;
        }
        let mut output = below;
        for (stage, (node, &above)) in nodes.iter_mut().zip(&tanh_of_each(differences)).enumerate() {
            let current = if stage == 0 { (below - above) * 2 } else { below - above };
            output = charge(node, current, solver.g);
            below = above;
        }
        output
    }
}

#[allow(clippy::float_arithmetic)]
fn response(params: &ResponseParams, frequency: f64) -> Complex64 {
    let (s, loop_gain) = small_signal(params, frequency);
    let (square, extra_feedback) =
        ((SQRT_2 * s + 2.0).powi(2), loop_gain * f64::from(CRITICAL_FEEDBACK - MIN_FEEDBACK));
    let open = (square * square - 4.0 * square + 2.0) / 2.0;
    (f64::from(MIN_FEEDBACK + 1) + BASS_MAKEUP.real() * extra_feedback)
        / (open + f64::from(MIN_FEEDBACK) + extra_feedback)
}
