//! A snapshot of the whole patch, and the rules that combine a preset with the player's setup.
//!
//! The setup (tuning, bend ranges, MIDI switches) persists across presets. A preset that specifies a part of the setup
//! overrides that part for as long as the preset is loaded.

use octavolt_patch::{Assets, INIT, Metadata, Params, Patch, Setup, SetupOverrides, Tuning};
use std::sync::Arc;

#[derive(Clone)]
pub struct PatchSnapshot {
    /// All values, including the setup that is in effect.
    pub values: Params,
    pub setup: SetupState,
    pub patch: Arc<PatchState>,
}

/// The part of a patch that is neither a parameter nor patch data.
#[derive(Clone)]
pub struct PatchState {
    pub metadata: Metadata,
    pub assets: Assets,
    /// The player's tuning, while a preset's overrides it.
    pub overridden_tuning: Option<Tuning>,
    /// The patch's fingerprint when it was loaded or saved, which tells whether it has been edited since.
    pub fingerprint: u64,
}

/// Remembers the player's setup while a preset overrides parts of it.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct SetupState {
    /// The player's setup when the last preset was loaded.
    pub(crate) player: Setup,
    /// The setup in effect just after that load. A parameter that has changed since then counts as the player's.
    pub(crate) loaded: Setup,
}

impl SetupState {
    /// Returns the player's setup, given the one that is in effect.
    pub fn players_setup(&self, current: Setup) -> Setup {
        Setup(std::array::from_fn(|n| if current.0[n] == self.loaded.0[n] { self.player.0[n] } else { current.0[n] }))
    }

    /// Returns the last preset's overrides that still apply, given the setup that is in effect.
    pub fn overrides(&self, current: Setup) -> SetupOverrides {
        let player = self.players_setup(current);
        let values = std::array::from_fn(|n| Some(current.0[n]).filter(|&value| value != player.0[n]));
        SetupOverrides { values, is_suggestion: false }
    }

    /// Records that a preset is being loaded. Returns the values with which that preset plays.
    pub(crate) fn apply_preset(&mut self, patch: &Patch, current: Setup) -> Params {
        self.player = self.players_setup(current);
        self.loaded = patch.setup.applied_to(self.player);
        Params { patch: patch.values.clone(), setup: self.loaded }
    }
}

/// Returns whether a preset plays in the player's tuning.
pub fn keeps_tuning(patch: &Patch, player_has_tuning: bool) -> bool {
    patch.assets.tuning.is_default() || (patch.setup.is_suggestion && player_has_tuning)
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

    /// Returns the state after loading a preset that plays with these values.
    pub(crate) fn with_preset(&self, patch: &Patch, values: &Params) -> Self {
        let mut assets = patch.assets.clone();
        let mut players_tuning = Some(self.players_tuning().clone());
        if let Some(tuning) = players_tuning.take_if(|tuning| keeps_tuning(patch, !tuning.is_default())) {
            assets.tuning = tuning;
        }
        Self {
            metadata: patch.metadata.clone(),
            fingerprint: assets.fingerprint(values),
            assets,
            overridden_tuning: players_tuning,
        }
    }
}

impl PatchSnapshot {
    /// Replaces the patch with a preset, and keeps the player's setup where the preset does not override it.
    pub fn apply_preset(&mut self, patch: &Patch) {
        self.values = self.setup.apply_preset(patch, self.values.setup);
        self.patch = Arc::new(self.patch.with_preset(patch, &self.values));
    }

    pub fn patch_mut(&mut self) -> &mut PatchState {
        Arc::make_mut(&mut self.patch)
    }
}
