//! Synthesises the factory wavetables and the factory sample.

use super::fourier::Fourier;
use super::sample_data::SampleData;
use super::wavetable::Wavetable;
use libm::{exp, exp2, pow, sin};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

const FRAMES: usize = 9;
const CYCLE: usize = 2048;

/// Defines a table's frames. The function's first argument is the position in the table, from 0 to 1.
pub enum FrameFormula {
    /// Returns the amplitude of the nth sine harmonic.
    Harmonics(fn(f64, f64) -> f64),
    /// Returns the wave at a point of its cycle, from 0 to 1.
    Cycle(fn(f64, f64) -> f64),
}

/// Interpolates linearly between evenly spaced stops.
fn interpolate(position: f64, stops: &[f64]) -> f64 {
    let scaled = position * (stops.len() - 1) as f64;
    let index = (scaled as usize).min(stops.len() - 2);
    stops[index] + (stops[index + 1] - stops[index]) * (scaled - index as f64)
}

fn gaussian(x: f64, centre: f64, width: f64) -> f64 {
    exp(-pow((x - centre) / width, 2.0))
}

/// Morphs through a sine, a triangle, a saw, a square and a narrow pulse.
fn basic(position: f64, n: f64) -> f64 {
    let odd = n % 2.0;
    let alternating = 2.0 * odd - 1.0;
    interpolate(
        position,
        &[f64::from(n == 1.0), sin(PI * n / 2.0) / (n * n), alternating / n, odd / n, sin(PI * n / 7.0) / n * 2.0],
    )
}

/// Pulls out organ drawbars one after another.
fn organ(position: f64, n: f64) -> f64 {
    let order = [1.0, 2.0, 3.0, 4.0, 8.0, 6.0, 16.0, 10.0, 12.0].iter().position(|&bar| bar == n);
    order.map_or(0.0, |order| (position * 8.0 + 1.0 - order as f64).clamp(0.0, 1.0) / pow(n, 0.35))
}

/// Morphs through U, O, A, E and I, with the formants placed for the C below middle C.
fn vowel(position: f64, n: f64) -> f64 {
    let [first, second] =
        [[2.4, 3.4, 5.6, 3.7, 2.1], [5.7, 6.3, 8.3, 14.1, 17.5]].map(|stops| interpolate(position, &stops));
    0.35 / (n * n) + gaussian(n, first, 1.1) + 0.45 * gaussian(n, second, 1.4) + 0.12 * gaussian(n, 20.0, 2.5)
}

/// Sweeps a band upwards over sparse, high partials.
fn bell(position: f64, n: f64) -> f64 {
    let is_partial = [1.0, 3.0, 5.0, 8.0, 11.0, 17.0, 23.0, 29.0, 38.0, 47.0].contains(&n);
    f64::from(is_partial) * (f64::from(n == 1.0) * 0.6 + gaussian(libm::log2(n), 4.6 * position, 1.1))
}

/// Sweeps a hard-synced saw up to three octaves above its master.
fn sync(position: f64, time: f64) -> f64 {
    2.0 * ((time + 0.5).fract() * (exp2(2.9 * position) + 0.3 * position)).fract() - 1.0
}

/// Folds a sine more and more deeply.
fn fold(position: f64, time: f64) -> f64 {
    sin((0.8 + 9.0 * position) * sin(TAU * time) + 0.6 * position) + 0.4 * sin(TAU * time)
}

impl Wavetable {
    pub const FACTORY: [(&str, FrameFormula); 6] = [
        ("Basic", FrameFormula::Harmonics(basic)),
        ("Organ", FrameFormula::Harmonics(organ)),
        ("Vowel", FrameFormula::Harmonics(vowel)),
        ("Bell", FrameFormula::Harmonics(bell)),
        ("Sync", FrameFormula::Cycle(sync)),
        ("Fold", FrameFormula::Cycle(fold)),
    ];

    /// Builds a factory table, with the same power in every frame.
    pub fn factory(formula: &FrameFormula) -> Self {
        let fourier = Fourier::new(CYCLE);
        let frame = |index: usize| {
            let position = index as f64 / (FRAMES - 1) as f64;
            let spectrum: Vec<Complex64> = match formula {
                FrameFormula::Harmonics(level) => {
                    (1..=Self::HARMONICS).map(|n| Complex64::new(0.0, -level(position, n as f64))).collect()
                }
                FrameFormula::Cycle(wave) => fourier.analyse(
                    &(0..CYCLE).map(|i| wave(position, i as f64 / CYCLE as f64)).collect::<Vec<_>>(),
                    Self::HARMONICS,
                ),
            };
            let norm = spectrum.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
            spectrum.into_iter().map(|harmonic| harmonic / norm).collect()
        };
        Self::from_spectra((0..FRAMES).map(frame).collect())
    }
}

impl SampleData {
    /// Synthesises a struck string at middle C, whose bright partials decay into a loop.
    pub fn factory() -> Self {
        /// At this rate a cycle of middle C is a whole number of samples, within 0.01 cent.
        const RATE: u32 = 48_139;
        const PERIOD: usize = 184;
        const DECAY: usize = 128 * PERIOD;
        let sines: Vec<f64> = (0..PERIOD).map(|i| sin(TAU * i as f64 / PERIOD as f64)).collect();
        let mut samples = vec![0.0; DECAY + PERIOD];
        for n in 1..=36 {
            // The hammer strikes at a seventh of the string.
            let order = n as f64;
            let steady = pow(order, -1.7);
            let mut struck = 0.55 * sin(PI * order / 7.0) * pow(order, -0.9);
            let decay = exp(-(2.0 + 0.5 * order) / DECAY as f64);
            for (i, sample) in samples.iter_mut().enumerate() {
                // The last of the strike is faded out, so that the loop is perfectly steady.
                *sample += (steady + struck * DECAY.saturating_sub(i) as f64 / DECAY as f64)
                    * sines[(i * n + n * n * 5) % PERIOD];
                struck *= decay;
            }
        }
        samples.iter_mut().zip(0..48).for_each(|(sample, i)| *sample *= f64::from(i) / 48.0);
        Self::new(&samples, RATE, DECAY, &samples[DECAY..])
    }
}
