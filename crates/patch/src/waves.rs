//! Holds a user's wavetable or sample in two forms: as stored in presets and states, and as prepared for playback. The
//! second is always built from the first, so a reopened project gives the same bits.

use super::hash::fnv;
use super::table::OSCILLATORS;
use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use octavolt_dsp::osc::{SampleData, WaveSource, Wavetable};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, PoisonError, Weak};

const FULL_SCALE: f64 = ((1 << 23) - 1) as f64;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredWave {
    pub name: String,
    pub rate: u32,
    /// The start and the exclusive end, in samples, of a sample's loop or of a wavetable's first frame.
    pub span: [usize; 2],
    /// The audio as mono 24-bit little-endian PCM, in Base64.
    pub data: String,
    /// One period of the loop, if it is not simply `span` played forwards. Encoded like `data`; since version 2.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub loop_data: String,
}

enum Prepared {
    Wavetable(Wavetable),
    Sample(Box<SampleData>),
}

pub struct UserWave {
    pub stored: StoredWave,
    pub hash: u64,
    /// Shared by every wave in this process that has the same audio.
    prepared: Arc<Prepared>,
}

/// A user wave, or none, for each oscillator.
pub type UserWaves = [Option<Arc<UserWave>>; OSCILLATORS];

/// The prepared waves that are in use anywhere in this process, by source and hash.
static CACHE: Mutex<Vec<(WaveSource, u64, Weak<Prepared>)>> = Mutex::new(Vec::new());

impl PartialEq for UserWave {
    fn eq(&self, other: &Self) -> bool {
        self.stored == other.stored
    }
}

impl std::fmt::Debug for UserWave {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} ({:016x})", self.stored.name, self.hash)
    }
}

fn decode(data: &mut String, max_samples: usize) -> Result<Vec<u8>> {
    data.retain(|c| !c.is_ascii_whitespace());
    ensure!(data.len() <= 4 * max_samples, "its audio has {} samples; the limit is {max_samples}", data.len() / 4);
    BASE64_STANDARD.decode(data).context("its audio is damaged")
}

fn samples_of(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|&[a, b, c]| f64::from(i32::from_le_bytes([0, a, b, c]) >> 8)).collect()
}

impl StoredWave {
    pub const MAX_SECONDS: u32 = 60;
    pub const MAX_RATE: u32 = 96_000;
    pub const FRAME_SIZES: RangeInclusive<usize> = 3..=16_384;
    /// The default frame size in samples, and the only one in format version 1.
    pub const DEFAULT_FRAME_SIZE: usize = 2048;
    /// In samples. Frames that are not played are stored too, so that the user can choose another frame size.
    pub const MAX_TABLE_LENGTH: usize = 1 << 20;
    /// In samples. The extra seconds allow for the change of rate that applies a file's fine tuning.
    pub const MAX_SAMPLE_LENGTH: usize = (Self::MAX_SECONDS as usize + 4) * Self::MAX_RATE as usize;

    /// Encodes audio for storage, normalising its peak to full scale.
    pub fn new(name: String, rate: u32, span: [usize; 2], samples: &[f64], loop_samples: &[f64]) -> Self {
        let gain =
            FULL_SCALE / samples.iter().chain(loop_samples).fold(1e-300, |peak: f64, sample| peak.max(sample.abs()));
        let encode = |samples: &[f64]| {
            let bytes = |sample: &f64| ((sample * gain).round() as i32).to_le_bytes().into_iter().take(3);
            BASE64_STANDARD.encode(Vec::from_iter(samples.iter().flat_map(bytes)))
        };
        Self { name, rate, span, data: encode(samples), loop_data: encode(loop_samples) }
    }

    /// Returns the length in samples.
    pub fn length(&self) -> usize {
        self.data.len() / 4
    }

    /// Returns the indices of the frames that are played: all of them, or `max_frames` evenly spaced ones.
    pub fn kept_frames(frames: usize, max_frames: usize) -> impl Iterator<Item = usize> {
        let kept = frames.min(max_frames);
        (0..kept).map(move |index| index * (frames - 1) / (kept - 1).max(1))
    }

    /// Validates and decodes the audio, and builds the tables for playback. This can take seconds.
    pub fn prepare(mut self, source: WaveSource) -> Result<Arc<UserWave>> {
        let is_table = source == WaveSource::Wavetable;
        let bytes = decode(&mut self.data, if is_table { Self::MAX_TABLE_LENGTH } else { Self::MAX_SAMPLE_LENGTH })?;
        let loop_bytes = decode(&mut self.loop_data, if is_table { 0 } else { 2 * Self::MAX_SAMPLE_LENGTH })?;
        let ([start, end], length) = (self.span, bytes.len() / 3);
        ensure!(start < end && end <= length, "its span of {start} to {end} does not lie within its {length} samples");
        let (min, max) = Self::FRAME_SIZES.into_inner();
        ensure!(!is_table || end <= max, "its frames have {end} samples; they can have {min} to {max}");
        let is_rate_valid = is_table || (1..=Self::MAX_RATE).contains(&self.rate);
        ensure!(is_rate_valid, "its rate of {} Hz is outside 1 to {}", self.rate, Self::MAX_RATE);

        let numbers = [self.rate.into(), start as u64, end as u64].into_iter().flat_map(u64::to_le_bytes);
        let hash = fnv(bytes.iter().copied().chain(numbers).chain(loop_bytes.iter().copied()));
        let prepared = get_or_prepare(source, hash, || {
            let (samples, loop_samples) = (samples_of(&bytes), samples_of(&loop_bytes));
            if is_table {
                let frames = Self::kept_frames(length / end, Wavetable::MAX_FRAMES);
                let kept = Vec::from_iter(frames.flat_map(|frame| &samples[frame * end..][..end]).copied());
                return Prepared::Wavetable(Wavetable::from_cycles(&kept, end));
            }
            let period = if loop_samples.is_empty() { &samples[start..end] } else { &loop_samples };
            Prepared::Sample(Box::new(SampleData::new(&samples, self.rate, start, period)))
        });
        Ok(Arc::new(UserWave { stored: self, hash, prepared }))
    }
}

/// Returns the cached wave with this source and hash, or prepares it. No lock is held meanwhile, as that is slow.
fn get_or_prepare(source: WaveSource, hash: u64, prepare: impl FnOnce() -> Prepared) -> Arc<Prepared> {
    let cache = || CACHE.lock().unwrap_or_else(PoisonError::into_inner);
    let cached =
        cache().iter().filter(|entry| (entry.0, entry.1) == (source, hash)).find_map(|entry| entry.2.upgrade());
    cached.unwrap_or_else(|| {
        let prepared = Arc::new(prepare());
        let mut cache = cache();
        cache.retain(|entry| entry.2.strong_count() > 0);
        cache.push((source, hash, Arc::downgrade(&prepared)));
        prepared
    })
}

impl UserWave {
    pub fn wavetable(&self) -> Option<&Wavetable> {
        if let Prepared::Wavetable(table) = &*self.prepared { Some(table) } else { None }
    }

    pub fn sample(&self) -> Option<&SampleData> {
        if let Prepared::Sample(sample) = &*self.prepared { Some(sample) } else { None }
    }

    /// Returns the memory that the wave takes, in bytes.
    pub fn bytes(&self) -> usize {
        let prepared = match &*self.prepared {
            Prepared::Wavetable(table) => size_of_val(table.samples()),
            Prepared::Sample(sample) => sample.bytes(),
        };
        prepared + self.stored.data.len() + self.stored.loop_data.len()
    }
}
