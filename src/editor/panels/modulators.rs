//! The envelopes, the LFOs and the macros.

use crate::editor::displays::{envelope as outline, waves::Waves};
use crate::editor::layout::{Cut, caption, panel};
use crate::editor::theme;
use crate::editor::widgets::{View, button};
use egui::Rect;
use octavolt_engine::patch::table::*;

pub fn envelope(view: &mut View, n: usize, rect: Rect) {
    let (mut bar, body) = panel(view.ui, rect, Source::ENVELOPES[n].name(), theme::accent(Env::Attack.of(n)));
    view.segments(Env::Trigger.of(n), bar.cut_right(88.0));
    let [picture, knobs] = body.rows(0.0);
    outline::show(view, n, picture.with_max_y(picture.max.y - 2.0));
    view.knobs([Env::Attack, Env::Decay, Env::Sustain, Env::Release].map(|stage| stage.of(n)), knobs.columns::<4>(0.0));
}

/// `shown` is the LFO whose controls are on view.
pub fn lfos(view: &mut View, waves: &Waves, shown: &mut usize, rect: Rect) {
    let (mut bar, body) = panel(view.ui, rect, "LFO", theme::BLUES[*shown]);
    for (n, tab) in bar.cut_left(76.0).columns::<LFOS>(2.0).into_iter().enumerate() {
        if button(view.ui, tab, &(n + 1).to_string(), (n == *shown).then_some(theme::BLUES[n]), true).clicked() {
            *shown = n;
        }
    }
    let of = |control: Lfo| control.of(*shown);
    view.switch(of(Lfo::Mode), bar.cut_right(52.0), "Shared");
    let sync = format!("Sync {}", DIVISIONS[view.session.values.get(of(Lfo::Sync)) as usize].0);
    view.labelled_menu(of(Lfo::Sync), bar.cut_right(88.0), &sync);
    view.menu(of(Lfo::Wave), bar);

    let [upper, lower] = body.rows(0.0).map(|row| row.columns::<7>(0.0));
    let picture = upper[0].union(upper[4]);
    waves.lfo(view, *shown, picture.with_max_y(picture.max.y - 2.0));
    view.knobs([Lfo::Rate, Lfo::Fade].map(of), [upper[5], upper[6]]);
    caption(view.ui, lower[0].union(lower[1]), "LFO 1 moves  →");
    view.knobs([Depth::Pitch, Depth::Width, Depth::Cutoff, Depth::Amp, Depth::Wheel], lower.into_iter().skip(2));
}

pub fn macros(view: &mut View, rect: Rect) {
    let (_, body) = panel(view.ui, rect, "Macros", theme::PINKS[0]);
    for (n, cell) in body.rows::<2>(0.0).map(|row| row.columns::<2>(0.0)).concat().into_iter().enumerate() {
        let name = Some(view.session.about.macros[n].clone()).filter(|name| !name.is_empty());
        view.labelled_knob(Macro::Value.of(n), cell, name.as_deref().unwrap_or(Source::MACROS[n].name()));
    }
}
