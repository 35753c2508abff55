//! Parses text files with a number and a name on each line: the programs and the MIDI bindings.

use crate::disk;
use crate::text::{self, TextFile};
use anyhow::{Context, Result, ensure};
use std::ops::RangeInclusive;
use std::path::Path;

const VERSION: u32 = 1;
const SEPARATORS: [char; 8] = [' ', '\t', '=', ':', '.', ',', ';', ')'];

pub fn version_line() -> String {
    format!("version {VERSION}\n")
}

/// Splits a line into its first word and the rest, unless the line is blank or a comment.
fn split(line: &str) -> Option<(&str, &str)> {
    let line = Some(line.trim()).filter(|line| !line.is_empty() && !line.starts_with('#'))?;
    let (first, rest) = line.split_once(SEPARATORS).unwrap_or((line, ""));
    Some((first.trim_matches('"'), rest.trim_start_matches(SEPARATORS).trim_matches('"')))
}

fn is_version(word: &str) -> bool {
    word.eq_ignore_ascii_case("version")
}

pub fn read(path: &Path) -> Result<TextFile> {
    let file = text::read(path, disk::MEGABYTE)?;
    let is_newer =
        |(first, rest): (&str, &str)| is_version(first) && rest.parse().is_ok_and(|version: u32| version > VERSION);
    ensure!(!file.text.lines().filter_map(split).any(is_newer), "{} is from a newer Octavolt", path.display());
    Ok(file)
}

/// Returns a line's number and its name, which may be empty, or `None` for a blank line, a comment or the version.
pub fn parse(line: &str, numbers: RangeInclusive<u8>) -> Result<Option<(u8, &str)>> {
    let Some((first, rest)) = split(line) else { return Ok(None) };
    if is_version(first) {
        return rest.parse::<u32>().map(|_| None).ok().context("the version is not a number");
    }
    let number = first.parse().ok().filter(|number| numbers.contains(number));
    let message = || format!("it must start with a number from {} to {}", numbers.start(), numbers.end());
    Ok(Some((number.with_context(message)?, rest)))
}
