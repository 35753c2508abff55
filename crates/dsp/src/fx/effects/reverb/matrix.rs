//! The reverb's feedback path: each line's two-band decay filter, and the Hadamard matrix that mixes the lines.

use crate::fx::effects::prelude::*;

/// A signal times a gain, with no bit lost.
type Exact = Fixed<54>;

pub const LINES: usize = 16;
const MATRIX_GAIN: usize = 4;
/// The matrix's inputs are clamped to this, so that its sums of sixteen fit.
const LINE_LIMIT: Audio = unit(7.0);

/// The tap and the decay filter between one line and the matrix.
#[derive(Clone, Copy, Default)]
pub struct Path {
    pub tap: Tap,
    crossover: OnePole,
    /// The gains at the start and at the end of the block.
    pub ramp: [PassGains; 2],
}

/// The gain of one pass through a line, below and above the crossover.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct PassGains {
    pub low: Fine,
    pub high: Fine,
}

/// The number of lines that one loop filters, so that they hide each other's multiplication latency.
const INTERLEAVED_LINES: usize = 4;

/// Applies the decay filters to the first `length` samples of a group of lines.
#[inline(always)]
pub fn damp(
    paths: &mut [Path; INTERLEAVED_LINES],
    crossover: Fine,
    length: usize,
    signals: &mut [[Audio; BLOCK]; INTERLEAVED_LINES],
) {
    let mut lows = [[ZERO; BLOCK]; INTERLEAVED_LINES];
    split_lows(paths, crossover, length, signals, &mut lows);
    for ((path, signal), lows) in paths.iter().zip(signals).zip(&lows) {
        let [from, to] = path.ramp;
        let samples = signal.iter_mut().zip(lows);
        if from == to {
            samples.for_each(|(sample, &low)| *sample = apply_gains(*sample, low, to));
            continue;
        }
        for (index, (sample, &low)) in samples.enumerate() {
            let fraction = fraction_done(index);
            let gains = PassGains { low: from.low.lerp(to.low, fraction), high: from.high.lerp(to.high, fraction) };
            *sample = apply_gains(*sample, low, gains);
        }
    }
}

/// Runs the crossover low-passes. They are recursive, so inlining them into the vectorised caller would gain nothing.
#[inline(never)]
fn split_lows(
    paths: &mut [Path; INTERLEAVED_LINES],
    crossover: Fine,
    length: usize,
    signals: &[[Audio; BLOCK]; INTERLEAVED_LINES],
    lows: &mut [[Audio; BLOCK]; INTERLEAVED_LINES],
) {
    let mut filters = paths.each_ref().map(|path| path.crossover);
    for index in 0..length.min(BLOCK) {
        for ((filter, signal), lows) in filters.iter_mut().zip(signals).zip(&mut *lows) {
            lows[index] = filter.lowpass(signal[index], crossover);
        }
    }
    paths.iter_mut().zip(filters).for_each(|(path, filter)| path.crossover = filter);
}

#[inline(always)]
fn apply_gains(sample: Audio, low: Audio, gains: PassGains) -> Audio {
    let damped = low.widen().dot::<Exact>(gains.low, sample - low, gains.high);
    // Rounding towards zero would cut a long, quiet tail short.
    damped.exact_div::<MATRIX_GAIN>().round_to::<Audio>().narrow()
}

/// Applies the Walsh-Hadamard transform across the lines at each sample. Its gain is [`MATRIX_GAIN`].
#[inline(always)]
pub fn hadamard(signals: &mut [[Audio; BLOCK]; LINES]) {
    for sample in signals.as_flattened_mut() {
        *sample = (*sample).clamp(-LINE_LIMIT, LINE_LIMIT);
    }
    for span in [1, 2, 4, 8] {
        for first in (0..LINES).filter(|line| line & span == 0) {
            let Ok([firsts, seconds]) = signals.get_disjoint_mut([first, first + span]) else { continue };
            for (a, b) in firsts.iter_mut().zip(seconds) {
                (*a, *b) = (*a + *b, *a - *b);
            }
        }
    }
}
