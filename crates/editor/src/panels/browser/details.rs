//! The strip under the list: what the sound says about itself, and what can be done with its preset.

use super::Browser;
use super::catalogue::Order;
use super::loading::News;
use crate::layout::Cut;
use crate::panels::dialog::modal;
use crate::panels::name_entry;
use crate::session::Session;
use crate::theme::{self, GAP};
use crate::widgets::{Holder, button, is_chosen, menu_under, number_grid, toggle};
use egui::{Align2, Context, Label, Rect, RichText, Sense, Ui, UiBuilder, vec2};
use octavolt_files::library::{Entry, Library, Origin, PROGRAM_NUMBERS, TRASH, TimbreFeatures};

/// A dialog about one of the user's presets.
pub enum Question {
    Rename(Entry, String),
    Delete(Entry),
}

fn label(ui: &mut Ui, rect: Rect, label: Label) -> egui::Response {
    let builder = UiBuilder::new().max_rect(rect).layout(egui::Layout::left_to_right(egui::Align::Center));
    ui.new_child(builder).add(label.truncate().show_tooltip_when_elided(false))
}

impl Browser {
    pub(super) fn details(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect) {
        let [description, mut buttons] = rect.rows(2.0);
        let text = RichText::new(crate::fonts::in_visual_order(&session.about.description));
        label(ui, description.shrink2(vec2(GAP, 0.0)), Label::new(text.color(theme::TEXT)));

        let entry = self.current(session).cloned();
        let own = entry.clone().filter(|entry| matches!(entry.origin, Origin::User(_)));
        let mut is_asked = |ui: &Ui, label| {
            let response = button(ui, buttons.cut_right(68.0), label, None, own.is_some());
            response.on_hover_text("For your own presets.").clicked().then(|| own.clone()).flatten()
        };
        let (deleted, renamed) = (is_asked(ui, "Delete…"), is_asked(ui, "Rename…"));
        let renaming = renamed.map(|entry| Question::Rename(entry.clone(), entry.metadata.name));
        self.question = deleted.map(Question::Delete).or(renaming).or(self.question.take());
        if let Some(entry) = entry {
            self.program(ui, session, buttons.cut_right(84.0), &entry);
            let is_favourite = self.library().favourites.contains(&entry.metadata.name);
            if toggle(ui, buttons.cut_right(68.0), "Favourite", is_favourite, theme::AMBER).clicked() {
                self.set_star(entry.metadata.name, !is_favourite);
            }
        }
        let similar = button(ui, buttons.cut_right(98.0), "Similar sounds", None, true);
        if similar.on_hover_text("Lists all presets by their distance from this sound.").clicked() {
            self.query = Default::default();
            self.sort(Order::Distance(TimbreFeatures::of(&session.values), session.about.name.clone()));
        }
        self.problems(ui, session, buttons.shrink2(vec2(GAP, 0.0)));
    }

    fn program(&mut self, ui: &Ui, session: &Session, rect: Rect, entry: &Entry) {
        let (library, number) = (self.library(), self.library().numbers_of(entry).next());
        let response =
            button(ui, rect, &number.map_or("Program…".into(), |number| format!("Program {number}")), None, true);
        let holder = |number| match library.programs.get(&number) {
            Some(holder) if holder.origin == entry.origin => Holder::This,
            Some(holder) => Holder::Other(holder.metadata.name.clone()),
            None => Holder::Nobody,
        };
        let chosen =
            menu_under(&response.on_hover_text("The number by which a MIDI program change calls it up."), |ui| {
                let none = is_chosen(ui, 120.0, "No number", number.is_none()).then_some(None);
                number_grid(ui, "Number", PROGRAM_NUMBERS, holder).map(Some).or(none)
            });
        if let Some((number, entry)) = chosen.flatten().map(|number| (number, entry.clone())) {
            self.change(session, "Saving the number", move |library| {
                library.set_program(&entry, number).map(|()| News::None)
            });
        }
    }

    /// The files that could not be read.
    fn problems(&self, ui: &mut Ui, session: &Session, rect: Rect) {
        let Library { problems, warnings, .. } = self.library();
        let all = problems.iter().chain(warnings);
        let Some(first) = all.clone().next() else { return };
        let count = if problems.is_empty() { String::new() } else { format!("{} not read: ", problems.len()) };
        let text = RichText::new(count + first.rsplit(std::path::MAIN_SEPARATOR).next().unwrap_or(first));
        let line = label(ui, rect, Label::new(text.font(theme::body()).color(theme::ALARM)).sense(Sense::click()));
        if line.on_hover_text("Click for the whole list.").clicked() {
            session.shared.set_notice(Some(all.take(12).cloned().collect::<Vec<_>>().join("\n")));
        }
    }

    pub fn ask(&mut self, context: &Context, session: &Session) {
        let Some(mut question) = self.question.take() else { return };
        let stays = match &mut question {
            Question::Rename(entry, name) => {
                modal(context, "Rename preset", vec2(540.0, 150.0), |ui, body, mut buttons| {
                    let is_entered = name_entry::show(ui, body, name);
                    let is_done =
                        button(ui, buttons.cut_right(76.0), "Rename", Some(theme::AMBER), true).clicked() || is_entered;
                    is_done.then(|| self.rename(session, entry.clone(), name.clone())).is_some()
                })
            }
            Question::Delete(entry) => modal(context, "Delete preset", vec2(540.0, 110.0), |ui, body, mut buttons| {
                let text = format!("\"{}\" will be moved to {TRASH} in your preset folder.", entry.metadata.name);
                theme::text(
                    ui,
                    body.left_center(),
                    Align2::LEFT_CENTER,
                    &text,
                    theme::large(),
                    theme::TEXT,
                    body.width(),
                );
                let delete = button(ui, buttons.cut_right(76.0), "Delete", Some(theme::ALARM), true);
                delete.clicked().then(|| self.delete(session, entry.clone())).is_some()
            }),
        };
        self.question = stays.then_some(question);
    }
}
