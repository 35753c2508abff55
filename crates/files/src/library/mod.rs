//! The factory presets, the user's folder, and the favourites.

pub mod bindings;
mod defaults;
pub mod exchange;
pub mod factory_cache;
pub mod favourites;
mod index;
mod managing;
pub mod numbered;
mod program_reader;
mod programs;
#[cfg(test)]
mod tests;
mod timbre;

pub use defaults::{Defaults, KeyLayout};
pub use index::{Stamp, stamp};
pub use managing::TRASH;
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

const OWN_FOLDER: &str = if cfg!(target_os = "linux") { "octavolt" } else { "Octavolt" };

pub const NO_FOLDER: &str = "this account has no folder for presets";
/// The category whose presets are played low.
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
    /// Init, then by category and name.
    pub entries: Vec<Entry>,
    /// The name of each of the user's presets that has a mistake, and what that is.
    broken: Vec<(String, String)>,
    /// What is wrong with each file that could not be read.
    pub problems: Vec<String>,
    /// A message for each file that was read in spite of invalid bytes.
    pub warnings: Vec<String>,
    pub favourites: Favourites,
    /// By their numbers, from 1.
    pub programs: BTreeMap<u8, Entry>,
    /// Where a further preset may turn up: each folder, and each file that could not be read.
    pub places: Vec<PathBuf>,
    pub folder: Option<PathBuf>,
}

/// Where the user's presets are kept, or where `OCTAVOLT_PRESETS` says.
pub fn user_folder() -> Option<PathBuf> {
    let usual = || Some(dirs::data_dir()?.join(OWN_FOLDER).join("presets"));
    std::env::var_os("OCTAVOLT_PRESETS").filter(|folder| !folder.is_empty()).map(PathBuf::from).or_else(usual)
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
    /// With no folder it has the factory's presets alone, and does not touch the disk.
    pub fn scan(folder: Option<PathBuf>) -> Self {
        static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
            let entry = |text| {
                let Patch { metadata: about, values, .. } = preset::parse(text).ok()?;
                Some(Entry { metadata: about, features: TimbreFeatures::of(&values), origin: Origin::Factory(text) })
            };
            FACTORY.files().filter_map(|file| entry(file.contents_utf8()?)).collect()
        });
        let mut library = Self { entries: ENTRIES.clone(), folder: folder.clone(), ..Self::default() };
        if let Some(folder) = folder {
            library.read_folder(&folder);
        }
        library.problems.sort();
        library.entries.sort_by_cached_key(|Entry { metadata: about, .. }| {
            let category = CATEGORIES.iter().position(|known| *known == about.category);
            (
                about.name != INIT,
                category.unwrap_or(CATEGORIES.len()),
                about.category.clone(),
                normalize_name(&about.name),
            )
        });
        library
    }

    fn read_folder(&mut self, folder: &Path) {
        let listing = index::list(folder);
        self.places = listing.folders;
        for (path, index::Heading { mut about, profile, mistake, warning }) in listing.files {
            self.warnings.extend(warning);
            if let Some(mistake) = mistake {
                self.problems.push(mistake.clone());
                self.broken.push((about.name, mistake));
                self.places.push(path);
                continue;
            }
            let known = CATEGORIES.into_iter().find(|known| known.eq_ignore_ascii_case(&about.category));
            about.category = known.map_or(about.category, str::to_owned);
            self.entries.push(Entry { metadata: about, features: profile, origin: Origin::User(path) });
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

    /// The user's preset wins over the factory's, even where it has a mistake. Then that is the result.
    fn find_by(&self, spelling: fn(&str) -> String, name: &str) -> Option<Result<&Entry>> {
        let wanted = Some(spelling(name)).filter(|wanted| !wanted.is_empty())?;
        let alike = self.entries.iter().filter(|entry| spelling(&entry.metadata.name) == wanted);
        let whole = alike.min_by_key(|entry| matches!(entry.origin, Origin::Factory(_)));
        match self.broken.iter().find(|broken| spelling(&broken.0) == wanted) {
            Some((_, mistake)) if whole.is_none_or(|entry| matches!(entry.origin, Origin::Factory(_))) => {
                Some(Err(anyhow::anyhow!("{mistake}")))
            }
            _ => whole.map(Ok),
        }
    }

    fn not_found(&self, name: &str) -> Result<&Entry> {
        let names = self.entries.iter().map(|entry| entry.metadata.name.as_str());
        bail!("there is no preset {}{}", quoted(name), suggestion(name, names))
    }

    /// In any letter case and normal form.
    pub fn find_exactly(&self, name: &str) -> Result<&Entry> {
        self.find_by(normalize_name, name).unwrap_or_else(|| self.not_found(name))
    }

    /// The same, or else whatever the spaces and the punctuation. A file with a mistake may be known only by
    /// its file's name, so that comes before the factory's preset.
    pub fn find(&self, name: &str) -> Result<&Entry> {
        match (self.find_by(normalize_name, name), self.find_by(match_key, name)) {
            (Some(Ok(Entry { origin: Origin::Factory(_), .. })), Some(Err(mistake))) => Err(mistake),
            (exact, loose) => exact.or(loose).unwrap_or_else(|| self.not_found(name)),
        }
    }

    pub fn has_broken(&self, name: &str) -> bool {
        self.broken.iter().any(|broken| normalize_name(&broken.0) == normalize_name(name))
    }

    /// The user's file that saving under this name would replace.
    pub fn file_of(&self, name: &str) -> Option<&Path> {
        match &self.find_by(normalize_name, name)?.ok()?.origin {
            Origin::User(path) => Some(path),
            Origin::Factory(_) => None,
        }
    }

    fn made_folder(&self) -> Result<&Path> {
        let folder = self.folder.as_deref().context(NO_FOLDER)?;
        std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
        Ok(folder)
    }

    /// Saves into the user's folder, as it has just been scanned. It replaces a preset of the same name only if told to.
    pub fn save(&mut self, patch: &Patch, replace: bool) -> Result<()> {
        let name = &patch.metadata.name;
        ensure!(!name.trim().is_empty(), "a preset needs a name");
        let folder = self.made_folder()?;
        let path = match self.file_of(name) {
            Some(_) if !replace => bail!("there is already a preset {}", quoted(name)),
            Some(path) => path.to_owned(),
            None => free_path(folder, name),
        };
        disk::write(&path, preset::to_text(patch).as_bytes())?;
        *self = Self::scan(self.folder.take());
        Ok(())
    }
}

/// A file name made of the preset name's letters and digits alone, so that no name is a path.
fn free_path(folder: &Path, name: &str) -> PathBuf {
    let mut stem: String = id_of(name).replace('_', "-").chars().take(48).collect();
    // Windows keeps names such as CON and LPT1 for devices.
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
