//! Defines a patch: its parameter values, its assets (tuning and user waves), its metadata and its setup overrides.

use super::hash::fnv;
use super::names::is_control;
use super::param::ParamId;
use super::setup::{Params, Setup, SetupOverrides};
use super::spec::Section;
use super::table::{self, Osc, USER_TABLE};
use super::tuning::Tuning;
use super::values::Values;
use super::waves::{UserWave, UserWaves};
use octavolt_dsp::osc::{MODELS, WaveSource};
use std::collections::HashSet;
use std::sync::Arc;

/// The name of the patch that a new instance has.
pub const INIT: &str = "Init";

/// The data that a patch needs besides its parameters. It is prepared off the audio thread.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assets {
    pub tuning: Tuning,
    pub wavetables: UserWaves,
    pub samples: UserWaves,
}

/// The user waves of an [`Assets`], without the tuning. Cloning and comparing them is quick and does not allocate.
#[derive(Clone, Default)]
pub struct Waves {
    pub wavetables: UserWaves,
    pub samples: UserWaves,
}

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Metadata {
    pub name: String,
    pub category: String,
    pub description: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub author: String,
    /// Search keywords, such as "Warm".
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tags: Vec<String>,
    /// The macros' names. An empty name is shown as "Macro N".
    #[serde(deserialize_with = "read_macros")]
    pub macros: [String; table::MACROS],
}

/// More tags than anyone types, and few enough to show in a listing.
pub const MAX_TAGS: usize = 32;

/// Reads any number of names. States of versions 1 and 2 have fewer than there are macros.
fn read_macros<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<[String; table::MACROS], D::Error> {
    let mut names = <Vec<String> as serde::Deserialize>::deserialize(deserializer)?.into_iter();
    Ok(std::array::from_fn(|_| names.next().unwrap_or_default()))
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patch {
    pub metadata: Metadata,
    pub values: Values,
    pub assets: Assets,
    pub setup: SetupOverrides,
}

impl Waves {
    pub fn of(assets: &Assets) -> Self {
        Self { wavetables: assets.wavetables.clone(), samples: assets.samples.clone() }
    }

    fn hashes(&self) -> impl Iterator<Item = Option<u64>> {
        self.wavetables.iter().chain(&self.samples).map(|wave| wave.as_ref().map(|wave| wave.hash))
    }
}

impl PartialEq for Waves {
    fn eq(&self, other: &Self) -> bool {
        self.hashes().eq(other.hashes())
    }
}

impl Metadata {
    /// Makes each text a single line that is short enough for the editor. Splits tags at commas and drops duplicates.
    pub fn sanitize(&mut self) {
        self.tags = self.tags.iter().flat_map(|tags| tags.split([',', ';'])).map(str::to_owned).collect();
        let names = [&mut self.name, &mut self.category, &mut self.author].into_iter();
        let names = names.chain(&mut self.macros).chain(&mut self.tags);
        for (text, max_chars) in names.map(|name| (name, 64)).chain([(&mut self.description, 400)]) {
            let truncated: String = text.trim().chars().take(max_chars).collect();
            *text = truncated.replace(|c: char| is_control(c) || c.is_whitespace(), " ").trim().into();
        }
        let mut seen = HashSet::new();
        self.tags.retain(|tag| !tag.is_empty() && seen.insert(tag.to_lowercase()));
        self.tags.truncate(MAX_TAGS);
    }
}

impl Assets {
    /// The sources that can play a user wave, with the names that they have in files.
    pub const WAVE_SOURCES: [(&str, WaveSource); 2] =
        [("wavetable", WaveSource::Wavetable), ("sample", WaveSource::Sample)];

    pub fn waves(&self, source: WaveSource) -> &UserWaves {
        if source == WaveSource::Wavetable { &self.wavetables } else { &self.samples }
    }

    pub fn waves_mut(&mut self, source: WaveSource) -> &mut UserWaves {
        if source == WaveSource::Wavetable { &mut self.wavetables } else { &mut self.samples }
    }

    pub fn all_waves(&self) -> impl Iterator<Item = &Arc<UserWave>> {
        self.wavetables.iter().chain(&self.samples).flatten()
    }

    /// Returns each slot for a user wave: its key in presets and states, its source and its oscillator's index.
    pub fn wave_slots() -> impl Iterator<Item = (String, WaveSource, usize)> {
        let of_source =
            |(name, source)| (0..table::OSCILLATORS).map(move |n| (format!("osc_{}_{name}", n + 1), source, n));
        Self::WAVE_SOURCES.into_iter().flat_map(of_source)
    }

    /// Returns a hash of everything that affects the sound. The hash is stored, so it uses a fixed algorithm, and skips
    /// parameters at their defaults so that those of a later release do not change it.
    pub fn fingerprint(&self, values: &Params) -> u64 {
        let affects_sound = |id: &ParamId| id.spec().section != Section::Midi;
        let changed = ParamId::all().filter(affects_sound).filter(|&id| values.get(id) != id.spec().default);
        let values = changed.flat_map(|id| id.spec().id.bytes().chain(values.get(id).to_le_bytes()));
        let pitches = self.tuning.pitches().iter().map(|pitch| pitch.map_or(i32::MIN, |pitch| pitch.to_bits()));
        let waves = self.wavetables.iter().chain(&self.samples).map(|wave| wave.as_ref().map_or(0, |wave| wave.hash));
        fnv(values.chain(pitches.flat_map(i32::to_le_bytes)).chain(waves.flat_map(u64::to_le_bytes)))
    }
}

impl Patch {
    /// Returns every parameter's value, for a player with the default setup.
    pub fn params(&self) -> Params {
        Params { patch: self.values.clone(), setup: self.setup.applied_to(Setup::default()) }
    }

    /// Sets a parameter of the patch, or overrides one of the setup.
    pub fn set(&mut self, id: ParamId, value: i32) {
        match id.setup_index() {
            Some(n) => self.setup.values[n] = Some(id.clamp_value(value)),
            None => self.values.set(id, value),
        }
    }

    /// Loads a wave into an oscillator and selects the model that plays it. A sample with no root key gets the default.
    pub fn set_wave(&mut self, oscillator: usize, source: WaveSource, wave: Arc<UserWave>, root: Option<u8>) {
        self.assets.waves_mut(source)[oscillator] = Some(wave);
        let model = MODELS.iter().position(|model| model.source == source).unwrap_or(0);
        self.values.set(Osc::Model.of(oscillator), model as i32);
        let root_id = Osc::Root.of(oscillator);
        match source {
            WaveSource::Wavetable => self.values.set(Osc::Table.of(oscillator), USER_TABLE),
            _ => self.values.set(root_id, root.map_or(root_id.spec().default, i32::from)),
        }
    }
}
