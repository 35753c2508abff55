//! Loading whole patches, and the A/B comparison.

use super::state::{Session, StoredSide, UndoStep};
use octavolt_patch::{ParamId, Patch, SetupOverrides, Tuning};
use octavolt_runtime::{LoadKind, PatchSnapshot};

impl Session {
    /// Returns the patch without the player's setup. It keeps only the setup values that its preset overrides.
    pub fn patch_without_setup(&self) -> Patch {
        let mut patch = Patch { setup: self.non_params.setup.overrides(self.values.setup), ..self.patch() };
        if self.non_params.patch.overridden_tuning.is_none() {
            patch.assets.tuning = Tuning::default();
        }
        patch
    }

    /// Returns the player's setup, which outlives preset loads, as an otherwise default patch.
    pub fn players_setup(&self) -> Patch {
        let overrides = SetupOverrides::of(self.non_params.setup.players_setup(self.values.setup));
        let mut setup = Patch { setup: overrides, ..Patch::default() };
        setup.assets.tuning.clone_from(self.non_params.patch.players_tuning());
        setup
    }

    /// Loads `patch` within the player's setup, as one undo step.
    pub fn load(&mut self, patch: Patch) {
        self.load_with(&patch, |_| {});
        self.end_gestures();
    }

    /// Loads `patch` as [`Self::load`] does, but keeps the locked panels. If those differ, the patch counts as edited.
    pub fn load_unlocked(&mut self, patch: Patch) {
        let (old, locks) = (self.patch(), self.locks.clone());
        self.load_with(&patch, |snapshot| {
            let PatchSnapshot { values, patch: state, .. } = snapshot.clone();
            let mut new = Patch {
                metadata: state.metadata.clone(),
                values: values.patch,
                assets: state.assets.clone(),
                ..Patch::default()
            };
            locks.into_iter().for_each(|panel| panel.copy_from(&mut new, panel, &old));
            snapshot.values.patch = new.values;
            let state = snapshot.patch_mut();
            (state.metadata, state.assets) = (new.metadata, new.assets);
        });
        self.end_gestures();
    }

    /// Loads `patch`, and lets `amend` change the result before it is published.
    fn load_with(&mut self, patch: &Patch, amend: impl FnOnce(&mut PatchSnapshot)) {
        self.end_gestures();
        self.load_count += 1;
        self.change(LoadKind::Preset, |snapshot| {
            snapshot.apply_preset(patch);
            amend(snapshot);
        });
    }

    fn to_stored_side(&self, history: [Vec<UndoStep>; 2]) -> StoredSide {
        StoredSide {
            patch: self.patch_without_setup(),
            values: self.values.clone(),
            setup: self.players_setup(),
            non_params: self.non_params.clone(),
            is_edited: self.is_edited(),
            history,
        }
    }

    /// Switches between A and B. Each side has its own undo history, and B starts as a copy of A.
    pub fn switch_sides(&mut self) {
        self.end_gestures();
        let history = std::mem::take(&mut self.history);
        let leaving = self.to_stored_side(history);
        self.is_on_b ^= true;
        let Some(side) = self.other_side.replace(leaving) else { return };
        self.load_with(&side.patch, |snapshot| {
            if side.is_edited {
                snapshot.patch_mut().fingerprint = side.non_params.patch.fingerprint;
            }
        });
        self.take_pending_step();
        // If the setup has changed, drop the side's history, because undoing would restore the old setup.
        if side.setup == self.players_setup() {
            self.history = side.history;
        }
    }

    /// Copies the current patch to the other side, where Undo restores the patch that it replaces.
    pub fn copy_to_other_side(&mut self) {
        let mut copy = self.to_stored_side(Default::default());
        if let Some(StoredSide { values, non_params, history: [mut undo, _], .. }) =
            self.other_side.take().filter(|old| old.setup == copy.setup)
        {
            let values = ParamId::all().map(|id| (id, values.get(id))).collect();
            undo.push(UndoStep { values, non_params: Some(non_params) });
            copy.history[0] = undo;
        }
        self.other_side = Some(copy);
    }
}
