//! A reverb: all-pass diffusers into sixteen delay lines that a Hadamard matrix mixes.
//!
//! The lines add up to more than a second, so there is about one resonance for each hertz, and
//! all of them decay at the same rate: none is left to ring by itself.

use crate::block::share_done;
use crate::curve::Curve;
use crate::design::one_pole;
use crate::fixed::*;
use crate::fx::control::{ControlValues, Panel, Range, control, controls};
use crate::fx::effect::{Channels, Effect, bounded};
use crate::fx::line::{Line, Tap};
use crate::one_pole::OnePole;

/// The loss in one sample, as a share of [`MOST_HALVINGS`]. It is tiny, and never reaches 1/256.
type Loss = Fixed<39>;
/// A signal times a gain, with no bit lost.
type Exact = Fixed<54>;

/// The range of the decay knob: the time to fall by 60 dB, below the damping.
const DECAY_SECONDS: [f64; 2] = [0.3, 30.0];
const LONGEST_PREDELAY_MS: f64 = 250.0;

const LINES: usize = 16;
/// Milliseconds at full size. They rise about geometrically and share no simple ratio.
const LINE_TIMES: [f64; LINES] =
    [41.3, 45.7, 50.9, 54.1, 60.7, 66.1, 71.9, 79.7, 85.3, 94.1, 102.7, 110.3, 122.9, 132.1, 145.9, 157.7];
const SMALLEST_SIZE: Unit = unit(0.3);
/// Milliseconds, for the left and the right input.
const DIFFUSER_TIMES: [[f64; 4]; 2] = [[2.31, 3.97, 7.13, 11.77], [2.69, 4.43, 6.47, 12.91]];
const DIFFUSION: Fine = fine(0.62);
/// Damping shortens the decay above this frequency, by up to five times.
const DAMPING_HZ: f64 = 6000.0;
const MOST_EXTRA_DECAY: i32 = 4;
/// [`Reverb::halvings`] covers losses of up to this many halvings in one pass.
const MOST_HALVINGS: f64 = 8.0;
const MATRIX_GAIN: usize = 4;
/// What enters the matrix stops here, so that its sums of sixteen fit.
const LINE_LIMIT: Audio = unit(7.0);
/// Two different rows of the matrix are two uncorrelated sums of all the lines.
const LEFT_ROW: usize = 5;
const RIGHT_ROW: usize = 10;

controls!(ReverbControl {
    Decay: control(
        "decay",
        "Decay",
        Range::Seconds(DECAY_SECONDS),
        "2.5",
        "The time that the tail takes to fall by 60 dB."
    ),
    Size: control("size", "Size", Range::Percent(100.0), "70", "From a room to a hall."),
    Damping: control("damping", "Damping", Range::Percent(100.0), "30", "Makes the highs die sooner."),
    Predelay: control(
        "predelay",
        "Predelay",
        Range::MillisecondsUpTo(LONGEST_PREDELAY_MS),
        "10",
        "A further gap before the tail."
    ),
});

/// One side's way in.
struct Input {
    predelay: Line,
    tap: Tap,
    /// Each all-pass's line and its length.
    diffusers: [(Line, usize); 4],
}

/// From the end of one line to the matrix.
#[derive(Clone, Copy, Default)]
struct Path {
    tap: Tap,
    crossover: OnePole,
    gains: PassGains,
    /// Those at the start and at the end of the block.
    ramp: [PassGains; 2],
}

/// The gain of one pass below and above the crossover.
#[derive(Clone, Copy, Default, PartialEq)]
struct PassGains {
    low: Fine,
    high: Fine,
}

pub struct Reverb {
    inputs: [Input; 2],
    lines: [Line; LINES],
    paths: [Path; LINES],
    full_lengths: [i32; LINES],
    longest_predelay: i32,
    /// By the decay knob.
    losses: Curve<Loss>,
    /// The gain for a loss.
    halvings: Curve<Fine>,
    /// A long decay gathers more energy, so it gets less input.
    input_gains: Curve<Fine>,
    /// That of the last block, unless the reverb is empty.
    input_gain: Option<Fine>,
    crossover: Fine,
    fade_step: Unit,
}

