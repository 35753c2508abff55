//! Renaming and deleting the user's presets. Their stars and their program numbers go with them.

use super::{Entry, Library, Origin, favourites, free_path};
use crate::{disk, preset_file, text};
use anyhow::{Context, Result, bail, ensure};
use octavolt_patch::names::{match_key, normalize_name, quoted};
use octavolt_patch::preset;
use std::path::Path;

/// In the preset folder, whose listing passes over hidden files.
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
            let new_path = free_path(path.parent().unwrap_or(path), name);
            std::fs::rename(path, new_path).with_context(|| format!("cannot rename {}", path.display()))?;
        }
        self.pass_on(entry, Some(name))
    }

    /// Moves its file to the trash, from which the user can fetch it back.
    pub fn delete(&self, entry: &Entry) -> Result<()> {
        let (path, trash) = (file_of(entry)?, self.made_folder()?.join(TRASH));
        let discard = || {
            std::fs::create_dir_all(&trash)?;
            // A copy, because the file may be a link, or on another disk.
            std::fs::copy(path, free_path(&trash, &entry.metadata.name))?;
            std::fs::remove_file(path)
        };
        discard().with_context(|| format!("cannot move {} to {}", path.display(), trash.display()))?;
        self.pass_on(entry, None)
    }

    /// Gives a preset's star and numbers to its new name, or to none.
    fn pass_on(&self, entry: &Entry, heir: Option<&str>) -> Result<()> {
        let (old, folder) = (&entry.metadata.name, self.made_folder()?);
        if self.favourites.contains(old) {
            let has_namesake =
                self.entries.iter().any(|other| other.metadata.name == *old && other.origin != entry.origin);
            favourites::set(folder, old, has_namesake)?;
            heir.map(|name| favourites::set(folder, name, true)).transpose()?;
        }
        self.rewrite_programs(self.numbers_of(entry).map(|number| (number, heir)).collect())
    }
}
