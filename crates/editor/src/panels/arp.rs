//! The Arpeggiator page: its settings, its steps and a preview of the pattern.

use crate::layout::{RectCut, caption, panel_frame};
use crate::panel_id::PanelId;
use crate::theme::{self, BUTTON_HEIGHT, GAP};
use crate::widgets::View;
use egui::{Rect, pos2};
use octavolt_engine::{PatternStep, index_in_pattern};
use octavolt_patch::table::*;

const LABEL_WIDTH: f32 = 64.0;

pub fn show(view: &mut View, mut rect: Rect) {
    let (mut bar, mut body) = view.panel_with_menu(PanelId::Arp, rect.cut_top(94.0), "Arpeggiator", theme::VIOLET);
    let state = if view.session.values.is_on(Arp::On) { "On" } else { "Off" };
    view.switch(Arp::On, bar.cut_left(60.0), state);
    view.switch(Arp::Latch, bar.cut_left(60.0), "Latch");
    let [order, rate] = body.cut_left(520.0).button_pair();
    view.segments(Arp::Mode, order);
    let length = ARP_RATES[view.session.values.get(Arp::Rate) as usize].0;
    view.labelled_menu(Arp::Rate.into(), rate.with_max_x(rate.min.x + 174.0), &format!("Each step is {length}"));
    view.knobs([Arp::Octaves, Arp::Gate, Arp::Swing, Arp::Steps], body.columns::<4>(0.0));
    steps(view, rect.cut_top(212.0));
    preview(view, rect);
}

fn steps(view: &mut View, rect: Rect) {
    let (bar, mut body) = panel_frame(view.ui, rect, "Steps", theme::VIOLET);
    body.max.y -= 2.0;
    let numbers = bar.with_min_x(body.min.x + LABEL_WIDTH + GAP).columns::<MAX_STEPS>(3.0);
    numbers.into_iter().enumerate().for_each(|(n, cell)| caption(view.ui, cell, &(n + 1).to_string()));
    let rows = [
        (ArpStep::Kind, BUTTON_HEIGHT),
        (ArpStep::Transpose, 66.0),
        (ArpStep::Velocity, 36.0),
        (ArpStep::Length, 36.0),
    ];
    for (control, height) in rows {
        let mut row = body.cut_top(height);
        caption(view.ui, row.cut_left(LABEL_WIDTH), control.of(0).spec().label);
        for (n, cell) in row.columns::<MAX_STEPS>(3.0).into_iter().enumerate() {
            match control {
                ArpStep::Kind => view.menu(control.of(n), cell),
                _ => view.column_bar(control.of(n), cell),
            }
        }
    }
}

/// Shows a piano roll of sixteen steps of a triad, following the arpeggiator's own rules.
fn preview(view: &mut View, rect: Rect) {
    const TRIAD: [i32; 3] = [0, 4, 7];
    let (_, body) = panel_frame(view.ui, rect, "A triad would play", theme::SOFT_TEXT);
    let display = body.with_max_y(body.max.y - 2.0).with_min_x(body.min.x + LABEL_WIDTH + GAP);
    let (values, painter) = (&view.session.values, view.ui.painter());
    let (pattern, octaves) = (values.choice(Arp::Mode, ARP_MODES), values.get(Arp::Octaves) as usize + 1);
    let start = |step: usize| step as f64 + (step % 2) as f64 * values.normalized(Arp::Swing).real() / 2.0;
    let (mut notes, mut count, mut is_rest) = (Vec::new(), 0, true);
    for step in 0..MAX_STEPS {
        let pattern_step = PatternStep::at(step as i128, values);
        if std::mem::replace(&mut is_rest, pattern_step.kind == StepKind::Rest) || pattern_step.kind != StepKind::Tie {
            count += usize::from(!is_rest);
        }
        let indices = match pattern {
            _ if is_rest => 0..0,
            ArpMode::Chord => 3 * ((count - 1) % octaves)..3 * ((count - 1) % octaves + 1),
            _ => {
                let index = index_in_pattern(pattern, count - 1, 3 * octaves);
                index..index + 1
            }
        };
        let times = [start(step), start(step) + (start(step + 1) - start(step)) * pattern_step.gate.real()];
        let pitch = |index: usize| TRIAD[index % 3] + 12 * (index / 3) as i32 + i32::from(pattern_step.transposition);
        notes.extend(indices.map(|index| (pitch(index), times)));
    }
    painter.rect_filled(display, theme::RADIUS, theme::WELL);
    let x_of = |steps: f64| display.min.x + display.width() * steps as f32 / MAX_STEPS as f32;
    (1..MAX_STEPS).for_each(|step| _ = painter.vline(x_of(step as f64), display.y_range(), (1.0, theme::GRID)));
    let (low, high) = notes.iter().fold((0, 7), |(low, high), note| (note.0.min(low), note.0.max(high)));
    for (pitch, [from, to]) in notes {
        let y = egui::remap(pitch as f32, low as f32..=high as f32, display.max.y - 8.0..=display.min.y + 8.0);
        let note = Rect::from_min_max(pos2(x_of(from), y - 2.5), pos2(x_of(to), y + 2.5));
        painter.rect_filled(note, 1.0, view.colors(Arp::Mode.into()).0);
    }
}
