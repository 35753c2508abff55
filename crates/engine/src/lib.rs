//! The instrument without a host: parameters and events in, samples out.
//!
//! The engine renders on its own grid of [`BLOCK`] samples, one block behind its input. So every
//! event is known, with its exact place, before its block is rendered, and the host's block size
//! has no effect on the sound. After [`Engine::new`] nothing here allocates.
//!
//! This crate is a part of Octavolt, for Octavolt's use alone. Any release may change its API.
#![allow(
    missing_docs,
    reason = "items are public for the other crates, and have docs where their names do not suffice"
)]
#![allow(clippy::new_without_default, reason = "such a `new` builds tables, which should show at the call")]

#[cfg(test)]
mod allocation_tests;
mod allocator;
mod arp;
mod channels;
mod clock;
mod controls;
mod curves;
mod event;
mod keys;
mod output;
pub mod patch;
mod performer;
mod player;
mod shared;
mod voice;

pub use arp::place_in_pattern;
pub use clock::Transport;
pub use event::{Event, NoteExpression, NoteId, Target, cc, from_seven_bits};
pub use voice::Reading;

use crate::patch::table::Source;
use crate::patch::{Assets, ParamId, Reach, Tuning, Values};
use clock::Clock;
use controls::{Controls, Time};
use curves::Curves;
use octavolt_dsp::BLOCK;
use octavolt_dsp::blep::REACH;
use octavolt_dsp::fixed::Unit;
use octavolt_dsp::lfo::LfoWave;
use octavolt_dsp::simd::InstructionSet;
use octavolt_dsp::tables::Tables;
use output::Output;
use performer::Performer;
use player::{Moment, Player};
use shared::SharedSources;
use std::ops::RangeInclusive;

/// Samples from an event to its sound, at every rate.
pub const LATENCY: usize = BLOCK + REACH;
/// The sample rates that the number formats have room for. Others are treated as the nearest.
pub const RATES: RangeInclusive<f64> = 8000.0..=768_000.0;

/// What an editor shows of the engine.
#[derive(Clone, Copy, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Snapshot {
    /// One bit for each key that is held.
    pub keys: [u32; 4],
    pub voices: u32,
    /// The newest voice, if there is any.
    pub voice: Reading,
    /// The sources as the effects see them.
    pub shared: [Unit; Source::COUNT],
}

pub struct Engine {
    tables: Tables,
    curves: Curves,
    controls: Controls,
    clock: Clock,
    player: Player,
    shared: SharedSources,
    output: Output,
    /// The block that is being played out while the next one's events come in.
    ready: [[f32; BLOCK]; 2],
    now: Time,
    /// Whether any voice, and whether anything at all, sounded in the last block.
    had_voices: bool,
    had_sound: bool,
    /// Whether an editor is open.
    pub is_watched: bool,
}

impl Engine {
    pub fn new(rate: f64, set: InstructionSet) -> Self {
        let rate = rate.max(*RATES.start()).min(*RATES.end());
        Self {
            tables: Tables::new(rate),
            curves: Curves::new(rate),
            controls: Controls::new(rate),
            clock: Clock::new(rate),
            player: Player::new(Performer::new(voice::voices(set), *Tuning::default().pitches())),
            shared: SharedSources::new(),
            output: Output::new(rate),
            ready: [[0.0; BLOCK]; 2],
            now: 0,
            had_voices: false,
            had_sound: false,
            is_watched: false,
        }
    }

    /// Stops all sound and starts time and every random sequence again.
    pub fn reset(&mut self) {
        self.player.clear();
        self.output.clear();
        self.controls.update(0, |_| true);
        (self.shared, self.ready) = (SharedSources::new(), [[0.0; BLOCK]; 2]);
        (self.now, self.clock.now, self.had_voices, self.had_sound) = (0, 0, false, false);
    }

    /// Makes an engine that is not playing equal to a new one with the same parameters.
    pub fn forget_past(&mut self) {
        if self.is_silent() {
            self.reset();
        }
        self.player.forget_controllers(&self.controls.values);
    }

