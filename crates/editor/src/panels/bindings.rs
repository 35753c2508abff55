//! The list of the controllers that are bound to parameters.

use super::picker::Wanted;
use crate::layout::{Cut, caption, panel};
use crate::theme::{self, BUTTON_HEIGHT, GAP};
use crate::widgets::{Holder, Icon, button, icon_button, menu_under, number_grid, parameter_list, toggle};
use egui::{Rect, Response, ScrollArea, Sense, Ui, UiBuilder, vec2};
use octavolt_engine::cc;
use octavolt_patch::ParamId;
use octavolt_runtime::SharedState;

/// The first of a run of controllers that MIDI leaves without a meaning.
const FIRST_SPARE: u8 = 20;

fn chosen_parameter(response: &Response, current: Option<ParamId>) -> Option<ParamId> {
    menu_under(response, |ui| parameter_list(ui, &Vec::from_iter(ParamId::all()), current))?
}

fn bind(shared: &SharedState, id: ParamId, number: Option<u8>) {
    shared.midi.bind(id, number);
    shared.host.mark_dirty();
}

/// Returns the file that the user wants to choose, if any.
pub fn show(ui: &mut Ui, shared: &SharedState, rect: Rect) -> Option<Wanted> {
    let (mut bar, body) = panel(ui, rect, "MIDI bindings", theme::SAND);
    let bindings = Vec::from_iter(shared.midi.bindings());
    let save = button(ui, bar.cut_right(56.0), "Save…", None, !bindings.is_empty()).accessible_name("Save bindings…");
    let load = button(ui, bar.cut_right(56.0), "Load…", None, true).accessible_name("Load bindings…");
    let is_free = |number: &u8| cc::can_learn(*number) && bindings.iter().all(|binding| binding.0 != *number);
    let free = (FIRST_SPARE..=127).chain(0..FIRST_SPARE).find(is_free);
    let add = button(ui, bar.cut_right(56.0), "Add…", None, free.is_some()).accessible_name("Add a binding…");
    if let Some(id) = chosen_parameter(&add, None).filter(|&id| shared.midi.controller_of(id).is_none()) {
        bind(shared, id, free);
    }

    if bindings.is_empty() {
        caption(ui, body, "None yet. Add one here, or right-click any control and choose MIDI learn.");
    }
    ui.scope_builder(UiBuilder::new().max_rect(body), |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        ScrollArea::vertical().id_salt("bindings").auto_shrink(false).show(ui, |ui| {
            for pair in bindings.chunks(2) {
                let (line, _) = ui.allocate_exact_size(vec2(ui.available_width(), BUTTON_HEIGHT), Sense::hover());
                pair.iter().zip(line.columns::<2>(3.0 * GAP)).for_each(|(&own, cell)| binding(ui, shared, own, cell));
            }
        });
    });
    load.clicked().then_some(Wanted::Bindings).or(save.clicked().then_some(Wanted::PlaceForBindings))
}

fn binding(ui: &Ui, shared: &SharedState, (number, id): (u8, ParamId), mut rect: Rect) {
    let (name, is_learning) = (&id.spec().name, shared.midi.learning() == Some(id));
    let (forget, learn) = (rect.cut_right(20.0), rect.cut_right(42.0));
    let holder = |other: u8| match other {
        _ if other == number => Holder::This,
        _ if cc::can_learn(other) && shared.midi.bindings().all(|binding| binding.0 != other) => Holder::Nobody,
        _ => Holder::Barred,
    };
    let controller = button(ui, rect.cut_left(48.0), &format!("CC {number}"), None, true);
    if let Some(number) = menu_under(&controller, |ui| number_grid(ui, "Controller", 0..=127, holder)).flatten() {
        bind(shared, id, Some(number));
    }
    let target = button(ui, rect, name, None, true).accessible_name(format!("CC {number} moves {name}"));
    if let Some(other) = chosen_parameter(&target, Some(id)) {
        // A parameter that has a controller already trades it for this one.
        let traded = shared.midi.controller_of(other);
        bind(shared, id, traded);
        bind(shared, other, Some(number));
    }
    let learn = toggle(ui, learn, "Learn", is_learning, theme::ALARM).accessible_name(format!("Learn {name}"));
    if learn.on_hover_text("Takes the next controller that you move.").clicked() {
        shared.midi.learn(Some(id).filter(|_| !is_learning));
    }
    // The next binding slides under the pointer.
    let forget = icon_button(ui, forget, Icon::Cross, &format!("Forget controller {number}"), true);
    if forget.clicked() && !forget.double_clicked() {
        bind(shared, id, None);
    }
}
