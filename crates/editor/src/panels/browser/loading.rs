//! The browser's background jobs: scanning the preset folder, loading and managing presets, and syncing favourites.

use super::preset_index::PresetIndex;
use super::state::{Browser, LibraryUpdate, PendingLoad};
use crate::jobs::Progress;
use crate::session::Session;
use anyhow::{Context, Result};
use egui::Ui;
use octavolt_files::library::exchange::{self, CopyReport};
use octavolt_files::library::favourites;
use octavolt_files::library::{Entry, Library, NO_FOLDER, Origin};
use octavolt_patch::INIT;
use std::path::PathBuf;

/// The seconds between reads of the favourites file, which another instance may change.
const POLL_INTERVAL: f64 = 1.0;

impl Browser {
    pub fn scan(&mut self, session: &Session) {
        let (folder, shared) = (self.library().folder.clone(), session.shared.clone());
        self.library_jobs.add("Reading the presets", move || {
            let preset_index = PresetIndex::new(Library::scan(folder));
            shared.read_programs();
            preset_index.has_non_ascii_text().then(crate::fonts::preload);
            Ok(LibraryUpdate::PresetIndex(preset_index.into()))
        });
    }

    /// Runs `work` in the background on a fresh scan of the library, and then rescans for the list.
    pub(super) fn change_library(
        &mut self,
        session: &Session,
        label: &str,
        work: impl FnOnce(&Library) -> Result<LibraryUpdate> + Send + 'static,
    ) {
        let folder = self.library().folder.clone();
        self.library_jobs.add(label, move || work(&Library::scan(folder)));
        self.scan(session);
    }

    pub(super) fn rename(&mut self, session: &Session, entry: Entry, name: String) {
        self.change_library(session, "Renaming", move |library| {
            library.rename(&entry, &name).map(|()| LibraryUpdate::Renamed(entry.metadata.name, name))
        });
    }

    pub(super) fn delete(&mut self, session: &Session, entry: Entry) {
        self.change_library(session, "Deleting", move |library| library.delete(&entry).map(|()| LibraryUpdate::None));
    }

    pub fn import(&mut self, session: &Session, source: PathBuf) {
        self.change_library(session, "Importing", move |library| {
            Ok(LibraryUpdate::Copied("Imported", library.import(&source)?))
        });
    }

    pub fn export(&mut self, session: &Session, target: PathBuf) {
        let listed = Vec::from_iter(self.results.listed.iter().map(|&index| self.library().entries[index].clone()));
        self.change_library(session, "Exporting", move |_| {
            Ok(LibraryUpdate::Copied("Exported", exchange::export(&listed, &target)?))
        });
    }

    pub(super) fn set_favourite(&mut self, name: String, is_favourite: bool) {
        let folder = self.library().folder.clone();
        self.library_jobs.add("Saving the favourite", move || {
            favourites::set(&folder.context(NO_FOLDER)?, &name, is_favourite).map(LibraryUpdate::Favourites)
        });
    }

    pub(super) fn request_load(
        &mut self,
        session: &Session,
        entry: Entry,
        auditions: bool,
        stepping: Option<(isize, usize)>,
    ) {
        self.cancel();
        // A factory preset is in memory and has no waves to prepare, so it needs no job.
        if matches!(entry.origin, Origin::User(_)) {
            let entry = entry.clone();
            self.load_jobs.add(format!("Loading {}", entry.metadata.name), move || entry.load());
        }
        self.pending_load = Some(PendingLoad { entry, auditions, stepping, generation: session.shared.generation() });
    }

    pub fn load_init(&mut self, session: &Session) {
        let is_init = |entry: &&Entry| entry.metadata.name == INIT && matches!(entry.origin, Origin::Factory(_));
        if let Some(entry) = self.library().entries.iter().find(is_init).cloned() {
            self.request_load(session, entry, false, None);
        }
    }

    pub fn cancel(&mut self) {
        self.load_jobs.cancel();
        self.pending_load = None;
    }

    /// Returns the list row of the current preset, or of the preset that is loading.
    pub(super) fn current_row(&self, session: &Session) -> Option<usize> {
        self.find_current(self.results.listed.iter().map(|&index| &self.library().entries[index]), session)
    }

    /// Returns the entry of the current or loading preset, even if the query hides it.
    pub(super) fn current(&self, session: &Session) -> Option<&Entry> {
        let entries = &self.library().entries;
        self.find_current(entries.iter(), session).map(|index| &entries[index])
    }