    /// Whether it will put out exact zeros until the next event.
    pub fn is_silent(&self) -> bool {
        !self.had_sound && self.player.is_idle()
    }

    pub fn set(&mut self, id: ParamId, value: i32) {
        if self.controls.set(id, value, self.now) {
            self.player.parameter_changed(id, &self.controls.values);
        }
    }

    pub fn set_all(&mut self, values: &Values) {
        ParamId::all().for_each(|id| self.set(id, values.get(id)));
    }

    pub fn set_tuning(&mut self, tuning: &Tuning) {
        self.player.performer.pitches = *tuning.pitches();
        for voice in self.player.allocator.voices() {
            self.player.performer.retune(voice.slot);
        }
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
        let moment = Moment { values: &self.controls.values, clock: &self.clock, sample: self.now as usize % BLOCK };
        if self.player.handle(event, moment) {
            self.output.hush();
        }
    }

    /// Writes every sample of both channels, which have the same length.
    pub fn process(&mut self, assets: &Assets, left: &mut [f32], right: &mut [f32]) {
        let (mut done, total) = (0, left.len().min(right.len()));
        while done < total {
            let sample = self.now as usize % BLOCK;
            let wait = self.player.settle(Moment { values: &self.controls.values, clock: &self.clock, sample });
            let count = (total - done).min(BLOCK - sample).min(wait);
            left[done..done + count].copy_from_slice(&self.ready[0][sample..sample + count]);
            right[done..done + count].copy_from_slice(&self.ready[1][sample..sample + count]);
            done += count;
            self.now += count as Time;
            self.clock.advance(count);
            if sample + count == BLOCK {
                self.render_block(assets);
            }
        }
    }

    fn render_block(&mut self, assets: &Assets) {
        let Self { tables, curves, controls, clock, player, shared, output, .. } = self;
        // The ramps are read for the start of the block as it is heard, so nothing changes early.
        // What is not being heard needs no ramp.
        let can_jump = |id: ParamId| !self.had_sound || (!self.had_voices && id.spec().is_per_voice());
        controls.update(self.now - LATENCY as Time, can_jump);
        shared.read(controls, curves, &player.channels.latest, &*player.performer.voices, !self.had_sound);
        shared.advance(controls, curves, clock);

        let has_voices = !player.allocator.voices().is_empty();
        let has_sound = has_voices || !output.is_silent();
        if has_sound {
            let mut sums = [[0; BLOCK]; 2];
            if has_voices {
                let frame =
                    voice::Frame { tables, curves, controls, assets, lfos: &shared.lfos, is_watched: self.is_watched };
                player.render(&frame, &mut sums);
            }
            let knob = |id| shared.knob(controls, id, Reach::Effect);
            if !self.had_sound {
                output.snap(knob);
            }
            output.process(has_voices.then_some(&sums), &controls.values, knob, clock, &mut self.ready);
        } else if self.had_sound {
            self.ready = [[0.0; BLOCK]; 2];
            controls.forget_note_modulation();
        }
        (self.had_voices, self.had_sound) = (has_voices, has_sound);
    }

    /// Reports each note that has ended since the last call.
    pub fn take_ended_notes(&mut self, report: impl FnMut(NoteId)) {
        self.player.take_ended_notes(&self.controls.values, report);
    }

    /// An LFO's value at a position in cycles with 32 fraction bits.
    pub fn lfo_value(&self, position: u64, wave: LfoWave) -> Unit {
        self.player.performer.voices.lfo_value(position, wave)
    }

    pub fn snapshot(&self) -> Snapshot {
        let (performer, allocator) = (&self.player.performer, &self.player.allocator);
        let slots = performer.newest_slot().into_iter().chain(allocator.voices().iter().rev().map(|voice| voice.slot));
        let voice = slots.filter_map(|slot| performer.voices.read(slot)).next().unwrap_or_default();
        let keys = [0, 32, 64, 96].map(|shift| (self.player.held_keys() >> shift) as u32);
        Snapshot { keys, voices: allocator.live().count() as u32, voice, shared: self.shared.values }
    }
}
