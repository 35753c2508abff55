//! A stereo chorus: two taps a side, swept in quadrature by Chamberlin's oscillator (Frei 2.1.3),
//! which takes one coefficient and does not jump when its rate changes.

use super::line::{DELAY_BITS, Delay, Line};
use super::{Effect, Stereo, across_block};
use crate::BLOCK;
use crate::fixed::*;
use crate::tables::Curve;

pub const CHORUS_RATE_HZ: [f64; 2] = [0.05, 10.0];
/// The taps' resting delays, and how far full depth moves them, in seconds.
const CENTRES: [f64; 2] = [0.008, 0.0135];
const SWEEP: f64 = 0.005;
/// Two taps of this gain have about the power of one.
const TAP_GAIN: Unit = unit(0.68);

pub struct Chorus {
    lines: [Line; 2],
    /// The oscillator's coefficient, 2 sin(φ/2), by the rate knob.
    coefficients: Curve,
    centres: [Delay; 2],
    sweep: Delay,
    oscillator: [Fine; 2],
    /// Each tap's distance from its centre at the end of the last block.
    offsets: [Delay; 2],
}

impl Chorus {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        let half_angle = |hertz: f64| std::f64::consts::PI * hertz * BLOCK as f64 / rate;
        let delay = |seconds: f64| fixed(seconds * rate, DELAY_BITS);
        Self {
            lines: [(); 2].map(|()| Line::new(((CENTRES[1] + SWEEP) * rate) as usize)),
            coefficients: Curve::exponential(CHORUS_RATE_HZ, |hertz| fine(2.0 * libm::sin(half_angle(hertz)))),
            centres: CENTRES.map(delay),
            sweep: delay(SWEEP),
            oscillator: [0, FINE_ONE],
            offsets: [0; 2],
        }
    }
}

impl Effect for Chorus {
    /// The rate and depth knobs.
    type Setting = [Unit; 2];

    fn process(&mut self, &[rate, depth]: &[Unit; 2], block: &mut Stereo) -> usize {
        let coefficient = self.coefficients.at(rate);
        let [sine, cosine] = &mut self.oscillator;
        // A little gain, 1 + φ/128, and the clamp hold the amplitude against rounding.
        let growth = scale_fine(*cosine, coefficient) >> 7;
        *cosine = (*cosine + growth - scale_fine(*sine, coefficient)).clamp(-FINE_ONE, FINE_ONE);
        *sine = (*sine + scale_fine(*cosine, coefficient)).clamp(-FINE_ONE, FINE_ONE);
        let offsets = self.oscillator.map(|wave| scale_fine(scale(self.sweep, depth), wave));
        let previous = std::mem::replace(&mut self.offsets, offsets);

        for ((channel, line), sign) in block.iter_mut().zip(&mut self.lines).zip([1, -1]) {
            for (i, sample) in channel.iter_mut().enumerate() {
                line.write(*sample);
                let tap = |n: usize| {
                    let offset = sign * across_block(previous[n], offsets[n], i);
                    scale(line.read_between(self.centres[n] + offset), TAP_GAIN)
                };
                *sample = tap(0) + tap(1);
            }
        }
        ((self.centres[1] + self.sweep) >> DELAY_BITS) as usize
    }

    fn clear(&mut self) {
        self.lines.iter_mut().for_each(Line::clear);
        (self.oscillator, self.offsets) = ([0, FINE_ONE], [0; 2]);
    }
}
