//! A snapshot of the whole sound, and the rules by which a preset meets the player's setup.
//!
//! The setup (tuning, bend ranges, MIDI switches) stays while presets come and go. A preset that states a part of it
//! overrides that part for as long as the preset is loaded.

use octavolt_patch::{About, Assets, INIT, ParamId, Patch, Tuning, Values};
use std::sync::Arc;

/// How many parameters belong to the setup.
pub const SETUP_COUNT: usize = 8;

#[derive(Clone)]
pub struct Sound {
    pub values: Values,
    pub setup: Setup,
    pub patch: Arc<PatchState>,
}

/// The part of a sound that is not a parameter or patch data.
#[derive(Clone)]
pub struct PatchState {
    pub about: About,
    pub assets: Assets,
    /// The player's tuning, while a preset's overrides it.
    pub own_tuning: Option<Tuning>,
    /// The fingerprint of the sound when it was loaded or saved, which tells whether it has been edited since.
    pub fingerprint: u64,
}

/// For each of [`ParamId::setup`]: the player's value, and the value that the last preset has left. The player's value
/// counts until the parameter moves away from the second.
#[derive(Clone, Copy, PartialEq)]
pub struct Setup(pub(crate) [[i32; 2]; SETUP_COUNT]);

impl Default for Setup {
    fn default() -> Self {
        let mut defaults = ParamId::setup().map(|id| [id.spec().default; 2]);
        Self(std::array::from_fn(|_| defaults.next().unwrap_or_default()))
    }
}

impl Setup {
    /// Notes which parts a preset overrides, given each parameter's present value.
    pub(crate) fn apply_preset(&mut self, patch: &Patch, present: impl Fn(ParamId) -> i32) {
        for (id, [own, loaded]) in ParamId::setup().zip(&mut self.0) {
            if present(id) != *loaded {
                *own = present(id);
            }
            let gives_way = patch.setup.is_suggestion && *own != id.spec().default;
            *loaded = if patch.states(id) && !gives_way { patch.values.get(id) } else { *own };
        }
    }

    /// The values with which the preset that was applied last sounds.
    pub(crate) fn values_of(&self, patch: &Patch) -> Values {
        let mut values = patch.values.clone();
        ParamId::setup().zip(self.0).for_each(|(id, [_, loaded])| values.set(id, loaded));
        values
    }

    /// Each parameter that a preset has overridden, with the player's value and the preset's.
    pub(crate) fn overridden(&self) -> impl Iterator<Item = (ParamId, [i32; 2])> {
        ParamId::setup().zip(self.0).filter(|(_, [own, loaded])| own != loaded)
    }
}

/// Whether a preset sounds in the player's tuning.
pub fn keeps_tuning(patch: &Patch, has_own_tuning: bool) -> bool {
    patch.assets.tuning.is_plain() || (patch.setup.is_suggestion && has_own_tuning)
}

impl Default for PatchState {
    fn default() -> Self {
        let (about, assets) = (About { name: INIT.into(), ..About::default() }, Assets::default());
        Self { about, fingerprint: assets.fingerprint(&Values::default()), assets, own_tuning: None }
    }
}

impl PatchState {
    pub fn players_tuning(&self) -> &Tuning {
        self.own_tuning.as_ref().unwrap_or(&self.assets.tuning)
    }

    /// The state after loading a preset that sounds with these values.
    pub(crate) fn with_preset(&self, patch: &Patch, values: &Values) -> Self {
        let mut assets = patch.assets.clone();
        let mut own_tuning = Some(self.players_tuning().clone());
        if let Some(tuning) = own_tuning.take_if(|tuning| keeps_tuning(patch, !tuning.is_plain())) {
            assets.tuning = tuning;
        }
        Self { about: patch.about.clone(), fingerprint: assets.fingerprint(values), assets, own_tuning }
    }
}

impl Sound {
    /// Becomes a preset, in the player's setup.
    pub fn apply_preset(&mut self, patch: &Patch) {
        self.setup.apply_preset(patch, |id| self.values.get(id));
        self.values = self.setup.values_of(patch);
        self.patch = Arc::new(self.patch.with_preset(patch, &self.values));
    }

    pub fn patch_mut(&mut self) -> &mut PatchState {
        Arc::make_mut(&mut self.patch)
    }

    /// The player's value of a setup parameter, while a preset overrides it.
    pub fn overridden_value(&self, id: ParamId) -> Option<i32> {
        let (_, [own, loaded]) = self.setup.overridden().find(|entry| entry.0 == id)?;
        (loaded == self.values.get(id)).then_some(own)
    }
}
