//! The browser's page: its layout, its toolbar and its arrow keys.

use super::Browser;
use super::list::list_id;
use crate::focus;
use crate::layout::{RectCut, panel_frame};
use crate::panel_id::PanelId;
use crate::panels::picker::FilePurpose;
use crate::session::Session;
use crate::theme;
use crate::widgets::{Icon, button, dropdown, icon_button, list_row, toggle};
use egui::{Id, Key, Modifiers, Rect, TextEdit, Ui};

impl Browser {
    /// Shows the browser. Returns the folder dialog to open, if the user has asked for one.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect) -> Option<FilePurpose> {
        let (mut bar, mut body) = panel_frame(ui, rect, "Presets", theme::AMBER);
        self.handle_arrows(ui, session);
        body.max.y -= 2.0;
        let details = body.cut_bottom(42.0);
        let [collections, tags] = [116.0, 122.0].map(|width| body.cut_left(width));

        bar.min.x = tags.min.x;
        let search = TextEdit::singleline(&mut self.query.search).id(search_id()).char_limit(60);
        let search = search.hint_text("Search names, tags, authors and descriptions").align(egui::Align2::LEFT_CENTER);
        if ui.put(bar.cut_left(362.0), search).accessible_name("Search").changed() {
            self.search();
        }
        self.is_open &= !icon_button(ui, bar.cut_right(20.0), Icon::Cross, "Close the browser", true).clicked();
        let mut purpose = None;
        for (label, folder, tooltip) in [
            ("Export…", FilePurpose::Export, "Copies the listed presets into a folder."),
            ("Import…", FilePurpose::Import, "Copies a folder of presets into yours."),
        ] {
            let response = button(ui, bar.cut_right(64.0), label, None, true).on_hover_text(tooltip);
            purpose = purpose.or(response.clicked().then_some(folder));
        }
        bar.cut_right(6.0);
        let audition = toggle(ui, bar.cut_right(68.0), "Audition", self.auditions, theme::AMBER);
        self.auditions ^= audition.on_hover_text("Plays a note when you choose a preset in the browser.").clicked();
        locks_menu(ui, session, bar.cut_right(76.0));

        self.collections(ui, collections);
        self.tags(ui, tags);
        self.list(ui, session, body);
        self.details(ui, session, details);
        purpose
    }

    fn handle_arrows(&mut self, ui: &Ui, session: &Session) {
        let has_focus = |id| ui.memory(|memory| memory.has_focus(id));
        let takes_all = (focus::is_unfocused(ui.ctx()) || has_focus(list_id())) && !focus::is_captured(ui.ctx());
        let arrows = [(Key::ArrowDown, 1), (Key::ArrowUp, -1), (Key::ArrowRight, 1), (Key::ArrowLeft, -1)];
        // While the search field has the focus, it keeps the left and right arrows.
        let count = if takes_all { 4 } else { 2 * usize::from(has_focus(search_id())) };
        for (key, offset) in arrows.into_iter().take(count) {
            if ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)) {
                ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
                self.step(session, offset, true);
            }
        }
    }
}

fn search_id() -> Id {
    Id::unique("search")
}

fn locks_menu(ui: &Ui, session: &mut Session, rect: Rect) {
    let count = session.locks.len();
    let label = if count == 0 { "Locks…".into() } else { format!("{count} locked") };
    let response = button(ui, rect, &label, (count > 0).then_some(theme::AMBER), true);
    dropdown(&response.on_hover_text("A locked panel keeps its settings while you browse."), |ui| {
        ui.horizontal_top(|ui| {
            for column in Vec::from_iter(PanelId::all()).chunks(8) {
                ui.vertical(|ui| {
                    for panel in column {
                        let (name, is_locked) = (panel.name(), session.locks.contains(panel));
                        let line = list_row(ui, 104.0, &name, is_locked).accessible_name(format!("Keep {name}"));
                        is_locked.then(|| {
                            Icon::Lock.paint(ui, line.rect.right_center() - egui::vec2(10.0, 0.0), theme::AMBER)
                        });
                        if line.clicked() && !session.locks.remove(panel) {
                            session.locks.insert(*panel);
                        }
                    }
                });
            }
        });
    });
}
