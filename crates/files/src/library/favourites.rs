//! Reads and writes the user's favourites: a text file with one preset name on each line.

use crate::disk::{self, MEGABYTE};
use crate::text::{self, TextFile};
use anyhow::{Result, bail, ensure};
use std::collections::BTreeSet;
use std::fs::File;
use std::path::Path;

pub const FILE: &str = "favourites.txt";
const HEADER: &str = "# Octavolt favourites, version 1";
/// The list is replaced by a rename, so the lock is taken on a separate file.
const LOCK: &str = ".favourites.lock";

pub type Favourites = BTreeSet<String>;

/// Returns the favourites, and a warning if the file has invalid bytes.
pub fn read(folder: &Path) -> Result<(Favourites, Option<String>)> {
    let path = folder.join(FILE);
    let TextFile { text, warning } = if path.exists() { text::read(&path, MEGABYTE)? } else { TextFile::default() };
    let names = text.lines().map(str::trim).filter(|line| !line.is_empty() && *line != HEADER);
    let is_newer = names.clone().any(|line| line.starts_with(HEADER.trim_end_matches(char::is_numeric)));
    ensure!(!is_newer, "{} is from a newer Octavolt", path.display());
    Ok((names.map(str::to_owned).collect(), warning))
}

/// Adds or removes one favourite, keeping the changes that other instances have made. Returns the new list.
pub fn set(folder: &Path, name: &str, is_favourite: bool) -> Result<Favourites> {
    disk::create_folder(folder)?;
    // On a file system without locks, only a change that is made at the very same moment can be lost.
    let _lock = File::create(folder.join(LOCK)).inspect(|file| _ = file.lock());
    // A list that cannot be read must not be replaced.
    let mut favourites = match read(folder)? {
        (favourites, None) => favourites,
        (_, Some(warning)) => bail!(warning),
    };
    if is_favourite {
        favourites.insert(name.to_owned());
    } else {
        favourites.remove(name);
    }
    let text = favourites.iter().fold(format!("{HEADER}\n"), |text, name| text + name + "\n");
    disk::write(&folder.join(FILE), text.as_bytes())?;
    Ok(favourites)
}
