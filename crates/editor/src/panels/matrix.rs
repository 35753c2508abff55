//! The Matrix page, which lists the modulation routes.

use crate::layout::{RectCut, caption};
use crate::panel_id::PanelId;
use crate::theme;
use crate::widgets::{Icon, View, icon_button, toggle};
use egui::Rect;
use octavolt_patch::table::*;
use octavolt_patch::{ParamId, Section};

const ROWS: usize = 16;
/// Each column's heading and width.
const COLUMNS: [(&str, f32); 9] = [
    ("", 18.0),
    ("Source", 130.0),
    ("Polarity", 160.0),
    ("Curve", 80.0),
    ("Scaled by", 130.0),
    ("Amount", 110.0),
    ("Destination", 160.0),
    ("", 56.0),
    ("", 24.0),
];

fn cells(mut row: Rect) -> [Rect; COLUMNS.len()] {
    COLUMNS.map(|(_, width)| row.cut_left(width))
}

/// Shows the page. `bank` selects which sixteen slots are visible.
pub fn show(view: &mut View, bank: &mut usize, rect: Rect) {
    let (mut bar, mut body) = view.panel_with_menu(PanelId::Matrix, rect, "Matrix", theme::SAND);
    for n in 0..SLOTS / ROWS {
        let name = format!("{} to {}", n * ROWS + 1, (n + 1) * ROWS);
        if toggle(view.ui, bar.cut_left(68.0), &name, n == *bank, theme::SAND).clicked() {
            *bank = n;
        }
    }
    caption(view.ui, bar.cut_right(110.0), &format!("{} of {SLOTS} in use", view.session.routes.len()));
    for ((heading, _), cell) in COLUMNS.into_iter().zip(cells(body.cut_top(12.0))) {
        caption(view.ui, cell, heading);
    }
    for (n, row) in body.rows::<ROWS>(0.0).into_iter().enumerate() {
        route(view, *bank * ROWS + n, row.button_strip());
    }
}

fn route(view: &mut View, slot: usize, row: Rect) {
    let [number, source, polarity, curve, scaler, amount, destination, bypass, clear] = cells(row);
    let (of, values) = (|control: Slot| control.of(slot), &view.session.values);
    let [main_source, scaler_source] = [Slot::Source, Slot::Scaler].map(|control| values.choice(of(control), SOURCES));
    let [source_name, scaler_name] = [main_source, scaler_source]
        .map(|source| if source == Source::Off { "–".into() } else { view.session.source_name(source) });
    let target = values.destination(slot).map_or("–", |id| &id.spec().name);
    let is_used = ParamId::on_panel(Section::Slot, slot).any(|id| values.get(id) != id.spec().default);
    let color = theme::source_style(main_source).0;
    caption(view.ui, number, &(slot + 1).to_string());
    view.compact_menu(of(Slot::Source), source, &source_name, color);
    if is_used {
        view.segments(of(Slot::Polarity), polarity);
        view.bar(of(Slot::Curve), curve, color);
        view.compact_menu(of(Slot::Scaler), scaler, &scaler_name, theme::source_style(scaler_source).0);
        view.bar(of(Slot::Amount), amount, color);
    }
    view.compact_menu(of(Slot::Destination), destination, target, theme::TEXT);
    if is_used {
        view.switch(of(Slot::Bypass), bypass, "Bypass");
        if icon_button(view.ui, clear, Icon::Cross, &format!("Clear route {}", slot + 1), true).clicked() {
            view.session.disconnect(slot);
        }
    }
}
