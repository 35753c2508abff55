//! The file picker. It uses the system's file dialog, or a built-in one if the system has none.

mod folder;
mod purpose;

pub use purpose::FilePurpose;

use super::dialog::modal;
use crate::desktop::{Desktop, DialogKind, DialogResult, FileDialog};
use crate::jobs::{JobQueue, Progress};
use crate::layout::{RectCut, caption};
use crate::session::Session;
use crate::theme;
use crate::widgets::{button, text_field};
use egui::{Context, Rect, Ui, vec2};
use folder::Folder;
use octavolt_files::import;
use purpose::FileResult;
use std::path::{Path, PathBuf};
use std::task::{self, Poll, Waker};

/// A dialog that returns `None` sooner than this was not cancelled by the user: the system has no dialog.
const MIN_CANCEL_SECONDS: f64 = 0.9;
const POLL_INTERVAL: f32 = 0.05;

/// A panel's request to the picker.
pub enum PickerRequest {
    File(FilePurpose),
    /// Prepares the user's wavetable again. Holds the oscillator's index and the new frame size.
    FrameSize(usize, usize),
}

enum JobResult {
    Folder(Folder),
    File(FileResult),
}

#[derive(Default)]
pub struct FilePicker {
    /// The purpose of the open dialog, or `None` while the picker is closed.
    purpose: Option<FilePurpose>,
    /// The pending result of the system's dialog, and the time at which it was opened.
    system_dialog: Option<(DialogResult, f64)>,
    uses_built_in: bool,
    folder: Folder,
    typed_path: String,
    /// The name of the file to save.
    typed_name: String,
    jobs: JobQueue<JobResult>,
}

