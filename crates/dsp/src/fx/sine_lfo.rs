//! A sine LFO for the effects, which advances once per block.

use crate::block::BLOCK;
use crate::curve::Curve;
use crate::fixed::*;

#[derive(Clone, Copy, Default)]
pub struct SineLfo(Phase);

impl SineLfo {
    /// Returns the phase increment per block for a frequency.
    #[allow(clippy::float_arithmetic)]
    pub fn increment(hertz: f64, rate: f64) -> Phase {
        step(hertz * BLOCK as f64 / rate)
    }

    /// Tabulates that increment for an exponential rate control.
    pub fn increments(range: [f64; 2], rate: f64) -> Curve<Phase> {
        Curve::exponential(range, |hertz| Self::increment(hertz, rate))
    }

    /// Advances by a block of `length` samples.
    pub fn advance(&mut self, increment: Phase, length: usize) {
        self.0 = self.0.wrapping_add(increment.scale((length as i32).exact_div::<BLOCK>()));
    }

    /// Returns the sine at a phase offset of `ahead`, within 0.0002.
    pub fn sine(self, ahead: Phase) -> Unit {
        const FIT: [Unit; 3] = [unit(0.072_1), unit(-0.642_4), unit(1.570_3)];
        let triangle = self.0.wrapping_add(ahead).wrapping_add(QUARTER_CYCLE).abs().wrapping_sub(QUARTER_CYCLE);
        let x = triangle.exact_mul::<4>().to::<Unit>();
        let square = x.scale(x);
        ((FIT[0].scale(square) + FIT[1]).scale(square) + FIT[2]).scale(x)
    }
}
