//! A string machine's ensemble: mono sum → low-passes → three bucket-brigade delay taps → stereo mix → low-passes.
//!
//! A slow sine (Rate, Depth) and a fast one (Vibrato) modulate the three clocks, a third of a cycle apart. A delay is
//! the inverse of its clock, so it lengthens by more than it shortens. Tone sets the low-passes.

use super::prelude::*;

const LINES: usize = 3;
const RATE_HZ: [f64; 2] = [0.1, 3.0];
const VIBRATO_HZ: f64 = 6.1;
const TONE_HZ: [f64; 2] = [3000.0, 20_000.0];
/// The unmodulated delay in seconds: 512 buckets at a clock of 40 kHz.
const CENTRE_TIME: f64 = 0.0064;
/// The relative change of the clock at full Depth and at full Vibrato.
const SLOW_DEPTH: Unit = unit(0.4);
const VIBRATO_DEPTH: Unit = unit(0.08);
/// Each channel mixes an outer line and the middle one, at gains that preserve the power.
const OUTER_GAIN: Unit = unit(0.85);
const MIDDLE_GAIN: Unit = unit(0.5);
/// A control's jump is spread over about 50 ms, or the pitch would chirp.
const SMOOTHING_HZ: f64 = 10.0;

controls!(EnsembleControl: MIX {
    Rate: control("rate", "Rate", Range::Hertz(RATE_HZ), "0.6", "How fast the three copies drift."),
    Depth: control("depth", "Depth", Range::Percent(100.0), "60", "How far the copies drift."),
    Vibrato: control("vibrato", "Vibrato", Range::Percent(100.0), "40", "A fast shimmer on top of the drift."),
    Tone: control("tone", "Tone", Range::Hertz(TONE_HZ), "12 kHz", "Dulls the wet signal above this frequency."),
});

pub struct Ensemble {
    line: DelayLine,
    speeds: Curve<Phase>,
    vibrato_speed: Phase,
    corners: Curve<Fine>,
    centre_delay: Samples,
    smoothing: Fine,
    state: State,
    vectoriser: Vectoriser,
}

#[derive(Default)]
struct State {
    lfos: [SineLfo; 2],
    depths: [UnitSmoother; 2],
    delays: [Smoother<12>; LINES],
    corner: FineSmoother,
    before: [OnePole; 2],
    after: [OnePole; 2],
}

impl Effect for Ensemble {
    const ID: &str = "ensemble";
    const NAME: &str = "Ensemble";
    const SINCE: u32 = 2;
    const MIXING: Mixing = Mixing::Additive;
    type Control = EnsembleControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        Self {
            line: DelayLine::new((2.0 * CENTRE_TIME * rate) as usize),
            speeds: SineLfo::increments(RATE_HZ, rate),
            vibrato_speed: SineLfo::increment(VIBRATO_HZ, rate),
            corners: Curve::exponential(TONE_HZ, |hertz| one_pole(hertz, rate)),
            centre_delay: Samples::new(CENTRE_TIME * rate),
            smoothing: one_pole(SMOOTHING_HZ, rate / BLOCK as f64),
            state: State::default(),
            vectoriser: Vectoriser::default(),
        }
    }

    fn process(&mut self, params: &Params<EnsembleControl>, [left, right]: Channels) {
        use EnsembleControl::*;
        let State { lfos, depths, delays, corner, before, after } = &mut self.state;
        lfos[0].advance(self.speeds.at(params.normalized(Rate)), left.len());
        lfos[1].advance(self.vibrato_speed, left.len());
        depths[0].towards(SLOW_DEPTH.scale(params.normalized(Depth)), self.smoothing);
        depths[1].towards(VIBRATO_DEPTH.scale(params.normalized(Vibrato)), self.smoothing);
        let delays: [_; LINES] = std::array::from_fn(|line| {
            let ahead = const { step(1.0 / LINES as f64) }.wrapping_mul(line as i32);
            let clock =
                ONE + lfos[0].sine(ahead).scale(depths[0].value()) + lfos[1].sine(ahead).scale(depths[1].value());
            delays[line].to(self.centre_delay.scale(ONE.widen().quotient::<Unit>(clock.widen()).narrow()))
        });
        let [mut corner_before, mut corner_after] = [corner.to(self.corners.at(params.normalized(Tone))); 2];
        for (left, right) in left.iter_mut().zip(&*right) {
            let corner = corner_before.advance();
            *left = before.iter_mut().fold((*left + *right) / 2, |signal, pole| pole.lowpass(signal, corner));
        }
        self.line.write_all(left);
        let (length, mut taps) = (left.len().min(BLOCK), [[ZERO; BLOCK]; LINES]);
        self.vectoriser.run(
            #[inline(always)]
            || {
                for (tap, delay) in taps.iter_mut().zip(delays) {
                    self.line.read_all_fractional(length.saturating_sub(1), &delay.across_block(), &mut tap[..length]);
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

    fn max_silent_gap(&self) -> usize {
        2 * self.centre_delay.floor() as usize
    }

    #[allow(clippy::float_arithmetic)]
    fn tail(_: PlainValues) -> f64 {
        4.0 * CENTRE_TIME
    }

    fn meter(&self) -> Unit {
        (self.state.lfos[0].sine(Phase::ZERO) + ONE).half()
    }

    fn clear(&mut self) {
        self.line.clear();
        self.state = State::default();
    }
}
