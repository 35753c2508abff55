//! The built-in wavetables and the built-in recording, from formulas.

use super::fourier::Circle;
use super::recording::Recording;
use super::wavetable::Wavetable;
use libm::{exp, exp2, pow, sin};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

const FRAMES: usize = 9;
const CYCLE: usize = 2048;

/// How a table's frame is made at a position from 0 to 1.
pub enum Recipe {
    /// The level of the sine at each harmonic.
    Harmonics(fn(f64, f64) -> f64),
    /// The wave at each point of its cycle, from 0 to 1.
    Cycle(fn(f64, f64) -> f64),
}

/// A value between those of evenly spaced stops.
fn between(position: f64, stops: &[f64]) -> f64 {
    let place = position * (stops.len() - 1) as f64;
    let index = (place as usize).min(stops.len() - 2);
    stops[index] + (stops[index + 1] - stops[index]) * (place - index as f64)
}

fn bump(x: f64, centre: f64, width: f64) -> f64 {
    exp(-pow((x - centre) / width, 2.0))
}

/// Sine, triangle, saw, square, narrow pulse.
fn basic(position: f64, n: f64) -> f64 {
    let odd = n % 2.0;
    let alternating = 2.0 * odd - 1.0;
    between(
        position,
        &[f64::from(n == 1.0), sin(PI * n / 2.0) / (n * n), alternating / n, odd / n, sin(PI * n / 7.0) / n * 2.0],
    )
}

/// Drawbars that are pulled out one after another.
fn organ(position: f64, n: f64) -> f64 {
    let order = [1.0, 2.0, 3.0, 4.0, 8.0, 6.0, 16.0, 10.0, 12.0].iter().position(|&bar| bar == n);
    order.map_or(0.0, |order| (position * 8.0 + 1.0 - order as f64).clamp(0.0, 1.0) / pow(n, 0.35))
}

/// U, O, A, E, I as they are around the C below middle C.
fn vowel(position: f64, n: f64) -> f64 {
    let [first, second] =
        [[2.4, 3.4, 5.6, 3.7, 2.1], [5.7, 6.3, 8.3, 14.1, 17.5]].map(|stops| between(position, &stops));
    0.35 / (n * n) + bump(n, first, 1.1) + 0.45 * bump(n, second, 1.4) + 0.12 * bump(n, 20.0, 2.5)
}

/// Sparse, high partials that come in from below.
fn bell(position: f64, n: f64) -> f64 {
    let is_partial = [1.0, 3.0, 5.0, 8.0, 11.0, 17.0, 23.0, 29.0, 38.0, 47.0].contains(&n);
    f64::from(is_partial) * (f64::from(n == 1.0) * 0.6 + bump(libm::log2(n), 4.6 * position, 1.1))
}

/// A saw that is reset by one up to three octaves lower.
fn sync(position: f64, time: f64) -> f64 {
    2.0 * ((time + 0.5).fract() * (exp2(2.9 * position) + 0.3 * position)).fract() - 1.0
}

/// A sine that is folded back on itself.
fn fold(position: f64, time: f64) -> f64 {
    sin((0.8 + 9.0 * position) * sin(TAU * time) + 0.6 * position) + 0.4 * sin(TAU * time)
}

impl Wavetable {
    pub const FACTORY: [(&str, Recipe); 6] = [
        ("Basic", Recipe::Harmonics(basic)),
        ("Organ", Recipe::Harmonics(organ)),
        ("Vowel", Recipe::Harmonics(vowel)),
        ("Bell", Recipe::Harmonics(bell)),
        ("Sync", Recipe::Cycle(sync)),
        ("Fold", Recipe::Cycle(fold)),
    ];

    /// Every frame gets the same power.
    pub fn factory(recipe: &Recipe) -> Self {
        let circle = Circle::new(CYCLE);
        let frame = |index: usize| {
            let position = index as f64 / (FRAMES - 1) as f64;
            let spectrum: Vec<Complex64> = match recipe {
                Recipe::Harmonics(level) => {
                    (1..=Self::HARMONICS).map(|n| Complex64::new(0.0, -level(position, n as f64))).collect()
                }
                Recipe::Cycle(wave) => circle.analyse(
                    &(0..CYCLE).map(|i| wave(position, i as f64 / CYCLE as f64)).collect::<Vec<_>>(),
                    Self::HARMONICS,
                ),
            };
            let size = spectrum.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
            spectrum.into_iter().map(|harmonic| harmonic / size).collect()
        };
        Self::from_spectra((0..FRAMES).map(frame).collect())
    }
}

impl Recording {
    /// A struck string at middle C, whose bright partials die away into a loop.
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
