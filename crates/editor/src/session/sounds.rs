//! Whole sounds coming and going: presets, and the two sides of a comparison.

use super::{Extras, Session, Step};
use crate::parts::Part;
use octavolt_patch::{ParamId, Params, Patch, SetupOverrides, Tuning};
use octavolt_runtime::{LoadKind, PatchSnapshot};

/// For one panel, or for the whole sound.
#[derive(Clone, Copy)]
pub enum ClipboardJob {
    Copy(Option<Part>),
    Paste(Option<Part>),
}

#[derive(Default)]
pub(super) struct Comparison {
    is_on_b: bool,
    /// There is none before the first change of sides.
    waiting: Option<Side>,
}

struct Side {
    sound: Patch,
    /// These two are as they were when it was left.
    values: Params,
    setup: Patch,
    extras: Extras,
    is_edited: bool,
    history: [Vec<Step>; 2],
}

impl Session {
    /// The sound without the player's setup: it has only what its preset has put in the place of that.
    pub fn sound(&self) -> Patch {
        let mut sound = Patch { setup: self.extras.setup.overrides(self.values.setup), ..self.patch() };
        if self.extras.patch.overridden_tuning.is_none() {
            sound.assets.tuning = Tuning::default();
        }
        sound
    }

    /// The converse: what stays while presets come and go.
    pub fn players_setup(&self) -> Patch {
        let overrides = SetupOverrides::of(self.extras.setup.players_setup(self.values.setup));
        let mut setup = Patch { setup: overrides, ..Patch::default() };
        setup.assets.tuning.clone_from(self.extras.patch.players_tuning());
        setup
    }

    /// Makes `patch` the sound, in the player's setup, as one step of the history.
    pub fn load(&mut self, patch: Patch) {
        self.enter(&patch, |_| {});
        self.close_gestures();
    }

    /// The same, but the locked panels stay. The sound then counts as edited.
    pub fn browse_to(&mut self, patch: Patch) {
        let (old, locks) = (self.patch(), self.locks.clone());
        self.enter(&patch, |sound| {
            let PatchSnapshot { values, patch: state, .. } = sound.clone();
            let mut new = Patch {
                metadata: state.metadata.clone(),
                values: values.patch,
                assets: state.assets.clone(),
                ..Patch::default()
            };
            locks.into_iter().for_each(|part| part.take(&mut new, part, &old));
            sound.values.patch = new.values;
            let state = sound.patch_mut();
            (state.metadata, state.assets) = (new.metadata, new.assets);
        });
        self.close_gestures();
    }

    /// `amend` has the last word on the new sound.
    fn enter(&mut self, patch: &Patch, amend: impl FnOnce(&mut PatchSnapshot)) {
        self.close_gestures();
        self.sounds += 1;
        self.change(LoadKind::Preset, |sound| {
            sound.apply_preset(patch);
            amend(sound);
        });
    }

    pub fn is_on_b(&self) -> bool {
        self.comparison.is_on_b
    }

    fn as_side(&self, history: [Vec<Step>; 2]) -> Side {
        Side {
            sound: self.sound(),
            values: self.values.clone(),
            setup: self.players_setup(),
            extras: self.extras.clone(),
            is_edited: self.is_edited(),
            history,
        }
    }

    /// Each side has a history of its own. B starts as a copy of A.
    pub fn change_sides(&mut self) {
        self.close_gestures();
        let history = std::mem::take(&mut self.history);
        let leaving = self.as_side(history);
        self.comparison.is_on_b ^= true;
        let Some(Side { sound, extras: own, is_edited, history, setup, .. }) = self.comparison.waiting.replace(leaving)
        else {
            return;
        };
        self.enter(&sound, |sound| {
            if is_edited {
                sound.patch_mut().fingerprint = own.patch.fingerprint;
            }
        });
        self.take_open();
        // Its steps would bring an older setup back.
        if setup == self.players_setup() {
            self.history = history;
        }
    }

    /// The other side's old sound is one Undo away there.
    pub fn copy_to_other_side(&mut self) {
        let mut copy = self.as_side(Default::default());
        if let Some(Side { values, extras, history: [mut undo, _], .. }) =
            self.comparison.waiting.take().filter(|old| old.setup == copy.setup)
        {
            let values = ParamId::all().map(|id| (id, values.get(id))).collect();
            undo.push(Step { values, extras: Some(extras) });
            copy.history[0] = undo;
        }
        self.comparison.waiting = Some(copy);
    }
}
