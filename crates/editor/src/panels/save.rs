//! Saving a preset.

use super::dialog::modal;
use super::name_entry;
use crate::errands::Errands;
use crate::layout::Cut;
use crate::session::Session;
use crate::theme;
use crate::widgets::{button, text_field, toggle};
use anyhow::Result;
use egui::{Align2, Context, Rect, Ui, vec2};
use octavolt_files::library::{CATEGORIES, Entry, Library, Origin};
use octavolt_patch::{Metadata, ParamId, Patch, Section, SetupOverrides, Tuning};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

const SETUP_TIP: &str =
    "Saves the tuning, Master Tune, the bend ranges and MPE too, where they are not at their defaults.";

pub struct SaveDialog {
    about: Metadata,
    /// With commas between them.
    typed_tags: String,
    /// Those of the factory presets.
    usual_tags: BTreeSet<String>,
    has_setup: bool,
    /// The name that the user has been warned is taken.
    pub warned_of: Option<String>,
}

pub enum Saved {
    Done(Box<Patch>),
    NameIsTaken(String),
}

/// It outlives the dialog, which may be closed meanwhile.
pub type Saving = Errands<Saved>;

fn write(patch: Patch, may_replace: bool, folder: Option<PathBuf>) -> Result<Saved> {
    let mut library = Library::scan(folder);
    if !may_replace && library.file_of(&patch.metadata.name).is_some() {
        return Ok(Saved::NameIsTaken(patch.metadata.name));
    }
    library.save(&patch, may_replace).map(|()| Saved::Done(patch.into()))
}

/// The author of most of the user's presets, but for those in subfolders, which may have been imported.
fn usual_author(library: &Library) -> String {
    let is_own =
        |entry: &&Entry| matches!(&entry.origin, Origin::User(path) if path.parent() == library.folder.as_deref());
    let mut counts = BTreeMap::<&str, usize>::new();
    for entry in library.entries.iter().filter(is_own).filter(|entry| !entry.metadata.author.is_empty()) {
        *counts.entry(&entry.metadata.author).or_default() += 1;
    }
    counts.into_iter().max_by_key(|count| count.1).map_or(String::new(), |count| count.0.into())
}

impl SaveDialog {
    /// A factory preset's name gets a number, so that the user's preset does not hide it, and the user becomes its author.
    pub fn new(about: &Metadata, library: &Library) -> Self {
        let mut about = about.clone();
        if library.find(&about.name).is_ok_and(|entry| matches!(entry.origin, Origin::Factory(_))) {
            let mut numbered = (2..).map(|n| format!("{} {n}", about.name));
            about.name = numbered.find(|name| library.file_of(name).is_none()).unwrap_or_default();
        }
        let factory = || library.entries.iter().filter(|entry| matches!(entry.origin, Origin::Factory(_)));
        if factory().any(|entry| entry.metadata.author == about.author) {
            about.author = usual_author(library);
        }
        let usual_tags = factory().flat_map(|entry| entry.metadata.tags.clone()).collect();
        Self { typed_tags: about.tags.join(", "), about, usual_tags, has_setup: true, warned_of: None }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, context: &Context, session: &Session, saving: &mut Saving, library: &Library) -> bool {
        modal(context, "Save preset", vec2(760.0, 382.0), |ui, body, mut buttons| {
            let is_entered = self.fields(ui, body);
            let setup = toggle(ui, buttons.cut_left(84.0), "With setup", self.has_setup, theme::AMBER);
            self.has_setup ^= setup.on_hover_text(SETUP_TIP).clicked();

            let about = self.tidy_about();
            let is_warned = self.warned_of.as_ref() == Some(&about.name);
            let (label, color) = if is_warned { ("Replace", theme::ALARM) } else { ("Save it", theme::AMBER) };
            // The two are in different places, so that a double click cannot replace a preset.
            let places = [buttons.cut_right(76.0), buttons.cut_right(76.0)];
            let save = button(ui, places[usize::from(is_warned)], label, Some(color), !about.name.is_empty());
            if is_warned {
                let warning = format!("You already have \"{}\". Replace it?", about.name);
                theme::text(
                    ui,
                    buttons.right_center(),
                    Align2::RIGHT_CENTER,
                    &warning,
                    theme::body(),
                    theme::ALARM,
                    buttons.width(),
                );
            }
            if (save.clicked() || (is_entered && !is_warned)) && saving.progress().is_none() {
                let (patch, folder) = (self.patch(about, session), library.folder.clone());
                saving.add(format!("Saving {}", patch.metadata.name), move || write(patch, is_warned, folder));
            }
            false
        })
    }

    /// The MIDI switches say how a studio is wired, so no sound takes them along.
    fn patch(&self, about: Metadata, session: &Session) -> Patch {
        let mut patch = Patch { metadata: about, ..session.patch() };
        if self.has_setup {
            let mut values = session.values.clone();
            ParamId::on_panel(Section::Midi, 0).for_each(|id| values.set(id, id.spec().default));
            patch.setup = SetupOverrides::of(values.setup);
        } else {
            patch.assets.tuning = Tuning::default();
        }
        patch
    }

    fn tidy_about(&self) -> Metadata {
        let mut about = Metadata { tags: vec![self.typed_tags.clone()], ..self.about.clone() };
        about.sanitize();
        about
    }

    /// Returns whether Enter has been pressed after the name.
    fn fields(&mut self, ui: &mut Ui, mut body: Rect) -> bool {
        let mut labelled = |ui: &Ui, label: &str, height: f32| {
            let mut row = body.cut_top(height);
            let at = row.cut_left(70.0).left_top() + vec2(0.0, 12.0);
            theme::text(ui, at, Align2::LEFT_CENTER, label, theme::body(), theme::SOFT_TEXT, 70.0);
            row
        };
        let is_entered = name_entry::show(ui, labelled(ui, "Name", name_entry::HEIGHT), &mut self.about.name);
        let cells = labelled(ui, "Category", 48.0).rows::<2>(3.0).map(|row| row.columns::<6>(3.0)).concat();
        for (category, cell) in CATEGORIES.into_iter().chain(["Other"]).zip(cells) {
            if toggle(ui, cell, category, self.about.category == category, theme::AMBER).clicked() {
                self.about.category = category.into();
            }
        }
        text_field(ui, labelled(ui, "Description", 24.0), &mut self.about.description, "Description");
        text_field(ui, labelled(ui, "Author", 24.0), &mut self.about.author, "Author");
        text_field(ui, labelled(ui, "Tags", 24.0), &mut self.typed_tags, "Tags, with commas between them");
        let (mut tags, cells) =
            (self.tidy_about().tags, labelled(ui, "", 80.0).rows::<4>(2.0).map(|row| row.columns::<9>(2.0)));
        for (tag, cell) in self.usual_tags.iter().zip(cells.concat()) {
            let place = tags.iter().position(|own| own.eq_ignore_ascii_case(tag));
            if toggle(ui, cell, tag, place.is_some(), theme::SAND).accessible_name(format!("Tag {tag}")).clicked() {
                match place {
                    Some(place) => _ = tags.remove(place),
                    None => tags.push(tag.clone()),
                }
                self.typed_tags = tags.join(", ");
            }
        }
        is_entered
    }
}
