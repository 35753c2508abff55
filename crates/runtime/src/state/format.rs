//! What reading and writing a state agree on.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Raise it with the first parameter, choice or field that the last release would not know.
pub const VERSION: u32 = 3;
/// The most bytes that a state can have. Six waves of the greatest length take less.
pub const MAX_BYTES: u64 = 256 << 20;

#[derive(Serialize, Deserialize)]
pub struct State {
    /// The release that has saved it. The format's version is a field.
    #[serde(default)]
    pub version: String,
    /// Every parameter and all patch data, by id.
    pub params: BTreeMap<String, StoredValue>,
    /// Each holds JSON of its own, so that a damaged field costs only itself.
    pub fields: BTreeMap<String, String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoredValue {
    /// The position of a continuous parameter, from 0 to 1.
    F32(f32),
    /// The number of a step or a choice, from 0.
    I32(i32),
    Bool(bool),
    /// A value as it would be typed. A list that may grow is saved in this way.
    String(String),
}

/// The names of the fields. The waves have fields too, which `Assets::places` names.
pub mod field {
    pub const VERSION: &str = "version";
    pub const ABOUT: &str = "about";
    pub const FINGERPRINT: &str = "fingerprint";
    /// Parameter ids by controller number.
    pub const MIDI_MAP: &str = "midi_map";
    pub const EDITOR_SCALE: &str = "editor_scale";
    pub const SCALE: &str = "scale";
    pub const MAPPING: &str = "mapping";
    /// Since version 2: the lower and the upper MPE zone, if a controller has announced any.
    pub const ZONES: &str = "mpe_zones";
    /// Since version 2: the player's and the preset's value of each setup parameter that a preset overrides, by id.
    pub const OWN_SETUP: &str = "own_setup";
    /// Since version 2: the player's scale and mapping, while a preset overrides them.
    pub const OWN_TUNING: &str = "own_tuning";
    /// Since version 3: where the host has each old automation lane, by its list's id.
    pub const OLD_LANES: &str = "old_lanes";

    /// Up to version 2: the name of the choice in each list that had no lane, by id. It overrides the number.
    pub const CHOICES: &str = "choices";
    /// Up to version 2: positions that MIDI had set and the host did not have yet, by id. They override the rest.
    pub const OVERRIDES: &str = "overrides";
    /// In version 2: the parameters of a later release that the saving release did not know, by id.
    pub const UNKNOWN_PARAMETERS: &str = "unknown_parameters";
}

impl State {
    pub fn put(&mut self, name: &str, value: impl Serialize) {
        self.fields.extend(serde_json::to_string(&value).map(|json| (name.to_owned(), json)));
    }

    /// A field that is missing is `None`. So is one that is damaged, which adds to `problems`.
    pub fn get<T: DeserializeOwned>(&self, name: &str, problems: &mut Vec<String>) -> Option<T> {
        let parsed = serde_json::from_str::<Option<T>>(self.fields.get(name)?);
        parsed.map_err(|error| problems.push(format!("its {name} field is damaged ({error})"))).ok()?
    }
}
