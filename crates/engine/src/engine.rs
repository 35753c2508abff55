//! Parameters and events in, samples out.
//!
//! The engine renders on its own grid of [`BLOCK`] samples, one block behind its input. So every
//! event is known, with its exact place, before its block is rendered, and the host's block size
//! has no effect on the sound. The grid starts anew with a note that finds no voice sounding.
//! After [`Engine::new`] nothing here allocates.

use crate::clock::{Clock, Transport};
use crate::controls::{Controls, Time};
use crate::event::{Event, NoteId};
use crate::notes::{EventContext, Tails, VoiceManager};
use crate::output::{Output, OutputControls};
use crate::patch::table::Source;
use crate::patch::{Assets, ParamId, Tuning, Values};
use crate::shared::SharedSources;
use crate::tables::Tables;
use crate::voice::{self, BlockContext, VoiceStatus};
use octavolt_dsp::blep::BUS_DELAY;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::fixed::{Cycles, Unit, Wide};
use octavolt_dsp::lfo::LfoWave;
use octavolt_dsp::simd::InstructionSet;
use std::ops::RangeInclusive;

/// Samples from an event to its sound, at every rate.
pub const LATENCY: usize = BLOCK + BUS_DELAY;
/// The sample rates that the number formats have room for. Others are treated as the nearest.
pub const RATES: RangeInclusive<f64> = 8000.0..=768_000.0;
const SILENCE: [[f32; BLOCK]; 2] = [[0.0; BLOCK]; 2];

/// What an editor shows of the engine.
#[derive(Clone, Copy, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Snapshot {
    /// One bit for each key that is held, 32 keys to a word.
    pub keys: [u32; 4],
    pub voices: u32,
    /// The newest voice, if there is any.
    pub voice: VoiceStatus,
    /// The sources as the effects see them.
    pub shared: [Unit; Source::COUNT],
}

pub struct Engine {
    tables: Tables,
    controls: Controls,
    clock: Clock,
    manager: VoiceManager,
    shared: SharedSources,
    output: Output,
    /// The block that is being played out while the next one's events come in.
    ready: [[f32; BLOCK]; 2],
    now: Time,
    /// The place in the coming block.
    sample: usize,
    /// Whether any voice sounded in the last block.
    had_voices: bool,
    /// Whether anything did.
    had_sound: bool,
    /// Whether an editor is open.
    pub is_watched: bool,
}

impl Engine {
    pub fn new(rate: f64, set: InstructionSet) -> Self {
        let rate = rate.max(*RATES.start()).min(*RATES.end());
        Self {
            tables: Tables::new(rate),
            controls: Controls::new(rate),
            clock: Clock::new(rate),
            manager: VoiceManager::new(voice::voices(set), *Tuning::default().pitches()),
            shared: SharedSources::new(),
            output: Output::new(rate),
            ready: SILENCE,
            now: 0,
            sample: 0,
            had_voices: false,
            had_sound: false,
            is_watched: false,
        }
    }

    /// Stops all sound and starts time and every random sequence again.
    pub fn reset(&mut self) {
        self.manager.clear();
        self.output.clear();
        self.controls.update(0, |_| true);
        self.shared = SharedSources::new();
        self.ready = SILENCE;
        self.now = 0;
        self.sample = 0;
        self.controls.forget_note_modulation();
        self.clock.now = 0;
        self.had_voices = false;
        self.had_sound = false;
    }

    /// Makes an engine that is not playing equal to a new one with the same parameters.
    pub fn forget_past(&mut self) {
        if self.is_silent() {
            self.reset();
        }
        self.manager.forget_controllers(&self.controls.values);
    }

    /// Whether it will put out exact zeros until the next event.
    pub fn is_silent(&self) -> bool {
        !self.had_sound && self.manager.is_idle()
    }

    pub fn set(&mut self, id: ParamId, value: i32) {
        let value = value.clamp(0, id.spec().kind.last());
        if value != self.controls.values.get(id) {
            self.controls.change(id, value, self.now);
            self.manager.parameter_changed(id, &self.controls.values);
        }
    }

    pub fn set_all(&mut self, values: &Values) {
        ParamId::all().for_each(|id| self.set(id, values.get(id)));
    }

    pub fn set_tuning(&mut self, tuning: &Tuning) {
        self.manager.retune(*tuning.pitches());
    }

    pub fn set_transport(&mut self, transport: Transport) {
        self.clock.follow(transport);
    }

