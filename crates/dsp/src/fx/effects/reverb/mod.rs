//! A reverb: all-pass diffusers into sixteen delay lines that a Hadamard matrix mixes.
//!
//! The lines add up to more than a second, so there is about one resonance for each hertz, and
//! all of them decay at the same rate: none is left to ring by itself.

mod input;
mod matrix;

use crate::block::{BLOCK, share_done};
use crate::curve::Curve;
use crate::design::one_pole;
use crate::fixed::*;
use crate::fx::control::{Panel, Range, control, controls};
use crate::fx::effect::{Channels, Effect, Mixing, Settings, TAIL_FALL_DB, bounded};
use crate::fx::glide::{Glide, UnitGlide, Way};
use crate::fx::line::{Line, Samples, Tap};
use crate::fx::wobble::Wobble;
use crate::one_pole::OnePole;
use crate::widest::Widest;
use input::Input;
use matrix::{LINES, PassGains, Path, damp, hadamard};

/// The loss in one sample, as a share of [`MOST_HALVINGS`]. It is tiny, and never reaches 1/256.
type Loss = Fixed<39>;

/// The range of the decay knob: the time to fall by 60 dB, below the damping.
const DECAY_SECONDS: [f64; 2] = [0.3, 30.0];
const LONGEST_PREDELAY_MS: f64 = 250.0;

/// Milliseconds at full size. They rise about geometrically and share no simple ratio.
const LINE_TIMES: [f64; LINES] =
    [41.3, 45.7, 50.9, 54.1, 60.7, 66.1, 71.9, 79.7, 85.3, 94.1, 102.7, 110.3, 122.9, 132.1, 145.9, 157.7];
const SMALLEST_SIZE: Unit = unit(0.3);
/// Damping shortens the decay above this frequency, by up to five times.
const DAMPING_HZ: f64 = 6000.0;
const MOST_EXTRA_DECAY: i32 = 4;
/// [`Reverb::halvings`] covers losses of up to this many halvings in one pass.
const MOST_HALVINGS: f64 = 8.0;
/// Two different rows of the matrix are two uncorrelated sums of all the lines.
const LEFT_ROW: usize = 5;
const RIGHT_ROW: usize = 10;
const LOW_CUT_HZ: [f64; 2] = [20.0, 2000.0];
/// Every fourth line drifts, at one of these frequencies and by up to so many seconds. The matrix spreads that to all.
const DRIFT_HZ: [f64; 4] = [0.83, 0.61, 0.47, 0.31];
const DRIFT_TIME: f64 = 0.0012;
const DRIFT_SMOOTHING_HZ: f64 = 3.0;

controls!(ReverbControl: MIX {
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
    Modulation: control("modulation", "Modulation", Range::Percent(100.0), "0", "Lets the tail drift slowly, which makes it lush.").since(2),
    LowCut: control("low_cut", "Low Cut", Range::Hertz(LOW_CUT_HZ), "20", "Thins the tail below this frequency. At the bottom it is off.").since(2),
    Width: control("width", "Width", Range::Percent(200.0), "100", "From mono to wider than the room.").since(2),
    Freeze: control("freeze", "Freeze", Range::Switch, "Off", "Holds the tail for ever, and lets nothing more in.").since(2),
});

pub struct Reverb {
    inputs: [Input; 2],
    lines: [Line; LINES],
    paths: [Path; LINES],
    /// The knobs that their gains were last worked out for.
    path_knobs: [Unit; 4],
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
    drift_speeds: [Phase; DRIFT_HZ.len()],
    drift_reach: Samples,
    drift_smoothing: Fine,
    low_cuts: Curve<Fine>,
    colour: Colour,
    widest: Widest,
}

/// What moves the lines, and what follows them.
#[derive(Default)]
struct Colour {
    drift: UnitGlide,
    wobbles: [Wobble; DRIFT_HZ.len()],
    offsets: [Glide<12>; DRIFT_HZ.len()],
    lows: [OnePole; 2],
    /// The share of the lows that is taken out, and that of the difference between the channels that is added.
    cut: UnitGlide,
    widening: UnitGlide,
}

