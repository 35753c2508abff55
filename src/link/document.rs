//! All of a sound that the host does not keep as parameters.

use crate::library;
use octavolt_engine::patch::{About, Assets, Patch, Tuning, Values};
use std::collections::BTreeMap;

/// The part of the sound that is not a host parameter, and what goes with it.
#[derive(Clone, Default)]
pub struct Document {
    pub about: About,
    /// Counts the sounds that have come from the host, which no undo reaches past.
    pub generation: u64,
    pub assets: Assets,
    /// The player's tuning, while a preset's stands in its place.
    pub own_tuning: Option<Tuning>,
    /// The fingerprint of the sound when it was loaded or saved, to tell whether it is edited.
    pub fingerprint: u64,
    /// A message that the editor shows until it is dismissed.
    pub notice: Option<String>,
    /// A state from a newer release, which is saved again as it came.
    pub newer_state: Option<String>,
    pub unknown: UnknownParameters,
}

/// What a loaded state says of parameters that this release lacks. It is saved again as it came.
#[derive(Clone, Default)]
pub struct UnknownParameters {
    /// These three are by parameter id.
    pub values: BTreeMap<String, serde_json::Value>,
    pub choices: BTreeMap<String, String>,
    pub overrides: BTreeMap<String, f32>,
    /// Parameter ids by controller number.
    pub bindings: BTreeMap<u8, String>,
}

impl Document {
    pub fn init() -> Self {
        let about = About { name: library::INIT.into(), ..About::default() };
        let assets = Assets::default();
        Self { about, fingerprint: assets.fingerprint(&Values::default()), assets, ..Self::default() }
    }

    pub fn players_tuning(&self) -> &Tuning {
        self.own_tuning.as_ref().unwrap_or(&self.assets.tuning)
    }

    /// As [`Self::take_preset`], for one that the host or a program change has chosen.
    pub fn take_hosts_preset(&mut self, patch: &Patch, values: &Values) {
        self.take_preset(patch, values);
        self.generation += 1;
    }

    /// Becomes that of a preset which sounds with these values.
    pub fn take_preset(&mut self, patch: &Patch, values: &Values) {
        let players = self.players_tuning().clone();
        self.assets.clone_from(&patch.assets);
        if keeps_tuning(patch, !players.is_plain()) {
            (self.assets.tuning, self.own_tuning) = (players, None);
        } else {
            self.own_tuning = Some(players);
        }
        self.about.clone_from(&patch.about);
        self.fingerprint = self.assets.fingerprint(values);
        // What a patch leaves out is at its default, also in a release that knows more parameters.
        self.unknown = UnknownParameters { bindings: std::mem::take(&mut self.unknown.bindings), ..Default::default() };
    }
}

/// Whether a preset sounds in the player's tuning.
pub fn keeps_tuning(patch: &Patch, has_own: bool) -> bool {
    patch.assets.tuning.is_plain() || (patch.setup.is_suggestion && has_own)
}
