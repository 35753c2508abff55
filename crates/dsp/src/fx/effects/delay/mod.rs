//! A stereo delay whose repeats pass a low cut and a high cut each time round.

mod tape;

use crate::block::{BLOCK, share_done};
use crate::curve::Curve;
use crate::design::one_pole;
use crate::fixed::*;
use crate::fx::control::{Panel, Range, control, controls};
use crate::fx::effect::{Channels, Effect, Mixing, Settings, Stereo, TAIL_FALL_DB, bounded};
use crate::fx::glide::{UnitGlide, Way};
use crate::fx::line::{Line, Samples, Tap};
use crate::one_pole::OnePole;
use crate::widest::Widest;
use tape::{Ducker, WOW_TIME, Wow, saturate};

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

controls!(DelayControl: MIX {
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
    Tape: control("tape", "Tape", Range::Percent(100.0), "0", "Saturates each repeat, as tape does.").since(2),
    Wow: control("wow", "Wow", Range::Percent(100.0), "0", "Lets the repeats waver in pitch, as a worn transport does.").since(2),
    Ducking: control("ducking", "Ducking", Range::Percent(100.0), "0", "Holds the repeats down while you play.").since(2),
});

#[derive(Clone, Copy, Default)]
struct Side {
    tap: Tap,
    low_cut: OnePole,
    high_cut: OnePole,
}

/// What is done to the repeats at one sample.
#[derive(Clone, Copy)]
struct Colour {
    tape: Option<Unit>,
    low_cut: Fine,
    high_cut: Fine,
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
    tape: UnitGlide,
    wow: Wow,
    ducker: Ducker,
    widest: Widest,
}

impl Effect for Delay {
    const ID: &str = "delay";
    const NAME: &str = "Delay";
    const SINCE: u32 = 1;
    const MIXING: Mixing = Mixing::Added;
    type Control = DelayControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let longest = (SECONDS[1] * rate).ceil() as usize;
        Self {
            lines: [(); 2].map(|()| Line::new(longest + (WOW_TIME * rate) as usize)),
            sides: Default::default(),
            times: Curve::exponential(SECONDS, |seconds| Time::new(seconds * rate)),
            corners: Curve::exponential(TONE_HZ, |hertz| one_pole(hertz, rate)),
            longest,
            fade_step: Tap::fade_step(rate),
            feedback: Fine::ZERO,
            ping_pong: ZERO,
            tape: Default::default(),
            wow: Wow::new(rate),
            ducker: Ducker::new(rate),
            widest: Widest::default(),
        }
    }

    fn process(&mut self, panel: &Panel<DelayControl>, block: Channels) {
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

        let mut offset = self.wow.offset(panel.position(DelayControl::Wow), time, block[0].len());
        let mut tape = self.tape.to(panel.position(DelayControl::Tape));
        let mut gain = self.ducker.gain(panel.position(DelayControl::Ducking), &block);
        let (is_steady, is_clean) = (offset.stays_at(Samples::ZERO), tape.stays_at(ZERO));

        let is_ramping = previous != feedback || last_ping_pong != ping_pong;
        let [left_side, right_side] = block;
        let [mut first, mut second] = self.sides;
        let mut ahead = [[ZERO; BLOCK]; 2];
        let has_read_ahead = !is_steady && self.read_ahead(offset, left_side.len(), &mut ahead);
        let [left_line, right_line] = &mut self.lines;
        for (index, (left, right)) in left_side.iter_mut().zip(right_side).enumerate() {
            let colour = Colour { tape: (!is_clean).then_some(tape.advance()), low_cut, high_cut };
            let offset = offset.advance();
            let delayed = if is_steady {
                [first.tap.read(left_line, self.fade_step), second.tap.read(right_line, self.fade_step)]
            } else if has_read_ahead {
                [ahead[0][index % BLOCK], ahead[1][index % BLOCK]]
            } else {
                [
                    first.tap.read_moved(left_line, self.fade_step, offset),
                    second.tap.read_moved(right_line, self.fade_step, offset),
                ]
            };
            let (left_echo, right_echo) = (first.echo(delayed[0], colour), second.echo(delayed[1], colour));
            let (feedback, crossing) = match is_ramping {
                true => (previous.lerp(feedback, share_done(index)), last_ping_pong.lerp(ping_pong, share_done(index))),
                false => (feedback, ping_pong),
            };
            let (left_return, right_return) = (left_echo.attenuate(feedback), right_echo.attenuate(feedback));
            let (mut to_left, mut to_right) = (bounded(*left + left_return), bounded(*right + right_return));
            if crossing != ZERO {
                to_left = to_left.lerp(bounded((*left + *right) / 2 + right_return), crossing);
                to_right = to_right.lerp(bounded(left_return), crossing);
            }
            left_line.write(to_left);
            right_line.write(to_right);
            let gain = gain.advance();
            (*left, *right) = (left_echo.scale(gain), right_echo.scale(gain));
        }
        self.sides = [first, second];
    }

    fn longest_silence(&self) -> usize {
        self.sides[0].tap.longest() + self.wow.reach()
    }

    #[allow(clippy::float_arithmetic)]
    fn tail(settings: Settings) -> f64 {
        let mut time = match settings(DelayControl::Sync as usize) {
            0.0 => settings(DelayControl::Time as usize) / 1000.0,
            synced => synced,
        };
        while time > SECONDS[1] {
            time /= 2.0;
        }
        let loss_db = -20.0 * libm::log10(settings(DelayControl::Feedback as usize) / 100.0);
        time += WOW_TIME * settings(DelayControl::Wow as usize) / 100.0;
        time * (1.0 + libm::ceil(TAIL_FALL_DB / loss_db))
    }

    fn clear(&mut self) {
        self.lines.iter_mut().for_each(Line::clear);
        self.sides = Default::default();
        self.tape = Default::default();
        self.wow.clear();
        self.ducker.clear();
    }

    fn reading(&self) -> Unit {
        self.ducker.reading()
    }
}

impl Delay {
    /// Reads both lines for a whole block, if their taps allow it.
    fn read_ahead(&self, offset: Way<12>, length: usize, out: &mut Stereo) -> bool {
        let mut has_read = true;
        self.widest.run(
            #[inline(always)]
            || {
                for ((side, line), out) in self.sides.iter().zip(&self.lines).zip(out) {
                    has_read &= side.tap.read_ahead(line, offset, &mut out[..length.min(BLOCK)]);
                }
            },
        );
        has_read
    }
}

impl Side {
    #[inline(always)]
    fn echo(&mut self, delayed: Audio, colour: Colour) -> Audio {
        let echo = self.high_cut.lowpass(delayed, colour.high_cut);
        let echo = colour.tape.map_or(echo, |tape| echo.lerp(saturate(echo), tape));
        bounded(self.low_cut.highpass(echo, colour.low_cut))
    }
}
