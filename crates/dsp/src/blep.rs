//! Band-limiting. Oscillators write their naive wave to a [`Bus`] and report each jump and
//! corner; the bus adds the difference between the band-limited and the naive edge around it.

use super::fixed::*;
use super::simd::{Isa, LANES, V};
use super::tables::{integrate, kaiser, sinc, step_response};
use super::{BLOCK, Block};

/// Samples that a correction reaches to each side of its edge, and so the delay of a bus.
pub const REACH: usize = 16;
const TAPS: usize = 2 * REACH;
/// log2 of the sub-sample positions in a table. Between them it is interpolated.
const ROW_BITS: u32 = 8;
const ROWS: usize = 1 << ROW_BITS;
/// In cycles per sample. With [`KAISER_BETA`] the stop band starts at 0.547, which is the lowest
/// frequency that folds below 20 kHz at 44.1 kHz.
const CUTOFF: f64 = 0.43;
const KAISER_BETA: f64 = 11.8;
/// SubSyn's correction: 3 samples a side, 2,048 entries a sample.
const CLASSIC_REACH: usize = 3;
const CLASSIC_BITS: u32 = 11;
/// Fraction bits of SubSyn's s1.14 signals.
pub const CLASSIC_FRACTION: u32 = 14;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([[Fine; LANES]; TAPS / LANES]);

/// The corrections for one kind of edge, one row for each sub-sample position.
pub struct Residual(Box<[Row]>);

pub struct Residuals {
    /// For a jump of 1.
    pub jump: Residual,
    /// For a change in slope of 1 per sample.
    pub corner: Residual,
    /// The half of SubSyn's correction that precedes a jump of 2, in s1.14.
    classic: Vec<i32>,
}

#[allow(clippy::float_arithmetic)]
impl Residuals {
    pub fn new() -> Self {
        let time = |i: usize| i as f64 / ROWS as f64 - REACH as f64;
        let impulse = |t: f64| sinc(2.0 * CUTOFF * t) * kaiser(t / REACH as f64, KAISER_BETA);
        let jump = step_response(&(0..=TAPS * ROWS).map(|i| impulse(time(i))).collect::<Vec<_>>());
        let corner = integrate(&jump, 1.0 / ROWS as f64);
        let residual = |smooth: &[f64], naive: fn(f64) -> f64| {
            let entry = |row: usize, tap: usize| {
                let i = tap * ROWS + row;
                fine(smooth[i] - if tap < REACH { 0.0 } else { naive(time(i)) })
            };
            let row = |row| Row(bytemuck::cast::<[Fine; TAPS], _>(std::array::from_fn(|tap| entry(row, tap))));
            Residual((0..=ROWS).map(row).collect())
        };
        Self { jump: residual(&jump, |_| 1.0), corner: residual(&corner, |t| t), classic: Self::classic() }
    }

    fn classic() -> Vec<i32> {
        let (half, reach) = (CLASSIC_REACH << CLASSIC_BITS, CLASSIC_REACH as f64);
        let impulse = (0..=half).map(|i| {
            let x = i as f64 / half as f64 - 1.0;
            sinc(reach * x) * (0.5 + 0.5 * libm::cos(std::f64::consts::PI * x))
        });
        let rise = step_response(&impulse.collect::<Vec<_>>());
        rise.into_iter().map(|value| fixed(value, CLASSIC_FRACTION)).collect()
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

/// The sum of some oscillators, [`REACH`] samples late.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Bus<I>([Audio<V<I>>; BLOCK + TAPS]);

impl<I: Isa> Bus<I> {
    /// Adds to the naive wave.
    #[inline(always)]
    pub fn add(&mut self, sample: usize, value: Audio<V<I>>) {
        self.0[sample % BLOCK + REACH] += value;
    }

    /// Band-limits a jump or a corner of the given size.
    #[inline(always)]
    pub fn correct(&mut self, residual: &Residual, edge: Edge, size: Audio) {
        let row = (edge.ago >> (UNIT_BITS - ROW_BITS)) as usize % ROWS;
        let Some([early, late]) = residual.0.get(row..row + 2) else { return };
        let late_size = scale(size, edge.ago << ROW_BITS & (ONE - 1));
        let (early_size, late_size) = (V::from(size - late_size), V::from(late_size));
        for part in 0..TAPS / LANES {
            let (early, late) = (V::<I>::new(early.0[part]), V::new(late.0[part]));
            let taps = early.dot(early_size, late, late_size, FINE_BITS);
            for tap in 0..LANES {
                self.0[edge.sample % BLOCK + part * LANES + tap][edge.lane] += taps[tap];
            }
        }
    }

    /// Band-limits a jump as SubSyn does: six samples from the nearest entries, in s1.14.
    pub fn correct_classic(&mut self, residuals: &Residuals, edge: Edge, size: Audio) {
        let offset = (edge.ago >> (UNIT_BITS - CLASSIC_BITS)) as usize;
        let centre = CLASSIC_REACH << CLASSIC_BITS;
        for tap in 0..2 * CLASSIC_REACH {
            let position = (tap << CLASSIC_BITS) + offset;
            let (index, sign) = if position < centre { (position, 1) } else { (2 * centre - position, -1) };
            let entry = residuals.classic.get(index).copied().unwrap_or(0);
            let correction = mul_shift(sign * entry, size, UNIT_BITS + 1) << (UNIT_BITS - CLASSIC_FRACTION);
            self.0[edge.sample % BLOCK + REACH - CLASSIC_REACH + tap][edge.lane] += correction;
        }
    }

    /// Takes out one finished sample. Each block must take each of its samples once.
    #[inline(always)]
    pub fn take(&mut self, sample: usize) -> Audio<V<I>> {
        const { assert!(TAPS == BLOCK) };
        let sample = sample % BLOCK;
        let next = std::mem::replace(&mut self.0[sample + BLOCK], 0.into());
        std::mem::replace(&mut self.0[sample], next)
    }

    /// Takes out the whole block.
    #[inline(always)]
    pub fn finish(&mut self, out: &mut Block<I>) {
        // Stores that follow each other in memory are twice as fast as interleaved ones.
        let (finished, rest) = self.0.split_at_mut(BLOCK);
        out.copy_from_slice(finished);
        finished.copy_from_slice(rest);
        rest.fill(V::ZERO);
    }
}
