//! A reverb: all-pass diffusers into sixteen delay lines that a Hadamard matrix mixes.
//!
//! The lines add up to more than a second, so there is about one resonance for each hertz, and
//! all of them decay at the same rate: none is left to ring by itself.

use super::line::{Line, Tap};
use super::{Effect, Stereo, attenuate, bounded};
use crate::filter::OnePole;
use crate::fixed::*;
use crate::tables::{Curve, one_pole};

/// The range of the decay knob: the time to fall by 60 dB, below the damping.
pub const DECAY_SECONDS: [f64; 2] = [0.3, 30.0];
pub const LONGEST_PREDELAY: f64 = 0.25;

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
/// What enters the matrix stops here, so that its sums of sixteen fit.
const LINE_LIMIT: Audio = 7 * ONE;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ReverbSetting {
    pub decay: Unit,
    pub size: Unit,
    pub damping: Unit,
    pub predelay: Unit,
}

#[derive(Clone, Copy, Default)]
struct Path {
    tap: Tap,
    crossover: OnePole,
    /// The gain of one pass below and above the crossover.
    gains: [Fine; 2],
}

pub struct Reverb {
    predelays: [(Line, Tap); 2],
    diffusers: [[(Line, usize); 4]; 2],
    lines: [Line; LINES],
    paths: [Path; LINES],
    full_lengths: [i32; LINES],
    longest_predelay: i32,
    /// The loss in each sample by the decay knob, as a share of [`MOST_HALVINGS`], s−8.39.
    losses: Curve,
    /// The gain for a loss.
    halvings: Curve,
    /// A long decay gathers more energy, so it gets less input.
    input_gains: Curve,
    crossover: Fine,
    fade_step: Unit,
}

impl Reverb {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        let samples = |milliseconds: f64| (milliseconds * rate / 1000.0) as usize;
        let longest_predelay = samples(1000.0 * LONGEST_PREDELAY);
        let loss = |seconds: f64| libm::log2(1000.0) / (seconds * rate) / MOST_HALVINGS;
        Self {
            predelays: [(); 2].map(|()| (Line::new(longest_predelay), Tap::default())),
            diffusers: DIFFUSER_TIMES.map(|side| side.map(|time| (Line::new(samples(time)), samples(time)))),
            lines: LINE_TIMES.map(|time| Line::new(samples(time))),
            paths: Default::default(),
            full_lengths: LINE_TIMES.map(|time| samples(time) as i32),
            longest_predelay: longest_predelay as i32,
            losses: Curve::exponential(DECAY_SECONDS, |seconds| fixed(loss(seconds), 39)),
            halvings: Curve::new(|share| fine(libm::exp2(-MOST_HALVINGS * share))),
            input_gains: Curve::exponential(DECAY_SECONDS, |seconds| fine(1.2 * libm::pow(seconds, -0.35))),
            crossover: one_pole(DAMPING_HZ, rate),
            fade_step: Tap::fade_step(rate),
        }
    }

    fn configure(&mut self, setting: &ReverbSetting) {
        let size = lerp(SMALLEST_SIZE, ONE, setting.size);
        let loss = self.losses.at(setting.decay);
        let high_ratio = ONE + MOST_EXTRA_DECAY * scale(setting.damping, setting.damping);
        for (path, &full) in self.paths.iter_mut().zip(&self.full_lengths) {
            let length = scale(full, size) | 1;
            path.tap.aim(length as usize);
            let low = mul_shift(loss, length, 39 - UNIT_BITS);
            path.gains = [low, scale(low, high_ratio)].map(|loss| self.halvings.at(loss.min(ONE)));
        }
        for (_, tap) in &mut self.predelays {
            tap.aim(1 + scale(self.longest_predelay, setting.predelay) as usize);
        }
    }

    /// Delays one side's input and smears it into a dense burst.
    #[inline(always)]
    fn diffuse(&mut self, side: usize, input: Audio) -> Audio {
        let (line, tap) = &mut self.predelays[side];
        line.write(input);
        let mut signal = tap.read(line, self.fade_step);
        for (line, length) in &mut self.diffusers[side] {
            let delayed = line.read(*length);
            let stored = bounded(signal + attenuate(delayed, DIFFUSION));
            line.write(stored);
            signal = delayed - attenuate(stored, DIFFUSION);
        }
        signal
    }
}

impl Effect for Reverb {
    type Setting = ReverbSetting;

    fn process(&mut self, setting: &ReverbSetting, block: &mut Stereo) -> usize {
        self.configure(setting);
        let input_gain = self.input_gains.at(setting.decay);
        let [left, right] = block;
        for (left, right) in left.iter_mut().zip(right) {
            let inputs = [0, 1].map(|side| self.diffuse(side, bounded(attenuate([*left, *right][side], input_gain))));
            let mut signals = [0; LINES];
            for ((signal, path), line) in signals.iter_mut().zip(&mut self.paths).zip(&self.lines) {
                let delayed = path.tap.read(line, self.fade_step);
                let low = path.crossover.lowpass(delayed, self.crossover);
                // A quarter, for the matrix's gain. It is rounded to the nearest, since rounding
                // towards zero would cut a long, quiet tail short.
                let sum =
                    i64::from(low) * i64::from(path.gains[0]) + i64::from(delayed - low) * i64::from(path.gains[1]);
                *signal = (((sum + (2 << FINE_BITS)) >> (FINE_BITS + 2)) as Audio).clamp(-LINE_LIMIT, LINE_LIMIT);
            }
            hadamard(&mut signals);
            // Two different rows of the matrix are two uncorrelated sums of all the lines.
            (*left, *right) = (signals[5] / 2, signals[10] / 2);
            for (n, line) in self.lines.iter_mut().enumerate() {
                // The shuffle keeps the matrix from undoing itself on the next pass.
                line.write(bounded(signals[(7 * n + 3) % LINES] + inputs[n % 2]));
            }
        }
        self.predelays[0].1.longest() + 2 * self.full_lengths[LINES - 1] as usize
    }

    fn clear(&mut self) {
        for (line, tap) in &mut self.predelays {
            line.clear();
            *tap = Tap::default();
        }
        self.diffusers.as_flattened_mut().iter_mut().for_each(|(line, _)| line.clear());
        self.lines.iter_mut().for_each(Line::clear);
        self.paths = Default::default();
    }
}

/// The Walsh-Hadamard transform. It has a gain of 4.
#[inline(always)]
fn hadamard(signals: &mut [Audio; LINES]) {
    for span in [1, 2, 4, 8] {
        *signals = std::array::from_fn(|n| match n & span {
            0 => signals[n] + signals[n ^ span],
            _ => signals[n ^ span] - signals[n],
        });
    }
}
