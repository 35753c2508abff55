//! The modulation area, which is always visible: the source chips, envelopes, LFOs, shapes and macros.

use crate::displays::{self, waves::WaveformDisplays};
use crate::drawn_shape::{DrawnShape, SHAPE_TEMPLATES};
use crate::layout::{RectCut, caption, panel_frame};
use crate::panel_id::PanelId;
use crate::theme::{self, KNOB_HEIGHT};
use crate::widgets::{View, button, dropdown, menu_item, toggle};
use egui::Rect;
use octavolt_patch::LFO_SOURCES;
use octavolt_patch::table::*;

/// The selected tabs, and the shape editor's snap setting.
#[derive(Default)]
pub struct Modulators {
    envelope: usize,
    /// An index into [`LFO_SOURCES`].
    lfo: usize,
    /// Whether a shape's points snap to its grid.
    snaps: bool,
}

/// Shows the row of source chips. Each is as wide as its label, plus an equal part of the spare width.
pub fn chips(view: &mut View, mut rect: Rect) {
    const SPACING: f32 = 2.0;
    let first = || Source::ENVELOPES.into_iter().chain(LFO_SOURCES.iter().map(|lfo| lfo.source)).chain(Source::MACROS);
    let others = SOURCES[1..].iter().map(|entry| entry.1).filter(|source| first().all(|other| other != *source));
    let width = |source| {
        view.ui.painter().layout_no_wrap(theme::source_style(source).1.into(), theme::small(), theme::TEXT).size().x
    };
    let chips = Vec::from_iter(first().chain(others).map(|source| (source, width(source))));
    let spare = (rect.width() + SPACING - chips.iter().map(|chip| chip.1).sum::<f32>()) / chips.len() as f32;
    for (source, width) in chips {
        view.source_chip(source, rect.with_max_x(rect.min.x + width + spare - SPACING));
        rect.min.x += width + spare;
    }
}

/// Shows a tab for each source, and updates `shown` when one is clicked.
fn tabs(view: &View, bar: &mut Rect, width: f32, sources: impl Iterator<Item = Source>, shown: &mut usize) {
    for (n, source) in sources.enumerate() {
        let color = theme::source_style(source).0;
        if toggle(view.ui, bar.with_max_x(bar.min.x + width), source.name(), n == *shown, color).clicked() {
            *shown = n;
        }
        bar.min.x += width + 2.0;
    }
}

/// Paints a panel, and returns the areas of its title bar, its display and its row of knobs.
fn areas(view: &mut View, panel: PanelId, rect: Rect) -> [Rect; 3] {
    let (bar, body) = view.panel_with_menu(panel, rect, "", theme::TEXT);
    let (display, knobs) = body.split_top_bottom_at_y(body.max.y - KNOB_HEIGHT);
    [bar, display.with_max_y(display.max.y - 2.0), knobs]
}

impl Modulators {
    pub fn show(&mut self, view: &mut View, waves: &WaveformDisplays, mut rect: Rect) {
        self.envelope(view, rect.cut_left(452.0));
        let macros = rect.cut_right(226.0);
        self.lfo(view, waves, rect);
        self::macros(view, macros);
    }

    fn envelope(&mut self, view: &mut View, rect: Rect) {
        let [mut bar, display, knobs] = areas(view, PanelId::Envelope(self.envelope), rect);
        tabs(view, &mut bar, 64.0, Source::ENVELOPES.into_iter(), &mut self.envelope);
        let of = |control: Env| control.of(self.envelope);
        view.segments(of(Env::Trigger), bar.cut_right(88.0));
        view.switch(of(Env::Loop), bar.cut_right(48.0), "Loop");
        displays::envelope::show(view, self.envelope, display);
        let cells = knobs.columns::<9>(0.0);
        view.knobs([Env::Delay, Env::Attack, Env::Hold, Env::Decay, Env::Sustain, Env::Release].map(of), cells);
        let curves = [(Env::AttackCurve, "A Curve"), (Env::DecayCurve, "D Curve"), (Env::ReleaseCurve, "R Curve")];
        for ((curve, label), &cell) in curves.into_iter().zip(&cells[6..]) {
            view.labelled_knob(of(curve), cell, label);
        }
    }

    fn lfo(&mut self, view: &mut View, waves: &WaveformDisplays, rect: Rect) {
        let panel = LFO_SOURCES[self.lfo].shape.map_or(PanelId::Lfo(self.lfo), PanelId::Shape);
        let [mut bar, mut display, knobs] = areas(view, panel, rect);
        tabs(view, &mut bar, 64.0, LFO_SOURCES.iter().map(|lfo| lfo.source), &mut self.lfo);
        let (lfo, cells) = (&LFO_SOURCES[self.lfo], knobs.columns::<9>(0.0));
        let side = display.cut_right(118.0);
        let [sync, shared, unipolar] = side.rows(0.0).map(RectCut::button_strip);
        let division = DIVISIONS[view.session.values.get(lfo.sync) as usize].0;
        view.labelled_menu(lfo.sync, sync, &format!("Sync {division}"));
        view.switch(lfo.is_shared, shared, "Shared");
        view.switch(lfo.is_unipolar, unipolar, "Unipolar");
        view.knobs([lfo.rate, lfo.fade, lfo.phase], cells);
        let menu = bar.with_min_x(side.min.x);
        let Some(n) = lfo.shape else {
            view.menu(Lfo::Wave.of(self.lfo), menu);
            waves.lfo(view, self.lfo, display);
            if self.lfo == 0 {
                caption(view.ui, cells[3], "moves →");
                view.knobs(
                    [LfoDepth::Pitch, LfoDepth::Width, LfoDepth::Cutoff, LfoDepth::Amp, LfoDepth::Wheel],
                    cells.into_iter().skip(4),
                );
            }
            return;
        };
        view.knobs([Shape::Smooth, Shape::Points].map(|control| control.of(n)), cells.into_iter().skip(3));
        view.menu(Shape::Run.of(n), menu);
        let [steps, snap, templates] = cells[5].union(cells[8]).button_strip().columns(3.0);
        view.switch(Shape::Steps.of(n), steps, "Steps");
        self.snaps ^= toggle(view.ui, snap, "Snap", self.snaps, theme::MINTS[n]).clicked();
        dropdown(&button(view.ui, templates, "Forms…", None, true), |ui| {
            for template in SHAPE_TEMPLATES.into_iter().filter(|template| menu_item(ui, 100.0, template.0, false)) {
                DrawnShape::from_template(template).store(view.session, n);
            }
        });
        displays::shape::show(view, n, self.snaps, display);
    }
}

fn macros(view: &mut View, rect: Rect) {
    let (_, body) = panel_frame(view.ui, rect, "Macros", theme::PINKS[0]);
    for (n, cell) in body.rows::<2>(0.0).map(|row| row.columns::<4>(0.0)).concat().into_iter().enumerate() {
        view.macro_knob(n, cell);
    }
}
