//! The layout of a state, which reading and writing share.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The format's version. Raise it with the first parameter, choice or field that the last release would not know.
/// Release 0.2 writes version 2.
pub const VERSION: u32 = 3;
/// The maximum size of a state. Six waves of the maximum length take less.
pub const MAX_BYTES: u64 = 256 << 20;

#[derive(Serialize, Deserialize)]
pub struct State {
    /// The release that saved the state. The format's version is in [`field::VERSION`].
    #[serde(default)]
    pub version: String,
    /// Every parameter and all patch data, by id.
    pub params: BTreeMap<String, StoredValue>,
    /// Each field is a JSON document of its own, so that a damaged field does not affect the others.
    pub fields: BTreeMap<String, String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoredValue {
    /// The normalized value of a continuous parameter.
    F32(f32),
    /// The index of a step or a choice, from 0.
    I32(i32),
    Bool(bool),
    /// A value as it would be typed. A list that may grow is saved in this way.
    String(String),
}

/// The names of the fields. The waves have fields too, which `Assets::wave_slots` names.
pub mod field {
    pub const VERSION: &str = "version";
    pub const METADATA: &str = "about";
    pub const FINGERPRINT: &str = "fingerprint";
    /// Parameter ids by controller number.
    pub const MIDI_MAP: &str = "midi_map";
    pub const EDITOR_SCALE: &str = "editor_scale";
    pub const SCALE: &str = "scale";
    pub const MAPPING: &str = "mapping";
    /// Since version 2: the lower and the upper MPE zone, if a controller has announced any.
    pub const ZONES: &str = "mpe_zones";
    /// Since version 2: the player's and the preset's value of each setup parameter that a preset overrides, by id.
    pub const PLAYERS_SETUP: &str = "own_setup";
    /// Since version 2: the player's scale and mapping, while a preset overrides them.
    pub const PLAYERS_TUNING: &str = "own_tuning";
    /// Since version 3: the value of each legacy parameter, by its list's id.
    pub const LEGACY_VALUES: &str = "old_lanes";

    /// Up to version 2: the choice's name in each list that had no host parameter, by id. It overrides the index.
    pub const CHOICES: &str = "choices";
    /// Up to version 2: normalized values that MIDI had set and the host lacked, by id. They override all others.
    pub const OVERRIDES: &str = "overrides";
    /// In version 2: the parameters of a later release that the saving release did not know, by id.
    pub const UNKNOWN_PARAMETERS: &str = "unknown_parameters";
}

impl State {
    pub fn put(&mut self, name: &str, value: impl Serialize) {
        self.fields.extend(serde_json::to_string(&value).map(|json| (name.to_owned(), json)));
    }

    /// Parses a field. Returns `None` if it is missing or damaged, and adds a damaged one to `problems`.
    pub fn get<T: DeserializeOwned>(&self, name: &str, problems: &mut Vec<String>) -> Option<T> {
        let parsed = serde_json::from_str::<Option<T>>(self.fields.get(name)?);
        parsed.map_err(|error| problems.push(format!("its {name} field is damaged ({error})"))).ok()?
    }
}
