//! A sound as data: the parameter table, values, tunings, and the files that hold them.

pub mod files;
mod param;
pub mod preset;
mod scala;
mod scale;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod tuning;
mod values;
mod wav;
mod waves;

pub use param::{ParamId, ParamSet, Reach};
pub use scale::{Kind, Measure};
pub use tuning::{KeyPitches, ScalaFile, Tuning};
pub use values::{Route, Values, destination_value};
pub use waves::{StoredWave, UserWaves};

use octavolt_dsp::osc::Material;

/// What a sound needs besides its parameters. It is prepared away from the audio thread.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assets {
    pub tuning: Tuning,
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
        let pitches = self.tuning.pitches().iter().flat_map(|pitch| pitch.unwrap_or(i32::MIN).to_le_bytes());
        let waves = self
            .wavetables
            .iter()
            .chain(&self.samples)
            .flat_map(|wave| wave.as_ref().map_or(0, |wave| wave.hash).to_le_bytes());
        fnv(values.chain(pitches).chain(waves))
    }
}

/// The 64-bit FNV-1a hash.
pub fn fnv(bytes: impl IntoIterator<Item = u8>) -> u64 {
    bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
