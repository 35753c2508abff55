//! Reads files up to a size limit, and replaces files atomically.

use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

pub const MEGABYTE: u64 = 1 << 20;

/// Reads a whole file, unless it is larger than `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let context = || format!("cannot read {}", path.display());
    let too_large = |size: &str| format!("{} has {size}more than the limit of {} MB", path.display(), limit / MEGABYTE);
    ensure!(!path.is_dir(), "{} is a folder, not a file", path.display());
    let file = File::open(path).with_context(context)?;
    let length = file.metadata().map_or(0, |metadata| metadata.len());
    ensure!(length <= limit, too_large(&format!("{:.1} MB, ", (10 * length).div_ceil(MEGABYTE) as f64 / 10.0)));
    // A pipe has no length to check beforehand.
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(limit + 1).read_to_end(&mut bytes).with_context(context)?;
    ensure!(bytes.len() as u64 <= limit, too_large(""));
    Ok(bytes)
}

/// Writes a temporary file beside `path` and renames it when it is complete, so that a failure leaves neither a partial
/// file nor a damaged old one.
pub fn write_atomically<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    let context = || format!("cannot write {}", path.display());
    // Following a link replaces the file that it points to, and keeps the link.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    // The metadata is read only once, because another writer may create the file between two reads.
    let is_special = target.metadata().is_ok_and(|metadata| !metadata.is_file());
    ensure!(!is_special, "{}: it is not a regular file", context());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "{}: there is no folder {}", context(), folder.display());
    let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
    let mut file = tempfile::Builder::new().prefix(".octavolt-").make_in(folder, create).with_context(context)?;
    let result = write(file.as_file_mut()).with_context(context)?;
    file.as_file().sync_all().with_context(context)?;
    file.persist(&target).map_err(|failure| failure.error).with_context(context)?;
    Ok(result)
}

/// Creates a folder and any parents that it lacks.
pub fn create_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path).with_context(|| format!("cannot create {}", path.display()))
}

/// Replaces a file's contents with these bytes, atomically.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_atomically(path, |file| Ok(file.write_all(bytes)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two hosts that scan for presets at once write the same new files. Windows removes files too slowly for this.
    #[test]
    #[cfg(unix)]
    fn an_atomic_write_succeeds_when_another_writer_creates_the_file_meanwhile() {
        let folder = tempfile::tempdir().unwrap();
        let (path, other) = (folder.path().join("shared"), folder.path().join("other"));
        std::fs::write(&other, "theirs").unwrap();
        // Failing here skips the slow sync, so that many attempts race with the creation of the other file.
        let attempt =
            || write_atomically::<()>(&path, |_| anyhow::bail!("under way")).unwrap_err().root_cause().to_string();
        std::thread::scope(|scope| {
            let writer = scope.spawn(|| (0..5000).for_each(|_| assert_eq!(attempt(), "under way")));
            while !writer.is_finished() {
                std::fs::hard_link(&other, &path).and_then(|()| std::fs::remove_file(&path)).unwrap();
            }
        });

        let racing_write = |file: &mut File| Ok(std::fs::write(&path, "theirs").and(file.write_all(b"ours"))?);
        write_atomically(&path, racing_write).unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "ours");
    }

    #[test]
    fn a_folder_is_not_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let error = write_atomically(folder.path(), |_| Ok(())).unwrap_err();
        assert!(error.to_string().ends_with("it is not a regular file"), "{error}");
    }
}
