//! The panel that lists and edits the bindings from MIDI controllers to parameters.

use super::picker::FilePurpose;
use crate::layout::{RectCut, caption, panel_frame};
use crate::session::Session;
use crate::theme::{self, BUTTON_HEIGHT, GAP};
use crate::widgets::{Icon, NumberState, button, dropdown, icon_button, number_grid, parameter_list, toggle};
use egui::{Rect, Response, ScrollArea, Sense, Ui, UiBuilder, vec2};
use octavolt_engine::cc;
use octavolt_patch::ParamId;

/// The first of the controller numbers 20 to 31, which MIDI leaves undefined. New bindings start here.
const FIRST_UNDEFINED_CC: u8 = 20;

fn chosen_parameter(response: &Response, current: Option<ParamId>) -> Option<ParamId> {
    dropdown(response, |ui| parameter_list(ui, &Vec::from_iter(ParamId::all()), current))?
}

/// Shows the panel. Returns the file dialog to open, if the user has asked for one.
pub fn show(ui: &mut Ui, session: &Session, rect: Rect) -> Option<FilePurpose> {
    let (mut bar, body) = panel_frame(ui, rect, "MIDI bindings", theme::SAND);
    let midi = &session.shared.midi;
    let bindings = Vec::from_iter(midi.bindings());
    let save = button(ui, bar.cut_right(56.0), "Save…", None, !bindings.is_empty()).accessible_name("Save bindings…");
    let load = button(ui, bar.cut_right(56.0), "Load…", None, true).accessible_name("Load bindings…");
    let is_free = |number: &u8| cc::can_learn(*number) && bindings.iter().all(|binding| binding.0 != *number);
    let free = (FIRST_UNDEFINED_CC..=127).chain(0..FIRST_UNDEFINED_CC).find(is_free);
    let add = button(ui, bar.cut_right(56.0), "Add…", None, free.is_some()).accessible_name("Add a binding…");
    if let Some(id) = chosen_parameter(&add, None).filter(|&id| midi.controller_of(id).is_none()) {
        session.edit_bindings(|midi| midi.bind(id, free));
    }

    if bindings.is_empty() {
        caption(ui, body, "None yet. Add one here, or right-click any control and choose MIDI learn.");
    }
    ui.scope_builder(UiBuilder::new().max_rect(body), |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        ScrollArea::vertical().id_salt("bindings").auto_shrink(false).show(ui, |ui| {
            for pair in bindings.chunks(2) {
                let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), BUTTON_HEIGHT), Sense::hover());
                for (&binding, cell) in pair.iter().zip(row.columns::<2>(3.0 * GAP)) {
                    binding_row(ui, session, binding, cell);
                }
            }
        });
    });
    load.clicked().then_some(FilePurpose::Bindings).or(save.clicked().then_some(FilePurpose::SaveBindings))
}

fn binding_row(ui: &Ui, session: &Session, (number, id): (u8, ParamId), mut rect: Rect) {
    let midi = &session.shared.midi;
    let (name, is_learning) = (&id.spec().name, midi.learning() == Some(id));
    let (forget, learn) = (rect.cut_right(20.0), rect.cut_right(42.0));
    let state_of = |other: u8| match other {
        _ if other == number => NumberState::Current,
        _ if cc::can_learn(other) && midi.bindings().all(|binding| binding.0 != other) => NumberState::Free,
        _ => NumberState::Disabled,
    };
    let controller = button(ui, rect.cut_left(48.0), &format!("CC {number}"), None, true);
    if let Some(number) = dropdown(&controller, |ui| number_grid(ui, "Controller", 0..=127, state_of)).flatten() {
        session.edit_bindings(|midi| midi.bind(id, Some(number)));
    }
    let target = button(ui, rect, name, None, true).accessible_name(format!("CC {number} moves {name}"));
    if let Some(other) = chosen_parameter(&target, Some(id)) {
        // If the chosen parameter already has a controller, the two parameters swap controllers.
        session.edit_bindings(|midi| {
            midi.bind(id, midi.controller_of(other));
            midi.bind(other, Some(number));
        });
    }
    let learn = toggle(ui, learn, "Learn", is_learning, theme::RED).accessible_name(format!("Learn {name}"));
    if learn.on_hover_text("Binds the next controller that you move.").clicked() {
        midi.learn(Some(id).filter(|_| !is_learning));
    }
    // Ignore the second click of a double click, since the next binding has moved under the pointer by then.
    let forget = icon_button(ui, forget, Icon::Cross, &format!("Forget controller {number}"), true);
    if forget.clicked() && !forget.double_clicked() {
        session.edit_bindings(|midi| midi.bind(id, None));
    }
}
