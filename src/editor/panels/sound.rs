//! The signal path: oscillators, mixer, filter and amplifier.

use super::picker::Wanted;
use crate::editor::displays::{filter, waves::Waves};
use crate::editor::layout::{Cut, caption, panel};
use crate::editor::theme::{self, KNOB_HEIGHT};
use crate::editor::widgets::{View, button};
use egui::{Rect, vec2};
use octavolt_dsp::osc::Material;
use octavolt_engine::patch::table::*;

/// Returns the kind of file that the user wants to load, if any.
pub fn oscillator(view: &mut View, waves: &mut Waves, n: usize, rect: Rect) -> Option<Wanted> {
    let (mut bar, body) = panel(view.ui, rect, &format!("Osc {}", n + 1), theme::AMBER);
    let (model, of) = (view.session.values.oscillator_model(n), |control: Osc| control.of(n));
    let (mut top, knobs) = body.split_top_bottom_at_y(body.max.y - 2.0 * KNOB_HEIGHT);
    let [upper, lower] = knobs.rows(0.0).map(|row| row.columns::<6>(0.0));
    let side_width = 2.0 * upper[0].width() - theme::GAP;

    let choice = bar.cut_right(side_width);
    view.menu(of(Osc::Model), bar.with_min_x(upper[1].min.x));

    top.max.y -= 2.0;
    let [source, mode] = top.cut_right(side_width).two_buttons();
    let source_name = FM_SOURCES[n][view.session.values.get(of(Osc::FmSource)) as usize].0;
    view.labelled_menu(of(Osc::FmSource), source, &format!("FM: {source_name}"));
    view.menu(of(Osc::FmMode), mode);
    waves.oscillator(view, n, top);

    view.knobs([Osc::Level, Osc::Coarse, Osc::Fine].map(of), upper);
    view.model_knob(of(Osc::Shape), upper[3], model.shape);
    view.model_knob(of(Osc::Color), upper[4], model.color);
    view.knob(of(Osc::Fm), upper[5]);
    view.knobs([Osc::Unison, Osc::Detune, Osc::Spread].map(of), lower);
    let switches = lower[5].with_min_x(lower[5].min.x + theme::GAP);
    match n.checked_sub(1) {
        Some(follower) => {
            let [free, sync] = switches.two_buttons();
            view.switch(of(Osc::Phase), free, "Free");
            view.switch(Follower::Sync.of(follower), sync, "Sync");
        }
        None => view.switch(of(Osc::Phase), switches.button(), "Free"),
    }

    // The rest of the panel depends on what the model plays.
    let inset = |cell: Rect| cell.with_min_x(cell.min.x + theme::GAP);
    let (load, clear) = match model.material {
        Material::None => {
            view.menu(of(Osc::Wave), choice);
            view.knobs([Osc::Width, Osc::WidthMod].map(of), [lower[3], lower[4]]);
            return None;
        }
        Material::Wavetable => {
            view.menu(of(Osc::Table), choice);
            inset(lower[3].union(lower[4])).two_buttons().into()
        }
        Material::Sample => {
            view.knob(of(Osc::Root), lower[3]);
            let [looped, clear] = inset(lower[4]).two_buttons();
            view.switch(of(Osc::Loop), looped, "Loop");
            (choice, clear)
        }
    };
    user_wave(view, model.material, n, load, clear)
}

/// The buttons that load and clear a WAV file.
fn user_wave(view: &mut View, material: Material, n: usize, load: Rect, clear: Rect) -> Option<Wanted> {
    let mut assets = view.session.assets();
    let wave = assets.waves_mut(material)[n].take();
    if button(view.ui, clear, "Clear", None, wave.is_some()).clicked() {
        view.session.set_assets(assets);
        if view.session.values.get(Osc::Table.of(n)) == USER_TABLE && material == Material::Wavetable {
            view.session.set(Osc::Table.of(n), 0);
        }
    }
    let response = button(view.ui, load, wave.as_ref().map_or("Load WAV…", |wave| &wave.stored.name), None, true);
    response
        .on_hover_text("Loads a WAV file, which is then kept inside the sound.")
        .clicked()
        .then_some(Wanted::Wave(material, n))
}

pub fn mixer(view: &mut View, rect: Rect) {
    let (_, body) = panel(view.ui, rect, "Mixer", theme::SAND);
    let [mut sub, mut noise, mut ring] = body.with_min_y(body.max.y - 3.0 * KNOB_HEIGHT + 6.0).rows(0.0);
    view.knob(Mixer::Sub, sub.cut_left(52.0).translate(vec2(0.0, -2.0)));
    let [wave, octave] = sub.two_buttons();
    view.menu(Mixer::SubWave, wave);
    view.segments(Mixer::SubOctave, octave);
    view.knob(Mixer::Noise, noise.cut_left(52.0).translate(vec2(0.0, -1.0)));
    view.segments(Mixer::NoiseColor, noise.button());
    view.knob(Mixer::Ring, ring.cut_left(52.0));
    caption(view.ui, ring, "Osc 1 × Osc 2");
}

pub fn filter(view: &mut View, rect: Rect) {
    let (mut bar, mut body) = panel(view.ui, rect, "Filter", theme::TEAL);
    view.switch(Filter::FixedWidth, bar.cut_right(76.0), "Fixed width");
    view.segments(Filter::Slope, bar.cut_right(88.0));
    let [model, response] = bar.with_min_x(bar.min.x + theme::GAP).columns(theme::GAP);
    view.menu(Filter::Model, model);
    view.menu(Filter::Type, response);
    let [upper, lower] = body.cut_right(176.0).rows(0.0).map(|row| row.columns::<3>(0.0));
    let uses = view.session.values.filter_controls();
    view.model_knob(Filter::Cutoff, upper[0], uses.cutoff);
    view.model_knob(Filter::Resonance, upper[1], uses.resonance);
    view.knobs([Filter::Drive, Filter::Env, Filter::Keytrack], [upper[2], lower[0], lower[1]]);
    view.model_knob(Filter::Bandwidth, lower[2], uses.bandwidth);
    filter::show(view, body.with_max_y(body.max.y - 2.0));
}

pub fn amplifier(view: &mut View, rect: Rect) {
    let (mut bar, body) = panel(view.ui, rect, "Amp", theme::CORAL);
    view.switch(Amp::Mode, bar.cut_right(64.0), "Balanced");
    let cells = body.rows::<2>(0.0).map(|row| row.columns::<2>(0.0));
    view.knobs([Amp::Level, Amp::Velocity, Amp::Pan, Amp::Spread], cells.concat());
}
