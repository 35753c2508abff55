//! The factory presets, the user's folder, and the favourites.

#[cfg(test)]
mod tests;

use anyhow::{Context, Result, bail, ensure};
use include_dir::{Dir, include_dir};
use octavolt_engine::patch::text::{squash, suggestion};
use octavolt_engine::patch::{About, Patch, files, preset};
use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

static FACTORY: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/presets");

pub const INIT: &str = "Init";
/// The category whose presets are played low.
pub const BASS: &str = "Bass";
pub const CATEGORIES: [&str; 11] =
    [BASS, "Lead", "Pad", "Keys", "Pluck", "Brass", "Strings", "Voice", "Arp", "Percussion", "Effects"];
/// One preset name on each line, under this first line.
const FAVOURITES: &str = "favourites.txt";
const FAVOURITES_HEADER: &str = "# Octavolt favourites, version 1";
/// Folders inside folders are searched this deep, which also ends a loop of links.
const DEEPEST_FOLDER: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    Factory(&'static str),
    User(PathBuf),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub about: About,
    pub origin: Origin,
}

pub struct Library {
    /// Init, then by category and name.
    pub entries: Vec<Entry>,
    /// What is wrong with each file that could not be read.
    pub problems: Vec<String>,
    pub favourites: BTreeSet<String>,
    folder: Option<PathBuf>,
}

/// Where the user's presets are kept, or where `OCTAVOLT_PRESETS` says.
pub fn user_folder() -> Option<PathBuf> {
    let usual = || {
        Some(dirs::data_dir()?.join(if cfg!(target_os = "linux") { "octavolt" } else { "Octavolt" }).join("presets"))
    };
    std::env::var_os("OCTAVOLT_PRESETS").filter(|folder| !folder.is_empty()).map(PathBuf::from).or_else(usual)
}

impl Entry {
    pub fn load(&self) -> Result<Patch> {
        match &self.origin {
            Origin::Factory(text) => preset::parse(text),
            Origin::User(path) => preset::load(path),
        }
    }
}

impl Library {
    pub fn scan(folder: Option<PathBuf>) -> Self {
        let mut library =
            Self { entries: Vec::new(), problems: Vec::new(), favourites: BTreeSet::new(), folder: folder.clone() };
        for text in FACTORY.files().filter_map(|file| file.contents_utf8()) {
            library.add(preset::parse(text), Origin::Factory(text));
        }
        if let Some(folder) = folder {
            library.scan_folder(&folder, 0);
            match read_favourites(&folder) {
                Ok(favourites) => library.favourites = favourites,
                Err(error) => library.problems.push(format!("{error:#}")),
            }
        }
        library.problems.sort();
        library.entries.sort_by_cached_key(|Entry { about, .. }| {
            let category = CATEGORIES.iter().position(|known| *known == about.category);
            (
                about.name != INIT,
                category.unwrap_or(CATEGORIES.len()),
                about.category.clone(),
                about.name.to_lowercase(),
            )
        });
        library
    }

    pub fn rescan(&mut self) {
        *self = Self::scan(self.folder.take());
    }

    fn add(&mut self, patch: Result<Patch>, origin: Origin) {
        match patch {
            Ok(Patch { mut about, .. }) => {
                let known = CATEGORIES.into_iter().find(|known| known.eq_ignore_ascii_case(&about.category));
                about.category = known.map_or(about.category, str::to_owned);
                self.entries.push(Entry { about, origin });
            }
            Err(error) => self.problems.push(format!("{error:#}")),
        }
    }

    fn scan_folder(&mut self, folder: &Path, depth: usize) {
        for path in folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()) {
            if path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
                continue;
            }
            if path.is_dir() && depth < DEEPEST_FOLDER {
                self.scan_folder(&path, depth + 1);
            } else if path.is_file() && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
            {
                self.add(preset::load(&path), Origin::User(path));
            }
        }
    }

    /// A user's preset wins over a factory preset of the same name.
    pub fn find(&self, name: &str) -> Result<&Entry> {
        let alike = self.entries.iter().filter(|entry| squash(&entry.about.name) == squash(name));
        alike
            .max_by_key(|entry| (is_same(&entry.about.name, name), matches!(entry.origin, Origin::User(_))))
            .with_context(|| {
                format!(
                    "there is no preset \"{name}\"{}",
                    suggestion(name, self.entries.iter().map(|entry| entry.about.name.as_str()))
                )
            })
    }

    /// The user's file that saving under this name would replace.
    pub fn file_of(&self, name: &str) -> Option<&Path> {
        self.entries.iter().find_map(|entry| match &entry.origin {
            Origin::User(path) if is_same(&entry.about.name, name) => Some(path.as_path()),
            _ => None,
        })
    }

    /// Saves into the user's folder. It replaces a preset of the same name only if told to.
    pub fn save(&mut self, patch: &Patch, replace: bool) -> Result<()> {
        let name = &patch.about.name;
        ensure!(!name.trim().is_empty(), "a preset needs a name");
        self.rescan();
        let path = match self.file_of(name) {
            Some(_) if !replace => bail!("there is already a preset \"{name}\""),
            Some(path) => path.to_owned(),
            None => free_path(self.ready_folder()?, name),
        };
        files::write_atomically(&path, |file| Ok(file.write_all(preset::to_text(patch).as_bytes())?))?;
        self.rescan();
        Ok(())
    }

    pub fn toggle_favourite(&mut self, name: &str) -> Result<()> {
        // Another instance may have changed the list, and one that cannot be read must not be replaced.
        let mut favourites = read_favourites(self.ready_folder()?)?;
        if !favourites.remove(name) {
            favourites.insert(name.to_owned());
        }
        let text = favourites.iter().fold(format!("{FAVOURITES_HEADER}\n"), |text, name| text + name + "\n");
        files::write_atomically(&self.ready_folder()?.join(FAVOURITES), |file| Ok(file.write_all(text.as_bytes())?))?;
        self.favourites = favourites;
        Ok(())
    }

    fn ready_folder(&self) -> Result<&Path> {
        let folder = self.folder.as_deref().context("this account has no folder for presets")?;
        std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
        Ok(folder)
    }
}

fn read_favourites(folder: &Path) -> Result<BTreeSet<String>> {
    let path = folder.join(FAVOURITES);
    let text = if path.exists() { files::read_text(&path, files::MEGABYTE)? } else { String::new() };
    let names = text.lines().map(str::trim).filter(|line| !line.is_empty() && *line != FAVOURITES_HEADER);
    let is_newer = names.clone().any(|line| line.starts_with(FAVOURITES_HEADER.trim_end_matches(char::is_numeric)));
    ensure!(!is_newer, "{} is from a newer Octavolt", path.display());
    Ok(names.map(str::to_owned).collect())
}

fn is_same(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

/// A file name made of the preset name's letters and digits alone, so that no name is a path.
fn free_path(folder: &Path, name: &str) -> PathBuf {
    let mut stem: String = octavolt_engine::patch::text::id_of(name).replace('_', "-").chars().take(48).collect();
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
