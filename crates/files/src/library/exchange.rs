//! Presets into the user's folder and out of it. No file is ever replaced.

use super::{Entry, Library, Origin, free_path, index};
use crate::disk;
use crate::preset_file::{self, MAX_FILE_BYTES};
use crate::text::TextFile;
use anyhow::{Context, Result, ensure};
use octavolt_patch::names::normalize_name;
use octavolt_patch::{Patch, preset};
use std::collections::HashMap;
use std::path::Path;

/// The letters of a name that leave room for a number.
const LONGEST_STEM: usize = 58;

/// More than a collection of presets has. A whole disk, chosen by mistake, would take minutes.
const MOST_FOLDERS: usize = 2000;

#[derive(Debug, Default, PartialEq)]
pub struct CopyReport {
    pub copied: usize,
    /// Those of them that have got a number, because another preset has their name.
    pub renamed: usize,
    /// Those that were there already.
    pub duplicates: usize,
    pub problems: Vec<String>,
}

/// What is in the place to which presets are copied, by normal name.
type Present = HashMap<String, Vec<Origin>>;

fn is_same(origin: &Origin, patch: &Patch) -> bool {
    origin
        .load()
        .is_ok_and(|own| own.metadata == patch.metadata && own.values == patch.values && own.assets == patch.assets)
}

fn by_name(entries: impl Iterator<Item = (String, Origin)>) -> Present {
    let mut present = Present::new();
    entries.for_each(|(name, origin)| present.entry(normalize_name(&name)).or_default().push(origin));
    present
}

impl CopyReport {
    fn copy(&mut self, origin: &Origin, folder: &Path, present: &mut Present) {
        if let Err(error) = self.try_to_copy(origin, folder, present) {
            self.problems.push(format!("{error:#}"));
        }
    }

    fn try_to_copy(&mut self, origin: &Origin, folder: &Path, present: &mut Present) -> Result<()> {
        let mut patch = origin.load()?;
        let own_name = patch.metadata.name.clone();
        for number in 2.. {
            let Some(namesakes) = present.get(&normalize_name(&patch.metadata.name)) else { break };
            if namesakes.iter().any(|other| is_same(other, &patch)) {
                self.duplicates += 1;
                return Ok(());
            }
            patch.metadata.name =
                format!("{} {number}", String::from_iter(own_name.chars().take(LONGEST_STEM)).trim_end());
        }
        let mut bytes = match origin {
            Origin::User(path) => disk::read(path, MAX_FILE_BYTES)?,
            Origin::Factory(text) => text.as_bytes().into(),
        };
        // Only a copy whose name must change, or came from its file's name, is rewritten.
        let text = TextFile::decode(&bytes, folder)?.text;
        if preset::parse(&text)?.metadata.name != patch.metadata.name {
            bytes = preset::renamed(&text, &patch.metadata.name)?.into();
        }
        std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
        let path = free_path(folder, &patch.metadata.name);
        disk::write(&path, &bytes)?;
        present.insert(normalize_name(&patch.metadata.name), vec![Origin::User(path)]);
        self.copied += 1;
        self.renamed += usize::from(patch.metadata.name != own_name);
        Ok(())
    }
}

impl Library {
    /// Copies the presets in `source` and below it, into a folder of the same name.
    pub fn import(&self, source: &Path) -> Result<CopyReport> {
        let (folders, paths) = index::walk(source, MOST_FOLDERS);
        ensure!(
            folders.len() <= MOST_FOLDERS,
            "{} has over {MOST_FOLDERS} folders in it; choose the one with the presets",
            source.display()
        );
        ensure!(!paths.is_empty(), "there are no presets in {}", source.display());
        let name = source.file_name().map(|name| name.to_string_lossy().trim_start_matches('.').to_owned());
        let target = self.made_folder()?.join(name.unwrap_or_default());
        let mut present = by_name(self.entries.iter().map(|entry| (entry.metadata.name.clone(), entry.origin.clone())));
        let mut tally = CopyReport::default();
        for path in paths {
            let below = path.strip_prefix(source).ok().and_then(Path::parent).map(|below| target.join(below));
            tally.copy(&Origin::User(path), below.as_ref().unwrap_or(&target), &mut present);
        }
        Ok(tally)
    }
}

pub fn export(entries: &[Entry], target: &Path) -> Result<CopyReport> {
    let listing = target.read_dir().with_context(|| format!("cannot read {}", target.display()))?;
    let paths = listing.flatten().map(|file| file.path()).filter(|path| index::is_preset(path) && path.is_file());
    let mut present = by_name(paths.map(|path| (preset_file::read_header(&path).metadata.name, Origin::User(path))));
    let mut tally = CopyReport::default();
    entries.iter().for_each(|entry| tally.copy(&entry.origin, target, &mut present));
    Ok(tally)
}
