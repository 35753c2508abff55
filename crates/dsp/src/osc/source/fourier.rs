//! A Fourier transform with reproducible results. A library's would choose its instructions and its sines by platform.

use num_complex::Complex64;
use std::f64::consts::TAU;

/// The twiddle factors: the unit circle in `count` equal steps.
pub struct Fourier(Vec<Complex64>);

impl Fourier {
    pub fn new(count: usize) -> Self {
        let point = |i: usize| libm::sincos(TAU * i as f64 / count as f64);
        Self((0..count).map(point).map(|(sine, cosine)| Complex64::new(cosine, sine)).collect())
    }

    /// Computes Σ xₖ e^(2πikn/N) in place. N must be a power of two that divides the number of twiddle factors.
    pub fn transform(&self, data: &mut [Complex64]) {
        let bits = data.len().ilog2();
        for i in 0..data.len() {
            let mirrored = i.reverse_bits().unbounded_shr(usize::BITS - bits);
            if i < mirrored {
                data.swap(i, mirrored);
            }
        }
        for half in (0..bits).map(|stage| 1 << stage) {
            for chunk in data.chunks_exact_mut(2 * half) {
                let (low, high) = chunk.split_at_mut(half);
                for ((low, high), twiddle) in
                    low.iter_mut().zip(high).zip(self.0.iter().step_by(self.0.len() / (2 * half)))
                {
                    let product = *high * twiddle;
                    (*low, *high) = (*low + product, *low - product);
                }
            }
        }
    }

    /// Returns harmonics 1 to `max_harmonic` of a cycle that has one sample per twiddle factor. Each is the coefficient
    /// c for which the wave is Σ Re(c e^(inθ)).
    pub fn analyse(&self, cycle: &[f64], max_harmonic: usize) -> Vec<Complex64> {
        let length = cycle.len();
        let mut sums: Vec<Complex64> = cycle.iter().map(|&sample| sample.into()).collect();
        let orders = 1..=max_harmonic.min(length.saturating_sub(1) / 2);
        if length.is_power_of_two() {
            self.transform(&mut sums);
        } else {
            orders.clone().for_each(|n| {
                sums[n] = cycle.iter().enumerate().map(|(i, sample)| self.0[i * n % length] * sample).sum()
            });
        }
        orders.map(|n| sums[n].conj() * (2.0 / length as f64)).collect()
    }
}
