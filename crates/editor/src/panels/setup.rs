//! The Setup page, with the settings for voices, pitch, MIDI and tuning.

use super::bindings;
use super::picker::FilePurpose;
use crate::layout::{RectCut, caption, panel_frame};
use crate::panel_id::PanelId;
use crate::preferences::Preferences;
use crate::theme;
use crate::widgets::{View, button, toggle};
use egui::Rect;
use octavolt_engine::ZoneConfig;
use octavolt_files::library::KeyLayout;
use octavolt_patch::table::{Midi, Voice};
use octavolt_patch::{Assets, ParamId, Tuning, TuningFile};

/// The seconds between polls of the MTS-ESP master, which sends no notifications.
const MTS_POLL_INTERVAL: f32 = 0.5;

/// Describes each MPE zone by its channels, counted from 1, and its per-note bend range in semitones.
fn describe_zones([lower, upper]: [ZoneConfig; 2]) -> String {
    let spans = [(lower, 1, 1 + lower.members), (upper, 16 - upper.members, 16)];
    let describe = |(zone, first, last): (ZoneConfig, u8, u8)| {
        let range = zone.member_range.map(|cents| format!(" ±{}", f64::from(cents) / 100.0));
        format!("{first}–{last}{}", range.unwrap_or_default())
    };
    format!("Ch. {}", Vec::from_iter(spans.into_iter().filter(|span| span.0.members > 0).map(describe)).join(", "))
}

/// Shows the page. Returns the file dialog to open, if the user has asked for one.
pub fn show(
    view: &mut View,
    preferences: &mut Preferences,
    layout: &mut KeyLayout,
    mut rect: Rect,
) -> Option<FilePurpose> {
    let [voices, pitch] = rect.cut_top(104.0).columns(theme::GAP);
    let [midi, scales] = rect.cut_top(104.0).columns(theme::GAP);
    let (_, mut body) = view.panel_with_menu(PanelId::Voices, voices, "Voices", theme::SAND);
    let [mode, priority] = body.cut_left(156.0).button_pair();
    view.segments(Voice::Mode, mode);
    view.segments(Voice::Priority, priority);
    let [label, glide_mode] = body.cut_right(104.0).button_pair();
    caption(view.ui, label, "Glide when");
    view.segments(Voice::GlideMode, glide_mode);
    view.knobs([Voice::Polyphony, Voice::Glide], body.columns::<2>(0.0));

    let (_, body) = panel_frame(view.ui, pitch, "Pitch and age", theme::SAND);
    view.knobs([Voice::Transpose, Voice::Tune, Voice::Drift, Voice::Vintage], body.columns::<4>(0.0));

    let (mut bar, body) = panel_frame(view.ui, midi, "MIDI", theme::SAND);
    view.switch(Voice::Mpe, bar.cut_right(60.0), "MPE");
    view.switch(Midi::General, bar.cut_right(90.0), "General MIDI");
    if let Some(zones) = view.session.shared.zones.get().filter(|_| view.session.values.is_on(Voice::Mpe)) {
        caption(view.ui, bar, &describe_zones(zones));
    }
    let knobs: [ParamId; 4] = [Voice::BendRange.into(), Voice::MpeRange.into(), Midi::CcA.into(), Midi::CcB.into()];
    view.knobs(knobs, body.columns::<4>(0.0));

    let request = tuning(view, scales);
    let computer = rect.cut_right(262.0);
    let request = request.or(bindings::show(view.ui, view.session, rect));
    computer_panel(view, preferences, layout, computer);
    request
}

/// Shows the settings that are stored on this computer rather than in the project.
fn computer_panel(view: &mut View, preferences: &mut Preferences, layout: &mut KeyLayout, rect: Rect) {
    const LAYOUTS: [(KeyLayout, &str); 4] = [
        (KeyLayout::Off, "Off"),
        (KeyLayout::Qwerty, "QWERTY"),
        (KeyLayout::Qwertz, "QWERTZ"),
        (KeyLayout::Azerty, "AZERTY"),
    ];
    let (ui, (_, body)) = (&*view.ui, panel_frame(view.ui, rect, "This computer", theme::SAND));
    let [keys_label, keys, _, setup_label, setup, _] = body.rows::<6>(0.0).map(RectCut::button_strip);
    caption(ui, keys_label, "Play from the computer's keyboard");
    for ((choice, name), cell) in LAYOUTS.into_iter().zip(keys.columns::<4>(2.0)) {
        let response = toggle(ui, cell, name, choice == *layout, theme::SAND).accessible_name(format!("Keys: {name}"));
        if response.on_hover_text("The bottom row's first four letters change the octave and the velocity.").clicked() {
            *layout = choice;
            preferences.save_layout(choice);
        }
    }
    caption(ui, setup_label, "New instances start with");
    let [keep, forget] = setup.columns(2.0);
    let tooltip = "Saves the current Master Tune, MIDI panel, tuning and bindings for new instances.";
    if button(ui, keep, "This setup", None, true).on_hover_text(tooltip).clicked() {
        preferences.save_setup(view.session);
    }
    if button(ui, forget, "The factory's", None, true).clicked() {
        preferences.delete_setup();
    }
}

fn tuning(view: &mut View, rect: Rect) -> Option<FilePurpose> {
    let (mut bar, body) = panel_frame(view.ui, rect, "Tuning", theme::SAND);
    view.switch(Midi::Mts, bar.cut_right(48.0), "MTS");
    let master = view.session.shared.mts_master.as_ref().filter(|_| view.session.values.is_on(Midi::Mts));
    master.inspect(|_| view.ui.ctx().request_repaint_after_secs(MTS_POLL_INTERVAL));
    let mts_scale = master.and_then(|master| master.scale_name());
    if let Some(name) = &mts_scale {
        caption(view.ui, bar, &format!("MTS-ESP: {}", if name.is_empty() { "a scale with no name" } else { name }));
    }
    let (assets, [scale, mapping]) = (view.session.assets(), body.button_pair());
    let mut request = None;
    let is_tun = assets.tuning.scale().is_some_and(|file| file.is_tun());
    let default_mapping = if is_tun { "Every key by itself" } else { "From middle C" };
    let files = [
        (FilePurpose::Scale, "Load scale…", assets.tuning.scale(), "Equal temperament", scale),
        (FilePurpose::Mapping, "Load mapping…", assets.tuning.mapping(), default_mapping, mapping),
    ];
    for (purpose, label, file, placeholder, mut row) in files {
        request = request.or(button(view.ui, row.cut_left(104.0), label, None, true).clicked().then_some(purpose));
        if button(view.ui, row.cut_right(48.0), "Clear", None, file.is_some()).clicked() {
            let kept = |other: FilePurpose, file: Option<&TuningFile>| file.filter(|_| other != purpose).cloned();
            let scale = kept(FilePurpose::Scale, assets.tuning.scale());
            let tuning = Tuning::new(scale, kept(FilePurpose::Mapping, assets.tuning.mapping()));
            if let Some(tuning) = view.session.ok_or_notify(tuning) {
                view.session.set_assets(Assets { tuning, ..assets.clone() });
            }
        }
        view.ui.painter().rect_filled(row, theme::RADIUS, theme::WELL);
        let unused = if mts_scale.is_some() { "Not in use: " } else { "" };
        caption(view.ui, row.shrink(4.0), &format!("{unused}{}", file.map_or(placeholder, |file| &file.name)));
    }
    request
}
