//! Waves that are smooth but for a few edges, which are found and reported to the bus.

use super::model::Tone;
use super::path::Path;
use super::phase::{Direction, Phases, SampleSet, time_since_wrap};
use super::sync::Resets;
use crate::blep::{Bus, Edge, Residuals};
use crate::block::BLOCK;
use crate::fixed::*;
use crate::ramp::Ramp;
use crate::simd::{Isa, V};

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
    const BREAKS: &'static [(Phase, Break)] = &[];

    fn value<I: Isa>(&self, phase: Phase<V<I>>) -> Audio<V<I>>;

    /// The change per cycle, for the corner that a reset makes. Only its differences count.
    #[inline(always)]
    fn slope<I: Isa>(_phase: Phase) -> Audio {
        ZERO
    }

    /// Band-limits one break. `travel` is the phase's advance in that sample.
    #[inline(always)]
    fn correct<I: Isa>(&self, residuals: &Residuals, bus: &mut Bus<I>, edge: Edge, kind: Break, travel: Step) {
        match kind {
            Break::Jump(size) => bus.correct(&residuals.jump, edge, size),
            Break::Corner(size) => bus.correct(&residuals.corner, edge, size.scale(travel)),
        }
    }
}

/// Adds the wave to the bus.
#[inline(always)]
pub fn draw<I: Isa>(tone: &Tone<I>, wave: &impl Outline, bus: &mut Bus<I>) {
    draw_at::<I, _, 1>(tone, wave, tone.phases, tone.direction, bus);
}

/// A pulse as one sawtooth minus another, which has no bias at any width.
#[inline(always)]
pub fn draw_pulse<I: Isa>(tone: &Tone<I>, saw: &impl Outline, bus: &mut Bus<I>) {
    draw(tone, saw, bus);
    make_pulse(tone, saw, bus);
}

/// Takes the second sawtooth from the first.
#[inline(always)]
pub fn make_pulse<I: Isa>(tone: &Tone<I>, saw: &impl Outline, bus: &mut Bus<I>) {
    // A width that narrows faster than the phase advances turns the second saw back.
    draw_at::<I, _, -1>(tone, saw, &ahead_by(tone.phases, tone.width), Direction::Either, bus);
}

/// Adds the wave at these phases, times `SIGN`.
#[inline(always)]
fn draw_at<I: Isa, W: Outline, const SIGN: i32>(
    tone: &Tone<I>,
    wave: &W,
    phases: &Phases<I>,
    direction: Direction,
    bus: &mut Bus<I>,
) {
    for sample in 0..BLOCK {
        let value = wave.value(phases[sample + 1]);
        bus.add(sample, if SIGN < 0 { -value } else { value });
    }
    for &(offset, kind) in W::BREAKS {
        // Each direction gets a loop of its own.
        let mut wraps = match direction {
            Direction::Forward => SampleSet::of_wraps(phases, offset, Direction::Forward),
            Direction::Either => SampleSet::of_wraps(phases, offset, Direction::Either),
        };
        if let Some(resets) = tone.resets {
            wraps = wraps.without(resets.samples);
        }
        for lane in wraps.lanes() {
            for sample in wraps.samples_of(lane) {
                let path = Path::new(phases, tone.resets.map(|resets| &resets.jumps), tone.is_bent, lane, sample);
                let (ago, travel) = (path.time_since_wrap(phases[sample + 1][lane].wrapping_add(offset)), path.travel);
                wave.correct(tone.residuals, bus, Edge { lane, sample, ago }, kind.passed(SIGN, travel), travel);
            }
        }
    }
    if let Some(resets) = tone.resets {
        draw_resets(tone, wave, phases, resets, SIGN, bus);
    }
}

/// A sample with a reset has two stretches, and either may hold a break of its own.
#[inline(never)]
fn draw_resets<I: Isa, W: Outline>(
    tone: &Tone<I>,
    wave: &W,
    phases: &Phases<I>,
    resets: &Resets<I>,
    sign: i32,
    bus: &mut Bus<I>,
) {
    I::enter(
        #[inline(always)]
        || {
            for lane in resets.samples.lanes() {
                for sample in resets.samples.samples_of(lane) {
                    let (reset, jump) = resets.at(lane, sample);
                    let around = [phases[sample][lane], phases[sample + 1][lane]];
                    let path = Path::new(phases, Some(&resets.jumps), tone.is_bent, lane, sample);
                    draw_reset(tone.residuals, wave, (around, path), reset, jump, sign, bus);
                }
            }
        },
    );
}

#[inline(always)]
fn draw_reset<I: Isa, W: Outline>(
    residuals: &Residuals,
    wave: &W,
    ([first, last], path): ([Phase; 2], Path),
    reset: Edge,
    jump: Phase,
    sign: i32,
    bus: &mut Bus<I>,
) {
    let travel = path.travel;
    let after = last.wrapping_sub(path.travel_since(reset.ago));
    let before = after.wrapping_sub(jump);
    for (from, to, to_ago) in [(first, before, reset.ago), (after, last, ZERO)] {
        for &(offset, kind) in W::BREAKS {
            if from.wrapping_add(offset).wraps_within(to.wrapping_sub(from)) {
                let ago = (to_ago + time_since_wrap(to.wrapping_add(offset), travel)).min(ONE - Unit::LEAST);
                wave.correct(residuals, bus, Edge { ago, ..reset }, kind.passed(sign, travel), travel);
            }
        }
    }
    let rise = wave.value::<I>(after.into())[0] - wave.value::<I>(before.into())[0];
    wave.correct(residuals, bus, reset, Break::Jump(rise * sign), travel);
    let turn = W::slope::<I>(after) - W::slope::<I>(before);
    if turn != ZERO {
        wave.correct(residuals, bus, reset, Break::Corner(turn * sign), travel);
    }
}

impl Break {
    /// The break as the output meets it: passing it backwards turns it over.
    #[inline(always)]
    pub fn passed(self, sign: i32, travel: Step) -> Self {
        let sign = if travel < STANDSTILL { -sign } else { sign };
        match self {
            Self::Jump(size) => Self::Jump(size * sign),
            Self::Corner(size) => Self::Corner(size * sign),
        }
    }
}

/// The phases of a pulse's second edge.
#[inline(always)]
pub fn ahead_by<I: Isa>(phases: &Phases<I>, mut width: Ramp<Unit<V<I>>>) -> Phases<I> {
    let mut ahead = *phases;
    for phase in &mut ahead {
        *phase = phase.wrapping_add(width.value().wrapping_to::<Phase>());
        width.advance();
    }
    ahead
}
