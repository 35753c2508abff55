//! The numbers by which a CLAP host knows the parameters, and their values in its own terms.

use clack_plugin::events::event_types::ParamValueEvent;
use clack_plugin::prelude::{ClapId, Pckn};
use foldhash::fast::FixedState;
use octavolt_engine::patch::HostSpec;
use std::collections::HashMap;

pub struct ParamIds {
    specs: &'static [HostSpec],
    /// By place in the host's list.
    ids: Vec<ClapId>,
    /// Every automation point is looked up here.
    places: HashMap<u32, usize, FixedState>,
}

impl ParamIds {
    pub fn new(specs: &'static [HostSpec], ids: Vec<ClapId>) -> Self {
        let places = ids.iter().map(|id| id.get()).zip(0..).collect();
        Self { specs, ids, places }
    }

    pub fn id(&self, place: usize) -> ClapId {
        self.ids[place]
    }

    pub fn place(&self, id: ClapId) -> Option<usize> {
        self.places.get(&id.get()).copied()
    }

    pub fn spec(&self, place: usize) -> &'static HostSpec {
        &self.specs[place]
    }

    /// A value or a modulation as a share of the knob's travel, unless it is not a number.
    pub fn share(&self, place: usize, value: f64) -> Option<f32> {
        let kind = &self.specs[place].kind;
        let top = if kind.is_continuous() { 1 } else { kind.last() };
        value.is_finite().then(|| value as f32 / top as f32)
    }

    pub fn value_event(&self, sample: u32, place: usize, position: f32) -> ParamValueEvent {
        ParamValueEvent::new(sample, self.id(place), Pckn::match_all(), self.value(place, position))
    }

    /// The host counts a continuous parameter from 0 to 1, and any other in steps.
    pub fn value(&self, place: usize, position: f32) -> f64 {
        let kind = &self.specs[place].kind;
        if kind.is_continuous() { position.into() } else { kind.value_at(position).into() }
    }
}
