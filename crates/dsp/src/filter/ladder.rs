//! A transistor ladder: four saturating poles in a saturating loop, at twice the sample rate.
//!
//! Each pole has a zero at −⅓, which makes up for most of the loop's one-sample delay. A table
//! solves for the rest, so the loop starts to oscillate at the cutoff, at the same resonance for
//! every cutoff.

use super::halfband::Halfband;
use super::{Response, Setting};
use crate::fixed::*;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};
use crate::tables::Curve;
use crate::{BLOCK, Block};

/// The loop gain at full resonance. It reaches 1, and oscillates, at 91 %.
pub const FULL_LOOP_GAIN: Unit = unit(1.1);
/// Saturation slows the poles as the oscillation grows. The cutoff rises by this much for each
/// unit of loop gain above 1, which keeps it in tune.
const SATURATION_DETUNE: Unit = unit(0.075);
/// That detuning shrinks towards high cutoffs, by this much for twice the cutoff over the rate.
const DETUNE_SLOPE: Unit = unit(0.26);
/// One oscillator reaches a quarter of the way to the saturator's limit.
const INPUT_GAIN: f64 = 1.5;
/// The saturator is flat well before this, and the half-band filter's sums stay in range.
const INPUT_LIMIT: Audio = 6 * ONE;
/// A loop whose poles are all below this has nothing to start an oscillation from.
const STILL: Audio = ONE >> 14;

/// The pole coefficient and the critical feedback, by twice the cutoff in cycles per sample.
pub struct LadderTuning {
    /// The coefficient divided by the cutoff, which is nearly constant.
    slope: Curve,
    critical: Curve,
}

