//! Applies the store's changes to the engine, on the audio thread.

use crate::shared::SharedState;
use crate::snapshot::keeps_tuning;
use crate::store::{Prepared, Store};
use octavolt_engine::{AnnouncedZone, Engine};
use octavolt_patch::{Assets, KeyPitches, ParamId, Params, Tuning};
use std::sync::{Arc, atomic::Ordering::Relaxed};

/// Gives an engine what has changed in the store.
pub struct StoreReader {
    pub shared: Arc<SharedState>,
    prepared: triple_buffer::Output<Prepared>,
    /// These three are the store's counts as the engine has them.
    pub sequence: u64,
    replacements: u64,
    states: u64,
    /// A program change that waits because another thread is writing a sound.
    pub waiting_program: Option<u8>,
    /// Whether the host's song was playing in the last block.
    pub is_playing: bool,
    /// The engine's MPE zones as they were last shared.
    zones: Option<[AnnouncedZone; 2]>,
    equal_temperament: KeyPitches,
}

fn set_param(store: &Store, engine: &mut Engine, id: ParamId, value: i32) {
    engine.part.set_modulated(id, store.modulated(id, value), value);
}

/// Replaces the engine's sound as a whole.
pub fn load_patch(store: &Store, engine: &mut Engine, values: &Params, assets: &Assets, pitches: &KeyPitches) {
    engine.part.load_tuned(&Params::from_fn(|id| store.modulated(id, values.get(id))), assets, pitches);
    ParamId::all().for_each(|id| set_param(store, engine, id, values.get(id)));
}

impl StoreReader {
    pub fn new(shared: Arc<SharedState>, prepared: triple_buffer::Output<Prepared>) -> Self {
        let (sequence, replacements, states, waiting_program, is_playing, zones) = Default::default();
        let equal_temperament = *Tuning::default().pitches();
        Self { shared, prepared, sequence, replacements, states, waiting_program, is_playing, zones, equal_temperament }
    }

    /// Gives the engine all that has changed. While another thread is writing a sound, that is left for a later call.
    pub fn update(&mut self, engine: &mut Engine) {
        if self.shared.store.sequence() != self.sequence && !self.take_sound(engine) {
            return;
        }
        let store = &self.shared.store;
        store.take_changed(|id| set_param(store, engine, id, store.get(id)));
        if let Some(number) = self.waiting_program.take() {
            self.change_program(number, engine);
        }
    }

    /// Returns whether there was a whole sound to take.
    fn take_sound(&mut self, engine: &mut Engine) -> bool {
        let store = &self.shared.store;
        let Some(((_, values), sequence)) = store.try_read(|| (self.prepared.update(), store.values())) else {
            return false;
        };
        self.sequence = sequence;
        let Prepared { assets, replacements, states, .. } = self.prepared.peek_output_buffer();
        if std::mem::replace(&mut self.replacements, *replacements) != *replacements {
            load_patch(store, engine, &values, assets, assets.tuning.pitches());
        } else {
            engine.part.set_assets(assets);
            ParamId::all().for_each(|id| set_param(store, engine, id, values.get(id)));
        }
        if std::mem::replace(&mut self.states, *states) != *states {
            engine.reset_midi_state(self.shared.zones.get());
            self.zones = engine.part.announced_zones();
            self.waiting_program = None;
        }
        true
    }

    /// Changes to the preset that has this number, if one has.
    pub fn change_program(&mut self, number: u8, engine: &mut Engine) {
        let shared = &*self.shared;
        let Some(guard) = shared.store.try_lock(self.sequence) else { return self.waiting_program = Some(number) };
        let Prepared { programs, own_pitches, .. } = self.prepared.peek_output_buffer();
        if let Some(program) = programs.iter().find(|program| program.number == number) {
            // A host that cannot be asked to rescan would save its old copies of the values with the project.
            let reports_values = !shared.host.can_reach_main_thread();
            self.sequence = guard.change_program(program, |id| {
                if reports_values {
                    shared.report_later(id);
                }
            });
            let (values, assets) = (shared.store.values(), &program.patch.assets);
            let pitches = match keeps_tuning(&program.patch, own_pitches.is_some()) {
                true => own_pitches.as_ref().unwrap_or(&self.equal_temperament),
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
        shared.wants_programs.store(true, Relaxed);
        shared.host.request_main_thread();
    }

    /// Shares the engine's zones if they have changed, so that they are saved with the project.
    pub fn share_zones(&mut self, engine: &Engine) {
        let zones = engine.part.announced_zones();
        if std::mem::replace(&mut self.zones, zones) != zones && self.shared.zones.set(zones) {
            self.shared.host.mark_dirty();
        }
    }
}
