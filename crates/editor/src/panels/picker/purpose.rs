//! The purposes for which the editor opens a file dialog, and what it does with the chosen path.

use crate::desktop::{DialogKind, FileDialog};
use crate::session::Session;
use anyhow::{Result, ensure};
use octavolt_dsp::osc::WaveSource;
use octavolt_files::import::{self, ImportedWave};
use octavolt_files::library::bindings;
use octavolt_files::text;
use octavolt_patch::{Assets, Bindings, Tuning, UserWave};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub enum FilePurpose {
    Scale,
    Mapping,
    /// Holds the wave source and the oscillator's index.
    Wave(WaveSource, usize),
    Bindings,
    SaveBindings,
    /// Import and Export choose a folder of presets for the browser.
    Import,
    Export,
}

pub enum FileResult {
    /// Holds the tuning, and a warning if the file has invalid bytes.
    Tuning(Box<Tuning>, Option<String>),
    /// Wave and Reframed hold the oscillator's index.
    Wave(usize, ImportedWave),
    Reframed(usize, Arc<UserWave>),
    Bindings(Bindings),
    Saved(PathBuf),
    PresetFolder(FilePurpose, PathBuf),
}

impl FilePurpose {
    pub fn dialog(self) -> FileDialog {
        let (title, kind, file_type, extensions): (_, _, _, &[_]) = match self {
            Self::Scale => ("Load a scale", DialogKind::Open, ".scl or .tun", &["scl", "tun"]),
            Self::Mapping => ("Load a mapping", DialogKind::Open, ".kbm", &["kbm"]),
            Self::Wave(WaveSource::Wavetable, _) => ("Load a wavetable", DialogKind::Open, "audio", import::EXTENSIONS),
            Self::Wave(..) => ("Load a sample", DialogKind::Open, "audio", import::EXTENSIONS),
            Self::Bindings => ("Load MIDI bindings", DialogKind::Open, ".txt", &["txt"]),
            Self::SaveBindings => ("Save the MIDI bindings", DialogKind::Save("bindings.txt"), ".txt", &["txt"]),
            Self::Import => ("Import a folder of presets", DialogKind::Folder, "", &[]),
            Self::Export => ("Export the listed presets to a folder", DialogKind::Folder, "", &[]),
        };
        FileDialog { title: title.into(), kind, file_type, extensions }
    }

    /// Returns the job that reads or writes `path`.
    pub fn job(self, path: PathBuf, session: &Session) -> impl FnOnce() -> Result<FileResult> + use<> {
        let (tuning, current_bindings) = (session.assets().tuning, session.shared.midi.bindings().collect());
        move || {
            Ok(match self {
                Self::Scale | Self::Mapping => {
                    let (file, warning) = text::read_tuning(&path)?;
                    let (scale, mapping) = if self == Self::Scale { (Some(file), None) } else { (None, Some(file)) };
                    FileResult::Tuning(tuning.with_files(scale, mapping)?.into(), warning)
                }
                Self::Wave(source, oscillator) => FileResult::Wave(oscillator, import::load(source, &path, None)?),
                Self::Bindings => {
                    let bindings = bindings::read(&path)?;
                    ensure!(!bindings.is_empty(), "{} has no bindings", path.display());
                    FileResult::Bindings(bindings)
                }
                Self::SaveBindings => bindings::write(&path, &current_bindings).map(|()| FileResult::Saved(path))?,
                Self::Import | Self::Export => FileResult::PresetFolder(self, path),
            })
        }
    }
}

impl FileResult {
    /// Applies the result to the session. A preset folder is returned instead, for the browser to handle.
    pub fn apply(self, session: &mut Session) -> Option<(FilePurpose, PathBuf)> {
        match self {
            Self::PresetFolder(purpose, folder) => return Some((purpose, folder)),
            Self::Tuning(tuning, warning) => {
                session.shared.set_notice(warning);
                session.set_assets(Assets { tuning: *tuning, ..session.assets() });
            }
            Self::Bindings(bindings) => session.edit_bindings(|midi| midi.replace(&bindings)),
            Self::Saved(path) => session.show_toast(format!("Saved {}", path.display())),
            Self::Wave(oscillator, imported) => {
                session.shared.set_notice(Some(imported.notices.join("\n")).filter(|notice| !notice.is_empty()));
                let mut patch = session.patch();
                imported.apply_to(&mut patch, oscillator);
                session.edit(patch);
            }
            Self::Reframed(oscillator, wave) => {
                let mut assets = session.assets();
                // Another patch may have been loaded while the job ran, so replace only the same wavetable.
                let same = assets.wavetables[oscillator].as_mut().filter(|old| old.stored.data == wave.stored.data);
                same.into_iter().for_each(|old| *old = wave.clone());
                session.shared.set_notice(None);
                session.set_assets(assets);
            }
        }
        None
    }
}
