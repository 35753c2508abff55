//! Applies the store's changes to the engine, on the audio thread.

use crate::shared::SharedState;
use crate::snapshot::keeps_tuning;
use crate::store::{PreparedData, Store};
use octavolt_engine::{Engine, ZoneConfig};
use octavolt_patch::{Assets, KeyPitches, ParamId, Params, Tuning};
use std::sync::{Arc, atomic::Ordering::Relaxed};

pub struct StoreReader {
    pub shared: Arc<SharedState>,
    prepared: triple_buffer::Output<PreparedData>,
    /// These three hold the values of the store's counters that the engine is up to date with.
    pub sequence: u64,
    replacements: u64,
    states: u64,
    /// A program change that is deferred because another thread is writing a patch.
    pub pending_program: Option<u8>,
    /// Whether the host's transport was playing in the last block.
    pub is_playing: bool,
    /// The engine's MPE zones as they were last written to the shared state.
    zones: Option<[ZoneConfig; 2]>,
    equal_temperament: KeyPitches,
}

fn set_param(store: &Store, engine: &mut Engine, id: ParamId, value: i32) {
    engine.part.set_modulated(id, store.modulated(id, value), value);
}

/// Replaces the engine's whole patch.
pub fn load_patch(store: &Store, engine: &mut Engine, values: &Params, assets: &Assets, pitches: &KeyPitches) {
    engine.part.load_tuned(&Params::from_fn(|id| store.modulated(id, values.get(id))), assets, pitches);
    ParamId::all().for_each(|id| set_param(store, engine, id, values.get(id)));
}

impl StoreReader {
    pub fn new(shared: Arc<SharedState>, prepared: triple_buffer::Output<PreparedData>) -> Self {
        let (sequence, replacements, states, pending_program, is_playing, zones) = Default::default();
        let equal_temperament = *Tuning::default().pitches();
        Self { shared, prepared, sequence, replacements, states, pending_program, is_playing, zones, equal_temperament }
    }

    /// Applies all changes to the engine. While another thread is writing a patch, they are left for a later call.
    pub fn update(&mut self, engine: &mut Engine) {
        if self.shared.store.sequence() != self.sequence && !self.read_patch(engine) {
            return;
        }
        let store = &self.shared.store;
        store.take_changed(|id| set_param(store, engine, id, store.get(id)));
        if let Some(number) = self.pending_program.take() {
            self.change_program(number, engine);
        }
    }

    /// Applies the whole stored patch to the engine. Returns false if another thread is still writing it.
    fn read_patch(&mut self, engine: &mut Engine) -> bool {
        let store = &self.shared.store;
        let Some(((_, values), sequence)) = store.try_read(|| (self.prepared.update(), store.values())) else {
            return false;
        };
        self.sequence = sequence;
        let PreparedData { assets, replacements, states, .. } = self.prepared.peek_output_buffer();
        if std::mem::replace(&mut self.replacements, *replacements) != *replacements {
            load_patch(store, engine, &values, assets, assets.tuning.pitches());
        } else {
            engine.part.set_assets(assets);
            ParamId::all().for_each(|id| set_param(store, engine, id, values.get(id)));
        }
        if std::mem::replace(&mut self.states, *states) != *states {
            engine.reset_midi_state(self.shared.zones.get());
            self.zones = engine.part.zone_configs();
            self.pending_program = None;
        }
        true
    }

    /// Loads the preset that is assigned to this program number, if any.
    pub fn change_program(&mut self, number: u8, engine: &mut Engine) {
        let shared = &*self.shared;
        let Some(guard) = shared.store.try_lock(self.sequence) else { return self.pending_program = Some(number) };
        let PreparedData { programs, players_pitches, .. } = self.prepared.peek_output_buffer();
        if let Some(program) = programs.iter().find(|program| program.number == number) {
            // A host that cannot be asked to rescan would save its stale copies of the values with the project.
            let reports_values = !shared.host.can_reach_main_thread();
            self.sequence = guard.change_program(program, |id| {
                if reports_values {
                    shared.report_later(id);
                }
            });
            let (values, assets) = (shared.store.values(), &program.patch.assets);
            let pitches = match keeps_tuning(&program.patch, players_pitches.is_some()) {
                true => players_pitches.as_ref().unwrap_or(&self.equal_temperament),
                false => assets.tuning.pitches(),
            };
            load_patch(&shared.store, engine, &values, assets, pitches);
            shared.expect_echoes(|id| values.get(id));
            shared.host.mark_dirty();
            shared.host.request_rescan();
            (shared.repaint)();
        } else {
            drop(guard);
        }
        shared.needs_program_scan.store(true, Relaxed);
        shared.host.request_main_thread();
    }

    /// Copies the engine's MPE zones to the shared state if they have changed, so that the project saves them.
    pub fn share_zones(&mut self, engine: &Engine) {
        let zones = engine.part.zone_configs();
        if std::mem::replace(&mut self.zones, zones) != zones && self.shared.zones.set(zones) {
            self.shared.host.mark_dirty();
        }
    }
}
