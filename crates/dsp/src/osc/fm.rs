//! Turns a modulating signal into what it does to an oscillator's steps.

use super::phase::Bend;
use crate::Block;
use crate::fixed::*;
use crate::math::exp2;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};
use crate::tables::Tables;

/// The modulator stops here, which bounds the exponential at six octaves.
const SOURCE_LIMIT: Audio = 3 * ONE;
/// Linear FM moves the frequency by this many times itself for each unit of the factor.
const LINEAR_DEPTH: i32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FmMode {
    /// SubSyn's: the factor is volts.
    Exponential,
    /// Through zero, so the pitch holds at any depth.
    Linear,
    /// The factor is cycles, after Frei's wideband filter (1.9.3).
    Phase,
}

pub struct Fm<'a, I> {
    pub mode: FmMode,
    /// The knob, before the log curve.
    pub amount: Unit<V<I>>,
    pub source: &'a Block<I>,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Modulator<I> {
    /// From 0 to 2.
    factor: Unit<V<I>>,
    last_input: Audio<V<I>>,
    filtered: Audio<V<I>>,
    offset: Phase<V<I>>,
}

impl<I: Isa> Modulator<I> {
    /// Whether the last block ended with modulation, which this one has to ramp away.
    #[inline(always)]
    pub fn is_active(&self) -> bool {
        self.factor.any()
    }

    #[inline(always)]
    pub fn bend<'a>(&mut self, tables: &Tables, fm: &Fm<I>, snap: Mask<I>, out: &'a mut Block<I>) -> Bend<'a, I> {
        let mut factor = Ramp::follow(&mut self.factor, tables.shared.log_pot.at_each(fm.amount) << 1, snap);
        let mut state = *self;
        for (out, source) in out.iter_mut().zip(fm.source) {
            let input = source.clamp(-SOURCE_LIMIT, SOURCE_LIMIT);
            *out = match fm.mode {
                FmMode::Exponential => exp2(input.scale(factor.next())),
                FmMode::Linear => input.scale(factor.next()) * LINEAR_DEPTH + ONE,
                FmMode::Phase => {
                    // A leaky integrator with a zero at half the sample rate.
                    let mean = (input + state.last_input) >> 1;
                    state.last_input = input;
                    state.filtered += (mean - state.filtered).scale_fine(tables.wideband);
                    let offset = state.filtered.scale(factor.next()).shift_left_by(32 - UNIT_BITS as i32);
                    offset.wrapping_sub(std::mem::replace(&mut state.offset, offset))
                }
            };
        }
        *self = state;
        if fm.mode == FmMode::Phase { Bend::Offset(out) } else { Bend::Ratio(out) }
    }
}
