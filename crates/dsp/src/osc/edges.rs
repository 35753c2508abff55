//! Waves that are smooth but for a few edges, which are found and reported to the bus.

use super::model::Tone;
use super::phase::{Phases, Resets, time_since_wrap, wraps};
use crate::BLOCK;
use crate::blep::{Bus, Edge};
use crate::fixed::*;
use crate::ramp::Ramp;
use crate::simd::{Isa, V, set_bits};
use crate::tables::Shared;

/// A sudden change in a wave.
#[derive(Clone, Copy)]
pub enum Break {
    /// In value.
    Jump(Audio),
    /// In slope, counted per cycle.
    Corner(Audio),
}

pub trait Outline {
    /// The breaks of one cycle, passed forwards. Each lies where the phase, plus its offset, wraps.
    const BREAKS: &[(Phase, Break)] = &[];

    fn value<I: Isa>(shared: &Shared, phase: Phase<V<I>>) -> Audio<V<I>>;

    /// The change per cycle, for the corner that a reset makes. Only its differences count.
    #[inline(always)]
    fn slope<I: Isa>(_phase: Phase) -> Audio {
        0
    }

    /// Band-limits one break. `travel` is the phase's advance in that sample.
    #[inline(always)]
    fn correct<I: Isa>(shared: &Shared, bus: &mut Bus<I>, edge: Edge, kind: Break, travel: Step) {
        match kind {
            Break::Jump(size) => bus.correct(&shared.residuals.jump, edge, size),
            Break::Corner(size) => bus.correct(&shared.residuals.corner, edge, mul_shift(size, travel, 32)),
        }
    }
}

/// Adds the wave to the bus, or subtracts it if `SIGN` is −1.
#[inline(always)]
pub fn draw<I: Isa, W: Outline, const SIGN: i32>(tone: &Tone<I>, phases: &Phases<I>, bus: &mut Bus<I>) {
    let shared = tone.tables.shared;

    for sample in 0..BLOCK {
        let value = W::value(shared, phases[sample + 1]);
        bus.add(sample, if SIGN < 0 { -value } else { value });
    }

    let reset = tone.resets.map_or(V::ZERO, |resets| resets.samples);
    // The tone's own phases only run forwards, unless FM or sync has bent them.
    let is_steady = !tone.is_bent && std::ptr::eq(phases, tone.phases);
    for &(offset, kind) in W::BREAKS {
        let samples = if is_steady { wraps(phases, offset, false) } else { wraps(phases, offset, true) & !reset };
        for lane in set_bits(samples.nonzero_lanes()) {
            for sample in set_bits(samples[lane] as u32) {
                let phase = phases[sample + 1][lane];
                let travel = phase.wrapping_sub(phases[sample][lane]);
                let ago = time_since_wrap(phase.wrapping_add(offset), travel);
                W::correct(shared, bus, Edge { lane, sample, ago }, kind.passed(SIGN, travel), travel);
            }
        }
    }
    if let Some(resets) = tone.resets {
        I::enter(
            #[inline(always)]
            || draw_resets::<I, W>(shared, phases, resets, SIGN, bus),
        );
    }
}

/// A sample with a reset has two stretches, and either may hold a break of its own.
#[inline(always)]
fn draw_resets<I: Isa, W: Outline>(
    shared: &Shared,
    phases: &Phases<I>,
    resets: &Resets<I>,
    sign: i32,
    bus: &mut Bus<I>,
) {
    for lane in set_bits(resets.samples.nonzero_lanes()) {
        for sample in set_bits(resets.samples[lane] as u32) {
            let (reset, jump) = resets.at(lane, sample);
            let (first, last) = (phases[sample][lane], phases[sample + 1][lane]);
            let travel = last.wrapping_sub(first).wrapping_sub(jump);
            let after = last.wrapping_sub(scale(travel, reset.ago));
            let before = after.wrapping_sub(jump);
            for (from, to, to_ago) in [(first, before, reset.ago), (after, last, 0)] {
                for &(offset, kind) in W::BREAKS {
                    if from.wrapping_add(offset).checked_add(to.wrapping_sub(from)).is_none() {
                        let ago = (to_ago + time_since_wrap(to.wrapping_add(offset), travel)).min(ONE - 1);
                        W::correct(shared, bus, Edge { ago, ..reset }, kind.passed(sign, travel), travel);
                    }
                }
            }
            let rise = W::value::<I>(shared, after.into())[0] - W::value::<I>(shared, before.into())[0];
            W::correct(shared, bus, reset, Break::Jump(sign * rise), travel);
            let turn = W::slope::<I>(after) - W::slope::<I>(before);
            if turn != 0 {
                W::correct(shared, bus, reset, Break::Corner(sign * turn), travel);
            }
        }
    }
}

impl Break {
    /// The break as the output meets it: passing it backwards turns it over.
    #[inline(always)]
    fn passed(self, sign: i32, travel: Step) -> Self {
        let sign = if travel < 0 { -sign } else { sign };
        match self {
            Self::Jump(size) => Self::Jump(sign * size),
            Self::Corner(size) => Self::Corner(sign * size),
        }
    }
}

/// A pulse as one sawtooth minus another, which has no bias at any width.
#[inline(always)]
pub fn draw_pulse<I: Isa, Saw: Outline>(tone: &Tone<I>, bus: &mut Bus<I>) {
    draw::<I, Saw, 1>(tone, tone.phases, bus);
    draw::<I, Saw, -1>(tone, &ahead_by(tone.phases, tone.width), bus);
}

/// The phases of a pulse's second edge.
#[inline(always)]
pub fn ahead_by<I: Isa>(phases: &Phases<I>, mut width: Ramp<I>) -> Phases<I> {
    let mut ahead = *phases;
    for phase in &mut ahead {
        *phase = phase.wrapping_add(width.value().shift_left_by(32 - UNIT_BITS as i32));
        width.next();
    }
    ahead
}