impl Effect for Reverb {
    const ID: &str = "reverb";
    const NAME: &str = "Reverb";
    type Control = ReverbControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let samples = |milliseconds: f64| (milliseconds * rate / 1000.0) as usize;
        let longest_predelay = samples(LONGEST_PREDELAY_MS);
        let loss = |seconds: f64| libm::log2(1000.0) / (seconds * rate) / MOST_HALVINGS;
        Self {
            inputs: DIFFUSER_TIMES.map(|times| Input {
                predelay: Line::new(longest_predelay),
                tap: Tap::default(),
                diffusers: times.map(|time| (Line::new(samples(time)), samples(time))),
            }),
            lines: LINE_TIMES.map(|time| Line::new(samples(time))),
            paths: Default::default(),
            full_lengths: LINE_TIMES.map(|time| samples(time) as i32),
            longest_predelay: longest_predelay as i32,
            losses: Curve::exponential(DECAY_SECONDS, |seconds| Loss::new(loss(seconds))),
            halvings: Curve::new(|share| fine(libm::exp2(-MOST_HALVINGS * share))),
            input_gains: Curve::exponential(DECAY_SECONDS, |seconds| fine(1.2 * libm::pow(seconds, -0.35))),
            input_gain: None,
            crossover: one_pole(DAMPING_HZ, rate),
            fade_step: Tap::fade_step(rate),
        }
    }

    fn process(&mut self, panel: &Panel<ReverbControl, impl ControlValues>, block: Channels) {
        let decay = panel.position(ReverbControl::Decay);
        self.set_paths(decay, panel.position(ReverbControl::Size), panel.position(ReverbControl::Damping));
        let predelay = 1 + panel.position(ReverbControl::Predelay).share_of(self.longest_predelay) as usize;
        self.inputs.iter_mut().for_each(|input| input.tap.aim(predelay));
        let input_gain = self.input_gains.at(decay);
        let last_input_gain = self.input_gain.replace(input_gain).unwrap_or(input_gain);
        let is_ramping = self.paths.iter().any(|path| path.ramp[0] != path.ramp[1]);

        let [left, right] = block;
        for (index, (left, right)) in left.iter_mut().zip(right).enumerate() {
            if is_ramping {
                self.paths.iter_mut().for_each(|path| path.ramp_to(share_done(index)));
            }
            let input_gain = last_input_gain.lerp(input_gain, share_done(index));
            let dry = [*left, *right];
            let inputs =
                [0, 1].map(|side| self.inputs[side].diffuse(bounded(dry[side].attenuate(input_gain)), self.fade_step));
            let mut signals = [ZERO; LINES];
            for ((signal, path), line) in signals.iter_mut().zip(&mut self.paths).zip(&self.lines) {
                let delayed = path.tap.read(line, self.fade_step);
                let low = path.crossover.lowpass(delayed, self.crossover);
                let damped = low.widen().dot::<Exact>(path.gains.low, delayed - low, path.gains.high);
                // Rounding towards zero would cut a long, quiet tail short.
                *signal = damped.exact_div::<MATRIX_GAIN>().round_to::<Audio>().narrow().clamp(-LINE_LIMIT, LINE_LIMIT);
            }
            hadamard(&mut signals);
            *left = signals[LEFT_ROW] / 2;
            *right = signals[RIGHT_ROW] / 2;
            for (n, line) in self.lines.iter_mut().enumerate() {
                // The shuffle keeps the matrix from undoing itself on the next pass.
                line.write(bounded(signals[(7 * n + 3) % LINES] + inputs[n % 2]));
            }
        }
    }

    fn longest_silence(&self) -> usize {
        self.inputs[0].tap.longest() + 2 * self.full_lengths[LINES - 1] as usize
    }

    fn clear(&mut self) {
        for input in &mut self.inputs {
            input.predelay.clear();
            input.tap = Tap::default();
            input.diffusers.iter_mut().for_each(|(line, _)| line.clear());
        }
        self.lines.iter_mut().for_each(Line::clear);
        self.paths = Default::default();
        self.input_gain = None;
    }
}

impl Reverb {
    fn set_paths(&mut self, decay: Unit, size: Unit, damping: Unit) {
        let is_empty = self.input_gain.is_none();
        let size = SMALLEST_SIZE.lerp(ONE, size);
        let loss = self.losses.at(decay);
        let high_ratio = ONE + damping.scale(damping) * MOST_EXTRA_DECAY;
        for (path, &full) in self.paths.iter_mut().zip(&self.full_lengths) {
            // Odd lengths share fewer factors.
            let length = size.share_of(full) | 1;
            path.tap.aim(length as usize);
            let low_loss = loss.times::<Unit>(length);
            let low = self.halvings.at(low_loss.min(ONE));
            let high = self.halvings.at(low_loss.scale(high_ratio).min(ONE));
            let gains = PassGains { low, high };
            path.ramp = [if is_empty { gains } else { path.ramp[1] }, gains];
            path.gains = gains;
        }
    }
}

impl Path {
    #[inline(always)]
    fn ramp_to(&mut self, share: Unit) {
        let [from, to] = self.ramp;
        self.gains = PassGains { low: from.low.lerp(to.low, share), high: from.high.lerp(to.high, share) };
    }
}

impl Input {
    /// Delays the input and smears it into a dense burst.
    #[inline(always)]
    fn diffuse(&mut self, input: Audio, fade_step: Unit) -> Audio {
        self.predelay.write(input);
        let mut signal = self.tap.read(&self.predelay, fade_step);
        for (line, length) in &mut self.diffusers {
            let delayed = line.read(*length);
            let stored = bounded(signal + delayed.attenuate(DIFFUSION));
            line.write(stored);
            signal = delayed - stored.attenuate(DIFFUSION);
        }
        signal
    }
}

/// The Walsh-Hadamard transform, whose gain is [`MATRIX_GAIN`].
#[inline(always)]
fn hadamard(signals: &mut [Audio; LINES]) {
    for span in [1, 2, 4, 8] {
        *signals = std::array::from_fn(|n| match n & span {
            0 => signals[n] + signals[n ^ span],
            _ => signals[n ^ span] - signals[n],
        });
    }
}
