//! Choosing a file inside the window. A system dialog would block the host's thread, and on Linux
//! needs a desktop portal that a studio machine may lack.

use super::dialog::modal;
use crate::editor::layout::{Cut, caption};
use crate::editor::session::Session;
use crate::editor::theme;
use crate::editor::widgets::{button, row};
use anyhow::Result;
use egui::{Context, ScrollArea, TextEdit, UiBuilder, vec2};
use octavolt_dsp::osc::Material;
use octavolt_engine::patch::Patch;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Scale,
    Mapping,
    /// For one of the oscillators.
    Wave(Material, usize),
}

impl Wanted {
    pub fn name(self) -> &'static str {
        match self {
            Self::Scale => "scale",
            Self::Mapping => "mapping",
            Self::Wave(Material::Wavetable, _) => "wavetable",
            Self::Wave(..) => "sample",
        }
    }

    fn extension(self) -> &'static str {
        match self {
            Self::Scale => "scl",
            Self::Mapping => "kbm",
            Self::Wave(..) => "wav",
        }
    }

    fn load(self, path: &Path, mut patch: Patch) -> Result<Patch> {
        match self {
            Self::Scale => patch.assets.tuning = patch.assets.tuning.with_files(Some(path), None)?,
            Self::Mapping => patch.assets.tuning = patch.assets.tuning.with_files(None, Some(path))?,
            Self::Wave(material, oscillator) => patch.load_wave(oscillator, material, path)?,
        }
        Ok(patch)
    }
}

pub struct Picker {
    /// It is open while a file is wanted.
    wanted: Option<Wanted>,
    folder: PathBuf,
    typed: String,
    /// Whether each is a file, and its name. The folders come first.
    entries: Vec<(bool, std::ffi::OsString)>,
}

impl Picker {
    pub fn new() -> Self {
        Self {
            wanted: None,
            folder: dirs::home_dir().unwrap_or_else(|| "/".into()),
            typed: String::new(),
            entries: Vec::new(),
        }
    }

    pub fn is_open(&self) -> bool {
        self.wanted.is_some()
    }

    pub fn open(&mut self, wanted: Wanted) {
        self.wanted = Some(wanted);
        self.enter(self.folder.clone(), wanted);
    }

    fn enter(&mut self, folder: PathBuf, wanted: Wanted) {
        let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let fitting = paths.filter(|path| {
            path.is_dir()
                || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted.extension()))
        });
        self.entries = fitting.filter_map(|path| Some((!path.is_dir(), path.file_name()?.to_owned()))).collect();
        self.entries.retain(|(_, name)| !name.as_encoded_bytes().starts_with(b"."));
        self.entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_ascii_lowercase()));
        (self.typed, self.folder) = (folder.display().to_string(), folder);
    }

    pub fn show(&mut self, context: &Context, session: &mut Session) {
        let Some(wanted) = self.wanted else { return };
        let title = format!("Load a {} (.{})", wanted.name(), wanted.extension());
        let stays = modal(context, &title, vec2(560.0, 460.0), |ui, mut body, mut buttons| {
            let (mut top, mut chosen) = (body.cut_top(24.0), None);
            if button(ui, top.cut_left(44.0), "Up", None, self.folder.parent().is_some()).clicked() {
                chosen = self.folder.parent().map(Path::to_owned);
            }
            let path = ui
                .put(top, TextEdit::singleline(&mut self.typed).align(egui::Align2::LEFT_CENTER))
                .accessible_name("Path");
            if path.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
                chosen = Some(self.folder.join(self.typed.trim().trim_matches('"')));
            }
            for (name, place) in places() {
                chosen = chosen.or(button(
                    ui,
                    buttons.cut_left(if name.len() < 4 { 30.0 } else { 76.0 }),
                    &name,
                    None,
                    true,
                )
                .clicked()
                .then_some(place));
            }
            ui.painter().rect_filled(body, theme::RADIUS, theme::WELL);
            if self.entries.is_empty() {
                caption(ui, body, &format!("No folders or .{} files here.", wanted.extension()));
            }
            ui.scope_builder(UiBuilder::new().max_rect(body.shrink(4.0)), |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false).show_rows(
                    ui,
                    theme::BUTTON_HEIGHT,
                    self.entries.len(),
                    |ui, rows| {
                        for (is_file, name) in &self.entries[rows] {
                            if row(
                                ui,
                                body.width() - 20.0,
                                &format!("{}{}", name.display(), if *is_file { "" } else { " /" }),
                                false,
                            )
                            .clicked()
                            {
                                chosen = Some(self.folder.join(name));
                            }
                        }
                    },
                );
            });
            match chosen {
                Some(folder) if folder.is_dir() => self.enter(folder, wanted),
                Some(file) => {
                    session.link.document().notice = None;
                    return session
                        .report(wanted.load(&file, session.patch()))
                        .map(|patch| session.edit(patch))
                        .is_some();
                }
                None => {}
            }
            false
        });
        self.wanted = self.wanted.filter(|_| stays);
    }
}

/// The usual folders, and on Windows the drives.
fn places() -> Vec<(String, PathBuf)> {
    let usual = [("Home", dirs::home_dir()), ("Music", dirs::audio_dir()), ("Downloads", dirs::download_dir())];
    let drives = ('C'..='H')
        .filter(|_| cfg!(windows))
        .map(|letter| (format!("{letter}:"), PathBuf::from(format!("{letter}:\\"))));
    usual
        .into_iter()
        .filter_map(|(name, path)| Some((name.to_owned(), path?)))
        .chain(drives.filter(|drive| drive.1.is_dir()))
        .collect()
}
