//! What mouse and keys do to any control of a parameter.

use super::View;
use crate::routing::can_reach;
use crate::theme;
use egui::accesskit::Action;
use egui::{Event, EventFilter, Id, Key, Modifiers, Rect, Response, Role, Sense, Ui};
use octavolt_patch::table::{Filter, Osc, Slot, Source};
use octavolt_patch::{DisplayUnit, ParamId, ParamRange, Values};

/// Points of dragging for a knob's whole travel.
const TRAVEL: f32 = 200.0;
const FINE: f32 = 0.1;
/// The share of the travel for one notch of the wheel or one press of an arrow key.
const NUDGE: f32 = 0.01;
/// The steps for Page Up and Page Down.
const PAGE: f32 = 10.0;

/// The notches that the wheel has turned in this frame, upwards.
fn wheel_notches(ui: &Ui) -> f32 {
    let notches = |event: &Event| match event {
        Event::MouseWheel { unit: egui::MouseWheelUnit::Point, delta, .. } => delta.y / 20.0,
        Event::MouseWheel { delta, .. } => delta.y,
        _ => 0.0,
    };
    ui.input(|input| input.events.iter().map(notches).sum())
}

/// Keeps the arrow keys from moving the focus on. Returns their presses, rightwards and upwards.
pub fn keep_arrows(ui: &Ui, response: &Response) -> [f32; 2] {
    if !response.has_focus() {
        return [0.0; 2];
    }
    let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..EventFilter::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    let presses = |key: Key| ui.input(|input| input.num_presses(key)) as f32;
    [presses(Key::ArrowRight) - presses(Key::ArrowLeft), presses(Key::ArrowUp) - presses(Key::ArrowDown)]
}

/// The steps upwards that the wheel, the keys and a screen reader ask of a control in this frame.
pub(super) fn asked_steps(ui: &Ui, response: &Response) -> f32 {
    let requests = |action| ui.input(|input| input.num_accesskit_action_requests(response.id, action)) as f32;
    let pages = |key| if response.has_focus() { PAGE * ui.input(|input| input.num_presses(key)) as f32 } else { 0.0 };
    let notches = if response.hovered() { wheel_notches(ui) } else { 0.0 };
    let keys = keep_arrows(ui, response).iter().sum::<f32>() + pages(Key::PageUp) - pages(Key::PageDown);
    notches + keys + requests(Action::Increment) - requests(Action::Decrement)
}

/// A model explains itself and its own controls.
fn tip(values: &Values, id: ParamId) -> &'static str {
    let own = if id.is(Osc::Model) {
        values.oscillator_model(id.spec().panel).about
    } else if id.is(Osc::Shape) || id.is(Osc::Color) {
        values.oscillator_model(id.spec().panel).controls
    } else if id.is(Filter::Model) {
        values.filter_model(id.spec().panel).about
    } else {
        ""
    };
    if own.is_empty() { id.spec().tooltip } else { own }
}

/// The nearest round value.
fn snapped(kind: &ParamRange, value: i32) -> i32 {
    let quantity = kind.to_plain(value);
    let multiple = |size: f64| (quantity / size).round() * size;
    kind.value_from_plain(match kind.display_unit() {
        DisplayUnit::Hertz | DisplayUnit::Milliseconds | DisplayUnit::Seconds if quantity > 0.0 => {
            let decade = 10f64.powf(quantity.log10().floor());
            let series = [1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0, 10.0].map(|round| round * decade);
            series.into_iter().min_by(|a, b| (a - quantity).abs().total_cmp(&(b - quantity).abs())).unwrap_or(quantity)
        }
        DisplayUnit::Semitones if !kind.is_continuous() => multiple(12.0),
        DisplayUnit::Percent | DisplayUnit::Cents => multiple(5.0),
        _ => multiple(1.0),
    })
}

