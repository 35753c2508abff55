//! The tabbed strip: matrix, effects, arpeggiator, voice and tuning. The sources stay beside the tabs.

use super::picker::Wanted;
use crate::editor::layout::{Cut, caption, panel};
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{View, button};
use egui::{Align2, Color32, Rect, pos2, vec2};
use octavolt_dsp::fx::{EFFECTS, Range};
use octavolt_engine::patch::table::*;
use octavolt_engine::patch::{Assets, ParamId, ScalaFile, Section, Tuning};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tab {
    #[default]
    Matrix,
    Effects,
    Arp,
    Voice,
}

const TABS: [(Tab, &str, f32, Color32); 4] = [
    (Tab::Matrix, "Matrix", 56.0, theme::SAND),
    (Tab::Effects, "Effects", 58.0, theme::GREEN),
    (Tab::Arp, "Arpeggiator", 80.0, theme::VIOLET),
    (Tab::Voice, "Voice and tuning", 104.0, theme::SAND),
];

/// Returns the kind of file that the user wants to load, if any.
pub fn show(view: &mut View, current: &mut Tab, rect: Rect) -> Option<Wanted> {
    let (mut bar, body) = panel(view.ui, rect, "", theme::SAND);
    bar.min.x = body.min.x;
    for (tab, name, width, color) in TABS {
        if button(view.ui, bar.cut_left(width), name, (tab == *current).then_some(color), true).clicked() {
            *current = tab;
        }
    }
    bar.min.x += 2.0 * GAP;
    for (&(_, source), chip) in SOURCES[1..].iter().zip(bar.columns::<{ Source::COUNT - 1 }>(3.0)) {
        view.source_chip(source, chip);
    }
    let body = body.shrink2(vec2(0.0, 2.0));
    match current {
        Tab::Matrix => matrix(view, body),
        Tab::Effects => effects(view, body),
        Tab::Arp => arpeggiator(view, body),
        Tab::Voice => return voice(view, body),
    }
    None
}

fn matrix(view: &mut View, rect: Rect) {
    let cells = rect.columns::<4>(2.0 * GAP).map(|column| column.rows::<4>(GAP)).concat();
    for (slot, cell) in cells.into_iter().enumerate() {
        let mut cell = cell.button();
        let number = cell.cut_left(13.0).right_center();
        theme::text(
            view.ui,
            number,
            Align2::RIGHT_CENTER,
            &(slot + 1).to_string(),
            theme::small(),
            theme::DIM_TEXT,
            16.0,
        );
        let mut next = |width: f32| {
            let part = cell.with_max_x(cell.min.x + width);
            cell.min.x += width + 2.0;
            part
        };
        let [source, scaler] = [Slot::Source, Slot::Scaler]
            .map(|control| theme::source_look(view.session.values.pick(control.of(slot), SOURCES)));
        let or = |control: Slot, name: String, empty: &str| {
            if view.session.values.is_on(control.of(slot)) { name } else { empty.to_owned() }
        };
        let destination = view.session.values.destination(slot);
        let labels = [
            or(Slot::Source, source.1.into(), "Source"),
            or(Slot::Scaler, format!("× {}", scaler.1), "×"),
            destination.map_or("Destination".into(), |id| id.spec().name.clone()),
        ];
        view.bare_menu(Slot::Source.of(slot), next(48.0), &labels[0], source.0);
        view.bare_menu(Slot::Scaler.of(slot), next(50.0), &labels[1], scaler.0);
        view.bar(Slot::Amount.of(slot), next(56.0), source.0);
        view.bare_menu(Slot::Destination.of(slot), cell, &labels[2], theme::TEXT);
    }
}

/// A framed part of a tab. Returns its title bar and its body.
fn section(view: &View, rect: Rect, title: &str, color: Color32) -> (Rect, Rect) {
    let parts = panel(view.ui, rect, title, color);
    view.ui.painter().rect_stroke(rect, theme::RADIUS + 2.0, (1.0, theme::CONTROL), egui::StrokeKind::Inside);
    parts
}

/// Each effect gets room by the number of its knobs. Its other controls go in its title bar.
fn effects(view: &mut View, mut rect: Rect) {
    let is_knob = |id: &ParamId| id.spec().kind.is_continuous();
    let all_knobs = ParamId::all().filter(|id| id.spec().section == Section::Effect).filter(is_knob).count();
    let knob_width = (rect.width() - GAP * (EFFECTS.len() - 1) as f32) / all_knobs as f32;
    for (n, effect) in EFFECTS.iter().enumerate() {
        let (knobs, choices): (Vec<_>, Vec<_>) = ParamId::on_panel(Section::Effect, n).partition(is_knob);
        let (mut bar, body) = section(view, rect.cut_left(knob_width * knobs.len() as f32), effect.name, theme::GREEN);
        for &id in choices.iter().rev() {
            let spec = id.spec();
            if matches!(effect.controls[spec.control].range, Range::Switch) {
                view.switch(id, bar.cut_right(76.0), spec.label);
            } else {
                let label = format!("{} {}", spec.label, spec.kind.display(view.session.values.get(id)));
                view.labelled_menu(id, bar.cut_right(92.0), &label);
            }
        }
        let size = vec2(body.width() / knobs.len() as f32, body.height());
        let cells = (0..).map(|place| Rect::from_min_size(body.min + vec2(size.x * place as f32, 0.0), size));
        view.knobs(knobs, cells);
    }
}

