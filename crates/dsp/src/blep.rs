//! Band-limiting. Oscillators write their naive wave to a [`Bus`] and report each jump and
//! corner; the bus adds the difference between the band-limited and the naive edge around it.

use crate::block::{BLOCK, Block};
use crate::design::{integrate, kaiser, sinc, step_response};
use crate::fixed::*;
use crate::index::within;
use crate::per_voice;
use crate::simd::{Isa, V};

/// The delay of a bus: the samples that a correction covers on each side of its edge.
pub const BUS_DELAY: usize = 16;
const TAPS: usize = 2 * BUS_DELAY;
/// The sub-sample positions in a table. Between them it is interpolated.
const ROWS: usize = 256;
/// In cycles per sample. With [`KAISER_BETA`] the stop band starts at 0.547, which is the lowest
/// frequency that folds below 20 kHz at 44.1 kHz.
const CUTOFF: f64 = 0.43;
const KAISER_BETA: f64 = 11.8;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([Fine; TAPS]);

/// The corrections for one kind of edge, one row for each sub-sample position.
pub struct Residual(Box<[Row; ROWS + 1]>);

pub struct Residuals {
    /// For a jump of 1.
    pub jump: Residual,
    /// For a change in slope of 1 per sample.
    pub corner: Residual,
}

impl Default for Residuals {
    #[allow(clippy::float_arithmetic)]
    fn default() -> Self {
        let time = |i: usize| i as f64 / ROWS as f64 - BUS_DELAY as f64;
        let impulse = |t: f64| sinc(2.0 * CUTOFF * t) * kaiser(t / BUS_DELAY as f64, KAISER_BETA);
        let jump = step_response(&(0..=TAPS * ROWS).map(|i| impulse(time(i))).collect::<Vec<_>>());
        let corner = integrate(&jump, 1.0 / ROWS as f64);
        let residual = |smooth: &[f64], naive: fn(f64) -> f64| {
            let entry = |row: usize, tap: usize| {
                let i = tap * ROWS + row;
                fine(smooth[i] - if tap < BUS_DELAY { 0.0 } else { naive(time(i)) })
            };
            let row = |row| Row(std::array::from_fn(|tap| entry(row, tap)));
            Residual(Box::new(std::array::from_fn(row)))
        };
        Self { jump: residual(&jump, |_| 1.0), corner: residual(&corner, |t| t) }
    }
}

/// A place between two samples of one voice.
#[derive(Clone, Copy)]
pub struct Edge {
    pub lane: usize,
    /// The first sample after the edge.
    pub sample: usize,
    /// How long before that sample the edge lies, from 0 to under 1.
    pub ago: Unit,
}

per_voice! {
    /// The sum of some oscillators, [`BUS_DELAY`] samples late.
    pub struct Bus<I> {
        samples: [Audio<V<I>>; BLOCK + TAPS],
    }
}

impl<I: Isa> Bus<I> {
    /// Adds to the naive wave.
    #[inline(always)]
    pub fn add(&mut self, sample: usize, value: Audio<V<I>>) {
        self.samples[within(sample, BLOCK) + BUS_DELAY] += value;
    }

    /// Band-limits a jump or a corner of the given size.
    #[inline(always)]
    pub fn correct(&mut self, residual: &Residual, edge: Edge, size: Audio) {
        let place = edge.ago.exact_mul::<ROWS>();
        let row = within(place.floor() as usize, ROWS);
        let late_size = size.scale(place.fract::<Unit>());
        let early_size = (size - late_size).splat::<I>();
        let mut taps = [ZERO; TAPS];
        for (part, taps) in taps.chunks_exact_mut(I::LANES).enumerate() {
            let early = Fine::<V<I>>::load(&residual.0[row].0[part * I::LANES..]);
            let late = Fine::<V<I>>::load(&residual.0[row + 1].0[part * I::LANES..]);
            let part = early.dot::<Audio>(early_size, late, late_size);
            taps.iter_mut().enumerate().for_each(|(lane, tap)| *tap = part[lane]);
        }
        // Taking the taps from memory is quicker than picking them out of vectors.
        for (sample, &tap) in self.samples[within(edge.sample, BLOCK)..].iter_mut().zip(std::hint::black_box(&taps)) {
            sample[edge.lane] += tap;
        }
    }

    /// Adds a correction of the caller's own, which has as many samples before the edge as after.
    #[inline(always)]
    pub fn add_around<const LENGTH: usize>(&mut self, edge: Edge, correction: [Audio; LENGTH]) {
        let first = within(edge.sample, BLOCK) + const { BUS_DELAY - LENGTH / 2 };
        for (tap, value) in correction.into_iter().enumerate() {
            self.samples[first + tap][edge.lane] += value;
        }
    }

    /// Drops the last block. Call it once before anything is added to the next.
    #[inline(always)]
    pub fn move_on(&mut self) {
        const { assert!(TAPS == BLOCK) };
        // Stores that follow each other in memory are twice as fast as interleaved ones.
        let (finished, rest) = self.samples.split_at_mut(BLOCK);
        finished.copy_from_slice(rest);
        rest.fill(Audio::ZERO);
    }

    /// [`Self::add`] for each sample in turn. It can move on first, in the same pass.
    #[inline(always)]
    pub fn draw(&mut self, moves_on: bool, mut next_value: impl FnMut() -> Audio<V<I>>) {
        if !moves_on {
            for sample in &mut self.samples[BUS_DELAY..][..BLOCK] {
                *sample += next_value();
            }
            return;
        }
        let [early, late, first_ahead, last_ahead] = self.samples.as_chunks_mut::<BUS_DELAY>().0 else { return };
        for (late, ahead) in late.iter_mut().zip(last_ahead) {
            *late = *ahead + next_value();
            *ahead = Audio::ZERO;
        }
        for (early, ahead) in early.iter_mut().zip(first_ahead) {
            *early = *ahead;
            *ahead = next_value();
        }
    }

    /// The block, once all has been added to it.
    #[inline(always)]
    pub fn block(&self) -> &Block<I> {
        bytemuck::must_cast_ref::<_, [Block<I>; 2]>(&self.samples).each_ref()[0]
    }
}
