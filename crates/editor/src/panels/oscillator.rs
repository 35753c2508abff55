//! An oscillator's panel. The upper row of knobs is common to all models, and the lower row depends on the model.

use super::picker::{FilePurpose, PickerRequest};
use crate::displays::{unison, waves::WaveformDisplays};
use crate::layout::RectCut;
use crate::panel_id::PanelId;
use crate::theme::{self, GAP, KNOB_HEIGHT};
use crate::widgets::{View, button, dropdown, menu_item};
use egui::Rect;
use octavolt_dsp::osc::{SyncStyle, Wave, WaveSource};
use octavolt_patch::table::*;
use octavolt_patch::{ParamId, StoredWave, Values};

/// The width of the menu in the title bar, and of the buttons beside the waveform.
const SIDE_WIDTH: f32 = 92.0;

/// Shows oscillator `n`. Returns a [`PickerRequest`] if the panel needs the file picker.
pub fn show(view: &mut View, waves: &mut WaveformDisplays, n: usize, rect: Rect) -> Option<PickerRequest> {
    let (mut bar, body) = view.panel_with_menu(PanelId::Osc(n), rect, &PanelId::Osc(n).name(), theme::AMBER);
    let (model, of) = (view.session.values.oscillator_model(n), |control: Osc| control.of(n));
    let (mut display, knobs) = body.split_top_bottom_at_y(body.max.y - 2.0 * KNOB_HEIGHT);
    let [upper, lower] = knobs.rows(0.0).map(|row| row.columns::<6>(0.0));
    display.max.y -= 2.0;

    let choice = (model.has_waves || model.source != WaveSource::None).then(|| bar.cut_right(SIDE_WIDTH));
    view.menu(of(Osc::Model), bar);
    let request = match (model.source, choice) {
        (WaveSource::Wavetable, Some(choice)) => {
            view.menu(of(Osc::Table), choice);
            let [load, below] = display.cut_right(SIDE_WIDTH).button_pair();
            let [frames, clear] = below.columns(2.0);
            let size = frame_size(view, n, frames).map(|size| PickerRequest::FrameSize(n, size));
            user_wave(view, model.source, n, load, clear).or(size)
        }
        (WaveSource::Sample, Some(choice)) => {
            let [looped, clear] = display.cut_right(SIDE_WIDTH).button_pair();
            view.switch(of(Osc::Loop), looped, "Loop");
            user_wave(view, model.source, n, choice, clear)
        }
        _ => {
            choice.into_iter().for_each(|choice| view.menu(of(Osc::Wave), choice));
            None
        }
    };

    view.knobs([Osc::Level, Osc::Coarse, Osc::Fine, Osc::Unison, Osc::Detune, Osc::Spread].map(of), upper);
    let specific = model_knobs(&view.session.values, n);
    specific.iter().zip(lower).for_each(|(&(id, label), cell)| view.labelled_knob(id, cell, label));
    if specific.iter().any(|knob| knob.0.is(Osc::Fm)) {
        let fits_in_row = specific.len() + 2 < lower.len();
        let area = if fits_in_row {
            inset(lower[specific.len()].union(lower[specific.len() + 1]))
        } else {
            display.cut_right(SIDE_WIDTH)
        };
        let ([source, mode], name) =
            (area.button_pair(), FM_SOURCES[n][view.session.values.get(of(Osc::FmSource)) as usize].0);
        view.labelled_menu(of(Osc::FmSource), source, &format!("From {name}"));
        view.menu(of(Osc::FmMode), mode);
    }
    if model.sync != SyncStyle::None {
        phase_switches(view, n, inset(lower[5]));
    }
    if view.session.values.is_on(of(Osc::Unison)) {
        unison::show(view, n, display.cut_right(44.0));
    }
    waves.oscillator(view, n, display);
    request
}

fn inset(cell: Rect) -> Rect {
    cell.with_min_x(cell.min.x + GAP - 2.0)
}

fn model_knobs(values: &Values, n: usize) -> Vec<(ParamId, &'static str)> {
    let model = values.oscillator_model(n);
    let is_pulse = model.has_waves && values.choice(Osc::Wave.of(n), WAVES) == Wave::Pulse;
    let default = |control: Osc, is_used: bool| (control, is_used.then_some(control.of(n).spec().label));
    let knobs = [
        (Osc::Shape, model.shape),
        (Osc::Color, model.color),
        default(Osc::Width, is_pulse),
        default(Osc::WidthMod, is_pulse),
        default(Osc::Root, model.source == WaveSource::Sample),
        // FM of the first oscillator also affects the oscillators that are synced to it, so its knob stays.
        default(Osc::Fm, model.takes_fm || (n == 0 && (0..2).any(|slave| values.is_on(OscSync::Sync.of(slave))))),
    ];
    knobs.into_iter().filter_map(|(control, label)| Some((control.of(n), label?))).collect()
}

fn phase_switches(view: &mut View, n: usize, cell: Rect) {
    match n.checked_sub(1) {
        Some(slave) => {
            let [free, sync] = cell.button_pair();
            view.switch(Osc::Phase.of(n), free, "Free");
            view.switch(OscSync::Sync.of(slave), sync, "Sync");
        }
        None => view.switch(Osc::Phase.of(n), cell.button_strip(), "Free"),
    }
}

/// Shows the menu for the frame size of the user's wavetable. Returns the chosen size, in samples.
fn frame_size(view: &mut View, n: usize, rect: Rect) -> Option<usize> {
    let table = view.session.assets().wavetables[n].as_ref().map(|wave| (wave.stored.span[1], wave.stored.length()));
    let response =
        button(view.ui, rect, &table.map_or("Frame".into(), |table| table.0.to_string()), None, table.is_some());
    let (response, (current, length)) =
        (response.on_hover_text("The number of samples in each frame of your wavetable."), table?);
    let sizes = (4..=14).map(|bits| 1 << bits).chain([current, length]);
    let sizes = std::collections::BTreeSet::from_iter(
        sizes.filter(|size| *size <= length && StoredWave::FRAME_SIZES.contains(size)),
    );
    dropdown(&response, |ui| {
        let label = |size: usize| match length / size {
            1 => format!("One cycle of {size}"),
            frames => format!("{frames} frames of {size}"),
        };
        sizes
            .into_iter()
            .fold(None, |chosen, size| menu_item(ui, 140.0, &label(size), size == current).then_some(size).or(chosen))
    })?
}

/// Shows the buttons that load and clear the oscillator's audio file.
fn user_wave(view: &mut View, wave_source: WaveSource, n: usize, load: Rect, clear: Rect) -> Option<PickerRequest> {
    let mut assets = view.session.assets();
    let wave = assets.waves_mut(wave_source)[n].take();
    if button(view.ui, clear, "Clear", None, wave.is_some()).clicked() {
        view.session.set_assets(assets);
        if view.session.values.get(Osc::Table.of(n)) == USER_TABLE && wave_source == WaveSource::Wavetable {
            view.session.set(Osc::Table.of(n), 0);
        }
    }
    let response = button(view.ui, load, wave.as_ref().map_or("Load file…", |wave| &wave.stored.name), None, true);
    let is_clicked = response.on_hover_text("Loads an audio file and stores it in the patch.").clicked();
    is_clicked.then_some(PickerRequest::File(FilePurpose::Wave(wave_source, n)))
}
