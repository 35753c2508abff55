//! Choosing a file: in the system's dialog, or inside the window where there is none.

mod folder;
mod wanted;

pub use wanted::Wanted;

use super::dialog::modal;
use crate::desktop::{Desktop, DialogKind, DialogResult, FileDialog};
use crate::errands::{Errands, Progress};
use crate::layout::{Cut, caption};
use crate::session::Session;
use crate::theme;
use crate::widgets::{button, text_field};
use egui::{Context, Rect, Ui, vec2};
use folder::Folder;
use octavolt_files::import;
use std::path::{Path, PathBuf};
use std::task::{self, Poll, Waker};
use wanted::Opened;

/// Seconds. A system without a dialog answers as if the user had cancelled, but sooner than anyone could.
const QUICKEST_CANCEL: f64 = 0.9;
const POLL_INTERVAL: f32 = 0.05;

/// What a panel can ask of the picker.
pub enum Request {
    File(Wanted),
    /// For an oscillator's wavetable.
    FrameSize(usize, usize),
}

enum Found {
    Folder(Folder),
    File(Opened),
}

#[derive(Default)]
pub struct Picker {
    /// It is open while a file is wanted.
    wanted: Option<Wanted>,
    /// The system's dialog while that is open, and when it has been asked for.
    answer: Option<(DialogResult, f64)>,
    uses_built_in: bool,
    folder: Folder,
    typed_path: String,
    /// That of the file to save.
    typed_name: String,
    errands: Errands<Found>,
}

