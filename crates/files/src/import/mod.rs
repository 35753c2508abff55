//! Imports users' audio files as wavetables and samples.

mod audio;
mod chunks;
mod decode;
mod frames;
mod markers;
mod sample;
#[cfg(test)]
mod tests;
mod wav;
mod wavetable;

use crate::disk::{self, MEGABYTE};
use anyhow::{Context, Result};
use audio::Audio;
use markers::Markers;
use octavolt_dsp::osc::WaveSource;
use octavolt_patch::{Patch, UserWave};
use std::path::Path;
use std::sync::Arc;

pub use wavetable::with_frame_size;

const MAX_FILE_BYTES: u64 = 384 * MEGABYTE;
pub const EXTENSIONS: &[&str] = &["wav", "wave", "rf64", "aif", "aiff", "aifc", "flac", "ogg", "oga", "mp3", "wt"];

pub struct ImportedWave {
    source: WaveSource,
    wave: Arc<UserWave>,
    root: Option<u8>,
    /// Messages that tell the user what the import has guessed or left out.
    pub notices: Vec<String>,
}

impl ImportedWave {
    pub fn apply_to(self, patch: &mut Patch, oscillator: usize) {
        patch.set_wave(oscillator, self.source, self.wave, self.root);
    }
}

/// Imports a file. For a wavetable, `frame_size` overrides the size that the file states or that would be detected.
pub fn load(source: WaveSource, path: &Path, frame_size: Option<usize>) -> Result<ImportedWave> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let file = disk::read(path, MAX_FILE_BYTES)?;
    read(source, &name, file, frame_size).with_context(|| format!("cannot use {}", path.display()))
}

fn read(source: WaveSource, name: &str, file: Vec<u8>, frame_size: Option<usize>) -> Result<ImportedWave> {
    let mut audio = match file.first_chunk() {
        Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64") => wav::read(file)?,
        Some(b"vawt") => wav::read_surge_table(&file)?,
        _ => Audio { markers: Markers::of_aiff(&file), ..decode::decode(&file, None)? },
    };
    let stored = match source {
        WaveSource::Wavetable => wavetable::store(name, &mut audio, frame_size)?,
        _ => sample::store(name, &mut audio),
    };
    let notices = audio.notices.iter().map(|notice| format!("{name}: {notice}")).collect();
    Ok(ImportedWave { source, root: audio.markers.root, wave: stored.prepare(source)?, notices })
}
