//! Each note from its note-on to its last voice, with what the host has said about it.
//!
//! Expression belongs to the note. So every voice that plays it finds it here: the next step of an
//! arpeggio, a return in Mono, or the note's voice in another preset.

use super::controllers::Controllers;
use super::keys::Serial;
use crate::event::{Event, NoteExpression, NoteId, NoteSelector};
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::{ONE, Unit, Volts, ZERO};
use octavolt_patch::ParamId;

/// Far more than can sound or be held. The rest is room for those that end between two reports.
const MAX_TRACKED_NOTES: usize = 4096;
/// Of all notes together. Further ones reach the voices that are sounding, and no later ones.
const MAX_OFFSETS: usize = 4096;
/// Events on one sample that can wait for their note-on.
const MAX_EARLY_EVENTS: usize = 256;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Sounding,
    Ended,
    /// The host knows that it has ended. If its key is down, a change of mode may yet revive it.
    Reported,
}

#[derive(Clone, Copy, Default)]
pub struct TrackedNote {
    pub serial: Serial,
    pub id: NoteId,
    pub expressions: [Option<Unit>; NoteExpression::COUNT],
    /// The tuning that came with the note-on.
    detune: Volts,
    /// In MPE, its channel's controllers when its key went up. It listens to that channel no more.
    pub at_release: Option<Controllers>,
    status: Status,
}

impl TrackedNote {
    fn set_expression(&mut self, kind: NoteExpression, value: Unit) {
        let offset = if kind == NoteExpression::Tuning { self.detune } else { ZERO };
        self.expressions[kind as usize] = Some(kind.clamp(kind.clamp(value) + offset));
    }
}

/// The host's modulation of one knob in one note.
#[derive(Clone, Copy)]
struct Offset {
    note: Serial,
    param: ParamId,
    amount: Unit,
}

/// Neither list grows past the room that it starts with.
pub struct NoteTracker {
    /// By serial.
    notes: Vec<TrackedNote>,
    /// By note, and then by parameter.
    offsets: Vec<Offset>,
    /// What has come on this sample for a key that is not down yet.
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

    /// A number that a note has means that note alone: the newest, if the host has used it again.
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

    /// Reports each note that it reaches, and the offset within its range.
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

    /// Reports each note that no longer `goes_on`.
    ///
    /// The host ends all the notes that a report matches. So while a key that was struck again
    /// without a number sounds, nothing is said of its earlier notes.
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
