//! Finds the frame size of a wavetable whose file does not give it.
//!
//! There are two signs of a frame. It is like the next one. And it closes on itself: its end leads
//! into its own start at least as smoothly as into the next frame's.

use super::Audio;
use octavolt_patch::StoredWave;
use std::f64::consts::TAU;

/// Samples that a program may have added after the last frame.
pub const MOST_SPARE: usize = 4;
const USUAL: usize = StoredWave::DEFAULT_FRAME_SIZE;
/// Powers of two, and the size of the Adventure Kid cycles.
const SIZES: [usize; 10] = [32, 64, 128, 256, 512, 600, 1024, 2048, 4096, 8192];
/// A bank of WaveEdit's is 64 frames of 256 samples, in one channel of 16 bits.
const BANK_FRAME: usize = 256;
const BANK: usize = 64 * BANK_FRAME;

/// Without its bias.
struct Signal(Vec<f64>);

impl Signal {
    fn energy(&self) -> f64 {
        self.0.iter().map(|sample| sample * sample).sum()
    }

    /// 1 if it repeats after so many samples, and −1 if it is turned over there.
    fn likeness(&self, distance: usize) -> f64 {
        let pairs = || self.0.iter().zip(self.0.get(distance..).unwrap_or_default());
        2.0 * pairs().map(|(a, b)| a * b).sum::<f64>() / pairs().map(|(a, b)| a * a + b * b).sum::<f64>().max(1e-300)
    }

    /// How many times sharper the bend is where a frame of this size closes on itself than where it meets
    /// the next. It is far above 1 for a part of a cycle, and below 1 for frames that differ.
    fn openness(&self, size: usize) -> f64 {
        let floor = 1e-3 * (self.energy() / self.0.len() as f64).sqrt();
        let bend = |before: &[f64], after: &[f64]| {
            let [a, b, c, d] = [before[size - 2], before[size - 1], after[0], after[1]];
            floor + (a - 2.0 * b + c).abs() + (b - 2.0 * c + d).abs()
        };
        let frames = Vec::from_iter(self.0.chunks_exact(size));
        let at_seam =
            |pair: &[&[f64]]| (bend(pair[0], pair[0]) + bend(pair[1], pair[1])) / 2.0 / bend(pair[0], pair[1]);
        libm::exp(
            frames.windows(2).map(|pair| libm::log(at_seam(pair))).sum::<f64>() / (frames.len() - 1).max(1) as f64,
        )
    }

    /// The share of the energy that lies in the first three harmonics of frames of this size.
    fn low_share(&self, size: usize) -> f64 {
        let harmonic = |frame: &[f64], order: usize| {
            let turns = (0..size).map(|place| libm::sincos(TAU * (order * place) as f64 / size as f64));
            let (sine, cosine) =
                frame.iter().zip(turns).fold((0.0, 0.0), |sums, (x, turn)| (sums.0 + x * turn.0, sums.1 + x * turn.1));
            2.0 * (sine * sine + cosine * cosine) / size as f64
        };
        let low: f64 = self.0.chunks_exact(size).flat_map(|frame| [1, 2, 3].map(|order| harmonic(frame, order))).sum();
        low / self.energy()
    }

    /// The share of the energy that lies in the biases of frames of this size. The steps of one stepped
    /// cycle close on themselves as frames do, but are nothing but bias.
    fn bias_share(&self, size: usize) -> f64 {
        let bias_energy = |frame: &[f64]| frame.iter().sum::<f64>().powi(2) / size as f64;
        self.0.chunks_exact(size).map(bias_energy).sum::<f64>() / self.energy()
    }

    /// Many banks are cut from speech or from music, and show no frames at all. So this layout counts as a
    /// bank unless it clearly is eight frames of the usual size.
    fn is_bank(&self) -> bool {
        let (short, long) = (self.openness(BANK_FRAME), self.openness(USUAL));
        let is_low = long < 1.5 && short > 1.5 && self.low_share(USUAL) > 0.6;
        !(is_low || (long < 0.5 && short > 10.0))
    }

    fn may_have_frames_of(&self, size: usize) -> bool {
        let (own, double) = (self.likeness(size), self.likeness(2 * size));
        let is_half_a_frame = own < -0.5 || double > 0.9 && is_far_below(own, double);
        self.openness(size) < 1.5 && !is_half_a_frame && self.bias_share(size) < 0.5
    }

    fn has_frames_of(&self, size: usize) -> bool {
        let (openness, frames) = (self.openness(size), self.0.len() / size);
        let [half, own, double] = [size / 2, size, 2 * size].map(|distance| self.likeness(distance));
        // A long cycle with a weak fundamental is like itself after half of it too, but less so.
        let is_shortest = own - half > 0.3 || own > 0.9 && is_far_below(half, own);
        let is_period = own > 0.3 && is_shortest && (frames < 4 || !is_far_below(own, double));
        // A single cycle can ring, so a few frames have to be nearly equal.
        let is_sure = own > 0.9 || frames >= 8 && self.0.len() > 2 * USUAL;
        let is_stitched = openness < 0.4 && frames >= 8 && own > -0.2;
        let is_repeated = is_period && is_sure && openness < 3.0 && (frames >= 4 || size >= USUAL);
        is_repeated || (is_stitched && self.bias_share(size) < 0.5)
    }
}

/// Compares two likenesses by how far each is from 1.
fn is_far_below(lower: f64, higher: f64) -> bool {
    1.0 - lower > 2.0 * (1.0 - higher) + 0.02
}

pub fn find_size(audio: &Audio) -> Option<usize> {
    let length = audio.samples.len();
    let start = &audio.samples[..length.min(StoredWave::MAX_TABLE_LENGTH)];
    let bias = start.iter().sum::<f64>() / start.len() as f64;
    let signal = Signal(start.iter().map(|sample| sample - bias).collect());
    if length == BANK && audio.is_plain && audio.rate == 44_100 && signal.is_bank() {
        return Some(BANK_FRAME);
    }
    let divides = |size: usize| length % size <= MOST_SPARE.min(size / 256) && length / size > 1;
    let is_usual = divides(USUAL) && signal.may_have_frames_of(USUAL);
    let mut candidates = SIZES.into_iter().filter(|&size| divides(size) && !(is_usual && size >= USUAL));
    let as_one_cycle = Some(length).filter(|length| length <= StoredWave::FRAME_SIZES.end());
    let found = candidates.find(|&size| signal.has_frames_of(size));
    found.or(is_usual.then_some(USUAL)).or(as_one_cycle).or(divides(USUAL).then_some(USUAL))
}
