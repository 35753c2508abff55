//! Reads text files: UTF-8, or UTF-16 if they start with a byte-order mark.

use crate::disk::{self, MEGABYTE};
use anyhow::{Context, Result, anyhow, ensure};
use octavolt_patch::TuningFile;
use std::path::Path;

#[derive(Default)]
pub struct TextFile {
    pub text: String,
    /// A message for the user if the file has invalid bytes, which `text` has as U+FFFD.
    pub warning: Option<String>,
}

/// Reads a file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<TextFile> {
    TextFile::decode(&disk::read(path, limit)?, path)
}

/// Reads a Scala or an AnaMark file. The second result is the warning about invalid bytes.
pub fn read_tuning(path: &Path) -> Result<(TuningFile, Option<String>)> {
    let TextFile { text, warning } = read(path, MEGABYTE)?;
    Ok((TuningFile { name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(), text }, warning))
}

/// Converts line endings to LF and no-break spaces to ordinary ones, and drops the Ctrl-Z with which DOS editors end a
/// file.
pub fn normalize(text: &str) -> Result<String> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    ensure!(!text.contains('\0'), "it is not a text file");
    // Each replacement copies the text, and a preset with waves can have hundreds of megabytes.
    if !text.contains(['\r', '\u{a0}']) {
        return Ok(text.to_owned());
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " "))
}

impl TextFile {
    /// Decodes the bytes of the file at `path`, which the messages name.
    pub fn decode(bytes: &[u8], path: &Path) -> Result<Self> {
        let (text, _, has_errors) = encoding_rs::UTF_8.decode(bytes);
        let warning = || format!("{} is not in UTF-8, so some letters are garbled; save it as UTF-8", path.display());
        Ok(Self {
            text: normalize(&text).with_context(|| path.display().to_string())?,
            warning: has_errors.then(warning),
        })
    }

    /// Returns the text for a caller that will write it back. Invalid bytes are an error here, as they would be lost.
    pub fn for_rewriting(self) -> Result<String> {
        self.warning.map_or(Ok(self.text), |warning| Err(anyhow!(warning)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unicode_reads_exactly_and_other_encodings_read_with_a_warning() {
        let decode = |bytes: &[u8]| TextFile::decode(bytes, "a.txt".as_ref()).unwrap();
        let marked = "\u{feff}Tr\u{e8}s\u{a0}lent\r\n";
        let utf_16 = |order: fn(u16) -> [u8; 2]| Vec::from_iter(marked.encode_utf16().flat_map(order));
        for bytes in [marked.into(), utf_16(u16::to_le_bytes), utf_16(u16::to_be_bytes)] {
            assert_eq!(decode(&bytes).for_rewriting().unwrap(), "Tr\u{e8}s lent\n");
        }
        let latin_1 = decode(b"Tr\xe8s lent\r");
        assert_eq!(latin_1.text, "Tr\u{fffd}s lent\n");
        assert!(latin_1.for_rewriting().unwrap_err().to_string().starts_with("a.txt is not in UTF-8"));
    }
}
