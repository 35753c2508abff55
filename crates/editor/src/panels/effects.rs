//! The Effects page: the rack, where effects are dragged into order, and the selected effect's controls.

use crate::displays;
use crate::layout::RectCut;
use crate::panel_id::PanelId;
use crate::session::Session;
use crate::theme::{self, GAP, KNOB_HEIGHT};
use crate::widgets::{View, capture_arrows};
use egui::{Align2, CursorIcon, Id, Rect, Role, Sense, WidgetInfo, vec2};
use octavolt_dsp::fx::{EFFECT_COUNT, EFFECTS, Order, Range, SLOT_INDEX, order_of};
use octavolt_patch::{ParamId, Section};

const KNOB_WIDTH: f32 = 68.0;

fn control(effect: usize, index: usize) -> ParamId {
    ParamId::of_effect_control(EFFECTS[effect].first + index)
}

fn order(session: &Session) -> Order {
    order_of(std::array::from_fn(|n| session.values.get(control(n, SLOT_INDEX)) as usize))
}

fn move_to(session: &mut Session, effect: usize, slot: usize) {
    let mut order = order(session).to_vec();
    order.retain(|&other| other != effect);
    order.insert(slot.min(EFFECT_COUNT - 1), effect);
    order.into_iter().zip(0..).for_each(|(effect, slot)| session.set(control(effect, SLOT_INDEX), slot));
}

fn is_in_use(session: &Session, effect: usize) -> bool {
    let mix = control(effect, 0);
    session.values.is_on(mix) || !session.routes_to(mix).is_empty()
}

/// Shows the page. `selected` is the effect whose controls are shown; while it is `None`, the first effect in use is.
pub fn show(view: &mut View, selected: &mut Option<usize>, mut rect: Rect) {
    let order = order(view.session);
    let shown =
        selected.or_else(|| order.into_iter().find(|&effect| is_in_use(view.session, effect))).unwrap_or(order[0]);
    let (bar, body) = view.panel_with_menu(PanelId::Rack, rect.cut_left(230.0), "Rack", theme::GREEN);
    theme::text_in(view.ui, bar, Align2::RIGHT_CENTER, "Drag to reorder", theme::small(), theme::DIM_TEXT);
    let body = body.with_max_y(body.max.y - 2.0);
    for (slot, (effect, row)) in order.into_iter().zip(body.rows::<EFFECT_COUNT>(3.0)).enumerate() {
        if rack_row(view, effect, slot, effect == shown, row, body) {
            *selected = Some(effect);
        }
    }
    detail(view, selected.unwrap_or(shown), rect);
}

/// Shows one effect's row of the rack. Returns whether the user has selected it.
fn rack_row(view: &mut View, effect: usize, slot: usize, is_shown: bool, row: Rect, rack: Rect) -> bool {
    let (mix, id) = (control(effect, 0), control(effect, SLOT_INDEX));
    let (name, mut switch) = row.split_left_right_at_x(row.max.x - 96.0);
    let response = view.ui.interact(name, Id::unique(id), Sense::click_and_drag()).on_hover_cursor(CursorIcon::Grab);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &id.spec().name));
    if response.clicked() {
        response.request_focus();
    }
    let mut target = slot;
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        target = ((pointer.y - rack.min.y) / rack.height() * EFFECT_COUNT as f32) as usize;
    } else {
        target = target.saturating_add_signed(-capture_arrows(view.ui, &response)[1] as isize);
    }
    view.ui.ctx().accesskit_node_builder(response.id, |node| {
        node.set_description(format!("Place {}. Enter shows its controls, and the arrows move it.", slot + 1));
        node.set_value((slot + 1).to_string());
    });
    if target != slot {
        move_to(view.session, effect, target);
    }

    let is_on = is_in_use(view.session, effect);
    let fill = if is_shown {
        theme::HOVER
    } else if response.hovered() {
        theme::CONTROL
    } else {
        theme::GRID
    };
    view.ui.painter().rect_filled(row, theme::RADIUS, fill);
    for y in [-4.0, 0.0, 4.0] {
        view.ui.painter().hline(row.min.x + 8.0..=row.min.x + 17.0, row.center().y + y, (1.2, theme::DIM_TEXT));
    }
    let text_color = if is_on { theme::GREEN } else { theme::SOFT_TEXT };
    let at = row.left_center() + vec2(25.0, 0.0);
    theme::text(view.ui, at, Align2::LEFT_CENTER, EFFECTS[effect].name, theme::large(), text_color, 95.0);
    switch.max.x -= GAP;
    if mix.spec().range.is_continuous() {
        view.labelled_bar(mix, switch.button_strip(), "Mix");
    } else {
        view.switch(mix, switch.button_strip(), if is_on { "On" } else { "Off" });
    }
    let is_pressed = view.ui.rect_contains_pointer(row) && view.ui.input(|input| input.pointer.any_pressed());
    response.clicked() || is_pressed
}

fn detail(view: &mut View, effect: usize, rect: Rect) {
    let (mut bar, mut body) = view.panel_with_menu(PanelId::Effect(effect), rect, EFFECTS[effect].name, theme::GREEN);
    let params = ParamId::on_panel(Section::Effect, effect).skip(SLOT_INDEX + 1);
    let (knobs, choices): (Vec<_>, Vec<_>) = params.partition(|id| id.spec().range.is_continuous());
    for id in choices.into_iter().rev() {
        let spec = id.spec();
        match EFFECTS[effect].controls[spec.control].range {
            Range::Switch => view.switch(id, bar.cut_right(76.0), spec.label),
            Range::Choice { names, .. } => view.segments(id, bar.cut_right(56.0 * names.len() as f32)),
            _ => {
                let label = format!("{} {}", spec.label, spec.range.display(view.session.values.get(id)));
                view.labelled_menu(id, bar.cut_right(96.0), &label);
            }
        }
    }
    let mut row = body.cut_bottom(KNOB_HEIGHT + GAP);
    row.min.x = row.center().x - KNOB_WIDTH * knobs.len() as f32 / 2.0;
    let cells = (0..)
        .map(|n| row.translate(vec2(KNOB_WIDTH * n as f32, 0.0)))
        .map(|cell| cell.with_max_x(cell.min.x + KNOB_WIDTH));
    view.knobs(knobs, cells);
    displays::effects::show(view, effect, body);
}
