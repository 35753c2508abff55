//! Users' audio files, as wavetables and samples.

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
use markers::Markers;
use octavolt_dsp::osc::Material;
use octavolt_patch::{Patch, UserWave};
use std::path::Path;
use std::sync::Arc;

pub use wavetable::with_frame_size;

const LARGEST_FILE: u64 = 384 * MEGABYTE;
pub const EXTENSIONS: &[&str] = &["wav", "wave", "rf64", "aif", "aiff", "aifc", "flac", "ogg", "oga", "mp3", "wt"];

/// A file's sound, in one channel.
struct Audio {
    rate: u32,
    samples: Vec<f64>,
    /// Whether it is one channel of 16 bits.
    is_plain: bool,
    markers: Markers,
    notices: Vec<String>,
}

pub struct ImportedWave {
    material: Material,
    wave: Arc<UserWave>,
    root: Option<u8>,
    /// What has been decided for the user.
    pub notices: Vec<String>,
}

impl ImportedWave {
    pub fn apply_to(self, patch: &mut Patch, oscillator: usize) {
        patch.set_wave(oscillator, self.material, self.wave, self.root);
    }
}

/// `frame_size` is for a wavetable, in place of what its file says or its audio suggests.
pub fn load(material: Material, path: &Path, frame_size: Option<usize>) -> Result<ImportedWave> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let file = disk::read(path, LARGEST_FILE)?;
    read(material, &name, file, frame_size).with_context(|| format!("cannot use {}", path.display()))
}

fn read(material: Material, name: &str, file: Vec<u8>, frame_size: Option<usize>) -> Result<ImportedWave> {
    let mut audio = match file.first_chunk() {
        Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64") => wav::read(file)?,
        Some(b"vawt") => wav::read_surge_table(&file)?,
        _ => Audio { markers: Markers::of_aiff(&file), ..decode::decode(&file, None)? },
    };
    let stored = match material {
        Material::Wavetable => wavetable::store(name, &mut audio, frame_size)?,
        _ => sample::store(name, &mut audio),
    };
    let notices = audio.notices.iter().map(|notice| format!("{name}: {notice}")).collect();
    Ok(ImportedWave { material, root: audio.markers.root, wave: stored.prepare(material)?, notices })
}
