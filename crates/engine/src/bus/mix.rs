//! The bus mixes one block of its inputs, and holds the result until the host has read it.

use super::volume::GainRamp;
use octavolt_dsp::blep::BLEP_DELAY;
use octavolt_dsp::block::{BLOCK, copy_samples, fraction_done, peak};
use octavolt_dsp::fixed::*;
use octavolt_dsp::fx::Stereo;
use octavolt_dsp::limiter::limit;
use octavolt_dsp::vectoriser::Vectoriser;
use std::ops::Range;

/// The samples from an event to its sound, at every sample rate: the block that the bus holds, and the BLEP's delay.
pub const LATENCY: usize = BLOCK + BLEP_DELAY;

type Block = [[f32; BLOCK]; 2];

/// One block from a part's effects.
pub struct BusInput<'a> {
    pub signal: &'a Stereo,
    pub volume: GainRamp,
    /// An extra gain at the start and at the end of the block, for a patch that is fading out.
    pub fade: Option<[Unit; 2]>,
}

#[derive(Default)]
pub struct Bus {
    /// The block that the host reads while the events of the next one come in.
    output: Block,
    vectoriser: Vectoriser,
}

impl Bus {
    /// Mixes the next block, which is silence if there is no input.
    #[inline]
    pub fn mix(&mut self, inputs: &[BusInput]) {
        match inputs {
            [] => self.output = Block::default(),
            [input @ BusInput { fade: None, .. }] => self.vectoriser.run(
                #[inline(always)]
                || mix_one(input, &mut self.output),
            ),
            _ => self.output = mix_and_limit(inputs),
        }
    }

    /// Drops the first `length` samples of the block, and appends as many from these inputs.
    pub fn shift(&mut self, length: usize, inputs: &[BusInput]) {
        for (output, tail) in self.output.iter_mut().zip(mix_and_limit(inputs)) {
            output[..length].copy_from_slice(&tail[..length]);
            output.rotate_left(length);
        }
    }

    #[inline(always)]
    pub fn read(&self, samples: Range<usize>, left: &mut [f32], right: &mut [f32]) {
        copy_samples(&self.output[0][samples.clone()], left);
        copy_samples(&self.output[1][samples], right);
    }
}

#[inline(always)]
fn mix_and_limit(inputs: &[BusInput]) -> Block {
    let sample_of = |input: &BusInput, channel: usize, i: usize| {
        let sample = input.signal[channel][i].widen().scale(input.volume.at(i));
        input.fade.map_or(sample, |[from, to]| sample.scale(from.lerp(to, fraction_done(i))))
    };
    let sum = |channel: usize, i: usize| {
        inputs.iter().map(|input| sample_of(input, channel, i)).fold(Wide::default(), |sum, sample| sum + sample)
    };
    [0, 1].map(|channel| std::array::from_fn(|i| limit(sum(channel, i))).map(to_float))
}

/// Mixes a single input on a fast path. The limiter changes nothing below full scale, so most blocks skip it.
#[inline(always)]
fn mix_one(input @ &BusInput { signal, volume, .. }: &BusInput, out: &mut Block) {
    if peak(signal.as_flattened()).widen().scale(volume.max()) >= ONE.widen() {
        *out = mix_and_limit(&[BusInput { fade: None, ..*input }]);
    } else if let Some(gain) = volume.constant() {
        for (out, sample) in out.as_flattened_mut().iter_mut().zip(signal.as_flattened()) {
            *out = to_float(sample.scale(gain));
        }
    } else {
        let ([left_out, right_out], [left, right]) = (out, signal);
        for i in 0..BLOCK {
            left_out[i] = to_float(left[i].scale(volume.at(i)));
            right_out[i] = to_float(right[i].scale(volume.at(i)));
        }
    }
}

/// Converts a sample for the host. This is the signal path's only use of floating point.
#[inline(always)]
fn to_float(sample: Audio) -> f32 {
    sample.to_bits() as f32 / ONE.to_bits() as f32
}