impl Effect for Reverb {
    const ID: &str = "reverb";
    const NAME: &str = "Reverb";
    const SINCE: u32 = 1;
    const MIXING: Mixing = Mixing::Added;
    type Control = ReverbControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let samples = |milliseconds: f64| (milliseconds * rate / 1000.0) as usize;
        let longest_predelay = samples(LONGEST_PREDELAY_MS);
        let loss = |seconds: f64| libm::log2(1000.0) / (seconds * rate) / MOST_HALVINGS;
        Self {
            inputs: Input::both(rate, longest_predelay),
            lines: LINE_TIMES.map(|time| Line::new(samples(time + 1000.0 * DRIFT_TIME))),
            paths: Default::default(),
            path_knobs: [ZERO; 4],
            full_lengths: LINE_TIMES.map(|time| samples(time) as i32),
            longest_predelay: longest_predelay as i32,
            losses: Curve::exponential(DECAY_SECONDS, |seconds| Loss::new(loss(seconds))),
            halvings: Curve::new(|share| fine(libm::exp2(-MOST_HALVINGS * share))),
            input_gains: Curve::exponential(DECAY_SECONDS, |seconds| fine(1.2 * libm::pow(seconds, -0.35))),
            input_gain: None,
            crossover: one_pole(DAMPING_HZ, rate),
            fade_step: Tap::fade_step(rate),
            drift_speeds: DRIFT_HZ.map(|hertz| Wobble::speed(hertz, rate)),
            drift_reach: Samples::new(DRIFT_TIME * rate),
            drift_smoothing: one_pole(DRIFT_SMOOTHING_HZ, rate / BLOCK as f64),
            low_cuts: Curve::exponential(LOW_CUT_HZ, |hertz| one_pole(hertz, rate)),
            colour: Colour::default(),
            widest: Widest::default(),
        }
    }

    fn process(&mut self, panel: &Panel<ReverbControl>, mut block: Channels) {
        let decay = panel.position(ReverbControl::Decay);
        let frozen = panel.position(ReverbControl::Freeze);
        self.set_paths(decay, panel.position(ReverbControl::Size), panel.position(ReverbControl::Damping), frozen);
        let predelay = 1 + panel.position(ReverbControl::Predelay).share_of(self.longest_predelay) as usize;
        self.inputs.iter_mut().for_each(|input| input.tap.aim(predelay));
        let input_gain = self.input_gains.at(decay).scale(ONE - frozen);
        let last_input_gain = self.input_gain.replace(input_gain).unwrap_or(input_gain);
        // Reading between samples loses a little, so a frozen tail stands still.
        let offsets = self.drift(panel.position(ReverbControl::Modulation).scale(ONE - frozen), block[0].len());

        self.widest.run(
            #[inline(always)]
            || self.circulate([last_input_gain, input_gain], offsets, &mut block),
        );
        self.finish(panel.position(ReverbControl::LowCut), panel.position(ReverbControl::Width), block);
    }

    fn longest_silence(&self) -> usize {
        self.inputs[0].tap.longest() + 2 * self.full_lengths[LINES - 1] as usize
    }

    #[allow(clippy::float_arithmetic)]
    fn tail(settings: Settings) -> f64 {
        if settings(ReverbControl::Freeze as usize) > 0.0 {
            return f64::INFINITY;
        }
        // It rests after a silence of its predelay and of two passes through its longest line.
        let silence = settings(ReverbControl::Predelay as usize) + 2.0 * LINE_TIMES[LINES - 1];
        settings(ReverbControl::Decay as usize) * TAIL_FALL_DB / 60.0 + 2.0 * silence / 1000.0
    }

    fn clear(&mut self) {
        self.inputs.iter_mut().for_each(Input::clear);
        self.lines.iter_mut().for_each(Line::clear);
        self.paths = Default::default();
        self.input_gain = None;
        self.colour = Colour::default();
    }
}

