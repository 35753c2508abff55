//! Audio as a sample: in tune, at a rate that is kept, and with its loop exact.

use super::Audio;
use super::markers::Direction;
use octavolt_dsp::osc::halve;
use octavolt_patch::StoredWave;

/// In a longer loop, a sample more or less is under a fiftieth of a cent.
const LONGEST_EXACT_LOOP: usize = 100_000;
/// How far the filters of all the halvings reach together, in samples of the result.
const REACH: usize = 64;

/// One round of a loop. At a turn the last sample is not repeated.
fn period(stretch: &[f64], direction: Direction) -> Vec<f64> {
    let back = stretch.iter().rev().copied();
    match direction {
        Direction::Forward => stretch.to_vec(),
        Direction::PingPong => {
            stretch.iter().copied().chain(back.skip(1).take(stretch.len().saturating_sub(2))).collect()
        }
        Direction::Backward => back.collect(),
    }
}

fn halved(samples: Vec<f64>, times: u32) -> Vec<f64> {
    (0..times).fold(samples, |samples, _| halve(&samples))
}

/// As many rounds as make a whole number of samples at the lower rate. They start `lead` samples early.
fn halved_period(period: &[f64], lead: usize, times: u32) -> Vec<f64> {
    let stride = 1 << times;
    let rounds =
        if period.len() > LONGEST_EXACT_LOOP * stride { 1 } else { stride >> period.len().trailing_zeros().min(times) };
    let length = rounds * period.len() / stride;
    let first = period.len() - (lead + REACH * stride) % period.len();
    let repeated = period.iter().copied().cycle().skip(first).take((length + 2 * REACH) * stride);
    halved(repeated.collect(), times)[REACH..][..length].to_vec()
}

pub fn store(name: &str, audio: &mut Audio) -> StoredWave {
    let samples = std::mem::take(&mut audio.samples);
    let within =
        |(range, direction): (std::ops::Range<usize>, _)| (range.start..range.end.min(samples.len()), direction);
    let stated = audio.markers.looped.clone().map(within).filter(|(range, _)| !range.is_empty());
    let (range, direction) = stated.unwrap_or((0..samples.len(), Direction::Forward));

    // A recording that is sharp is played as if it had been made at a lower rate.
    let rate = f64::from(audio.rate) * libm::exp2(-audio.markers.cents / 1200.0);
    let rate_after = |times: u32| (rate / f64::from(1 << times)).round() as u32;
    let times = (0..).find(|&times| rate_after(times) <= StoredWave::MAX_RATE).unwrap_or(0);
    let stride = 1 << times;
    let is_span = direction == Direction::Forward && (range.start % stride, range.end % stride) == (0, 0);
    let mut loop_samples = if is_span { Vec::new() } else { period(&samples[range.clone()], direction) };
    if !is_span && times > 0 {
        loop_samples = halved_period(&loop_samples, range.start % stride, times);
    }
    let span = [range.start / stride, range.end.div_ceil(stride)];
    StoredWave::new(name.into(), rate_after(times), span, &halved(samples, times), &loop_samples)
}
