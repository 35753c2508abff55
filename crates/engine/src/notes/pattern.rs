//! The arpeggiator's pattern decides which key each step plays, and with what velocity, gate and transposition.

use octavolt_dsp::fixed::*;
use octavolt_patch::table::*;
use octavolt_patch::{Values, hash_counter};

const MIN_GATE: Unit = unit(MIN_GATE_PERCENT / 100.0);

/// One step of the step pattern.
#[derive(Clone, Copy)]
pub struct PatternStep {
    pub kind: StepKind,
    /// A factor on the key's velocity.
    pub velocity: Unit,
    /// The fraction of the step for which the note sounds. At 1 the note overlaps the next.
    pub gate: Unit,
    /// The transposition in semitones.
    pub transposition: i8,
}

impl PatternStep {
    /// Returns the step with this number. The pattern repeats in both directions from step zero.
    pub fn at(number: i128, values: &Values) -> Self {
        let count = values.get(Arp::Steps) + 1;
        let index = (number as i32).rem_euclid(count) as usize;
        let factor = |control: ArpStep| Unit::from_bits(values.get(control.of(index))) * MAX_STEP_FACTOR;
        let gate = MIN_GATE.lerp(ONE, Unit::from_bits(values.get(Arp::Gate))).scale(factor(ArpStep::Length));
        let next = values.choice(ArpStep::Kind.of((index + 1) % count as usize), STEP_KINDS);
        Self {
            kind: values.choice(ArpStep::Kind.of(index), STEP_KINDS),
            velocity: factor(ArpStep::Velocity),
            gate: if next == StepKind::Tie { ONE } else { gate.clamp(MIN_GATE, ONE) },
            transposition: (values.get(ArpStep::Transpose.of(index)) - STEP_SEMITONES) as i8,
        }
    }
}

/// Returns which of `total` notes a step plays, counted from the lowest or from the first pressed.
pub fn index_in_pattern(pattern: ArpMode, step: usize, total: usize) -> usize {
    match pattern {
        ArpMode::Up | ArpMode::AsPlayed | ArpMode::Chord => step % total,
        ArpMode::Down => total - 1 - step % total,
        ArpMode::UpDown => {
            // The top and bottom notes are not repeated.
            let period = (2 * total - 2).max(1);
            (step % period).min(period - step % period)
        }
        ArpMode::Random => hash_counter(step as u64) as usize % total,
    }
}
