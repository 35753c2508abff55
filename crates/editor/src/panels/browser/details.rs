//! The strip below the preset list, with the patch's description and the preset's commands, and their dialogs.

use super::preset_index::SortOrder;
use super::state::{Browser, LibraryUpdate, PresetDialog};
use crate::layout::RectCut;
use crate::panels::dialog::modal;
use crate::panels::name_entry;
use crate::session::Session;
use crate::theme::{self, GAP};
use crate::widgets::{NumberState, button, dropdown, menu_item, number_grid, toggle};
use egui::{Align2, Context, Label, Rect, RichText, Sense, Ui, UiBuilder, vec2};
use octavolt_files::library::{Entry, Library, Origin, PROGRAM_NUMBERS, TRASH, TimbreFeatures};

fn label(ui: &mut Ui, rect: Rect, label: Label) -> egui::Response {
    let builder = UiBuilder::new().max_rect(rect).layout(egui::Layout::left_to_right(egui::Align::Center));
    ui.new_child(builder).add(label.truncate().show_tooltip_when_elided(false))
}

impl Browser {
    pub(super) fn details(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect) {
        let [description, mut buttons] = rect.rows(2.0);
        let text = RichText::new(crate::fonts::in_visual_order(&session.metadata.description));
        label(ui, description.shrink2(vec2(GAP, 0.0)), Label::new(text.color(theme::TEXT)));

        let entry = self.current(session).cloned();
        let user_entry = entry.clone().filter(|entry| matches!(entry.origin, Origin::User(_)));
        let mut clicked_entry = |ui: &Ui, label| {
            let response = button(ui, buttons.cut_right(68.0), label, None, user_entry.is_some());
            response.on_hover_text("Only for your own presets.").clicked().then(|| user_entry.clone()).flatten()
        };
        let (deleted, renamed) = (clicked_entry(ui, "Delete…"), clicked_entry(ui, "Rename…"));
        let renaming = renamed.map(|entry| PresetDialog::Rename(entry.clone(), entry.metadata.name));
        self.dialog = deleted.map(PresetDialog::Delete).or(renaming).or(self.dialog.take());
        if let Some(entry) = entry {
            self.program(ui, session, buttons.cut_right(84.0), &entry);
            let is_favourite = self.library().favourites.contains(&entry.metadata.name);
            if toggle(ui, buttons.cut_right(68.0), "Favourite", is_favourite, theme::AMBER).clicked() {
                self.set_favourite(entry.metadata.name, !is_favourite);
            }
        }
        let similar = button(ui, buttons.cut_right(98.0), "Similar sounds", None, true);
        if similar.on_hover_text("Sorts all presets by similarity to the current sound.").clicked() {
            self.query = Default::default();
            self.sort(SortOrder::Distance(TimbreFeatures::of(&session.values), session.metadata.name.clone()));
        }
        self.problems(ui, session, buttons.shrink2(vec2(GAP, 0.0)));
    }

    fn program(&mut self, ui: &Ui, session: &Session, rect: Rect, entry: &Entry) {
        let (library, number) = (self.library(), self.library().numbers_of(entry).next());
        let response =
            button(ui, rect, &number.map_or("Program…".into(), |number| format!("Program {number}")), None, true);
        let state_of = |number| match library.programs.get(&number) {
            Some(owner) if owner.origin == entry.origin => NumberState::Current,
            Some(owner) => NumberState::Taken(owner.metadata.name.clone()),
            None => NumberState::Free,
        };
        let chosen = dropdown(&response.on_hover_text("The MIDI program number that loads this preset."), |ui| {
            let none = menu_item(ui, 120.0, "No number", number.is_none()).then_some(None);
            number_grid(ui, "Number", PROGRAM_NUMBERS, state_of).map(Some).or(none)
        });
        if let Some((number, entry)) = chosen.flatten().map(|number| (number, entry.clone())) {
            self.change_library(session, "Saving the number", move |library| {
                library.set_program(&entry, number).map(|()| LibraryUpdate::None)
            });
        }
    }

    /// Shows the library's first error or warning. A click lists up to twelve.
    fn problems(&self, ui: &mut Ui, session: &Session, rect: Rect) {
        let Library { problems, warnings, .. } = self.library();
        let all = problems.iter().chain(warnings);
        let Some(first) = all.clone().next() else { return };
        let count = if problems.is_empty() { String::new() } else { format!("{} not read: ", problems.len()) };
        let text = RichText::new(count + first.rsplit(std::path::MAIN_SEPARATOR).next().unwrap_or(first));
        let line = label(ui, rect, Label::new(text.font(theme::body()).color(theme::RED)).sense(Sense::click()));
        if line.on_hover_text("Click for the whole list.").clicked() {
            session.shared.set_notice(Some(all.take(12).cloned().collect::<Vec<_>>().join("\n")));
        }
    }

    pub fn show_dialog(&mut self, context: &Context, session: &Session) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let stays_open = match &mut dialog {
            PresetDialog::Rename(entry, name) => {
                modal(context, "Rename preset", vec2(540.0, 150.0), |ui, body, mut buttons| {
                    let is_entered = name_entry::show(ui, body, name);
                    let is_done =
                        button(ui, buttons.cut_right(76.0), "Rename", Some(theme::AMBER), true).clicked() || is_entered;
                    is_done.then(|| self.rename(session, entry.clone(), name.clone())).is_some()
                })
            }
            PresetDialog::Delete(entry) => {
                modal(context, "Delete preset", vec2(540.0, 110.0), |ui, body, mut buttons| {
                    let text = format!("\"{}\" will be moved to {TRASH} in your preset folder.", entry.metadata.name);
                    theme::text_in(ui, body, Align2::LEFT_CENTER, &text, theme::large(), theme::TEXT);
                    let delete = button(ui, buttons.cut_right(76.0), "Delete", Some(theme::RED), true);
                    delete.clicked().then(|| self.delete(session, entry.clone())).is_some()
                })
            }
        };
        self.dialog = stays_open.then_some(dialog);
    }
}
