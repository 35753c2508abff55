//! The pitch of each key, and the Scala files that it came from.

use super::files::{self, MEGABYTE};
use super::scala::{Mapping, Scale};
use anyhow::{Context, Result};
use octavolt_dsp::fixed::{Volts, unit};
use octavolt_dsp::volts;
use serde::{Deserialize, Serialize};
use std::path::Path;

const LARGEST_FILE: u64 = MEGABYTE;
/// A scale can send its outer keys anywhere. They stop well outside what can be heard.
const PITCH_RANGE: [Volts; 2] = [unit(-12.0), unit(20.0)];

/// `None` for a key that is silent.
pub type KeyPitches = [Option<Volts>; 128];

/// A Scala file, kept whole so that a project never needs the original.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScalaFile {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tuning {
    scale: Option<ScalaFile>,
    mapping: Option<ScalaFile>,
    pitches: KeyPitches,
}

impl ScalaFile {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, text: files::read_text(path, LARGEST_FILE)? })
    }
}

impl Default for Tuning {
    fn default() -> Self {
        Self { scale: None, mapping: None, pitches: pitches(&Scale::default(), &Mapping::default()) }
    }
}

impl Tuning {
    /// With no scale it is equal temperament; with no mapping, the scale starts at middle C.
    pub fn new(scale: Option<ScalaFile>, mapping: Option<ScalaFile>) -> Result<Self> {
        fn parse<T: Default>(file: Option<&ScalaFile>, parse: fn(&str) -> Result<T>) -> Result<T> {
            file.map_or_else(|| Ok(T::default()), |file| parse(&file.text).with_context(|| file.name.clone()))
        }
        let pitches = pitches(&parse(scale.as_ref(), Scale::parse)?, &parse(mapping.as_ref(), Mapping::parse)?);
        Ok(Self { scale, mapping, pitches })
    }

    /// This tuning with its scale, its mapping or both replaced from files.
    pub fn with_files(&self, scale: Option<&Path>, mapping: Option<&Path>) -> Result<Self> {
        let scale = scale.map(ScalaFile::read).transpose()?;
        let mapping = mapping.map(ScalaFile::read).transpose()?;
        Self::new(scale.or_else(|| self.scale.clone()), mapping.or_else(|| self.mapping.clone()))
    }

    pub fn scale(&self) -> Option<&ScalaFile> {
        self.scale.as_ref()
    }

    pub fn mapping(&self) -> Option<&ScalaFile> {
        self.mapping.as_ref()
    }

    pub fn pitches(&self) -> &KeyPitches {
        &self.pitches
    }
}

fn pitches(scale: &Scale, mapping: &Mapping) -> KeyPitches {
    let pitch = |hertz| volts::from_hertz(hertz).clamp(PITCH_RANGE[0], PITCH_RANGE[1]);
    std::array::from_fn(|key| mapping.hertz(scale, key as i32).map(pitch))
}
