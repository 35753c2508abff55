//! A stereo delay whose repeats pass a low cut and a high cut each time round.

use super::line::{Line, Tap};
use super::{Effect, Stereo, across_block, attenuate, bounded};
use crate::filter::OnePole;
use crate::fixed::*;
use crate::tables::{Curve, one_pole};

/// The range of the time knob. A synced time that is longer is halved until it fits.
pub const DELAY_SECONDS: [f64; 2] = [0.001, 4.0];
/// The range of both cut knobs.
pub const TONE_HZ: [f64; 2] = [20.0, 20_000.0];
/// The feedback with its knob at the top.
pub const FEEDBACK_LIMIT: f64 = 0.95;
/// Fraction bits of the times in [`Delay::times`], in samples.
const TIME_BITS: u32 = 8;

pub struct DelaySetting {
    /// A time in samples that takes the place of the knob.
    pub synced: Option<usize>,
    pub time: Unit,
    pub feedback: Unit,
    pub low_cut: Unit,
    pub high_cut: Unit,
    pub ping_pong: bool,
}

#[derive(Clone, Copy, Default)]
struct Side {
    tap: Tap,
    low_cut: OnePole,
    high_cut: OnePole,
}

pub struct Delay {
    lines: [Line; 2],
    sides: [Side; 2],
    times: Curve,
    corners: Curve,
    longest: usize,
    fade_step: Unit,
    feedback: Fine,
}

impl Delay {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        let longest = (DELAY_SECONDS[1] * rate).ceil() as usize;
        Self {
            lines: [(); 2].map(|()| Line::new(longest)),
            sides: Default::default(),
            times: Curve::exponential(DELAY_SECONDS, |seconds| fixed(seconds * rate, TIME_BITS)),
            corners: Curve::exponential(TONE_HZ, |hertz| one_pole(hertz, rate)),
            longest,
            fade_step: Tap::fade_step(rate),
            feedback: 0,
        }
    }
}

impl Effect for Delay {
    type Setting = DelaySetting;

    fn process(&mut self, setting: &DelaySetting, block: &mut Stereo) -> usize {
        let free = (self.times.at(setting.time) + (1 << (TIME_BITS - 1))) >> TIME_BITS;
        let mut time = setting.synced.unwrap_or(free as usize).max(1);
        while time > self.longest {
            time /= 2;
        }
        let feedback = scale(const { fine(FEEDBACK_LIMIT) }, setting.feedback);
        let previous = std::mem::replace(&mut self.feedback, feedback);
        let (low_cut, high_cut) = (self.corners.at(setting.low_cut), self.corners.at(setting.high_cut));
        self.sides.iter_mut().for_each(|side| side.tap.aim(time));

        let [left_side, right_side] = block;
        for (i, samples) in left_side.iter_mut().zip(right_side).enumerate() {
            let echoes = [0, 1].map(|n| {
                let Side { tap, low_cut: low, high_cut: high } = &mut self.sides[n];
                let echo = high.lowpass(tap.read(&self.lines[n], self.fade_step), high_cut);
                bounded(low.highpass(echo, low_cut))
            });
            let [left, right] = echoes.map(|echo| attenuate(echo, across_block(previous, feedback, i)));
            let inputs = match setting.ping_pong {
                true => [(*samples.0 + *samples.1) / 2 + right, left],
                false => [*samples.0 + left, *samples.1 + right],
            };
            for (line, input) in self.lines.iter_mut().zip(inputs) {
                line.write(bounded(input));
            }
            [*samples.0, *samples.1] = echoes;
        }
        self.sides[0].tap.longest()
    }

    fn clear(&mut self) {
        self.lines.iter_mut().for_each(Line::clear);
        self.sides = Default::default();
    }
}
