//! A stereo delay whose repeats pass a low cut and a high cut each time round.

use crate::block::share_done;
use crate::curve::Curve;
use crate::design::one_pole;
use crate::fixed::*;
use crate::fx::control::{ControlValues, Panel, Range, control, controls};
use crate::fx::effect::{Channels, Effect, bounded};
use crate::fx::line::{Line, Tap};
use crate::one_pole::OnePole;

/// A time in samples, s23.8: room for the longest at the highest rate.
type Time = Fixed<8>;

/// The range of the time knob. A synced time that is longer is halved until it fits.
const SECONDS: [f64; 2] = [0.001, 4.0];
const MILLISECONDS: [f64; 2] = [1000.0 * SECONDS[0], 1000.0 * SECONDS[1]];
/// The range of both cut knobs.
const TONE_HZ: [f64; 2] = [20.0, 20_000.0];
/// The feedback with its knob at the top.
const FEEDBACK_LIMIT: f64 = 0.95;
const FEEDBACK_PERCENT: f64 = 100.0 * FEEDBACK_LIMIT;

controls!(DelayControl {
    Sync: control(
        "sync",
        "Sync",
        Range::NoteLength,
        "1/8 D",
        "The time as a note length at the host's tempo, halved until it fits in 4 s."
    ),
    Time: control(
        "time",
        "Time",
        Range::Milliseconds(MILLISECONDS),
        "350",
        "The time between repeats while it is not synced."
    )
    .replaced_by(DelayControl::Sync as usize),
    Feedback: control(
        "feedback",
        "Feedback",
        Range::Percent(FEEDBACK_PERCENT),
        "35",
        "The level of each repeat against the one before."
    ),
    LowCut: control("low_cut", "Low Cut", Range::Hertz(TONE_HZ), "120", "Thins each repeat below this frequency."),
    HighCut: control("high_cut", "High Cut", Range::Hertz(TONE_HZ), "6 kHz", "Dulls each repeat above this frequency."),
    PingPong: control("ping_pong", "Ping-Pong", Range::Switch, "Off", "Sends the repeats left and right in turn."),
});

#[derive(Clone, Copy, Default)]
struct Side {
    tap: Tap,
    low_cut: OnePole,
    high_cut: OnePole,
}

pub struct Delay {
    lines: [Line; 2],
    sides: [Side; 2],
    times: Curve<Time>,
    corners: Curve<Fine>,
    longest: usize,
    fade_step: Unit,
    feedback: Fine,
    ping_pong: Unit,
}

impl Effect for Delay {
    const ID: &str = "delay";
    const NAME: &str = "Delay";
    type Control = DelayControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let longest = (SECONDS[1] * rate).ceil() as usize;
        Self {
            lines: [(); 2].map(|()| Line::new(longest)),
            sides: Default::default(),
            times: Curve::exponential(SECONDS, |seconds| Time::new(seconds * rate)),
            corners: Curve::exponential(TONE_HZ, |hertz| one_pole(hertz, rate)),
            longest,
            fade_step: Tap::fade_step(rate),
            feedback: Fine::ZERO,
            ping_pong: ZERO,
        }
    }

    fn process(&mut self, panel: &Panel<DelayControl, impl ControlValues>, block: Channels) {
        let free = || self.times.at(panel.position(DelayControl::Time)).round_to::<i32>() as usize;
        let mut time = panel.note_length(DelayControl::Sync).unwrap_or_else(free).max(1);
        while time > self.longest {
            time /= 2;
        }
        if self.longest_silence() == 0 {
            // An empty delay has no past to ramp from.
            self.ping_pong = panel.position(DelayControl::PingPong);
        }
        self.sides.iter_mut().for_each(|side| side.tap.aim(time));
        let feedback = const { fine(FEEDBACK_LIMIT) }.scale(panel.position(DelayControl::Feedback));
        let previous = std::mem::replace(&mut self.feedback, feedback);
        let low_cut = self.corners.at(panel.position(DelayControl::LowCut));
        let high_cut = self.corners.at(panel.position(DelayControl::HighCut));
        let ping_pong = panel.position(DelayControl::PingPong);
        let last_ping_pong = std::mem::replace(&mut self.ping_pong, ping_pong);

        let [left_side, right_side] = block;
        for (index, (left, right)) in left_side.iter_mut().zip(right_side).enumerate() {
            let echoes = [0, 1].map(|n| {
                let side = &mut self.sides[n];
                let echo = side.high_cut.lowpass(side.tap.read(&self.lines[n], self.fade_step), high_cut);
                bounded(side.low_cut.highpass(echo, low_cut))
            });
            let [left_return, right_return] =
                echoes.map(|echo| echo.attenuate(previous.lerp(feedback, share_done(index))));
            let straight = [*left + left_return, *right + right_return];
            let crossed = [(*left + *right) / 2 + right_return, left_return];
            let crossing = last_ping_pong.lerp(ping_pong, share_done(index));
            for (n, line) in self.lines.iter_mut().enumerate() {
                line.write(bounded(straight[n]).lerp(bounded(crossed[n]), crossing));
            }
            [*left, *right] = echoes;
        }
    }

    fn longest_silence(&self) -> usize {
        self.sides[0].tap.longest()
    }

    fn clear(&mut self) {
        self.lines.iter_mut().for_each(Line::clear);
        self.sides = Default::default();
    }
}
