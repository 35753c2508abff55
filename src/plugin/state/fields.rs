//! The named fields of a state. Each holds JSON.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;

/// Raise it with the first parameter, choice or field that an older release would not know.
pub const CURRENT_VERSION: u32 = 2;

pub type Fields = BTreeMap<String, String>;

// The waves have fields too, which `Assets::places` names.
pub const VERSION: &str = "version";
pub const ABOUT: &str = "about";
pub const FINGERPRINT: &str = "fingerprint";
/// The id of each choice in a list that may grow, by parameter id.
pub const CHOICES: &str = "choices";
/// The knob positions that learned controllers have set, by parameter id.
pub const OVERRIDES: &str = "overrides";
/// Parameter ids by controller number.
pub const MIDI_MAP: &str = "midi_map";
pub const EDITOR_SCALE: &str = "editor_scale";
pub const SCALE: &str = "scale";
pub const MAPPING: &str = "mapping";
/// A whole state from a newer release.
pub const NEWER: &str = "newer_state";
/// Since version 2: the framework's values of the parameters that the saving release did not
/// know, by id. Their choices, overrides and controllers stay in those fields.
pub const UNKNOWN_PARAMETERS: &str = "unknown_parameters";
/// Since version 2: the lower and the upper MPE zone, if a controller has announced any.
pub const ZONES: &str = "mpe_zones";
/// Since version 2: what of the player's setup a preset has put aside. The first has the player's
/// and the preset's value by parameter id, and the second a scale and a mapping.
pub const OWN_SETUP: &str = "own_setup";
pub const OWN_TUNING: &str = "own_tuning";

pub fn put(fields: &mut Fields, name: &str, value: impl Serialize) {
    fields.extend(serde_json::to_string(&value).map(|json| (name.to_owned(), json)));
}

/// A field that is missing is `None`; so is one that is damaged, and that adds to `problems`.
pub fn get<T: DeserializeOwned>(fields: &Fields, name: &str, problems: &mut Vec<String>) -> Option<T> {
    let parsed = serde_json::from_str::<Option<T>>(fields.get(name)?);
    parsed.map_err(|error| problems.push(format!("its {name} field is damaged ({error})"))).ok()?
}

/// A field that is missing or damaged is empty.
pub fn get_or_default<T: DeserializeOwned + Default>(fields: &Fields, name: &str) -> T {
    get(fields, name, &mut Vec::new()).unwrap_or_default()
}
