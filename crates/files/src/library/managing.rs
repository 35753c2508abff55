//! Renaming and deleting the user's presets. Their stars and their program numbers go with them.

use super::{Entry, Library, Origin, favourites, free_path};
use crate::{disk, preset_file, text};
use anyhow::{Context, Result, bail, ensure};
use octavolt_patch::names::{normal, quoted, squash};
use octavolt_patch::preset;
use std::path::Path;

/// In the preset folder, whose listing passes over hidden files.
pub const TRASH: &str = ".trash";

fn file_of(entry: &Entry) -> Result<&Path> {
    match &entry.origin {
        Origin::User(path) => Ok(path),
        Origin::Factory(_) => bail!("{} is a factory preset", quoted(&entry.about.name)),
    }
}

impl Library {
    pub fn rename(&self, entry: &Entry, name: &str) -> Result<()> {
        let (path, mut patch) = (file_of(entry)?, entry.load()?);
        patch.about.name = name.into();
        patch.about.tidy();
        let name = &patch.about.name;
        ensure!(!name.is_empty(), "a preset needs a name");
        let is_free = self.find_by(normal, name).is_none() || normal(name) == normal(&entry.about.name);
        ensure!(is_free, "there is already a preset {}", quoted(name));
        let text = text::read(path, preset_file::LARGEST_FILE)?.for_rewriting()?;
        disk::write(path, preset::renamed(&text, name)?.as_bytes())?;
        if squash(name) != squash(&entry.about.name) {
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
            std::fs::copy(path, free_path(&trash, &entry.about.name))?;
            std::fs::remove_file(path)
        };
        discard().with_context(|| format!("cannot move {} to {}", path.display(), trash.display()))?;
        self.pass_on(entry, None)
    }

    /// Gives a preset's star and numbers to its new name, or to none.
    fn pass_on(&self, entry: &Entry, heir: Option<&str>) -> Result<()> {
        let (old, folder) = (&entry.about.name, self.made_folder()?);
        if self.favourites.contains(old) {
            let has_namesake =
                self.entries.iter().any(|other| other.about.name == *old && other.origin != entry.origin);
            favourites::set(folder, old, has_namesake)?;
            heir.map(|name| favourites::set(folder, name, true)).transpose()?;
        }
        self.rewrite_programs(self.numbers_of(entry).map(|number| (number, heir)).collect())
    }
}
