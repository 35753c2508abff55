//! Gives a new instance the defaults and the program numbers from the user's preset folder.

use crate::shared::{EDITOR_SCALE_RANGE, SharedState};
use crate::sync::lock;
use octavolt_files::library::{Defaults, ProgramReader};
use octavolt_patch::{Patch, Setup};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

impl SharedState {
    /// Applies the user's defaults, before the host reads anything. An unreadable file is skipped, with a notice.
    pub fn use_preset_folder(&self, folder: &Path) {
        *lock(&self.program_reader) = Some(ProgramReader::new(folder.into()));
        let defaults = Defaults::in_folder_of(folder);
        let size =
            defaults.editor().map(|editor| editor.size.clamp(*EDITOR_SCALE_RANGE.start(), *EDITOR_SCALE_RANGE.end()));
        let setup = defaults.setup().map(|Patch { setup, assets, .. }| {
            self.store.write(|snapshot, _| {
                snapshot.values.setup = setup.applied_to(Setup::default());
                snapshot.patch_mut().assets.tuning = assets.tuning;
                snapshot.patch_mut().fingerprint = snapshot.patch.assets.fingerprint(&snapshot.values);
            });
        });
        let bindings = defaults.bindings().map(|bindings| self.midi.replace(&bindings));
        let results = [size.map(|size| self.editor_scale.store(size, Relaxed)), setup, bindings];
        let problems = Vec::from_iter(results.into_iter().filter_map(Result::err).map(|error| format!("{error:#}")));
        if !problems.is_empty() {
            self.set_notice(Some(format!("Not all of your defaults are in use: {}.", problems.join("; "))));
        }
    }
}
