//! The header at the top of the window, with the preset, undo and redo, the window size and the output level.

use super::browser::Browser;
use crate::displays::meter::Meter;
use crate::layout::{RectCut, caption};
use crate::preferences::Preferences;
use crate::session::Direction;
use crate::theme;
use crate::widgets::{Icon, View, button, dropdown, icon_button, menu_item, toggle};
use egui::{Align2, Key, KeyboardShortcut, Modifiers, Rect, vec2};
use octavolt_engine::Event;
use octavolt_patch::table::Master;
use std::sync::atomic::Ordering;

const SCALES: [u32; 9] = [70, 80, 90, 100, 110, 125, 150, 175, 200];

/// Shows the header. Returns whether the user has clicked Save.
pub fn show(
    view: &mut View,
    browser: &mut Browser,
    meter: &mut Meter,
    preferences: &mut Preferences,
    bounds: Rect,
) -> bool {
    let mut rect = bounds.shrink2(vec2(0.0, 5.0));
    let logo = rect.cut_left(126.0).left_center() + vec2(3.0, 0.0);
    let first = theme::text(view.ui, logo, Align2::LEFT_CENTER, "OCTA", theme::bold(19.0), theme::TEXT, 100.0);
    theme::text(view.ui, first.right_center(), Align2::LEFT_CENTER, "VOLT", theme::bold(19.0), theme::AMBER, 100.0);

    preset(view, browser, &mut rect);
    browser.is_open ^= toggle(view.ui, rect.cut_left(60.0), "Browse", browser.is_open, theme::AMBER).clicked();
    let wants_to_save = button(view.ui, rect.cut_left(52.0), "Save", None, true).clicked();
    rect.cut_left(6.0);
    history(view, &mut rect);

    let shared = view.session.shared.clone();
    meter.show(view.ui, &shared.monitor, rect.cut_right(124.0).shrink2(vec2(0.0, 5.0)));
    view.wide_knob(Master::Volume.into(), rect.cut_right(88.0).expand2(vec2(0.0, 5.0)));
    let panic = button(view.ui, rect.cut_right(52.0), "Panic", None, true);
    if panic.on_hover_text("Silences every note and effect.").clicked() {
        shared.play(Event::Panic);
    }
    let voices = view.session.live.voices;
    caption(view.ui, rect.cut_right(62.0), &format!("{voices} voice{}", if voices == 1 { "" } else { "s" }));

    rect.cut_left(6.0);
    let scale = shared.editor_scale.load(Ordering::Relaxed);
    let size = button(view.ui, rect.cut_left(74.0), &format!("Size {scale} %"), None, true);
    dropdown(&size, |ui| {
        for choice in SCALES.into_iter().filter(|&choice| menu_item(ui, 64.0, &format!("{choice} %"), choice == scale))
        {
            preferences.set_size(&shared, choice);
        }
    });
    wants_to_save
}

fn preset(view: &mut View, browser: &mut Browser, rect: &mut Rect) {
    if icon_button(view.ui, rect.cut_left(26.0), Icon::Left, "Previous preset", true).clicked() {
        browser.step(view.session, -1, false);
    }
    let (field, metadata) = (rect.cut_left(268.0), view.session.metadata.clone());
    let response = view.ui.interact(field, egui::Id::unique("preset name"), egui::Sense::CLICK);
    let name = format!("{}{}", metadata.name, if view.session.is_edited() { " *" } else { "" });
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, format!("Preset: {name}")));
    view.ui.ctx().accesskit_node_builder(response.id, |node| node.set_live(egui::accesskit::Live::Polite));
    browser.is_open ^= response.clicked();
    view.ui.painter().rect_filled(field, theme::RADIUS, theme::PANEL);
    let inner = field.shrink(10.0);
    let cell = inner.with_min_x(inner.max.x - 70.0);
    let category =
        theme::text_in(view.ui, cell, Align2::RIGHT_CENTER, &metadata.category, theme::body(), theme::SOFT_TEXT);
    let max_width = inner.width() - category.width() - 6.0;
    theme::text(view.ui, inner.left_center(), Align2::LEFT_CENTER, &name, theme::large(), theme::TEXT, max_width);
    if !metadata.description.is_empty() {
        response.on_hover_text(metadata.description);
    }
    if icon_button(view.ui, rect.cut_left(26.0), Icon::Right, "Next preset", true).clicked() {
        browser.step(view.session, 1, false);
    }
}

fn history(view: &mut View, rect: &mut Rect) {
    let is_typing = view.ui.ctx().text_edit_focused();
    let pressed = |modifiers, key| {
        !is_typing && view.ui.input_mut(|input| input.consume_shortcut(&KeyboardShortcut::new(modifiers, key)))
    };
    // Redo is checked first, because the Undo shortcut also matches with Shift held.
    let redo = pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) || pressed(Modifiers::COMMAND, Key::Y);
    for (direction, label, is_pressed) in
        [(Direction::Undo, "Undo", pressed(Modifiers::COMMAND, Key::Z)), (Direction::Redo, "Redo", redo)]
    {
        if button(view.ui, rect.cut_left(48.0), label, None, view.session.can_step_history(direction)).clicked()
            || is_pressed
        {
            view.session.step_history(direction);
        }
    }
}
