//! Inputs that are not bound to a parameter: a text field, a percentage, a grid of numbers and a parameter list.

use super::interaction::requested_steps;
use super::{button, list_row, menu_item, toggle};
use crate::theme::{self, BUTTON_HEIGHT, GAP};
use egui::{Align2, Id, Rect, Response, Role, ScrollArea, Sense, TextEdit, Ui, WidgetInfo, vec2};
use octavolt_patch::ParamId;
use std::ops::RangeInclusive;

pub fn text_field(ui: &mut Ui, rect: Rect, text: &mut String, name: &str) -> Response {
    let field = TextEdit::singleline(text).id(Id::unique(name)).hint_text(name.to_owned()).char_limit(4096);
    ui.put(rect, field.align(Align2::LEFT_CENTER)).accessible_name(name)
}

/// Shows a slider from 5 to 100 %, which edits `fraction`.
pub fn percent_slider(ui: &Ui, rect: Rect, name: &str, label: &str, fraction: &mut f32) {
    const STEP: f32 = 0.05;
    let response = ui.interact(rect, Id::unique(name), Sense::click_and_drag());
    let dragged = (response.drag_delta().x - response.drag_delta().y) / 100.0;
    *fraction = (*fraction + dragged + STEP * requested_steps(ui, &response)).clamp(STEP, 1.0);
    let percent = (100.0 * *fraction).round();
    response
        .widget_info(|| WidgetInfo { value: Some(percent.into()), ..WidgetInfo::labeled(Role::Slider, true, name) });
    super::accessibility::describe_range(&response, [5.0, 100.0]);

    let fill = if response.hovered() { theme::HOVER } else { theme::BACKGROUND };
    ui.painter().rect(rect, theme::RADIUS, fill, (1.0, theme::CONTROL), egui::StrokeKind::Inside);
    let (track, line) = (rect.shrink2(vec2(3.0, 0.0)), rect.shrink2(vec2(GAP - 1.0, 0.0)).translate(vec2(0.0, -1.0)));
    ui.painter().hline(track.min.x..=track.min.x + *fraction * track.width(), rect.max.y - 2.0, (2.0, theme::AMBER));
    theme::text_in(ui, line, Align2::LEFT_CENTER, label, theme::body(), theme::SOFT_TEXT);
    theme::text_in(ui, line, Align2::RIGHT_CENTER, &format!("{percent} %"), theme::small(), theme::TEXT);
}

/// How a number in a grid is assigned.
pub enum NumberState {
    Free,
    Current,
    /// Assigned to the named item, from which it can be taken.
    Taken(String),
    Disabled,
}

/// Shows 128 numbers in a menu, each named `noun` and its number for screen readers. Returns the chosen number.
pub fn number_grid(
    ui: &mut Ui,
    noun: &str,
    numbers: RangeInclusive<u8>,
    state_of: impl Fn(u8) -> NumberState,
) -> Option<u8> {
    const COLUMNS: u8 = 16;
    let (cell, first) = (vec2(30.0, BUTTON_HEIGHT + 2.0), *numbers.start());
    let (grid, _) = ui.allocate_exact_size(cell * vec2(COLUMNS.into(), 8.0), Sense::hover());
    let mut chosen = None;
    for number in numbers {
        let position = vec2(((number - first) % COLUMNS).into(), ((number - first) / COLUMNS).into());
        let (rect, label) = (Rect::from_min_size(grid.min + cell * position, cell).shrink(1.0), number.to_string());
        let response = match state_of(number) {
            NumberState::Free => toggle(ui, rect, &label, false, theme::AMBER),
            NumberState::Current => toggle(ui, rect, &label, true, theme::AMBER),
            NumberState::Taken(name) => button(ui, rect, &label, Some(theme::DIM_TEXT), true).on_hover_text(name),
            NumberState::Disabled => button(ui, rect, &label, None, false),
        };
        chosen = response.accessible_name(format!("{noun} {number}")).clicked().then_some(number).or(chosen);
    }
    chosen.inspect(|_| ui.close())
}

/// Shows, in a menu, the parameter groups in signal order and the selected group's parameters. Returns the chosen one.
pub fn parameter_list(ui: &mut Ui, ids: &[ParamId], current: Option<ParamId>) -> Option<ParamId> {
    const ROWS: usize = 18;
    let mut ids = ids.to_vec();
    ids.sort();
    let mut groups: Vec<&str> = Vec::new();
    for group in ids.iter().map(|id| id.spec().group) {
        groups.extend((!groups.contains(&group)).then_some(group));
    }
    let memory_id = Id::unique(("parameter list", current));
    let mut shown = ui.data(|data| data.get_temp(memory_id)).or(current.map(|id| id.spec().group)).unwrap_or(groups[0]);
    let mut chosen = None;
    ui.horizontal_top(|ui| {
        for column in groups.chunks(ROWS) {
            ui.vertical(|ui| {
                for &group in column {
                    if list_row(ui, 124.0, group, group == shown).clicked() {
                        shown = group;
                    }
                }
            });
        }
        let (divider, _) = ui.allocate_exact_size(vec2(1.0, ROWS as f32 * BUTTON_HEIGHT), Sense::hover());
        ui.painter().rect_filled(divider, 0.0, theme::HOVER);
        ui.vertical(|ui| {
            ui.set_width(204.0);
            ScrollArea::vertical().id_salt(shown).max_height(divider.height()).show(ui, |ui| {
                for &id in ids.iter().filter(|id| id.spec().group == shown) {
                    chosen = menu_item(ui, 190.0, &id.spec().name, Some(id) == current).then_some(id).or(chosen);
                }
            });
        });
    });
    ui.data_mut(|data| data.insert_temp(memory_id, shown));
    chosen
}
