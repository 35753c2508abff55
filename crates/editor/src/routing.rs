//! The modulation matrix as the controls use it: finding, adding and removing routes, and reading modulated values.

use super::session::Session;
use anyhow::anyhow;
use octavolt_dsp::fixed::ZERO;
use octavolt_patch::table::{Macro, Polarity, SLOTS, Slot, Source};
use octavolt_patch::{LFO_SOURCES, ParamId, ParamRange, Route, Scope, Section, destination_value, preset};

impl Session {
    pub fn routes_to(&self, id: ParamId) -> Vec<Route> {
        self.routes.iter().copied().filter(|route| route.destination == id && route.is_active()).collect()
    }

    pub fn is_routed(&self, source: Source) -> bool {
        self.routes.iter().any(|route| !route.is_bypassed && (route.source == source || route.scaler == source))
    }

    /// Returns the normalized values between which a route moves its destination.
    pub fn route_span(&self, route: &Route) -> [f32; 2] {
        let [base, amount] = [self.values.normalized(route.destination), self.values.amount(route.slot)]
            .map(|value| value.real() as f32);
        let is_bipolar = route.polarity == Polarity::Bipolar
            || (route.polarity == Polarity::AsIs && self.values.is_bipolar(route.source));
        [if is_bipolar || self.values.is_bipolar(route.scaler) { base - amount } else { base }, base + amount]
    }

    /// Returns a parameter's normalized value plus the modulation in the newest voice.
    pub fn live_normalized(&self, id: ParamId) -> f32 {
        let sources = if id.spec().scope == Scope::Effect || self.live.voices == 0 {
            &self.live.global_sources
        } else {
            &self.live.voice.sources
        };
        let value = |source: Source| match Source::MACROS.iter().position(|&other| other == source) {
            // Read a macro from its parameter, so that it shows even while the host is not processing.
            Some(n) => self.values.normalized(Macro::Value.of(n)),
            None if self.live.voices == 0 && LFO_SOURCES.iter().any(|lfo| lfo.source == source) => ZERO,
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
            id.spec().range.denormalize(self.live_normalized(id))
        }
    }

    pub fn is_connected(&self, source: Source, id: ParamId) -> bool {
        let matches = |route: Route| route.source == source && route.scaler == Source::Off && route.destination == id;
        self.values.routes().filter(Route::is_active).any(matches)
    }

    pub fn free_slot(&self) -> Option<usize> {
        (0..SLOTS)
            .find(|&slot| !self.values.is_on(Slot::Source.of(slot)) && !self.values.is_on(Slot::Destination.of(slot)))
    }

    /// Routes a source to a parameter, unless that route exists.
    pub fn connect(&mut self, source: Source, id: ParamId) {
        self.commit_preview(source, id);
        if !self.is_connected(source, id) {
            let free =
                self.free_slot().ok_or_else(|| anyhow!("All {SLOTS} matrix slots are in use. Remove a route first."));
            let Some(slot) = self.ok_or_notify(free) else { return };
            self.new_route(slot, source, id).into_iter().for_each(|(control, value)| self.set(control, value));
        }
    }

    /// Returns the values of a slot's parameters for a new route with an audible amount.
    pub fn new_route(&self, slot: usize, source: Source, id: ParamId) -> Vec<(ParamId, i32)> {
        let range = &id.spec().range;
        // An octave for a pitch, else a quarter of the range. The amount is negative if the value is near its maximum.
        let amount = if matches!(range, ParamRange::Steps { .. }) { 12.0 / range.max_value() as f32 } else { 0.25 };
        let amount = if range.normalize(self.values.get(id)) > 0.8 { -amount } else { amount };
        let value = |control: ParamId| match control {
            _ if control.is(Slot::Source) => source as i32,
            _ if control.is(Slot::Destination) => destination_value(id),
            _ if control.is(Slot::Amount) => control.spec().range.denormalize(0.5 + 0.5 * amount),
            _ => control.spec().default,
        };
        ParamId::on_panel(Section::Slot, slot).map(|control| (control, value(control))).collect()
    }

    /// Returns a source's name. A macro's includes the name that the patch gives it.
    pub fn source_name(&self, source: Source) -> String {
        let own = Source::MACROS.iter().position(|&other| other == source).map(|n| &self.metadata.macros[n]);
        own.filter(|own| !own.is_empty()).map_or(source.name().into(), |own| format!("{}: {own}", source.name()))
    }

    pub fn disconnect(&mut self, slot: usize) {
        ParamId::on_panel(Section::Slot, slot).for_each(|id| self.set(id, id.spec().default));
    }

    /// Returns the range in which a parameter is displayed. A route's amount uses its destination's unit.
    pub fn display_range(&self, id: ParamId) -> ParamRange {
        let in_units = self.values.destination_of_amount(id).and_then(preset::amount_in_units);
        in_units.unwrap_or_else(|| id.spec().range.clone())
    }

    /// Parses a typed value, clamping one that is out of range. A route's amount also accepts a percentage.
    pub fn parse(&self, id: ParamId, text: &str) -> Result<i32, String> {
        let range = if text.contains('%') { id.spec().range.clone() } else { self.display_range(id) };
        range.parse(text).or_else(|error| error.nearest.ok_or(error.reason))
    }
}

pub fn can_modulate(source: Source, id: ParamId) -> bool {
    id.spec().scope != Scope::None && (id.spec().scope != Scope::Effect || source.is_shared())
}
