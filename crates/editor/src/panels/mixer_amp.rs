//! The panels of the mixer and the amplifier.

use crate::layout::{RectCut, caption};
use crate::panel_id::PanelId;
use crate::theme::{self, KNOB_HEIGHT};
use crate::widgets::View;
use egui::Rect;
use octavolt_patch::table::*;

pub fn mixer(view: &mut View, rect: Rect) {
    let (_, body) = view.panel_with_menu(PanelId::Mixer, rect, "Mixer", theme::SAND);
    let [mut sub, mut noise, mut ring] = body.rows(0.0);
    view.knob(Mixer::Sub, sub.cut_left(42.0));
    let [wave, octave] = sub.button_pair();
    view.menu(Mixer::SubWave, wave);
    view.menu(Mixer::SubOctave, octave);
    view.knob(Mixer::Noise, noise.cut_left(42.0));
    view.menu(Mixer::NoiseColor, noise.button_strip());
    view.knob(Mixer::Ring, ring.cut_left(42.0));
    caption(view.ui, ring, "Osc 1 × 2");
}

pub fn amplifier(view: &mut View, rect: Rect) {
    let (_, body) = view.panel_with_menu(PanelId::Amp, rect, "Amp", theme::CORAL);
    let (knobs, mode) = body.split_top_bottom_at_y(body.max.y - KNOB_HEIGHT);
    view.switch(Amp::Mode, mode.button_strip(), "Balanced");
    let cells = knobs.rows::<2>(0.0).map(|row| row.columns::<2>(0.0));
    view.knobs([Amp::Level, Amp::Velocity, Amp::Pan, Amp::Spread], cells.concat());
}
