//! A feedback delay network reverb: Predelay → diffusers → sixteen lines with a Hadamard matrix → Width → Low Cut.
//!
//! Size scales the lines, and Modulation sweeps every fourth. Decay and Damping set their loss below and above 6 kHz;
//! Freeze removes that loss and mutes the input. At full size the lines total over a second, so there is about one mode
//! per hertz. All decay at the same rate, so that none is left ringing alone.

mod input;
mod matrix;

use super::prelude::*;
use input::Input;
use matrix::{LINES, PassGains, Path, damp, hadamard};

/// The loss per sample, as a fraction of [`MAX_HALVINGS`]. It is always below 1/256.
type Loss = Fixed<39>;

/// The range of Decay: the time to fall by 60 dB, below [`DAMPING_HZ`].
const DECAY_SECONDS: [f64; 2] = [0.3, 30.0];
const MAX_PREDELAY_MS: f64 = 250.0;

/// The lines' delays in milliseconds at full size. They rise about geometrically and share no simple ratio.
const LINE_TIMES: [f64; LINES] =
    [41.3, 45.7, 50.9, 54.1, 60.7, 66.1, 71.9, 79.7, 85.3, 94.1, 102.7, 110.3, 122.9, 132.1, 145.9, 157.7];
const MIN_SIZE: Unit = unit(0.3);
/// Damping shortens the decay above this frequency, by up to five times.
const DAMPING_HZ: f64 = 6000.0;
const MAX_EXTRA_DECAY: i32 = 4;
/// [`Reverb::halvings`] covers losses of up to this many times 6 dB per pass.
const MAX_HALVINGS: f64 = 8.0;
/// Two different rows of the matrix are two uncorrelated sums of all the lines.
const LEFT_ROW: usize = 5;
const RIGHT_ROW: usize = 10;
const LOW_CUT_HZ: [f64; 2] = [20.0, 2000.0];
/// Every fourth line is modulated at one of these rates, by up to `DRIFT_TIME` seconds. The matrix spreads the effect.
const DRIFT_HZ: [f64; 4] = [0.83, 0.61, 0.47, 0.31];
const DRIFT_TIME: f64 = 0.0012;
const DRIFT_SMOOTHING_HZ: f64 = 3.0;

controls!(ReverbControl: MIX {
    Decay: control("decay", "Decay", Range::Seconds(DECAY_SECONDS), "2.5", "The time for the tail to fall by 60 dB."),
    Size: control("size", "Size", Range::Percent(100.0), "70", "From a room to a hall."),
    Damping: control("damping", "Damping", Range::Percent(100.0), "30", "Makes the highs die sooner."),
    Predelay: control("predelay", "Predelay", Range::MillisecondsUpTo(MAX_PREDELAY_MS), "10", "A gap before the tail."),
    Modulation: control("modulation", "Modulation", Range::Percent(100.0), "0", "Lets the tail drift slowly, which makes it lush.").since(2),
    LowCut: control("low_cut", "Low Cut", Range::Hertz(LOW_CUT_HZ), "20", "Thins the tail below this frequency. At the bottom it is off.").since(2),
    Width: control("width", "Width", Range::Percent(200.0), "100", "Sets the tail's stereo width, from mono to extra wide.").since(2),
    Freeze: control("freeze", "Freeze", Range::Switch, "Off", "Holds the tail for ever, and lets nothing more in.").since(2),
});

pub struct Reverb {
    inputs: [Input; 2],
    lines: [DelayLine; LINES],
    paths: [Path; LINES],
    /// The control values that the paths' gains were designed for.
    designed_for: [Unit; 4],
    full_lengths: [i32; LINES],
    max_predelay: i32,
    /// The loss per sample, by the Decay control.
    losses: Curve<Loss>,
    /// Converts a loss to a gain.
    halvings: Curve<Fine>,
    /// A long decay accumulates more energy, so it gets less input.
    input_gains: Curve<Fine>,
    /// The previous block's input gain. `None` while the reverb is empty.
    input_gain: Option<Fine>,
    crossover: Fine,
    fade_step: Unit,
    drift_speeds: [Phase; DRIFT_HZ.len()],
    drift_depth: Samples,
    drift_smoothing: Fine,
    low_cuts: Curve<Fine>,
    smoothed: SmoothedState,
    vectoriser: Vectoriser,
}

/// The state of Modulation, Low Cut and Width.
#[derive(Default)]
struct SmoothedState {
    drift: UnitSmoother,
    lfos: [SineLfo; DRIFT_HZ.len()],
    offsets: [Smoother<12>; DRIFT_HZ.len()],
    lows: [OnePole; 2],
    /// The fraction of the lows that is removed, and the gain of the side signal that is added.
    cut: UnitSmoother,
    widening: UnitSmoother,
}

