//! A mipmapped wavetable. Each frame is stored at twenty bandwidths, a fourth or a fifth apart, so that one of them
//! reaches 16 kHz on any key and at any rate from 44.1 kHz up.

use super::fourier::Fourier;
use crate::design::sinc;
use crate::fixed::{Audio, unit};
use num_complex::Complex64;

/// The loudest frame is scaled to this RMS level, a little under a saw's, unless its peak would exceed `MAX_PEAK`.
const LEVEL: f64 = 0.52;
const MAX_PEAK: f64 = 6.0;

pub struct Wavetable(Vec<Audio>);

impl Wavetable {
    /// The most harmonics in a frame.
    pub const HARMONICS: usize = Self::LEVEL_HARMONICS[0];
    pub const LEVELS: usize = 20;
    pub const LEVEL_HARMONICS: [usize; Self::LEVELS] =
        [1024, 768, 512, 384, 256, 192, 128, 96, 64, 48, 32, 24, 16, 12, 8, 6, 4, 3, 2, 1];
    pub const MAX_FRAMES: usize = 256;
    /// log2 of each level's length. Linear interpolation needs many samples for each harmonic.
    pub const SIZE_BITS: [i32; Self::LEVELS] =
        [12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 11, 11, 10, 10, 10, 10, 10, 10, 10, 10];
    /// The start of each level within a frame, then the frame's length. Each level ends with its first sample again.
    pub const STARTS: [i32; Self::LEVELS + 1] = {
        let mut starts = [0; Self::LEVELS + 1];
        let mut level = 0;
        while level < Self::LEVELS {
            starts[level + 1] = starts[level] + (1 << Self::SIZE_BITS[level]) + 1;
            level += 1;
        }
        starts
    };
    pub const STRIDE: usize = Self::STARTS[Self::LEVELS] as usize;

    /// Builds a table from consecutive cycles of `length` samples each.
    pub fn from_cycles(samples: &[f64], length: usize) -> Self {
        let fourier = Fourier::new(length);
        Self::from_spectra(samples.chunks_exact(length).map(|cycle| fourier.analyse(cycle, Self::HARMONICS)).collect())
    }

    /// Builds a table from each frame's harmonics, the fundamental first.
    pub(super) fn from_spectra(spectra: Vec<Vec<Complex64>>) -> Self {
        let fourier = Fourier::new(1 << Self::SIZE_BITS[0]);
        let mut samples: Vec<f32> = Vec::with_capacity(spectra.len() * Self::STRIDE);
        for spectrum in &spectra {
            for (harmonics, bits) in Self::LEVEL_HARMONICS.into_iter().zip(Self::SIZE_BITS) {
                let mut cycle = vec![Complex64::ZERO; 1 << bits];
                for (n, harmonic) in (1..).zip(spectrum).take(harmonics) {
                    // Compensate for the droop of linear interpolation.
                    let droop = sinc(n as f64 / cycle.len() as f64);
                    cycle[n] = harmonic / (droop * droop);
                }
                fourier.transform(&mut cycle);
                samples.extend(cycle.iter().chain(&cycle[..1]).map(|point| point.re as f32));
            }
        }
        let power = spectra
            .iter()
            .map(|spectrum| spectrum.iter().map(Complex64::norm_sqr).sum::<f64>() / 2.0)
            .fold(1e-30, f64::max);
        let peak = samples.iter().fold(1e-15, |peak: f32, sample| peak.max(sample.abs()));
        let gain = (LEVEL / power.sqrt()).min(MAX_PEAK / f64::from(peak));
        Self(samples.into_iter().map(|sample| unit(f64::from(sample) * gain)).collect())
    }

    #[inline(always)]
    pub fn samples(&self) -> &[Audio] {
        &self.0
    }

    #[inline(always)]
    pub fn frames(&self) -> usize {
        self.0.len() / Self::STRIDE
    }
}
