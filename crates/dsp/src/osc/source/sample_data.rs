//! A sample, prefiltered for the interpolator, and stored as a mipmap: at its own rate and at six octaves below.

use crate::design::{kaiser, sinc};
use crate::fixed::*;
use crate::index::within;

/// Frei's prefilter (1.4), from the centre outwards. It compensates for the interpolator's droop.
const PREFILTER: [f64; 9] = [1.7224, -0.6334, 0.4384, -0.2544, 0.1375, -0.0709, 0.0322, -0.0119, 0.0028];
/// The peak to which a sample is normalised. A typical one then has about the power of a saw.
const PEAK: f64 = 1.5;
/// The fade-out at the end of a sample that does not loop, in seconds.
const END_FADE: f64 = 0.003;
/// How far the filters of all levels together reach to each side, in samples.
const FILTER_REACH: usize = 48 * Mipmap::LAST_STRIDE;

/// A playback position in samples.
pub type Position = Fixed<32, i64>;

/// FM can run a voice backwards past the start, as far as this.
const MIN_POSITION: Position = Position::from_parts(-16_777_216, Phase::ZERO);

/// The looped or the one-shot version of a sample, at its own rate and at each octave below.
pub struct Mipmap {
    levels: [Vec<Audio>; Mipmap::LEVELS],
    /// The position at which playback jumps back by `period`, or stops.
    end: Position,
    period: Option<Position>,
}

pub struct SampleData {
    rate: u32,
    once: Mipmap,
    looped: Mipmap,
}

/// Applies a symmetric filter, given from its centre outwards, at every `stride`th sample.
fn filter(samples: &[f64], taps: &[f64], stride: usize) -> Vec<f64> {
    let at = |index: Option<usize>| index.and_then(|index| samples.get(index)).unwrap_or(&0.0);
    let output = |centre: usize| {
        let sides = taps
            .iter()
            .enumerate()
            .skip(1)
            .map(|(distance, tap)| tap * (at(centre.checked_sub(distance)) + at(Some(centre + distance))));
        taps[0] * samples[centre] + sides.sum::<f64>()
    };
    (0..samples.len()).step_by(stride).map(output).collect()
}

/// Halves the sample rate. The filter is flat to 0.36 of the new rate, and 80 dB down from 0.52.
pub fn downsample_by_two(samples: &[f64]) -> Vec<f64> {
    let taps: Vec<f64> =
        (0..32).map(f64::from).map(|time| 0.44 * sinc(0.44 * time) * kaiser(time / 32.0, 8.0)).collect();
    filter(samples, &taps, 2)
}

impl Mipmap {
    /// With this many levels, a sample can play six octaves above its root.
    pub const LEVELS: usize = 7;
    /// The decimation factor of the last level.
    const LAST_STRIDE: usize = 2usize.pow(Self::LEVELS as u32 - 1);
    /// The samples that each level stores before the start.
    pub const LEAD: usize = 16;

    fn new(samples: impl Iterator<Item = f64>, end: usize, period: Option<usize>) -> Self {
        let lead = Self::LEAD * Self::LAST_STRIDE;
        let mut signal: Vec<f64> = std::iter::repeat_n(0.0, lead)
            .chain(samples)
            .chain(std::iter::repeat(0.0))
            .take(lead + end + FILTER_REACH)
            .collect();
        let levels = std::array::from_fn(|level| {
            if level > 0 {
                signal = downsample_by_two(&signal);
            }
            filter(&signal, &PREFILTER, 1)
                .into_iter()
                .skip(lead / 2usize.pow(level as u32) - Self::LEAD)
                .map(unit)
                .collect()
        });
        let position = |samples: usize| Position::from_parts(samples as i32, Phase::ZERO);
        Self { levels, end: position(end), period: period.map(position) }
    }

    #[inline(always)]
    pub fn level(&self, level: usize) -> &[Audio] {
        &self.levels[within(level, Self::LEVELS)]
    }

    /// Wraps a position into the loop, or holds it in the silence at either end.
    #[inline(always)]
    pub fn wrap(&self, position: Position) -> Position {
        if position.is_below_unsigned(self.end) {
            return position;
        }
        std::hint::cold_path();
        match self.period {
            Some(period) if position >= self.end => self.end - period + (position - self.end) % period,
            _ => position.clamp(MIN_POSITION, self.end),
        }
    }
}

impl SampleData {
    /// Prepares a sample. Looped playback repeats `period`, which must not be empty, from `loop_start` on.
    pub fn new(samples: &[f64], rate: u32, loop_start: usize, period: &[f64]) -> Self {
        let gain = PEAK / samples.iter().chain(period).fold(1e-15, |peak: f64, sample| peak.max(sample.abs()));
        let fade = |index: usize| ((samples.len() - index) as f64 / (END_FADE * f64::from(rate))).min(1.0);
        let once = Mipmap::new(
            samples.iter().enumerate().map(|(index, sample)| sample * gain * fade(index)),
            samples.len() + FILTER_REACH,
            None,
        );
        // The loop is unrolled further than the filters reach. The jump back happens there, where the signal is the
        // same at both of its ends in every level.
        let repeating = samples[..loop_start].iter().chain(period.iter().cycle());
        let end = loop_start + period.len() + FILTER_REACH;
        let looped = Mipmap::new(repeating.map(|sample| sample * gain), end, Some(period.len()));
        Self { rate, once, looped }
    }

    pub fn bytes(&self) -> usize {
        self.once.levels.iter().chain(&self.looped.levels).map(|level| size_of_val(&level[..])).sum()
    }

    #[inline(always)]
    pub fn rate(&self) -> u32 {
        self.rate
    }

    #[inline(always)]
    pub fn mipmap(&self, is_looped: bool) -> &Mipmap {
        if is_looped { &self.looped } else { &self.once }
    }
}
