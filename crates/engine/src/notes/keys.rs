//! [`Keys`] lists the notes that should sound: the keys that are down, and those that a pedal holds.
//!
//! Events only change this list. The allocator reads it after all the events at a sample, so their order is irrelevant.

use super::channels::Channels;
use crate::event::{NoteId, NoteSelector};
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::Unit;

/// Beyond this many notes the oldest is dropped. It has long since lost its voice.
pub const MAX_NOTES: usize = 256;

/// A number that identifies a note. Later notes have higher serials.
pub type Serial = u64;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Note {
    pub id: NoteId,
    pub serial: Serial,
    /// The serial of the key press. It differs from `serial` in the notes that the arpeggiator makes of the key.
    pub key_serial: Serial,
    pub velocity: Unit,
    /// Semitones that the arpeggiator has added.
    pub interval: i8,
    pub is_down: bool,
    /// False once neither the key nor a pedal holds the note. It then stays listed until the allocator has seen it.
    pub is_held: bool,
    pub release_velocity: Unit,
    /// Notes with a higher serial were pressed on or after the sample of this key's release.
    pub released_after: Serial,
    /// Whether the key was pressed before the last patch change.
    pub is_carried_over: bool,
}

impl Note {
    /// Returns whether the note was released on the same sample as a patch change, and so needs no new voice.
    pub fn ended_with_last_patch(&self) -> bool {
        self.is_carried_over && !self.is_held
    }
}

#[derive(Default)]
pub struct Keys {
    /// The notes, sorted by serial.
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

    /// Handles a note-off. If the key was also pressed again at this sample, only the earlier note is released.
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

    /// Removes the matching notes, except for those that started at the current sample.
    pub fn remove_committed(&mut self, matches: impl Fn(&NoteId) -> bool) {
        self.notes.retain(|note| note.serial > self.committed || !matches(&note.id));
    }

    /// Latches the matching keys that are down, when the sostenuto pedal is pressed.
    pub fn latch_sostenuto(&mut self, matches: impl Fn(&NoteId) -> bool) {
        for note in self.notes.iter().filter(|note| note.is_down && matches(&note.id)) {
            if !self.sostenuto.contains(&note.serial) && !self.sostenuto.is_full() {
                self.sostenuto.push(note.serial);
            }
        }
    }

    /// Releases the notes that no key or pedal holds. Call it after every pedal message, because a pedal that is lifted
    /// and pressed again within one sample must still release its notes.
    pub fn apply_pedals(&mut self, channels: &Channels) {
        let notes = &mut self.notes;
        let has_sostenuto = |note: &Note| channels.has_sostenuto(note.id.channel);
        self.sostenuto.retain(|serial| find(notes, *serial).is_some_and(has_sostenuto));
        for index in 0..notes.len() {
            let note = notes[index];
            if note.is_held && !note.is_down && !self.sostenuto.contains(&note.serial) {
                // As on a piano, pressing a key again replaces its sustained note. Notes that were down together on one
                // key are a stack, and the pedal holds them all.
                let takes_over = |other: &Note| {
                    let is_same_key = (other.id.channel, other.id.key) == (note.id.channel, note.id.key);
                    is_same_key && other.is_held && other.serial > note.released_after
                };
                notes[index].is_held = channels.sustains(note.id.channel) && !notes[index + 1..].iter().any(takes_over);
            }
        }
    }

    /// Marks the notes as carried over from the previous patch, except for those that started at the current sample.
    pub fn carry_over(&mut self) {
        self.notes.iter_mut().for_each(|note| note.is_carried_over = note.serial <= self.committed);
    }

    /// Ends the current sample, and drops the notes that are not held.
    pub fn commit(&mut self) {
        self.notes.retain(|note| note.is_held);
        self.committed = self.last_serial;
    }
}

/// Finds a note in a list that is sorted by serial.
pub fn find(notes: &[Note], serial: Serial) -> Option<&Note> {
    notes.get(notes.binary_search_by_key(&serial, |note| note.serial).ok()?)
}
