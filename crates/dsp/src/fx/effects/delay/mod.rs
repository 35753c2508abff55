//! A stereo delay: delay line → High Cut → Tape saturation → Low Cut → output, and back to the line by Feedback.
//!
//! Time or Sync sets the delay, and Wow modulates it. Ping-Pong feeds the mono input to the left line and crosses the
//! feedback. Ducking lowers the output while there is input.

mod tape;

use super::prelude::*;
use tape::{Ducker, WOW_TIME, Wow, saturate};

/// A time in samples, s23.8: room for the longest at the highest rate.
type Time = Fixed<8>;

/// The range of the Time control. A longer synced time is halved until it fits.
const SECONDS: [f64; 2] = [0.001, 4.0];
const MILLISECONDS: [f64; 2] = [1000.0 * SECONDS[0], 1000.0 * SECONDS[1]];
/// The range of Low Cut and High Cut.
const TONE_HZ: [f64; 2] = [20.0, 20_000.0];
/// The feedback at the control's maximum.
const FEEDBACK_LIMIT: f64 = 0.95;
const FEEDBACK_PERCENT: f64 = 100.0 * FEEDBACK_LIMIT;

controls!(DelayControl: MIX {
    Sync: control("sync", "Sync", Range::NoteLength, "1/8 D", "Sets the delay to a note length at the host's tempo. A length over 4 s is halved until it fits."),
    Time: control("time", "Time", Range::Milliseconds(MILLISECONDS), "350", "The time between repeats, unless synced.")
        .replaced_by(DelayControl::Sync as usize),
    Feedback: control("feedback", "Feedback", Range::Percent(FEEDBACK_PERCENT), "35", "Each repeat's relative level."),
    LowCut: control("low_cut", "Low Cut", Range::Hertz(TONE_HZ), "120", "Thins each repeat below this frequency."),
    HighCut: control("high_cut", "High Cut", Range::Hertz(TONE_HZ), "6 kHz", "Dulls each repeat above this frequency."),
    PingPong: control("ping_pong", "Ping-Pong", Range::Switch, "Off", "Sends the repeats left and right in turn."),
    Tape: control("tape", "Tape", Range::Percent(100.0), "0", "Saturates each repeat, as tape does.").since(2),
    Wow: control("wow", "Wow", Range::Percent(100.0), "0", "Lets the repeats waver in pitch, as a worn tape machine does.").since(2),
    Ducking: control("ducking", "Ducking", Range::Percent(100.0), "0", "Holds the repeats down while you play.").since(2),
});

#[derive(Clone, Copy, Default)]
struct ChannelState {
    tap: Tap,
    low_cut: OnePole,
    high_cut: OnePole,
}

/// The filter and saturation settings for one sample.
#[derive(Clone, Copy)]
struct LoopSettings {
    tape: Option<Unit>,
    low_cut: Fine,
    high_cut: Fine,
}

pub struct Delay {
    lines: [DelayLine; 2],
    channels: [ChannelState; 2],
    times: Curve<Time>,
    corners: Curve<Fine>,
    max_delay: usize,
    fade_step: Unit,
    feedback: Fine,
    ping_pong: Unit,
    tape: UnitSmoother,
    wow: Wow,
    ducker: Ducker,
    vectoriser: Vectoriser,
}