fn arpeggiator(view: &mut View, mut rect: Rect) {
    let (mut bar, mut body) = section(view, rect.cut_left(660.0), "Pattern", theme::VIOLET);
    view.switch(Arp::Latch, bar.cut_right(60.0), "Latch");
    let state = if view.session.values.is_on(Arp::On) { "On" } else { "Off" };
    view.switch(Arp::On, bar.cut_right(60.0), state);
    let [order, rate] = body.cut_left(390.0).two_buttons();
    view.segments(Arp::Mode, order);
    view.labelled_menu(
        Arp::Rate.into(),
        rate,
        &format!("Each step is {}", ARP_RATES[view.session.values.get(Arp::Rate) as usize].0),
    );
    view.knobs([Arp::Octaves, Arp::Gate, Arp::Swing], body.columns::<3>(0.0));

    // Sixteen steps of a triad, placed by the rules that the arpeggiator itself follows.
    const STEPS: usize = 16;
    let (_, body) = section(view, rect, "A triad would play", theme::SOFT_TEXT);
    let (values, picture) = (&view.session.values, body.with_max_y(body.max.y - 2.0));
    let (area, notes) = (picture.shrink(5.0), 3 * (values.get(Arp::Octaves) as usize + 1));
    view.ui.painter().rect_filled(picture, theme::RADIUS, theme::WELL);
    let x_of = |steps: f64| area.min.x + area.width() * steps as f32 / STEPS as f32;
    let start = |step: usize| step as f64 + (step % 2) as f64 * values.position(Arp::Swing).real() / 2.0;
    for step in 0..STEPS {
        view.ui.painter().vline(x_of(step as f64), picture.y_range(), (1.0, theme::GRID));
        let (place, height) = (
            octavolt_engine::place_in_pattern(values.pick(Arp::Mode, PATTERNS), step, notes),
            area.height() / notes as f32,
        );
        let end = start(step) + (start(step + 1) - start(step)) * values.quantity(Arp::Gate) / 100.0;
        let note = Rect::from_min_max(
            pos2(x_of(start(step)), area.max.y - height * (place + 1) as f32),
            pos2(x_of(end), area.max.y - height * place as f32 - 1.0),
        );
        view.ui.painter().rect_filled(note, 2.0, view.colors(Arp::Mode.into()).0);
    }
}

fn voice(view: &mut View, mut rect: Rect) -> Option<Wanted> {
    let (_, mut body) = section(view, rect.cut_left(410.0), "Voices", theme::SAND);
    let [mode, priority] = body.cut_left(156.0).two_buttons();
    view.segments(Voice::Mode, mode);
    view.segments(Voice::Priority, priority);
    let [label, glide_mode] = body.cut_right(104.0).two_buttons();
    caption(view.ui, label, "Glide when");
    view.segments(Voice::GlideMode, glide_mode);
    view.knobs([Voice::Polyphony, Voice::Glide], body.columns::<2>(0.0));

    let (mut bar, body) = section(view, rect.cut_left(390.0), "Pitch", theme::SAND);
    view.switch(Voice::Mpe, bar.cut_right(60.0), "MPE");
    view.knobs(
        [Voice::Transpose, Voice::Tune, Voice::Drift, Voice::BendRange, Voice::MpeRange].map(ParamId::from),
        body.columns::<5>(0.0),
    );

    let (_, body) = section(view, rect, "Scala tuning", theme::SAND);
    let (assets, [scale, mapping]) = (view.session.assets(), body.two_buttons());
    let mut wanted = None;
    let files = [
        (Wanted::Scale, assets.tuning.scale(), "Equal temperament", scale),
        (Wanted::Mapping, assets.tuning.mapping(), "From middle C", mapping),
    ];
    for (kind, file, otherwise, mut row) in files {
        wanted = wanted.or(button(view.ui, row.cut_left(104.0), &format!("Load {}…", kind.name()), None, true)
            .clicked()
            .then_some(kind));
        if button(view.ui, row.cut_right(48.0), "Clear", None, file.is_some()).clicked() {
            let kept = |other: Wanted, file: Option<&ScalaFile>| file.filter(|_| other != kind).cloned();
            let tuning =
                Tuning::new(kept(Wanted::Scale, assets.tuning.scale()), kept(Wanted::Mapping, assets.tuning.mapping()));
            view.session
                .report(tuning)
                .into_iter()
                .for_each(|tuning| view.session.set_assets(Assets { tuning, ..assets.clone() }));
        }
        view.ui.painter().rect_filled(row, theme::RADIUS, theme::WELL);
        caption(view.ui, row.shrink(4.0), file.map_or(otherwise, |file| &file.name));
    }
    wanted
}