impl LadderTuning {
    #[allow(clippy::float_arithmetic)]
    pub fn new() -> Self {
        use libm::{atan2, cos, hypot, pow, sin};
        use std::f64::consts::PI;
        // The four poles and the delay must together turn the phase by half a cycle.
        let solve = |position: f64| {
            let cutoff = (position / 2.0).max(1e-6);
            let angle = PI * cutoff;
            let zero = (0.25 * sin(angle), 0.75 + 0.25 * cos(angle));
            let lag = (PI - angle) / 4.0 - atan2(zero.0, zero.1);
            let coefficient = 1.0 - sin(lag) / sin(angle + lag);
            let gain = coefficient * hypot(zero.0, zero.1) * sin(angle + lag) / sin(angle);
            (coefficient / cutoff, pow(gain, -4.0))
        };
        Self { slope: Curve::new(|x| unit(solve(x).0)), critical: Curve::new(|x| unit(solve(x).1)) }
    }
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Channel<I> {
    up: Halfband<I>,
    down: Halfband<I>,
    poles: [Audio<V<I>>; 4],
    /// The last input of each pole, and the last output of the fourth.
    taps: [Audio<V<I>>; 5],
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Ladder<I> {
    channels: [Channel<I>; 2],
    coefficient: Fine<V<I>>,
    feedback: Unit<V<I>>,
    gain: Unit<V<I>>,
}

impl<I: Isa> Ladder<I> {
    pub fn copy_left_to_right(&mut self) {
        self.channels[1] = self.channels[0];
    }

    /// Filters one or two channels in place. Lanes in `snap` take the setting without a ramp.
    #[inline(always)]
    pub fn process(&mut self, tuning: &LadderTuning, setting: &Setting<I>, snap: Mask<I>, channels: &mut [Block<I>]) {
        let loop_gain = setting.resonance.scale(FULL_LOOP_GAIN);
        let excess = (loop_gain - ONE).max(0);
        let position = setting.cutoff >> (31 - UNIT_BITS);
        let detune = (V::from(SATURATION_DETUNE) - position.scale(DETUNE_SLOPE)).max(0);
        let cutoff = setting.cutoff + setting.cutoff.scale(excess.scale(detune));
        let coefficient = cutoff.mul_shift(tuning.slope.at_each(position), 32 + UNIT_BITS - FINE_BITS);
        let feedback = loop_gain.scale(tuning.critical.at_each(position));
        let mut gain = V::from(const { unit(INPUT_GAIN) });
        if setting.response == Response::Lowpass {
            // Gives back about half of the bass that the feedback takes.
            gain = gain.scale((feedback >> 1) + ONE);
        }

        let idle = self.gain.eq(0);
        let snap = snap | idle;
        let gain = Ramp::follow(&mut self.gain, gain, snap);
        let loop_ramps =
            [Ramp::follow(&mut self.coefficient, coefficient, snap), Ramp::follow(&mut self.feedback, feedback, snap)];
        let weights = tap_weights(setting.response, setting.steep);

        for (block, channel) in channels.iter_mut().zip(&mut self.channels) {
            // An analog loop starts from its noise. This one gets a push: a firm one with a new
            // note, so that it speaks at once, and a faint one if it is found still.
            let [first, .., last] = channel.poles;
            channel.poles[3] += idle.select(excess * 2, (excess >> 5) & (first.abs() + last.abs()).lt(STILL));

            let mut doubled = [[V::ZERO; 2]; BLOCK];
            let (mut up, mut gain) = (channel.up, gain);
            for (pair, sample) in doubled.iter_mut().zip(&*block) {
                *pair = up.up(sample.scale(gain.next()).clamp(-INPUT_LIMIT, INPUT_LIMIT));
            }
            channel.up = up;
            channel.circulate(loop_ramps, weights, &mut doubled);
            let mut down = channel.down;
            for (sample, &pair) in block.iter_mut().zip(&doubled) {
                *sample = down.down(pair).scale(const { unit(1.0 / INPUT_GAIN) });
            }
            channel.down = down;
        }
    }
}

impl<I: Isa> Channel<I> {
    #[inline(always)]
    fn circulate(
        &mut self,
        [mut coefficient, mut feedback]: [Ramp<I>; 2],
        weights: Option<[i32; 5]>,
        doubled: &mut [[V<I>; 2]; BLOCK],
    ) {
        let (mut poles, mut taps) = (self.poles, self.taps);
        for pair in doubled {
            let (coefficient, feedback) = (coefficient.next(), feedback.next());
            for sample in pair {
                let mut input = saturate(*sample - taps[4].scale(feedback));
                for (pole, tap) in poles.iter_mut().zip(&mut taps) {
                    // The loss comes from the last state, which keeps it off the loop's long chain.
                    let loss = saturation_loss(*pole);
                    let drive = input - ((input - *tap) >> 2);
                    *tap = input;
                    *pole += (drive - (*pole - loss)).scale_fine(coefficient);
                    input = *pole - loss;
                }
                taps[4] = input;
                *sample = input;
                if let Some(weights) = weights {
                    *sample = 0.into();
                    for (&tap, weight) in taps.iter().zip(weights) {
                        *sample += tap * weight;
                    }
                }
            }
        }
        (self.poles, self.taps) = (poles, taps);
    }
}

/// How the loop's input and the four poles mix into each response. `None` is the last pole alone.
pub fn tap_weights(response: Response, steep: bool) -> Option<[i32; 5]> {
    Some(match (response, steep) {
        (Response::Lowpass, true) => return None,
        (Response::Lowpass, false) => [0, 0, 1, 0, 0],
        (Response::Highpass, false) => [1, -2, 1, 0, 0],
        (Response::Highpass, true) => [1, -4, 6, -4, 1],
        (Response::Bandpass, false) => [0, 2, -2, 0, 0],
        (Response::Bandpass, true) => [0, 0, 4, -8, 4],
        (Response::Notch, false) => [1, -2, 2, 0, 0],
        (Response::Notch, true) => [1, -4, 8, -8, 4],
    })
}

/// x − 4x³/27, which levels off at ±1 when x reaches ±1.5.
#[inline(always)]
fn saturate<I: Isa>(x: Audio<V<I>>) -> Audio<V<I>> {
    let x = x.clamp(-ONE * 3 / 2, ONE * 3 / 2);
    x - x.scale(x).scale(x.scale(const { unit(4.0 / 27.0) }))
}

/// x³/16, what a pole's soft limit takes away. It is small, so 14-bit factors are enough.
#[inline(always)]
fn saturation_loss<I: Isa>(x: Audio<V<I>>) -> Audio<V<I>> {
    let x = x >> 10;
    (((x * x) >> 14) * x) >> 8
}
