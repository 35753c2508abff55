//! Detects the frame size of a wavetable whose file does not state it.
//!
//! Two things mark a frame. It correlates with the next frame, and it loops smoothly: its end leads into its own start
//! at least as smoothly as into the start of the next.

use super::audio::Audio;
use octavolt_patch::StoredWave;
use std::f64::consts::TAU;

/// The number of samples that a program may have added after the last frame.
pub const MAX_SPARE_SAMPLES: usize = 4;
const DEFAULT_SIZE: usize = StoredWave::DEFAULT_FRAME_SIZE;
/// Powers of two, and the size of the Adventure Kid cycles.
const SIZES: [usize; 10] = [32, 64, 128, 256, 512, 600, 1024, 2048, 4096, 8192];
/// A WaveEdit bank is 64 frames of 256 samples, in 16-bit mono.
const BANK_FRAME: usize = 256;
const BANK_LENGTH: usize = 64 * BANK_FRAME;

/// Audio with its DC offset removed.
struct Signal(Vec<f64>);

impl Signal {
    fn energy(&self) -> f64 {
        self.0.iter().map(|sample| sample * sample).sum()
    }

    /// Returns the normalised autocorrelation: 1 if the signal repeats after `lag` samples, and −1 if it inverts.
    fn correlation(&self, lag: usize) -> f64 {
        let pairs = || self.0.iter().zip(self.0.get(lag..).unwrap_or_default());
        2.0 * pairs().map(|(a, b)| a * b).sum::<f64>() / pairs().map(|(a, b)| a * a + b * b).sum::<f64>().max(1e-300)
    }

    /// Returns how much sharper the corner is where a frame of this size loops than where it meets the next frame, as a
    /// geometric mean. It is far above 1 for a fragment of a cycle, and below 1 for true frames that differ.
    fn seam_ratio(&self, size: usize) -> f64 {
        let floor = 1e-3 * (self.energy() / self.0.len() as f64).sqrt();
        let corner = |before: &[f64], after: &[f64]| {
            let [a, b, c, d] = [before[size - 2], before[size - 1], after[0], after[1]];
            floor + (a - 2.0 * b + c).abs() + (b - 2.0 * c + d).abs()
        };
        let frames = Vec::from_iter(self.0.chunks_exact(size));
        let at_seam =
            |pair: &[&[f64]]| (corner(pair[0], pair[0]) + corner(pair[1], pair[1])) / 2.0 / corner(pair[0], pair[1]);
        let log_sum: f64 = frames.windows(2).map(|pair| libm::log(at_seam(pair))).sum();
        libm::exp(log_sum / (frames.len() - 1).max(1) as f64)
    }

    /// Returns the fraction of the energy that is in the first three harmonics of frames of this size.
    fn low_fraction(&self, size: usize) -> f64 {
        let harmonic = |frame: &[f64], order: usize| {
            let basis = (0..size).map(|n| libm::sincos(TAU * (order * n) as f64 / size as f64));
            let (sine, cosine) =
                frame.iter().zip(basis).fold((0.0, 0.0), |sums, (x, (sin, cos))| (sums.0 + x * sin, sums.1 + x * cos));
            2.0 * (sine * sine + cosine * cosine) / size as f64
        };
        let low: f64 = self.0.chunks_exact(size).flat_map(|frame| [1, 2, 3].map(|order| harmonic(frame, order))).sum();
        low / self.energy()
    }

    /// Returns the fraction of the energy that is in the DC offsets of frames of this size. The steps of one stepped
    /// cycle loop as smoothly as frames do, but are pure DC.
    fn dc_fraction(&self, size: usize) -> f64 {
        let dc_energy = |frame: &[f64]| frame.iter().sum::<f64>().powi(2) / size as f64;
        self.0.chunks_exact(size).map(dc_energy).sum::<f64>() / self.energy()
    }

    /// Returns whether audio of a bank's length is a WaveEdit bank. Many banks are cut from speech or music and show no
    /// frames at all, so the answer is yes unless the audio is clearly eight frames of the default size.
    fn is_bank(&self) -> bool {
        let (short, long) = (self.seam_ratio(BANK_FRAME), self.seam_ratio(DEFAULT_SIZE));
        let is_low = long < 1.5 && short > 1.5 && self.low_fraction(DEFAULT_SIZE) > 0.6;
        !(is_low || (long < 0.5 && short > 10.0))
    }

    /// Returns whether nothing rules out frames of this size.
    fn may_have_frames_of(&self, size: usize) -> bool {
        let (full, double) = (self.correlation(size), self.correlation(2 * size));
        let is_half_a_frame = full < -0.5 || double > 0.9 && is_far_below(full, double);
        self.seam_ratio(size) < 1.5 && !is_half_a_frame && self.dc_fraction(size) < 0.5
    }

    /// Returns whether there is positive evidence for frames of this size.
    fn has_frames_of(&self, size: usize) -> bool {
        let (seam_ratio, frames) = (self.seam_ratio(size), self.0.len() / size);
        let [half, full, double] = [size / 2, size, 2 * size].map(|lag| self.correlation(lag));
        // A long cycle with a weak fundamental also correlates at half its length, but less strongly.
        let is_shortest = full - half > 0.3 || full > 0.9 && is_far_below(half, full);
        let is_period = full > 0.3 && is_shortest && (frames < 4 || !is_far_below(full, double));
        // A single cycle can ring, so a few frames have to be nearly equal.
        let is_sure = full > 0.9 || frames >= 8 && self.0.len() > 2 * DEFAULT_SIZE;
        let loops_smoothly = seam_ratio < 0.4 && frames >= 8 && full > -0.2;
        let is_repeated = is_period && is_sure && seam_ratio < 3.0 && (frames >= 4 || size >= DEFAULT_SIZE);
        is_repeated || (loops_smoothly && self.dc_fraction(size) < 0.5)
    }
}

/// Returns whether the correlation `lower` is more than twice as far from 1 as `higher` is.
fn is_far_below(lower: f64, higher: f64) -> bool {
    1.0 - lower > 2.0 * (1.0 - higher) + 0.02
}

pub fn find_size(audio: &Audio) -> Option<usize> {
    let length = audio.samples.len();
    let start = &audio.samples[..length.min(StoredWave::MAX_TABLE_LENGTH)];
    let dc = start.iter().sum::<f64>() / start.len() as f64;
    let signal = Signal(start.iter().map(|sample| sample - dc).collect());
    if length == BANK_LENGTH && audio.is_mono_16_bit && audio.rate == 44_100 && signal.is_bank() {
        return Some(BANK_FRAME);
    }
    let divides = |size: usize| length % size <= MAX_SPARE_SAMPLES.min(size / 256) && length / size > 1;
    let is_default = divides(DEFAULT_SIZE) && signal.may_have_frames_of(DEFAULT_SIZE);
    let mut candidates = SIZES.into_iter().filter(|&size| divides(size) && !(is_default && size >= DEFAULT_SIZE));
    let as_one_cycle = Some(length).filter(|length| length <= StoredWave::FRAME_SIZES.end());
    let found = candidates.find(|&size| signal.has_frames_of(size));
    found.or(is_default.then_some(DEFAULT_SIZE)).or(as_one_cycle).or(divides(DEFAULT_SIZE).then_some(DEFAULT_SIZE))
}
