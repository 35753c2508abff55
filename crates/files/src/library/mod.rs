//! Lists, finds and saves presets: the factory's and those in the user's folder, with favourites and program numbers.

pub mod bindings;
mod defaults;
pub mod exchange;
pub mod factory_cache;
pub mod favourites;
mod index;
mod manage;
pub mod numbered;
mod program_reader;
mod programs;
#[cfg(test)]
mod tests;
mod timbre;

pub use defaults::{Defaults, KeyLayout};
pub use index::{Stamp, stamp};
pub use manage::TRASH;
pub use program_reader::{Program, ProgramReader};
pub use programs::NUMBERS as PROGRAM_NUMBERS;
pub use timbre::TimbreFeatures;

use crate::{disk, preset_file};
use anyhow::{Context, Result, bail, ensure};
use favourites::Favourites;
use include_dir::{Dir, include_dir};
use octavolt_patch::names::{id_of, match_key, normalize_name, quoted, suggestion};
use octavolt_patch::{INIT, Metadata, Patch, preset};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

static FACTORY: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../assets/presets");

const APP_FOLDER: &str = if cfg!(target_os = "linux") { "octavolt" } else { "Octavolt" };

pub const NO_FOLDER: &str = "this account has no folder for presets";
/// The category whose presets are played in a low register.
pub const BASS: &str = "Bass";
pub const CATEGORIES: [&str; 11] =
    [BASS, "Lead", "Pad", "Keys", "Pluck", "Brass", "Strings", "Voice", "Arp", "Percussion", "Effects"];

#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    Factory(&'static str),
    User(PathBuf),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub metadata: Metadata,
    pub features: TimbreFeatures,
    pub origin: Origin,
}

#[derive(Default)]
pub struct Library {
    /// Sorted with Init first, and then by category and name.
    pub entries: Vec<Entry>,
    /// The name and the error message of each user preset that could not be read.
    broken: Vec<(String, String)>,
    /// A message for each file that could not be read.
    pub problems: Vec<String>,
    /// A message for each file that was read in spite of invalid bytes.
    pub warnings: Vec<String>,
    pub favourites: Favourites,
    /// The presets that have a program number, which counts from 1.
    pub programs: BTreeMap<u8, Entry>,
    /// The paths at which a change could add a preset: each folder, and each file that could not be read.
    pub watched_paths: Vec<PathBuf>,
    pub folder: Option<PathBuf>,
}

/// Returns the user's preset folder, which `OCTAVOLT_PRESETS` overrides.
pub fn user_folder() -> Option<PathBuf> {
    let default = || Some(dirs::data_dir()?.join(APP_FOLDER).join("presets"));
    std::env::var_os("OCTAVOLT_PRESETS").filter(|folder| !folder.is_empty()).map(PathBuf::from).or_else(default)
}

impl Entry {
    pub fn load(&self) -> Result<Patch> {
        self.origin.load()
    }
}

impl Origin {
    pub fn load(&self) -> Result<Patch> {
        match self {
            Origin::Factory(text) => {
                let mut patch = preset::parse(text)?;
                patch.setup.is_suggestion = true;
                Ok(patch)
            }
            Origin::User(path) => Ok(preset_file::load(path)?.0),
        }
    }
}

