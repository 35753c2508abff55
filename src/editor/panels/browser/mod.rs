//! The preset browser. It stays open while presets are tried.

mod list;

use crate::editor::layout::{Cut, panel};
use crate::editor::randomiser;
use crate::editor::session::Session;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Icon, button, icon_button, row};
use crate::library::{BASS, CATEGORIES, Entry, INIT, Library, Origin};
use crate::link::Link;
use egui::{Key, Modifiers, Rect, RichText, TextEdit, Ui, UiBuilder, vec2};
use octavolt_engine::Event;

/// Seconds.
const AUDITION: f64 = 0.8;

#[derive(Clone, Copy, PartialEq)]
enum Shelf {
    All,
    Favourites,
    User,
    Category(&'static str),
}

pub struct Browser {
    pub library: Library,
    pub is_open: bool,
    shelf: Shelf,
    search: String,
    /// Where the sound came from, which tells two presets of one name apart.
    chosen: Option<Origin>,
    plays_note: bool,
    /// The key that is sounding for an audition, and when it is to be released.
    audition: Option<(u8, f64)>,
    was_open: bool,
    must_scroll: bool,
}

impl Browser {
    pub fn new(library: Library) -> Self {
        Self {
            library,
            is_open: false,
            shelf: Shelf::All,
            search: String::new(),
            chosen: None,
            plays_note: true,
            audition: None,
            was_open: false,
            must_scroll: false,
        }
    }

    fn is_on(&self, shelf: Shelf, Entry { about, origin }: &Entry) -> bool {
        let text = format!("{} {} {}", about.name, about.category, about.description).to_lowercase();
        self.search.to_lowercase().split_whitespace().all(|word| text.contains(word))
            && match shelf {
                Shelf::All => true,
                Shelf::Favourites => self.library.favourites.contains(&about.name),
                Shelf::User => matches!(origin, Origin::User(_)),
                Shelf::Category(category) => about.category == category,
            }
    }

    fn listed(&self) -> Vec<Entry> {
        self.library.entries.iter().filter(|entry| self.is_on(self.shelf, entry)).cloned().collect()
    }

    fn position(&self, listed: &[Entry], session: &Session) -> Option<usize> {
        let named = || listed.iter().enumerate().filter(|(_, entry)| entry.about.name == session.about.name);
        named()
            .find(|(_, entry)| Some(&entry.origin) == self.chosen.as_ref())
            .or(named().next_back())
            .map(|(index, _)| index)
    }

    fn load(&mut self, session: &mut Session, entry: &Entry) {
        if let Some(patch) = session.report(entry.load()) {
            session.load(patch);
            self.chosen = Some(entry.origin.clone());
        }
    }

    /// Loads a preset further along the list, which wraps round. One that cannot be read is passed over.
    pub fn step(&mut self, session: &mut Session, by: isize) {
        let listed = self.listed();
        let start = self.position(&listed, session).map_or(if by > 0 { 0 } else { -1 }, |index| index as isize + by);
        for index in (0..listed.len() as isize).map(|skipped| start + skipped * by.signum()) {
            let entry = &listed[index.rem_euclid(listed.len() as isize) as usize];
            self.load(session, entry);
            if self.chosen.as_ref() == Some(&entry.origin) {
                break;
            }
        }
        self.must_scroll = true;
    }

    pub fn end_audition(&mut self, link: &Link) {
        if let Some((key, _)) = self.audition.take() {
            link.play(Event::note_off(0, key, 64));
        }
    }

    fn audition(&mut self, ui: &Ui, session: &Session) {
        self.end_audition(&session.link);
        if self.plays_note {
            let key = if session.about.category == BASS { 36 } else { 60 };
            session.link.play(Event::note_on(0, key, 100));
            self.audition = Some((key, ui.input(|input| input.time) + AUDITION));
        }
    }

    /// Call it in every frame, whether the browser is open or not.
    pub fn keep_time(&mut self, ui: &Ui, link: &Link) {
        match self.audition.map(|(_, end)| end - ui.input(|input| input.time)) {
            Some(left) if left > 0.0 => ui.ctx().request_repaint_after_secs(left as f32),
            _ => self.end_audition(link),
        }
        if self.is_open && !self.was_open {
            self.library.rescan();
        }
        self.was_open = self.is_open;
    }

