//! The filters' frequency response display. Dragging it sets the cutoff and the resonance.

use super::*;
use crate::widgets::View;
use octavolt_dsp::filter::{MAX_CUTOFF, ModelInfo, OFF, ResponseParams};
use octavolt_dsp::volts;
use octavolt_patch::table::{CUTOFF_HZ, FILTERS, Filter, FilterPair, ROUTINGS, Routing};
use octavolt_patch::{ParamId, Values};

/// The gains at the bottom and the top of the display.
const RANGE_DB: [f32; 2] = [-42.0, 30.0];

/// The frequency response of the two filters, from their base values or from a voice's modulated values.
pub struct Response {
    slots: [(&'static ModelInfo, ResponseParams); FILTERS],
    routing: Routing,
    /// The balance between the filters, from −1 to 1.
    balance: f64,
    rate: f64,
}

impl Response {
    /// Creates the response. `value_of` gives each parameter's value, and `cutoffs` are in hertz.
    fn new(values: &Values, value_of: impl Fn(ParamId) -> i32, cutoffs: [f64; FILTERS], rate: f64) -> Self {
        let plain = |id: ParamId| id.spec().range.to_plain(value_of(id));
        let analysis = |n: usize| ResponseParams {
            mode: values.filter_mode(n),
            cutoff: (cutoffs[n].clamp(CUTOFF_HZ[0], CUTOFF_HZ[1]) / rate).min(MAX_CUTOFF),
            resonance: plain(Filter::Resonance.of(n)) / 100.0,
            shape: plain(Filter::Shape.of(n)) / 100.0,
            bandwidth: plain(Filter::Bandwidth.of(n)) / rate,
            kilohertz: 1000.0 / rate,
        };
        Self {
            slots: std::array::from_fn(|n| (values.filter_model(n), analysis(n))),
            routing: values.choice(FilterPair::Routing, ROUTINGS),
            balance: plain(FilterPair::Balance.into()) / 100.0,
            rate,
        }
    }

    pub fn from_base_values(values: &Values, rate: f64) -> Self {
        let [first, unlinked] = [0, 1].map(|n| values.plain(Filter::Cutoff.of(n)));
        let second = if values.is_on(FilterPair::Link) {
            first * (values.plain(FilterPair::Offset) / 12.0).exp2()
        } else {
            unlinked
        };
        Self::new(values, |id| values.get(id), [first, second], rate)
    }

    fn cutoff(&self, n: usize) -> f64 {
        self.slots[n].1.cutoff * self.rate
    }

    /// Returns the small-signal gain in decibels of filter `slot`, or of both filters for `None`. With Split routing,
    /// the latter is the gain for a source that feeds both.
    pub fn gain(&self, slot: Option<usize>, hertz: f64) -> f64 {
        let of = |n: usize| (self.slots[n].0.response)(&self.slots[n].1, hertz / self.rate);
        let weights = [1.0 - self.balance, 1.0 + self.balance];
        let gain = match (slot, self.routing) {
            (Some(n), _) => of(n),
            (None, Routing::Serial) => of(0) * of(1),
            (None, Routing::Parallel) => (of(0) * weights[0] + of(1) * weights[1]) / 2.0,
            (None, Routing::Split) => of(0) * weights[0].min(1.0) + of(1) * weights[1].min(1.0),
        };
        10.0 * gain.norm_sqr().max(1e-18).log10()
    }

    fn curve(&self, slot: Option<usize>, area: Rect) -> Vec<Pos2> {
        let points = area.width() as usize;
        let log_spaced = (0..=points).map(|i| f64::from(hertz_at(i as f32 / points as f32)));
        // Add the cutoffs' harmonics, where a comb filter has peaks that could fall between two points.
        let peaks = (0..FILTERS).flat_map(|n| (1..=12).map(move |harmonic| self.cutoff(n) * f64::from(harmonic)));
        let mut frequencies = Vec::from_iter(log_spaced.chain(peaks.filter(|hertz| *hertz <= CUTOFF_HZ[1])));
        frequencies.sort_by(f64::total_cmp);
        frequencies
            .into_iter()
            .map(|hertz| pos2(x_of(area, hertz as f32), y_of(area, self.gain(slot, hertz))))
            .collect()
    }
}

fn y_of(area: Rect, decibels: f64) -> f32 {
    egui::remap_clamp(decibels as f32, RANGE_DB[0]..=RANGE_DB[1], area.max.y..=area.min.y + 4.0)
}

/// Shows the response of filter `n`, with the combined response of both filters over it.
pub fn show(view: &mut View, n: usize, rect: Rect) {
    let painter = paint_background(view.ui, rect);
    let area = rect.with_max_y(rect.max.y - AXIS_HEIGHT).shrink2(egui::vec2(5.0, 0.0));
    let name = format!("{} curve", Filter::Model.of(n).spec().group);
    let response = interact_named(view.ui, rect, &name, Sense::DRAG).on_hover_cursor(egui::CursorIcon::Grab);
    let used = view.session.values.filter_controls(n);
    let is_linked = n > 0 && view.session.values.is_on(FilterPair::Link);
    let horizontal = if is_linked { FilterPair::Offset.into() } else { Filter::Cutoff.of(n) };
    view.drag(horizontal, &response, response.drag_delta().x / area.width());
    let (vertical, sign) = if used.bandwidth.is_some() { (Filter::Bandwidth, 1.0) } else { (Filter::Resonance, -1.0) };
    view.drag(vertical.of(n), &response, sign * response.drag_delta().y / (0.6 * area.height()));

    frequency_grid(&painter, area);
    frequency_labels(view.ui, area);
    painter.hline(rect.x_range(), y_of(area, 0.0), (1.0, theme::CONTROL));
    let (session, color) = (&view.session, view.colors(horizontal).0);
    // At higher sample rates the filters keep their 48 kHz response.
    let rate = f64::from(session.shared.monitor.sample_rate()).min(48_000.0);
    if session.live.voices > 0 && used.cutoff.is_some() {
        let cutoffs = session.live.voice.cutoffs.map(volts::to_hertz);
        let modulated = Response::new(&session.values, |id| session.live_value(id), cutoffs, rate);
        line(&painter, &modulated.curve(Some(n), area), (1.0, Color32::WHITE.gamma_multiply(0.6)));
    }
    let base = Response::from_base_values(&session.values, rate);
    trace(&painter, base.curve(Some(n), area), area.max.y, color);
    if base.routing != Routing::Serial || session.values.get(Filter::Model.of(1 - n)) as usize != OFF {
        line(&painter, &base.curve(None, area), (1.2, theme::SAND));
    }
    if used.cutoff.is_some() {
        let at = pos2(x_of(area, base.cutoff(n) as f32), y_of(area, base.gain(Some(n), base.cutoff(n)).max(-30.0)));
        handle(&painter, at, color, response.hovered() || response.dragged());
    }
}
