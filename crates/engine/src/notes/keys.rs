//! The notes that should sound: keys that are down, and those that a pedal holds.
//!
//! Events only change this list. The allocator looks at it when time moves on, so the order of
//! the events on one sample does not matter.

use super::channels::Channels;
use crate::event::{NoteId, NoteSelector};
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::Unit;

/// Beyond this many the oldest note is dropped. It has long since lost its voice.
pub const MAX_NOTES: usize = 256;

/// Numbers every strike of a key, in order.
pub type Serial = u64;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Note {
    pub id: NoteId,
    pub serial: Serial,
    /// The serial of the key's strike. Each note that the arpeggiator makes of it has another.
    pub key_serial: Serial,
    pub velocity: Unit,
    /// Semitones that the arpeggiator has added.
    pub interval: i8,
    pub is_down: bool,
    /// False once neither its key nor a pedal holds it. It then stays in the list for one look.
    pub is_held: bool,
    pub release_velocity: Unit,
    /// The notes up to this serial were struck before its key went up.
    pub released_after: Serial,
    /// It was struck before the sound last changed as a whole.
    pub is_carried_over: bool,
}

impl Note {
    /// Whether it has ended on the very sample of a change of sound, and so with the old one.
    pub fn ended_with_old_patch(&self) -> bool {
        self.is_carried_over && !self.is_held
    }
}

#[derive(Default)]
pub struct Keys {
    /// By serial.
    notes: ArrayVec<Note, MAX_NOTES>,
    /// The notes that were down when the sostenuto pedal went down.
    sostenuto: ArrayVec<Serial, MAX_NOTES>,
    last_serial: Serial,
    /// The last serial from before the current sample.
    committed: Serial,
}

impl Keys {
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    pub fn next_serial(&mut self) -> Serial {
        self.last_serial += 1;
        self.last_serial
    }

    pub fn press(&mut self, id: NoteId, velocity: Unit) -> Serial {
        if self.notes.is_full() {
            self.notes.remove(0);
        }
        let serial = self.next_serial();
        let note = Note { id, serial, key_serial: serial, velocity, is_down: true, is_held: true, ..Note::default() };
        self.notes.push(note);
        serial
    }

    /// If the key was struck again on this very sample, the note-off ends the earlier strike only.
    pub fn release(&mut self, target: NoteSelector, velocity: Unit) {
        let matches = |note: &Note| note.is_down && target.matches(&note.id);
        let has_earlier =
            target.key.is_some() && self.notes.iter().any(|note| matches(note) && note.serial <= self.committed);
        for note in &mut self.notes {
            if matches(note) && !(has_earlier && note.serial > self.committed) {
                note.is_down = false;
                note.release_velocity = velocity;
                note.released_after = self.committed;
            }
        }
    }

    pub fn release_all(&mut self, matches: impl Fn(&NoteId) -> bool) {
        for note in self.notes.iter_mut().filter(|note| note.is_down && matches(&note.id)) {
            note.is_down = false;
            note.released_after = self.committed;
        }
    }

    pub fn remove(&mut self, matches: impl Fn(&NoteId) -> bool) {
        self.notes.retain(|note| !matches(&note.id));
    }

    /// The same, but for the notes of the present sample.
    pub fn remove_committed(&mut self, matches: impl Fn(&NoteId) -> bool) {
        self.notes.retain(|note| note.serial > self.committed || !matches(&note.id));
    }

    /// The sostenuto pedal has gone down for these notes.
    pub fn latch_sostenuto(&mut self, matches: impl Fn(&NoteId) -> bool) {
        for note in self.notes.iter().filter(|note| note.is_down && matches(&note.id)) {
            if !self.sostenuto.contains(&note.serial) && !self.sostenuto.is_full() {
                self.sostenuto.push(note.serial);
            }
        }
    }

    /// Lets go of the notes whose pedal is up. A pedal that is lifted and pressed again within one
    /// sample has still been lifted, so this follows every pedal message.
    pub fn apply_pedals(&mut self, channels: &Channels) {
        let notes = &mut self.notes;
        let has_sostenuto = |note: &Note| channels.has_sostenuto(note.id.channel);
        self.sostenuto.retain(|serial| find(notes, *serial).is_some_and(has_sostenuto));
        for index in 0..notes.len() {
            let note = notes[index];
            if note.is_held && !note.is_down && !self.sostenuto.contains(&note.serial) {
                // As on a piano, striking a key again takes over from its sustained note. Notes that
                // were down together on one key are a stack, and the pedal holds them all.
                let takes_over = |other: &Note| {
                    let is_same_key = (other.id.channel, other.id.key) == (note.id.channel, note.id.key);
                    is_same_key && other.is_held && other.serial > note.released_after
                };
                notes[index].is_held = channels.sustains(note.id.channel) && !notes[index + 1..].iter().any(takes_over);
            }
        }
    }

    /// A note of the present sample belongs to the new sound.
    pub fn carry_over(&mut self) {
        self.notes.iter_mut().for_each(|note| note.is_carried_over = note.serial <= self.committed);
    }

    /// Time moves on.
    pub fn commit(&mut self) {
        self.notes.retain(|note| note.is_held);
        self.committed = self.last_serial;
    }
}

/// Finds a note in a list that is in order of serial.
pub fn find(notes: &[Note], serial: Serial) -> Option<&Note> {
    notes.get(notes.binary_search_by_key(&serial, |note| note.serial).ok()?)
}
