//! The numbered presets. They are read beforehand, so that the audio thread can change to one on
//! the very sample. The document follows when another thread next looks at it.

use super::lock;
use crate::library::{Library, Origin, PROGRAMS_FILE, Stamp, stamp};
use octavolt_engine::patch::Patch;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::*};
use std::sync::{Arc, Mutex, OnceLock};

pub struct Program {
    /// As MIDI has it, from 0.
    pub number: u8,
    /// Tells it from what the number has stood for before the files changed.
    pub serial: u32,
    pub patch: Patch,
}

/// The latest program change.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Choice {
    /// How many there have been. It wraps.
    pub count: u32,
    pub serial: u32,
}

#[derive(Default)]
pub struct Programs {
    /// There is none where no program change can come.
    pub folder: OnceLock<PathBuf>,
    /// Set when a program change has come, for which the files should be looked at again.
    pub are_in_use: AtomicBool,
    choice: AtomicU64,
    serials: AtomicU32,
    /// Of the files from which the present list has come.
    stamps: Mutex<Vec<(PathBuf, Stamp)>>,
}

impl Programs {
    pub fn choice(&self) -> Choice {
        bytemuck::cast(self.choice.load(Acquire))
    }

    /// Only the audio thread may choose.
    pub fn choose(&self, program: &Program) {
        let choice = Choice { count: self.choice().count.wrapping_add(1), serial: program.serial };
        self.choice.store(bytemuck::cast(choice), Release);
    }

    /// The list, unless its files are as they were the last time.
    pub fn read_if_changed(&self) -> Option<Vec<Arc<Program>>> {
        let (folder, mut stamps) = (self.folder.get()?, lock(&self.stamps));
        if !stamps.is_empty() && stamps.iter().all(|(path, known)| stamp(path) == *known) {
            return None;
        }
        let stamped = |path: &Path| (path.to_owned(), stamp(path));
        let list = folder.join(PROGRAMS_FILE);
        *stamps = vec![stamped(&list)];
        let library = if list.exists() { Library::scan(Some(folder.clone())) } else { Library::default() };
        stamps.extend(library.places.iter().map(|place| stamped(place)));
        let mut programs = Vec::new();
        for (number, entry) in library.programs {
            if let Origin::User(path) = &entry.origin {
                stamps.push(stamped(path));
            }
            let serial = self.serials.fetch_add(1, Relaxed);
            programs.extend(entry.load().map(|patch| Arc::new(Program { number: number - 1, serial, patch })));
        }
        Some(programs)
    }
}
