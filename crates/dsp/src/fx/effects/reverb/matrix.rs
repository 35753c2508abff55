//! From the ends of the reverb's lines back to their starts.

use crate::block::{BLOCK, share_done};
use crate::fixed::*;
use crate::fx::line::Tap;
use crate::one_pole::OnePole;

/// A signal times a gain, with no bit lost.
type Exact = Fixed<54>;

pub const LINES: usize = 16;
const MATRIX_GAIN: usize = 4;
/// What enters the matrix stops here, so that its sums of sixteen fit.
const LINE_LIMIT: Audio = unit(7.0);

/// From the end of one line to the matrix.
#[derive(Clone, Copy, Default)]
pub struct Path {
    pub tap: Tap,
    crossover: OnePole,
    /// At the start and at the end of the block.
    pub ramp: [PassGains; 2],
}

/// The gain of one pass below and above the crossover.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct PassGains {
    pub low: Fine,
    pub high: Fine,
}

/// The lines that one loop filters, so that each works while the others wait for their products.
const ABREAST: usize = 4;

/// The first `length` samples of some lines.
#[inline(always)]
pub fn damp(paths: &mut [Path; ABREAST], crossover: Fine, length: usize, signals: &mut [[Audio; BLOCK]; ABREAST]) {
    let mut lows = [[ZERO; BLOCK]; ABREAST];
    find_lows(paths, crossover, length, signals, &mut lows);
    for ((path, signal), lows) in paths.iter().zip(signals).zip(&lows) {
        let [from, to] = path.ramp;
        let samples = signal.iter_mut().zip(lows);
        if from == to {
            samples.for_each(|(sample, &low)| *sample = weigh(*sample, low, to));
            continue;
        }
        for (index, (sample, &low)) in samples.enumerate() {
            let share = share_done(index);
            *sample = weigh(
                *sample,
                low,
                PassGains { low: from.low.lerp(to.low, share), high: from.high.lerp(to.high, share) },
            );
        }
    }
}

/// Each sample waits for the last, so this is no work for vectors.
#[inline(never)]
fn find_lows(
    paths: &mut [Path; ABREAST],
    crossover: Fine,
    length: usize,
    signals: &[[Audio; BLOCK]; ABREAST],
    lows: &mut [[Audio; BLOCK]; ABREAST],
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
fn weigh(sample: Audio, low: Audio, gains: PassGains) -> Audio {
    let damped = low.widen().dot::<Exact>(gains.low, sample - low, gains.high);
    // Rounding towards zero would cut a long, quiet tail short.
    damped.exact_div::<MATRIX_GAIN>().round_to::<Audio>().narrow()
}

/// The Walsh-Hadamard transform of each sample, whose gain is [`MATRIX_GAIN`].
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
