//! What the phaser and the flanger share: a sweep for each channel, and a loop around what turns the phase.
//!
//! The loop's signal is added to what comes back, so the notches stay whole and in place at any feedback.

use super::control::{ControlInfo, Range, control};
use super::effect::TAIL_FALL_DB;
use super::glide::{UnitGlide, Way};
use super::wobble::Wobble;
use crate::block::BLOCK;
use crate::curve::Curve;
use crate::design::one_pole;
use crate::fixed::*;

const RATE_HZ: [f64; 2] = [0.02, 10.0];
const MOST_FEEDBACK: f64 = 0.95;
const LOOP_LIMIT: Audio = unit(16.0);
/// Each lap loses this much, −132 dB, so that rounding keeps no tone alive. The phaser's six stages can still hold a bias, which
/// its insert ends.
const FRICTION: Audio = Audio::from_bits(4);

pub const RATE: ControlInfo = control("rate", "Rate", Range::Hertz(RATE_HZ), "0.3", "How fast the notches sweep.");
pub const DEPTH: ControlInfo =
    control("depth", "Depth", Range::Percent(100.0), "50", "How far they sweep: up to three octaves each way.");
pub const FEEDBACK: ControlInfo = control(
    "feedback",
    "Feedback",
    Range::Percent(100.0 * MOST_FEEDBACK),
    "40",
    "Sharpens the peaks between the notches.",
);
pub const STEREO: ControlInfo =
    control("stereo", "Stereo", Range::Percent(100.0), "50", "From both channels together to one against the other.");

pub struct Notches {
    speeds: Curve<Phase>,
    /// What keeps the power of noise, by the feedback knob.
    input_gains: Curve<Unit>,
    /// The share of the centre knob's travel that three octaves are.
    reach: Unit,
    smoothing: Fine,
    state: State,
}

#[derive(Default)]
struct State {
    wobble: Wobble,
    centre: UnitGlide,
    depth: UnitGlide,
    stereo: UnitGlide,
    input_gain: UnitGlide,
    feedback: UnitGlide,
    places: [Unit; 2],
}

/// The loop's gains across one block.
#[derive(Clone, Copy)]
pub struct Loop {
    input_gain: Way<24>,
    feedback: Way<24>,
}

impl Notches {
    /// `range` is that of the knob for the sweep's centre. A knob's jump would make the notches chirp, so it is
    /// smoothed with the corner `smoothing_hz`.
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64, [low, high]: [f64; 2], smoothing_hz: f64) -> Self {
        Self {
            speeds: Wobble::speeds(RATE_HZ, rate),
            input_gains: Curve::new(|x| unit(libm::sqrt((1.0 - MOST_FEEDBACK * x) / 2.0))),
            reach: unit(3.0 / libm::log2(high / low)),
            smoothing: one_pole(smoothing_hz, rate / BLOCK as f64),
            state: State::default(),
        }
    }

    /// Where each channel stands at the end of this block, as a position of the centre's knob. The sweep narrows to stay within that.
    pub fn sweep(&mut self, [rate, depth, centre, stereo]: [Unit; 4], length: usize) -> [Unit; 2] {
        let state = &mut self.state;
        let [centre, depth, stereo] =
            [(&mut state.centre, centre), (&mut state.depth, depth), (&mut state.stereo, stereo)].map(
                |(glide, target)| {
                    glide.towards(target, self.smoothing);
                    glide.value()
                },
            );
        state.wobble.advance(self.speeds.at(rate), length);
        let reach = self.reach.scale(depth);
        let (low, high) = ((centre - reach).max(ZERO), (centre + reach).min(ONE));
        let apart = stereo.exact_div::<2>().wrapping_to::<Phase>();
        state.places =
            [Phase::ZERO, apart].map(|ahead| low.lerp(high, (state.wobble.sine(ahead) + ONE).half().clamp(ZERO, ONE)));
        state.places
    }

    pub fn gains(&mut self, feedback: Unit) -> Loop {
        Loop {
            input_gain: self.state.input_gain.to(self.input_gains.at(feedback)),
            feedback: self.state.feedback.to(feedback.scale(const { unit(MOST_FEEDBACK) })),
        }
    }

    /// The left channel's place.
    pub fn reading(&self) -> Unit {
        self.state.places[0]
    }

    pub fn clear(&mut self) {
        self.state = State::default();
    }
}

impl Loop {
    /// What goes round next, given what has come back.
    #[inline(always)]
    pub fn next(&mut self, input: Audio, returned: Audio) -> Audio {
        let returned = returned - returned.clamp(-FRICTION, FRICTION);
        (input.scale(self.input_gain.advance()) + returned.attenuate(self.feedback.advance()))
            .clamp(-LOOP_LIMIT, LOOP_LIMIT)
    }
}

/// How often a sound goes round before it has ended, at a feedback in per cent.
#[allow(clippy::float_arithmetic)]
pub fn laps(feedback: f64) -> f64 {
    1.0 + TAIL_FALL_DB / (-20.0 * libm::log10(feedback / 100.0))
}
