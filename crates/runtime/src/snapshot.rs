//! A snapshot of the whole sound, and the rules by which a preset meets the player's setup.
//!
//! The setup (tuning, bend ranges, MIDI switches) stays while presets come and go. A preset that states a part of it
//! overrides that part for as long as the preset is loaded.

use octavolt_patch::{Assets, INIT, Metadata, Params, Patch, Setup, SetupOverrides, Tuning};
use std::sync::Arc;

#[derive(Clone)]
pub struct PatchSnapshot {
    /// These include the setup that is in effect.
    pub values: Params,
    pub setup: SetupState,
    pub patch: Arc<PatchState>,
}

/// The part of a sound that is not a parameter or patch data.
#[derive(Clone)]
pub struct PatchState {
    pub metadata: Metadata,
    pub assets: Assets,
    /// The player's tuning, while a preset's overrides it.
    pub overridden_tuning: Option<Tuning>,
    /// The fingerprint of the sound when it was loaded or saved, which tells whether it has been edited since.
    pub fingerprint: u64,
}

/// Remembers the player's setup while a preset overrides parts of it.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct SetupState {
    /// The player's setup when the last preset was loaded.
    pub(crate) player: Setup,
    /// The setup that was in effect just after that. A parameter that has since moved is the player's again.
    pub(crate) loaded: Setup,
}

impl SetupState {
    /// Returns the player's setup, given the one that is in effect.
    pub fn players_setup(&self, present: Setup) -> Setup {
        Setup(std::array::from_fn(|n| if present.0[n] == self.loaded.0[n] { self.player.0[n] } else { present.0[n] }))
    }

    /// Returns the last preset's overrides that still apply, given the setup that is in effect.
    pub fn overrides(&self, present: Setup) -> SetupOverrides {
        let player = self.players_setup(present);
        let values = std::array::from_fn(|n| Some(present.0[n]).filter(|&value| value != player.0[n]));
        SetupOverrides { values, is_suggestion: false }
    }

    /// Takes note of a preset that is being loaded. Returns the values with which that preset plays.
    pub(crate) fn apply_preset(&mut self, patch: &Patch, present: Setup) -> Params {
        self.player = self.players_setup(present);
        self.loaded = patch.setup.applied_to(self.player);
        Params { patch: patch.values.clone(), setup: self.loaded }
    }
}

/// Whether a preset sounds in the player's tuning.
pub fn keeps_tuning(patch: &Patch, has_own_tuning: bool) -> bool {
    patch.assets.tuning.is_default() || (patch.setup.is_suggestion && has_own_tuning)
}

impl Default for PatchState {
    fn default() -> Self {
        let (metadata, assets) = (Metadata { name: INIT.into(), ..Metadata::default() }, Assets::default());
        Self { metadata, fingerprint: assets.fingerprint(&Params::default()), assets, overridden_tuning: None }
    }
}

impl PatchState {
    pub fn players_tuning(&self) -> &Tuning {
        self.overridden_tuning.as_ref().unwrap_or(&self.assets.tuning)
    }

    /// The state after loading a preset that sounds with these values.
    pub(crate) fn with_preset(&self, patch: &Patch, values: &Params) -> Self {
        let mut assets = patch.assets.clone();
        let mut own_tuning = Some(self.players_tuning().clone());
        if let Some(tuning) = own_tuning.take_if(|tuning| keeps_tuning(patch, !tuning.is_default())) {
            assets.tuning = tuning;
        }
        Self {
            metadata: patch.metadata.clone(),
            fingerprint: assets.fingerprint(values),
            assets,
            overridden_tuning: own_tuning,
        }
    }
}

impl PatchSnapshot {
    /// Becomes a preset, in the player's setup.
    pub fn apply_preset(&mut self, patch: &Patch) {
        self.values = self.setup.apply_preset(patch, self.values.setup);
        self.patch = Arc::new(self.patch.with_preset(patch, &self.values));
    }

    pub fn patch_mut(&mut self) -> &mut PatchState {
        Arc::make_mut(&mut self.patch)
    }
}
