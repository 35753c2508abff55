//! A string machine's ensemble: three bucket brigades on one signal, between the low-passes that such lines need.
//!
//! A slow and a quick sine move their clocks, a third of a cycle apart. A line's delay is the inverse of its clock,
//! so it swings farther out than in.

use crate::block::BLOCK;
use crate::curve::Curve;
use crate::design::one_pole;
use crate::fixed::*;
use crate::fx::control::{Panel, Range, control, controls};
use crate::fx::effect::{Channels, Effect, Mixing, Settings};
use crate::fx::glide::{FineGlide, Glide, UnitGlide};
use crate::fx::line::{Line, Samples};
use crate::fx::wobble::Wobble;
use crate::one_pole::OnePole;
use crate::widest::Widest;

const LINES: usize = 3;
const RATE_HZ: [f64; 2] = [0.1, 3.0];
const VIBRATO_HZ: f64 = 6.1;
const TONE_HZ: [f64; 2] = [3000.0, 20_000.0];
/// The delay at rest in seconds: 512 buckets at a clock of 40 kHz.
const RESTING_TIME: f64 = 0.0064;
/// How far full Depth and full Vibrato move the clock.
const SLOW_REACH: Unit = unit(0.4);
const QUICK_REACH: Unit = unit(0.08);
/// Each channel has an outer line and the middle one, at gains that keep the power.
const OUTER_GAIN: Unit = unit(0.85);
const MIDDLE_GAIN: Unit = unit(0.5);
/// A knob's jump is spread over about 50 ms, or the pitch would chirp.
const SMOOTHING_HZ: f64 = 10.0;

controls!(EnsembleControl: MIX {
    Rate: control("rate", "Rate", Range::Hertz(RATE_HZ), "0.6", "How fast the three copies drift."),
    Depth: control("depth", "Depth", Range::Percent(100.0), "60", "How far they drift."),
    Vibrato: control("vibrato", "Vibrato", Range::Percent(100.0), "40", "The quick shimmer on top of that."),
    Tone: control("tone", "Tone", Range::Hertz(TONE_HZ), "12 kHz", "The corner of the low-passes around the lines."),
});

pub struct Ensemble {
    line: Line,
    speeds: Curve<Phase>,
    vibrato_speed: Phase,
    corners: Curve<Fine>,
    resting: Samples,
    smoothing: Fine,
    state: State,
    widest: Widest,
}

#[derive(Default)]
struct State {
    wobbles: [Wobble; 2],
    reaches: [UnitGlide; 2],
    delays: [Glide<12>; LINES],
    corner: FineGlide,
    before: [OnePole; 2],
    after: [OnePole; 2],
}

impl Effect for Ensemble {
    const ID: &str = "ensemble";
    const NAME: &str = "Ensemble";
    const SINCE: u32 = 2;
    const MIXING: Mixing = Mixing::Added;
    type Control = EnsembleControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        Self {
            line: Line::new((2.0 * RESTING_TIME * rate) as usize),
            speeds: Wobble::speeds(RATE_HZ, rate),
            vibrato_speed: Wobble::speed(VIBRATO_HZ, rate),
            corners: Curve::exponential(TONE_HZ, |hertz| one_pole(hertz, rate)),
            resting: Samples::new(RESTING_TIME * rate),
            smoothing: one_pole(SMOOTHING_HZ, rate / BLOCK as f64),
            state: State::default(),
            widest: Widest::default(),
        }
    }

    fn process(&mut self, panel: &Panel<EnsembleControl>, [left, right]: Channels) {
        use EnsembleControl::*;
        let State { wobbles, reaches, delays, corner, before, after } = &mut self.state;
        wobbles[0].advance(self.speeds.at(panel.position(Rate)), left.len());
        wobbles[1].advance(self.vibrato_speed, left.len());
        reaches[0].towards(SLOW_REACH.scale(panel.position(Depth)), self.smoothing);
        reaches[1].towards(QUICK_REACH.scale(panel.position(Vibrato)), self.smoothing);
        let delays: [_; LINES] = std::array::from_fn(|line| {
            let ahead = const { step(1.0 / LINES as f64) }.wrapping_mul(line as i32);
            let clock = ONE
                + wobbles[0].sine(ahead).scale(reaches[0].value())
                + wobbles[1].sine(ahead).scale(reaches[1].value());
            delays[line].to(self.resting.scale(ONE.widen().quotient::<Unit>(clock.widen()).narrow()))
        });
        let [mut corner_before, mut corner_after] = [corner.to(self.corners.at(panel.position(Tone))); 2];
        for (left, right) in left.iter_mut().zip(&*right) {
            let corner = corner_before.advance();
            *left = before.iter_mut().fold((*left + *right) / 2, |signal, pole| pole.lowpass(signal, corner));
        }
        self.line.write_all(left);
        let (length, mut taps) = (left.len().min(BLOCK), [[ZERO; BLOCK]; LINES]);
        self.widest.run(
            #[inline(always)]
            || {
                for (tap, delay) in taps.iter_mut().zip(delays) {
                    self.line.read_all_near(length.saturating_sub(1), &delay.across_block(), &mut tap[..length]);
                }
            },
        );
        for (index, (left, right)) in left.iter_mut().zip(right).enumerate().take(BLOCK) {
            let corner = corner_after.advance();
            let [first, middle, last] = taps.each_ref().map(|tap| tap[index]);
            *left = after[0].lowpass(first.dot::<Audio>(OUTER_GAIN, middle, MIDDLE_GAIN), corner);
            *right = after[1].lowpass(last.dot::<Audio>(OUTER_GAIN, middle, MIDDLE_GAIN), corner);
        }
    }

    fn longest_silence(&self) -> usize {
        2 * self.resting.floor() as usize
    }

    #[allow(clippy::float_arithmetic)]
    fn tail(_: Settings) -> f64 {
        4.0 * RESTING_TIME
    }

    fn reading(&self) -> Unit {
        (self.state.wobbles[0].sine(Phase::ZERO) + ONE).half()
    }

    fn clear(&mut self) {
        self.line.clear();
        self.state = State::default();
    }
}
