//! The mouse and keyboard handling that all parameter controls share.

use super::View;
use crate::routing::can_modulate;
use crate::theme;
use egui::accesskit::Action;
use egui::{Event, EventFilter, Id, Key, Modifiers, Rect, Response, Role, Sense, Ui};
use octavolt_patch::table::{Filter, Osc, Slot, Source};
use octavolt_patch::{DisplayUnit, ParamId, ParamRange, Values};

/// The drag distance, in points, that covers a parameter's whole range.
const DRAG_DISTANCE: f32 = 200.0;
/// The factor by which Shift slows a drag or a step.
const FINE_FACTOR: f32 = 0.1;
/// The normalized change for one wheel notch or one press of an arrow key.
const STEP: f32 = 0.01;
/// The number of steps for Page Up and Page Down.
const PAGE_STEPS: f32 = 10.0;

/// Returns the wheel notches of this frame. Upwards is positive.
fn wheel_notches(ui: &Ui) -> f32 {
    let notches = |event: &Event| match event {
        Event::MouseWheel { unit: egui::MouseWheelUnit::Point, delta, .. } => delta.y / 20.0,
        Event::MouseWheel { delta, .. } => delta.y,
        _ => 0.0,
    };
    ui.input(|input| input.events.iter().map(notches).sum())
}

/// Stops the arrow keys from moving the focus off a control. Returns its net presses rightwards and upwards.
pub fn capture_arrows(ui: &Ui, response: &Response) -> [f32; 2] {
    if !response.has_focus() {
        return [0.0; 2];
    }
    let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..EventFilter::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    let presses = |key: Key| ui.input(|input| input.num_presses(key)) as f32;
    [presses(Key::ArrowRight) - presses(Key::ArrowLeft), presses(Key::ArrowUp) - presses(Key::ArrowDown)]
}

/// Returns the net upward steps that the wheel, the keys and a screen reader request of a control in this frame.
pub(super) fn requested_steps(ui: &Ui, response: &Response) -> f32 {
    let requests = |action| ui.input(|input| input.num_accesskit_action_requests(response.id, action)) as f32;
    let pages =
        |key| if response.has_focus() { PAGE_STEPS * ui.input(|input| input.num_presses(key)) as f32 } else { 0.0 };
    let notches = if response.hovered() { wheel_notches(ui) } else { 0.0 };
    let keys = capture_arrows(ui, response).iter().sum::<f32>() + pages(Key::PageUp) - pages(Key::PageDown);
    notches + keys + requests(Action::Increment) - requests(Action::Decrement)
}

/// Returns a parameter's tooltip. A model's own description takes precedence for its menu and its controls.
fn tooltip(values: &Values, id: ParamId) -> &'static str {
    let own = if id.is(Osc::Model) {
        values.oscillator_model(id.spec().panel).description
    } else if id.is(Osc::Shape) || id.is(Osc::Color) {
        values.oscillator_model(id.spec().panel).controls
    } else if id.is(Filter::Model) {
        values.filter_model(id.spec().panel).description
    } else {
        ""
    };
    if own.is_empty() { id.spec().tooltip } else { own }
}

/// Returns the round value that is nearest to `value`, in the parameter's display unit.
fn snap(range: &ParamRange, value: i32) -> i32 {
    let plain = range.to_plain(value);
    let multiple = |size: f64| (plain / size).round() * size;
    range.value_from_plain(match range.display_unit() {
        DisplayUnit::Hertz | DisplayUnit::Milliseconds | DisplayUnit::Seconds if plain > 0.0 => {
            let decade = 10f64.powf(plain.log10().floor());
            let series = [1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0, 10.0].map(|round| round * decade);
            series.into_iter().min_by(|a, b| (a - plain).abs().total_cmp(&(b - plain).abs())).unwrap_or(plain)
        }
        DisplayUnit::Semitones if !range.is_continuous() => multiple(12.0),
        DisplayUnit::Percent | DisplayUnit::Cents => multiple(5.0),
        _ => multiple(1.0),
    })
}

