//! The voice driver executes the allocator's commands on the voices, and keeps each note's controls up to date.

use super::allocator::Command;
use super::channels::{Channels, NoteControllers};
use super::glide::Glides;
use super::keys::Note;
use super::pitches::Pitches;
use super::tracker::NoteTracker;
use crate::clock::Clock;
use crate::event::NoteExpression;
use crate::ramps::Time;
use crate::voice::{NoteControl, NoteStart, VOICE_IDS, VoiceId, VoicePool};
use octavolt_dsp::fixed::*;
use octavolt_patch::table::{VOICE_MODES, Voice, VoiceMode};
use octavolt_patch::{KeyPitches, Params, Setup, hash_counter};

/// The engine's state at the time of an event.
#[derive(Clone, Copy)]
pub struct EventContext<'a> {
    pub values: &'a Params,
    pub clock: &'a Clock,
    pub now: Time,
    /// The event's index in the coming block.
    pub sample: usize,
}

/// The note that one voice plays.
#[derive(Clone, Copy, Default)]
struct NoteState {
    note: Note,
    release_velocity: Unit,
    /// The note's number since the last reset, which drives the Random 2 and Alternate sources.
    number: u32,
}

/// The last note, which the next one glides from in Mono and Legato.
#[derive(Clone, Copy)]
struct LastNote {
    voice: VoiceId,
    pitch: Volts,
}

pub struct VoiceDriver {
    pub voices: VoicePool,
    pub pitches: Pitches,
    pub tracker: NoteTracker,
    /// Counts the notes that have triggered their envelopes. It wraps on overflow.
    pub trigger_count: u32,
    /// Counts all notes, including legato ones. It wraps on overflow.
    note_count: u32,
    notes: [NoteState; VOICE_IDS],
    last: Option<LastNote>,
    glides: Glides,
}

impl VoiceDriver {
    pub fn new(voices: VoicePool, pitches: KeyPitches, rate: f64) -> Self {
        Self {
            voices,
            pitches: Pitches::new(pitches),
            tracker: NoteTracker::new(),
            trigger_count: 0,
            note_count: 0,
            notes: [NoteState::default(); VOICE_IDS],
            last: None,
            glides: Glides::new(rate),
        }
    }

    pub fn clear(&mut self) {
        self.voices.clear();
        self.last = None;
        self.glides.clear();
    }

    pub fn reset_random(&mut self) {
        self.trigger_count = 0;
        self.note_count = 0;
        self.voices.reset_random();
    }

    pub fn newest_voice(&self) -> Option<VoiceId> {
        self.last.map(|last| last.voice)
    }

    fn pitch(&self, note: &Note, setup: &Setup) -> Option<Volts> {
        Some(self.pitches.get(&note.id, setup)? + ONE * i32::from(note.interval) / 12)
    }

    pub fn execute(&mut self, voice: VoiceId, command: Command, context: EventContext) {
        let sample = context.sample;
        let is_trigger = matches!(command, Command::Start { .. } | Command::Change { retrigger: true, .. });
        self.trigger_count = self.trigger_count.wrapping_add(is_trigger.into());
        match command {
            Command::Start { note, overlaps, voice_card } => {
                let start = NoteStart { voice_card, ..self.begin_note(voice, note, overlaps, context) };
                self.voices.prepare_for_voice();
                self.voices.start(voice, sample, start);
                self.send_modulation(voice, &note);
            }
            Command::Change { note, overlaps, retrigger } => {
                let start = self.begin_note(voice, note, overlaps, context);
                self.voices.change_note(voice, sample, start);
                self.send_modulation(voice, &note);
                if retrigger {
                    self.voices.retrigger(voice, sample);
                }
            }
            Command::Release { velocity } => {
                self.notes[voice.index()].release_velocity = velocity;
                self.glides.note_ends(voice, context.now);
                self.voices.release(voice, sample);
            }
            Command::Fade => {
                self.glides.note_ends(voice, context.now);
                self.voices.fade(voice, sample);
            }
        }
    }