impl Library {
    /// Lists the factory presets and those under `folder`. With no folder, it does not touch the disk.
    pub fn scan(folder: Option<PathBuf>) -> Self {
        static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
            let entry = |text| {
                let Patch { metadata, values, .. } = preset::parse(text).ok()?;
                Some(Entry { metadata, features: TimbreFeatures::of(&values), origin: Origin::Factory(text) })
            };
            FACTORY.files().filter_map(|file| entry(file.contents_utf8()?)).collect()
        });
        let mut library = Self { entries: ENTRIES.clone(), folder: folder.clone(), ..Self::default() };
        if let Some(folder) = folder {
            library.read_folder(&folder);
        }
        library.problems.sort();
        library.entries.sort_by_cached_key(|Entry { metadata, .. }| {
            let rank = CATEGORIES.iter().position(|known| *known == metadata.category).unwrap_or(CATEGORIES.len());
            (metadata.name != INIT, rank, metadata.category.clone(), normalize_name(&metadata.name))
        });
        library
    }

    fn read_folder(&mut self, folder: &Path) {
        let listing = index::list(folder);
        self.watched_paths = listing.folders;
        for (path, index::FileInfo { mut metadata, features, error, warning }) in listing.files {
            self.warnings.extend(warning);
            if let Some(error) = error {
                self.problems.push(error.clone());
                self.broken.push((metadata.name, error));
                self.watched_paths.push(path);
                continue;
            }
            let known = CATEGORIES.into_iter().find(|known| known.eq_ignore_ascii_case(&metadata.category));
            metadata.category = known.map_or(metadata.category, str::to_owned);
            self.entries.push(Entry { metadata, features, origin: Origin::User(path) });
        }
        match favourites::read(folder) {
            Ok((favourites, warning)) => {
                self.favourites = favourites;
                self.warnings.extend(warning);
            }
            Err(error) => self.problems.push(format!("{error:#}")),
        }
        match self.read_programs(folder) {
            Ok(programs) => self.programs = programs,
            Err(error) => self.problems.push(format!("{error:#}")),
        }
    }

    /// Finds the preset whose name has the same `key_of` as `name`. A user preset shadows a factory preset, even if it
    /// cannot be read; the result is then its error.
    fn find_by(&self, key_of: fn(&str) -> String, name: &str) -> Option<Result<&Entry>> {
        let key = Some(key_of(name)).filter(|key| !key.is_empty())?;
        let found = self.entries.iter().filter(|entry| key_of(&entry.metadata.name) == key);
        let readable = found.min_by_key(|entry| matches!(entry.origin, Origin::Factory(_)));
        match self.broken.iter().find(|broken| key_of(&broken.0) == key) {
            Some((_, error)) if readable.is_none_or(|entry| matches!(entry.origin, Origin::Factory(_))) => {
                Some(Err(anyhow::anyhow!("{error}")))
            }
            _ => readable.map(Ok),
        }
    }

    fn not_found(&self, name: &str) -> Result<&Entry> {
        let names = self.entries.iter().map(|entry| entry.metadata.name.as_str());
        bail!("there is no preset {}{}", quoted(name), suggestion(name, names))
    }

    /// Finds a preset by name, ignoring only letter case and Unicode normalisation.
    pub fn find_exactly(&self, name: &str) -> Result<&Entry> {
        self.find_by(normalize_name, name).unwrap_or_else(|| self.not_found(name))
    }

    /// Finds a preset like [`Self::find_exactly`], or else ignoring spaces and punctuation too. A broken file may be
    /// known only by its file name, so a loose match on it wins over an exact match on a factory preset.
    pub fn find(&self, name: &str) -> Result<&Entry> {
        match (self.find_by(normalize_name, name), self.find_by(match_key, name)) {
            (Some(Ok(Entry { origin: Origin::Factory(_), .. })), Some(Err(error))) => Err(error),
            (exact, loose) => exact.or(loose).unwrap_or_else(|| self.not_found(name)),
        }
    }

    pub fn is_broken(&self, name: &str) -> bool {
        self.broken.iter().any(|broken| normalize_name(&broken.0) == normalize_name(name))
    }

    /// Returns the user's file that saving under this name would replace.
    pub fn file_of(&self, name: &str) -> Option<&Path> {
        match &self.find_by(normalize_name, name)?.ok()?.origin {
            Origin::User(path) => Some(path),
            Origin::Factory(_) => None,
        }
    }

    fn ensure_folder(&self) -> Result<&Path> {
        let folder = self.folder.as_deref().context(NO_FOLDER)?;
        disk::create_folder(folder).map(|()| folder)
    }

    /// Saves a patch in the user's folder and rescans. It replaces a preset of the same name only if `replace` is set,
    /// and looks for one in the last scan, which should therefore be fresh.
    pub fn save(&mut self, patch: &Patch, replace: bool) -> Result<()> {
        let name = &patch.metadata.name;
        ensure!(!name.trim().is_empty(), "a preset needs a name");
        let folder = self.ensure_folder()?;
        let path = match self.file_of(name) {
            Some(_) if !replace => bail!("there is already a preset {}", quoted(name)),
            Some(path) => path.to_owned(),
            None => unused_path(folder, name),
        };
        disk::write(&path, preset::to_text(patch).as_bytes())?;
        *self = Self::scan(self.folder.take());
        Ok(())
    }
}

/// Returns an unused path in `folder`. It keeps only the name's letters and digits, so no name can escape the folder.
fn unused_path(folder: &Path, name: &str) -> PathBuf {
    let mut stem: String = id_of(name).replace('_', "-").chars().take(48).collect();
    // Windows reserves names such as CON and LPT1 for devices.
    let is_device =
        ["con", "prn", "aux", "nul", "com", "lpt"].contains(&stem.trim_end_matches(|c: char| c.is_numeric()));
    if stem.is_empty() || is_device {
        stem.insert_str(0, "preset");
    }
    let mut path = folder.join(format!("{stem}.toml"));
    for n in 2.. {
        if path.symlink_metadata().is_err() {
            break;
        }
        path = folder.join(format!("{stem}-{n}.toml"));
    }
    path
}