impl Effect for Reverb {
    const ID: &str = "reverb";
    const NAME: &str = "Reverb";
    const SINCE: u32 = 1;
    const MIXING: Mixing = Mixing::Additive;
    type Control = ReverbControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let samples = |milliseconds: f64| (milliseconds * rate / 1000.0) as usize;
        let max_predelay = samples(MAX_PREDELAY_MS);
        let loss = |seconds: f64| libm::log2(1000.0) / (seconds * rate) / MAX_HALVINGS;
        Self {
            inputs: Input::stereo_pair(rate, max_predelay),
            lines: LINE_TIMES.map(|time| DelayLine::new(samples(time + 1000.0 * DRIFT_TIME))),
            paths: Default::default(),
            designed_for: [ZERO; 4],
            full_lengths: LINE_TIMES.map(|time| samples(time) as i32),
            max_predelay: max_predelay as i32,
            losses: Curve::exponential(DECAY_SECONDS, |seconds| Loss::new(loss(seconds))),
            halvings: Curve::new(|fraction| fine(libm::exp2(-MAX_HALVINGS * fraction))),
            input_gains: Curve::exponential(DECAY_SECONDS, |seconds| fine(1.2 * libm::pow(seconds, -0.35))),
            input_gain: None,
            crossover: one_pole(DAMPING_HZ, rate),
            fade_step: Tap::fade_step(rate),
            drift_speeds: DRIFT_HZ.map(|hertz| SineLfo::increment(hertz, rate)),
            drift_depth: Samples::new(DRIFT_TIME * rate),
            drift_smoothing: one_pole(DRIFT_SMOOTHING_HZ, rate / BLOCK as f64),
            low_cuts: Curve::exponential(LOW_CUT_HZ, |hertz| one_pole(hertz, rate)),
            smoothed: SmoothedState::default(),
            vectoriser: Vectoriser::default(),
        }
    }

    fn process(&mut self, params: &Params<ReverbControl>, mut block: Channels) {
        let decay = params.normalized(ReverbControl::Decay);
        let frozen = params.normalized(ReverbControl::Freeze);
        self.set_paths(
            decay,
            params.normalized(ReverbControl::Size),
            params.normalized(ReverbControl::Damping),
            frozen,
        );
        let predelay = 1 + params.normalized(ReverbControl::Predelay).fraction_of(self.max_predelay) as usize;
        self.inputs.iter_mut().for_each(|input| input.tap.set_delay(predelay));
        let input_gain = self.input_gains.at(decay).scale(ONE - frozen);
        let last_input_gain = self.input_gain.replace(input_gain).unwrap_or(input_gain);
        // Interpolation loses a little energy, so a frozen tail is not modulated.
        let offsets = self.drift(params.normalized(ReverbControl::Modulation).scale(ONE - frozen), block[0].len());

        self.vectoriser.run(
            #[inline(always)]
            || self.run_network([last_input_gain, input_gain], offsets, &mut block),
        );
        self.apply_width_and_low_cut(
            params.normalized(ReverbControl::LowCut),
            params.normalized(ReverbControl::Width),
            block,
        );
    }

    fn max_silent_gap(&self) -> usize {
        self.inputs[0].tap.max_delay() + 2 * self.full_lengths[LINES - 1] as usize
    }

    #[allow(clippy::float_arithmetic)]
    fn tail(values: PlainValues) -> f64 {
        if values(ReverbControl::Freeze as usize) > 0.0 {
            return f64::INFINITY;
        }
        // The reverb goes idle after a silence as long as its predelay and two passes through its longest line.
        let silence = values(ReverbControl::Predelay as usize) + 2.0 * LINE_TIMES[LINES - 1];
        values(ReverbControl::Decay as usize) * TAIL_FALL_DB / 60.0 + 2.0 * silence / 1000.0
    }

    fn clear(&mut self) {
        self.inputs.iter_mut().for_each(Input::clear);
        self.lines.iter_mut().for_each(DelayLine::clear);
        self.paths = Default::default();
        self.input_gain = None;
        self.smoothed = SmoothedState::default();
    }
}

