//! Fields and grids for what is no parameter: a text, a share, a number, or which parameter.

use super::behaviour::asked_steps;
use super::{button, is_chosen, row, toggle};
use crate::theme::{self, BUTTON_HEIGHT, GAP};
use egui::{Align2, Id, Rect, Response, Role, ScrollArea, Sense, TextEdit, Ui, WidgetInfo, vec2};
use octavolt_patch::ParamId;
use std::ops::RangeInclusive;

pub fn text_field(ui: &mut Ui, rect: Rect, text: &mut String, name: &str) -> Response {
    let field = TextEdit::singleline(text).id(Id::unique(name)).hint_text(name.to_owned()).char_limit(4096);
    ui.put(rect, field.align(Align2::LEFT_CENTER)).accessible_name(name)
}

/// A bar from 5 to 100 %.
pub fn share_bar(ui: &Ui, rect: Rect, name: &str, label: &str, share: &mut f32) {
    const STEP: f32 = 0.05;
    let response = ui.interact(rect, Id::unique(name), Sense::click_and_drag());
    let dragged = (response.drag_delta().x - response.drag_delta().y) / 100.0;
    *share = (*share + dragged + STEP * asked_steps(ui, &response)).clamp(STEP, 1.0);
    let percent = (100.0 * *share).round();
    response
        .widget_info(|| WidgetInfo { value: Some(percent.into()), ..WidgetInfo::labeled(Role::Slider, true, name) });
    super::reading::describe_range(&response, [5.0, 100.0]);

    let fill = if response.hovered() { theme::HOVER } else { theme::GROUND };
    ui.painter().rect(rect, theme::RADIUS, fill, (1.0, theme::CONTROL), egui::StrokeKind::Inside);
    let (track, line) = (rect.shrink2(vec2(3.0, 0.0)), rect.shrink2(vec2(GAP - 1.0, 0.0)).translate(vec2(0.0, -1.0)));
    ui.painter().hline(track.min.x..=track.min.x + *share * track.width(), rect.max.y - 2.0, (2.0, theme::AMBER));
    theme::text(ui, line.left_center(), Align2::LEFT_CENTER, label, theme::body(), theme::SOFT_TEXT, line.width());
    let value = format!("{percent} %");
    theme::text(ui, line.right_center(), Align2::RIGHT_CENTER, &value, theme::small(), theme::TEXT, line.width());
}

/// What a number in a grid stands for at present.
pub enum Holder {
    Nobody,
    This,
    /// It can be taken from this one.
    Other(String),
    Barred,
}

/// For a menu: 128 numbers, which are called `what`. Returns the one that has been chosen.
pub fn number_grid(ui: &mut Ui, what: &str, numbers: RangeInclusive<u8>, holder: impl Fn(u8) -> Holder) -> Option<u8> {
    const COLUMNS: u8 = 16;
    let (cell, first) = (vec2(30.0, BUTTON_HEIGHT + 2.0), *numbers.start());
    let (grid, _) = ui.allocate_exact_size(cell * vec2(COLUMNS.into(), 8.0), Sense::hover());
    let mut chosen = None;
    for number in numbers {
        let place = vec2(((number - first) % COLUMNS).into(), ((number - first) / COLUMNS).into());
        let (rect, label) = (Rect::from_min_size(grid.min + cell * place, cell).shrink(1.0), number.to_string());
        let response = match holder(number) {
            Holder::Nobody => toggle(ui, rect, &label, false, theme::AMBER),
            Holder::This => toggle(ui, rect, &label, true, theme::AMBER),
            Holder::Other(name) => button(ui, rect, &label, Some(theme::DIM_TEXT), true).on_hover_text(name),
            Holder::Barred => button(ui, rect, &label, None, false),
        };
        chosen = response.accessible_name(format!("{what} {number}")).clicked().then_some(number).or(chosen);
    }
    chosen.inspect(|_| ui.close())
}

/// For a menu: the panels in the order of the signal, and beside them the parameters of one.
pub fn parameter_list(ui: &mut Ui, ids: &[ParamId], current: Option<ParamId>) -> Option<ParamId> {
    const ROWS: usize = 18;
    let mut ids = ids.to_vec();
    ids.sort();
    let mut groups: Vec<&str> = Vec::new();
    for group in ids.iter().map(|id| id.spec().group) {
        groups.extend((!groups.contains(&group)).then_some(group));
    }
    let memory = Id::unique(("parameter list", current));
    let mut shown = ui.data(|data| data.get_temp(memory)).or(current.map(|id| id.spec().group)).unwrap_or(groups[0]);
    let mut chosen = None;
    ui.horizontal_top(|ui| {
        for column in groups.chunks(ROWS) {
            ui.vertical(|ui| {
                for &group in column {
                    if row(ui, 124.0, group, group == shown).clicked() {
                        shown = group;
                    }
                }
            });
        }
        let (rule, _) = ui.allocate_exact_size(vec2(1.0, ROWS as f32 * BUTTON_HEIGHT), Sense::hover());
        ui.painter().rect_filled(rule, 0.0, theme::HOVER);
        ui.vertical(|ui| {
            ui.set_width(204.0);
            ScrollArea::vertical().id_salt(shown).max_height(rule.height()).show(ui, |ui| {
                for &id in ids.iter().filter(|id| id.spec().group == shown) {
                    chosen = is_chosen(ui, 190.0, &id.spec().name, Some(id) == current).then_some(id).or(chosen);
                }
            });
        });
    });
    ui.data_mut(|data| data.insert_temp(memory, shown));
    chosen
}
