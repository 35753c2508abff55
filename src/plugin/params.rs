//! The host's parameters.
//!
//! A continuous parameter is a linear 0 to 1 for the framework, which so never calls the
//! platform's maths library; the table's curves turn it into text and back.

use super::gate::Gate;
use super::overrides::Overrides;
use super::state;
use super::threads::LOADING;
use crate::link::{HostValues, Link};
use atomic_float::AtomicF32;
use nice_plug::prelude::*;
use octavolt_engine::patch::{HostLayout, HostSpec, PARAM_COUNT, ParamId, Role, Values};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

enum Storage {
    Continuous(FloatParam),
    Stepped(IntParam),
}

struct HostParam {
    spec: &'static HostSpec,
    storage: Storage,
    /// The framework never sees it, because it loses a value that is set under modulation.
    modulation: AtomicF32,
}

/// Where in the host's list a parameter of the table is.
#[derive(Clone, Copy, Default)]
struct Places {
    main: usize,
    companion: Option<usize>,
}

pub struct HostParams {
    layout: &'static HostLayout,
    /// In the host's order.
    params: Box<[HostParam]>,
    places: [Places; PARAM_COUNT],
    pub overrides: Arc<Overrides>,
    pub gate: Gate,
    pub link: Arc<Link>,
}

/// Evaluates an expression for either type of parameter.
macro_rules! either {
    ($host_param:expr, |$param:ident| $value:expr) => {
        match &$host_param.storage {
            Storage::Continuous($param) => $value,
            Storage::Stepped($param) => $value,
        }
    };
}

impl HostParam {
    fn new(place: usize, spec: &'static HostSpec, link: Arc<Link>, overrides: Arc<Overrides>) -> Self {
        let id = spec.param;
        let kind = &spec.kind;
        let poly_id = id.spec().is_per_voice().then_some(id.index() as u32);
        // A state's parameters reach the engine together, once all of it has been read.
        let note_change = move || {
            overrides.note_stored(place);
            if !LOADING.has_this_one() {
                link.mark_changed(id);
            }
        };
        let storage = if kind.is_continuous() {
            let range = FloatRange::Linear { min: 0.0, max: 1.0 };
            let mut param = FloatParam::new(&spec.name, kind.position(spec.default), range)
                .with_value_to_string(Arc::new(|position| kind.display(kind.value_at(position))))
                .with_string_to_value(Arc::new(|text| Some(kind.position(kind.parse_clamped(text)?))))
                .with_callback(Arc::new(move |_| note_change()));
            if let Some(poly_id) = poly_id {
                param = param.with_poly_modulation_id(poly_id);
            }
            Storage::Continuous(if spec.is_automatable { param } else { param.non_automatable() })
        } else {
            let mut param = IntParam::new(&spec.name, spec.default, IntRange::Linear { min: 0, max: kind.last() })
                .with_value_to_string(Arc::new(|value| kind.display(value)))
                .with_string_to_value(Arc::new(|text| kind.parse_clamped(text)))
                .with_callback(Arc::new(move |_| note_change()));
            if let Some(poly_id) = poly_id {
                param = param.with_poly_modulation_id(poly_id);
            }
            Storage::Stepped(if spec.is_automatable { param } else { param.non_automatable() })
        };
        Self { spec, storage, modulation: AtomicF32::new(0.0) }
    }
}

impl HostParams {
    pub fn new(link: Arc<Link>, layout: &'static HostLayout) -> Self {
        let mut places = [Places::default(); PARAM_COUNT];
        for (place, spec) in layout.specs().iter().enumerate() {
            match spec.role {
                Role::Main => places[spec.param.index()].main = place,
                Role::Companion { .. } => places[spec.param.index()].companion = Some(place),
            }
        }
        let overrides = Arc::new(Overrides::new(layout.specs().len()));
        let param = |(place, spec)| HostParam::new(place, spec, link.clone(), overrides.clone());
        let params = layout.specs().iter().enumerate().map(param).collect();
        Self { layout, params, places, overrides, gate: Gate::default(), link }
    }

    /// Where its main parameter is in the host's list.
    pub fn place_of(&self, id: ParamId) -> usize {
        self.places[id.index()].main
    }

    /// The places of the host's parameters that stand for this one: its companion's, if it has one,
    /// and then its main one's.
    fn parts(&self, id: ParamId) -> impl Iterator<Item = usize> {
        let Places { main, companion } = self.places[id.index()];
        companion.into_iter().chain([main])
    }

