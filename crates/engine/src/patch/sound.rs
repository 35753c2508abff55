//! A whole sound: its parameters, what else it needs, and what it says about itself.

use super::hash::fnv;
use super::param::ParamId;
use super::table::{self, Osc, USER_TABLE};
use super::tuning::Tuning;
use super::values::Values;
use super::waves::{UserWave, UserWaves};
use anyhow::Result;
use octavolt_dsp::osc::{MODELS, Material};
use std::path::Path;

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
pub struct About {
    pub name: String,
    pub category: String,
    pub description: String,
    /// An empty name stands for "Macro N".
    pub macros: [String; table::MACROS],
}

/// A whole sound.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patch {
    pub about: About,
    pub values: Values,
    pub assets: Assets,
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

impl About {
    /// Makes each text one line of a length that the editor can show.
    pub fn tidy(&mut self) {
        let names = [&mut self.name, &mut self.category].into_iter().chain(&mut self.macros);
        for (text, longest) in names.map(|name| (name, 64)).chain([(&mut self.description, 400)]) {
            *text = text
                .trim()
                .chars()
                .take(longest)
                .collect::<String>()
                .replace(|c: char| c.is_control() || c.is_whitespace(), " ")
                .trim()
                .into();
        }
    }
}

impl Assets {
    /// The kinds of wave, by the names that they have in files.
    pub const MATERIALS: [(&str, Material); 2] = [("wavetable", Material::Wavetable), ("sample", Material::Sample)];

    pub fn waves(&self, material: Material) -> &UserWaves {
        if material == Material::Wavetable { &self.wavetables } else { &self.samples }
    }

    pub fn waves_mut(&mut self, material: Material) -> &mut UserWaves {
        if material == Material::Wavetable { &mut self.wavetables } else { &mut self.samples }
    }

    /// Each place for a wave: its name in presets and state, its kind and its oscillator.
    pub fn places() -> impl Iterator<Item = (String, Material, usize)> {
        let of_kind =
            |(name, material)| (0..table::OSCILLATORS).map(move |n| (format!("osc_{}_{name}", n + 1), material, n));
        Self::MATERIALS.into_iter().flat_map(of_kind)
    }

    /// A number that changes with the sound. It is stored, so it depends on no hasher's version,
    /// and parameters that a later release adds leave it as it is.
    pub fn fingerprint(&self, values: &Values) -> u64 {
        let changed = ParamId::all().filter(|&id| values.get(id) != id.spec().default);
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
    /// Gives an oscillator a WAV file, and sets it to play that. A failure changes nothing.
    pub fn load_wave(&mut self, oscillator: usize, material: Material, path: &Path) -> Result<()> {
        let (wave, root) = UserWave::load(material, path)?;
        self.assets.waves_mut(material)[oscillator] = Some(wave);
        let model = MODELS.iter().position(|model| model.material == material).unwrap_or(0);
        self.values.set(Osc::Model.of(oscillator), model as i32);
        match (material, root) {
            (Material::Wavetable, _) => self.values.set(Osc::Table.of(oscillator), USER_TABLE),
            (_, Some(root)) => self.values.set(Osc::Root.of(oscillator), root.into()),
            _ => {}
        }
        Ok(())
    }
}
