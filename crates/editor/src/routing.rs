//! The matrix as the knobs see it.

use super::session::Session;
use anyhow::anyhow;
use octavolt_dsp::fixed::ZERO;
use octavolt_patch::table::{Macro, Polarity, SLOTS, Slot, Source};
use octavolt_patch::{LFO_SOURCES, ParamId, ParamRange, Route, Scope, Section, destination_value, preset};

impl Session {
    pub fn routes_to(&self, id: ParamId) -> Vec<Route> {
        self.routes.iter().copied().filter(|route| route.destination == id && route.applies()).collect()
    }

    pub fn is_routed(&self, source: Source) -> bool {
        self.routes.iter().any(|route| !route.is_bypassed && (route.source == source || route.scaler == source))
    }

    /// The positions between which a route moves its knob.
    pub fn reach(&self, route: &Route) -> [f32; 2] {
        let [position, amount] = [self.values.normalized(route.destination), self.values.amount(route.slot)]
            .map(|share| share.real() as f32);
        let is_bipolar = route.polarity == Polarity::Bipolar
            || (route.polarity == Polarity::AsIs && self.values.is_bipolar(route.source));
        [
            if is_bipolar || self.values.is_bipolar(route.scaler) { position - amount } else { position },
            position + amount,
        ]
    }

    /// The knob's position, from 0 to 1, with what the routes add to it in the newest voice.
    pub fn live_position(&self, id: ParamId) -> f32 {
        let sources = if id.spec().scope == Scope::Effect || self.live.voices == 0 {
            &self.live.shared
        } else {
            &self.live.voice.sources
        };
        let value = |source: Source| match Source::MACROS.iter().position(|&other| other == source) {
            // The knob itself, so that it shows even while the host is not processing.
            Some(n) => self.values.normalized(Macro::Value.of(n)),
            None if self.live.voices == 0 && LFO_SOURCES.iter().any(|cycle| cycle.source == source) => ZERO,
            None => sources[source as usize],
        };
        let offsets =
            self.routes_to(id).into_iter().map(|route| route.offset(value, |id| self.values.normalized(id)).real());
        (id.spec().range.normalize(self.values.get(id)) + offsets.sum::<f64>() as f32).clamp(0.0, 1.0)
    }

    pub fn live_value(&self, id: ParamId) -> i32 {
        if self.routes_to(id).is_empty() {
            self.values.get(id)
        } else {
            id.spec().range.denormalize(self.live_position(id))
        }
    }

    pub fn is_connected(&self, source: Source, id: ParamId) -> bool {
        let is_it = |route: Route| route.source == source && route.scaler == Source::Off && route.destination == id;
        self.values.routes().filter(Route::applies).any(is_it)
    }

    pub fn free_slot(&self) -> Option<usize> {
        (0..SLOTS)
            .find(|&slot| !self.values.is_on(Slot::Source.of(slot)) && !self.values.is_on(Slot::Destination.of(slot)))
    }

    /// Routes a source to a knob, unless it is routed already.
    pub fn connect(&mut self, source: Source, id: ParamId) {
        self.keep_trial(source, id);
        if !self.is_connected(source, id) {
            let free =
                self.free_slot().ok_or_else(|| anyhow!("All {SLOTS} matrix slots are in use. Remove a route first."));
            let Some(slot) = self.report(free) else { return };
            self.new_route(slot, source, id).into_iter().for_each(|(control, value)| self.set(control, value));
        }
    }

    /// The value of each of a slot's controls for a new route, with an amount that can be heard.
    pub fn new_route(&self, slot: usize, source: Source, id: ParamId) -> Vec<(ParamId, i32)> {
        let kind = &id.spec().range;
        // An octave for a pitch, else a quarter of the travel; downwards from a knob near its top.
        let share = if matches!(kind, ParamRange::Steps { .. }) { 12.0 / kind.max_value() as f32 } else { 0.25 };
        let share = if kind.normalize(self.values.get(id)) > 0.8 { -share } else { share };
        let value = |control: ParamId| match control {
            _ if control.is(Slot::Source) => source as i32,
            _ if control.is(Slot::Destination) => destination_value(id),
            _ if control.is(Slot::Amount) => control.spec().range.denormalize(0.5 + 0.5 * share),
            _ => control.spec().default,
        };
        ParamId::on_panel(Section::Slot, slot).map(|control| (control, value(control))).collect()
    }

    /// A macro goes by the name that the sound gives it.
    pub fn name_of(&self, source: Source) -> String {
        let own = Source::MACROS.iter().position(|&other| other == source).map(|n| &self.about.macros[n]);
        own.filter(|own| !own.is_empty()).map_or(source.name().into(), |own| format!("{}: {own}", source.name()))
    }

    pub fn disconnect(&mut self, slot: usize) {
        ParamId::on_panel(Section::Slot, slot).for_each(|id| self.set(id, id.spec().default));
    }

    /// The scale that a control is shown in. A route's amount is in its destination's unit.
    pub fn kind_of(&self, id: ParamId) -> ParamRange {
        let in_units = self.destination_of_amount(id).and_then(preset::amount_in_units);
        in_units.unwrap_or_else(|| id.spec().range.clone())
    }

    pub fn parse(&self, id: ParamId, text: &str) -> Result<i32, String> {
        let kind = if text.contains('%') { id.spec().range.clone() } else { self.kind_of(id) };
        kind.parse(text).or_else(|refusal| refusal.nearest.ok_or(refusal.reason))
    }

    fn destination_of_amount(&self, id: ParamId) -> Option<ParamId> {
        id.is(Slot::Amount).then(|| self.values.destination(id.spec().panel))?
    }
}

pub fn can_reach(source: Source, id: ParamId) -> bool {
    id.spec().scope != Scope::None && (id.spec().scope != Scope::Effect || source.is_shared())
}
