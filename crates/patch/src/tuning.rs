//! Holds the pitch of each key, together with the Scala or AnaMark files that define it.

use super::scala::{Mapping, Scale};
use super::{names, tun};
use anyhow::{Context, Result, ensure};
use octavolt_dsp::fixed::{Volts, unit};
use octavolt_dsp::volts;
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// The limits of a key's pitch, well outside the audible range. A scale can put its outer keys anywhere.
const PITCH_RANGE: [Volts; 2] = [unit(-12.0), unit(20.0)];

/// The pitch of each MIDI key, or `None` for an unmapped key, which is silent.
pub type KeyPitches = [Option<Volts>; 128];

/// A Scala or an AnaMark file, kept whole so that a project never needs the original.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TuningFile {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tuning {
    scale: Option<TuningFile>,
    mapping: Option<TuningFile>,
    pitches: KeyPitches,
}

impl TuningFile {
    pub fn is_tun(&self) -> bool {
        tun::is_tun(&self.text)
    }
}

impl Default for Tuning {
    fn default() -> Self {
        static EQUAL: LazyLock<KeyPitches> = LazyLock::new(|| pitches(&Scale::default(), &Mapping::default()));
        Self { scale: None, mapping: None, pitches: *EQUAL }
    }
}

impl Tuning {
    /// Parses a tuning. The default scale is equal temperament, and the default mapping starts it at middle C.
    pub fn new(scale: Option<TuningFile>, mapping: Option<TuningFile>) -> Result<Self> {
        fn parse<T: Default>(file: Option<&TuningFile>, parse: fn(&str) -> Result<T>) -> Result<T> {
            file.map_or_else(|| Ok(T::default()), |file| parse(&file.text).with_context(|| names::escaped(&file.name)))
        }
        if let Some(file) = scale.as_ref().filter(|file| file.is_tun()) {
            let name = names::escaped(&file.name);
            ensure!(mapping.is_none(), "{name} tunes every key by itself, and so takes no keyboard mapping");
            let pitches = tun::parse(&file.text).context(name)?.map(|hertz| Some(key_pitch(hertz)));
            return Ok(Self { scale, mapping, pitches });
        }
        let pitches = pitches(&parse(scale.as_ref(), Scale::parse)?, &parse(mapping.as_ref(), Mapping::parse)?);
        Ok(Self { scale, mapping, pitches })
    }

    /// Returns this tuning with its scale, its mapping or both replaced.
    pub fn with_files(&self, scale: Option<TuningFile>, mapping: Option<TuningFile>) -> Result<Self> {
        let old_mapping = self.mapping.clone().filter(|_| !scale.as_ref().is_some_and(TuningFile::is_tun));
        Self::new(scale.or_else(|| self.scale.clone()), mapping.or(old_mapping))
    }

    /// Returns whether no tuning file is loaded, which means equal temperament.
    pub fn is_default(&self) -> bool {
        self.scale.is_none() && self.mapping.is_none()
    }

    pub fn scale(&self) -> Option<&TuningFile> {
        self.scale.as_ref()
    }

    pub fn mapping(&self) -> Option<&TuningFile> {
        self.mapping.as_ref()
    }

    pub fn pitches(&self) -> &KeyPitches {
        &self.pitches
    }
}

fn pitches(scale: &Scale, mapping: &Mapping) -> KeyPitches {
    std::array::from_fn(|key| mapping.hertz(scale, key as i32).map(key_pitch))
}

/// Converts a positive frequency to a key's pitch, clamped to `PITCH_RANGE`.
pub fn key_pitch(hertz: f64) -> Volts {
    volts::from_hertz(hertz).clamp(PITCH_RANGE[0], PITCH_RANGE[1])
}