    /// `has_keys` is false while a dialog or a control needs the arrow keys.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect, has_keys: bool) {
        let (mut bar, mut body) = panel(ui, rect, "Presets", theme::AMBER);
        let is_searching = ui.memory(|memory| memory.focused()) == Some(egui::Id::unique("search"));
        let arrows = [(Key::ArrowDown, 1), (Key::ArrowUp, -1), (Key::ArrowRight, 1), (Key::ArrowLeft, -1)];
        if is_searching || (has_keys && ui.memory(|memory| memory.focused()).is_none()) {
            for (key, by) in arrows.into_iter().take(if is_searching { 2 } else { 4 }) {
                if ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)) {
                    ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
                    self.step(session, by);
                    self.audition(ui, session);
                }
            }
        }

        self.is_open &= !icon_button(ui, bar.cut_right(20.0), Icon::Cross, "Close the browser", true).clicked();
        if button(ui, bar.cut_right(64.0), "Random", None, true).on_hover_text("Makes up a new sound.").clicked() {
            session.load(randomiser::invent(std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0)));
            self.audition(ui, session);
        }
        if button(ui, bar.cut_right(48.0), INIT, None, true).clicked() {
            self.library
                .entries
                .clone()
                .iter()
                .filter(|entry| entry.about.name == INIT && matches!(entry.origin, Origin::Factory(_)))
                .for_each(|entry| self.load(session, entry));
        }
        let audition = button(ui, bar.cut_right(68.0), "Audition", self.plays_note.then_some(theme::AMBER), true);
        self.plays_note ^= audition.on_hover_text("Plays a note on each preset that is chosen here.").clicked();

        body.max.y -= 2.0;
        self.shelves(ui, body.cut_left(140.0));
        let search = TextEdit::singleline(&mut self.search)
            .id(egui::Id::unique("search"))
            .hint_text("Search names and descriptions")
            .char_limit(60);
        ui.put(bar.with_min_x(body.min.x).cut_left(300.0), search.align(egui::Align2::LEFT_CENTER))
            .accessible_name("Search");
        let (list, notes) = body.split_top_bottom_at_y(body.max.y - 26.0);
        self.list(ui, session, list);
        self.notes(ui, session, notes.with_min_y(notes.min.y + GAP));
    }

    fn shelves(&mut self, ui: &mut Ui, rect: Rect) {
        let fixed = [("All", Shelf::All), ("Favourites", Shelf::Favourites), ("User", Shelf::User)];
        ui.scope_builder(UiBuilder::new().max_rect(rect), |ui| {
            ui.spacing_mut().item_spacing.y = 2.4;
            for (name, shelf) in
                fixed.into_iter().chain(CATEGORIES.map(|category| (category, Shelf::Category(category))))
            {
                let response = row(ui, rect.width(), name, shelf == self.shelf);
                let count = self.library.entries.iter().filter(|entry| self.is_on(shelf, entry)).count();
                let at = response.rect.right_center() - vec2(GAP, 0.0);
                theme::text(
                    ui,
                    at,
                    egui::Align2::RIGHT_CENTER,
                    &count.to_string(),
                    theme::small(),
                    theme::SOFT_TEXT,
                    40.0,
                );
                if response.clicked() {
                    self.shelf = shelf;
                }
            }
        });
    }

    /// The current preset's description, and the files that could not be read.
    fn notes(&self, ui: &mut Ui, session: &Session, mut rect: Rect) {
        if let Some(first) = self.library.problems.first() {
            let label = format!(
                "{} not read: {}",
                self.library.problems.len(),
                first.rsplit(std::path::MAIN_SEPARATOR).next().unwrap_or(first)
            );
            let problems = ui.put(
                rect.cut_right(420.0),
                egui::Label::new(RichText::new(label).font(theme::body()).color(theme::ALARM))
                    .truncate()
                    .show_tooltip_when_elided(false)
                    .sense(egui::Sense::CLICK),
            );
            if problems.on_hover_text("Click for the whole list.").clicked() {
                session.link.document().notice =
                    Some(self.library.problems.iter().take(12).cloned().collect::<Vec<_>>().join("\n"));
            }
        }
        theme::text(
            ui,
            rect.left_center() + vec2(GAP, 0.0),
            egui::Align2::LEFT_CENTER,
            &session.about.description,
            egui::FontId::proportional(12.0),
            theme::TEXT,
            rect.width() - GAP,
        );
    }
}
