//! An oscillator's panel. Its upper row of knobs is the same for every model, and the lower one has only what the model uses.

use super::picker::{Request, Wanted};
use crate::displays::{unison, waves::Waves};
use crate::layout::Cut;
use crate::parts::Part;
use crate::theme::{self, GAP, KNOB_HEIGHT};
use crate::widgets::{View, button, is_chosen, menu_under};
use egui::Rect;
use octavolt_dsp::osc::{Material, SyncStyle, Wave};
use octavolt_patch::table::*;
use octavolt_patch::{ParamId, StoredWave, Values};

/// Of the choice in the title bar, and of the buttons beside the picture.
const SIDE_WIDTH: f32 = 92.0;

/// Returns what the user wants done with a file, if anything.
pub fn show(view: &mut View, waves: &mut Waves, n: usize, rect: Rect) -> Option<Request> {
    let (mut bar, body) = view.part_panel(Part::Osc(n), rect, &Part::Osc(n).name(), theme::AMBER);
    let (model, of) = (view.session.values.oscillator_model(n), |control: Osc| control.of(n));
    let (mut picture, knobs) = body.split_top_bottom_at_y(body.max.y - 2.0 * KNOB_HEIGHT);
    let [upper, lower] = knobs.rows(0.0).map(|row| row.columns::<6>(0.0));
    picture.max.y -= 2.0;

    let choice = (model.has_waves || model.material != Material::None).then(|| bar.cut_right(SIDE_WIDTH));
    view.menu(of(Osc::Model), bar);
    let request = match (model.material, choice) {
        (Material::Wavetable, Some(choice)) => {
            view.menu(of(Osc::Table), choice);
            let [load, below] = picture.cut_right(SIDE_WIDTH).two_buttons();
            let [frames, clear] = below.columns(2.0);
            let size = frame_size(view, n, frames).map(|size| Request::FrameSize(n, size));
            user_wave(view, model.material, n, load, clear).or(size)
        }
        (Material::Sample, Some(choice)) => {
            let [looped, clear] = picture.cut_right(SIDE_WIDTH).two_buttons();
            view.switch(of(Osc::Loop), looped, "Loop");
            user_wave(view, model.material, n, choice, clear)
        }
        _ => {
            choice.into_iter().for_each(|choice| view.menu(of(Osc::Wave), choice));
            None
        }
    };

    view.knobs([Osc::Level, Osc::Coarse, Osc::Fine, Osc::Unison, Osc::Detune, Osc::Spread].map(of), upper);
    let own = own_knobs(&view.session.values, n);
    own.iter().zip(lower).for_each(|(&(id, label), cell)| view.labelled_knob(id, cell, label));
    if own.iter().any(|knob| knob.0.is(Osc::Fm)) {
        let has_room = own.len() + 2 < lower.len();
        let place =
            if has_room { inset(lower[own.len()].union(lower[own.len() + 1])) } else { picture.cut_right(SIDE_WIDTH) };
        let ([source, mode], name) =
            (place.two_buttons(), FM_SOURCES[n][view.session.values.get(of(Osc::FmSource)) as usize].0);
        view.labelled_menu(of(Osc::FmSource), source, &format!("From {name}"));
        view.menu(of(Osc::FmMode), mode);
    }
    if model.sync != SyncStyle::None {
        phase_switches(view, n, inset(lower[5]));
    }
    if view.session.values.is_on(of(Osc::Unison)) {
        unison::show(view, n, picture.cut_right(44.0));
    }
    waves.oscillator(view, n, picture);
    request
}

fn inset(cell: Rect) -> Rect {
    cell.with_min_x(cell.min.x + GAP - 2.0)
}

fn own_knobs(values: &Values, n: usize) -> Vec<(ParamId, &'static str)> {
    let model = values.oscillator_model(n);
    let is_pulse = model.has_waves && values.choice(Osc::Wave.of(n), WAVES) == Wave::Pulse;
    let usual = |control: Osc, is_used: bool| (control, is_used.then_some(control.of(n).spec().label));
    let knobs = [
        (Osc::Shape, model.shape),
        (Osc::Color, model.color),
        usual(Osc::Width, is_pulse),
        usual(Osc::WidthMod, is_pulse),
        usual(Osc::Root, model.material == Material::Sample),
        // What the first oscillator's FM does to its cycle reaches those that are synced to it.
        usual(Osc::Fm, model.takes_fm || (n == 0 && (0..2).any(|follower| values.is_on(OscSync::Sync.of(follower))))),
    ];
    knobs.into_iter().filter_map(|(control, label)| Some((control.of(n), label?))).collect()
}

fn phase_switches(view: &mut View, n: usize, cell: Rect) {
    match n.checked_sub(1) {
        Some(follower) => {
            let [free, sync] = cell.two_buttons();
            view.switch(Osc::Phase.of(n), free, "Free");
            view.switch(OscSync::Sync.of(follower), sync, "Sync");
        }
        None => view.switch(Osc::Phase.of(n), cell.button(), "Free"),
    }
}

/// The menu for the size of the frames in the user's wavetable. Returns the one that has been chosen.
fn frame_size(view: &mut View, n: usize, rect: Rect) -> Option<usize> {
    let table = view.session.assets().wavetables[n].as_ref().map(|wave| (wave.stored.span[1], wave.stored.length()));
    let response =
        button(view.ui, rect, &table.map_or("Frame".into(), |table| table.0.to_string()), None, table.is_some());
    let (response, (present, length)) =
        (response.on_hover_text("The samples in each frame of your wavetable."), table?);
    let sizes = (4..=14).map(|bits| 1 << bits).chain([present, length]);
    let sizes = std::collections::BTreeSet::from_iter(
        sizes.filter(|size| *size <= length && StoredWave::FRAME_SIZES.contains(size)),
    );
    menu_under(&response, |ui| {
        let label = |size: usize| match length / size {
            1 => format!("One cycle of {size}"),
            frames => format!("{frames} frames of {size}"),
        };
        sizes
            .into_iter()
            .fold(None, |chosen, size| is_chosen(ui, 140.0, &label(size), size == present).then_some(size).or(chosen))
    })?
}

/// The buttons that load and clear an audio file.
fn user_wave(view: &mut View, material: Material, n: usize, load: Rect, clear: Rect) -> Option<Request> {
    let mut assets = view.session.assets();
    let wave = assets.waves_mut(material)[n].take();
    if button(view.ui, clear, "Clear", None, wave.is_some()).clicked() {
        view.session.set_assets(assets);
        if view.session.values.get(Osc::Table.of(n)) == USER_TABLE && material == Material::Wavetable {
            view.session.set(Osc::Table.of(n), 0);
        }
    }
    let response = button(view.ui, load, wave.as_ref().map_or("Load file…", |wave| &wave.stored.name), None, true);
    response
        .on_hover_text("Loads an audio file, which is then kept inside the sound.")
        .clicked()
        .then_some(Request::File(Wanted::Wave(material, n)))
}
