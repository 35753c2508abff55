//! The audio thread's part of an instance. It owns the engine, and keeps the engine in sync with the store.

use crate::block::HostBlock;
use crate::message::OutputEvent;
use crate::monitor::DisplayState;
use crate::shared::SharedState;
use crate::snapshot::PatchSnapshot;
use crate::store_reader::{StoreReader, load_patch};
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::{Engine, MidiState};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub struct Processor {
    reader: StoreReader,
    /// `None` while inactive. Each activation builds a new engine.
    engine: Option<Box<Engine>>,
    /// The MIDI state of the previous engine, which the next activation restores.
    midi_state: Option<MidiState>,
    /// The tail in seconds after the last block.
    tail: f64,
}

/// The processor's status after a block.
#[derive(Clone, Copy)]
pub struct Status {
    /// Whether the output stays silent until the next event, and no editor needs the plugin awake.
    pub may_sleep: bool,
    pub has_new_tail: bool,
}

impl Processor {
    /// Creates an instance. `repaint` requests a frame from its editor, and must be real-time safe.
    pub fn new(repaint: impl Fn() + Send + Sync + 'static) -> Self {
        let (shared, prepared) = SharedState::new(Box::new(repaint));
        Self { reader: StoreReader::new(shared, prepared), engine: None, midi_state: None, tail: 0.0 }
    }

    pub fn shared(&self) -> &Arc<SharedState> {
        &self.reader.shared
    }

    /// Builds an engine for a sample rate in Hz. Allocates, and reads the programs' preset files.
    pub fn activate(&mut self, rate: f32) {
        self.deactivate();
        let (shared, mut engine) = (&self.reader.shared, Engine::boxed(rate.into(), InstructionSet::best()));
        shared.read_programs();
        let PatchSnapshot { values, patch, .. } = shared.snapshot();
        load_patch(&shared.store, &mut engine, &values, &patch.assets, patch.assets.tuning.pitches());
        if let Some(master) = &shared.mts_master {
            engine.part.set_tuning_master(Box::new(master.clone()));
        }
        if let Some(midi_state) = self.midi_state.take() {
            engine.part.restore_midi_state(midi_state);
        }
        shared.monitor.set_sample_rate(rate);
        shared.echoes.set_sample_rate(rate);
        shared.tempo.store(engine.tempo(), Relaxed);
        self.tail = engine.tail_seconds();
        self.engine = Some(engine);
    }

    pub fn deactivate(&mut self) {
        if let Some(engine) = self.engine.take() {
            self.midi_state = Some(engine.part.midi_state());
        }
    }

    /// Stops all sound, and restarts every random sequence.
    pub fn reset(&mut self) {
        self.engine.iter_mut().for_each(|engine| engine.reset());
    }

    /// Resumes processing after the host has suspended it. Unlike a reset, this lets the random sequences continue.
    pub fn wake(&mut self) {
        self.engine.iter_mut().for_each(|engine| engine.resume());
    }

    /// Renders one block into two channels of equal length, which may be zero. `read` feeds the host's messages to the
    /// block, and `output` receives each output event with its sample offset. Returns `None` while inactive.
    pub fn process(
        &mut self,
        [left, right]: [&mut [f32]; 2],
        read: impl FnOnce(&mut HostBlock),
        output: &mut dyn FnMut(u32, OutputEvent),
    ) -> Option<Status> {
        let engine = self.engine.as_deref_mut()?;
        engine.part.follow_tuning_master();
        let mut block = HostBlock::new(engine, &mut self.reader, [left, right], output);
        read(&mut block);
        block.finish();

        self.reader.share_zones(engine);
        let shared = &self.reader.shared;
        shared.echoes.advance(left.len());
        shared.tempo.store(engine.tempo(), Relaxed);
        let is_monitored = shared.monitor.is_enabled();
        if is_monitored && shared.monitor.report(left, right, &engine.part.display_status()) == DisplayState::Changed {
            (shared.repaint)();
        }
        let has_new_tail = std::mem::replace(&mut self.tail, engine.tail_seconds()) != self.tail;
        Some(Status { may_sleep: engine.is_silent() && !is_monitored, has_new_tail })
    }
}
