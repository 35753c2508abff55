//! The unison display, which plots an oscillator's copies as dots, with detune upwards and pan sideways.

use super::paint_background;
use crate::theme;
use crate::widgets::View;
use egui::{Rect, vec2};
use octavolt_dsp::osc::{UnisonPan, unison_detune_and_pan};
use octavolt_patch::table::Osc;

pub fn show(view: &View, n: usize, rect: Rect) {
    let (painter, half_size) = (paint_background(view.ui, rect), rect.shrink(6.0).size() / 2.0);
    painter.hline(rect.x_range(), rect.center().y, (1.0, theme::GRID));
    painter.vline(rect.center().x, rect.y_range(), (1.0, theme::GRID));
    let [detune, spread] = [Osc::Detune, Osc::Spread].map(|control| view.session.live_normalized(control.of(n)));
    let copies = view.session.values.plain(Osc::Unison.of(n)) as usize;
    for (offset, side) in (0..copies).map(|copy| unison_detune_and_pan(copy, copies)) {
        let pan = match side {
            UnisonPan::Left => -spread,
            UnisonPan::Centre => 0.0,
            UnisonPan::Right => spread,
        };
        let position = rect.center() + half_size * vec2(pan, -detune * offset.real() as f32);
        painter.circle_filled(position, 2.0, view.colors(Osc::Unison.of(n)).0);
    }
}
