//! Reads and writes the settings that a new instance starts with: the editor's, the setup and the MIDI bindings. A
//! project's state replaces all of them except the computer keyboard's layout.

use super::bindings;
use crate::{disk, preset_file, text};
use anyhow::{Context, Result, ensure};
use octavolt_patch::{Bindings, Patch, preset};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const VERSION: u32 = 1;
const EDITOR: &str = "editor.json";
/// This file is a preset. Its extension keeps it out of the browser.
const SETUP: &str = "setup.txt";
const BINDINGS: &str = "bindings.txt";

#[derive(Clone)]
pub struct Defaults {
    folder: PathBuf,
}

/// The layout of the computer keyboard, for playing notes on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum KeyLayout {
    Off,
    #[default]
    Qwerty,
    Qwertz,
    Azerty,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct EditorDefaults {
    version: u32,
    /// The window's size, in per cent.
    pub size: u32,
    pub keys: KeyLayout,
}

impl Default for EditorDefaults {
    fn default() -> Self {
        Self { version: VERSION, size: 100, keys: KeyLayout::default() }
    }
}

impl Defaults {
    pub fn in_folder_of(presets: &Path) -> Self {
        Self { folder: presets.join("defaults") }
    }

    fn read<T: Default>(&self, name: &str, read: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
        let path = self.folder.join(name);
        if path.exists() { read(&path) } else { Ok(T::default()) }
    }

    fn path_for_writing(&self, name: &str) -> Result<PathBuf> {
        disk::create_folder(&self.folder).map(|()| self.folder.join(name))
    }

    pub fn editor(&self) -> Result<EditorDefaults> {
        self.read(EDITOR, |path| {
            let text = text::read(path, disk::MEGABYTE)?.text.to_lowercase();
            let editor: EditorDefaults = serde_json::from_str(&text).with_context(|| path.display().to_string())?;
            ensure!(editor.version <= VERSION, "{} is from a newer Octavolt", path.display());
            Ok(editor)
        })
    }

    /// Returns a patch that holds only the default setup and tuning.
    pub fn setup(&self) -> Result<Patch> {
        self.read(SETUP, |path| Ok(preset_file::load(path)?.0))
    }

    pub fn bindings(&self) -> Result<Bindings> {
        self.read(BINDINGS, bindings::read)
    }

    /// Changes the editor's defaults. A file that cannot be read is an error, and is not replaced.
    pub fn change_editor(&self, change: impl FnOnce(&mut EditorDefaults)) -> Result<()> {
        let mut editor = self.editor()?;
        change(&mut editor);
        disk::write(&self.path_for_writing(EDITOR)?, &serde_json::to_vec_pretty(&editor)?)
    }

    pub fn save_setup(&self, setup: &Patch, bindings: &Bindings) -> Result<()> {
        disk::write(&self.path_for_writing(SETUP)?, preset::to_text(setup).as_bytes())?;
        bindings::write(&self.path_for_writing(BINDINGS)?, bindings)
    }

    pub fn delete_setup(&self) -> Result<()> {
        let mut paths = [SETUP, BINDINGS].map(|name| self.folder.join(name)).into_iter().filter(|path| path.exists());
        paths.try_for_each(|path| {
            std::fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))
        })
    }
}
