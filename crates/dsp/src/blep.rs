//! Band-limited steps (BLEP) and ramps (BLAMP). Oscillators write their naive wave to a [`BlepBuffer`] and report each
//! jump and corner. The buffer adds the residual there: the band-limited edge minus the naive one.

use crate::block::{BLOCK, Block};
use crate::design::{integrate, kaiser, sinc, step_response};
use crate::fixed::*;
use crate::index::within;
use crate::per_voice;
use crate::simd::{Isa, V};

/// The latency of a buffer in samples, which is how far a residual reaches on each side of its edge.
pub const BLEP_DELAY: usize = 16;
const TAPS: usize = 2 * BLEP_DELAY;
/// The number of sub-sample positions in a residual table. Positions between them are interpolated.
const ROWS: usize = 256;
/// The kernel's cutoff in cycles per sample. With [`KAISER_BETA`] the stop band starts at 0.547, the lowest frequency
/// that aliases to below 20 kHz at 44.1 kHz.
const CUTOFF: f64 = 0.43;
const KAISER_BETA: f64 = 11.8;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([Fine; TAPS]);

/// The residual of one kind of edge, with one row for each sub-sample position.
pub struct Residual(Box<[Row; ROWS + 1]>);

pub struct Residuals {
    /// The BLEP, for a jump of 1.
    pub jump: Residual,
    /// The BLAMP, for a change in slope of 1 per sample.
    pub corner: Residual,
}

impl Default for Residuals {
    #[allow(clippy::float_arithmetic)]
    fn default() -> Self {
        let time = |i: usize| i as f64 / ROWS as f64 - BLEP_DELAY as f64;
        let impulse = |t: f64| sinc(2.0 * CUTOFF * t) * kaiser(t / BLEP_DELAY as f64, KAISER_BETA);
        let jump = step_response(&(0..=TAPS * ROWS).map(|i| impulse(time(i))).collect::<Vec<_>>());
        let corner = integrate(&jump, 1.0 / ROWS as f64);
        let residual = |smooth: &[f64], naive: fn(f64) -> f64| {
            let entry = |row: usize, tap: usize| {
                let i = tap * ROWS + row;
                fine(smooth[i] - if tap < BLEP_DELAY { 0.0 } else { naive(time(i)) })
            };
            let row = |row| Row(std::array::from_fn(|tap| entry(row, tap)));
            Residual(Box::new(std::array::from_fn(row)))
        };
        Self { jump: residual(&jump, |_| 1.0), corner: residual(&corner, |t| t) }
    }
}

/// The time of a discontinuity in one voice.
#[derive(Clone, Copy)]
pub struct Edge {
    pub lane: usize,
    /// The first sample after the edge.
    pub sample: usize,
    /// The time from the edge to that sample, from 0 to under 1 sample.
    pub ago: Unit,
}

per_voice! {
    /// A buffer that sums oscillators and their residuals, with a latency of [`BLEP_DELAY`] samples.
    pub struct BlepBuffer<I> {
        samples: [Audio<V<I>>; BLOCK + TAPS],
    }
}

impl<I: Isa> BlepBuffer<I> {
    /// Adds one sample of a naive wave.
    #[inline(always)]
    pub fn add(&mut self, sample: usize, value: Audio<V<I>>) {
        self.samples[within(sample, BLOCK) + BLEP_DELAY] += value;
    }

    /// Band-limits a jump or a corner of the given size.
    #[inline(always)]
    pub fn correct(&mut self, residual: &Residual, edge: Edge, size: Audio) {
        let position = edge.ago.exact_mul::<ROWS>();
        let row = within(position.floor() as usize, ROWS);
        let late_size = size.scale(position.fract::<Unit>());
        let early_size = (size - late_size).splat::<I>();
        let mut taps = [ZERO; TAPS];
        for (part, taps) in taps.chunks_exact_mut(I::LANES).enumerate() {
            let early = Fine::<V<I>>::load(&residual.0[row].0[part * I::LANES..]);
            let late = Fine::<V<I>>::load(&residual.0[row + 1].0[part * I::LANES..]);
            let part = early.dot::<Audio>(early_size, late, late_size);
            taps.iter_mut().enumerate().for_each(|(lane, tap)| *tap = part[lane]);
        }
        // Reloading the taps from memory is faster than extracting them from vectors.
        for (sample, &tap) in self.samples[within(edge.sample, BLOCK)..].iter_mut().zip(std::hint::black_box(&taps)) {
            sample[edge.lane] += tap;
        }
    }

    /// Adds a residual that the caller has computed, centred on the edge.
    #[inline(always)]
    pub fn add_around<const LENGTH: usize>(&mut self, edge: Edge, correction: [Audio; LENGTH]) {
        let first = within(edge.sample, BLOCK) + const { BLEP_DELAY - LENGTH / 2 };
        for (tap, value) in correction.into_iter().enumerate() {
            self.samples[first + tap][edge.lane] += value;
        }
    }

    /// Drops the finished block. Call it once per block, before anything is added.
    #[inline(always)]
    pub fn advance(&mut self) {
        const { assert!(TAPS == BLOCK) };
        // Sequential stores are twice as fast as stores that alternate between the two halves.
        let (finished, rest) = self.samples.split_at_mut(BLOCK);
        finished.copy_from_slice(rest);
        rest.fill(Audio::ZERO);
    }

    /// Calls [`Self::add`] for every sample. If `advances` is set, does [`Self::advance`] first, in the same pass.
    #[inline(always)]
    pub fn draw(&mut self, advances: bool, mut next_value: impl FnMut() -> Audio<V<I>>) {
        if !advances {
            for sample in &mut self.samples[BLEP_DELAY..][..BLOCK] {
                *sample += next_value();
            }
            return;
        }
        let [early, late, first_ahead, last_ahead] = self.samples.as_chunks_mut::<BLEP_DELAY>().0 else { return };
        for (late, ahead) in late.iter_mut().zip(last_ahead) {
            *late = *ahead + next_value();
            *ahead = Audio::ZERO;
        }
        for (early, ahead) in early.iter_mut().zip(first_ahead) {
            *early = *ahead;
            *ahead = next_value();
        }
    }

    /// Returns the finished block. Call it after everything has been added.
    #[inline(always)]
    pub fn block(&self) -> &Block<I> {
        bytemuck::must_cast_ref::<_, [Block<I>; 2]>(&self.samples).each_ref()[0]
    }
}
