//! The diode ladder. Each pair of diodes passes a current that depends on the voltages at both of its ends, so
//! the stages load each other. The first capacitor is half as large as the others.

use crate::filter::circuit::*;
use crate::filter::model::{Analysis, Controls, ModelInfo};
use crate::fixed::*;
use crate::math::Dividend;
use crate::per_voice;
use crate::simd::{Isa, V};
use num_complex::Complex64;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

/// Twice the thermal voltage, for each unit of the mixer's.
const GAIN: Unit = unit(0.5);
/// The feedback at which the loop oscillates, at √2 times a stage's own frequency.
const CRITICAL: i32 = 17;
/// The open ladder's lowest pole lies over three octaves below the cutoff. With this feedback left at no
/// resonance, it is about as bright as the other four-pole filters.
const LEAST: i32 = 2;
/// The share of the bass that is given back before the circuit, for each unit of feedback.
const EARLY_MAKEUP: Unit = unit(0.2);
/// The share that is given back in all, of what the feedback above the least takes.
const BASS_KEPT: Unit = unit(0.6);

pub struct Diode;

per_voice! {
    /// The ladder, solved from its top: each voltage is a share of the one below, plus what the nodes above add.
    pub struct Ladder<I> {
        rate: Unit<V<I>>,
        of_node: Nodes<I>,
        of_neighbour: Nodes<I>,
        /// How much of the input, and of what each stage adds, stands across the input pair.
        from_input: Unit<V<I>>,
        from_stages: Nodes<I>,
    }
}

impl Circuit for Diode {
    const INFO: ModelInfo = ModelInfo {
        name: "Diode",
        about: "The diode ladder of acid basses: dark, with a thin and squelching peak.",
        sings_from: Some(SINGS_FROM),
        controls: |_| Controls::RESONANT,
        response,
    };
    const DETUNE: [Unit; 2] = [unit(0.113), unit(-0.15)];
    const PUSH: [Audio; 4] = [unit(-0.14), ZERO, unit(0.035), unit(0.028)];
    type Tables = ();
    type Own<I: Isa> = Ladder<I>;

    #[inline(always)]
    fn terms<I: Isa>(bias: Bias<I>) -> Terms<I, Ladder<I>> {
        let rate = bias.rate.scale(const { unit(FRAC_1_SQRT_2) });
        let raised = bias.loop_gain * (CRITICAL - LEAST);
        let feedback = raised + ONE * LEAST;
        let (mut of_node, mut of_neighbour, mut from_stages) = ([Unit::ZERO; 4], [Unit::ZERO; 4], [Unit::ZERO; 4]);
        let (mut path, mut above) = (feedback, Unit::ZERO);
        for stage in (0..4).rev() {
            let coupling = if stage == 0 { rate + rate } else { rate };
            of_node[stage] = ONE.over::<Unit>(ONE + rate + rate - coupling.scale(above));
            above = coupling.scale(of_node[stage]);
            of_neighbour[stage] = above;
            from_stages[stage] = path;
            path = path.scale(above);
        }
        let from_input = ONE.over::<Unit>(path + ONE);
        for share in &mut from_stages {
            *share = share.scale(from_input);
        }
        let input_gain = (feedback.scale(EARLY_MAKEUP) + ONE).scale(GAIN);
        Terms {
            input_gain,
            output_gain: (raised.scale(BASS_KEPT) + ONE * (LEAST + 1)).over::<Unit>(input_gain),
            lift: const { unit(0.28) }.into(),
            own: Ladder { rate, of_node, of_neighbour, from_input, from_stages },
        }
    }

    #[inline(always)]
    fn step<I: Isa>((): &(), own: &Ladder<I>, nodes: &mut Nodes<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let mut added = [nodes[3].scale(own.of_node[3]); 4];
        for stage in (0..3).rev() {
            added[stage] = nodes[stage].dot::<Audio>(own.of_node[stage], added[stage + 1], own.of_neighbour[stage]);
        }
        let shares = &own.from_stages;
        let feedback = added[0].dot::<Audio>(shares[0], added[1], shares[1])
            + added[2].dot::<Audio>(shares[2], added[3], shares[3]);
        let mut below = tanh(input.scale(own.from_input) - feedback);
        let mut voltage = below.scale(own.of_neighbour[0]) + added[0];
        let mut differences = added;
        for (stage, difference) in differences.iter_mut().enumerate() {
            let next =
                if stage < 3 { voltage.scale(own.of_neighbour[stage + 1]) + added[stage + 1] } else { Audio::ZERO };
            *difference = voltage - next;
            voltage = next;
        }
        let mut output = below;
        for (stage, (node, &above)) in nodes.iter_mut().zip(&tanh_of_each(differences)).enumerate() {
            let current = if stage == 0 { (below - above) * 2 } else { below - above };
            output = charge(node, current, own.rate);
            below = above;
        }
        output
    }
}

#[allow(clippy::float_arithmetic)]
fn response(analysis: &Analysis, frequency: f64) -> Complex64 {
    let (s, loop_gain) = small_signal(analysis, frequency);
    let (square, raised) = ((SQRT_2 * s + 2.0).powi(2), loop_gain * f64::from(CRITICAL - LEAST));
    let open = (square * square - 4.0 * square + 2.0) / 2.0;
    (f64::from(LEAST + 1) + BASS_KEPT.real() * raised) / (open + f64::from(LEAST) + raised)
}
