//! Writes the factory presets to a cache folder, for a host's preset browser.
//!
//! CLAP also lets a plugin list presets that are built into it, but clap-validator 0.4 deadlocks at the second one. The
//! files are only there for the host to find: loading one always loads this release's built-in preset.

use super::{Entry, FACTORY, Library, Origin};
use crate::disk;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

fn folder() -> Option<PathBuf> {
    Some(dirs::cache_dir()?.join(super::APP_FOLDER).join("factory-presets"))
}

/// Updates the cache folder and returns it. An unchanged file keeps its date, so that no host reads it again.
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

/// Returns the factory preset that a path in the cache refers to, even if the file has been deleted.
pub fn original(path: &Path) -> Option<Entry> {
    let name = path.file_name().filter(|_| path.parent() == folder().as_deref())?;
    let origin = Origin::Factory(FACTORY.get_file(name)?.contents_utf8()?);
    Library::scan(None).entries.into_iter().find(|entry| entry.origin == origin)
}