impl Reverb {
    /// Every line is longer than a block, so each stage can work on the whole of one.
    #[inline(always)]
    fn circulate(
        &mut self,
        [last_input_gain, input_gain]: [Fine; 2],
        offsets: [Way<12>; DRIFT_HZ.len()],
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
                    *sample = path.tap.read_moved(line, self.fade_step, offset.advance() - lead.to::<Samples>());
                }
            }
        }
        for (paths, signals) in self.paths.as_chunks_mut().0.iter_mut().zip(signals.as_chunks_mut().0) {
            damp(paths, self.crossover, length, signals);
        }
        hadamard(&mut signals);
        let mut inputs = [[ZERO; BLOCK]; 2];
        for (side, (channel, row)) in block.iter_mut().zip([LEFT_ROW, RIGHT_ROW]).enumerate() {
            for (index, (sample, input)) in channel.iter_mut().zip(&mut inputs[side]).enumerate() {
                let gain = if last_input_gain == input_gain {
                    input_gain
                } else {
                    last_input_gain.lerp(input_gain, share_done(index))
                };
                *input = bounded(sample.attenuate(gain));
                *sample = signals[row][index] / 2;
            }
            self.inputs[side].diffuse(&mut inputs[side][..length], self.fade_step);
        }
        for (n, line) in self.lines.iter_mut().enumerate() {
            // The shuffle keeps the matrix from undoing itself on the next pass.
            let (mixed, input) = (&signals[(7 * n + 3) % LINES], &inputs[n % 2]);
            let mut sums = *mixed;
            for (sum, &input) in sums.iter_mut().zip(input) {
                *sum = bounded(*sum + input);
            }
            line.write_all(&sums[..length]);
        }
    }

    fn drift(&mut self, depth: Unit, length: usize) -> [Way<12>; DRIFT_HZ.len()] {
        let Colour { drift, wobbles, offsets, .. } = &mut self.colour;
        drift.towards(depth, self.drift_smoothing);
        std::array::from_fn(|n| {
            wobbles[n].advance(self.drift_speeds[n], length);
            offsets[n].to(self.drift_reach.scale(drift.value()).scale(wobbles[n].sine(Phase::ZERO)))
        })
    }

    /// The low cut sets in over the first sixteenth of its knob.
    fn finish(&mut self, low_cut: Unit, width: Unit, [left, right]: Channels) {
        let Colour { lows, cut, widening, .. } = &mut self.colour;
        let (mut cut, mut widening) = (cut.to((low_cut * 16).min(ONE)), widening.to(width - HALF));
        if cut.stays_at(ZERO) && widening.stays_at(ZERO) {
            *lows = Default::default();
            return;
        }
        let corner = self.low_cuts.at(low_cut);
        for (left, right) in left.iter_mut().zip(right) {
            let (side, cut) = ((*left - *right).half().scale(widening.advance()) * 2, cut.advance());
            for ((sample, side), lows) in [(left, side), (right, -side)].into_iter().zip(&mut *lows) {
                let widened = bounded(*sample + side);
                *sample = widened - lows.lowpass(widened, corner).scale(cut);
            }
        }
    }

    fn set_paths(&mut self, decay: Unit, size: Unit, damping: Unit, frozen: Unit) {
        let is_empty = self.input_gain.is_none();
        let knobs = [decay, size, damping, frozen];
        let has_settled = std::mem::replace(&mut self.path_knobs, knobs) == knobs && !is_empty;
        let size = SMALLEST_SIZE.lerp(ONE, size);
        let loss = self.losses.at(decay);
        let high_ratio = ONE + damping.scale(damping) * MOST_EXTRA_DECAY;
        for (path, &full) in self.paths.iter_mut().zip(&self.full_lengths) {
            // Odd lengths share fewer factors.
            let length = size.share_of(full) | 1;
            path.tap.aim(length as usize);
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
