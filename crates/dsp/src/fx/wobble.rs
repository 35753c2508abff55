//! A slow sine for the effects, which moves once a block.

use crate::block::BLOCK;
use crate::curve::Curve;
use crate::fixed::*;

#[derive(Clone, Copy, Default)]
pub struct Wobble(Phase);

impl Wobble {
    /// What a frequency advances it by.
    #[allow(clippy::float_arithmetic)]
    pub fn speed(hertz: f64, rate: f64) -> Phase {
        step(hertz * BLOCK as f64 / rate)
    }

    /// The same by a knob.
    pub fn speeds(range: [f64; 2], rate: f64) -> Curve<Phase> {
        Curve::exponential(range, |hertz| Self::speed(hertz, rate))
    }

    /// Moves on by a block of this length.
    pub fn advance(&mut self, speed: Phase, length: usize) {
        self.0 = self.0.wrapping_add(speed.scale((length as i32).exact_div::<BLOCK>()));
    }

    /// From −1 to 1, within 0.0002 of a sine that is so far ahead.
    pub fn sine(self, ahead: Phase) -> Unit {
        const FIT: [Unit; 3] = [unit(0.072_1), unit(-0.642_4), unit(1.570_3)];
        let triangle = self.0.wrapping_add(ahead).wrapping_add(QUARTER_CYCLE).abs().wrapping_sub(QUARTER_CYCLE);
        let x = triangle.exact_mul::<4>().to::<Unit>();
        let square = x.scale(x);
        ((FIT[0].scale(square) + FIT[1]).scale(square) + FIT[2]).scale(x)
    }
}
