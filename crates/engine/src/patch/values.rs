//! A value for every parameter.

use super::param::{ParamId, Reach};
use super::table::{PARAM_COUNT, SLOTS, SOURCES, Slot, Source};
use octavolt_dsp::fixed::{ONE, Unit};

/// Each value is in the stored form of its [`Kind`](super::Kind), and in range.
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
        list.get(self.get(id) as usize).unwrap_or(&list[0]).1
    }

    /// A value in its own measure, such as hertz.
    pub fn quantity(&self, id: impl Into<ParamId>) -> f64 {
        let id = id.into();
        id.spec().kind.quantity(self.get(id))
    }

    /// A slot's amount, from −1 to 1.
    pub fn amount(&self, slot: usize) -> Unit {
        2 * self.get(Slot::Amount.of(slot)) - ONE
    }

    pub fn destination(&self, slot: usize) -> Option<ParamId> {
        destinations().nth((self.get(Slot::Destination.of(slot)) as usize).checked_sub(1)?)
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
        self.destination.spec().reach != Reach::Effect || (self.source.is_shared() && self.scaler.is_shared())
    }
}

/// What the Destination choices after Off stand for.
fn destinations() -> impl Iterator<Item = ParamId> {
    ParamId::all().filter(|id| id.spec().reach != Reach::None)
}

/// The value of a Destination that names this parameter. It is Off for one that cannot be modulated.
pub fn destination_value(id: ParamId) -> i32 {
    destinations().position(|destination| destination == id).map_or(0, |index| index as i32 + 1)
}
