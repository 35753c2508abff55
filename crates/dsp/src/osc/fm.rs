//! Frequency and phase modulation: converts a modulating signal to a change of each phase increment.

use super::phase::Deviation;
use crate::block::{BLOCK, Block};
use crate::curve::Curve;
use crate::design::one_pole;
use crate::fixed::*;
use crate::math::exp2;
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};

/// The modulator is clamped to this, which limits exponential FM to six octaves.
const SIGNAL_LIMIT: Audio = unit(3.0);
/// The modulation factor at full amount.
const MAX_FACTOR: i32 = 2;
/// The deviation of linear FM, in multiples of the carrier frequency per unit of the factor.
const LINEAR_DEPTH: i32 = 4;
/// The corner of the wideband phase-modulation filter.
const WIDEBAND_HZ: f64 = 1000.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FmMode {
    /// SubSyn's FM. The factor is in volts.
    Exponential,
    /// Through-zero FM, which keeps the pitch at any depth.
    Linear,
    /// Phase modulation through Frei's wideband filter (1.9.3). The factor is in cycles.
    Phase,
}

pub struct Fm<'a, I> {
    pub mode: FmMode,
    /// The normalized amount, before the logarithmic taper.
    pub amount: Unit<V<I>>,
    pub signal: &'a Block<I>,
}

pub struct FmTables {
    /// SubSyn's logarithmic potentiometer, x^2.8.
    log_pot: Curve<Unit>,
    wideband: Fine,
}

impl FmTables {
    pub fn new(rate: f64) -> Self {
        Self { log_pot: Curve::new(|x| unit(libm::pow(x, 2.8))), wideband: one_pole(WIDEBAND_HZ, rate) }
    }
}

per_voice! {
    /// The buffers that a [`Deviation`] refers to.
    pub struct Scratch<I> {
        ratios: Block<I>,
        offsets: [Step<V<I>>; BLOCK],
    }

    pub struct Modulator<I> {
        factor: Unit<V<I>>,
        last_input: Audio<V<I>>,
        filtered: Audio<V<I>>,
        offset: Phase<V<I>>,
    }
}

impl<I: Isa> Modulator<I> {
    #[inline(always)]
    pub fn run<'a>(
        &mut self,
        tables: &FmTables,
        fm: &Fm<I>,
        snap: Mask<I>,
        out: &'a mut Scratch<I>,
    ) -> Deviation<'a, I> {
        let mut factor = Ramp::follow(&mut self.factor, tables.log_pot.at_each(fm.amount) * MAX_FACTOR, snap);
        let mut state = *self;
        for (sample, signal) in fm.signal.iter().enumerate() {
            let input = signal.clamp(-SIGNAL_LIMIT, SIGNAL_LIMIT);
            let factor = factor.advance();
            match fm.mode {
                FmMode::Exponential => out.ratios[sample] = exp2(input.scale(factor)),
                FmMode::Linear => out.ratios[sample] = input.scale(factor) * LINEAR_DEPTH + ONE,
                FmMode::Phase => {
                    // This is a leaky integrator with a zero at Nyquist.
                    state.filtered = state.filtered.lerp((input + state.last_input).half(), tables.wideband);
                    state.last_input = input;
                    let offset = state.filtered.scale(factor).wrapping_to::<Phase>();
                    out.offsets[sample] = offset.wrapping_sub(state.offset);
                    state.offset = offset;
                }
            }
        }
        *self = state;
        if fm.mode == FmMode::Phase { Deviation::Offset(&out.offsets) } else { Deviation::Ratio(&out.ratios) }
    }
}
