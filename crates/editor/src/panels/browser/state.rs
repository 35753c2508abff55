//! The browser's state, and the audition note that it plays for a newly loaded preset.

use super::preset_index::{PresetIndex, Query, SearchResults, SortOrder};
use crate::jobs::JobQueue;
use crate::session::Session;
use egui::Ui;
use octavolt_engine::Event;
use octavolt_files::library::{BASS, Entry, Library, Origin, exchange::CopyReport, favourites::Favourites};
use octavolt_patch::Patch;
use octavolt_runtime::SharedState;
use std::path::PathBuf;

/// The length of an audition note.
const AUDITION_SECONDS: f64 = 0.8;

/// The result of a background job on the library.
pub(super) enum LibraryUpdate {
    PresetIndex(Box<PresetIndex>),
    Favourites(Favourites),
    /// Holds the old name and the new name.
    Renamed(String, String),
    /// Holds the verb for the status message, and the outcome of the import or export.
    Copied(&'static str, CopyReport),
    None,
}

/// A preset that has been chosen but not yet loaded.
pub(super) struct PendingLoad {
    pub entry: Entry,
    pub auditions: bool,
    /// When stepping through the list: the offset of each step, and the number of presets left to try on failure.
    pub stepping: Option<(isize, usize)>,
    /// The [`SharedState::generation`] at the request. If the host loads a patch meanwhile, this load is dropped.
    pub generation: u64,
}

/// An open dialog for one of the user's presets.
pub(super) enum PresetDialog {
    Rename(Entry, String),
    Delete(Entry),
}

pub struct Browser {
    pub(super) preset_index: PresetIndex,
    pub is_open: bool,
    pub(super) query: Query,
    pub(super) order: SortOrder,
    pub(super) results: SearchResults,
    /// The origin of the last loaded preset, which distinguishes presets with the same name.
    pub(super) loaded_origin: Option<Origin>,
    pub(super) pending_load: Option<PendingLoad>,
    pub(super) load_jobs: JobQueue<Patch>,
    pub(super) library_jobs: JobQueue<LibraryUpdate>,
    pub(super) favourites_read_at: f64,
    pub(super) auditions: bool,
    /// The key of the audition note that is playing, and the time of its note-off.
    audition: Option<(u8, f64)>,
    pub(super) was_open: bool,
    /// The list row to scroll into view.
    pub(super) scroll_to: Option<usize>,
    pub(super) dialog: Option<PresetDialog>,
}

impl Browser {
    /// Creates a browser that lists the factory presets at once, and those in `folder` after a background scan.
    pub fn new(folder: Option<PathBuf>, session: &Session) -> Self {
        let mut library = Library::scan(None);
        library.folder = folder;
        let mut browser = Self {
            preset_index: PresetIndex::new(library),
            is_open: false,
            query: Query::default(),
            order: SortOrder::default(),
            results: SearchResults::default(),
            loaded_origin: None,
            pending_load: None,
            load_jobs: JobQueue::default(),
            library_jobs: JobQueue::default(),
            favourites_read_at: 0.0,
            auditions: true,
            audition: None,
            was_open: false,
            scroll_to: None,
            dialog: None,
        };
        browser.search();
        browser.scan(session);
        browser
    }

    pub fn library(&self) -> &Library {
        &self.preset_index.library
    }

    pub(super) fn search(&mut self) {
        self.results = self.preset_index.search(&self.query);
        self.scroll_to = Some(0);
    }

    pub(super) fn sort(&mut self, order: SortOrder) {
        self.preset_index.sort(&order);
        self.order = order;
        self.search();
    }

    pub fn end_audition(&mut self, shared: &SharedState) {
        if let Some((key, _)) = self.audition.take() {
            shared.play(Event::note_off(0, key, 64));
        }
    }

    pub fn audition(&mut self, ui: &Ui, session: &Session) {
        self.end_audition(&session.shared);
        if self.auditions {
            let key = if session.metadata.category == BASS { 36 } else { 60 };
            session.shared.play(Event::note_on(0, key, 100));
            self.audition = Some((key, ui.input(|input| input.time) + AUDITION_SECONDS));
        }
    }

    /// Ends the audition note when its time is up. Call it in every frame, whether or not the browser is open.
    pub fn update_audition(&mut self, ui: &Ui, shared: &SharedState) {
        match self.audition.map(|(_, end)| end - ui.input(|input| input.time)) {
            Some(remaining) if remaining > 0.0 => ui.ctx().request_repaint_after_secs(remaining as f32),
            _ => self.end_audition(shared),
        }
    }
}
