//! Carries out the allocator's commands on the voices, and keeps each note's controls current.

use super::allocator::Command;
use super::channels::{Channels, Controllers};
use super::glide::Glides;
use super::keys::Note;
use crate::clock::Clock;
use crate::controls::Time;
use crate::event::{NoteExpression, Target};
use crate::patch::table::{VOICE_MODES, Voice, VoiceMode};
use crate::patch::{KeyPitches, ParamId, Values};
use crate::voice::{NoteControl, NoteStart, VOICE_IDS, VoiceId, Voices};
use octavolt_dsp::fixed::*;

/// The engine's state when something happens.
#[derive(Clone, Copy)]
pub struct EventContext<'a> {
    pub values: &'a Values,
    pub clock: &'a Clock,
    pub now: Time,
    /// The place in the coming block.
    pub sample: usize,
}

/// What is known of the note that one voice plays.
#[derive(Clone, Copy, Default)]
struct NoteState {
    note: Note,
    release_velocity: Unit,
    expressions: [Option<Unit>; NoteExpression::COUNT],
    /// Its channel's controllers when its key went up.
    at_release: Option<Controllers>,
    /// In MPE, a note whose key is up stops listening when its channel goes to another note.
    is_detached: bool,
}

/// The last note, which the next one glides from in Mono and Legato.
#[derive(Clone, Copy)]
struct LastNote {
    voice: VoiceId,
    pitch: Volts,
}

pub struct VoiceDriver {
    pub voices: Box<dyn Voices>,
    pub pitches: KeyPitches,
    notes: [NoteState; VOICE_IDS],
    last: Option<LastNote>,
    glides: Glides,
}

impl VoiceDriver {
    pub fn new(voices: Box<dyn Voices>, pitches: KeyPitches, rate: f64) -> Self {
        Self { voices, pitches, notes: [NoteState::default(); VOICE_IDS], last: None, glides: Glides::new(rate) }
    }

    pub fn clear(&mut self) {
        self.voices.clear();
        self.last = None;
        self.glides.clear();
    }

    pub fn newest_voice(&self) -> Option<VoiceId> {
        self.last.map(|last| last.voice)
    }

    /// `None` for a key that the tuning leaves silent.
    pub fn key_pitch(&self, key: u8) -> Option<Volts> {
        *self.pitches.get(usize::from(key))?
    }

    fn pitch(&self, note: &Note) -> Option<Volts> {
        Some(self.key_pitch(note.id.key)? + ONE * i32::from(note.octave))
    }

    pub fn carry_out(&mut self, voice: VoiceId, command: Command, channels: &Channels, context: EventContext) {
        let sample = context.sample;
        match command {
            Command::Start { note, overlaps } => {
                let start = self.begin(voice, note, overlaps, channels, context);
                self.voices.start(voice, sample, start);
            }
            Command::Change { note, overlaps, retrigger } => {
                let start = self.begin(voice, note, overlaps, channels, context);
                self.voices.change_note(voice, sample, start);
                if retrigger {
                    self.voices.retrigger(voice, sample);
                }
            }
            Command::Release { velocity } => {
                self.note_key_up(voice, channels);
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

    /// In Poly, once the notes of this sample have their voices.
    pub fn assign_glides(&mut self, now: Time) {
        self.glides.assign(now, |voice, origin| self.voices.glide_from(voice, origin));
    }

    /// The key has gone up, though a pedal may hold its note.
    pub fn note_key_up(&mut self, voice: VoiceId, channels: &Channels) {
        let state = &mut self.notes[voice.index()];
        state.at_release.get_or_insert(channels.controllers(state.note.id.channel));
    }

    fn begin(
        &mut self,
        voice: VoiceId,
        note: Note,
        overlaps: bool,
        channels: &Channels,
        context: EventContext,
    ) -> NoteStart {
        let EventContext { values, now, .. } = context;
        if channels.is_member(note.id.channel) {
            for state in self.notes.iter_mut().filter(|state| state.note.id.channel == note.id.channel) {
                state.is_detached = state.at_release.is_some();
            }
        }
        self.notes[voice.index()] = NoteState { note, ..NoteState::default() };
        let sounding = self.last.map(|last| self.voices.status(last.voice).map_or(last.pitch, |status| status.pitch));
        let pitch = self.pitch(&note).or(sounding).unwrap_or(ZERO);
        self.last = Some(LastNote { voice, pitch });
        let glides = overlaps || !values.is_on(Voice::GlideMode);
        let is_poly = values.pick(Voice::Mode, VOICE_MODES) == VoiceMode::Poly;
        self.glides.note_starts(voice, pitch, glides && is_poly, now, &*self.voices);
        NoteStart { pitch, glide_from: sounding.filter(|_| glides && !is_poly), is_carried_over: note.is_carried_over }
    }

    /// Gives a sounding voice its pitch in a new tuning.
    pub fn retune(&mut self, voice: VoiceId) {
        if let Some(pitch) = self.pitch(&self.notes[voice.index()].note) {
            self.voices.retune(voice, pitch);
        }
    }

    pub fn express(&mut self, voice: VoiceId, target: Target, kind: NoteExpression, value: Unit) {
        let state = &mut self.notes[voice.index()];
        if target.matches(&state.note.id) {
            state.expressions[kind as usize] = Some(kind.clamp(value));
        }
    }

    pub fn modulate(&mut self, voice: VoiceId, note_id: i32, param: ParamId, offset: Unit) {
        if self.notes[voice.index()].note.id.id == Some(note_id) {
            self.voices.modulate(voice, param, offset.clamp(-ONE, ONE));
        }
    }

    /// Hands a voice its channel's controllers and its note's expressions.
    pub fn refresh(&mut self, voice: VoiceId, channels: &Channels, values: &Values) {
        let state = &self.notes[voice.index()];
        let channel = state.note.id.channel;
        let own = state.at_release.filter(|_| state.is_detached).unwrap_or(channels.controllers(channel));
        let (controllers, bend) = channels.for_note(channel, own, values);
        let expression = |kind: NoteExpression| state.expressions[kind as usize];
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
            NoteControl::Pitch => bend + expression(NoteExpression::Tuning).unwrap_or(ZERO),
            NoteControl::Vibrato => expression(NoteExpression::Vibrato).unwrap_or(ZERO),
            NoteControl::Volume => expression(NoteExpression::Volume).unwrap_or(ONE),
            NoteControl::Pan => expression(NoteExpression::Pan).unwrap_or(ZERO),
        });
        self.voices.set_controls(voice, &controls);
    }
}
