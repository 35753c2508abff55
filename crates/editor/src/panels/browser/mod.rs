//! The preset browser. It stays open while presets are tried.

mod catalogue;
mod details;
mod list;
mod loading;
mod sidebar;

use super::picker::Wanted;
use crate::errands::Errands;
use crate::focus;
use crate::layout::{Cut, panel};
use crate::parts::Part;
use crate::session::Session;
use crate::theme;
use crate::widgets::{Icon, button, icon_button, menu_under, row, toggle};
use catalogue::{Catalogue, Order, Query, Selection};
use egui::{Id, Key, Modifiers, Rect, TextEdit, Ui};
use loading::{News, Wish};
use octavolt_engine::Event;
use octavolt_files::library::{BASS, Library, Origin};
use octavolt_patch::Patch;
use octavolt_runtime::SharedState;
use std::path::PathBuf;

/// Seconds.
const AUDITION: f64 = 0.8;

pub struct Browser {
    catalogue: Catalogue,
    pub is_open: bool,
    query: Query,
    order: Order,
    selection: Selection,
    /// Where the sound came from, which tells two presets of one name apart.
    chosen: Option<Origin>,
    wish: Option<Wish>,
    loads: Errands<Patch>,
    news: Errands<News>,
    stars_read_at: f64,
    plays_note: bool,
    /// The key that is sounding for an audition, and when it is to be released.
    audition: Option<(u8, f64)>,
    was_open: bool,
    /// The line of the list that is to come into view.
    scroll_to: Option<usize>,
    question: Option<details::Question>,
}

impl Browser {
    /// It has the factory's presets at once, and those in `folder` a moment later.
    pub fn new(folder: Option<PathBuf>, session: &Session) -> Self {
        let mut library = Library::scan(None);
        library.folder = folder;
        let mut browser = Self {
            catalogue: Catalogue::new(library),
            is_open: false,
            query: Query::default(),
            order: Order::default(),
            selection: Selection::default(),
            chosen: None,
            wish: None,
            loads: Errands::default(),
            news: Errands::default(),
            stars_read_at: 0.0,
            plays_note: true,
            audition: None,
            was_open: false,
            scroll_to: None,
            question: None,
        };
        browser.select();
        browser.scan(session);
        browser
    }

    pub fn library(&self) -> &Library {
        &self.catalogue.library
    }

    fn select(&mut self) {
        self.selection = self.catalogue.select(&self.query);
        self.scroll_to = Some(0);
    }

    fn sort(&mut self, order: Order) {
        self.catalogue.sort(&order);
        self.order = order;
        self.select();
    }

    pub fn end_audition(&mut self, shared: &SharedState) {
        if let Some((key, _)) = self.audition.take() {
            shared.play(Event::note_off(0, key, 64));
        }
    }

    pub fn audition(&mut self, ui: &Ui, session: &Session) {
        self.end_audition(&session.shared);
        if self.plays_note {
            let key = if session.about.category == BASS { 36 } else { 60 };
            session.shared.play(Event::note_on(0, key, 100));
            self.audition = Some((key, ui.input(|input| input.time) + AUDITION));
        }
    }

    /// Call it in every frame, whether the browser is open or not.
    pub fn keep_time(&mut self, ui: &Ui, shared: &SharedState) {
        match self.audition.map(|(_, end)| end - ui.input(|input| input.time)) {
            Some(left) if left > 0.0 => ui.ctx().request_repaint_after_secs(left as f32),
            _ => self.end_audition(shared),
        }
    }

    /// Returns the folder that the user wants to choose, if any.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect) -> Option<Wanted> {
        let (mut bar, mut body) = panel(ui, rect, "Presets", theme::AMBER);
        self.follow_arrows(ui, session);
        body.max.y -= 2.0;
        let details = body.cut_bottom(42.0);
        let [shelves, tags] = [116.0, 122.0].map(|width| body.cut_left(width));

        bar.min.x = tags.min.x;
        let search = TextEdit::singleline(&mut self.query.search).id(search_id()).char_limit(60);
        let search = search.hint_text("Search names, tags, authors and descriptions").align(egui::Align2::LEFT_CENTER);
        if ui.put(bar.cut_left(362.0), search).accessible_name("Search").changed() {
            self.select();
        }
        self.is_open &= !icon_button(ui, bar.cut_right(20.0), Icon::Cross, "Close the browser", true).clicked();
        let mut wanted = None;
        for (label, folder, tip) in [
            ("Export…", Wanted::Export, "Copies the listed presets into a folder."),
            ("Import…", Wanted::Import, "Copies a folder of presets into yours."),
        ] {
            wanted = wanted
                .or(button(ui, bar.cut_right(64.0), label, None, true).on_hover_text(tip).clicked().then_some(folder));
        }
        bar.cut_right(6.0);
        let audition = toggle(ui, bar.cut_right(68.0), "Audition", self.plays_note, theme::AMBER);
        self.plays_note ^= audition.on_hover_text("Plays a note on each preset that is chosen here.").clicked();
        locks(ui, session, bar.cut_right(76.0));

        self.shelves(ui, shelves);
        self.tags(ui, tags);
        self.list(ui, session, body);
        self.details(ui, session, details);
        wanted
    }

    fn follow_arrows(&mut self, ui: &Ui, session: &Session) {
        let has_focus = |id| ui.memory(|memory| memory.has_focus(id));
        let is_free = (focus::is_free(ui.ctx()) || has_focus(list::list_id())) && !focus::is_taken(ui.ctx());
        let arrows = [(Key::ArrowDown, 1), (Key::ArrowUp, -1), (Key::ArrowRight, 1), (Key::ArrowLeft, -1)];
        // The search field needs the sideways ones.
        for (key, by) in arrows.into_iter().take(if is_free { 4 } else { 2 * usize::from(has_focus(search_id())) }) {
            if ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)) {
                ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
                self.step(session, by, true);
            }
        }
    }
}

fn search_id() -> Id {
    Id::unique("search")
}

fn locks(ui: &Ui, session: &mut Session, rect: Rect) {
    let count = session.locks.len();
    let label = if count == 0 { "Locks…".into() } else { format!("{count} locked") };
    let response = button(ui, rect, &label, (count > 0).then_some(theme::AMBER), true);
    menu_under(&response.on_hover_text("A locked panel stays as it is while you browse."), |ui| {
        ui.horizontal_top(|ui| {
            for column in Vec::from_iter(Part::all()).chunks(8) {
                ui.vertical(|ui| {
                    for part in column {
                        let (name, is_locked) = (part.name(), session.locks.contains(part));
                        let line = row(ui, 104.0, &name, is_locked).accessible_name(format!("Keep {name}"));
                        is_locked.then(|| {
                            Icon::Lock.paint(ui, line.rect.right_center() - egui::vec2(10.0, 0.0), theme::AMBER)
                        });
                        if line.clicked() && !session.locks.remove(part) {
                            session.locks.insert(*part);
                        }
                    }
                });
            }
        });
    });
}
