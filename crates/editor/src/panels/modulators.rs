//! The sources' chips, the envelopes, the LFOs, the shapes and the macros, which are always in view.

use crate::displays::{envelope as outline, shape as canvas, waves::Waves};
use crate::drawing::{Drawing, FORMS};
use crate::layout::{Cut, caption, panel};
use crate::parts::Part;
use crate::theme::{self, KNOB_HEIGHT};
use crate::widgets::{View, button, is_chosen, menu_under, toggle};
use egui::Rect;
use octavolt_patch::LFO_SOURCES;
use octavolt_patch::table::*;

/// What is on view.
#[derive(Default)]
pub struct Modulators {
    envelope: usize,
    /// One of [`CYCLES`].
    cycle: usize,
    /// Whether a shape's points keep to its grid.
    snaps: bool,
}

/// Each chip is as wide as its name.
pub fn chips(view: &mut View, mut rect: Rect) {
    const BETWEEN: f32 = 2.0;
    let first =
        || Source::ENVELOPES.into_iter().chain(LFO_SOURCES.iter().map(|cycle| cycle.source)).chain(Source::MACROS);
    let others = SOURCES[1..].iter().map(|entry| entry.1).filter(|source| first().all(|other| other != *source));
    let width = |source| {
        view.ui.painter().layout_no_wrap(theme::source_look(source).1.into(), theme::small(), theme::TEXT).size().x
    };
    let chips = Vec::from_iter(first().chain(others).map(|source| (source, width(source))));
    let spare = (rect.width() + BETWEEN - chips.iter().map(|chip| chip.1).sum::<f32>()) / chips.len() as f32;
    for (source, width) in chips {
        view.source_chip(source, rect.with_max_x(rect.min.x + width + spare - BETWEEN));
        rect.min.x += width + spare;
    }
}

/// Buttons that choose one of these sources.
fn tabs(view: &View, bar: &mut Rect, width: f32, sources: impl Iterator<Item = Source>, shown: &mut usize) {
    for (n, source) in sources.enumerate() {
        let color = theme::source_look(source).0;
        if toggle(view.ui, bar.with_max_x(bar.min.x + width), source.name(), n == *shown, color).clicked() {
            *shown = n;
        }
        bar.min.x += width + 2.0;
    }
}

/// A panel's title bar, its picture and its row of knobs.
fn areas(view: &mut View, part: Part, rect: Rect) -> [Rect; 3] {
    let (bar, body) = view.part_panel(part, rect, "", theme::TEXT);
    let (picture, knobs) = body.split_top_bottom_at_y(body.max.y - KNOB_HEIGHT);
    [bar, picture.with_max_y(picture.max.y - 2.0), knobs]
}

impl Modulators {
    pub fn show(&mut self, view: &mut View, waves: &Waves, mut rect: Rect) {
        self.envelope(view, rect.cut_left(452.0));
        let macros = rect.cut_right(226.0);
        self.cycle(view, waves, rect);
        self::macros(view, macros);
    }

    fn envelope(&mut self, view: &mut View, rect: Rect) {
        let [mut bar, picture, knobs] = areas(view, Part::Envelope(self.envelope), rect);
        tabs(view, &mut bar, 64.0, Source::ENVELOPES.into_iter(), &mut self.envelope);
        let of = |control: Env| control.of(self.envelope);
        view.segments(of(Env::Trigger), bar.cut_right(88.0));
        view.switch(of(Env::Loop), bar.cut_right(48.0), "Loop");
        outline::show(view, self.envelope, picture);
        let cells = knobs.columns::<9>(0.0);
        view.knobs([Env::Delay, Env::Attack, Env::Hold, Env::Decay, Env::Sustain, Env::Release].map(of), cells);
        let curves = [(Env::AttackCurve, "A Curve"), (Env::DecayCurve, "D Curve"), (Env::ReleaseCurve, "R Curve")];
        curves
            .into_iter()
            .zip(&cells[6..])
            .for_each(|((curve, label), &cell)| view.labelled_knob(of(curve), cell, label));
    }

    fn cycle(&mut self, view: &mut View, waves: &Waves, rect: Rect) {
        let part = LFO_SOURCES[self.cycle].shape.map_or(Part::Lfo(self.cycle), Part::Shape);
        let [mut bar, mut picture, knobs] = areas(view, part, rect);
        tabs(view, &mut bar, 64.0, LFO_SOURCES.iter().map(|cycle| cycle.source), &mut self.cycle);
        let (cycle, cells) = (&LFO_SOURCES[self.cycle], knobs.columns::<9>(0.0));
        let side = picture.cut_right(118.0);
        let [sync, shared, unipolar] = side.rows(0.0).map(Cut::button);
        let division = DIVISIONS[view.session.values.get(cycle.sync) as usize].0;
        view.labelled_menu(cycle.sync, sync, &format!("Sync {division}"));
        view.switch(cycle.is_shared, shared, "Shared");
        view.switch(cycle.is_unipolar, unipolar, "Unipolar");
        view.knobs([cycle.rate, cycle.fade, cycle.phase], cells);
        let kind = bar.with_min_x(side.min.x);
        let Some(n) = cycle.shape else {
            view.menu(Lfo::Wave.of(self.cycle), kind);
            waves.lfo(view, self.cycle, picture);
            if self.cycle == 0 {
                caption(view.ui, cells[3], "moves →");
                view.knobs(
                    [LfoDepth::Pitch, LfoDepth::Width, LfoDepth::Cutoff, LfoDepth::Amp, LfoDepth::Wheel],
                    cells.into_iter().skip(4),
                );
            }
            return;
        };
        view.knobs([Shape::Smooth, Shape::Points].map(|control| control.of(n)), cells.into_iter().skip(3));
        view.menu(Shape::Run.of(n), kind);
        let [steps, snap, forms] = cells[5].union(cells[8]).button().columns(3.0);
        view.switch(Shape::Steps.of(n), steps, "Steps");
        self.snaps ^= toggle(view.ui, snap, "Snap", self.snaps, theme::MINTS[n]).clicked();
        menu_under(&button(view.ui, forms, "Forms…", None, true), |ui| {
            for form in FORMS.into_iter().filter(|form| is_chosen(ui, 100.0, form.0, false)) {
                Drawing::of_form(form).store(view.session, n);
            }
        });
        canvas::show(view, n, self.snaps, picture);
    }
}

fn macros(view: &mut View, rect: Rect) {
    let (_, body) = panel(view.ui, rect, "Macros", theme::PINKS[0]);
    for (n, cell) in body.rows::<2>(0.0).map(|row| row.columns::<4>(0.0)).concat().into_iter().enumerate() {
        view.macro_knob(n, cell);
    }
}
