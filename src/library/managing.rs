//! Renaming and deleting the user's presets. Their stars and their program numbers go with them.

use super::{Entry, Library, Origin, favourites, free_path, write};
use anyhow::{Context, Result, bail, ensure};
use octavolt_engine::patch::names::{normal, quoted, squash};
use octavolt_engine::patch::{Patch, files, preset};
use std::path::Path;

/// In the preset folder, whose listing passes over hidden files.
pub const TRASH: &str = ".trash";

/// The file at `path` under the name that `patch` has, with its comments and its layout where that can be done.
pub(super) fn renamed_text(path: &Path, patch: &Patch) -> Result<String> {
    let text = files::read_text(path, preset::LARGEST_FILE)?;
    let fresh = preset::to_text(patch);
    let is_name = |line: &&str| line.split_once('=').is_some_and(|pair| squash(pair.0) == "name");
    let new_line = fresh.split_inclusive('\n').find(is_name).unwrap_or_default();
    let old_line = text.split_inclusive('\n').take_while(|line| !line.starts_with('[')).find(is_name);
    let edited = old_line.map_or_else(|| format!("{new_line}{text}"), |old_line| text.replacen(old_line, new_line, 1));
    Ok(if preset::parse(&edited).is_ok_and(|read| read == *patch) { edited } else { fresh })
}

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
        write(path, renamed_text(path, &patch)?.as_bytes())?;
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
