//! A preset as a file: all of it, or only what stands before its waves.

use super::read::parse;
use crate::patch::files::{self, MEGABYTE};
use crate::patch::names::squash;
use crate::patch::sound::{About, Patch};
use crate::patch::values::Values;
use anyhow::{Context, Result};
use std::io::Read;
use std::path::Path;

/// Room for the longest wavetables and samples in all three oscillators, with their loops.
pub const LARGEST_FILE: u64 = 256 * MEGABYTE;
/// Bytes that are read for a listing. Only waves and large scales make a preset longer.
const LONGEST_HEADING: u64 = 64 * 1024;

/// What a listing needs.
pub struct Heading {
    /// A file with a mistake has at least its name here.
    pub about: About,
    pub values: Values,
    pub mistake: Option<String>,
    pub warning: Option<String>,
}

/// A file without a name of its own takes its file name.
fn name_after(path: &Path, about: &mut About) {
    if about.name.is_empty() {
        about.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        about.tidy();
    }
}

pub fn load(path: &Path) -> Result<Patch> {
    let mut patch = parse(&files::read_text(path, LARGEST_FILE)?).with_context(|| path.display().to_string())?;
    name_after(path, &mut patch.about);
    Ok(patch)
}

/// The lines before the first table that may be long. All that a preset says about itself stands there.
fn before_long_tables(text: &str, is_cut: bool) -> &str {
    let is_long = |line: &str| {
        let name =
            line.trim_start().strip_prefix('[').and_then(|line| line.split_once(']')).map(|parts| squash(parts.0));
        name.is_some_and(|name| name.starts_with("osc") || (is_cut && name != "parameters"))
    };
    &text[..text.split_inclusive('\n').take_while(|line| !is_long(line)).map(str::len).sum()]
}

/// The name in a text that cannot be read as a whole.
fn name_in(text: &str) -> Option<String> {
    let mut pairs = text.lines().take_while(|line| !line.starts_with('[')).filter_map(|line| line.split_once('='));
    let value = pairs.find(|pair| squash(pair.0) == "name")?.1.trim();
    let is_quote = |c: char| "\"'“”„".contains(c);
    value.trim_start_matches(is_quote).split(is_quote).next().map(str::to_owned)
}

/// It reads no wave, so a mistake in one shows only when the preset is loaded.
pub fn read_heading(path: &Path) -> Heading {
    let (mut bytes, mut text) = (Vec::with_capacity(4096), String::new());
    let mut read = || -> Result<Patch> {
        let file = std::fs::File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
        file.take(LONGEST_HEADING)
            .read_to_end(&mut bytes)
            .with_context(|| format!("cannot read {}", path.display()))?;
        text = files::decode(&bytes).with_context(|| path.display().to_string())?;
        let is_cut = bytes.len() as u64 == LONGEST_HEADING;
        let heading = before_long_tables(&text, is_cut);
        let quick = parse(heading).with_context(|| path.display().to_string());
        // The cut may have fallen inside a text, or the waves may stand in tables of one line.
        if (is_cut && heading.len() == text.len()) || (quick.is_err() && heading.len() < text.len()) {
            load(path)
        } else {
            quick
        }
    };
    let result = read();
    let mistake = result.as_ref().err().map(|error| format!("{error:#}"));
    let named = || About { name: name_in(&text).unwrap_or_default(), ..About::default() };
    let (mut about, values) = result.map_or_else(|_| (named(), Values::default()), |patch| (patch.about, patch.values));
    about.tidy();
    name_after(path, &mut about);
    let warning = format!("{} is not in UTF-8, so its texts may be garbled; save it as UTF-8", path.display());
    let is_garbled = !format!("{about:?}").is_ascii() && files::is_in_foreign_code_page(&bytes);
    Heading { about, values, mistake, warning: is_garbled.then_some(warning) }
}