    /// Takes an event that falls on the next sample to be processed.
    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Modulation { param, .. } if param.spec().is_per_voice() => self.controls.mark_note_modulated(param),
            Event::NoteOn { .. } => self.output.wake(),
            _ => {}
        }
        if self.manage(|manager, context| manager.handle(event, context)) == Tails::Cut {
            self.output.cut_tails();
        }
    }

    /// Lets the voice manager act on the present sample. If it starts the first voice, the grid starts
    /// there too. So a single voice has no lag, and can follow every key on its own sample.
    fn manage<T>(&mut self, act: impl FnOnce(&mut VoiceManager, EventContext) -> T) -> T {
        let may_restart = !self.manager.has_voices();
        let sample = if may_restart { 0 } else { self.sample };
        let result = act(&mut self.manager, EventContext { values: &self.controls.values, clock: &self.clock, sample });
        if may_restart && self.manager.has_voices() && self.sample > 0 {
            self.restart_grid();
        }
        result
    }

    /// Ends the coming block here, with what the effects still hold.
    fn restart_grid(&mut self) {
        let Self { tables, controls, clock, shared, output, .. } = self;
        let length = std::mem::take(&mut self.sample);
        if self.had_sound {
            let mut tail = SILENCE;
            output.process(None, length, &OutputControls { controls, shared, clock }, &mut tail);
            for (ready, tail) in self.ready.iter_mut().zip(&tail) {
                ready[..length].copy_from_slice(&tail[..length]);
                ready.rotate_left(length);
            }
        }
        shared.advance(controls, tables, clock, length);
    }

    /// Writes every sample of both channels, which have the same length.
    pub fn process(&mut self, assets: &Assets, left: &mut [f32], right: &mut [f32]) {
        let total = left.len().min(right.len());
        let mut done = 0;
        while done < total {
            let wait = self.manage(VoiceManager::settle);
            let sample = self.sample;
            let count = (total - done).min(BLOCK - sample).min(wait);
            left[done..done + count].copy_from_slice(&self.ready[0][sample..sample + count]);
            right[done..done + count].copy_from_slice(&self.ready[1][sample..sample + count]);
            done += count;
            self.now += count as Time;
            self.clock.advance(count);
            self.sample = (sample + count) % BLOCK;
            if self.sample == 0 {
                self.render_block(assets);
            }
        }
    }

    fn render_block(&mut self, assets: &Assets) {
        let Self { tables, controls, clock, manager, shared, output, .. } = self;
        // The ramps are read for the start of the block as it is heard, so nothing changes early.
        // What is not being heard needs no ramp.
        let can_jump = |id: ParamId| !self.had_sound || (!self.had_voices && id.spec().is_per_voice());
        controls.update(self.now - LATENCY as Time, can_jump);
        shared.read_modulators(controls, manager.voices());
        shared.follow_controllers(manager.latest_controllers(), self.had_sound.then_some(tables.smoothing));
        shared.advance(controls, tables, clock, BLOCK);

        let has_voices = manager.has_voices();
        let has_sound = has_voices || !output.is_silent();
        if has_sound {
            let mut sums = [[Wide::ZERO; BLOCK]; 2];
            if has_voices {
                let context =
                    BlockContext { tables, controls, assets, lfos: &shared.lfos, is_watched: self.is_watched };
                manager.render(&context, &mut sums);
            }
            let output_controls = OutputControls { controls, shared, clock };
            if !self.had_sound {
                output.snap(&output_controls);
            }
            output.process(has_voices.then_some(&sums), BLOCK, &output_controls, &mut self.ready);
        } else if self.had_sound {
            self.ready = SILENCE;
            controls.forget_note_modulation();
        }
        self.had_voices = has_voices;
        self.had_sound = has_sound;
    }

    /// Reports each note that has ended since the last call.
    pub fn take_ended_notes(&mut self, report: impl FnMut(NoteId)) {
        self.manager.take_ended_notes(&self.controls.values, report);
    }

    pub fn lfo_value(&self, position: Cycles, wave: LfoWave) -> Unit {
        self.manager.voices().lfo_value(position, wave)
    }

    pub fn snapshot(&self) -> Snapshot {
        let held = self.manager.held_keys();
        Snapshot {
            keys: std::array::from_fn(|word| (held >> (word as u32 * u32::BITS)) as u32),
            voices: self.manager.voice_count() as u32,
            voice: self.manager.newest_voice().unwrap_or_default(),
            shared: self.shared.values,
        }
    }
}