    /// Where each of them must stand for this value.
    pub fn positions_for(&self, id: ParamId, value: i32) -> impl Iterator<Item = (usize, f32)> {
        self.parts(id).filter_map(move |place| {
            let spec = self.params[place].spec;
            Some((place, spec.kind.position(spec.share_of(value)?)))
        })
    }

    pub fn specs(&self) -> &'static [HostSpec] {
        self.layout.specs()
    }

    /// Where the knob in this place of the host's list stands, from 0 to 1.
    pub fn position(&self, place: usize) -> f32 {
        self.overrides.get(place).unwrap_or_else(|| self.stored_position(place))
    }

    /// The same as the framework has it.
    pub fn stored_position(&self, place: usize) -> f32 {
        either!(self.params[place], |param| param.unmodulated_normalized_value())
    }

    fn value(&self, id: ParamId, position: impl Fn(usize) -> f32) -> i32 {
        let of_part = |place: usize| {
            let spec = self.params[place].spec;
            spec.value_for(spec.kind.value_at(position(place)))
        };
        self.parts(id).find_map(of_part).unwrap_or_else(|| id.spec().default)
    }

    /// The values where the knobs stand, without the host's modulation.
    pub fn knobs(&self) -> Values {
        Values::from_fn(|id| self.knob(id))
    }

    /// Moves a knob without the framework, to where the framework would put it.
    pub fn turn(&self, place: usize, position: f32) {
        let part = &self.params[place];
        self.overrides.set(place, either!(part, |param| param.preview_normalized(param.preview_plain(position))));
        self.link.mark_changed(part.spec.param);
    }

    pub fn turn_to(&self, id: ParamId, value: i32) {
        self.positions_for(id, value).for_each(|(place, position)| self.turn(place, position));
    }

    /// Sets the framework's own value, which a VST3 host reads too.
    /// It is for a new instance only, since no host hears of it.
    pub fn start_at(&self, id: ParamId, value: i32) {
        for (place, position) in self.positions_for(id, value) {
            // SAFETY: the pointer leads to a parameter of `self`.
            unsafe { either!(self.params[place], |param| param.as_ptr())._internal_set_normalized_value(position) };
        }
    }

    pub fn turn_all_to(&self, values: &Values) {
        ParamId::all().filter(|&id| self.knob(id) != values.get(id)).for_each(|id| self.turn_to(id, values.get(id)));
    }

    /// Sets the host's modulation of all voices, as a share of the knob's travel.
    pub fn modulate(&self, place: usize, amount: f32) {
        self.params[place].modulation.store(amount, Relaxed);
        self.link.mark_changed(self.params[place].spec.param);
    }

    pub fn begin(&self, setter: &ParamSetter, id: ParamId) {
        self.parts(id).for_each(|place| either!(self.params[place], |param| setter.begin_set_parameter(param)));
    }

    pub fn set(&self, setter: &ParamSetter, id: ParamId, value: i32) {
        for (place, position) in self.positions_for(id, value) {
            either!(self.params[place], |param| setter.set_parameter_normalized(param, position));
            // The framework may have this value already, and then reports no change.
            self.overrides.clear(place);
        }
        self.link.mark_changed(id);
    }

    pub fn end(&self, setter: &ParamSetter, id: ParamId) {
        self.parts(id).for_each(|place| either!(self.params[place], |param| setter.end_set_parameter(param)));
    }

    pub fn add_to_page(&self, page: &mut impl RemoteControlsPage, id: ParamId) {
        either!(self.params[self.place_of(id)], |param| page.add_param(param));
    }
}

impl HostValues for HostParams {
    fn knob(&self, id: ParamId) -> i32 {
        self.value(id, |place| self.position(place))
    }

    fn sounding(&self, id: ParamId) -> i32 {
        self.value(id, |place| self.position(place) + self.params[place].modulation.load(Relaxed))
    }
}

// SAFETY: the pointers lead into a boxed slice that is never changed, so they stay valid for as
// long as this object lives.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |part: &HostParam| {
            (part.spec.id.clone(), either!(part, |param| param.as_ptr()), part.spec.param.spec().group.to_owned())
        };
        self.params.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::save(self)
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        LOADING.leave();
        state::restore(self, fields);
    }
}
