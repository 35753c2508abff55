//! Reads and edits `programs.txt`, in which the user gives presets their MIDI program numbers.

use super::{Entry, Library, numbered};
use crate::disk;
use crate::text::TextFile;
use anyhow::{Result, ensure};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

pub const FILE: &str = "programs.txt";
/// Program numbers count from 1, as keyboards show them.
pub const NUMBERS: RangeInclusive<u8> = 1..=128;

fn read_text(folder: &Path) -> Result<TextFile> {
    let path = folder.join(FILE);
    if path.exists() { numbered::read(&path) } else { Ok(TextFile { text: numbered::version_line(), warning: None }) }
}

impl Library {
    /// Reads the programs. An invalid line is reported, and leaves only its own number unassigned.
    pub(super) fn read_programs(&mut self, folder: &Path) -> Result<BTreeMap<u8, Entry>> {
        let (TextFile { text, warning }, mut programs) = (read_text(folder)?, BTreeMap::new());
        self.warnings.extend(warning);
        for (line_number, line) in (1..).zip(text.lines()) {
            if let Err(error) = self.assign(line, &mut programs) {
                self.problems.push(format!("{}: line {line_number}: {error:#}", folder.join(FILE).display()));
            }
        }
        Ok(programs)
    }

    fn assign(&self, line: &str, programs: &mut BTreeMap<u8, Entry>) -> Result<()> {
        if let Some((number, name)) = numbered::parse(line, NUMBERS)? {
            ensure!(!name.is_empty(), "program {number} has no preset's name");
            ensure!(!programs.contains_key(&number), "program {number} has a preset already");
            programs.insert(number, self.find(name)?.clone());
        }
        Ok(())
    }

    pub fn numbers_of(&self, entry: &Entry) -> impl Iterator<Item = u8> {
        self.programs.iter().filter(|program| program.1.origin == entry.origin).map(|program| *program.0)
    }

    /// Makes `number` a preset's only program number, or removes its numbers. A preset that had the number loses it.
    pub fn set_program(&self, entry: &Entry, number: Option<u8>) -> Result<()> {
        let name = &entry.metadata.name;
        let is_found = self.find(name).is_ok_and(|found| found.origin == entry.origin);
        ensure!(is_found, "a program goes by its name, and another preset is called \"{name}\" too; rename yours");
        let freed = self.numbers_of(entry).map(|old| (old, None));
        self.rewrite_programs(freed.chain(number.map(|new| (new, Some(name.as_str())))).collect())
    }

    /// Assigns or clears the given program numbers. Every other line stays as the user wrote it.
    pub(super) fn rewrite_programs(&self, changes: BTreeMap<u8, Option<&str>>) -> Result<()> {
        if changes.is_empty() {
            return Ok(());
        }
        let folder = self.ensure_folder()?;
        let (mut text, mut unwritten) = (String::new(), changes.clone());
        let line_for = |(number, name): (u8, Option<&str>)| name.map(|name| format!("{number} {name}\n"));
        for line in read_text(folder)?.for_rewriting()?.lines() {
            match numbered::parse(line, NUMBERS) {
                Ok(Some((number, _))) if changes.contains_key(&number) => {
                    text.extend(unwritten.remove_entry(&number).and_then(line_for));
                }
                _ => text.extend([line, "\n"]),
            }
        }
        text.extend(unwritten.into_iter().filter_map(line_for));
        disk::write(&folder.join(FILE), text.as_bytes())
    }
}
