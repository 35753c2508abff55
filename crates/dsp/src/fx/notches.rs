//! The stereo sweep and the feedback loop that the phaser and the flanger share.
//!
//! The output is the loop's input plus its return, so the notches keep their depth and frequency at any feedback.

use super::control::{ControlInfo, Range, control};
use super::effect::TAIL_FALL_DB;
use super::sine_lfo::SineLfo;
use super::smoother::{LinearRamp, UnitSmoother};
use crate::block::BLOCK;
use crate::curve::Curve;
use crate::design::one_pole;
use crate::fixed::*;

const RATE_HZ: [f64; 2] = [0.02, 10.0];
const MAX_FEEDBACK: f64 = 0.95;
const LOOP_LIMIT: Audio = unit(16.0);
/// Each round trip loses this much, −132 dB, so that rounding sustains no limit cycle. The phaser's six stages can
/// still hold a DC offset, which its insert ends.
const DEAD_BAND: Audio = Audio::from_bits(4);

pub const RATE: ControlInfo = control("rate", "Rate", Range::Hertz(RATE_HZ), "0.3", "How fast the notches sweep.");
pub const DEPTH: ControlInfo =
    control("depth", "Depth", Range::Percent(100.0), "50", "How far the notches sweep: up to three octaves each way.");
pub const FEEDBACK: ControlInfo =
    control("feedback", "Feedback", Range::Percent(100.0 * MAX_FEEDBACK), "40", "Sharpens the peaks between notches.");
pub const STEREO: ControlInfo = control(
    "stereo",
    "Stereo",
    Range::Percent(100.0),
    "50",
    "Offsets the left and right sweeps, from in phase to opposite.",
);

pub struct NotchSweep {
    speeds: Curve<Phase>,
    /// The input gain that keeps the power of noise constant, by the Feedback control.
    input_gains: Curve<Unit>,
    /// Three octaves as a fraction of the centre control's range.
    three_octaves: Unit,
    smoothing: Fine,
    state: State,
}

#[derive(Default)]
struct State {
    lfo: SineLfo,
    centre: UnitSmoother,
    depth: UnitSmoother,
    stereo: UnitSmoother,
    input_gain: UnitSmoother,
    feedback: UnitSmoother,
    positions: [Unit; 2],
}

/// The loop's gains across one block.
#[derive(Clone, Copy)]
pub struct FeedbackGains {
    input_gain: LinearRamp<24>,
    feedback: LinearRamp<24>,
}

impl NotchSweep {
    /// Takes the range of the centre control. A jump would make the notches chirp, so `smoothing_hz` smooths it.
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64, [low, high]: [f64; 2], smoothing_hz: f64) -> Self {
        Self {
            speeds: SineLfo::increments(RATE_HZ, rate),
            input_gains: Curve::new(|x| unit(libm::sqrt((1.0 - MAX_FEEDBACK * x) / 2.0))),
            three_octaves: unit(3.0 / libm::log2(high / low)),
            smoothing: one_pole(smoothing_hz, rate / BLOCK as f64),
            state: State::default(),
        }
    }

    /// Returns each channel's position at the end of this block, within the centre control's normalized range.
    pub fn sweep(&mut self, [rate, depth, centre, stereo]: [Unit; 4], length: usize) -> [Unit; 2] {
        let state = &mut self.state;
        let [centre, depth, stereo] =
            [(&mut state.centre, centre), (&mut state.depth, depth), (&mut state.stereo, stereo)].map(
                |(smoother, target)| {
                    smoother.towards(target, self.smoothing);
                    smoother.value()
                },
            );
        state.lfo.advance(self.speeds.at(rate), length);
        let swing = self.three_octaves.scale(depth);
        let (low, high) = ((centre - swing).max(ZERO), (centre + swing).min(ONE));
        let phase_offset = stereo.exact_div::<2>().wrapping_to::<Phase>();
        state.positions = [Phase::ZERO, phase_offset]
            .map(|ahead| low.lerp(high, (state.lfo.sine(ahead) + ONE).half().clamp(ZERO, ONE)));
        state.positions
    }

    pub fn gains(&mut self, feedback: Unit) -> FeedbackGains {
        FeedbackGains {
            input_gain: self.state.input_gain.to(self.input_gains.at(feedback)),
            feedback: self.state.feedback.to(feedback.scale(const { unit(MAX_FEEDBACK) })),
        }
    }

    /// Returns the left channel's position.
    pub fn meter(&self) -> Unit {
        self.state.positions[0]
    }

    pub fn clear(&mut self) {
        self.state = State::default();
    }
}

impl FeedbackGains {
    /// Returns the loop's next input, from the dry input and the loop's return.
    #[inline(always)]
    pub fn next(&mut self, input: Audio, returned: Audio) -> Audio {
        let returned = returned - returned.clamp(-DEAD_BAND, DEAD_BAND);
        (input.scale(self.input_gain.advance()) + returned.attenuate(self.feedback.advance()))
            .clamp(-LOOP_LIMIT, LOOP_LIMIT)
    }
}

/// Returns the number of trips round the loop until a tail ends, at a feedback in per cent.
#[allow(clippy::float_arithmetic)]
pub fn round_trips(feedback: f64) -> f64 {
    1.0 + TAIL_FALL_DB / (-20.0 * libm::log10(feedback / 100.0))
}
