//! A recording, prefiltered for the sliding window, at its own rate and at octaves below.

use crate::fixed::{Audio, unit};
use crate::tables::{kaiser, sinc};
use std::ops::Range;

/// Frei's prefilter (1.4), from the centre outwards. It undoes the window's droop.
const PREFILTER: [f64; 9] = [1.7224, -0.6334, 0.4384, -0.2544, 0.1375, -0.0709, 0.0322, -0.0119, 0.0028];
/// The loudest sample. A typical recording then has about the power of a saw.
const PEAK: f64 = 1.5;
/// A recording that does not loop fades over its last samples, in seconds.
const END_FADE: f64 = 0.003;
/// Samples that the filters of all levels together reach to each side.
const SPREAD: usize = 48 << (Reel::LEVELS - 1);

/// One way of playing a recording through.
pub struct Reel {
    levels: [Vec<Audio>; Reel::LEVELS],
    /// Positions, in samples with 32 fraction bits. Reaching the end takes it back by the period.
    end: i64,
    period: Option<i64>,
}

pub struct Recording {
    rate: u32,
    /// Once through, and looped.
    reels: [Reel; 2],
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

/// The signal at half its rate: flat to 0.36 of the new rate, and 80 dB down from 0.52.
pub fn halve(samples: &[f64]) -> Vec<f64> {
    let taps: Vec<f64> =
        (0..32).map(f64::from).map(|time| 0.44 * sinc(0.44 * time) * kaiser(time / 32.0, 8.0)).collect();
    filter(samples, &taps, 2)
}

impl Reel {
    /// The last lets it play six octaves above its root.
    pub const LEVELS: usize = 7;
    /// Samples in front of the start, in each level.
    pub const LEAD: usize = 16;

    fn new(samples: impl Iterator<Item = f64>, end: usize, period: Option<usize>) -> Self {
        let lead = Self::LEAD << (Self::LEVELS - 1);
        let mut signal: Vec<f64> = std::iter::repeat_n(0.0, lead)
            .chain(samples)
            .chain(std::iter::repeat(0.0))
            .take(lead + end + SPREAD)
            .collect();
        let levels = std::array::from_fn(|level| {
            if level > 0 {
                signal = halve(&signal);
            }
            filter(&signal, &PREFILTER, 1).into_iter().skip((lead >> level) - Self::LEAD).map(unit).collect()
        });
        Self { levels, end: (end as i64) << 32, period: period.map(|period| (period as i64) << 32) }
    }

    #[inline(always)]
    pub fn level(&self, level: usize) -> &[Audio] {
        &self.levels[level % Self::LEVELS]
    }

    /// Brings a position back into the loop, or holds it in the silence at either end.
    #[inline(always)]
    pub fn wrap(&self, position: i64) -> i64 {
        if (position as u64) < self.end as u64 {
            return position;
        }
        std::hint::cold_path();
        match self.period {
            Some(period) if position >= self.end => self.end - period + (position - self.end) % period,
            _ => position.clamp(-1 << 56, self.end),
        }
    }
}

impl Recording {
    /// `looped` must not be empty, and must lie within the samples.
    pub fn new(samples: &[f64], rate: u32, looped: Range<usize>) -> Self {
        let gain = PEAK / samples.iter().fold(1e-15, |peak: f64, sample| peak.max(sample.abs()));
        let fade = |index: usize| ((samples.len() - index) as f64 / (END_FADE * f64::from(rate))).min(1.0);
        let once = Reel::new(
            samples.iter().enumerate().map(|(index, sample)| sample * gain * fade(index)),
            samples.len() + SPREAD,
            None,
        );
        // The loop is written out further than the filters reach, and the jump back happens there,
        // where both sides of it are the same at every level.
        let repeating = samples[..looped.start].iter().chain(samples[looped.clone()].iter().cycle());
        Self {
            rate,
            reels: [once, Reel::new(repeating.map(|sample| sample * gain), looped.end + SPREAD, Some(looped.len()))],
        }
    }

    #[inline(always)]
    pub fn rate(&self) -> u32 {
        self.rate
    }

    #[inline(always)]
    pub fn reel(&self, is_looped: bool) -> &Reel {
        &self.reels[usize::from(is_looped)]
    }
}
