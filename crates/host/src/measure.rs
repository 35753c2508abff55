//! Measures rendered audio: levels, spectra, pitch, aliasing and loudness. Frequencies and sample rates are in Hz.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use std::cell::RefCell;
use std::collections::HashMap;
use std::f64::consts::TAU;
use std::rc::Rc;

/// The Kaiser window's shape parameter. It keeps the side lobes below −180 dB.
const KAISER_BETA: f64 = 24.0;
/// The half-width of the window's main lobe.
const MAIN_LOBE_BINS: f64 = 10.0;

/// Converts an amplitude ratio to dB, with a floor of −240 dB.
pub fn db(ratio: f64) -> f64 {
    20.0 * ratio.max(1e-12).log10()
}

/// Converts a frequency ratio to cents.
pub fn cents(ratio: f64) -> f64 {
    1200.0 * ratio.log2()
}

/// Returns a MIDI key's frequency in equal temperament, with A4 at 440 Hz.
pub fn hertz(key: impl Into<f64>) -> f64 {
    440.0 * ((key.into() - 69.0) / 12.0).exp2()
}

/// Returns the RMS level.
pub fn rms(samples: &[f32]) -> f64 {
    (samples.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / samples.len().max(1) as f64).sqrt()
}

/// Returns the largest magnitude. NaN counts as infinite.
pub fn peak(samples: &[f32]) -> f64 {
    samples.iter().map(|x| if x.is_nan() { f64::INFINITY } else { x.abs().into() }).fold(0.0, f64::max)
}

/// Returns the largest difference between neighbouring samples.
pub fn largest_step(samples: &[f32]) -> f64 {
    samples.windows(2).map(|pair| f64::from(pair[1] - pair[0]).abs()).fold(0.0, f64::max)
}

/// Applies a linear-phase FIR low-pass. The result lacks `half_length` samples at each end.
pub fn low_pass(samples: &[f32], cutoff: f64, rate: f64, half_length: usize) -> Vec<f32> {
    let tap = |index: usize| {
        let time = index as f64 - half_length as f64;
        let angle = TAU * cutoff / rate * time;
        let window = bessel_i0(14.0 * (1.0 - (time / half_length as f64).powi(2)).sqrt());
        window * if index == half_length { 1.0 } else { angle.sin() / angle }
    };
    let taps: Vec<f64> = (0..=2 * half_length).map(tap).collect();
    let total: f64 = taps.iter().sum();
    // With the taps in the outer loop, the additions of the inner loop are independent of each other.
    let mut sums = vec![0.0; (samples.len() + 1).saturating_sub(taps.len())];
    for (window, tap) in samples.windows(sums.len().max(1)).zip(&taps) {
        sums.iter_mut().zip(window).for_each(|(sum, &x)| *sum += f64::from(x) * tap);
    }
    sums.into_iter().map(|sum| (sum / total) as f32).collect()
}

/// Applies a linear-phase FIR high-pass, for a `cutoff` of a few kHz. The result lacks 64 samples at each end.
pub fn high_pass(samples: &[f32], cutoff: f64, rate: f64) -> Vec<f32> {
    const HALF_LENGTH: usize = 64;
    samples[HALF_LENGTH..].iter().zip(low_pass(samples, cutoff, rate, HALF_LENGTH)).map(|(x, low)| x - low).collect()
}

/// Returns the power in dB of each octave from 31.25 Hz to 16 kHz, summed over the channels. The last tenth of the
/// audio is faded out, so a sound that is cut off adds no click.
pub fn octave_levels(channels: &[&[f32]], rate: f64) -> [f64; 9] {
    let mut powers = [0.0; 9];
    for samples in channels {
        let length = samples.len() as f64;
        let fade = |index: usize| (TAU / 4.0 * (10.0 - 10.0 * index as f64 / length).min(1.0)).sin().powi(2);
        let mut faded: Vec<f64> = samples.iter().enumerate().map(|(index, &x)| f64::from(x) * fade(index)).collect();
        let fft = RealFftPlanner::new().plan_fft_forward(faded.len());
        let mut bins = fft.make_output_vec();
        fft.process(&mut faded, &mut bins).expect("the lengths fit the plan");
        for (bin, value) in bins.iter().enumerate() {
            let octave = (bin as f64 * rate / length / 31.25).log2();
            if (0.0..powers.len() as f64).contains(&octave) {
                powers[octave as usize] += value.norm_sqr() / (length * length);
            }
        }
    }
    powers.map(|power| db(power.sqrt()))
}

