//! A name field with on-screen letters, for hosts that do not pass key presses to the plugin.

use crate::layout::RectCut;
use crate::widgets::{Icon, button, icon_button, text_field};
use egui::{Key, Rect, Ui};

const LETTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 ";
pub const HEIGHT: f32 = 74.0;

/// Shows the field and the letters. Returns whether Enter was pressed in the field.
pub fn show(ui: &mut Ui, rect: Rect, name: &mut String) -> bool {
    let mut rect = rect.with_max_y(rect.min.y + HEIGHT);
    let field = text_field(ui, rect.cut_top(24.0), name, "Name");
    let cells = rect.rows::<2>(3.0).map(|row| row.columns::<19>(3.0)).concat();
    for (letter, &cell) in LETTERS.chars().zip(&cells) {
        if button(ui, cell, &letter.to_string().replace(' ', "_"), None, true).clicked() {
            let starts_word = name.is_empty() || name.ends_with(' ');
            name.push(if starts_word { letter } else { letter.to_ascii_lowercase() });
        }
    }
    if icon_button(ui, cells[cells.len() - 1], Icon::Left, "Delete a letter", !name.is_empty()).clicked() {
        name.pop();
    }
    field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))
}
