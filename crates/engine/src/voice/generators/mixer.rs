//! Sums the generators into one or two channels.

use super::input::{GENERATORS, Input};
use super::plan::{LEVELS, Plan};
use crate::patch::table::{OSCILLATORS, Osc};
use octavolt_dsp::block::{BLOCK, Block};
use octavolt_dsp::filter::INPUT_LIMIT;
use octavolt_dsp::fixed::*;
use octavolt_dsp::osc::Oscillator;
use octavolt_dsp::per_voice;
use octavolt_dsp::ramp::Ramp;
use octavolt_dsp::simd::{Isa, V};

/// The mixer takes 12 dB off, which is the filter's headroom for resonance.
const HEADROOM: usize = 4;

/// The mid and the side signal of each generator.
pub type Signals<I> = [[Block<I>; 2]; GENERATORS];

per_voice! {
    pub struct Mixer<I> {
        levels: [Unit<V<I>>; GENERATORS],
    }
}

impl<I: Isa> Mixer<I> {
    /// Returns the one or two channels of `out` that it has filled.
    #[inline(always)]
    pub fn mix<'a>(
        &mut self,
        input: &Input<I>,
        plan: &Plan,
        oscillators: &[Oscillator<I>],
        signals: &Signals<I>,
        out: &'a mut [Block<I>; 2],
    ) -> &'a mut [Block<I>] {
        let Input { context, knobs, .. } = *input;
        // The mid and side signals first, and then left and right in their place.
        let mut is_filled = [false; 2];
        for n in (0..GENERATORS).filter(|&n| plan.is_heard[n]) {
            let mut level = knobs.get(LEVELS[n]);
            if let Some(oscillator) = oscillators.get(n) {
                level = level.scale(oscillator.audibility());
            }
            let level = Ramp::follow(&mut self.levels[n], level, input.notes.fresh);
            let is_wide = n < OSCILLATORS
                && context.controls.values.is_on(Osc::Unison.of(n))
                && context.controls.is_engaged(Osc::Spread.of(n));
            for channel in 0..1 + usize::from(is_wide) {
                if is_filled[channel] {
                    add::<I, true>(&signals[n][channel], level, &mut out[channel]);
                } else {
                    add::<I, false>(&signals[n][channel], level, &mut out[channel]);
                }
                is_filled[channel] = true;
            }
        }
        let [has_mid, has_side] = is_filled;
        let [mid, side] = out;
        if has_side {
            for (mid, side) in mid.iter_mut().zip(side) {
                let left = *mid + *side;
                let right = *mid - *side;
                *mid = left.clamp(-INPUT_LIMIT, INPUT_LIMIT);
                *side = right.clamp(-INPUT_LIMIT, INPUT_LIMIT);
            }
            return out;
        }
        if has_mid {
            for sample in mid {
                *sample = sample.clamp(-INPUT_LIMIT, INPUT_LIMIT);
            }
        } else {
            *mid = [Audio::ZERO; BLOCK];
        }
        &mut out[..1]
    }
}

/// Adds one generator to `sums`, or without `KEEPS`, replaces them with it.
#[inline(always)]
fn add<I: Isa, const KEEPS: bool>(signal: &Block<I>, level: Ramp<Unit<V<I>>>, sums: &mut Block<I>) {
    // A level that stands still gets a loop of its own, with no slope to add, and so does a full one.
    if level.is_moving() {
        add_along::<I, KEEPS>(signal, level, sums);
    } else if (!level.value().eq(ONE)).any() {
        add_along::<I, KEEPS>(signal, Ramp::constant(level.value()), sums);
    } else {
        for (sum, sample) in sums.iter_mut().zip(signal) {
            let scaled = sample.floor_div::<HEADROOM>();
            *sum = if KEEPS { *sum + scaled } else { scaled };
        }
    }
}

#[inline(always)]
fn add_along<I: Isa, const KEEPS: bool>(signal: &Block<I>, mut level: Ramp<Unit<V<I>>>, sums: &mut Block<I>) {
    for (sum, sample) in sums.iter_mut().zip(signal) {
        let scaled = sample.scale(level.advance().exact_div::<HEADROOM>());
        *sum = if KEEPS { *sum + scaled } else { scaled };
    }
}
