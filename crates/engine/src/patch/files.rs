//! Reading files as people save them, and writing them without risk to what is there.

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::Read;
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

pub fn read_text(path: &Path, limit: u64) -> Result<String> {
    decode(&read(path, limit)?).with_context(|| path.display().to_string())
}

/// Whether a text is in a code page that [`decode`] will garble. Western languages have few letters
/// beyond ASCII in a row, and other scripts have little else.
pub fn is_in_foreign_code_page(bytes: &[u8]) -> bool {
    let is_garbled = |run: &[u8]| run.len() >= 4 && str::from_utf8(run).is_err();
    !bytes.contains(&0) && bytes.split(u8::is_ascii).any(is_garbled)
}

/// Text in UTF-8, UTF-16 or Latin-1, with any line ends, as a string with plain line ends and spaces.
pub fn decode(bytes: &[u8]) -> Result<String> {
    // Whatever is not UTF-8 is taken for Latin-1, so a file that two editors have saved reads too.
    let mixed = |chunk: std::str::Utf8Chunk| {
        chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
    };
    let text = match bytes {
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => UTF_16BE.decode(bytes).0,
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => UTF_16LE.decode(bytes).0,
        _ => bytes.utf8_chunks().map(mixed).collect(),
    };
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        bail!("it is not a text file");
    }
    if !text.contains(['\r', '\u{a0}']) {
        return Ok(text.to_owned());
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " "))
}

/// Writes a file beside `path` and renames it when it is whole, so that a failure leaves
/// neither a partial file nor a damaged old one.
pub fn write_atomically<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    let context = || format!("cannot write {}", path.display());
    // Following a link replaces the file that it points to, and keeps the link.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    // It takes one look only, because another writer may make the file between two.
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Two hosts that scan for presets at once write the same new files. Windows cannot remove a file so quickly.
    #[test]
    #[cfg(unix)]
    fn a_file_that_another_writer_makes_meanwhile_is_no_obstacle() {
        use std::io::Write;
        let folder = tempfile::tempdir().unwrap();
        let (path, other) = (folder.path().join("shared"), folder.path().join("other"));
        std::fs::write(&other, "theirs").unwrap();
        // Ending here skips the wait for the disk, so that many writes meet the other file as it arrives.
        let attempt = || write_atomically::<()>(&path, |_| bail!("under way")).unwrap_err().root_cause().to_string();
        std::thread::scope(|scope| {
            let writer = scope.spawn(|| (0..5000).for_each(|_| assert_eq!(attempt(), "under way")));
            while !writer.is_finished() {
                std::fs::hard_link(&other, &path).and_then(|()| std::fs::remove_file(&path)).unwrap();
            }
        });

        let overtaken = |file: &mut File| Ok(std::fs::write(&path, "theirs").and(file.write_all(b"ours"))?);
        write_atomically(&path, overtaken).unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "ours");
    }

    #[test]
    fn a_folder_is_not_written_over() {
        let folder = tempfile::tempdir().unwrap();
        let error = write_atomically(folder.path(), |_| Ok(())).unwrap_err();
        assert!(error.to_string().ends_with("it is not a regular file"), "{error}");
    }
}
