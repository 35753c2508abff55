//! Parameters and events in, samples out.
//!
//! The engine renders on its own grid of [`BLOCK`] samples, one block behind its input. So every
//! event is known, with its exact place, before its block is rendered, and the host's block size
//! has no effect on the sound. After [`Engine::new`] nothing here allocates.

mod changes;
mod rendering;

use crate::clock::{Clock, Transport};
use crate::controls::Controls;
use crate::crossfade::{Change, Crossfade};
use crate::event::{Event, NoteId};
use crate::leaps::LeapDetector;
use crate::notes::{AnnouncedZone, EventContext, MidiMemory, Tails, VoiceManager, Zones};
use crate::output::Output;
use crate::ramps::Time;
use crate::shared::SharedSources;
use crate::tables::Tables;
use crate::tail::tail_seconds;
use crate::voice::{self, VoiceStatus};
use octavolt_dsp::blep::BUS_DELAY;
use octavolt_dsp::block::{BLOCK, copy_samples};
use octavolt_dsp::fixed::{Cycles, Unit};
use octavolt_dsp::fx::EFFECT_COUNT;
use octavolt_dsp::lfo::Form;
use octavolt_dsp::simd::InstructionSet;
use octavolt_patch::table::Source;
use octavolt_patch::{KeyPitches, Tuning, Values, Waves};
use std::ops::RangeInclusive;

/// Samples from an event to its sound, at every rate.
pub const LATENCY: usize = BLOCK + BUS_DELAY;
/// The sample rates that the number formats have room for. Others are treated as the nearest.
pub const RATES: RangeInclusive<f64> = 8000.0..=768_000.0;
const SILENCE: [[f32; BLOCK]; 2] = [[0.0; BLOCK]; 2];

/// What an editor shows of the engine.
#[derive(Clone, Copy, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Snapshot {
    /// One bit for each key that is held, 32 keys to a word.
    pub keys: [u32; 4],
    pub voices: u32,
    /// The newest voice, if there is any.
    pub voice: VoiceStatus,
    /// The sources as the effects see them.
    pub shared: [Unit; Source::COUNT],
    /// What each effect shows of itself.
    pub effects: [Unit; EFFECT_COUNT],
}

impl Default for Snapshot {
    fn default() -> Self {
        bytemuck::Zeroable::zeroed()
    }
}

/// All that one side of a crossfade plays with.
#[derive(Clone)]
struct Layer {
    controls: Controls,
    plan: voice::Plan,
    shared: SharedSources,
    waves: Waves,
}

impl Layer {
    fn copy_from(&mut self, Self { controls, plan, shared, waves }: &Self) {
        self.controls.copy_from(controls);
        self.plan.clone_from(plan);
        self.shared.clone_from(shared);
        self.waves.clone_from(waves);
    }
}

/// A whole sound, as it has been asked for.
#[derive(Clone, PartialEq)]
struct Sound {
    values: Values,
    waves: Waves,
    pitches: KeyPitches,
}

pub struct Engine {
    tables: Tables,
    clock: Clock,
    manager: VoiceManager,
    /// The keys follow this at once, and `current` as soon as it can without a click.
    wanted: Sound,
    /// A sound that will take its place when the running crossfade is over.
    next: Option<Sound>,
    current: Layer,
    output: Output,
    crossfade: Option<Crossfade>,
    /// These two are in use during a crossfade.
    outgoing: Layer,
    outgoing_output: Output,
    /// Whether `wanted` may have a switch or a wave that `current` lacks.
    may_switch: bool,
    leaps: LeapDetector,
    /// The block that is being played out while the next one's events come in.
    ready: [[f32; BLOCK]; 2],
    now: Time,
    /// The place in the coming block.
    sample: usize,
    /// Whether any voice of the current sound sounded in the last block.
    had_voices: bool,
    /// Whether anything of it did.
    had_sound: bool,
    /// Whether the host has paused the processing since it last told of its song.
    has_slept: bool,
    /// A tempo, and the tail in seconds at that tempo, unless a parameter has since changed it.
    tail: Option<(f64, f64)>,
}

