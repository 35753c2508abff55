//! A preset as a file: all of it, or only what stands before its waves.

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
/// Bytes that are read for a listing. Only waves and large scales make a preset longer.
const LONGEST_HEADING: u64 = 64 * 1024;

/// What a listing needs.
pub struct Header {
    /// A file with a mistake has at least its name here.
    pub metadata: Metadata,
    pub values: Values,
    pub error: Option<String>,
    pub warning: Option<String>,
}

/// A file without a name of its own takes its file name.
fn name_after(path: &Path, about: &mut Metadata) {
    if about.name.is_empty() {
        about.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        about.sanitize();
    }
}

/// Reads a whole preset. The second result is a warning about invalid bytes in its text.
pub fn load(path: &Path) -> Result<(Patch, Option<String>)> {
    let TextFile { text, warning } = text::read(path, MAX_FILE_BYTES)?;
    let mut patch = parse(&text).with_context(|| path.display().to_string())?;
    name_after(path, &mut patch.metadata);
    Ok((patch, warning))
}

/// The lines before the first table that may be long. All that a preset says about itself stands there.
fn before_long_tables(text: &str, is_cut: bool) -> &str {
    let is_long = |line: &str| {
        let name =
            line.trim_start().strip_prefix('[').and_then(|line| line.split_once(']')).map(|parts| match_key(parts.0));
        name.is_some_and(|name| name.starts_with("osc") || (is_cut && name != "parameters"))
    };
    &text[..text.split_inclusive('\n').take_while(|line| !is_long(line)).map(str::len).sum()]
}

/// The name in a text that cannot be read as a whole.
fn name_in(text: &str) -> Option<String> {
    let mut pairs = text.lines().take_while(|line| !line.starts_with('[')).filter_map(|line| line.split_once('='));
    let value = pairs.find(|pair| match_key(pair.0) == "name")?.1.trim();
    let is_quote = |c: char| "\"'“”„".contains(c);
    value.trim_start_matches(is_quote).split(is_quote).next().map(str::to_owned)
}

/// It reads no wave, so a mistake in one shows only when the preset is loaded.
pub fn read_header(path: &Path) -> Header {
    let (mut bytes, mut text) = (Vec::with_capacity(4096), String::new());
    let mut read = || -> Result<(Patch, Option<String>)> {
        let start = std::fs::File::open(path).and_then(|file| file.take(LONGEST_HEADING).read_to_end(&mut bytes));
        let is_cut = start.with_context(|| format!("cannot read {}", path.display()))? as u64 == LONGEST_HEADING;
        let warning;
        TextFile { text, warning } = TextFile::decode(&bytes, path)?;
        let heading = before_long_tables(&text, is_cut);
        let quick = parse(heading).with_context(|| path.display().to_string());
        // The cut may have fallen inside a string or a character, or the waves may be in inline tables.
        let is_cut_badly = is_cut && (heading.len() == text.len() || warning.is_some());
        if is_cut_badly || (quick.is_err() && heading.len() < text.len()) { load(path) } else { Ok((quick?, warning)) }
    };
    let result = read();
    let mistake = result.as_ref().err().map(|error| format!("{error:#}"));
    let named = || Patch {
        metadata: Metadata { name: name_in(&text).unwrap_or_default(), ..Metadata::default() },
        ..Patch::default()
    };
    let (Patch { metadata: mut about, values, .. }, warning) = result.unwrap_or_else(|_| (named(), None));
    about.sanitize();
    name_after(path, &mut about);
    Header { metadata: about, values, error: mistake, warning }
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
            let Header { metadata: about, error: mistake, warning, .. } = read_header(&path);
            prop_assert!(!about.name.is_empty());
            let whole = load(&path).ok().map(|(patch, warning)| (patch.metadata, warning));
            prop_assert_eq!(whole, mistake.is_none().then_some((about, warning)));
        }
    }
}
