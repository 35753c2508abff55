//! Loads the presets that have program numbers in advance, so that a program change can be sample-accurate.

use super::{Library, Origin, Stamp, programs, stamp};
use octavolt_patch::Patch;
use std::path::{Path, PathBuf};

/// A preset that a program change can choose.
pub struct Program {
    /// The number in the MIDI message, from 0 to 127.
    pub number: u8,
    pub patch: Patch,
}

pub struct ProgramReader {
    folder: PathBuf,
    /// The files and folders that the last list depends on, each with its stamp at that time.
    stamps: Vec<(PathBuf, Stamp)>,
}

impl ProgramReader {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, stamps: Vec::new() }
    }

    /// Returns the programs, or `None` if none of their files has changed since the last call.
    pub fn read_if_changed(&mut self) -> Option<Vec<Program>> {
        if !self.stamps.is_empty() && self.stamps.iter().all(|(path, known)| stamp(path) == *known) {
            return None;
        }
        let stamped = |path: &Path| (path.to_owned(), stamp(path));
        let list = self.folder.join(programs::FILE);
        self.stamps = vec![stamped(&list)];
        let library = if list.exists() { Library::scan(Some(self.folder.clone())) } else { Library::default() };
        self.stamps.extend(library.watched_paths.iter().map(|path| stamped(path)));
        let mut programs = Vec::new();
        for (number, entry) in library.programs {
            if let Origin::User(path) = &entry.origin {
                self.stamps.push(stamped(path));
            }
            programs.extend(entry.load().map(|patch| Program { number: number - 1, patch }));
        }
        Some(programs)
    }
}
