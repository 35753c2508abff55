//! The files that the editor asks for, and what it does with each.

use crate::desktop::{DialogKind, FileDialog};
use crate::session::Session;
use anyhow::{Result, ensure};
use octavolt_dsp::osc::Material;
use octavolt_files::import::{self, ImportedWave};
use octavolt_files::library::bindings;
use octavolt_files::text;
use octavolt_patch::{Assets, Bindings, Tuning, UserWave};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Scale,
    Mapping,
    /// For one of the oscillators.
    Wave(Material, usize),
    Bindings,
    PlaceForBindings,
    /// These two are folders, for the browser.
    Import,
    Export,
}

pub enum Opened {
    /// With a warning if the file has invalid bytes.
    Tuning(Box<Tuning>, Option<String>),
    /// These two are for an oscillator.
    Wave(usize, ImportedWave),
    Reframed(usize, Arc<UserWave>),
    Bindings(Bindings),
    Saved(PathBuf),
    ForBrowser(Wanted, PathBuf),
}

impl Wanted {
    pub fn question(self) -> FileDialog {
        let (title, purpose, kinds, extensions): (_, _, _, &[_]) = match self {
            Self::Scale => ("Load a scale", DialogKind::Open, ".scl or .tun", &["scl", "tun"]),
            Self::Mapping => ("Load a mapping", DialogKind::Open, ".kbm", &["kbm"]),
            Self::Wave(Material::Wavetable, _) => ("Load a wavetable", DialogKind::Open, "audio", import::EXTENSIONS),
            Self::Wave(..) => ("Load a sample", DialogKind::Open, "audio", import::EXTENSIONS),
            Self::Bindings => ("Load MIDI bindings", DialogKind::Open, ".txt", &["txt"]),
            Self::PlaceForBindings => ("Save the MIDI bindings", DialogKind::Save("bindings.txt"), ".txt", &["txt"]),
            Self::Import => ("Import a folder of presets", DialogKind::Folder, "", &[]),
            Self::Export => ("Export the listed presets to a folder", DialogKind::Folder, "", &[]),
        };
        FileDialog { title: title.into(), kind: purpose, file_type: kinds, extensions }
    }

    /// The part of the work that needs the disk.
    pub fn errand(self, path: PathBuf, session: &Session) -> impl FnOnce() -> Result<Opened> + use<> {
        let (tuning, learned) = (session.assets().tuning, session.shared.midi.bindings().collect());
        move || {
            Ok(match self {
                Self::Scale | Self::Mapping => {
                    let (file, warning) = text::read_tuning(&path)?;
                    let (scale, mapping) = if self == Self::Scale { (Some(file), None) } else { (None, Some(file)) };
                    Opened::Tuning(tuning.with_files(scale, mapping)?.into(), warning)
                }
                Self::Wave(material, oscillator) => Opened::Wave(oscillator, import::load(material, &path, None)?),
                Self::Bindings => {
                    let bindings = bindings::read(&path)?;
                    ensure!(!bindings.is_empty(), "{} has no bindings", path.display());
                    Opened::Bindings(bindings)
                }
                Self::PlaceForBindings => bindings::write(&path, &learned).map(|()| Opened::Saved(path))?,
                Self::Import | Self::Export => Opened::ForBrowser(self, path),
            })
        }
    }
}

impl Opened {
    /// Returns what is for the browser.
    pub fn put_into(self, session: &mut Session) -> Option<(Wanted, PathBuf)> {
        match self {
            Self::ForBrowser(wanted, folder) => return Some((wanted, folder)),
            Self::Tuning(tuning, warning) => {
                session.shared.set_notice(warning);
                session.set_assets(Assets { tuning: *tuning, ..session.assets() });
            }
            Self::Bindings(bindings) => {
                session.shared.midi.replace(&bindings);
                session.shared.host.mark_dirty();
            }
            Self::Saved(path) => session.tell(format!("Saved {}", path.display())),
            Self::Wave(oscillator, imported) => {
                session.shared.set_notice(Some(imported.notices.join("\n")).filter(|notice| !notice.is_empty()));
                let mut patch = session.patch();
                imported.apply_to(&mut patch, oscillator);
                session.edit(patch);
            }
            Self::Reframed(oscillator, wave) => {
                let mut assets = session.assets();
                // Another sound may have come meanwhile.
                let place = assets.wavetables[oscillator].as_mut().filter(|old| old.stored.data == wave.stored.data);
                place.into_iter().for_each(|place| *place = wave.clone());
                session.shared.set_notice(None);
                session.set_assets(assets);
            }
        }
        None
    }
}
