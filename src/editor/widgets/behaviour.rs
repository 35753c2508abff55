//! What mouse and keys do to any control of a parameter.

use super::View;
use crate::editor::routing::can_reach;
use crate::editor::theme;
use egui::{Event, EventFilter, Id, Key, Rect, Response, Role, Sense, Ui, WidgetInfo};
use octavolt_engine::patch::table::{Filter, Osc, Slot, Source};
use octavolt_engine::patch::{Kind, Measure, ParamId, Values};

/// Points of dragging for a knob's whole travel.
const TRAVEL: f32 = 200.0;
const FINE: f32 = 0.1;
/// The share of the travel for one notch of the wheel or one press of an arrow key.
const NUDGE: f32 = 0.01;

/// The notches that the wheel has turned in this frame, upwards.
fn wheel_notches(ui: &Ui) -> f32 {
    let notches = |event: &Event| match event {
        Event::MouseWheel { unit: egui::MouseWheelUnit::Point, delta, .. } => delta.y / 20.0,
        Event::MouseWheel { delta, .. } => delta.y,
        _ => 0.0,
    };
    ui.input(|input| input.events.iter().map(notches).sum())
}

/// A model explains itself and its own controls.
fn tip(values: &Values, id: ParamId) -> &'static str {
    let own = if id.is(Osc::Model) {
        values.oscillator_model(id.spec().panel).about
    } else if id.is(Osc::Shape) || id.is(Osc::Color) {
        values.oscillator_model(id.spec().panel).controls
    } else if id.is(Filter::Model) {
        values.filter_model().about
    } else {
        ""
    };
    if own.is_empty() { id.spec().tip } else { own }
}

/// The nearest round value.
fn snapped(kind: &Kind, value: i32) -> i32 {
    let quantity = kind.quantity(value);
    let multiple = |size: f64| (quantity / size).round() * size;
    kind.value_of(match kind.measure() {
        Measure::Hertz | Measure::Milliseconds | Measure::Seconds if quantity > 0.0 => {
            let decade = 10f64.powf(quantity.log10().floor());
            let series = [1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0, 10.0].map(|round| round * decade);
            series.into_iter().min_by(|a, b| (a - quantity).abs().total_cmp(&(b - quantity).abs())).unwrap_or(quantity)
        }
        Measure::Semitones if !kind.is_continuous() => multiple(12.0),
        Measure::Percent | Measure::Cents => multiple(5.0),
        _ => multiple(1.0),
    })
}

impl View<'_> {
    /// Claims `rect` for a parameter, with the wheel, the keys, the tooltip and the menu.
    pub(super) fn control(&mut self, id: ParamId, rect: Rect, sense: Sense) -> Response {
        let (spec, response) = (id.spec(), self.ui.interact(rect, self.ui.scope_id().with(id), sense));
        response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, &spec.name));
        if response.clicked() || response.drag_started() {
            response.request_focus();
        }
        let mut steps = if response.hovered() { wheel_notches(self.ui) } else { 0.0 };
        if response.has_focus() {
            steps += self.keys(id, &response);
        }
        if steps != 0.0 {
            let (value, last) = (self.session.values.get(id), spec.kind.last());
            let fine = if self.ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
            let change = if spec.kind.is_continuous() {
                steps * fine * NUDGE * last as f32
            } else {
                self.whole_steps(response.id, steps)
            };
            self.session.nudge(id, value.saturating_add(change.round() as i32));
        }
        if !self.ui.input(|input| input.pointer.any_down()) && self.typing.is_none() {
            response.clone().on_hover_ui(|ui| {
                ui.label(egui::RichText::new(&spec.name).font(theme::bold(12.0)));
                ui.label(tip(&self.session.values, id));
            });
        }
        // A control inside a menu has no menu of its own.
        if !egui::containers::menu::is_in_menu(self.ui) {
            self.context_menu(id, &response);
        }
        if self.session.link.midi.learning() == Some(id) {
            self.ui.painter().rect_stroke(rect, theme::RADIUS, (1.5, theme::ALARM), egui::StrokeKind::Inside);
        }
        response
    }

    /// A touchpad sends parts of a notch, which add up to steps.
    fn whole_steps(&self, widget: Id, steps: f32) -> f32 {
        self.ui.data_mut(|data| {
            let owed = data.get_temp_mut_or_default::<f32>(widget.with("wheel"));
            let total = *owed + steps;
            *owed = total.fract();
            total.trunc()
        })
    }

    /// Returns the steps that the arrow keys ask for. Enter or a digit starts a typed value.
    fn keys(&mut self, id: ParamId, response: &Response) -> f32 {
        let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..EventFilter::default() };
        self.ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        let mut steps = 0.0;
        for event in self.ui.input(|input| input.events.clone()) {
            match event {
                Event::Key { key: Key::ArrowUp | Key::ArrowRight, pressed: true, .. } => steps += 1.0,
                Event::Key { key: Key::ArrowDown | Key::ArrowLeft, pressed: true, .. } => steps -= 1.0,
                Event::Key { key: Key::Enter, pressed: true, .. } if response.sense.senses_drag() => {
                    self.start_typing(id, response.rect, None)
                }
                Event::Text(text) if text.starts_with(|c: char| c.is_ascii_digit() || "-.,".contains(c)) => {
                    self.start_typing(id, response.rect, Some(text))
                }
                _ => {}
            }
        }
        steps
    }

    /// A control that is dragged: a knob or a bar.
    pub(super) fn draggable(&mut self, id: ParamId, rect: Rect) -> Response {
        let response = self.control(id, rect, Sense::click_and_drag());
        if response.double_clicked() {
            self.session.set(id, id.spec().default);
        }
        let newest_route = self.session.routes_to(id).pop().filter(|_| self.ui.input(|input| input.modifiers.alt));
        let moved = newest_route.map_or(id, |route| Slot::Amount.of(route.slot));
        let (kind, motion) = (&moved.spec().kind, response.drag_delta());
        // Steps need room, so that each can be found.
        let travel = if kind.is_continuous() { TRAVEL } else { (4.0 * kind.last() as f32).max(TRAVEL / 2.0) };
        self.drag(moved, &response, (motion.x - motion.y) / travel);
        if let Some(source) = response.dnd_hover_payload::<Source>().filter(|source| can_reach(**source, id)) {
            self.ui.painter().rect_filled(rect, theme::RADIUS, theme::source_look(*source).0.gamma_multiply(0.25));
            if response.dnd_release_payload::<Source>().is_some() {
                self.session.connect(*source, id);
            }
        }
        response
    }

    /// Moves a parameter by a share of its travel while `response` is dragged. Shift makes it fine
    /// and Ctrl snaps it to round values.
    pub fn drag(&mut self, id: ParamId, response: &Response, share: f32) {
        let (kind, memory) = (self.session.kind_of(id), response.id.with(id));
        if !response.dragged_by(egui::PointerButton::Primary) {
            return self.ui.data_mut(|data| data.remove::<f32>(memory));
        }
        if share == 0.0 {
            return;
        }
        // The position is kept unrounded, so that slow moves add up.
        let modifiers = self.ui.input(|input| input.modifiers);
        let start = self.ui.data(|data| data.get_temp(memory)).unwrap_or(kind.position(self.session.values.get(id)));
        let position = (start + share * if modifiers.shift { FINE } else { 1.0 }).clamp(0.0, 1.0);
        self.ui.data_mut(|data| data.insert_temp(memory, position));
        let value = kind.value_at(position);
        self.session.set(id, if modifiers.command { snapped(&kind, value) } else { value });
    }
}
