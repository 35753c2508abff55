//! Carries out the allocator's commands on the voices, and keeps each voice's gestures current.

use super::allocator::{Command, SLOTS};
use super::channels::{Channels, Controllers};
use super::event::{NoteExpression, Target};
use super::keys::Note;
use super::voice::{Gestures, Start, Voices};
use crate::patch::table::Voice;
use crate::patch::{KeyPitches, ParamId, Values};
use octavolt_dsp::fixed::{ONE, Unit, Volts};

/// What is known of the note in one slot.
#[derive(Clone, Copy, Default)]
struct Part {
    note: Note,
    release_velocity: Unit,
    expressions: [Option<Unit>; NoteExpression::COUNT],
    /// Its channel's controllers when its key went up.
    at_release: Option<Controllers>,
    /// In MPE, a note whose key is up stops listening when its channel goes to another note.
    is_detached: bool,
}

pub struct Performer {
    pub voices: Box<dyn Voices>,
    pub pitches: KeyPitches,
    parts: [Part; SLOTS],
    /// The slot and the pitch of the last note, which the next one glides from.
    last: Option<(usize, Volts)>,
}

impl Performer {
    pub fn new(voices: Box<dyn Voices>, pitches: KeyPitches) -> Self {
        Self { voices, pitches, parts: [Part::default(); SLOTS], last: None }
    }

    pub fn clear(&mut self) {
        self.voices.clear();
        self.last = None;
    }

    pub fn newest_slot(&self) -> Option<usize> {
        self.last.map(|(slot, _)| slot)
    }

    fn pitch(&self, note: &Note) -> Option<Volts> {
        Some(self.pitches.get(usize::from(note.id.key)).copied()?? + i32::from(note.octave) * ONE)
    }

    pub fn perform(&mut self, slot: usize, command: Command, sample: usize, channels: &Channels, values: &Values) {
        match command {
            Command::Start { note, overlaps } => {
                let start = self.begin(slot, note, overlaps, channels, values);
                self.voices.start(slot, sample, start);
            }
            Command::Change { note, overlaps, retrigger } => {
                let start = self.begin(slot, note, overlaps, channels, values);
                self.voices.change(slot, sample, start, retrigger);
            }
            Command::Release { velocity } => {
                self.lift(slot, channels);
                self.parts[slot % SLOTS].release_velocity = velocity;
                self.voices.release(slot, sample);
            }
            Command::Fade => self.voices.fade(slot, sample),
        }
    }

    /// The key has gone up, though a pedal may hold its note.
    pub fn lift(&mut self, slot: usize, channels: &Channels) {
        let part = &mut self.parts[slot % SLOTS];
        part.at_release.get_or_insert(channels.controllers(part.note.id.channel));
    }

    fn begin(&mut self, slot: usize, note: Note, overlaps: bool, channels: &Channels, values: &Values) -> Start {
        if channels.is_member(note.id.channel) {
            for part in self.parts.iter_mut().filter(|part| part.note.id.channel == note.id.channel) {
                part.is_detached = part.at_release.is_some();
            }
        }
        self.parts[slot % SLOTS] = Part { note, ..Part::default() };
        let sounding = self.last.map(|(slot, pitch)| self.voices.read(slot).map_or(pitch, |reading| reading.pitch));
        let pitch = self.pitch(&note).or(sounding).unwrap_or(0);
        self.last = Some((slot, pitch));
        Start { pitch, glide_from: sounding.filter(|_| overlaps || !values.is_on(Voice::GlideMode)) }
    }

    /// Gives a sounding voice its pitch in a new tuning.
    pub fn retune(&mut self, slot: usize) {
        if let Some(pitch) = self.pitch(&self.parts[slot % SLOTS].note) {
            self.voices.retune(slot, pitch);
        }
    }

    pub fn express(&mut self, slot: usize, target: Target, kind: NoteExpression, value: Unit) {
        let part = &mut self.parts[slot % SLOTS];
        if target.matches(&part.note.id) {
            part.expressions[kind as usize] = Some(kind.clamp(value));
        }
    }

    pub fn modulate(&mut self, slot: usize, id: i32, param: ParamId, offset: Unit) {
        if self.parts[slot % SLOTS].note.id.id == Some(id) {
            self.voices.modulate(slot, param, offset.clamp(-ONE, ONE));
        }
    }

    pub fn refresh(&mut self, slot: usize, channels: &Channels, values: &Values) {
        let part = &self.parts[slot % SLOTS];
        let channel = part.note.id.channel;
        let own = part.at_release.filter(|_| part.is_detached).unwrap_or(channels.controllers(channel));
        let (controllers, bend) = channels.for_note(channel, own, values);
        let expression = |kind: NoteExpression, otherwise: Unit| part.expressions[kind as usize].unwrap_or(otherwise);
        let gestures = Gestures([
            controllers.wheel,
            controllers.breath,
            expression(NoteExpression::Expression, controllers.expression),
            expression(NoteExpression::Brightness, controllers.slide),
            controllers.pressure,
            controllers.bend,
            expression(NoteExpression::Pressure, 0),
            part.note.velocity,
            part.release_velocity,
            bend + expression(NoteExpression::Tuning, 0),
            expression(NoteExpression::Vibrato, 0),
            expression(NoteExpression::Volume, ONE),
            expression(NoteExpression::Pan, 0),
        ]);
        self.voices.set_gestures(slot, &gestures);
    }
}
