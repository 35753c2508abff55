//! Draws piecewise smooth waveforms: it finds each jump and corner, including sync resets, and band-limits it.

use super::model::OscContext;
use super::path::PhasePath;
use super::phase::{Direction, Phases, SampleSet, time_since_wrap};
use super::sync::Resets;
use crate::blep::{BlepBuffer, Edge, Residuals};
use crate::block::BLOCK;
use crate::fixed::*;
use crate::ramp::Ramp;
use crate::simd::{Isa, V};

/// The kind and size of a discontinuity in a wave.
#[derive(Clone, Copy)]
pub enum EdgeKind {
    /// A step in value.
    Jump(Audio),
    /// A change in slope, per cycle.
    Corner(Audio),
}

pub trait Waveform {
    /// The edges of one cycle, as crossed forwards. Each occurs where the phase plus its offset wraps.
    const EDGES: &'static [(Phase, EdgeKind)] = &[];

    fn value<I: Isa>(&self, phase: Phase<V<I>>) -> Audio<V<I>>;

    /// Returns the slope per cycle, which sizes the corner at a sync reset. Only differences in it matter.
    #[inline(always)]
    fn slope<I: Isa>(_phase: Phase) -> Audio {
        ZERO
    }

    /// Band-limits one edge. `increment` is the phase increment in that sample.
    #[inline(always)]
    fn correct<I: Isa>(
        &self,
        residuals: &Residuals,
        buffer: &mut BlepBuffer<I>,
        edge: Edge,
        kind: EdgeKind,
        increment: Step,
    ) {
        match kind {
            EdgeKind::Jump(size) => buffer.correct(&residuals.jump, edge, size),
            EdgeKind::Corner(size) => buffer.correct(&residuals.corner, edge, size.scale(increment)),
        }
    }
}

/// Adds the wave to the buffer.
#[inline(always)]
pub fn draw<I: Isa>(osc: &OscContext<I>, wave: &impl Waveform, buffer: &mut BlepBuffer<I>) {
    draw_at::<I, _, 1>(osc, wave, osc.phases, osc.direction, buffer);
}

/// Draws a pulse as one sawtooth minus another, which has no DC offset at any width.
#[inline(always)]
pub fn draw_pulse<I: Isa>(osc: &OscContext<I>, saw: &impl Waveform, buffer: &mut BlepBuffer<I>) {
    draw(osc, saw, buffer);
    subtract_second_saw(osc, saw, buffer);
}

/// Subtracts the second sawtooth, which turns a saw on the buffer into a pulse.
#[inline(always)]
pub fn subtract_second_saw<I: Isa>(osc: &OscContext<I>, saw: &impl Waveform, buffer: &mut BlepBuffer<I>) {
    // If the width narrows faster than the phase advances, the second saw runs backwards.
    draw_at::<I, _, -1>(osc, saw, &ahead_by(osc.phases, osc.width), Direction::Either, buffer);
}

/// Adds the wave at these phases, times `SIGN`.
#[inline(always)]
fn draw_at<I: Isa, W: Waveform, const SIGN: i32>(
    osc: &OscContext<I>,
    wave: &W,
    phases: &Phases<I>,
    direction: Direction,
    buffer: &mut BlepBuffer<I>,
) {
    for sample in 0..BLOCK {
        let value = wave.value(phases[sample + 1]);
        buffer.add(sample, if SIGN < 0 { -value } else { value });
    }
    for &(offset, kind) in W::EDGES {
        // The match makes the compiler specialise the loop for each direction.
        let mut wraps = match direction {
            Direction::Forward => SampleSet::of_wraps(phases, offset, Direction::Forward),
            Direction::Either => SampleSet::of_wraps(phases, offset, Direction::Either),
        };
        if let Some(resets) = osc.resets {
            wraps = wraps.without(resets.samples);
        }
        for lane in wraps.lanes() {
            for sample in wraps.samples_of(lane) {
                let path = PhasePath::new(phases, osc.resets.map(|resets| &resets.jumps), osc.has_fm, lane, sample);
                let (ago, increment) =
                    (path.time_since_wrap(phases[sample + 1][lane].wrapping_add(offset)), path.increment);
                wave.correct(
                    osc.residuals,
                    buffer,
                    Edge { lane, sample, ago },
                    kind.as_crossed(SIGN, increment),
                    increment,
                );
            }
        }
    }
    if let Some(resets) = osc.resets {
        draw_resets(osc, wave, phases, resets, SIGN, buffer);
    }
}

/// Band-limits the sync resets. A reset splits its sample in two, and either part may contain an edge too.
#[inline(never)]
fn draw_resets<I: Isa, W: Waveform>(
    osc: &OscContext<I>,
    wave: &W,
    phases: &Phases<I>,
    resets: &Resets<I>,
    sign: i32,
    buffer: &mut BlepBuffer<I>,
) {
    I::enter(
        #[inline(always)]
        || {
            for lane in resets.samples.lanes() {
                for sample in resets.samples.samples_of(lane) {
                    let (reset, jump) = resets.at(lane, sample);
                    let around = [phases[sample][lane], phases[sample + 1][lane]];
                    let path = PhasePath::new(phases, Some(&resets.jumps), osc.has_fm, lane, sample);
                    draw_reset(osc.residuals, wave, (around, path), reset, jump, sign, buffer);
                }
            }
        },
    );
}

#[inline(always)]
fn draw_reset<I: Isa, W: Waveform>(
    residuals: &Residuals,
    wave: &W,
    ([first, last], path): ([Phase; 2], PhasePath),
    reset: Edge,
    jump: Phase,
    sign: i32,
    buffer: &mut BlepBuffer<I>,
) {
    let increment = path.increment;
    let after = last.wrapping_sub(path.advance_since(reset.ago));
    let before = after.wrapping_sub(jump);
    for (from, to, to_ago) in [(first, before, reset.ago), (after, last, ZERO)] {
        for &(offset, kind) in W::EDGES {
            if from.wrapping_add(offset).wraps_within(to.wrapping_sub(from)) {
                let ago = (to_ago + time_since_wrap(to.wrapping_add(offset), increment)).min(ONE - Unit::LSB);
                wave.correct(residuals, buffer, Edge { ago, ..reset }, kind.as_crossed(sign, increment), increment);
            }
        }
    }
    let rise = wave.value::<I>(after.into())[0] - wave.value::<I>(before.into())[0];
    wave.correct(residuals, buffer, reset, EdgeKind::Jump(rise * sign), increment);
    let slope_change = W::slope::<I>(after) - W::slope::<I>(before);
    if slope_change != ZERO {
        wave.correct(residuals, buffer, reset, EdgeKind::Corner(slope_change * sign), increment);
    }
}

impl EdgeKind {
    /// Returns the edge as it appears in the output. Crossing it backwards negates it.
    #[inline(always)]
    pub fn as_crossed(self, sign: i32, increment: Step) -> Self {
        let sign = if increment < ZERO_STEP { -sign } else { sign };
        match self {
            Self::Jump(size) => Self::Jump(size * sign),
            Self::Corner(size) => Self::Corner(size * sign),
        }
    }
}

/// Returns the phases of a pulse's second saw.
#[inline(always)]
pub fn ahead_by<I: Isa>(phases: &Phases<I>, mut width: Ramp<Unit<V<I>>>) -> Phases<I> {
    let mut ahead = *phases;
    for phase in &mut ahead {
        *phase = phase.wrapping_add(width.value().wrapping_to::<Phase>());
        width.advance();
    }
    ahead
}
