//! A part is one patch, with the keys, the voices and the effects rack that play it.
//!
//! `changes` applies new values and patches to the part, and `rendering` produces its blocks.

mod changes;
mod effects;
mod rendering;

use crate::clock::Clock;
use crate::controls::Controls;
use crate::crossfade::{Change, Crossfade};
use crate::event::{Event, NoteId};
use crate::global_modulators::GlobalModulators;
use crate::jumps::JumpDetector;
use crate::notes::{EventContext, MidiState, Tails, VoiceManager, ZoneConfig, Zones};
use crate::ramps::Time;
use crate::tables::Tables;
use crate::tail::tail_seconds;
use crate::voice::{self, VoiceStatus};
use effects::EffectsChain;
use octavolt_dsp::fixed::{Cycles, Unit};
use octavolt_dsp::fx::EFFECT_COUNT;
use octavolt_dsp::lfo::LfoConfig;
use octavolt_dsp::simd::InstructionSet;
use octavolt_patch::table::Source;
use octavolt_patch::{KeyPitches, Params, Tuning, Waves};
use std::sync::Arc;

/// The engine state that the editor displays.
#[derive(Clone, Copy, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct DisplayStatus {
    /// One bit for each key that is held, 32 keys to a word.
    pub keys: [u32; 4],
    pub voices: u32,
    /// The status of the newest voice, or zeros if there is none.
    pub voice: VoiceStatus,
    /// The values of the global modulation sources, which the effects use.
    pub global_sources: [Unit; Source::COUNT],
    /// Each effect's meter reading.
    pub effect_meters: [Unit; EFFECT_COUNT],
}

impl Default for DisplayStatus {
    fn default() -> Self {
        bytemuck::Zeroable::zeroed()
    }
}

/// Everything that one side of a crossfade needs to render its voices.
#[derive(Clone)]
struct CrossfadeSide {
    controls: Controls,
    plan: voice::RenderPlan,
    global: GlobalModulators,
    waves: Waves,
}

impl CrossfadeSide {
    fn copy_from(&mut self, Self { controls, plan, global, waves }: &Self) {
        self.controls.copy_from(controls);
        self.plan.clone_from(plan);
        self.global.clone_from(global);
        self.waves.clone_from(waves);
    }
}

/// A complete patch as the part receives it: parameters, waves and tuning.
#[derive(Clone, PartialEq)]
struct PartPatch {
    values: Params,
    waves: Waves,
    pitches: KeyPitches,
}

pub struct Part {
    tables: Arc<Tables>,
    manager: VoiceManager,
    /// The latest values. Note handling follows them at once, and `current` as soon as it can without a click.
    target: PartPatch,
    /// A patch that will replace `target` when the running crossfade ends.
    pending: Option<PartPatch>,
    current: CrossfadeSide,
    effects: EffectsChain,
    crossfade: Option<Crossfade>,
    /// The side that is fading out. It and `outgoing_effects` are in use only during a crossfade.
    outgoing: CrossfadeSide,
    outgoing_effects: EffectsChain,
    /// Whether `target` may differ from `current` in a discrete parameter or a wave.
    may_need_fade: bool,
    jumps: JumpDetector,
    now: Time,
    /// Whether any voice of the current patch sounded in the last block.
    had_voices: bool,
    /// Whether the current patch made any sound in the last block, effect tails included.
    was_sounding: bool,
    /// A cached tempo and the tail in seconds at that tempo. A parameter that affects the tail clears it.
    cached_tail: Option<(f64, f64)>,
}

impl Part {
    pub(crate) fn new(tables: Arc<Tables>, rate: f64, set: InstructionSet) -> Self {
        let pitches = *Tuning::default().pitches();
        let controls = Controls::new(rate);
        let side = CrossfadeSide {
            plan: voice::RenderPlan::new(&controls),
            controls,
            global: GlobalModulators::new(),
            waves: Waves::default(),
        };
        Self {
            tables,
            manager: VoiceManager::new(voice::VoicePool::new(set, rate), pitches, rate),
            target: PartPatch { values: Params::default(), waves: Waves::default(), pitches },
            pending: None,
            current: side.clone(),
            effects: EffectsChain::new(rate),
            crossfade: None,
            outgoing: side,
            outgoing_effects: EffectsChain::new(rate),
            may_need_fade: true,
            jumps: JumpDetector::new(rate),
            now: 0,
            had_voices: false,
            was_sounding: false,
            cached_tail: None,
        }
    }

