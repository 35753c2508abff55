//! The player's setup, which stays while presets come and go.
//!
//! A preset that states a part of it puts that part aside for as long as the preset is loaded. A
//! program change happens on the audio thread, so all of this is atomic.

use octavolt_engine::patch::{ParamId, Patch, Values};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

/// By parameter id: the player's value, and the one that a preset has put in its place.
pub type SetAside = BTreeMap<String, [i32; 2]>;

struct Setting {
    id: ParamId,
    /// The player's value, for as long as the knob stays where the last preset has left it.
    own: AtomicI32,
    entered: AtomicI32,
}

pub struct Setup(Box<[Setting]>);

impl Setup {
    pub fn new() -> Self {
        let setting = |id: ParamId| Setting { id, own: id.spec().default.into(), entered: id.spec().default.into() };
        Self(ParamId::setup().map(setting).collect())
    }

    /// The values with which a preset is to sound, given where the knobs stand.
    pub fn enter(&self, patch: &Patch, knob: impl Fn(ParamId) -> i32) -> Values {
        for Setting { id, own, entered } in &self.0 {
            let now = knob(*id);
            let players = if now == entered.load(Relaxed) { own.load(Relaxed) } else { now };
            let gives_way = patch.setup.is_suggestion && players != id.spec().default;
            own.store(players, Relaxed);
            entered.store(if patch.states(*id) && !gives_way { patch.values.get(*id) } else { players }, Relaxed);
        }
        self.values_of(patch)
    }

    /// The same for the preset that has been entered last.
    pub fn values_of(&self, patch: &Patch) -> Values {
        let mut values = patch.values.clone();
        self.0.iter().for_each(|setting| values.set(setting.id, setting.entered.load(Relaxed)));
        values
    }

    /// Makes a value the player's, though a preset may have put the knob there.
    pub fn adopt(&self, id: ParamId, value: i32) {
        for setting in self.0.iter().filter(|setting| setting.id == id) {
            setting.own.store(value, Relaxed);
            setting.entered.store(value, Relaxed);
        }
    }

    pub fn set_aside(&self) -> SetAside {
        let pairs = self.0.iter().map(|each| (each.id, [each.own.load(Relaxed), each.entered.load(Relaxed)]));
        pairs.filter(|(_, [own, entered])| own != entered).map(|(id, pair)| (id.spec().id.clone(), pair)).collect()
    }

    pub fn restore(&self, set_aside: &SetAside) {
        for Setting { id, own, entered } in &self.0 {
            let spec = id.spec();
            let [players, presets] = set_aside.get(&spec.id).copied().unwrap_or([spec.default; 2]);
            own.store(players.clamp(0, spec.kind.last()), Relaxed);
            entered.store(presets, Relaxed);
        }
    }
}
