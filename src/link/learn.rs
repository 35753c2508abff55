//! MIDI learn. The audio thread cannot set a host parameter, so a learned controller overrides
//! the parameter until the host or the editor next changes it.

use octavolt_engine::cc;
use octavolt_engine::patch::PARAM_COUNT;
use octavolt_engine::patch::{HostLayout, ParamId};
use std::sync::atomic::{AtomicI32, AtomicUsize, Ordering::Relaxed};

const NO_PARAM: usize = usize::MAX;
const NO_VALUE: i32 = -1;

pub struct MidiMap {
    layout: &'static HostLayout,
    /// The parameter of each controller number, on any channel.
    targets: [AtomicUsize; 128],
    /// The parameter that is waiting for a controller.
    learning: AtomicUsize,
    overrides: [AtomicI32; PARAM_COUNT],
}

impl MidiMap {
    pub fn new() -> Self {
        Self {
            layout: HostLayout::get(),
            targets: [const { AtomicUsize::new(NO_PARAM) }; 128],
            learning: AtomicUsize::new(NO_PARAM),
            overrides: [const { AtomicI32::new(NO_VALUE) }; PARAM_COUNT],
        }
    }

    /// Bank select, the pedals, parameter numbers and the mode messages keep their meaning.
    pub fn can_learn(number: u8) -> bool {
        !matches!(number, 0 | 32 | cc::DATA | cc::DATA_FINE | cc::SUSTAIN | cc::SOSTENUTO | cc::NRPN_FINE..=cc::RPN | cc::ALL_SOUND_OFF..)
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

    /// Gives a parameter one controller, or none.
    pub fn bind(&self, id: ParamId, number: Option<u8>) {
        for (index, target) in (0..).zip(&self.targets) {
            if number == Some(index) && Self::can_learn(index) {
                target.store(id.index(), Relaxed);
            } else if target.load(Relaxed) == id.index() {
                target.store(NO_PARAM, Relaxed);
            }
        }
    }

    /// Takes a controller message. Returns the parameter that it moves, and the new value.
    pub fn receive(&self, number: u8, value: u8) -> Option<(ParamId, i32)> {
        if let Some(id) = self.learning().filter(|_| Self::can_learn(number)) {
            self.learn(None);
            self.bind(id, Some(number));
        }
        let id = ParamId::from_index(self.targets.get(usize::from(number))?.load(Relaxed))?;
        // 64 is the exact middle, so that a knob such as Fine can be centred.
        let value = f32::from(value.min(127));
        // A controller spans what a lane does, so a stored map keeps its meaning when a list grows.
        let value =
            self.layout.main(id).kind.value_at(if value <= 64.0 { value / 128.0 } else { (value - 1.0) / 126.0 });
        self.overrides[id.index()].store(value, Relaxed);
        Some((id, value))
    }

    pub fn override_of(&self, id: ParamId) -> Option<i32> {
        Some(self.overrides[id.index()].load(Relaxed)).filter(|&value| value != NO_VALUE)
    }

    pub fn clear_override(&self, id: ParamId) {
        self.overrides[id.index()].store(NO_VALUE, Relaxed);
    }
}
