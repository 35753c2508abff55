//! The browser's ways to the disk: presets, the folder and the stars.

use super::Browser;
use super::catalogue::Catalogue;
use crate::errands::Progress;
use crate::session::Session;
use anyhow::{Context, Result};
use egui::Ui;
use octavolt_files::library::exchange::{self, CopyReport};
use octavolt_files::library::favourites::{self, Favourites};
use octavolt_files::library::{Entry, Library, NO_FOLDER, Origin};
use octavolt_patch::INIT;
use std::path::PathBuf;

/// Seconds between two looks at the stars, which another instance may change.
const STAR_INTERVAL: f64 = 1.0;

pub enum News {
    Catalogue(Box<Catalogue>),
    Stars(Favourites),
    /// From the first name to the second.
    Renamed(String, String),
    /// What has been done with them, and how it went.
    Copied(&'static str, CopyReport),
    None,
}

/// A preset that has been chosen, and is yet to sound.
pub struct Wish {
    entry: Entry,
    plays_note: bool,
    /// The way through the list by which it was reached, and for how many more presets to go on if it fails.
    stepping: Option<(isize, usize)>,
    /// That of the document. A sound that the host loads meanwhile stays.
    generation: u64,
}

impl Browser {
    pub fn scan(&mut self, session: &Session) {
        let (folder, shared) = (self.library().folder.clone(), session.shared.clone());
        self.news.add("Reading the presets", move || {
            let catalogue = Catalogue::new(Library::scan(folder));
            shared.read_programs();
            catalogue.has_other_scripts().then(crate::fonts::prepare);
            Ok(News::Catalogue(catalogue.into()))
        });
    }

    /// Works on the library as it is on the disk by then, and lists it again.
    pub(super) fn change(
        &mut self,
        session: &Session,
        label: &str,
        work: impl FnOnce(&Library) -> Result<News> + Send + 'static,
    ) {
        let folder = self.library().folder.clone();
        self.news.add(label, move || work(&Library::scan(folder)));
        self.scan(session);
    }

    pub(super) fn rename(&mut self, session: &Session, entry: Entry, name: String) {
        self.change(session, "Renaming", move |library| {
            library.rename(&entry, &name).map(|()| News::Renamed(entry.metadata.name, name))
        });
    }

    pub(super) fn delete(&mut self, session: &Session, entry: Entry) {
        self.change(session, "Deleting", move |library| library.delete(&entry).map(|()| News::None));
    }

    pub fn import(&mut self, session: &Session, source: PathBuf) {
        self.change(session, "Importing", move |library| Ok(News::Copied("Imported", library.import(&source)?)));
    }

    pub fn export(&mut self, session: &Session, target: PathBuf) {
        let listed = Vec::from_iter(self.selection.listed.iter().map(|&place| self.library().entries[place].clone()));
        self.change(session, "Exporting", move |_| Ok(News::Copied("Exported", exchange::export(&listed, &target)?)));
    }

    pub(super) fn set_star(&mut self, name: String, is_favourite: bool) {
        let folder = self.library().folder.clone();
        self.news.add("Saving the star", move || {
            favourites::set(&folder.context(NO_FOLDER)?, &name, is_favourite).map(News::Stars)
        });
    }

    pub(super) fn choose(
        &mut self,
        session: &Session,
        entry: Entry,
        plays_note: bool,
        stepping: Option<(isize, usize)>,
    ) {
        self.cancel();
        // A factory preset has no wave, and is in memory.
        if matches!(entry.origin, Origin::User(_)) {
            let entry = entry.clone();
            self.loads.add(format!("Loading {}", entry.metadata.name), move || entry.load());
        }
        self.wish = Some(Wish { entry, plays_note, stepping, generation: session.shared.generation() });
    }

    pub fn choose_init(&mut self, session: &Session) {
        let is_init = |entry: &&Entry| entry.metadata.name == INIT && matches!(entry.origin, Origin::Factory(_));
        self.library()
            .entries
            .iter()
            .find(is_init)
            .cloned()
            .into_iter()
            .for_each(|entry| self.choose(session, entry, false, None));
    }

    pub fn cancel(&mut self) {
        self.loads.cancel();
        self.wish = None;
    }

    /// Where the sound, or the preset that is on its way, is in the list.
    pub(super) fn position(&self, session: &Session) -> Option<usize> {
        self.position_among(self.selection.listed.iter().map(|&place| &self.library().entries[place]), session)
    }

    /// The same preset, whether it is listed or not.
    pub(super) fn current(&self, session: &Session) -> Option<&Entry> {
        let entries = &self.library().entries;
        self.position_among(entries.iter(), session).map(|place| &entries[place])
    }

