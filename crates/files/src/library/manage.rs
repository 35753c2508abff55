//! Renames and deletes the user's presets, and updates the favourites and the program numbers to match.

use super::{Entry, Library, Origin, favourites, unused_path};
use crate::{disk, preset_file, text};
use anyhow::{Context, Result, bail, ensure};
use octavolt_patch::names::{match_key, normalize_name, quoted};
use octavolt_patch::preset;
use std::path::Path;

/// The folder for deleted presets, inside the preset folder. It is hidden, so a scan skips it.
pub const TRASH: &str = ".trash";

fn file_of(entry: &Entry) -> Result<&Path> {
    match &entry.origin {
        Origin::User(path) => Ok(path),
        Origin::Factory(_) => bail!("{} is a factory preset", quoted(&entry.metadata.name)),
    }
}

impl Library {
    pub fn rename(&self, entry: &Entry, name: &str) -> Result<()> {
        let (path, mut patch) = (file_of(entry)?, entry.load()?);
        patch.metadata.name = name.into();
        patch.metadata.sanitize();
        let name = &patch.metadata.name;
        ensure!(!name.is_empty(), "a preset needs a name");
        let is_free = self.find_by(normalize_name, name).is_none()
            || normalize_name(name) == normalize_name(&entry.metadata.name);
        ensure!(is_free, "there is already a preset {}", quoted(name));
        let text = text::read(path, preset_file::MAX_FILE_BYTES)?.for_rewriting()?;
        disk::write(path, preset::renamed(&text, name)?.as_bytes())?;
        if match_key(name) != match_key(&entry.metadata.name) {
            let new_path = unused_path(path.parent().unwrap_or(path), name);
            std::fs::rename(path, new_path).with_context(|| format!("cannot rename {}", path.display()))?;
        }
        self.update_references(entry, Some(name))
    }

    /// Moves a preset's file to [`TRASH`], from which the user can restore it.
    pub fn delete(&self, entry: &Entry) -> Result<()> {
        let (path, trash) = (file_of(entry)?, self.ensure_folder()?.join(TRASH));
        let discard = || {
            std::fs::create_dir_all(&trash)?;
            // The file is copied and not renamed, because it may be a link, or on another disk.
            std::fs::copy(path, unused_path(&trash, &entry.metadata.name))?;
            std::fs::remove_file(path)
        };
        discard().with_context(|| format!("cannot move {} to {}", path.display(), trash.display()))?;
        self.update_references(entry, None)
    }

    /// Moves a preset's favourite mark and program numbers to its new name, or removes them if it has none.
    fn update_references(&self, entry: &Entry, new_name: Option<&str>) -> Result<()> {
        let (old, folder) = (&entry.metadata.name, self.ensure_folder()?);
        if self.favourites.contains(old) {
            let has_namesake =
                self.entries.iter().any(|other| other.metadata.name == *old && other.origin != entry.origin);
            favourites::set(folder, old, has_namesake)?;
            new_name.map(|name| favourites::set(folder, name, true)).transpose()?;
        }
        self.rewrite_programs(self.numbers_of(entry).map(|number| (number, new_name)).collect())
    }
}