impl View<'_> {
    /// Makes `rect` a parameter's control, with wheel and key handling, a tooltip and a context menu.
    pub(super) fn control(&mut self, id: ParamId, rect: Rect, role: Role) -> Response {
        let (spec, widget) = (id.spec(), self.ui.scope_id().with(id));
        // Consume Shift+Enter first, or egui would treat it as a click.
        let has_focus = self.ui.memory(|memory| memory.has_focus(widget));
        let wants_menu = self.ui.input_mut(|input| {
            (has_focus && input.consume_key(Modifiers::SHIFT, Key::Enter))
                || input.has_accesskit_action_request(widget, Action::ShowContextMenu)
        });
        let response =
            self.ui.interact(rect, widget, if role == Role::Slider { Sense::click_and_drag() } else { Sense::click() });
        if response.clicked() || response.drag_started() {
            response.request_focus();
        }
        if response.has_focus() {
            self.handle_keys(id, &response);
        }
        let steps = requested_steps(self.ui, &response);
        if steps != 0.0 {
            let (value, last) = (self.session.values.get(id), spec.range.max_value());
            let fine = if self.ui.input(|input| input.modifiers.shift) { FINE_FACTOR } else { 1.0 };
            let change = if spec.range.is_continuous() {
                steps * fine * STEP * last as f32
            } else {
                self.whole_steps(response.id, steps)
            };
            self.session.nudge(id, value.saturating_add(change.round() as i32));
        }
        self.describe(id, &response, role, tooltip(&self.session.values, id));
        if !self.ui.input(|input| input.pointer.any_down()) && self.inline_edit.is_none() {
            response.clone().on_hover_ui(|ui| {
                ui.label(egui::RichText::new(&spec.name).font(theme::bold(12.0)));
                ui.label(tooltip(&self.session.values, id));
            });
        }
        // A control inside a menu has no context menu.
        if !egui::containers::menu::is_in_menu(self.ui) {
            self.context_menu(id, &response, wants_menu);
        }
        if self.session.shared.midi.learning() == Some(id) {
            self.ui.painter().rect_stroke(rect, theme::RADIUS, (1.5, theme::RED), egui::StrokeKind::Inside);
        }
        response
    }

    /// Accumulates the fractional notches that a touchpad sends, and returns the whole steps.
    fn whole_steps(&self, widget: Id, steps: f32) -> f32 {
        self.ui.data_mut(|data| {
            let remainder = data.get_temp_mut_or_default::<f32>(widget.with("wheel"));
            let total = *remainder + steps;
            *remainder = total.fract();
            total.trunc()
        })
    }

    /// Handles a focused control's keys. Home and End set the limits, Delete the default; Enter or a digit edits it.
    fn handle_keys(&mut self, id: ParamId, response: &Response) {
        for event in self.ui.input(|input| input.events.clone()) {
            match event {
                Event::Key { key, pressed: true, .. } => match key {
                    Key::Home => self.session.set(id, 0),
                    Key::End => self.session.set(id, id.spec().range.max_value()),
                    Key::Delete | Key::Backspace => self.session.set(id, id.spec().default),
                    Key::Enter if response.sense.senses_drag() && self.session.armed_source.is_none() => {
                        self.start_value_edit(id, response.rect, None)
                    }
                    _ => {}
                },
                Event::Text(text) if text.starts_with(|c: char| c.is_ascii_digit() || "-.,".contains(c)) => {
                    self.start_value_edit(id, response.rect, Some(text))
                }
                _ => {}
            }
        }
    }

    /// Returns the source that is being dragged or is armed, and so needs a destination.
    pub(super) fn pending_source(&self) -> Option<Source> {
        egui::DragAndDrop::payload::<Source>(self.ui.ctx()).map(|source| *source).or(self.session.armed_source)
    }

    /// Previews a route while a source hovers over the control, and creates the route on a drop or a click.
    fn accept_source(&mut self, id: ParamId, response: &Response) {
        let Some(source) = self.pending_source().filter(|&source| can_modulate(source, id)) else { return };
        let is_armed = self.session.armed_source.is_some();
        let is_over = if is_armed && self.is_navigating { response.has_focus() } else { response.contains_pointer() };
        if response.dnd_release_payload::<Source>().is_some() || (is_armed && response.clicked()) {
            self.session.armed_source = None;
            self.session.connect(source, id);
        } else if is_over {
            let tint = theme::source_style(source).0.gamma_multiply(0.25);
            self.ui.painter().rect_filled(response.rect, theme::RADIUS, tint);
            self.session.preview_route(source, id);
        }
    }

    /// Makes `rect` a draggable control, such as a knob. With Alt held, a drag changes its newest route's amount.
    pub(super) fn draggable(&mut self, id: ParamId, rect: Rect) -> Response {
        let response = self.control(id, rect, Role::Slider);
        if response.double_clicked() {
            self.session.set(id, id.spec().default);
        }
        let newest_route = self.session.routes_to(id).pop().filter(|_| self.ui.input(|input| input.modifiers.alt));
        let moved = newest_route.map_or(id, |route| Slot::Amount.of(route.slot));
        let (range, motion) = (&moved.spec().range, response.drag_delta());
        // A discrete parameter gets at least 4 points for each step, so that every value can be hit.
        let distance = if range.is_continuous() {
            DRAG_DISTANCE
        } else {
            (4.0 * range.max_value() as f32).max(DRAG_DISTANCE / 2.0)
        };
        self.drag(moved, &response, (motion.x - motion.y) / distance);
        self.accept_source(id, &response);
        response
    }

    /// Adds `delta` to a normalized value while `response` is dragged. Shift slows it; Ctrl snaps to round values.
    pub fn drag(&mut self, id: ParamId, response: &Response, delta: f32) {
        let (range, drag_id) = (self.session.display_range(id), response.id.with(id));
        if !response.dragged_by(egui::PointerButton::Primary) {
            return self.ui.data_mut(|data| data.remove::<f32>(drag_id));
        }
        if delta == 0.0 {
            return;
        }
        // The normalized value is stored unrounded, so that slow movements accumulate.
        let modifiers = self.ui.input(|input| input.modifiers);
        let start = self.ui.data(|data| data.get_temp(drag_id)).unwrap_or(range.normalize(self.session.values.get(id)));
        let normalized = (start + delta * if modifiers.shift { FINE_FACTOR } else { 1.0 }).clamp(0.0, 1.0);
        self.ui.data_mut(|data| data.insert_temp(drag_id, normalized));
        let value = range.denormalize(normalized);
        self.session.set(id, if modifiers.command { snap(&range, value) } else { value });
    }
}
