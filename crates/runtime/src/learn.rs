//! MIDI learn: the bindings from MIDI controllers to parameters.

use crate::host_params::HostParam;
use octavolt_engine::cc;
use octavolt_patch::{Bindings, ParamId};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const NO_PARAM: usize = usize::MAX;

pub struct MidiMap {
    /// The parameter of each controller number, on any channel.
    targets: [AtomicUsize; 128],
    /// The parameter that is waiting for a controller.
    learning: AtomicUsize,
}

impl MidiMap {
    pub(crate) fn new() -> Self {
        Self { targets: [const { AtomicUsize::new(NO_PARAM) }; 128], learning: AtomicUsize::new(NO_PARAM) }
    }

    pub fn learning(&self) -> Option<ParamId> {
        ParamId::from_index(self.learning.load(Relaxed))
    }

    pub fn learn(&self, id: Option<ParamId>) {
        self.learning.store(id.map_or(NO_PARAM, ParamId::index), Relaxed);
    }

    pub fn bindings(&self) -> impl Iterator<Item = (u8, ParamId)> {
        (0..)
            .zip(&self.targets)
            .filter_map(|(number, target)| Some((number, ParamId::from_index(target.load(Relaxed))?)))
    }

    pub fn controller_of(&self, id: ParamId) -> Option<u8> {
        self.bindings().find(|binding| binding.1 == id).map(|binding| binding.0)
    }

    /// Binds a parameter to one controller, or to none.
    pub fn bind(&self, id: ParamId, number: Option<u8>) {
        for (index, target) in (0..).zip(&self.targets) {
            if number == Some(index) && cc::can_learn(index) {
                target.store(id.index(), Relaxed);
            } else if target.load(Relaxed) == id.index() {
                target.store(NO_PARAM, Relaxed);
            }
        }
    }

    pub fn replace(&self, bindings: &Bindings) {
        for (number, target) in (0..).zip(&self.targets) {
            target.store(bindings.get(&number).map_or(NO_PARAM, |id| id.index()), Relaxed);
        }
    }

    /// Binds a controller to the parameter that is waiting for one. Returns whether a binding was made.
    pub fn bind_if_learning(&self, number: u8) -> bool {
        let Some(id) = self.learning().filter(|_| cc::can_learn(number)) else { return false };
        self.learn(None);
        self.bind(id, Some(number));
        true
    }

    /// Returns the parameter that a control change is bound to, and the parameter's new value.
    pub fn resolve(&self, number: u8, value: u8) -> Option<(ParamId, i32)> {
        let id = ParamId::from_index(self.targets.get(usize::from(number))?.load(Relaxed))?;
        // 64 maps to the exact middle, so that a parameter such as Fine can be centred.
        let value = f32::from(value.min(127));
        let normalized = if value <= 64.0 { value / 128.0 } else { (value - 1.0) / 126.0 };
        // A controller spans only the entries of a list's legacy parameter, so a stored binding keeps its meaning.
        let legacy_value = HostParam::legacy_of(id).map(|legacy| legacy.denormalize(normalized));
        Some((id, legacy_value.unwrap_or_else(|| id.spec().range.denormalize(normalized))))
    }
}
