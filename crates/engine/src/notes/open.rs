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
const MOST_OPEN_NOTES: usize = 4096;
/// Of all notes together. Further ones reach the voices that are sounding, and no later ones.
const MOST_OFFSETS: usize = 4096;
/// Events on one sample that can wait for their note-on.
const MOST_EARLY_EVENTS: usize = 256;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Life {
    #[default]
    Sounding,
    Ended,
    /// The host knows that it has ended. If its key is down, a change of mode may yet revive it.
    Reported,
}

#[derive(Clone, Copy, Default)]
pub struct OpenNote {
    pub serial: Serial,
    pub id: NoteId,
    pub expressions: [Option<Unit>; NoteExpression::COUNT],
    /// The tuning that came with the note-on.
    detune: Volts,
    /// In MPE, its channel's controllers when its key went up. It listens to that channel no more.
    pub at_release: Option<Controllers>,
    life: Life,
}

impl OpenNote {
    fn express(&mut self, kind: NoteExpression, value: Unit) {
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
pub struct OpenNotes {
    /// By serial.
    notes: Vec<OpenNote>,
    /// By note, and then by parameter.
    offsets: Vec<Offset>,
    /// What has come on this sample for a key that is not down yet.
    pub early: ArrayVec<Event, MOST_EARLY_EVENTS>,
}

impl OpenNotes {
    pub fn new() -> Self {
        Self {
            notes: Vec::with_capacity(MOST_OPEN_NOTES),
            offsets: Vec::with_capacity(MOST_OFFSETS),
            early: ArrayVec::new(),
        }
    }

    pub fn is_full(&self) -> bool {
        self.notes.len() == MOST_OPEN_NOTES
    }

    pub fn open(&mut self, serial: Serial, id: NoteId, detune: Volts) {
        if !self.is_full() {
            let mut note = OpenNote { serial, id, detune: NoteExpression::Tuning.clamp(detune), ..OpenNote::default() };
            note.express(NoteExpression::Tuning, ZERO);
            self.notes.push(note);
        }
    }

    pub fn get(&self, serial: Serial) -> Option<&OpenNote> {
        self.notes.get(self.notes.binary_search_by_key(&serial, |note| note.serial).ok()?)
    }

    pub fn detach(&mut self, serial: Serial, controllers: Controllers) {
        if let Ok(place) = self.notes.binary_search_by_key(&serial, |note| note.serial) {
            self.notes[place].at_release.get_or_insert(controllers);
        }
    }

    pub fn lift_pressure(&mut self, is_meant: impl Fn(&NoteId) -> bool) {
        for note in self.notes.iter_mut().filter(|note| is_meant(&note.id)) {
            note.expressions[NoteExpression::Pressure as usize] = None;
        }
    }

    /// A number that a note has means that note alone: the newest, if the host has used it again.
    fn meant_by(notes: &mut [OpenNote], target: NoteSelector) -> impl Iterator<Item = &mut OpenNote> {
        let has_number = |note: &OpenNote| target.id.is_some() && note.id.id == target.id && target.matches(&note.id);
        let range = notes.iter().rposition(has_number).map_or(0..notes.len(), |place| place..place + 1);
        notes[range].iter_mut().filter(move |note| target.matches(&note.id))
    }

    pub fn express(&mut self, target: NoteSelector, kind: NoteExpression, value: Unit) {
        for note in Self::meant_by(&mut self.notes, target) {
            note.express(kind, value);
        }
    }

    /// Reports each note that it reaches, and the offset within its range.
    pub fn modulate(
        &mut self,
        target: NoteSelector,
        param: ParamId,
        amount: Unit,
        mut reached: impl FnMut(Serial, Unit),
    ) {
        let amount = amount.clamp(-ONE, ONE);
        for note in Self::meant_by(&mut self.notes, target) {
            let offset = Offset { note: note.serial, param, amount };
            match self.offsets.binary_search_by_key(&(note.serial, param), |old| (old.note, old.param)) {
                Ok(place) => self.offsets[place] = offset,
                Err(place) if self.offsets.len() < MOST_OFFSETS => self.offsets.insert(place, offset),
                Err(_) => {}
            }
            reached(note.serial, amount);
        }
    }

    pub fn offsets_of(&self, note: Serial) -> impl Iterator<Item = (ParamId, Unit)> {
        let from_its_first = &self.offsets[self.offsets.partition_point(|offset| offset.note < note)..];
        from_its_first.iter().take_while(move |offset| offset.note == note).map(|offset| (offset.param, offset.amount))
    }

    /// Reports each note that no longer `goes_on`.
    ///
    /// The host ends all the notes that a report matches. So while a key that was struck again
    /// without a number sounds, nothing is said of its earlier notes.
    pub fn report_ends(&mut self, goes_on: impl Fn(Serial) -> bool, mut report: impl FnMut(NoteId)) {
        for note in self.notes.iter_mut().filter(|note| note.life == Life::Sounding && !goes_on(note.serial)) {
            note.life = Life::Ended;
        }
        for index in 0..self.notes.len() {
            let OpenNote { id, life: Life::Ended, .. } = self.notes[index] else { continue };
            let target = NoteSelector { id: id.id, ..NoteSelector::key(id.channel, id.key) };
            match self.notes.iter().find(|other| other.life == Life::Sounding && target.matches(&other.id)) {
                None => report(id),
                Some(other) if other.id == id => {}
                Some(_) => continue,
            }
            self.notes[index].life = Life::Reported;
        }
    }

    /// Drops the notes that can never sound again, if they have been reported or the room is needed.
    pub fn drop_ended(&mut self, may_sound: impl Fn(Serial) -> bool) {
        let needs_room = self.is_full();
        self.notes.retain(|note| (note.life != Life::Reported && !needs_room) || may_sound(note.serial));
        let mut serials = self.notes.iter().map(|note| note.serial).peekable();
        self.offsets.retain(|offset| {
            while serials.next_if(|&serial| serial < offset.note).is_some() {}
            serials.peek() == Some(&offset.note)
        });
    }
}