impl Engine {
    /// For a caller on a host's thread. [`Engine::new`] takes more stack than some of those have, so this runs it on a
    /// thread of its own, or here if the system has none to give.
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
        let rate = rate.max(*RATES.start()).min(*RATES.end());
        let pitches = *Tuning::default().pitches();
        let controls = Controls::new(rate);
        let layer = Layer {
            plan: voice::Plan::new(&controls),
            controls,
            shared: SharedSources::new(),
            waves: Waves::default(),
        };
        Self {
            tables: Tables::new(rate),
            clock: Clock::new(rate),
            manager: VoiceManager::new(voice::Pool::new(set, rate), pitches, rate),
            wanted: Sound { values: Values::default(), waves: Waves::default(), pitches },
            next: None,
            current: layer.clone(),
            output: Output::new(rate),
            crossfade: None,
            outgoing: layer,
            outgoing_output: Output::new(rate),
            may_switch: true,
            leaps: LeapDetector::new(rate),
            ready: SILENCE,
            now: 0,
            sample: 0,
            had_voices: false,
            had_sound: false,
            has_slept: false,
            tail: None,
        }
    }

    /// Stops all sound. The random sequences go on from where they are.
    pub fn stop(&mut self) {
        self.manager.clear();
        self.output.clear();
        self.end_crossfade();
        self.current.controls.finish_ramps();
        self.forget_note_modulation();
        self.leaps.forget();
        self.ready = SILENCE;
        self.had_voices = false;
        self.had_sound = false;
        self.take_next_sound();
    }

    /// Stops all sound and starts time and every random sequence again.
    pub fn reset(&mut self) {
        self.stop();
        self.manager.restart_sequences();
        self.current.shared = SharedSources::new();
        self.now = 0;
        self.sample = 0;
        self.clock.restart();
    }

    /// For when the host has paused the processing, as it may between any two notes. They must not
    /// all be alike, so the random sequences go on, unless the song starts again here.
    pub fn wake(&mut self) {
        if !self.is_silent() {
            self.stop();
        }
        self.has_slept = true;
    }

    /// Makes an engine that is not playing equal to a new one with the same parameters and these zones.
    pub fn forget_past(&mut self, zones: Option<[AnnouncedZone; 2]>) {
        if self.is_silent() {
            self.reset();
        }
        self.manager.forget_messages(zones, &self.wanted.values);
    }

    pub fn zones(&self) -> Zones {
        self.manager.zones()
    }

    /// The lower and the upper zone, if a controller has announced any.
    pub fn announced_zones(&self) -> Option<[AnnouncedZone; 2]> {
        self.manager.announced_zones()
    }

    pub fn midi_memory(&self) -> MidiMemory {
        self.manager.memory()
    }

    /// For a new engine that has its sound.
    pub fn recall(&mut self, memory: MidiMemory) {
        self.manager.recall(memory, &self.wanted.values);
    }

    /// Whether it will put out exact zeros until the next event.
    pub fn is_silent(&self) -> bool {
        !self.had_sound && self.crossfade.is_none() && self.manager.is_idle()
    }

    /// The most seconds for which it can sound on after its last event.
    pub fn tail(&mut self) -> f64 {
        let (tempo, newest) = (self.tempo(), self.next.as_ref().unwrap_or(&self.wanted));
        self.tail.take_if(|known| known.0 != tempo);
        self.tail.get_or_insert_with(|| (tempo, tail_seconds(&newest.values, tempo))).1
    }

    /// Beats a minute.
    pub fn tempo(&self) -> f64 {
        self.clock.tempo
    }

    pub fn set_transport(&mut self, transport: Transport) {
        if std::mem::take(&mut self.has_slept) && self.clock.starts_again_at(transport) {
            self.reset();
        }
        self.clock.follow(transport);
    }

    /// Takes an event that falls on the next sample to be processed.
    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Modulation { param, .. } if param.spec().is_per_voice() => {
                self.current.controls.mark_note_modulated(param);
                self.may_switch |= param.spec().switches_in;
            }
            Event::NoteOn { .. } => self.output.wake(),
            _ => {}
        }
        if self.manage(|manager, context| manager.handle(event, context)) == Tails::Cut {
            self.output.cut_tails();
        }
    }

    /// Writes every sample of both channels, which have the same length.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let total = left.len().min(right.len());
        let mut done = 0;
        while done < total {
            let wait = self.manage(VoiceManager::settle);
            let sample = self.sample;
            let count = self.clock.before_loop_end((total - done).min(BLOCK - sample).min(wait));
            copy_samples(&self.ready[0][sample..sample + count], &mut left[done..done + count]);
            copy_samples(&self.ready[1][sample..sample + count], &mut right[done..done + count]);
            done += count;
            self.now += count as Time;
            self.clock.advance(count);
            self.sample = (sample + count) % BLOCK;
            if self.sample == 0 {
                self.render_block();
            }
        }
    }

    /// Lets the voice manager act on the present sample. If it starts the first voice, the grid starts
    /// there too. So a single voice has no lag, and can follow every key on its own sample.
    fn manage<T>(&mut self, act: impl FnOnce(&mut VoiceManager, EventContext) -> T) -> T {
        let may_restart = !self.manager.has_voices() && self.crossfade.is_none();
        let sample = if may_restart { 0 } else { self.sample };
        let context = EventContext { values: &self.wanted.values, clock: &self.clock, now: self.now, sample };
        let result = act(&mut self.manager, context);
        if may_restart && self.manager.has_voices() && self.sample > 0 {
            self.restart_grid();
        }
        result
    }

    /// Reports each note that has ended since the last call.
    pub fn take_ended_notes(&mut self, report: impl FnMut(NoteId)) {
        // The voices of a sound that is leaving are no longer known by their notes.
        if self.crossfade.is_none_or(|fade| fade.change != Change::Sound) {
            self.manager.take_ended_notes(&self.wanted.values, report);
        }
    }

    pub fn lfo_value(&self, position: Cycles, form: Form, ahead: Unit) -> Unit {
        self.manager.voices().lfo_value(position, form, ahead)
    }

    pub fn snapshot(&self) -> Snapshot {
        let held = self.manager.held_keys();
        Snapshot {
            keys: std::array::from_fn(|word| (held >> (word as u32 * u32::BITS)) as u32),
            voices: self.manager.voice_count() as u32,
            voice: self.manager.newest_voice().unwrap_or_else(bytemuck::Zeroable::zeroed),
            shared: self.current.shared.values,
            effects: self.output.readings(),
        }
    }
}
