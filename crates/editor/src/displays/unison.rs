//! An oscillator's copies as dots: the sharp ones above the flat ones, and each on its side.

use super::well;
use crate::theme;
use crate::widgets::View;
use egui::{Rect, vec2};
use octavolt_dsp::osc::{Side, place_in_unison};
use octavolt_patch::table::Osc;

pub fn show(view: &View, n: usize, rect: Rect) {
    let (painter, reach) = (well(view.ui, rect), rect.shrink(6.0).size() / 2.0);
    painter.hline(rect.x_range(), rect.center().y, (1.0, theme::GRID));
    painter.vline(rect.center().x, rect.y_range(), (1.0, theme::GRID));
    let [detune, spread] = [Osc::Detune, Osc::Spread].map(|control| view.session.live_position(control.of(n)));
    let copies = view.session.values.plain(Osc::Unison.of(n)) as usize;
    for (share, side) in (0..copies).map(|copy| place_in_unison(copy, copies)) {
        let pan = match side {
            Side::Left => -spread,
            Side::Centre => 0.0,
            Side::Right => spread,
        };
        let place = rect.center() + reach * vec2(pan, -detune * share.real() as f32);
        painter.circle_filled(place, 2.0, view.colors(Osc::Unison.of(n)).0);
    }
}
