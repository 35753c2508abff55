//! Converts decoded audio to a stored sample. It applies the fine tuning, halves a sample rate that is too high to
//! store, and keeps the loop's period exact.

use super::audio::Audio;
use super::markers::Direction;
use octavolt_dsp::osc::downsample_by_two;
use octavolt_patch::StoredWave;

/// The longest loop, in samples, whose period is kept exact. In a longer loop, rounding the length by a sample changes
/// the pitch by under a fiftieth of a cent.
const MAX_EXACT_LOOP: usize = 100_000;
/// The combined reach of the decimation filters, in output samples.
const FILTER_MARGIN: usize = 64;

/// Returns one period of a loop. A ping-pong loop does not repeat the samples at which it turns.
fn period(region: &[f64], direction: Direction) -> Vec<f64> {
    let back = region.iter().rev().copied();
    match direction {
        Direction::Forward => region.to_vec(),
        Direction::PingPong => {
            region.iter().copied().chain(back.skip(1).take(region.len().saturating_sub(2))).collect()
        }
        Direction::Backward => back.collect(),
    }
}

fn decimate(samples: Vec<f64>, octaves: u32) -> Vec<f64> {
    (0..octaves).fold(samples, |samples, _| downsample_by_two(&samples))
}

/// Decimates a loop, repeated as often as gives a whole number of samples. The result starts `lead` samples early.
fn decimate_period(period: &[f64], lead: usize, octaves: u32) -> Vec<f64> {
    let stride = 1 << octaves;
    let repeats =
        if period.len() > MAX_EXACT_LOOP * stride { 1 } else { stride >> period.len().trailing_zeros().min(octaves) };
    let length = repeats * period.len() / stride;
    let first = period.len() - (lead + FILTER_MARGIN * stride) % period.len();
    let repeated = period.iter().copied().cycle().skip(first).take((length + 2 * FILTER_MARGIN) * stride);
    decimate(repeated.collect(), octaves)[FILTER_MARGIN..][..length].to_vec()
}

pub fn store(name: &str, audio: &mut Audio) -> StoredWave {
    let samples = std::mem::take(&mut audio.samples);
    let clamp =
        |(range, direction): (std::ops::Range<usize>, _)| (range.start..range.end.min(samples.len()), direction);
    let stated = audio.markers.looped.clone().map(clamp).filter(|(range, _)| !range.is_empty());
    let (range, direction) = stated.unwrap_or((0..samples.len(), Direction::Forward));

    // A sample that is sharp is stored with a lower rate, which corrects its pitch.
    let rate = f64::from(audio.rate) * libm::exp2(-audio.markers.cents / 1200.0);
    let rate_after = |octaves: u32| (rate / f64::from(1 << octaves)).round() as u32;
    let octaves = (0..).find(|&octaves| rate_after(octaves) <= StoredWave::MAX_RATE).unwrap_or(0);
    let stride = 1 << octaves;
    let is_span = direction == Direction::Forward && (range.start % stride, range.end % stride) == (0, 0);
    let mut loop_samples = if is_span { Vec::new() } else { period(&samples[range.clone()], direction) };
    if !is_span && octaves > 0 {
        loop_samples = decimate_period(&loop_samples, range.start % stride, octaves);
    }
    let span = [range.start / stride, range.end.div_ceil(stride)];
    StoredWave::new(name.into(), rate_after(octaves), span, &decimate(samples, octaves), &loop_samples)
}
