//! A whole sound: its parameters, what else it needs, and what it says about itself.

use super::hash::fnv;
use super::names::is_control;
use super::param::ParamId;
use super::setup::{Params, Setup, SetupOverrides};
use super::spec::Section;
use super::table::{self, Osc, USER_TABLE};
use super::tuning::Tuning;
use super::values::Values;
use super::waves::{UserWave, UserWaves};
use octavolt_dsp::osc::{MODELS, Material};
use std::collections::HashSet;
use std::sync::Arc;

/// The name of the patch that a new instance has.
pub const INIT: &str = "Init";

/// What a sound needs besides its parameters. It is prepared away from the audio thread.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assets {
    pub tuning: Tuning,
    pub wavetables: UserWaves,
    pub samples: UserWaves,
}

/// The waves of some [`Assets`] alone. Copying and comparing them is quick, and allocates nothing.
#[derive(Clone, Default)]
pub struct Waves {
    pub wavetables: UserWaves,
    pub samples: UserWaves,
}

/// What a preset says about itself.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Metadata {
    pub name: String,
    pub category: String,
    pub description: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub author: String,
    /// Words to find it by, such as "Warm".
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tags: Vec<String>,
    /// An empty name stands for "Macro N".
    #[serde(serialize_with = "write_macros", deserialize_with = "read_macros")]
    pub macros: [String; table::MACROS],
}

/// More than anyone types, and few enough for a listing.
pub const MAX_TAGS: usize = 32;

/// The names as files have them: without the empty ones at the end.
pub fn stored_macros(names: &[String; table::MACROS]) -> &[String] {
    &names[..names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1)]
}

fn write_macros<S: serde::Serializer>(names: &[String; table::MACROS], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(stored_macros(names))
}

fn read_macros<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<[String; table::MACROS], D::Error> {
    let mut names = <Vec<String> as serde::Deserialize>::deserialize(deserializer)?.into_iter();
    Ok(std::array::from_fn(|_| names.next().unwrap_or_default()))
}

/// A whole sound.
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
    /// Makes each text one line of a length that the editor can show. Commas part tags, and each stands once.
    pub fn sanitize(&mut self) {
        self.tags = self.tags.iter().flat_map(|tags| tags.split([',', ';'])).map(str::to_owned).collect();
        let names = [&mut self.name, &mut self.category, &mut self.author].into_iter();
        let names = names.chain(&mut self.macros).chain(&mut self.tags);
        for (text, longest) in names.map(|name| (name, 64)).chain([(&mut self.description, 400)]) {
            *text = text
                .trim()
                .chars()
                .take(longest)
                .collect::<String>()
                .replace(|c: char| is_control(c) || c.is_whitespace(), " ")
                .trim()
                .into();
        }
        let mut seen = HashSet::new();
        self.tags.retain(|tag| !tag.is_empty() && seen.insert(tag.to_lowercase()));
        self.tags.truncate(MAX_TAGS);
    }
}

impl Assets {
    /// The kinds of wave, by the names that they have in files.
    pub const WAVE_SOURCES: [(&str, Material); 2] = [("wavetable", Material::Wavetable), ("sample", Material::Sample)];

    pub fn waves(&self, material: Material) -> &UserWaves {
        if material == Material::Wavetable { &self.wavetables } else { &self.samples }
    }

    pub fn waves_mut(&mut self, material: Material) -> &mut UserWaves {
        if material == Material::Wavetable { &mut self.wavetables } else { &mut self.samples }
    }

    pub fn all_waves(&self) -> impl Iterator<Item = &Arc<UserWave>> {
        self.wavetables.iter().chain(&self.samples).flatten()
    }

    /// Each place for a wave: its name in presets and state, its kind and its oscillator.
    pub fn wave_slots() -> impl Iterator<Item = (String, Material, usize)> {
        let of_kind =
            |(name, material)| (0..table::OSCILLATORS).map(move |n| (format!("osc_{}_{name}", n + 1), material, n));
        Self::WAVE_SOURCES.into_iter().flat_map(of_kind)
    }

    /// A number that changes with the sound. It is stored, so it depends on no hasher's version,
    /// and parameters that a later release adds leave it as it is.
    pub fn fingerprint(&self, values: &Params) -> u64 {
        let is_sound = |id: &ParamId| id.spec().section != Section::Midi;
        let changed = ParamId::all().filter(is_sound).filter(|&id| values.get(id) != id.spec().default);
        let values = changed.flat_map(|id| id.spec().id.bytes().chain(values.get(id).to_le_bytes()));
        let pitches = self
            .tuning
            .pitches()
            .iter()
            .flat_map(|pitch| pitch.map_or(i32::MIN, |pitch| pitch.to_bits()).to_le_bytes());
        let waves = self
            .wavetables
            .iter()
            .chain(&self.samples)
            .flat_map(|wave| wave.as_ref().map_or(0, |wave| wave.hash).to_le_bytes());
        fnv(values.chain(pitches).chain(waves))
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

    /// Gives an oscillator a wave, and sets it to play that. A sample without a root key gets the usual one.
    pub fn set_wave(&mut self, oscillator: usize, material: Material, wave: Arc<UserWave>, root: Option<u8>) {
        self.assets.waves_mut(material)[oscillator] = Some(wave);
        let model = MODELS.iter().position(|model| model.material == material).unwrap_or(0);
        self.values.set(Osc::Model.of(oscillator), model as i32);
        let root_id = Osc::Root.of(oscillator);
        match material {
            Material::Wavetable => self.values.set(Osc::Table.of(oscillator), USER_TABLE),
            _ => self.values.set(root_id, root.map_or(root_id.spec().default, i32::from)),
        }
    }
}