impl Effect for Delay {
    const ID: &str = "delay";
    const NAME: &str = "Delay";
    const SINCE: u32 = 1;
    const MIXING: Mixing = Mixing::Additive;
    type Control = DelayControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let max_delay = (SECONDS[1] * rate).ceil() as usize;
        Self {
            lines: [(); 2].map(|()| DelayLine::new(max_delay + (WOW_TIME * rate) as usize)),
            channels: Default::default(),
            times: Curve::exponential(SECONDS, |seconds| Time::new(seconds * rate)),
            corners: Curve::exponential(TONE_HZ, |hertz| one_pole(hertz, rate)),
            max_delay,
            fade_step: Tap::fade_step(rate),
            feedback: Fine::ZERO,
            ping_pong: ZERO,
            tape: Default::default(),
            wow: Wow::new(rate),
            ducker: Ducker::new(rate),
            vectoriser: Vectoriser::default(),
        }
    }

    fn process(&mut self, params: &Params<DelayControl>, block: Channels) {
        let free = || self.times.at(params.normalized(DelayControl::Time)).round_to::<i32>() as usize;
        let mut time = params.note_length(DelayControl::Sync).unwrap_or_else(free).max(1);
        while time > self.max_delay {
            time /= 2;
        }
        if self.max_silent_gap() == 0 {
            // An empty delay has no previous value to ramp from.
            self.ping_pong = params.normalized(DelayControl::PingPong);
        }
        self.channels.iter_mut().for_each(|channel| channel.tap.set_delay(time));
        let feedback = const { fine(FEEDBACK_LIMIT) }.scale(params.normalized(DelayControl::Feedback));
        let previous = std::mem::replace(&mut self.feedback, feedback);
        let low_cut = self.corners.at(params.normalized(DelayControl::LowCut));
        let high_cut = self.corners.at(params.normalized(DelayControl::HighCut));
        let ping_pong = params.normalized(DelayControl::PingPong);
        let last_ping_pong = std::mem::replace(&mut self.ping_pong, ping_pong);

        let mut offset = self.wow.offset(params.normalized(DelayControl::Wow), time, block[0].len());
        let mut tape = self.tape.to(params.normalized(DelayControl::Tape));
        let mut gain = self.ducker.gain(params.normalized(DelayControl::Ducking), &block);
        let (is_steady, is_clean) = (offset.stays_at(Samples::ZERO), tape.stays_at(ZERO));

        let is_ramping = previous != feedback || last_ping_pong != ping_pong;
        let [left_block, right_block] = block;
        let [mut first, mut second] = self.channels;
        let mut ahead = [[ZERO; BLOCK]; 2];
        let has_read_ahead = !is_steady && self.read_ahead(offset, left_block.len(), &mut ahead);
        let [left_line, right_line] = &mut self.lines;
        for (index, (left, right)) in left_block.iter_mut().zip(right_block).enumerate() {
            let settings = LoopSettings { tape: (!is_clean).then_some(tape.advance()), low_cut, high_cut };
            let offset = offset.advance();
            let delayed = if is_steady {
                [first.tap.read(left_line, self.fade_step), second.tap.read(right_line, self.fade_step)]
            } else if has_read_ahead {
                [ahead[0][index % BLOCK], ahead[1][index % BLOCK]]
            } else {
                [
                    first.tap.read_modulated(left_line, self.fade_step, offset),
                    second.tap.read_modulated(right_line, self.fade_step, offset),
                ]
            };
            let (left_echo, right_echo) = (first.echo(delayed[0], settings), second.echo(delayed[1], settings));
            let (feedback, crossing) = match is_ramping {
                true => (
                    previous.lerp(feedback, fraction_done(index)),
                    last_ping_pong.lerp(ping_pong, fraction_done(index)),
                ),
                false => (feedback, ping_pong),
            };
            let (left_return, right_return) = (left_echo.attenuate(feedback), right_echo.attenuate(feedback));
            let (mut to_left, mut to_right) = (clamp_signal(*left + left_return), clamp_signal(*right + right_return));
            if crossing != ZERO {
                to_left = to_left.lerp(clamp_signal((*left + *right) / 2 + right_return), crossing);
                to_right = to_right.lerp(clamp_signal(left_return), crossing);
            }
            left_line.write(to_left);
            right_line.write(to_right);
            let gain = gain.advance();
            (*left, *right) = (left_echo.scale(gain), right_echo.scale(gain));
        }
        self.channels = [first, second];
    }

    fn max_silent_gap(&self) -> usize {
        self.channels[0].tap.max_delay() + self.wow.max_extra_delay()
    }

    #[allow(clippy::float_arithmetic)]
    fn tail(values: PlainValues) -> f64 {
        let mut time = match values(DelayControl::Sync as usize) {
            0.0 => values(DelayControl::Time as usize) / 1000.0,
            synced => synced,
        };
        while time > SECONDS[1] {
            time /= 2.0;
        }
        let loss_db = -20.0 * libm::log10(values(DelayControl::Feedback as usize) / 100.0);
        time += WOW_TIME * values(DelayControl::Wow as usize) / 100.0;
        time * (1.0 + libm::ceil(TAIL_FALL_DB / loss_db))
    }

    fn clear(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::clear);
        self.channels = Default::default();
        self.tape = Default::default();
        self.wow.clear();
        self.ducker.clear();
    }

    fn meter(&self) -> Unit {
        self.ducker.meter()
    }
}

impl Delay {
    /// Reads both lines for a whole block, if their taps allow it. Returns whether they did.
    fn read_ahead(&self, offset: LinearRamp<12>, length: usize, out: &mut Stereo) -> bool {
        let mut has_read = true;
        self.vectoriser.run(
            #[inline(always)]
            || {
                for ((channel, line), out) in self.channels.iter().zip(&self.lines).zip(out) {
                    has_read &= channel.tap.read_ahead(line, offset, &mut out[..length.min(BLOCK)]);
                }
            },
        );
        has_read
    }
}

impl ChannelState {
    #[inline(always)]
    fn echo(&mut self, delayed: Audio, settings: LoopSettings) -> Audio {
        let echo = self.high_cut.lowpass(delayed, settings.high_cut);
        let echo = settings.tape.map_or(echo, |tape| echo.lerp(saturate(echo), tape));
        clamp_signal(self.low_cut.highpass(echo, settings.low_cut))
    }
}