    /// Stops all sound without restarting the random sequences.
    pub(crate) fn stop(&mut self) {
        self.manager.clear();
        self.effects.clear();
        self.end_crossfade();
        self.current.controls.finish_ramps();
        self.clear_note_modulation();
        self.jumps.reset();
        self.had_voices = false;
        self.was_sounding = false;
        self.load_pending();
    }

    /// Restarts time and every random sequence.
    pub(crate) fn restart(&mut self) {
        self.manager.reset_random();
        self.current.global = GlobalModulators::new();
        self.now = 0;
    }

    pub(crate) fn reset_midi_state(&mut self, zones: Option<[ZoneConfig; 2]>) {
        self.manager.reset_midi_state(zones, &self.target.values.setup);
    }

    pub fn zones(&self) -> Zones {
        self.manager.zones()
    }

    /// Returns the lower and the upper MPE zone, if a configuration message has set any.
    pub fn zone_configs(&self) -> Option<[ZoneConfig; 2]> {
        self.manager.zone_configs()
    }

    pub fn midi_state(&self) -> MidiState {
        self.manager.midi_state()
    }

    /// Restores the MIDI state of another engine. Call it on a new engine, after loading the patch.
    pub fn restore_midi_state(&mut self, state: MidiState) {
        self.manager.restore_midi_state(state, &self.target.values.setup);
    }

    pub(crate) fn is_silent(&self) -> bool {
        !self.was_sounding && self.crossfade.is_none() && self.manager.is_idle()
    }

    /// Returns whether the engine may restart its block grid, because no voice and no crossfade is running on it.
    pub(crate) fn can_restart_grid(&self) -> bool {
        !self.manager.has_voices() && self.crossfade.is_none()
    }

    /// Returns the longest time, in seconds, for which the part can sound on after its last event.
    pub(crate) fn tail_seconds(&mut self, tempo: f64) -> f64 {
        let newest = self.pending.as_ref().unwrap_or(&self.target);
        self.cached_tail.take_if(|cached| cached.0 != tempo);
        self.cached_tail.get_or_insert_with(|| (tempo, tail_seconds(&newest.values, tempo))).1
    }

    /// Handles an event that falls on this sample of the coming block.
    pub(crate) fn handle(&mut self, event: Event, clock: &Clock, sample: usize) {
        match event {
            Event::Modulation { param, .. } if param.spec().is_per_voice() => {
                self.current.controls.mark_note_modulated(param);
                self.may_need_fade |= param.spec().bypasses_at_zero;
            }
            Event::NoteOn { .. } => self.effects.note_started(),
            _ => {}
        }
        let context = EventContext { values: &self.target.values, clock, now: self.now, sample };
        if self.manager.handle(event, context) == Tails::Cut {
            self.effects.cut_tails();
        }
    }

    /// Starts and ends voices for this sample's events. Returns the samples until the arpeggiator needs the next call.
    pub(crate) fn commit_events(&mut self, clock: &Clock, sample: usize) -> usize {
        self.manager.commit_events(EventContext { values: &self.target.values, clock, now: self.now, sample })
    }

    pub(crate) fn advance(&mut self, samples: usize) {
        self.now += samples as Time;
    }

    /// Reports each note that has ended since the last call.
    pub fn take_ended_notes(&mut self, report: impl FnMut(NoteId)) {
        // The previous patch's voices are not linked to their notes, so the reports wait until those voices are gone.
        if self.crossfade.is_none_or(|fade| fade.change != Change::Patch) {
            self.manager.take_ended_notes(&self.target.values, report);
        }
    }

    pub fn lfo_value(&self, position: Cycles, config: LfoConfig, phase_offset: Unit) -> Unit {
        self.manager.voices().lfo_value(position, config, phase_offset)
    }

    pub fn display_status(&self) -> DisplayStatus {
        let held = self.manager.held_keys();
        DisplayStatus {
            keys: std::array::from_fn(|word| (held >> (word as u32 * u32::BITS)) as u32),
            voices: self.manager.voice_count() as u32,
            voice: self.manager.newest_voice().unwrap_or_else(bytemuck::Zeroable::zeroed),
            global_sources: self.current.global.values,
            effect_meters: self.effects.meters(),
        }
    }
}
