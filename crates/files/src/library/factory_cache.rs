//! The factory's presets as files, for a host's browser.
//!
//! CLAP also lets a plugin list presets inside itself, but clap-validator 0.4 deadlocks at the second.
//! The files are only for the host to find: what is loaded is always the preset of this release.

use super::{Entry, FACTORY, Library, Origin};
use crate::disk;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

fn folder() -> Option<PathBuf> {
    Some(dirs::cache_dir()?.join(super::OWN_FOLDER).join("factory-presets"))
}

/// Brings the folder up to date, and returns it. A file that is right keeps its date, so no host reads it again.
pub fn write() -> Result<PathBuf> {
    let folder = folder().context("this account has no cache folder")?;
    std::fs::create_dir_all(&folder)?;
    for file in FACTORY.files() {
        let path = folder.join(file.path());
        if std::fs::read(&path).ok().as_deref() != Some(file.contents()) {
            disk::write(&path, file.contents())?;
        }
    }
    Ok(folder)
}

/// The factory's preset that this path stands for, even if the cache has been emptied.
pub fn original(path: &Path) -> Option<Entry> {
    let name = path.file_name().filter(|_| path.parent() == folder().as_deref())?;
    let origin = Origin::Factory(FACTORY.get_file(name)?.contents_utf8()?);
    Library::scan(None).entries.into_iter().find(|entry| entry.origin == origin)
}
