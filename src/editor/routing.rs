//! The matrix as the knobs see it.

use super::session::Session;
use anyhow::anyhow;
use octavolt_engine::patch::table::{SLOTS, Slot, Source};
use octavolt_engine::patch::{Kind, ParamId, Route, Scope, destination_value, preset};

impl Session {
    pub fn routes_to(&self, id: ParamId) -> Vec<Route> {
        self.routes.iter().copied().filter(|route| route.destination == id && route.applies()).collect()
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
            Some(n) => self.values.position(octavolt_engine::patch::table::Macro::Value.of(n)).real(),
            None if source == Source::Off => 1.0,
            None if self.live.voices == 0 && Source::LFOS.contains(&source) => 0.0,
            None => sources[source as usize].real(),
        };
        let offsets = self
            .routes_to(id)
            .into_iter()
            .map(|route| value(route.source) * value(route.scaler) * self.values.amount(route.slot).real());
        (id.spec().kind.position(self.values.get(id)) + offsets.sum::<f64>() as f32).clamp(0.0, 1.0)
    }

    pub fn live_value(&self, id: ParamId) -> i32 {
        if self.routes_to(id).is_empty() {
            self.values.get(id)
        } else {
            id.spec().kind.value_at(self.live_position(id))
        }
    }

    /// Routes a source to a knob with an amount that can be heard, unless it is routed already.
    pub fn connect(&mut self, source: Source, id: ParamId) {
        if self.routes_to(id).iter().any(|route| route.source == source && route.scaler == Source::Off) {
            return;
        }
        let is_free =
            |&slot: &usize| !self.values.is_on(Slot::Source.of(slot)) && !self.values.is_on(Slot::Destination.of(slot));
        let free = (0..SLOTS)
            .find(is_free)
            .ok_or_else(|| anyhow!("All {SLOTS} matrix slots are in use. Remove a route first."));
        let Some(slot) = self.report(free) else { return };
        let kind = &id.spec().kind;
        // An octave for a pitch, else a quarter of the travel; downwards from a knob near its top.
        let share = if matches!(kind, Kind::Steps { .. }) { 12.0 / kind.last() as f32 } else { 0.25 };
        let share = if kind.position(self.values.get(id)) > 0.8 { -share } else { share };
        self.set(Slot::Source.of(slot), source as i32);
        self.set(Slot::Scaler.of(slot), 0);
        self.set(Slot::Destination.of(slot), destination_value(id));
        self.set(Slot::Amount.of(slot), Slot::Amount.of(slot).spec().kind.value_at(0.5 + 0.5 * share));
    }

    pub fn disconnect(&mut self, slot: usize) {
        for control in [Slot::Source, Slot::Scaler, Slot::Amount, Slot::Destination] {
            self.set(control.of(slot), control.of(slot).spec().default);
        }
    }

    /// The scale that a control is shown in. A route's amount is in its destination's unit.
    pub fn kind_of(&self, id: ParamId) -> Kind {
        let in_units = self.destination_of_amount(id).and_then(preset::amount_in_units);
        in_units.unwrap_or_else(|| id.spec().kind.clone())
    }

    pub fn parse(&self, id: ParamId, text: &str) -> Result<i32, String> {
        let kind = if text.contains('%') { id.spec().kind.clone() } else { self.kind_of(id) };
        kind.parse(text).or_else(|refusal| refusal.nearest.ok_or(refusal.reason))
    }

    fn destination_of_amount(&self, id: ParamId) -> Option<ParamId> {
        id.is(Slot::Amount).then(|| self.values.destination(id.spec().panel))?
    }
}

pub fn can_reach(source: Source, id: ParamId) -> bool {
    id.spec().scope != Scope::None && Route { slot: 0, source, scaler: Source::Off, destination: id }.applies()
}