    fn send_modulation(&mut self, voice: VoiceId, note: &Note) {
        for (param, offset) in self.tracker.offsets_of(note.key_serial) {
            self.voices.modulate(voice, param, offset);
        }
    }

    /// Sets where the new notes glide from in Poly. Call it once all the notes at this sample have their voices.
    pub fn assign_glides(&mut self, now: Time) {
        self.glides.assign(now, |voice, origin| self.voices.glide_from(voice, origin));
    }

    fn begin_note(&mut self, voice: VoiceId, note: Note, overlaps: bool, context: EventContext) -> NoteStart {
        let EventContext { values, now, .. } = context;
        self.notes[voice.index()] = NoteState { note, release_velocity: ZERO, number: self.note_count };
        self.note_count = self.note_count.wrapping_add(1);
        let sounding = self.last.map(|last| self.voices.pitch(last.voice).unwrap_or(last.pitch));
        let pitch = self.pitch(&note, &values.setup).or(sounding).unwrap_or(ZERO);
        self.last = Some(LastNote { voice, pitch });
        let glides = overlaps || !values.is_on(Voice::GlideMode);
        let is_poly = values.choice(Voice::Mode, VOICE_MODES) == VoiceMode::Poly;
        self.glides.note_starts(voice, pitch, glides && is_poly, now, &*self.voices);
        let glide_from = sounding.filter(|_| glides && !is_poly);
        NoteStart { pitch, glide_from, is_carried_over: note.is_carried_over, voice_card: 0 }
    }

    /// Gives a sounding voice its pitch in a new tuning.
    pub fn retune(&mut self, voice: VoiceId, setup: &Setup) {
        if let Some(pitch) = self.pitch(&self.notes[voice.index()].note, setup) {
            self.voices.retune(voice, pitch);
        }
    }

    /// Sends a voice its channel's controllers and its note's expressions.
    pub fn update_controls(&mut self, voice: VoiceId, channels: &Channels, setup: &Setup) {
        let state = &self.notes[voice.index()];
        let channel = state.note.id.channel;
        let tracked = self.tracker.get(state.note.key_serial);
        let own = tracked.and_then(|tracked| tracked.at_release).unwrap_or(channels.controllers(channel));
        let NoteControllers { controllers, pitch, gain, pan } = channels.for_note(channel, own, setup);
        let expression = |kind: NoteExpression| tracked?.expressions[kind as usize];
        let controls = NoteControl::ALL.map(|control| match control {
            NoteControl::Wheel => controllers.wheel,
            NoteControl::Breath => controllers.breath,
            NoteControl::Expression => expression(NoteExpression::Expression).unwrap_or(controllers.expression),
            NoteControl::Slide => expression(NoteExpression::Brightness).unwrap_or(controllers.slide),
            NoteControl::ChannelPressure => controllers.pressure,
            NoteControl::Bend => controllers.bend,
            NoteControl::PolyPressure => expression(NoteExpression::Pressure).unwrap_or(ZERO),
            NoteControl::Velocity => state.note.velocity,
            NoteControl::ReleaseVelocity => state.release_velocity,
            NoteControl::Pedal => controllers.pedal,
            NoteControl::CcA => controllers.assignable[0],
            NoteControl::CcB => controllers.assignable[1],
            NoteControl::Random => FullScale::from_bits(hash_counter(!u64::from(state.number)) as i32).to::<Unit>(),
            NoteControl::Alternate => [ONE, -ONE][state.number as usize % 2],
            NoteControl::Pitch => pitch + expression(NoteExpression::Tuning).unwrap_or(ZERO),
            NoteControl::Vibrato => expression(NoteExpression::Vibrato).unwrap_or(ZERO),
            NoteControl::Volume => expression(NoteExpression::Volume).unwrap_or(ONE).scale(gain),
            NoteControl::Pan => pan + expression(NoteExpression::Pan).unwrap_or(ZERO),
        });
        self.voices.set_controls(voice, &controls);
    }
}
