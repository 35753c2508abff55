//! Holds the values of a patch's parameters, and reads them as switches, choices and models.

use super::names::match_key;
use super::param::{PARAM_COUNT, ParamId};
use super::preset::parse_amount;
use super::table::{FILTER_TYPES, FILTERS, Filter, OSCILLATORS, Osc, Slot};
use octavolt_dsp::fixed::{ONE, Unit};
use octavolt_dsp::index::within;
use octavolt_dsp::{filter, osc};
use std::sync::LazyLock;

/// The stored value of each patch parameter, always in range. The array is indexed by [`ParamId`], so it has gaps for
/// the setup's parameters, whose values are in [`Setup`](crate::Setup).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values([i32; PARAM_COUNT]);

impl Default for Values {
    fn default() -> Self {
        static DEFAULTS: LazyLock<Values> = LazyLock::new(|| Values::from_fn(|id| id.spec().default));
        DEFAULTS.clone()
    }
}

impl Values {
    pub fn from_fn(value: impl Fn(ParamId) -> i32) -> Self {
        let mut values = Self([0; PARAM_COUNT]);
        ParamId::of_patch().for_each(|id| values.set(id, value(id)));
        values
    }

    #[inline(always)]
    pub fn get(&self, id: impl Into<ParamId>) -> i32 {
        let id = id.into();
        debug_assert!(!id.is_setup(), "a patch's values do not hold the setup");
        self.0[id.index()]
    }

    #[inline]
    pub fn set(&mut self, id: impl Into<ParamId>, value: i32) {
        let id = id.into();
        debug_assert!(!id.is_setup(), "a patch's values do not hold the setup");
        self.0[id.index()] = id.clamp_value(value);
    }

    /// Finds a parameter by its name, or by the label that the selected model gives it, as in "Osc 1 Position".
    pub fn find(&self, name: &str) -> Result<ParamId, String> {
        let key = match_key(name);
        let is_labelled = |&(id, label): &(ParamId, Option<&str>)| {
            let panel = id.spec().name.strip_suffix(id.spec().label).unwrap_or_default();
            label.is_some_and(|label| match_key(&format!("{panel}{label}")) == key)
        };
        let of_oscillator = |n: usize| {
            let model = self.oscillator_model(n);
            [(Osc::Shape.of(n), model.shape), (Osc::Color.of(n), model.color)]
        };
        let of_filter = |n: usize| {
            let uses = self.filter_controls(n);
            let labels = [uses.cutoff, uses.resonance, uses.bandwidth, uses.shape];
            [Filter::Cutoff, Filter::Resonance, Filter::Bandwidth, Filter::Shape]
                .map(|control| control.of(n))
                .into_iter()
                .zip(labels)
        };
        let mut labels = (0..OSCILLATORS).flat_map(of_oscillator).chain((0..FILTERS).flat_map(of_filter));
        ParamId::find(name).or_else(|message| labels.find(is_labelled).map(|labelled| labelled.0).ok_or(message))
    }

    /// Parses a parameter's name and the text of a value for it.
    pub fn parse_setting(&self, name: &str, text: &str) -> Result<(ParamId, i32), String> {
        let id = self.find(name)?;
        let value = match self.destination_of_amount(id) {
            None => id.spec().range.parse(text),
            destination => parse_amount(destination, text),
        };
        Ok((id, value.map_err(|error| format!("{}: {}", id.spec().name, error.reason))?))
    }

    /// Returns whether a switch is on, or a choice of two is on its second entry.
    #[inline(always)]
    pub fn is_on(&self, id: impl Into<ParamId>) -> bool {
        self.get(id) != 0
    }

    /// Returns the selected entry's value, from the list that the parameter's choices were made from.
    #[inline(always)]
    pub fn choice<T: Copy>(&self, id: impl Into<ParamId>, list: &[(&str, T)]) -> T {
        entry(list, self.get(id)).1
    }

    #[inline(always)]
    pub fn oscillator_model(&self, n: usize) -> &'static osc::ModelInfo {
        entry(osc::MODELS, self.get(Osc::Model.of(n)))
    }

    #[inline(always)]
    pub fn filter_model(&self, n: usize) -> &'static filter::ModelInfo {
        entry(filter::MODELS, self.get(Filter::Model.of(n)))
    }

    #[inline(always)]
    pub fn filter_mode(&self, n: usize) -> filter::Mode {
        filter::Mode {
            kind: self.choice(Filter::Type.of(n), FILTER_TYPES),
            is_steep: self.is_on(Filter::Slope.of(n)),
            is_width_fixed: self.is_on(Filter::FixedWidth.of(n)),
            is_inverted: self.is_on(Filter::Invert.of(n)),
        }
    }

    /// Returns the controls that a filter uses with its selected model and mode.
    #[inline(always)]
    pub fn filter_controls(&self, n: usize) -> filter::UsedControls {
        (self.filter_model(n).controls)(self.filter_mode(n))
    }

    /// Returns a parameter's normalized value, from 0 to 1.
    #[inline]
    pub fn normalized(&self, id: impl Into<ParamId>) -> Unit {
        let id = id.into();
        id.spec().range.normalize_fixed(self.get(id))
    }

    /// Returns a parameter's value in its display unit, such as hertz.
    pub fn plain(&self, id: impl Into<ParamId>) -> f64 {
        let id = id.into();
        id.spec().range.to_plain(self.get(id))
    }

    /// Returns a matrix slot's amount, from −1 to 1.
    pub fn amount(&self, slot: usize) -> Unit {
        self.normalized(Slot::Amount.of(slot)) * 2 - ONE
    }

    pub fn destination(&self, slot: usize) -> Option<ParamId> {
        let after_off = (self.get(Slot::Destination.of(slot)) as usize).checked_sub(1)?;
        ParamId::destinations().get(after_off).copied()
    }

    /// Returns the destination of a route, if `id` is that route's Amount.
    pub fn destination_of_amount(&self, id: ParamId) -> Option<ParamId> {
        id.is(Slot::Amount).then(|| self.destination(id.spec().panel))?
    }
}

#[inline(always)]
fn entry<T>(list: &[T], choice: i32) -> &T {
    &list[within(choice as usize, list.len())]
}

/// Returns the value of Destination that selects this parameter, or Off if the parameter cannot be modulated.
pub fn destination_value(id: ParamId) -> i32 {
    ParamId::destinations().iter().position(|&destination| destination == id).map_or(0, |index| index as i32 + 1)
}
