//! The panels of the two filters and of their routing.

use crate::displays::{filter, flow};
use crate::layout::RectCut;
use crate::panel_id::PanelId;
use crate::theme::{self, BUTTON_HEIGHT, KNOB_HEIGHT};
use crate::widgets::View;
use egui::Rect;
use octavolt_patch::table::*;

/// Shows filter `n`. Controls that its model does not use are left out, and the others close up.
pub fn slot(view: &mut View, n: usize, rect: Rect) {
    let (mut bar, body) = view.panel_with_menu(PanelId::Filter(n), rect, &PanelId::Filter(n).name(), theme::TEAL);
    let (used, of) = (view.session.values.filter_controls(n), |control: Filter| control.of(n));
    if !used.types.is_empty() {
        view.menu(of(Filter::Type), bar.cut_right(76.0));
    }
    view.menu(of(Filter::Model), bar);

    let (mut upper, knobs) = body.split_top_bottom_at_y(body.max.y - KNOB_HEIGHT);
    let cells = knobs.columns::<5>(0.0);
    upper.max.y -= 2.0;
    if used.cutoff.is_none() {
        view.knob(of(Filter::Drive), cells[2]);
        return filter::show(view, n, upper);
    }
    if n > 0 && view.session.values.is_on(FilterPair::Link) {
        view.knob(FilterPair::Offset, cells[0]);
    } else {
        view.model_knob(of(Filter::Cutoff), cells[0], used.cutoff);
    }
    match used.bandwidth {
        Some(_) => view.labelled_knob(of(Filter::Bandwidth), cells[1], "Width"),
        None => view.labelled_knob(of(Filter::Resonance), cells[1], "Reso"),
    }
    view.knobs([Filter::Drive, Filter::Env, Filter::Keytrack].map(of), cells.into_iter().skip(2));

    let mut side = upper.cut_right(96.0);
    let mut next = || {
        let row = side.with_max_y(side.min.y + BUTTON_HEIGHT);
        side.min.y += BUTTON_HEIGHT + 4.0;
        row
    };
    if used.has_slope {
        view.segments(of(Filter::Slope), next());
    }
    if let Some(label) = used.shape {
        view.labelled_bar(of(Filter::Shape), next(), label);
    }
    if used.can_fix_width {
        view.switch(of(Filter::FixedWidth), next(), "Fixed width");
    }
    if used.can_invert {
        view.switch(of(Filter::Invert), next(), "Invert");
    }
    view.labelled_bar(of(Filter::Stereo), next(), "Stereo");
    view.labelled_bar(of(Filter::Fm), next(), "FM");
    let source = FILTER_FM_SOURCES[view.session.values.get(of(Filter::FmSource)) as usize].0;
    view.labelled_menu(of(Filter::FmSource), next(), &format!("From {source}"));
    filter::show(view, n, upper);
}

pub fn routing(view: &mut View, rect: Rect) {
    let (bar, mut body) = view.panel_with_menu(PanelId::Routing, rect, "", theme::TEAL);
    view.menu(FilterPair::Routing, bar);
    let routing = view.session.values.choice(FilterPair::Routing, ROUTINGS);
    body.max.y -= 2.0;
    view.switch(FilterPair::Link, body.cut_bottom(BUTTON_HEIGHT), "Link cutoffs");
    if routing != Routing::Serial {
        view.labelled_bar(FilterPair::Balance.into(), body.cut_bottom(BUTTON_HEIGHT), "Balance");
    }
    flow::show(view, body);
}