    fn position_among<'a>(&self, entries: impl Iterator<Item = &'a Entry>, session: &Session) -> Option<usize> {
        let (name, origin) = match &self.wish {
            Some(Wish { entry, .. }) => (&entry.metadata.name, Some(&entry.origin)),
            None => (&session.about.name, self.chosen.as_ref()),
        };
        let named = entries.enumerate().filter(|(_, entry)| entry.metadata.name == *name);
        named
            .max_by_key(|(_, entry)| (Some(&entry.origin) == origin, matches!(entry.origin, Origin::User(_))))
            .map(|found| found.0)
    }

    /// Loads a preset further along the list, which wraps round. One that cannot be read is passed over.
    pub fn step(&mut self, session: &Session, by: isize, plays_note: bool) {
        self.step_on(session, by, plays_note, self.selection.listed.len());
    }

    fn step_on(&mut self, session: &Session, by: isize, plays_note: bool, tries: usize) {
        let listed = &self.selection.listed;
        let index = self.position(session).map_or(if by > 0 { 0 } else { -1 }, |index| index as isize + by);
        match index.checked_rem_euclid(listed.len() as isize).filter(|_| tries > 0) {
            Some(index) => {
                let entry = self.library().entries[listed[index as usize]].clone();
                self.choose(session, entry, plays_note, Some((by, tries - 1)));
                self.scroll_to = Some(index as usize);
            }
            None => self.cancel(),
        }
    }

    fn grant_wish(&mut self, ui: &Ui, session: &mut Session) {
        let loaded = self.loads.take();
        let Some(wish) = &self.wish else { return };
        let is_factory = matches!(wish.entry.origin, Origin::Factory(_));
        let Some(result) = loaded.or_else(|| is_factory.then(|| wish.entry.load())) else { return };
        let Wish { plays_note, stepping, generation, .. } = *wish;
        if generation != session.shared.generation() {
            return self.cancel();
        }
        match (session.report(result), stepping) {
            (Some(patch), _) => {
                session.browse_to(patch);
                self.chosen = self.wish.take().map(|wish| wish.entry.origin);
                if plays_note {
                    self.audition(ui, session);
                }
            }
            (None, Some((by, tries))) => self.step_on(session, by, plays_note, tries),
            (None, None) => self.cancel(),
        }
        ui.ctx().request_repaint();
    }

    fn watch_stars(&mut self, ui: &Ui) {
        let Some(folder) = self.library().folder.clone() else { return };
        let now = ui.input(|input| input.time);
        if !(0.0..STAR_INTERVAL).contains(&(now - self.stars_read_at)) && self.news.progress().is_none() {
            self.stars_read_at = now;
            // A scan has reported a list that cannot be read.
            self.news
                .add("", move || Ok(favourites::read(&folder).map_or(News::None, |(stars, _)| News::Stars(stars))));
        }
        ui.ctx().request_repaint_after_secs(STAR_INTERVAL as f32);
    }

    /// Takes in what the errands have brought. Call it at the end of every frame, whether the browser is open or not.
    pub fn collect(&mut self, ui: &Ui, session: &mut Session) {
        if std::mem::replace(&mut self.was_open, self.is_open) != self.is_open && self.is_open {
            self.scan(session);
            self.scroll_to = self.position(session);
        }
        while let Some(news) = self.news.take() {
            match session.report(news) {
                Some(News::Catalogue(catalogue)) => self.catalogue = *catalogue,
                Some(News::Stars(stars)) if stars != self.library().favourites => {
                    self.catalogue.library.favourites = stars
                }
                Some(News::Renamed(old, new)) if session.about.name == old => {
                    session.change_about(|about| about.name = new)
                }
                Some(News::Copied(verb, tally)) => report(verb, &tally, session),
                _ => continue,
            }
            self.catalogue.sort(&self.order);
            self.selection = self.catalogue.select(&self.query);
            ui.ctx().request_repaint();
        }
        if self.is_open {
            self.watch_stars(ui);
        }
        self.grant_wish(ui, session);
    }

    pub fn progress(&self) -> impl Iterator<Item = Progress<'_>> {
        [self.loads.progress(), self.news.progress()].into_iter().flatten()
    }
}

fn report(verb: &str, CopyReport { copied, renamed, duplicates: known, problems }: &CopyReport, session: &mut Session) {
    let mut news = format!("{verb} {copied} preset{}", if *copied == 1 { "" } else { "s" });
    let others =
        [(*renamed, "numbered, as the name was taken"), (*known, "there already"), (problems.len(), "not copied")];
    news.extend(others.into_iter().filter(|other| other.0 > 0).map(|(count, what)| format!("; {count} {what}")));
    if problems.is_empty() {
        session.tell(news);
    } else {
        session.shared.set_notice(Some(problems.iter().take(12).fold(news + ":", |all, one| all + "\n" + one)));
    }
}
