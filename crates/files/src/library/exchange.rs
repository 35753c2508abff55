//! Imports presets into the user's folder, and exports them from it. No file is ever replaced.

use super::{Entry, Library, Origin, index, unused_path};
use crate::disk;
use crate::preset_file::{self, MAX_FILE_BYTES};
use crate::text::TextFile;
use anyhow::{Context, Result, ensure};
use octavolt_patch::names::normalize_name;
use octavolt_patch::{Patch, preset};
use std::collections::HashMap;
use std::path::Path;

/// The longest name, in characters, that leaves room for a number after it.
const MAX_STEM_CHARS: usize = 58;

/// More folders than a preset collection has. A whole disk, chosen by accident, would take minutes to scan.
const MAX_FOLDERS: usize = 2000;

#[derive(Debug, Default, PartialEq)]
pub struct CopyReport {
    pub copied: usize,
    /// The number of copies that were given a numbered name, because another preset has theirs.
    pub renamed: usize,
    /// The number of presets that were skipped, because the destination has them already.
    pub duplicates: usize,
    pub problems: Vec<String>,
}

/// The presets at the destination, by normalised name.
type PresetsByName = HashMap<String, Vec<Origin>>;

fn is_same(origin: &Origin, patch: &Patch) -> bool {
    origin
        .load()
        .is_ok_and(|own| own.metadata == patch.metadata && own.values == patch.values && own.assets == patch.assets)
}

fn by_name(entries: impl Iterator<Item = (String, Origin)>) -> PresetsByName {
    let mut existing = PresetsByName::new();
    entries.for_each(|(name, origin)| existing.entry(normalize_name(&name)).or_default().push(origin));
    existing
}

impl CopyReport {
    fn copy(&mut self, origin: &Origin, folder: &Path, existing: &mut PresetsByName) {
        if let Err(error) = self.try_to_copy(origin, folder, existing) {
            self.problems.push(format!("{error:#}"));
        }
    }

    fn try_to_copy(&mut self, origin: &Origin, folder: &Path, existing: &mut PresetsByName) -> Result<()> {
        let mut patch = origin.load()?;
        let original_name = patch.metadata.name.clone();
        for number in 2.. {
            let Some(namesakes) = existing.get(&normalize_name(&patch.metadata.name)) else { break };
            if namesakes.iter().any(|other| is_same(other, &patch)) {
                self.duplicates += 1;
                return Ok(());
            }
            patch.metadata.name =
                format!("{} {number}", String::from_iter(original_name.chars().take(MAX_STEM_CHARS)).trim_end());
        }
        let mut bytes = match origin {
            Origin::User(path) => disk::read(path, MAX_FILE_BYTES)?,
            Origin::Factory(text) => text.as_bytes().into(),
        };
        // The file is copied byte for byte, unless the name has changed or came from the file's name.
        let text = TextFile::decode(&bytes, folder)?.text;
        if preset::parse(&text)?.metadata.name != patch.metadata.name {
            bytes = preset::renamed(&text, &patch.metadata.name)?.into();
        }
        disk::create_folder(folder)?;
        let path = unused_path(folder, &patch.metadata.name);
        disk::write(&path, &bytes)?;
        existing.insert(normalize_name(&patch.metadata.name), vec![Origin::User(path)]);
        self.copied += 1;
        self.renamed += usize::from(patch.metadata.name != original_name);
        Ok(())
    }
}

impl Library {
    /// Copies the presets under `source` into a subfolder of the user's folder that has the same name.
    pub fn import(&self, source: &Path) -> Result<CopyReport> {
        let (folders, paths) = index::walk(source, MAX_FOLDERS);
        ensure!(
            folders.len() <= MAX_FOLDERS,
            "{} has over {MAX_FOLDERS} folders in it; choose the one with the presets",
            source.display()
        );
        ensure!(!paths.is_empty(), "there are no presets in {}", source.display());
        let name = source.file_name().map(|name| name.to_string_lossy().trim_start_matches('.').to_owned());
        let target = self.ensure_folder()?.join(name.unwrap_or_default());
        let mut existing =
            by_name(self.entries.iter().map(|entry| (entry.metadata.name.clone(), entry.origin.clone())));
        let mut report = CopyReport::default();
        for path in paths {
            let subfolder = path.strip_prefix(source).ok().and_then(Path::parent).map(|parent| target.join(parent));
            report.copy(&Origin::User(path), subfolder.as_ref().unwrap_or(&target), &mut existing);
        }
        Ok(report)
    }
}

pub fn export(entries: &[Entry], target: &Path) -> Result<CopyReport> {
    let listing = target.read_dir().with_context(|| format!("cannot read {}", target.display()))?;
    let paths = listing.flatten().map(|file| file.path()).filter(|path| index::is_preset(path) && path.is_file());
    let mut existing = by_name(paths.map(|path| (preset_file::read_header(&path).metadata.name, Origin::User(path))));
    let mut report = CopyReport::default();
    entries.iter().for_each(|entry| report.copy(&entry.origin, target, &mut existing));
    Ok(report)
}