impl View<'_> {
    /// Claims `rect` for a parameter, with the wheel, the keys, the tooltip and the menu.
    pub(super) fn control(&mut self, id: ParamId, rect: Rect, role: Role) -> Response {
        let (spec, widget) = (id.spec(), self.ui.scope_id().with(id));
        // Before the control takes Enter for a click.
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
            self.keys(id, &response);
        }
        let steps = asked_steps(self.ui, &response);
        if steps != 0.0 {
            let (value, last) = (self.session.values.get(id), spec.range.max_value());
            let fine = if self.ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 };
            let change = if spec.range.is_continuous() {
                steps * fine * NUDGE * last as f32
            } else {
                self.whole_steps(response.id, steps)
            };
            self.session.nudge(id, value.saturating_add(change.round() as i32));
        }
        self.describe(id, &response, role, tip(&self.session.values, id));
        if !self.ui.input(|input| input.pointer.any_down()) && self.typing.is_none() {
            response.clone().on_hover_ui(|ui| {
                ui.label(egui::RichText::new(&spec.name).font(theme::bold(12.0)));
                ui.label(tip(&self.session.values, id));
            });
        }
        // A control inside a menu has no menu of its own.
        if !egui::containers::menu::is_in_menu(self.ui) {
            self.context_menu(id, &response, wants_menu);
        }
        if self.session.shared.midi.learning() == Some(id) {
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

    /// Home and End go to the ends, and Delete to the default. Enter or a digit starts a typed value.
    fn keys(&mut self, id: ParamId, response: &Response) {
        for event in self.ui.input(|input| input.events.clone()) {
            match event {
                Event::Key { key, pressed: true, .. } => match key {
                    Key::Home => self.session.set(id, 0),
                    Key::End => self.session.set(id, id.spec().range.max_value()),
                    Key::Delete | Key::Backspace => self.session.set(id, id.spec().default),
                    Key::Enter if response.sense.senses_drag() && self.session.armed.is_none() => {
                        self.start_typing(id, response.rect, None)
                    }
                    _ => {}
                },
                Event::Text(text) if text.starts_with(|c: char| c.is_ascii_digit() || "-.,".contains(c)) => {
                    self.start_typing(id, response.rect, Some(text))
                }
                _ => {}
            }
        }
    }

    /// The source that is looking for a knob: the one that is dragged, or the one that has been clicked.
    pub(super) fn source_in_hand(&self) -> Option<Source> {
        egui::DragAndDrop::payload::<Source>(self.ui.ctx()).map(|source| *source).or(self.session.armed)
    }

    /// A source is heard on a knob while it is over it, and stays if it is dropped or clicked there.
    fn take_source(&mut self, id: ParamId, response: &Response) {
        let Some(source) = self.source_in_hand().filter(|&source| can_reach(source, id)) else { return };
        let is_armed = self.session.armed.is_some();
        let is_over = if is_armed && self.is_navigating { response.has_focus() } else { response.contains_pointer() };
        if response.dnd_release_payload::<Source>().is_some() || (is_armed && response.clicked()) {
            self.session.armed = None;
            self.session.connect(source, id);
        } else if is_over {
            self.ui.painter().rect_filled(
                response.rect,
                theme::RADIUS,
                theme::source_look(source).0.gamma_multiply(0.25),
            );
            self.session.try_route(source, id);
        }
    }

    /// A control that is dragged: a knob or a bar.
    pub(super) fn draggable(&mut self, id: ParamId, rect: Rect) -> Response {
        let response = self.control(id, rect, Role::Slider);
        if response.double_clicked() {
            self.session.set(id, id.spec().default);
        }
        let newest_route = self.session.routes_to(id).pop().filter(|_| self.ui.input(|input| input.modifiers.alt));
        let moved = newest_route.map_or(id, |route| Slot::Amount.of(route.slot));
        let (kind, motion) = (&moved.spec().range, response.drag_delta());
        // Steps need room, so that each can be found.
        let travel = if kind.is_continuous() { TRAVEL } else { (4.0 * kind.max_value() as f32).max(TRAVEL / 2.0) };
        self.drag(moved, &response, (motion.x - motion.y) / travel);
        self.take_source(id, &response);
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
        let start = self.ui.data(|data| data.get_temp(memory)).unwrap_or(kind.normalize(self.session.values.get(id)));
        let position = (start + share * if modifiers.shift { FINE } else { 1.0 }).clamp(0.0, 1.0);
        self.ui.data_mut(|data| data.insert_temp(memory, position));
        let value = kind.denormalize(position);
        self.session.set(id, if modifiers.command { snapped(&kind, value) } else { value });
    }
}