    fn find_current<'a>(&self, entries: impl Iterator<Item = &'a Entry>, session: &Session) -> Option<usize> {
        let (name, origin) = match &self.pending_load {
            Some(PendingLoad { entry, .. }) => (&entry.metadata.name, Some(&entry.origin)),
            None => (&session.metadata.name, self.loaded_origin.as_ref()),
        };
        let named = entries.enumerate().filter(|(_, entry)| entry.metadata.name == *name);
        named
            .max_by_key(|(_, entry)| (Some(&entry.origin) == origin, matches!(entry.origin, Origin::User(_))))
            .map(|found| found.0)
    }

    /// Loads the preset `offset` rows from the current one, wrapping round the list and skipping unreadable presets.
    pub fn step(&mut self, session: &Session, offset: isize, auditions: bool) {
        self.step_with_retries(session, offset, auditions, self.results.listed.len());
    }

    fn step_with_retries(&mut self, session: &Session, offset: isize, auditions: bool, tries: usize) {
        let listed = &self.results.listed;
        let index = self.current_row(session).map_or(if offset > 0 { 0 } else { -1 }, |index| index as isize + offset);
        match index.checked_rem_euclid(listed.len() as isize).filter(|_| tries > 0) {
            Some(index) => {
                let entry = self.library().entries[listed[index as usize]].clone();
                self.request_load(session, entry, auditions, Some((offset, tries - 1)));
                self.scroll_to = Some(index as usize);
            }
            None => self.cancel(),
        }
    }

    fn finish_load(&mut self, ui: &Ui, session: &mut Session) {
        let loaded = self.load_jobs.take();
        let Some(load) = &self.pending_load else { return };
        let is_factory = matches!(load.entry.origin, Origin::Factory(_));
        let Some(result) = loaded.or_else(|| is_factory.then(|| load.entry.load())) else { return };
        let PendingLoad { auditions, stepping, generation, .. } = *load;
        if generation != session.shared.generation() {
            return self.cancel();
        }
        match (session.ok_or_notify(result), stepping) {
            (Some(patch), _) => {
                session.load_unlocked(patch);
                self.loaded_origin = self.pending_load.take().map(|load| load.entry.origin);
                if auditions {
                    self.audition(ui, session);
                }
            }
            (None, Some((offset, tries))) => self.step_with_retries(session, offset, auditions, tries),
            (None, None) => self.cancel(),
        }
        ui.ctx().request_repaint();
    }

    fn poll_favourites(&mut self, ui: &Ui) {
        let Some(folder) = self.library().folder.clone() else { return };
        let now = ui.input(|input| input.time);
        if !(0.0..POLL_INTERVAL).contains(&(now - self.favourites_read_at)) && self.library_jobs.progress().is_none() {
            self.favourites_read_at = now;
            // The scan has already reported a favourites file that cannot be read.
            let read = move || {
                Ok(favourites::read(&folder).map_or(LibraryUpdate::None, |(names, _)| LibraryUpdate::Favourites(names)))
            };
            self.library_jobs.add("", read);
        }
        ui.ctx().request_repaint_after_secs(POLL_INTERVAL as f32);
    }

    /// Applies the results of finished jobs. Call it at the end of every frame, whether or not the browser is open.
    pub fn poll_jobs(&mut self, ui: &Ui, session: &mut Session) {
        if std::mem::replace(&mut self.was_open, self.is_open) != self.is_open && self.is_open {
            self.scan(session);
            self.scroll_to = self.current_row(session);
        }
        while let Some(update) = self.library_jobs.take() {
            match session.ok_or_notify(update) {
                Some(LibraryUpdate::PresetIndex(preset_index)) => self.preset_index = *preset_index,
                Some(LibraryUpdate::Favourites(favourites)) if favourites != self.library().favourites => {
                    self.preset_index.library.favourites = favourites
                }
                Some(LibraryUpdate::Renamed(old, new)) if session.metadata.name == old => {
                    session.edit_metadata(|metadata| metadata.name = new)
                }
                Some(LibraryUpdate::Copied(verb, report)) => show_copy_report(verb, &report, session),
                _ => continue,
            }
            self.preset_index.sort(&self.order);
            self.results = self.preset_index.search(&self.query);
            ui.ctx().request_repaint();
        }
        if self.is_open {
            self.poll_favourites(ui);
        }
        self.finish_load(ui, session);
    }

    pub fn progress(&self) -> impl Iterator<Item = Progress<'_>> {
        [self.load_jobs.progress(), self.library_jobs.progress()].into_iter().flatten()
    }
}

fn show_copy_report(verb: &str, report: &CopyReport, session: &mut Session) {
    let &CopyReport { copied, renamed, duplicates, ref problems } = report;
    let mut message = format!("{verb} {copied} preset{}", if copied == 1 { "" } else { "s" });
    let others =
        [(renamed, "numbered, as the name was taken"), (duplicates, "already there"), (problems.len(), "not copied")];
    message.extend(others.into_iter().filter(|other| other.0 > 0).map(|(count, note)| format!("; {count} {note}")));
    if problems.is_empty() {
        session.show_toast(message);
    } else {
        let notice = problems.iter().take(12).fold(message + ":", |all, problem| all + "\n" + problem);
        session.shared.set_notice(Some(notice));
    }
}
