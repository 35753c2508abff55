//! The dialog that saves the current patch as a preset.

use super::dialog::modal;
use super::name_entry;
use crate::jobs::JobQueue;
use crate::layout::RectCut;
use crate::session::Session;
use crate::theme;
use crate::widgets::{button, text_field, toggle};
use anyhow::Result;
use egui::{Align2, Context, Rect, Ui, vec2};
use octavolt_files::library::{CATEGORIES, Entry, Library, Origin};
use octavolt_patch::{Metadata, ParamId, Patch, Section, SetupOverrides, Tuning};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

const SETUP_TOOLTIP: &str = "Also saves the tuning, Master Tune, bend ranges and MPE, if they are not the defaults.";

pub struct SaveDialog {
    metadata: Metadata,
    /// The tags as typed, separated by commas.
    typed_tags: String,
    /// The tags of the factory presets, which are offered as buttons.
    factory_tags: BTreeSet<String>,
    has_setup: bool,
    /// The name of the existing preset that the user has been warned about overwriting.
    pub name_conflict: Option<String>,
}

pub enum SaveResult {
    Done(Box<Patch>),
    NameIsTaken(String),
}

/// The editor owns this queue, because the dialog may be closed before a save finishes.
pub type SaveJobs = JobQueue<SaveResult>;

fn write(patch: Patch, may_replace: bool, folder: Option<PathBuf>) -> Result<SaveResult> {
    let mut library = Library::scan(folder);
    if !may_replace && library.file_of(&patch.metadata.name).is_some() {
        return Ok(SaveResult::NameIsTaken(patch.metadata.name));
    }
    library.save(&patch, may_replace).map(|()| SaveResult::Done(patch.into()))
}

/// Returns the most frequent author of the user's presets. Subfolders are ignored, since they may hold imports.
fn default_author(library: &Library) -> String {
    let is_top_level =
        |entry: &&Entry| matches!(&entry.origin, Origin::User(path) if path.parent() == library.folder.as_deref());
    let mut counts = BTreeMap::<&str, usize>::new();
    for entry in library.entries.iter().filter(is_top_level).filter(|entry| !entry.metadata.author.is_empty()) {
        *counts.entry(&entry.metadata.author).or_default() += 1;
    }
    counts.into_iter().max_by_key(|count| count.1).map_or(String::new(), |count| count.0.into())
}

impl SaveDialog {
    /// Creates the dialog. For a factory preset it suggests the user as the author, and a numbered name, because a user
    /// preset would hide the factory preset of the same name.
    pub fn new(metadata: &Metadata, library: &Library) -> Self {
        let mut metadata = metadata.clone();
        if library.find(&metadata.name).is_ok_and(|entry| matches!(entry.origin, Origin::Factory(_))) {
            let mut numbered = (2..).map(|n| format!("{} {n}", metadata.name));
            metadata.name = numbered.find(|name| library.file_of(name).is_none()).unwrap_or_default();
        }
        let factory = || library.entries.iter().filter(|entry| matches!(entry.origin, Origin::Factory(_)));
        if factory().any(|entry| entry.metadata.author == metadata.author) {
            metadata.author = default_author(library);
        }
        let factory_tags = factory().flat_map(|entry| entry.metadata.tags.clone()).collect();
        Self { typed_tags: metadata.tags.join(", "), metadata, factory_tags, has_setup: true, name_conflict: None }
    }

