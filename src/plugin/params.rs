//! The host's parameters.
//!
//! A continuous parameter is a linear 0 to 1 for the framework, which so never calls the
//! platform's maths library; the table's curves turn it into text and back.

use super::state;
use super::threads::LOADING;
use crate::link::{HostValues, Link};
use nice_plug::prelude::*;
use octavolt_engine::patch::{HostLayout, HostSpec, PARAM_COUNT, ParamId, Role, Values};
use std::collections::BTreeMap;
use std::sync::Arc;

enum Storage {
    Continuous(FloatParam),
    Stepped(IntParam),
}

struct HostParam {
    spec: &'static HostSpec,
    storage: Storage,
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
    fn new(spec: &'static HostSpec, link: Arc<Link>) -> Self {
        let id = spec.param;
        let kind = &spec.kind;
        let poly_id = id.spec().is_per_voice().then_some(id.index() as u32);
        // A state's parameters reach the engine together, once all of it has been read.
        let note_change = move || {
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
        Self { spec, storage }
    }

    fn modulated(&self) -> f32 {
        either!(self, |param| param.modulated_normalized_value())
    }

    fn unmodulated(&self) -> f32 {
        either!(self, |param| param.unmodulated_normalized_value())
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
        let params = layout.specs().iter().map(|spec| HostParam::new(spec, link.clone())).collect();
        Self { layout, params, places, link }
    }

    fn main(&self, id: ParamId) -> &HostParam {
        &self.params[self.places[id.index()].main]
    }

    /// The host's parameters that stand for this one: its companion, if it has one, and then its main one.
    fn parts(&self, id: ParamId) -> impl Iterator<Item = &HostParam> {
        let Places { main, companion } = self.places[id.index()];
        companion.into_iter().chain([main]).map(|place| &self.params[place])
    }

    /// A learned controller's value, or else the host's, with its knobs' positions read by `position`.
    fn value(&self, id: ParamId, position: impl Fn(&HostParam) -> f32) -> i32 {
        let from_host = || self.parts(id).find_map(|part| part.spec.value_for(part.spec.kind.value_at(position(part))));
        self.link.midi.override_of(id).or_else(from_host).unwrap_or_else(|| id.spec().default)
    }

    /// The values where the knobs stand, without the host's modulation.
    pub fn knobs(&self) -> Values {
        Values::from_fn(|id| self.knob(id))
    }

    /// The host's modulation of all voices, as a share of the knob's travel.
    pub fn host_modulation(&self, id: ParamId) -> f32 {
        self.main(id).modulated() - self.main(id).unmodulated()
    }

    pub fn begin(&self, setter: &ParamSetter, id: ParamId) {
        self.parts(id).for_each(|part| either!(part, |param| setter.begin_set_parameter(param)));
    }

    pub fn set(&self, setter: &ParamSetter, id: ParamId, value: i32) {
        for part in self.parts(id) {
            if let Some(own) = part.spec.share_of(value) {
                either!(part, |param| setter.set_parameter_normalized(param, part.spec.kind.position(own)));
            }
        }
    }

    pub fn end(&self, setter: &ParamSetter, id: ParamId) {
        self.parts(id).for_each(|part| either!(part, |param| setter.end_set_parameter(param)));
    }

    pub fn add_to_page(&self, page: &mut impl RemoteControlsPage, id: ParamId) {
        either!(self.main(id), |param| page.add_param(param));
    }
}

impl HostValues for HostParams {
    fn knob(&self, id: ParamId) -> i32 {
        self.value(id, HostParam::unmodulated)
    }

    fn sounding(&self, id: ParamId) -> i32 {
        self.value(id, HostParam::modulated)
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
        state::save(&self.link, self.layout, &self.knobs())
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        LOADING.leave();
        state::restore(&self.link, fields);
    }
}
