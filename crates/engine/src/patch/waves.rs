//! A user's wavetable or sample: the audio that is kept in presets and state, and the same audio
//! prepared for playing. Preparing starts from what is kept, so a reopened project has the same bits.

use super::files::{self, MEGABYTE};
use super::hash::fnv;
use super::table::OSCILLATORS;
use super::wav;
use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use octavolt_dsp::osc::{Material, Recording, Wavetable, halve};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

const LARGEST_FILE: u64 = 384 * MEGABYTE;
/// A sample at a higher rate is halved until it fits; it loses nothing that can be heard.
const HIGHEST_RATE: u32 = 96_000;
const FRAME: usize = 2048;
const LONGEST_CYCLE: usize = 16_384;
const FULL_SCALE: f64 = ((1 << 23) - 1) as f64;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredWave {
    pub name: String,
    pub rate: u32,
    /// A sample's loop, or the first frame of a wavetable: its start, and the sample after its end.
    pub span: [usize; 2],
    /// Mono, 24 bits, little-endian, in Base64.
    pub data: String,
}

enum Prepared {
    Wavetable(Wavetable),
    Sample(Box<Recording>),
}

pub struct UserWave {
    pub stored: StoredWave,
    pub hash: u64,
    prepared: Prepared,
}

/// One for each oscillator.
pub type UserWaves = [Option<Arc<UserWave>>; OSCILLATORS];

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

impl StoredWave {
    fn new(name: String, rate: u32, span: [usize; 2], samples: &[f64]) -> Self {
        let gain = FULL_SCALE / samples.iter().fold(1e-300, |peak: f64, sample| peak.max(sample.abs()));
        let bytes: Vec<u8> = samples
            .iter()
            .flat_map(|sample| ((sample * gain).round() as i32).to_le_bytes().into_iter().take(3))
            .collect();
        Self { name, rate, span, data: BASE64_STANDARD.encode(bytes) }
    }

    pub fn prepare(mut self, material: Material) -> Result<Arc<UserWave>> {
        let longest = match material {
            Material::Wavetable => Wavetable::MOST_FRAMES * FRAME,
            _ => (wav::LONGEST_SECONDS as usize + 1) * HIGHEST_RATE as usize,
        };
        self.data.retain(|c| !c.is_ascii_whitespace());
        ensure!(self.data.len() <= 4 * longest, "its audio is longer than {longest} samples");
        let bytes = BASE64_STANDARD.decode(&self.data).context("its audio is damaged")?;
        let samples: Vec<f64> =
            bytes.as_chunks().0.iter().map(|&[a, b, c]| f64::from(i32::from_le_bytes([0, a, b, c]) >> 8)).collect();
        let [start, end] = self.span;
        ensure!(start < end && end <= samples.len(), "its span does not lie within its {} samples", samples.len());
        let prepared = if material == Material::Wavetable {
            let is_table = end == FRAME || (end == samples.len() && end <= LONGEST_CYCLE);
            ensure!(is_table, "its span is neither one cycle nor a frame of {FRAME} samples");
            Prepared::Wavetable(Wavetable::from_cycles(&samples, end))
        } else {
            ensure!(
                (1..=HIGHEST_RATE).contains(&self.rate),
                "its rate of {} Hz is outside 1 to {HIGHEST_RATE}",
                self.rate
            );
            Prepared::Sample(Box::new(Recording::new(&samples, self.rate, start..end)))
        };
        let hash = fnv(bytes
            .into_iter()
            .chain([self.rate.into(), start as u64, end as u64].into_iter().flat_map(u64::to_le_bytes)));
        Ok(Arc::new(UserWave { stored: self, hash, prepared }))
    }
}

impl UserWave {
    /// Reads a WAV file. Also returns the root key that it names.
    pub fn load(material: Material, path: &Path) -> Result<(Arc<Self>, Option<u8>)> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let context = || format!("cannot use {}", path.display());
        let wav = wav::parse(&files::read(path, LARGEST_FILE)?).with_context(context)?;
        let root = wav.root;
        let stored = if material == Material::Wavetable {
            as_wavetable(name, &wav).with_context(context)?
        } else {
            as_sample(name, wav)
        };
        Ok((stored.prepare(material).with_context(context)?, root))
    }

    pub fn wavetable(&self) -> Option<&Wavetable> {
        if let Prepared::Wavetable(table) = &self.prepared { Some(table) } else { None }
    }

    pub fn recording(&self) -> Option<&Recording> {
        if let Prepared::Sample(recording) = &self.prepared { Some(recording) } else { None }
    }
}

/// One cycle, or frames of 2,048 samples. Of more than 256 frames it keeps that many, evenly spaced.
fn as_wavetable(name: String, wav: &wav::Wav) -> Result<StoredWave> {
    let length = wav.samples.len();
    let frames = length / FRAME;
    if length.is_multiple_of(FRAME) {
        let kept = frames.min(Wavetable::MOST_FRAMES);
        let frame = |index: usize| &wav.samples[index * (frames - 1) / (kept - 1).max(1) * FRAME..][..FRAME];
        Ok(StoredWave::new(name, wav.rate, [0, FRAME], &(0..kept).map(frame).collect::<Vec<_>>().concat()))
    } else if (3..=LONGEST_CYCLE).contains(&length) {
        Ok(StoredWave::new(name, wav.rate, [0, length], &wav.samples))
    } else {
        bail!("it has {length} samples; a wavetable is one cycle of up to {LONGEST_CYCLE}, or whole frames of {FRAME}")
    }
}

fn as_sample(name: String, wav::Wav { mut rate, mut samples, looped, .. }: wav::Wav) -> StoredWave {
    let mut span = looped.map_or([0, samples.len()], |range| [range.start, range.end]);
    while rate > HIGHEST_RATE {
        rate = rate.div_ceil(2);
        samples = halve(&samples);
        span = [span[0] / 2, span[1].div_ceil(2)];
    }
    StoredWave::new(name, rate, span, &samples)
}
