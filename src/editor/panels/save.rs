//! Saving a preset. Some hosts keep the keyboard to themselves, so a name can be clicked together.

use super::dialog::modal;
use crate::editor::layout::Cut;
use crate::editor::session::Session;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Icon, button, icon_button};
use crate::library::{CATEGORIES, Library, Origin};
use egui::{Align2, Context, Rect, TextEdit, Ui, vec2};
use octavolt_engine::patch::table::MACROS;
use octavolt_engine::patch::{About, Patch};

const LETTERS: [&str; 2] = ["ABCDEFGHIJKLMNOPQRS", "TUVWXYZ0123456789 "];

pub struct SaveDialog {
    about: About,
    /// The name that the user has been warned is taken.
    warned_of: Option<String>,
}

fn field(ui: &mut Ui, rect: Rect, text: &mut String, name: &str) {
    ui.put(
        rect,
        TextEdit::singleline(text)
            .id(egui::Id::unique(name))
            .hint_text(name.to_owned())
            .char_limit(400)
            .align(egui::Align2::LEFT_CENTER),
    )
    .accessible_name(name);
}

impl SaveDialog {
    /// A factory preset's name gets a number, so that the user's preset does not hide it.
    pub fn new(about: &About, library: &Library) -> Self {
        let mut about = about.clone();
        if library.find(&about.name).is_ok_and(|entry| matches!(entry.origin, Origin::Factory(_))) {
            let mut numbered = (2..).map(|n| format!("{} {n}", about.name));
            about.name = numbered.find(|name| library.find(name).is_err()).unwrap_or_default();
        }
        Self { about, warned_of: None }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, context: &Context, session: &mut Session, library: &mut Library) -> bool {
        modal(context, "Save preset", vec2(620.0, 268.0), |ui, mut body, mut buttons| {
            let mut labelled = |ui: &Ui, label: &str, height: f32| {
                let mut row = body.cut_top(height);
                theme::text(
                    ui,
                    row.cut_left(70.0).left_top() + vec2(0.0, 12.0),
                    Align2::LEFT_CENTER,
                    label,
                    theme::body(),
                    theme::SOFT_TEXT,
                    70.0,
                );
                row
            };
            field(ui, labelled(ui, "Name", 24.0), &mut self.about.name, "Name");
            self.letters(ui, labelled(ui, "", 44.0));
            let cells = labelled(ui, "Category", 48.0).rows::<2>(3.0).map(|row| row.columns::<6>(3.0)).concat();
            for (category, cell) in CATEGORIES.into_iter().chain(["Other"]).zip(cells) {
                if button(ui, cell, category, (self.about.category == category).then_some(theme::AMBER), true).clicked()
                {
                    self.about.category = category.into();
                }
            }
            field(ui, labelled(ui, "Description", 24.0), &mut self.about.description, "Description");
            for (n, cell) in labelled(ui, "Macros", 24.0).columns::<MACROS>(GAP).into_iter().enumerate() {
                field(ui, cell, &mut self.about.macros[n], &format!("Name of macro {}", n + 1));
            }

            let mut about = self.about.clone();
            about.tidy();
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
            save.clicked() && self.save(Patch { about, ..session.patch() }, is_warned, session, library)
        })
    }

    fn save(&mut self, patch: Patch, may_replace: bool, session: &mut Session, library: &mut Library) -> bool {
        library.rescan();
        if !may_replace && library.file_of(&patch.about.name).is_some() {
            self.warned_of = Some(patch.about.name);
            return false;
        }
        session.report(library.save(&patch, may_replace)).map(|()| session.load(patch)).is_some()
    }

    fn letters(&mut self, ui: &Ui, rect: Rect) {
        let (name, cells) = (&mut self.about.name, rect.rows::<2>(3.0).map(|row| row.columns::<19>(3.0)).concat());
        for (letter, &cell) in LETTERS.concat().chars().zip(&cells) {
            if button(ui, cell, &letter.to_string().replace(' ', "_"), None, true).clicked() {
                let starts_word = name.is_empty() || name.ends_with(' ');
                name.push(if starts_word { letter } else { letter.to_ascii_lowercase() });
            }
        }
        if icon_button(ui, cells[cells.len() - 1], Icon::Left, "Delete a letter", !name.is_empty()).clicked() {
            name.pop();
        }
    }
}
