//! The engine joins a part, the bus that the part plays into, and the clock and block grid that both follow.
//!
//! The engine renders on its own grid of [`BLOCK`] samples, one block behind its input. Every event's exact sample is
//! therefore known before its block is rendered, and the host's buffer size has no effect on the sound. Nothing
//! allocates after [`Engine::new`].
//!
//! A second part, for a layer or a split, would get the same calls as the first and add its inputs to the same bus.

use crate::bus::Bus;
use crate::clock::{Clock, Transport};
use crate::event::Event;
use crate::notes::ZoneConfig;
use crate::part::Part;
use crate::tables::Tables;
use octavolt_dsp::block::BLOCK;
use octavolt_dsp::simd::InstructionSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The sample rates, in hertz, that the number formats have room for. Any other rate is clamped to this range.
pub const SAMPLE_RATE_RANGE: RangeInclusive<f64> = 8000.0..=768_000.0;

pub struct Engine {
    /// Patches and parameters go straight to the part. Events and time go through the engine.
    pub part: Part,
    bus: Bus,
    clock: Clock,
    /// The index of the next sample within the block, from 0 to under [`BLOCK`].
    sample: usize,
    /// Whether the host has paused the processing since it last sent its transport.
    was_paused: bool,
}

impl Engine {
    /// Builds an engine on the heap. [`Engine::new`] needs more stack than some host threads have, so it runs on a
    /// thread of its own, unless the system cannot start one.
    pub fn boxed(rate: f64, set: InstructionSet) -> Box<Self> {
        const STACK_BYTES: usize = 4 << 20;
        #[inline(never)]
        fn build(rate: f64, set: InstructionSet) -> Box<Engine> {
            Box::new(Engine::new(rate, set))
        }
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || build(rate, set));
        builder.ok().and_then(|builder| builder.join().ok()).unwrap_or_else(|| build(rate, set))
    }

    pub fn new(rate: f64, set: InstructionSet) -> Self {
        let rate = rate.max(*SAMPLE_RATE_RANGE.start()).min(*SAMPLE_RATE_RANGE.end());
        let part = Part::new(Arc::new(Tables::new(rate)), rate, set);
        Self { part, bus: Bus::default(), clock: Clock::new(rate), sample: 0, was_paused: false }
    }

    /// Stops all sound without restarting the random sequences.
    pub fn stop(&mut self) {
        self.part.stop();
        self.bus.mix(&[]);
    }

    /// Stops all sound, and restarts time and every random sequence.
    pub fn reset(&mut self) {
        self.stop();
        self.part.restart();
        self.sample = 0;
        self.clock.restart();
    }

    /// Resumes after the host has paused processing, which it may do between any two notes. Those notes must not all
    /// sound alike, so the random sequences continue, unless the next transport restarts the song.
    pub fn resume(&mut self) {
        if !self.is_silent() {
            self.stop();
        }
        self.was_paused = true;
    }

    /// Resets all MIDI state except for these MPE zones. A silent engine then equals a new one with the same patch.
    pub fn reset_midi_state(&mut self, zones: Option<[ZoneConfig; 2]>) {
        if self.is_silent() {
            self.reset();
        }
        self.part.reset_midi_state(zones);
    }

    /// Returns whether the output stays at exact zeros until the next event.
    pub fn is_silent(&self) -> bool {
        self.part.is_silent()
    }

    /// Returns the longest time, in seconds, for which the sound can go on after the last event.
    pub fn tail_seconds(&mut self) -> f64 {
        self.part.tail_seconds(self.clock.tempo)
    }

    /// Returns the tempo in beats per minute.
    pub fn tempo(&self) -> f64 {
        self.clock.tempo
    }

    pub fn set_transport(&mut self, transport: Transport) {
        if std::mem::take(&mut self.was_paused) && self.clock.is_restart(transport) {
            self.reset();
        }
        self.clock.sync_to(transport);
    }

    /// Handles an event that falls on the next sample to be processed.
    pub fn handle(&mut self, event: Event) {
        self.call_part(|part, clock, sample| part.handle(event, clock, sample));
    }

    /// Overwrites both channels with the next samples. The two buffers should have the same length.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let total = left.len().min(right.len());
        let mut done = 0;
        while done < total {
            let wait = self.call_part(Part::commit_events);
            let sample = self.sample;
            let count = self.clock.limit_to_loop((total - done).min(BLOCK - sample).min(wait));
            self.bus.read(sample..sample + count, &mut left[done..done + count], &mut right[done..done + count]);
            done += count;
            self.part.advance(count);
            self.clock.advance(count);
            self.sample = (sample + count) % BLOCK;
            if self.sample == 0 {
                self.render_block();
            }
        }
    }

    /// Renders a block. It is not inlined, so that [`Self::process`], which is called between any two events, stays
    /// small.
    #[inline(never)]
    fn render_block(&mut self) {
        self.bus.mix(&self.part.render(&self.clock));
        self.part.finish_block();
    }

    /// Calls the part at the current sample. If the call starts the only voice, the block grid restarts there, so that
    /// a single voice needs no onset delay and can follow every key on the key's own sample.
    fn call_part<T>(&mut self, call: impl FnOnce(&mut Part, &Clock, usize) -> T) -> T {
        let may_restart = self.part.can_restart_grid();
        let result = call(&mut self.part, &self.clock, if may_restart { 0 } else { self.sample });
        if may_restart && self.sample > 0 && !self.part.can_restart_grid() {
            let length = std::mem::take(&mut self.sample);
            self.bus.shift(length, self.part.render_short_block(length, &self.clock).as_slice());
        }
        result
    }
}
