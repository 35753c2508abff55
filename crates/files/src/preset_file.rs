//! Reads a preset file, either whole or only its header, which is the part before the waves.

use crate::disk::MEGABYTE;
use crate::text::{self, TextFile};
use anyhow::{Context, Result};
use octavolt_patch::names::match_key;
use octavolt_patch::preset::parse;
use octavolt_patch::{Metadata, Patch, Values};
use std::io::Read;
use std::path::Path;

/// Room for the longest wavetables and samples in all three oscillators, with their loops.
pub const MAX_FILE_BYTES: u64 = 256 * MEGABYTE;
/// The most that is read for a header. Only waves and large scales make a preset longer.
const MAX_HEADER_BYTES: u64 = 64 * 1024;

/// The part of a preset that a listing needs.
pub struct Header {
    /// A file with an error still has its name here.
    pub metadata: Metadata,
    pub values: Values,
    pub error: Option<String>,
    pub warning: Option<String>,
}

/// Names a preset after its file, if it has no name of its own.
fn name_after_file(path: &Path, metadata: &mut Metadata) {
    if metadata.name.is_empty() {
        metadata.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        metadata.sanitize();
    }
}

/// Reads a whole preset. The second result is a warning about invalid bytes in its text.
pub fn load(path: &Path) -> Result<(Patch, Option<String>)> {
    let TextFile { text, warning } = text::read(path, MAX_FILE_BYTES)?;
    let mut patch = parse(&text).with_context(|| path.display().to_string())?;
    name_after_file(path, &mut patch.metadata);
    Ok((patch, warning))
}

/// Returns the lines before the first table that may be long. They hold the metadata and the parameters.
fn before_long_tables(text: &str, is_truncated: bool) -> &str {
    let is_long = |line: &str| {
        let name =
            line.trim_start().strip_prefix('[').and_then(|line| line.split_once(']')).map(|parts| match_key(parts.0));
        name.is_some_and(|name| name.starts_with("osc") || (is_truncated && name != "parameters"))
    };
    &text[..text.split_inclusive('\n').take_while(|line| !is_long(line)).map(str::len).sum()]
}

/// Finds the preset's name in a text that does not parse.
fn find_name(text: &str) -> Option<String> {
    let mut pairs = text.lines().take_while(|line| !line.starts_with('[')).filter_map(|line| line.split_once('='));
    let value = pairs.find(|pair| match_key(pair.0) == "name")?.1.trim();
    let is_quote = |c: char| "\"'“”„".contains(c);
    value.trim_start_matches(is_quote).split(is_quote).next().map(str::to_owned)
}

/// Reads a preset's header. It skips the waves, so an error in one of them shows only when the preset is loaded.
pub fn read_header(path: &Path) -> Header {
    let (mut bytes, mut text) = (Vec::with_capacity(4096), String::new());
    let mut read = || -> Result<(Patch, Option<String>)> {
        let start = std::fs::File::open(path).and_then(|file| file.take(MAX_HEADER_BYTES).read_to_end(&mut bytes));
        let is_truncated = start.with_context(|| format!("cannot read {}", path.display()))? as u64 == MAX_HEADER_BYTES;
        let warning;
        TextFile { text, warning } = TextFile::decode(&bytes, path)?;
        let header = before_long_tables(&text, is_truncated);
        let parsed = parse(header).with_context(|| path.display().to_string());
        // The truncation may have split a string or a character, or the waves may be in inline tables.
        let is_split = is_truncated && (header.len() == text.len() || warning.is_some());
        if is_split || (parsed.is_err() && header.len() < text.len()) { load(path) } else { Ok((parsed?, warning)) }
    };
    let result = read();
    let error = result.as_ref().err().map(|error| format!("{error:#}"));
    let name_only = || Patch {
        metadata: Metadata { name: find_name(&text).unwrap_or_default(), ..Metadata::default() },
        ..Patch::default()
    };
    let (Patch { mut metadata, values, .. }, warning) = result.unwrap_or_else(|_| (name_only(), None));
    metadata.sanitize();
    name_after_file(path, &mut metadata);
    Header { metadata, values, error, warning }
}

#[cfg(test)]
mod tests {
    use super::*;
    use octavolt_testing::{damaged, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn the_header_of_a_damaged_preset_agrees_with_the_whole_file(
            file in damaged(include_bytes!("../../../assets/presets/electric-piano.toml").into()),
        ) {
            let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
            std::fs::write(&path, file).unwrap();
            let Header { metadata, error, warning, .. } = read_header(&path);
            prop_assert!(!metadata.name.is_empty());
            let whole = load(&path).ok().map(|(patch, warning)| (patch.metadata, warning));
            prop_assert_eq!(whole, error.is_none().then_some((metadata, warning)));
        }
    }
}
