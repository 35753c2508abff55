//! The audio thread's side: it owns the engine, and keeps that in step with the store.

use crate::block::Block;
use crate::message::Reply;
use crate::monitor::DisplayState;
use crate::shared::SharedState;
use crate::snapshot::keeps_tuning;
use crate::store::{Prepared, Store};
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::{AnnouncedZone, Engine, MidiState};
use octavolt_patch::{Assets, KeyPitches, ParamId, Params, Tuning};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub struct Processor {
    reader: StoreReader,
    /// Each activation builds a new engine.
    engine: Option<Box<Engine>>,
    /// What MIDI messages have set up in the last engine, for the next.
    midi_memory: Option<MidiState>,
    /// The tail in seconds after the last block.
    tail: f64,
}

/// What a host may want to know after a block.
#[derive(Clone, Copy)]
pub struct Status {
    /// Whether the output stays silent until the next event, and no editor needs the plugin awake.
    pub may_sleep: bool,
    pub has_new_tail: bool,
}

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

impl Processor {
    /// Makes an instance. `repaint` asks its editor for a new frame, and must suit the audio thread.
    pub fn new(repaint: impl Fn() + Send + Sync + 'static) -> Self {
        let (shared, prepared) = SharedState::new(Box::new(repaint));
        let reader = StoreReader {
            shared,
            prepared,
            sequence: 0,
            replacements: 0,
            states: 0,
            waiting_program: None,
            is_playing: false,
            zones: None,
            equal_temperament: *Tuning::default().pitches(),
        };
        Self { reader, engine: None, midi_memory: None, tail: 0.0 }
    }

    pub fn shared(&self) -> &Arc<SharedState> {
        &self.reader.shared
    }

    /// Builds an engine for this sample rate. It allocates, and reads the programs' files.
    pub fn activate(&mut self, rate: f32) {
        self.deactivate();
        let (shared, mut engine) = (&self.reader.shared, Engine::boxed(rate.into(), InstructionSet::best()));
        shared.read_programs();
        let sound = shared.snapshot();
        load(&shared.store, &mut engine, &sound.values, &sound.patch.assets, sound.patch.assets.tuning.pitches());
        if let Some(master) = &shared.mts_master {
            engine.part.set_tuning_master(Box::new(master.clone()));
        }
        if let Some(memory) = self.midi_memory.take() {
            engine.part.restore_midi_state(memory);
        }
        shared.monitor.set_rate(rate);
        shared.echoes.set_rate(rate);
        shared.tempo.store(engine.tempo(), Relaxed);
        self.tail = engine.tail();
        self.engine = Some(engine);
    }

    pub fn deactivate(&mut self) {
        if let Some(engine) = self.engine.take() {
            self.midi_memory = Some(engine.part.midi_state());
        }
    }

    /// Stops all sound, and starts every random sequence again.
    pub fn reset(&mut self) {
        self.engine.iter_mut().for_each(|engine| engine.reset());
    }

    /// For a host that resumes the processing after a pause. The random sequences go on.
    pub fn wake(&mut self) {
        self.engine.iter_mut().for_each(|engine| engine.wake());
    }

    /// Plays one block into two channels of the same length, which may be zero. `read` gives the block the host's
    /// messages, and `reply` gets each reply with its sample. The result is `None` while the processor is inactive.
    pub fn process(
        &mut self,
        [left, right]: [&mut [f32]; 2],
        read: impl FnOnce(&mut Block),
        reply: &mut dyn FnMut(u32, Reply),
    ) -> Option<Status> {
        let engine = self.engine.as_deref_mut()?;
        engine.part.follow_tuning_master();
        let mut block = Block::new(engine, &mut self.reader, [left, right], reply);
        read(&mut block);
        block.finish();

        self.reader.share_zones(engine);
        let shared = &self.reader.shared;
        shared.echoes.advance(left.len());
        shared.tempo.store(engine.tempo(), Relaxed);
        let is_watched = shared.monitor.is_watched();
        if is_watched && shared.monitor.report(left, right, &engine.part.snapshot()) == DisplayState::Changed {
            (shared.repaint)();
        }
        let has_new_tail = std::mem::replace(&mut self.tail, engine.tail()) != self.tail;
        Some(Status { may_sleep: engine.is_silent() && !is_watched, has_new_tail })
    }
}

fn set(store: &Store, engine: &mut Engine, id: ParamId, value: i32) {
    engine.part.set_modulated(id, store.modulated(id, value), value);
}

/// Replaces the engine's sound as a whole.
fn load(store: &Store, engine: &mut Engine, values: &Params, assets: &Assets, pitches: &KeyPitches) {
    engine.part.load_tuned(&Params::from_fn(|id| store.modulated(id, values.get(id))), assets, pitches);
    ParamId::all().for_each(|id| set(store, engine, id, values.get(id)));
}

impl StoreReader {
    /// Gives the engine all that has changed. While another thread is writing a sound, that is left for a later call.
    pub fn update(&mut self, engine: &mut Engine) {
        if self.shared.store.sequence() != self.sequence && !self.take_sound(engine) {
            return;
        }
        let store = &self.shared.store;
        store.take_changed(|id| set(store, engine, id, store.get(id)));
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
            load(store, engine, &values, assets, assets.tuning.pitches());
        } else {
            engine.part.set_assets(assets);
            ParamId::all().for_each(|id| set(store, engine, id, values.get(id)));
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
            load(&shared.store, engine, &values, assets, pitches);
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
    fn share_zones(&mut self, engine: &Engine) {
        let zones = engine.part.announced_zones();
        if std::mem::replace(&mut self.zones, zones) != zones && self.shared.zones.set(zones) {
            self.shared.host.mark_dirty();
        }
    }
}