impl FilePicker {
    pub fn progress(&self) -> Option<Progress<'_>> {
        self.jobs.progress()
    }

    pub fn close(&mut self) {
        self.jobs.cancel();
        self.purpose = None;
        self.system_dialog = None;
    }

    pub fn handle_request(&mut self, request: PickerRequest, ui: &Ui, session: &Session, desktop: &dyn Desktop) {
        // Without this check, the second click of a double click would open a second dialog.
        if self.system_dialog.is_some() {
            return;
        }
        self.close();
        match request {
            PickerRequest::File(purpose) if self.uses_built_in => self.open_built_in(purpose),
            PickerRequest::File(purpose) => {
                let start = Some(self.folder.path.clone()).filter(|last| last.is_absolute());
                self.system_dialog =
                    Some((desktop.open_dialog(&purpose.dialog(), start), ui.input(|input| input.time)));
                self.purpose = Some(purpose);
            }
            PickerRequest::FrameSize(oscillator, size) => {
                let Some(wave) = session.assets().wavetables[oscillator].clone() else { return };
                self.jobs.add(format!("Preparing {}", wave.stored.name), move || {
                    Ok(JobResult::File(FileResult::Reframed(oscillator, import::with_frame_size(&wave, size)?)))
                });
            }
        }
    }

    fn open_built_in(&mut self, purpose: FilePurpose) {
        let (FileDialog { kind, extensions, .. }, last) = (purpose.dialog(), self.folder.path.clone());
        self.purpose = Some(purpose);
        self.system_dialog = None;
        self.folder.entries.clear();
        if let DialogKind::Save(name) = kind {
            self.typed_name = name.into();
        }
        self.jobs.add("Reading the folder", move || {
            let path = Some(last).filter(|last| last.is_dir()).or_else(dirs::home_dir);
            Ok(JobResult::Folder(Folder::read(path.unwrap_or_else(|| "/".into()), extensions)))
        });
    }

    /// Opens `path` in the background. With `may_enter`, a folder is listed rather than accepted as the result.
    fn open(&mut self, purpose: FilePurpose, path: PathBuf, may_enter: bool, session: &Session) {
        session.shared.set_notice(None);
        let label = format!("Opening {}", path.file_name().unwrap_or_default().display());
        let work = purpose.job(path.clone(), session);
        let FileDialog { kind, extensions, .. } = purpose.dialog();
        self.jobs.cancel();
        self.jobs.add(label, move || match path.is_dir() {
            true if may_enter => Ok(JobResult::Folder(Folder::read(path, extensions))),
            false if may_enter && kind != DialogKind::Open => anyhow::bail!("there is no folder {}", path.display()),
            _ => work().map(JobResult::File),
        });
    }

    /// Shows the dialog and applies finished jobs. Returns a folder that the user has chosen for import or export.
    pub fn show(&mut self, context: &Context, session: &mut Session) -> Option<(FilePurpose, PathBuf)> {
        if let Some(result) = self.jobs.take() {
            context.request_repaint();
            match session.ok_or_notify(result) {
                Some(JobResult::Folder(folder)) => {
                    self.typed_path = folder.path.display().to_string();
                    self.folder = folder;
                }
                Some(JobResult::File(file)) => {
                    self.purpose = None;
                    return file.apply(session);
                }
                None => {}
            }
        }
        let purpose = self.purpose?;
        if self.system_dialog.is_some() {
            self.poll_system_dialog(context, purpose, session);
        } else {
            self.show_built_in(context, purpose, session);
        }
        None
    }

    fn poll_system_dialog(&mut self, context: &Context, purpose: FilePurpose, session: &Session) {
        let Some((system_dialog, opened_at)) = &mut self.system_dialog else { return };
        let is_early = context.input(|input| input.time) - *opened_at < MIN_CANCEL_SECONDS;
        context.request_repaint_after_secs(POLL_INTERVAL);
        match system_dialog.as_mut().poll(&mut task::Context::from_waker(Waker::noop())) {
            Poll::Ready(None) if is_early => self.open_built_in(purpose),
            Poll::Ready(None) => self.close(),
            Poll::Ready(Some(path)) => {
                self.close();
                self.folder.path = path.parent().unwrap_or(&path).into();
                self.open(purpose, path, false, session);
            }
            Poll::Pending if is_early => {}
            Poll::Pending => {
                let is_open = modal(context, &purpose.dialog().title, vec2(420.0, 110.0), |ui, body, mut buttons| {
                    caption(ui, body, "The system's file dialog is open, perhaps behind this window.");
                    if button(ui, buttons.cut_left(150.0), "Use the built-in dialog", None, true).clicked() {
                        self.uses_built_in = true;
                        self.open_built_in(purpose);
                    }
                    false
                });
                (!is_open).then(|| self.close());
            }
        }
    }

    fn show_built_in(&mut self, context: &Context, purpose: FilePurpose, session: &Session) {
        let dialog = purpose.dialog();
        let file_type = if dialog.file_type.is_empty() { String::new() } else { format!(" ({})", dialog.file_type) };
        let is_open =
            modal(context, &format!("{}{file_type}", dialog.title), vec2(560.0, 460.0), |ui, mut body, mut buttons| {
                let confirmed = self.confirm_button(ui, dialog.kind, &mut body, &mut buttons);
                let mut chosen = self.navigation(ui, &dialog, body, buttons);
                let is_listed_file = |path: &mut PathBuf| {
                    self.folder.entries.iter().any(|(is_file, name)| *is_file && path.ends_with(name))
                };
                if let Some(file) = chosen.take_if(|path| dialog.kind != DialogKind::Open && is_listed_file(path)) {
                    self.typed_name = file.file_name().unwrap_or_default().display().to_string();
                }
                let may_enter = confirmed.is_none();
                confirmed.or(chosen).into_iter().for_each(|path| self.open(purpose, path, may_enter, session));
                false
            });
        (!is_open).then(|| self.close());
    }

    /// Shows the button that accepts the current folder, or a file name in it. Returns the path when it is clicked.
    fn confirm_button(
        &mut self,
        ui: &mut Ui,
        kind: DialogKind,
        body: &mut Rect,
        buttons: &mut Rect,
    ) -> Option<PathBuf> {
        let (label, color, path) = match kind {
            DialogKind::Open => return None,
            DialogKind::Folder => ("This folder", theme::AMBER, self.folder.path.clone()),
            DialogKind::Save(_) => {
                text_field(ui, body.cut_bottom(24.0), &mut self.typed_name, "File name");
                let name = Path::new(self.typed_name.trim()).file_name()?.display().to_string();
                // Only .txt files are listed, so forcing that extension lets the listing detect every overwrite.
                let has_extension = name.to_lowercase().ends_with(".txt");
                let path = self.folder.path.join(if has_extension { name } else { name + ".txt" });
                let matches = |entry: &(bool, std::ffi::OsString)| {
                    path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(&entry.1))
                };
                if self.folder.entries.iter().any(matches) {
                    ("Replace", theme::RED, path)
                } else {
                    ("Save here", theme::AMBER, path)
                }
            }
        };
        button(ui, buttons.cut_right(84.0), label, Some(color), true).clicked().then_some(path)
    }

    fn navigation(&mut self, ui: &mut Ui, dialog: &FileDialog, mut body: Rect, mut buttons: Rect) -> Option<PathBuf> {
        let (mut top, parent) = (body.cut_top(24.0), self.folder.path.parent());
        let goes_up = button(ui, top.cut_left(44.0), "Up", None, parent.is_some()).clicked();
        let mut chosen = parent.filter(|_| goes_up).map(Path::to_owned);
        let path = text_field(ui, top, &mut self.typed_path, "Path");
        if path.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
            chosen = Some(self.folder.path.join(self.typed_path.trim().trim_matches('"')));
        }
        for (name, shortcut) in &self.folder.shortcuts {
            if button(ui, buttons.cut_left(if name.len() < 4 { 30.0 } else { 76.0 }), name, None, true).clicked() {
                chosen = Some(shortcut.clone());
            }
        }
        ui.painter().rect_filled(body, theme::RADIUS, theme::WELL);
        if self.folder.entries.is_empty() && self.jobs.progress().is_none() {
            let files =
                if dialog.file_type.is_empty() { String::new() } else { format!(" or {} files", dialog.file_type) };
            caption(ui, body, &format!("No folders{files} here."));
        }
        self.folder.show(ui, body).or(chosen)
    }
}
