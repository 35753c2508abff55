//! A value for every parameter.

use super::param::{PARAM_COUNT, ParamId};
use super::spec::Scope;
use super::table::{FILTER_TYPES, Filter, Osc, SLOTS, SOURCES, Slot, Source};
use octavolt_dsp::fixed::{ONE, Unit};
use octavolt_dsp::index::within;
use octavolt_dsp::{filter, osc};

/// Each value is in the stored form of its kind, and in range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values([i32; PARAM_COUNT]);

/// A matrix slot that has both a source and a destination.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub slot: usize,
    pub source: Source,
    pub scaler: Source,
    pub destination: ParamId,
}

impl Default for Values {
    fn default() -> Self {
        Self::from_fn(|id| id.spec().default)
    }
}

impl Values {
    pub fn from_fn(value: impl Fn(ParamId) -> i32) -> Self {
        let mut values = Self([0; PARAM_COUNT]);
        ParamId::all().for_each(|id| values.set(id, value(id)));
        values
    }

    #[inline(always)]
    pub fn get(&self, id: impl Into<ParamId>) -> i32 {
        self.0[id.into().index()]
    }

    pub fn set(&mut self, id: impl Into<ParamId>, value: i32) {
        let id = id.into();
        self.0[id.index()] = value.clamp(0, id.spec().kind.last());
    }

    /// Sets a parameter from its name and the text of a value.
    pub fn set_text(&mut self, name: &str, text: &str) -> Result<ParamId, String> {
        let id = ParamId::find(name)?;
        let value = id.spec().kind.parse(text).map_err(|refusal| format!("{}: {}", id.spec().name, refusal.reason))?;
        self.set(id, value);
        Ok(id)
    }

    /// Whether a switch, or any choice of two, is on its second setting.
    #[inline(always)]
    pub fn is_on(&self, id: impl Into<ParamId>) -> bool {
        self.get(id) != 0
    }

    /// What a choice stands for in the list that it was made from.
    #[inline(always)]
    pub fn pick<T: Copy>(&self, id: impl Into<ParamId>, list: &[(&str, T)]) -> T {
        entry(list, self.get(id)).1
    }

    #[inline(always)]
    pub fn oscillator_model(&self, n: usize) -> &'static osc::ModelInfo {
        entry(osc::MODELS, self.get(Osc::Model.of(n)))
    }

    #[inline(always)]
    pub fn filter_model(&self) -> &'static filter::ModelInfo {
        entry(filter::MODELS, self.get(Filter::Model))
    }

    #[inline(always)]
    pub fn filter_mode(&self) -> filter::Mode {
        filter::Mode {
            kind: self.pick(Filter::Type, FILTER_TYPES),
            is_steep: self.is_on(Filter::Slope),
            is_width_fixed: self.is_on(Filter::FixedWidth),
        }
    }

    /// The filter's controls that do something at present.
    #[inline(always)]
    pub fn filter_controls(&self) -> filter::Controls {
        (self.filter_model().controls)(self.filter_mode())
    }

    /// Where its knob stands, from 0 to 1.
    pub fn position(&self, id: impl Into<ParamId>) -> Unit {
        let id = id.into();
        let last = i64::from(id.spec().kind.last());
        Unit::from_bits(((i64::from(self.get(id)) * i64::from(ONE.to_bits()) + last / 2) / last) as i32)
    }

    /// A value in its own measure, such as hertz.
    pub fn quantity(&self, id: impl Into<ParamId>) -> f64 {
        let id = id.into();
        id.spec().kind.quantity(self.get(id))
    }

    /// A slot's amount, from −1 to 1.
    pub fn amount(&self, slot: usize) -> Unit {
        self.position(Slot::Amount.of(slot)) * 2 - ONE
    }

    pub fn destination(&self, slot: usize) -> Option<ParamId> {
        let after_off = (self.get(Slot::Destination.of(slot)) as usize).checked_sub(1)?;
        ParamId::destinations().get(after_off).copied()
    }

    pub fn routes(&self) -> impl Iterator<Item = Route> {
        (0..SLOTS).filter_map(|slot| {
            let source = Some(self.pick(Slot::Source.of(slot), SOURCES)).filter(|&source| source != Source::Off)?;
            let scaler = self.pick(Slot::Scaler.of(slot), SOURCES);
            Some(Route { slot, source, scaler, destination: self.destination(slot)? })
        })
    }
}

impl Route {
    /// False when a source that belongs to one voice is sent to an effect.
    pub fn applies(&self) -> bool {
        self.destination.spec().scope != Scope::Effect || (self.source.is_shared() && self.scaler.is_shared())
    }
}

#[inline(always)]
fn entry<T>(list: &[T], choice: i32) -> &T {
    &list[within(choice as usize, list.len())]
}

/// The value of a Destination that names this parameter. It is Off for one that cannot be modulated.
pub fn destination_value(id: ParamId) -> i32 {
    ParamId::destinations().iter().position(|&destination| destination == id).map_or(0, |index| index as i32 + 1)
}