/// The spectrum of a steady signal, through a Kaiser window.
pub struct Spectrum {
    windowed: Vec<f64>,
    rate: f64,
    /// The amplitude at each bin, scaled so that a sine reads its own amplitude.
    pub levels: Vec<f64>,
}

fn bessel_i0(x: f64) -> f64 {
    let (mut sum, mut term) = (1.0, 1.0);
    for k in 1..60 {
        term = term * x * x / f64::from(4 * k * k);
        sum += term;
    }
    sum
}

/// Returns a cached window, because it costs more than the FFT and a test analyses many signals of one length.
fn kaiser_window(length: usize) -> Rc<[f64]> {
    thread_local!(static CACHE: RefCell<HashMap<usize, Rc<[f64]>>> = RefCell::default());
    let height =
        |i: usize| bessel_i0(KAISER_BETA * (1.0 - (2.0 * i as f64 / (length - 1) as f64 - 1.0).powi(2)).sqrt());
    CACHE.with_borrow_mut(|cache| cache.entry(length).or_insert_with(|| (0..length).map(height).collect()).clone())
}

impl Spectrum {
    /// Analyses all of `samples`.
    pub fn new(samples: &[f32], rate: f64) -> Self {
        let window = kaiser_window(samples.len());
        let gain = 2.0 / window.iter().sum::<f64>();
        let windowed: Vec<f64> = samples.iter().zip(&*window).map(|(&x, w)| f64::from(x) * w * gain).collect();
        let fft = RealFftPlanner::new().plan_fft_forward(windowed.len());
        let mut bins = fft.make_output_vec();
        fft.process(&mut windowed.clone(), &mut bins).expect("the lengths fit the plan");
        Self { windowed, rate, levels: bins.iter().map(|bin| bin.norm()).collect() }
    }

    /// Returns the spacing of [`Self::levels`] in Hz.
    pub fn bin_width(&self) -> f64 {
        self.rate / self.windowed.len() as f64
    }

    /// Returns each bin's frequency and amplitude.
    pub fn bins(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.levels.iter().enumerate().map(|(bin, &level)| (bin as f64 * self.bin_width(), level))
    }

    /// Returns the amplitude of the partial at exactly this frequency, which need not fall on a bin.
    pub fn partial(&self, frequency: f64) -> f64 {
        let rotation = Complex64::from_polar(1.0, TAU * frequency / self.rate);
        self.windowed.iter().fold(Complex64::new(0.0, 0.0), |sum, &x| sum * rotation + x).norm()
    }

    /// Returns the magnitude of the DC offset.
    pub fn dc_offset(&self) -> f64 {
        self.levels[0] / 2.0
    }

    /// Returns the frequency of the strongest partial from `low` to `high`, interpolated between bins.
    pub fn strongest(&self, low: f64, high: f64) -> f64 {
        let bin_of = |frequency: f64| ((frequency / self.bin_width()).round() as usize).clamp(1, self.levels.len() - 2);
        let bin = (bin_of(low)..=bin_of(high)).max_by(|&a, &b| self.levels[a].total_cmp(&self.levels[b])).unwrap_or(1);
        let [before, at, after] = [bin - 1, bin, bin + 1].map(|bin| (self.levels[bin] + 1e-30).ln());
        (bin as f64 + 0.5 * (before - after) / (before - 2.0 * at + after)) * self.bin_width()
    }

    /// Returns the frequency of the strongest partial within 3 % of `near`.
    pub fn pitch(&self, near: f64) -> f64 {
        let margin = (0.03 * near).max(2.0 * self.bin_width());
        self.strongest(near - margin, near + margin)
    }

