//! The note tracker follows each note from its note-on to the end of its last voice, with its per-note expression.
//!
//! Expression belongs to the note and not to a voice, so that every voice that plays the note finds it here: the next
//! step of an arpeggio, a return to a held key in Mono, or the note's voice in another patch.

use super::controllers::Controllers;
use super::keys::Serial;
use crate::event::{Event, NoteExpression, NoteId, NoteSelector};
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::{ONE, Unit, Volts, ZERO};
use octavolt_patch::ParamId;

/// Far more notes than can sound or be held. The rest is room for those that end between two reports to the host.
const MAX_TRACKED_NOTES: usize = 4096;
/// The limit on the offsets of all notes together. Further offsets reach the sounding voices, but no later ones.
const MAX_OFFSETS: usize = 4096;
/// The limit on the events at one sample that can wait for their note-on.
const MAX_EARLY_EVENTS: usize = 256;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Sounding,
    Ended,
    /// The end has been reported to the host. If the key is still down, a change of voice mode may revive the note.
    Reported,
}

#[derive(Clone, Copy, Default)]
pub struct TrackedNote {
    pub serial: Serial,
    pub id: NoteId,
    pub expressions: [Option<Unit>; NoteExpression::COUNT],
    /// The tuning that came with the note-on.
    detune: Volts,
    /// In MPE, the channel's controllers when the key was released. The note ignores its channel from then on.
    pub at_release: Option<Controllers>,
    status: Status,
}

impl TrackedNote {
    fn set_expression(&mut self, kind: NoteExpression, value: Unit) {
        let offset = if kind == NoteExpression::Tuning { self.detune } else { ZERO };
        self.expressions[kind as usize] = Some(kind.clamp(kind.clamp(value) + offset));
    }
}

/// The host's modulation of one parameter in one note.
#[derive(Clone, Copy)]
struct Offset {
    note: Serial,
    param: ParamId,
    amount: Unit,
}

/// The tracked notes and their offsets. Neither list grows past its initial capacity, so nothing allocates.
pub struct NoteTracker {
    /// The notes, sorted by serial.
    notes: Vec<TrackedNote>,
    /// The offsets, sorted by note and then by parameter.
    offsets: Vec<Offset>,
    /// Expressions and modulations at the current sample that arrived before their note-on.
    pub early_events: ArrayVec<Event, MAX_EARLY_EVENTS>,
}

impl NoteTracker {
    pub fn new() -> Self {
        let (notes, offsets) = (Vec::with_capacity(MAX_TRACKED_NOTES), Vec::with_capacity(MAX_OFFSETS));
        Self { notes, offsets, early_events: ArrayVec::new() }
    }

    pub fn is_full(&self) -> bool {
        self.notes.len() == MAX_TRACKED_NOTES
    }

    pub fn insert(&mut self, serial: Serial, id: NoteId, detune: Volts) {
        if !self.is_full() {
            let mut note =
                TrackedNote { serial, id, detune: NoteExpression::Tuning.clamp(detune), ..TrackedNote::default() };
            note.set_expression(NoteExpression::Tuning, ZERO);
            self.notes.push(note);
        }
    }

    pub fn get(&self, serial: Serial) -> Option<&TrackedNote> {
        self.notes.get(self.notes.binary_search_by_key(&serial, |note| note.serial).ok()?)
    }

    pub fn detach(&mut self, serial: Serial, controllers: Controllers) {
        if let Ok(index) = self.notes.binary_search_by_key(&serial, |note| note.serial) {
            self.notes[index].at_release.get_or_insert(controllers);
        }
    }

    pub fn reset_pressure(&mut self, matches: impl Fn(&NoteId) -> bool) {
        for note in self.notes.iter_mut().filter(|note| matches(&note.id)) {
            note.expressions[NoteExpression::Pressure as usize] = None;
        }
    }

    /// Returns the notes that `target` selects. A known note id selects only the newest note with that id.
    fn select(notes: &mut [TrackedNote], target: NoteSelector) -> impl Iterator<Item = &mut TrackedNote> {
        let has_id = |note: &TrackedNote| target.id.is_some() && note.id.id == target.id && target.matches(&note.id);
        let range = notes.iter().rposition(has_id).map_or(0..notes.len(), |index| index..index + 1);
        notes[range].iter_mut().filter(move |note| target.matches(&note.id))
    }

    pub fn set_expression(&mut self, target: NoteSelector, kind: NoteExpression, value: Unit) {
        for note in Self::select(&mut self.notes, target) {
            note.set_expression(kind, value);
        }
    }

    /// Stores an offset for the selected notes, and reports each of them with the offset clamped to ±1.
    pub fn modulate(&mut self, target: NoteSelector, id: ParamId, amount: Unit, mut report: impl FnMut(Serial, Unit)) {
        let amount = amount.clamp(-ONE, ONE);
        for note in Self::select(&mut self.notes, target) {
            let offset = Offset { note: note.serial, param: id, amount };
            match self.offsets.binary_search_by_key(&(note.serial, id), |old| (old.note, old.param)) {
                Ok(index) => self.offsets[index] = offset,
                Err(index) if self.offsets.len() < MAX_OFFSETS => self.offsets.insert(index, offset),
                Err(_) => {}
            }
            report(note.serial, amount);
        }
    }

    pub fn offsets_of(&self, note: Serial) -> impl Iterator<Item = (ParamId, Unit)> {
        let from_first = &self.offsets[self.offsets.partition_point(|offset| offset.note < note)..];
        from_first.iter().take_while(move |offset| offset.note == note).map(|offset| (offset.param, offset.amount))
    }

    /// Reports each note for which `is_alive` has become false.
    ///
    /// The host ends all the notes that a report matches. While a key that was pressed again without a note id sounds,
    /// its earlier notes are therefore not reported.
    pub fn report_ends(&mut self, is_alive: impl Fn(Serial) -> bool, mut report: impl FnMut(NoteId)) {
        for note in self.notes.iter_mut().filter(|note| note.status == Status::Sounding && !is_alive(note.serial)) {
            note.status = Status::Ended;
        }
        for index in 0..self.notes.len() {
            let TrackedNote { id, status: Status::Ended, .. } = self.notes[index] else { continue };
            let target = NoteSelector { id: id.id, ..NoteSelector::key(id.channel, id.key) };
            match self.notes.iter().find(|other| other.status == Status::Sounding && target.matches(&other.id)) {
                None => report(id),
                Some(other) if other.id == id => {}
                Some(_) => continue,
            }
            self.notes[index].status = Status::Reported;
        }
    }

    /// Drops the notes that can never sound again, if they have been reported or the room is needed.
    pub fn drop_ended(&mut self, may_sound: impl Fn(Serial) -> bool) {
        let needs_room = self.is_full();
        self.notes.retain(|note| (note.status != Status::Reported && !needs_room) || may_sound(note.serial));
        let mut serials = self.notes.iter().map(|note| note.serial).peekable();
        self.offsets.retain(|offset| {
            while serials.next_if(|&serial| serial < offset.note).is_some() {}
            serials.peek() == Some(&offset.note)
        });
    }
}