    /// Shows the dialog. Returns whether it stays open.
    pub fn show(&mut self, context: &Context, session: &Session, jobs: &mut SaveJobs, library: &Library) -> bool {
        modal(context, "Save preset", vec2(760.0, 382.0), |ui, body, mut buttons| {
            let is_entered = self.fields(ui, body);
            let setup = toggle(ui, buttons.cut_left(84.0), "With setup", self.has_setup, theme::AMBER);
            self.has_setup ^= setup.on_hover_text(SETUP_TOOLTIP).clicked();

            let metadata = self.sanitized_metadata();
            let is_warned = self.name_conflict.as_ref() == Some(&metadata.name);
            let (label, color) = if is_warned { ("Replace", theme::RED) } else { ("Save it", theme::AMBER) };
            // Save and Replace have different positions, so that a double click cannot overwrite a preset.
            let button_rects = [buttons.cut_right(76.0), buttons.cut_right(76.0)];
            let save = button(ui, button_rects[usize::from(is_warned)], label, Some(color), !metadata.name.is_empty());
            if is_warned {
                let warning = format!("You already have \"{}\". Replace it?", metadata.name);
                theme::text_in(ui, buttons, Align2::RIGHT_CENTER, &warning, theme::body(), theme::RED);
            }
            if (save.clicked() || (is_entered && !is_warned)) && jobs.progress().is_none() {
                let (patch, folder) = (self.patch(metadata, session), library.folder.clone());
                jobs.add(format!("Saving {}", patch.metadata.name), move || write(patch, is_warned, folder));
            }
            false
        })
    }

    /// Returns the patch to save. The MIDI switches depend on the user's studio, so they are never saved in a preset.
    fn patch(&self, metadata: Metadata, session: &Session) -> Patch {
        let mut patch = Patch { metadata, ..session.patch() };
        if self.has_setup {
            let mut values = session.values.clone();
            ParamId::on_panel(Section::Midi, 0).for_each(|id| values.set(id, id.spec().default));
            patch.setup = SetupOverrides::of(values.setup);
        } else {
            patch.assets.tuning = Tuning::default();
        }
        patch
    }

    fn sanitized_metadata(&self) -> Metadata {
        let mut metadata = Metadata { tags: vec![self.typed_tags.clone()], ..self.metadata.clone() };
        metadata.sanitize();
        metadata
    }

    /// Shows the metadata fields. Returns whether Enter was pressed in the name field.
    fn fields(&mut self, ui: &mut Ui, mut body: Rect) -> bool {
        let mut labelled = |ui: &Ui, label: &str, height: f32| {
            let mut row = body.cut_top(height);
            let at = row.cut_left(70.0).left_top() + vec2(0.0, 12.0);
            theme::text(ui, at, Align2::LEFT_CENTER, label, theme::body(), theme::SOFT_TEXT, 70.0);
            row
        };
        let is_entered = name_entry::show(ui, labelled(ui, "Name", name_entry::HEIGHT), &mut self.metadata.name);
        let cells = labelled(ui, "Category", 48.0).rows::<2>(3.0).map(|row| row.columns::<6>(3.0)).concat();
        for (category, cell) in CATEGORIES.into_iter().chain(["Other"]).zip(cells) {
            if toggle(ui, cell, category, self.metadata.category == category, theme::AMBER).clicked() {
                self.metadata.category = category.into();
            }
        }
        text_field(ui, labelled(ui, "Description", 24.0), &mut self.metadata.description, "Description");
        text_field(ui, labelled(ui, "Author", 24.0), &mut self.metadata.author, "Author");
        text_field(ui, labelled(ui, "Tags", 24.0), &mut self.typed_tags, "Tags, with commas between them");
        let (mut tags, cells) =
            (self.sanitized_metadata().tags, labelled(ui, "", 80.0).rows::<4>(2.0).map(|row| row.columns::<9>(2.0)));
        for (tag, cell) in self.factory_tags.iter().zip(cells.concat()) {
            let index = tags.iter().position(|other| other.eq_ignore_ascii_case(tag));
            if toggle(ui, cell, tag, index.is_some(), theme::SAND).accessible_name(format!("Tag {tag}")).clicked() {
                match index {
                    Some(index) => _ = tags.remove(index),
                    None => tags.push(tag.clone()),
                }
                self.typed_tags = tags.join(", ");
            }
        }
        is_entered
    }
}