    /// Returns the level of the strongest inharmonic bin relative to the strongest harmonic, in dB, for two bands: from
    /// 20 Hz to 20 kHz, and from 20 Hz to `fundamental`.
    pub fn aliasing(&self, fundamental: f64) -> [f64; 2] {
        let is_harmonic = |frequency: f64| {
            (frequency - (frequency / fundamental).round() * fundamental).abs() < MAIN_LOBE_BINS * self.bin_width()
        };
        let strongest = |harmonic: bool, low: f64, high: f64| {
            let in_band = self.bins().filter(|bin| (low..high).contains(&bin.0));
            in_band.filter(|bin| is_harmonic(bin.0) == harmonic).map(|bin| bin.1).fold(0.0, f64::max)
        };
        let reference = strongest(true, fundamental / 2.0, self.rate);
        [20_000.0, fundamental].map(|high| db(strongest(false, 20.0, high) / reference))
    }

    /// Returns the mean power of the bins from `low` to `high`, in dB.
    pub fn density(&self, low: f64, high: f64) -> f64 {
        let powers: Vec<f64> =
            self.bins().filter(|bin| (low..high).contains(&bin.0)).map(|bin| bin.1 * bin.1).collect();
        db((powers.iter().sum::<f64>() / powers.len() as f64).sqrt())
    }
}

/// Returns the highest momentary loudness in LUFS (ITU-R BS.1770: K-weighted, over 400 ms) of audio at 48 kHz.
pub fn momentary_loudness(channels: [&[f32]; 2]) -> f64 {
    /// The K-weighting biquads, a shelf and a high-pass, as b0, b1, b2, a1 and a2.
    const STAGES: [[f64; 5]; 2] = [
        [1.53512485958697, -2.69169618940638, 1.19839281085285, -1.69065929318241, 0.73248077421585],
        [1.0, -2.0, 1.0, -1.99004745483398, 0.99007225036621],
    ];
    const HOP: usize = 4800;
    let mut energies = vec![0.0; channels[0].len().div_ceil(HOP)];
    for channel in channels {
        let mut states = [[0.0; 2]; 2];
        for (index, &sample) in channel.iter().enumerate() {
            let mut weighted = f64::from(sample);
            for ([b0, b1, b2, a1, a2], state) in STAGES.iter().zip(&mut states) {
                let input = weighted;
                weighted = b0 * input + state[0];
                *state = [b1 * input - a1 * weighted + state[1], b2 * input - a2 * weighted];
            }
            energies[index / HOP] += weighted * weighted;
        }
    }
    let loudest = energies.windows(4).map(|window| window.iter().sum()).fold(0.0, f64::max);
    -0.691 + 10.0 * (loudest / (4 * HOP) as f64).log10()
}

/// The keys on which the saw waves of different synths are compared.
pub const PURITY_KEYS: [u8; 9] = [36, 48, 60, 72, 84, 91, 96, 103, 108];

/// Measures a saw from its spectrum on each of [`PURITY_KEYS`]. Returns, in dB, the worst alias, the worst alias below
/// the fundamental, and the largest level error among key 72's 30 harmonics up to 16 kHz.
pub fn saw_purity(tones: impl IntoIterator<Item = Spectrum>) -> [f64; 3] {
    let (mut anywhere, mut below, mut error) = (f64::MIN, f64::MIN, 0.0f64);
    for (key, tone) in PURITY_KEYS.into_iter().zip(tones) {
        let pitch = tone.pitch(hertz(key));
        let aliases = tone.aliasing(pitch);
        anywhere = anywhere.max(aliases[0]);
        below = below.max(aliases[1]);
        if key == 72 {
            let error_of = |n: f64| db(n * tone.partial(n * pitch) / tone.partial(pitch)).abs();
            error = (2..=30).map(f64::from).map(error_of).fold(0.0, f64::max);
        }
    }
    [anywhere, below, error]
}
