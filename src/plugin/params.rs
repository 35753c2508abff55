//! The parameter table as host parameters.
//!
//! A continuous parameter is a linear 0 to 1 for the framework, which so never calls the
//! platform's maths library; the table's curves turn it into text and back.

use super::state;
use crate::link::Link;
use nice_plug::prelude::*;
use octavolt_engine::patch::{ParamId, Values};
use std::collections::BTreeMap;
use std::sync::Arc;

enum HostParam {
    Continuous(FloatParam),
    Stepped(IntParam),
}

pub struct HostParams {
    /// In the order of the table.
    params: Box<[HostParam]>,
    pub link: Arc<Link>,
}

impl HostParam {
    fn new(id: ParamId, link: Arc<Link>) -> Self {
        let spec = id.spec();
        let kind = &spec.kind;
        if kind.is_continuous() {
            let param =
                FloatParam::new(&spec.name, kind.position(spec.default), FloatRange::Linear { min: 0.0, max: 1.0 })
                    .with_value_to_string(Arc::new(|position| kind.display(kind.value_at(position))))
                    .with_string_to_value(Arc::new(|text| Some(kind.position(kind.parse_clamped(text)?))))
                    .with_callback(Arc::new(move |_| link.mark_changed(id)));
            return Self::Continuous(if spec.is_per_voice() {
                param.with_poly_modulation_id(id.index() as u32)
            } else {
                param
            });
        }
        let param = IntParam::new(&spec.name, spec.default, IntRange::Linear { min: 0, max: kind.last() })
            .with_value_to_string(Arc::new(|value| kind.display(value)))
            .with_string_to_value(Arc::new(|text| kind.parse_clamped(text)))
            .with_callback(Arc::new(move |_| link.mark_changed(id)));
        Self::Stepped(match (spec.is_per_voice(), spec.is_automatable) {
            (true, _) => param.with_poly_modulation_id(id.index() as u32),
            (_, false) => param.non_automatable(),
            _ => param,
        })
    }
}

/// Evaluates an expression for either type of parameter.
macro_rules! either {
    ($params:ident[$id:ident], |$param:ident| $value:expr) => {
        match &$params.params[$id.index()] {
            HostParam::Continuous($param) => $value,
            HostParam::Stepped($param) => $value,
        }
    };
}

impl HostParams {
    pub fn new(link: Arc<Link>) -> Self {
        Self { params: ParamId::all().map(|id| HostParam::new(id, link.clone())).collect(), link }
    }

    /// The value that is to sound: a learned controller's, or the host's with its modulation.
    pub fn sounding(&self, id: ParamId) -> i32 {
        let host = || id.spec().kind.value_at(either!(self[id], |param| param.modulated_normalized_value()));
        self.link.midi.override_of(id).unwrap_or_else(host)
    }

    /// The values where the knobs stand, without the host's modulation.
    pub fn knobs(&self) -> Values {
        let host =
            |id: ParamId| id.spec().kind.value_at(either!(self[id], |param| param.unmodulated_normalized_value()));
        Values::from_fn(|id| self.link.midi.override_of(id).unwrap_or_else(|| host(id)))
    }

    /// The host's modulation of all voices, as a share of the knob's travel.
    pub fn host_modulation(&self, id: ParamId) -> f32 {
        either!(self[id], |param| param.modulated_normalized_value() - param.unmodulated_normalized_value())
    }

    pub fn begin(&self, setter: &ParamSetter, id: ParamId) {
        either!(self[id], |param| setter.begin_set_parameter(param));
    }

    pub fn set(&self, setter: &ParamSetter, id: ParamId, value: i32) {
        either!(self[id], |param| setter.set_parameter_normalized(param, id.spec().kind.position(value)));
    }

    pub fn end(&self, setter: &ParamSetter, id: ParamId) {
        either!(self[id], |param| setter.end_set_parameter(param));
    }

    pub fn add_to_page(&self, page: &mut impl RemoteControlsPage, id: ParamId) {
        either!(self[id], |param| page.add_param(param));
    }
}

// SAFETY: the pointers lead into a boxed slice that is never changed, so they stay valid for as
// long as this object lives.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry =
            |id: ParamId| (id.spec().id.clone(), either!(self[id], |param| param.as_ptr()), id.spec().group.to_owned());
        ParamId::all().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::save(&self.link, &self.knobs())
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        state::restore(&self.link, fields);
    }
}