impl Picker {
    pub fn progress(&self) -> Option<Progress<'_>> {
        self.errands.progress()
    }

    pub fn close(&mut self) {
        self.errands.cancel();
        self.wanted = None;
        self.answer = None;
    }

    pub fn serve(&mut self, request: Request, ui: &Ui, session: &Session, desktop: &dyn Desktop) {
        // The second half of a double click would open a second dialog.
        if self.answer.is_some() {
            return;
        }
        self.close();
        match request {
            Request::File(wanted) if self.uses_built_in => self.open_built_in(wanted),
            Request::File(wanted) => {
                let start = Some(self.folder.path.clone()).filter(|last| last.is_absolute());
                self.answer = Some((desktop.open_dialog(&wanted.question(), start), ui.input(|input| input.time)));
                self.wanted = Some(wanted);
            }
            Request::FrameSize(oscillator, size) => {
                let Some(wave) = session.assets().wavetables[oscillator].clone() else { return };
                self.errands.add(format!("Preparing {}", wave.stored.name), move || {
                    Ok(Found::File(Opened::Reframed(oscillator, import::with_frame_size(&wave, size)?)))
                });
            }
        }
    }

    fn open_built_in(&mut self, wanted: Wanted) {
        let (FileDialog { kind: purpose, extensions, .. }, last) = (wanted.question(), self.folder.path.clone());
        self.wanted = Some(wanted);
        self.answer = None;
        self.folder.entries.clear();
        if let DialogKind::Save(name) = purpose {
            self.typed_name = name.into();
        }
        self.errands.add("Reading the folder", move || {
            let path = Some(last).filter(|last| last.is_dir()).or_else(dirs::home_dir);
            Ok(Found::Folder(Folder::read(path.unwrap_or_else(|| "/".into()), extensions)))
        });
    }

    /// With `may_enter`, a folder is entered rather than taken.
    fn open(&mut self, wanted: Wanted, path: PathBuf, may_enter: bool, session: &Session) {
        session.shared.set_notice(None);
        let (label, work) = (
            format!("Opening {}", path.file_name().unwrap_or_default().display()),
            wanted.errand(path.clone(), session),
        );
        let FileDialog { kind: purpose, extensions, .. } = wanted.question();
        self.errands.cancel();
        self.errands.add(label, move || match path.is_dir() {
            true if may_enter => Ok(Found::Folder(Folder::read(path, extensions))),
            false if may_enter && purpose != DialogKind::Open => anyhow::bail!("there is no folder {}", path.display()),
            _ => work().map(Found::File),
        });
    }

    /// Returns a folder that has been chosen for the browser.
    pub fn show(&mut self, context: &Context, session: &mut Session) -> Option<(Wanted, PathBuf)> {
        if let Some(found) = self.errands.take() {
            context.request_repaint();
            match session.report(found) {
                Some(Found::Folder(folder)) => {
                    self.typed_path = folder.path.display().to_string();
                    self.folder = folder;
                }
                Some(Found::File(opened)) => {
                    self.wanted = None;
                    return opened.put_into(session);
                }
                None => {}
            }
        }
        let wanted = self.wanted?;
        if self.answer.is_some() {
            self.await_system(context, wanted, session);
        } else {
            self.built_in(context, wanted, session);
        }
        None
    }

    fn await_system(&mut self, context: &Context, wanted: Wanted, session: &Session) {
        let Some((answer, asked_at)) = &mut self.answer else { return };
        let is_early = context.input(|input| input.time) - *asked_at < QUICKEST_CANCEL;
        context.request_repaint_after_secs(POLL_INTERVAL);
        match answer.as_mut().poll(&mut task::Context::from_waker(Waker::noop())) {
            Poll::Ready(None) if is_early => self.open_built_in(wanted),
            Poll::Ready(None) => self.close(),
            Poll::Ready(Some(path)) => {
                self.close();
                self.folder.path = path.parent().unwrap_or(&path).into();
                self.open(wanted, path, false, session);
            }
            Poll::Pending if is_early => {}
            Poll::Pending => {
                let stays = modal(context, &wanted.question().title, vec2(420.0, 110.0), |ui, body, mut buttons| {
                    caption(ui, body, "The system's file dialog is open, perhaps behind this window.");
                    if button(ui, buttons.cut_left(150.0), "Use the built-in dialog", None, true).clicked() {
                        self.uses_built_in = true;
                        self.open_built_in(wanted);
                    }
                    false
                });
                (!stays).then(|| self.close());
            }
        }
    }

    fn built_in(&mut self, context: &Context, wanted: Wanted, session: &Session) {
        let question = wanted.question();
        let kinds = if question.file_type.is_empty() { String::new() } else { format!(" ({})", question.file_type) };
        let stays =
            modal(context, &format!("{}{kinds}", question.title), vec2(560.0, 460.0), |ui, mut body, mut buttons| {
                let taken = self.confirmation(ui, question.kind, &mut body, &mut buttons);
                let mut chosen = self.choose(ui, &question, body, buttons);
                let is_listed_file = |path: &mut PathBuf| {
                    self.folder.entries.iter().any(|(is_file, name)| *is_file && path.ends_with(name))
                };
                if let Some(file) = chosen.take_if(|path| question.kind != DialogKind::Open && is_listed_file(path)) {
                    self.typed_name = file.file_name().unwrap_or_default().display().to_string();
                }
                let may_enter = taken.is_none();
                taken.or(chosen).into_iter().for_each(|path| self.open(wanted, path, may_enter, session));
                false
            });
        (!stays).then(|| self.close());
    }

    /// The button that takes the folder, or a name in it.
    fn confirmation(
        &mut self,
        ui: &mut Ui,
        purpose: DialogKind,
        body: &mut Rect,
        buttons: &mut Rect,
    ) -> Option<PathBuf> {
        let (label, color, path) = match purpose {
            DialogKind::Open => return None,
            DialogKind::Folder => ("This folder", theme::AMBER, self.folder.path.clone()),
            DialogKind::Save(_) => {
                text_field(ui, body.cut_bottom(24.0), &mut self.typed_name, "File name");
                let name = Path::new(self.typed_name.trim()).file_name()?.display().to_string();
                // Only files of this kind are listed, and so warned of.
                let has_extension = name.to_lowercase().ends_with(".txt");
                let path = self.folder.path.join(if has_extension { name } else { name + ".txt" });
                let is_it = |entry: &(bool, std::ffi::OsString)| {
                    path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(&entry.1))
                };
                if self.folder.entries.iter().any(is_it) {
                    ("Replace", theme::ALARM, path)
                } else {
                    ("Save here", theme::AMBER, path)
                }
            }
        };
        button(ui, buttons.cut_right(84.0), label, Some(color), true).clicked().then_some(path)
    }

    fn choose(&mut self, ui: &mut Ui, question: &FileDialog, mut body: Rect, mut buttons: Rect) -> Option<PathBuf> {
        let (mut top, parent) = (body.cut_top(24.0), self.folder.path.parent());
        let goes_up = button(ui, top.cut_left(44.0), "Up", None, parent.is_some()).clicked();
        let mut chosen = parent.filter(|_| goes_up).map(Path::to_owned);
        let path = text_field(ui, top, &mut self.typed_path, "Path");
        if path.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
            chosen = Some(self.folder.path.join(self.typed_path.trim().trim_matches('"')));
        }
        for (name, place) in &self.folder.places {
            if button(ui, buttons.cut_left(if name.len() < 4 { 30.0 } else { 76.0 }), name, None, true).clicked() {
                chosen = Some(place.clone());
            }
        }
        ui.painter().rect_filled(body, theme::RADIUS, theme::WELL);
        if self.folder.entries.is_empty() && self.errands.progress().is_none() {
            let files =
                if question.file_type.is_empty() { String::new() } else { format!(" or {} files", question.file_type) };
            caption(ui, body, &format!("No folders{files} here."));
        }
        self.folder.show(ui, body).or(chosen)
    }
}