impl Reverb {
    /// Runs the network. Every line is longer than a block, so each stage can process a whole block at once.
    #[inline(always)]
    fn run_network(
        &mut self,
        [last_input_gain, input_gain]: [Fine; 2],
        offsets: [LinearRamp<12>; DRIFT_HZ.len()],
        block: &mut Channels,
    ) {
        let is_drifting = !offsets.iter().all(|offset| offset.stays_at(Samples::ZERO));
        let length = block[0].len().min(BLOCK);
        let mut signals = [[ZERO; BLOCK]; LINES];
        for (n, ((signal, path), line)) in signals.iter_mut().zip(&mut self.paths).zip(&self.lines).enumerate() {
            let (signal, mut offset) = (&mut signal[..length], offsets[n / 4]);
            if !is_drifting || n % 4 != 3 {
                path.tap.read_all(line, self.fade_step, 0, signal);
            } else if !path.tap.read_ahead(line, offset, signal) {
                for (lead, sample) in (0..).zip(signal) {
                    *sample = path.tap.read_modulated(line, self.fade_step, offset.advance() - lead.to::<Samples>());
                }
            }
        }
        for (paths, signals) in self.paths.as_chunks_mut().0.iter_mut().zip(signals.as_chunks_mut().0) {
            damp(paths, self.crossover, length, signals);
        }
        hadamard(&mut signals);
        let mut inputs = [[ZERO; BLOCK]; 2];
        for (channel_index, (channel, row)) in block.iter_mut().zip([LEFT_ROW, RIGHT_ROW]).enumerate() {
            for (index, (sample, input)) in channel.iter_mut().zip(&mut inputs[channel_index]).enumerate() {
                let gain = if last_input_gain == input_gain {
                    input_gain
                } else {
                    last_input_gain.lerp(input_gain, fraction_done(index))
                };
                *input = clamp_signal(sample.attenuate(gain));
                *sample = signals[row][index] / 2;
            }
            self.inputs[channel_index].diffuse(&mut inputs[channel_index][..length], self.fade_step);
        }
        for (n, line) in self.lines.iter_mut().enumerate() {
            // The shuffle keeps the matrix from undoing itself on the next pass.
            let (mixed, input) = (&signals[(7 * n + 3) % LINES], &inputs[n % 2]);
            let mut sums = *mixed;
            for (sum, &input) in sums.iter_mut().zip(input) {
                *sum = clamp_signal(*sum + input);
            }
            line.write_all(&sums[..length]);
        }
    }

    fn drift(&mut self, depth: Unit, length: usize) -> [LinearRamp<12>; DRIFT_HZ.len()] {
        let SmoothedState { drift, lfos, offsets, .. } = &mut self.smoothed;
        drift.towards(depth, self.drift_smoothing);
        std::array::from_fn(|n| {
            lfos[n].advance(self.drift_speeds[n], length);
            offsets[n].to(self.drift_depth.scale(drift.value()).scale(lfos[n].sine(Phase::ZERO)))
        })
    }

    /// Runs the output stage. The low cut fades in over the first sixteenth of its range.
    fn apply_width_and_low_cut(&mut self, low_cut: Unit, width: Unit, [left, right]: Channels) {
        let SmoothedState { lows, cut, widening, .. } = &mut self.smoothed;
        let (mut cut, mut widening) = (cut.to((low_cut * 16).min(ONE)), widening.to(width - HALF));
        if cut.stays_at(ZERO) && widening.stays_at(ZERO) {
            *lows = Default::default();
            return;
        }
        let corner = self.low_cuts.at(low_cut);
        for (left, right) in left.iter_mut().zip(right) {
            let (side, cut) = ((*left - *right).half().scale(widening.advance()) * 2, cut.advance());
            for ((sample, side), lows) in [(left, side), (right, -side)].into_iter().zip(&mut *lows) {
                let widened = clamp_signal(*sample + side);
                *sample = widened - lows.lowpass(widened, corner).scale(cut);
            }
        }
    }

    fn set_paths(&mut self, decay: Unit, size: Unit, damping: Unit, frozen: Unit) {
        let is_empty = self.input_gain.is_none();
        let controls = [decay, size, damping, frozen];
        let has_settled = std::mem::replace(&mut self.designed_for, controls) == controls && !is_empty;
        let size = MIN_SIZE.lerp(ONE, size);
        let loss = self.losses.at(decay);
        let high_ratio = ONE + damping.scale(damping) * MAX_EXTRA_DECAY;
        for (path, &full) in self.paths.iter_mut().zip(&self.full_lengths) {
            // Odd lengths share fewer factors.
            let length = size.fraction_of(full) | 1;
            path.tap.set_delay(length as usize);
            if has_settled {
                path.ramp[0] = path.ramp[1];
                continue;
            }
            let low_loss = loss.times::<Unit>(length);
            let low = self.halvings.at(low_loss.min(ONE));
            let high = self.halvings.at(low_loss.scale(high_ratio).min(ONE));
            let gains = PassGains { low: low.lerp(FINE_ONE, frozen), high: high.lerp(FINE_ONE, frozen) };
            path.ramp = [if is_empty { gains } else { path.ramp[1] }, gains];
        }
    }
}
