//! Gives voices to the notes that should sound. It holds no DSP: it only says what is to happen.

use super::keys::{Note, Serial, find};
use crate::event::NoteId;
use crate::voice::{VOICE_IDS, VoiceId};
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::{Unit, ZERO};
use octavolt_patch::table::{MAX_VOICES, Priority, VoiceMode};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rules {
    pub mode: VoiceMode,
    pub polyphony: usize,
    pub priority: Priority,
    /// The amp envelope runs through by itself, as a drum's does. Each strike then gets a new voice
    /// even in Mono, because one that went on would be anywhere in its cycle.
    pub is_one_shot: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    /// A new voice. `overlaps` tells whether the note before it is still held.
    Start { note: Note, overlaps: bool, voice_card: u8 },
    /// A sounding voice takes another note.
    Change { note: Note, overlaps: bool, retrigger: bool },
    /// Releases the voice, with this release velocity.
    Release { velocity: Unit },
    /// Fade out within a few milliseconds.
    Fade,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VoiceState {
    Held,
    Released,
    Fading,
}

#[derive(Clone, Copy, Debug)]
pub struct Voice {
    pub id: VoiceId,
    pub note: Note,
    pub state: VoiceState,
    voice_card: u8,
}

#[derive(Default)]
pub struct Allocator {
    /// In the order in which they last changed state, the oldest first.
    voices: ArrayVec<Voice, VOICE_IDS>,
    /// One bit for each id in use.
    used: u128,
    /// Notes up to this one have had their chance of a voice.
    last_seen: Serial,
    /// The note that a single voice was last meant to play.
    mono_note: Serial,
    /// Notes take the voice cards in turn, and this one is next.
    next_card: u8,
}

impl Allocator {
    pub fn voices(&self) -> &[Voice] {
        &self.voices
    }

    /// The voices that count against the polyphony.
    pub fn active(&self) -> impl DoubleEndedIterator<Item = &Voice> {
        self.voices.iter().filter(|voice| voice.state != VoiceState::Fading)
    }

    /// Whether any voice, even a fading one, plays this strike of a key.
    pub fn plays(&self, key_serial: Serial) -> bool {
        self.voices.iter().any(|voice| voice.note.key_serial == key_serial)
    }

    /// Lets held notes that have no voice try again, after the mode or their source has changed.
    pub fn rescan_notes(&mut self) {
        self.last_seen = 0;
        self.mono_note = 0;
    }

    /// This voice has fallen silent.
    pub fn free(&mut self, id: VoiceId) {
        self.voices.retain(|voice| voice.id != id);
        self.used &= !(1 << id.index());
    }

    pub fn fade(&mut self, matches: impl Fn(&NoteId) -> bool, emit: &mut impl FnMut(VoiceId, Command)) {
        while let Some(id) = self.oldest(|voice| voice.state != VoiceState::Fading && matches(&voice.note.id)) {
            self.command(id, Command::Fade, emit);
        }
    }

    /// Brings the voices into line with `notes`, which are in order of serial.
    pub fn allocate(&mut self, notes: &[Note], rules: Rules, emit: &mut impl FnMut(VoiceId, Command)) {
        match rules.mode {
            VoiceMode::Poly => self.allocate_poly(notes, rules.polyphony.clamp(1, MAX_VOICES), emit),
            VoiceMode::Mono | VoiceMode::Legato => self.allocate_mono(notes, rules, emit),
        }
        self.release_unheld(notes, None, emit);
        self.last_seen = notes.last().map_or(self.last_seen, |note| note.serial.max(self.last_seen));
    }

    fn allocate_poly(&mut self, notes: &[Note], polyphony: usize, emit: &mut impl FnMut(VoiceId, Command)) {
        // Releases come first, so that their voices are the ones to be stolen.
        self.release_unheld(notes, None, emit);
        let overlaps = self.active().any(|voice| voice.state == VoiceState::Held && is_down(notes, voice));
        // Mostly no pedal holds anything, and a flood of notes is then spared the search.
        let sustained_in = notes.iter().any(|note| !note.is_down).then_some(notes);
        for &note in &notes[notes.partition_point(|note| note.serial <= self.last_seen)..] {
            let has_voice =
                self.oldest(|voice| voice.state == VoiceState::Held && voice.note.serial == note.serial).is_some();
            if !has_voice && !note.ended_with_old_patch() {
                self.steal_down_to(polyphony - 1, sustained_in, emit);
                self.start(note, overlaps, polyphony, emit);
            }
        }
        self.steal_down_to(polyphony, sustained_in, emit);
    }

    fn allocate_mono(&mut self, notes: &[Note], rules: Rules, emit: &mut impl FnMut(VoiceId, Command)) {
        // A note that is new counts as down, even if it was let go on the same sample.
        let down = notes.iter().filter(|note| note.is_down && note.is_held);
        let pitch = |note: &&Note| i32::from(note.id.key) + i32::from(note.interval);
        let target = match rules.priority {
            Priority::Last => down.max_by_key(|note| note.serial),
            Priority::Low => down.max_by_key(|note| -pitch(note)),
            Priority::High => down.max_by_key(pitch),
        };
        let target =
            target.or(notes.last().filter(|note| note.serial > self.last_seen && !note.ended_with_old_patch()));
        let held = self.active().rfind(|voice| voice.state == VoiceState::Held);
        let playing = self.active().find(|voice| {
            target.is_some_and(|note| voice.state == VoiceState::Held && note.serial == voice.note.serial)
        });
        let current = playing.or(held).or(self.active().next_back()).copied();
        let keep = match (target, current) {
            (Some(&note), Some(voice)) if voice.note.serial != note.serial || voice.state != VoiceState::Held => {
                let overlaps =
                    voice.state == VoiceState::Held && (is_down(notes, &voice) || note.serial <= self.last_seen);
                let retrigger = rules.mode == VoiceMode::Mono || !overlaps;
                if retrigger && rules.is_one_shot {
                    self.command(voice.id, Command::Fade, emit);
                    Some(self.start(note, overlaps, 1, emit))
                } else {
                    self.command(voice.id, Command::Change { note, overlaps, retrigger }, emit);
                    Some(voice.id)
                }
            }
            // A key whose pulse envelope has run out stays silent.
            (Some(&note), None) if note.serial != self.mono_note => Some(self.start(note, false, 1, emit)),
            _ => current.map(|voice| voice.id),
        };
        self.mono_note = target.map_or(0, |note| note.serial);
        self.release_unheld(notes, keep, emit);
    }

    /// Releases the voices whose notes are no longer held, and all but `only` if there is one.
    fn release_unheld(&mut self, notes: &[Note], only: Option<VoiceId>, emit: &mut impl FnMut(VoiceId, Command)) {
        let mut index = 0;
        while let Some(&voice) = self.voices.get(index) {
            let note = find(notes, voice.note.serial);
            let stays = note.is_some_and(|note| note.is_held) && only.is_none_or(|id| id == voice.id);
            if voice.state == VoiceState::Held && !stays {
                let velocity = note.map_or(ZERO, |note| note.release_velocity);
                self.command(voice.id, Command::Release { velocity }, emit);
            } else {
                index += 1;
            }
        }
    }

    /// Takes the oldest released voice, then the oldest that a pedal holds, then the oldest.
    fn steal_down_to(&mut self, count: usize, sustained_in: Option<&[Note]>, emit: &mut impl FnMut(VoiceId, Command)) {
        for _ in count..self.active().count() {
            let released = self.oldest(|voice| voice.state == VoiceState::Released);
            let sustained = || {
                sustained_in
                    .and_then(|notes| self.oldest(|voice| voice.state == VoiceState::Held && !is_down(notes, voice)))
            };
            if let Some(id) =
                released.or_else(sustained).or_else(|| self.oldest(|voice| voice.state == VoiceState::Held))
            {
                self.command(id, Command::Fade, emit);
            }
        }
    }

    fn start(&mut self, note: Note, overlaps: bool, cards: usize, emit: &mut impl FnMut(VoiceId, Command)) -> VoiceId {
        if self.voices.is_full() {
            // Only a flood gets here, and then the newest fading voice has not yet been heard.
            let fading = self.voices.iter().filter(|voice| voice.state == VoiceState::Fading);
            self.free(fading.max_by_key(|voice| voice.note.serial).unwrap_or(&self.voices[0]).id);
        }
        let id = VoiceId::new(self.used.trailing_ones() as usize);
        self.used |= 1 << id.index();
        let taken = self.active().fold(0u64, |taken, voice| taken | 1 << voice.voice_card);
        let mut round_robin = (0..cards).map(|later| ((usize::from(self.next_card) + later) % cards) as u8);
        let voice_card = round_robin.find(|voice_card| taken >> voice_card & 1 == 0).unwrap_or(0);
        self.next_card = voice_card + 1;
        self.voices.push(Voice { id, note, state: VoiceState::Held, voice_card });
        emit(id, Command::Start { note, overlaps, voice_card });
        id
    }

    fn oldest(&self, matches: impl Fn(&Voice) -> bool) -> Option<VoiceId> {
        self.voices.iter().find(|voice| matches(voice)).map(|voice| voice.id)
    }

    /// Changes a voice's state, which makes it the newest.
    fn command(&mut self, id: VoiceId, command: Command, emit: &mut impl FnMut(VoiceId, Command)) {
        let Some(index) = self.voices.iter().position(|voice| voice.id == id) else { return };
        let mut voice = self.voices.remove(index);
        match command {
            Command::Start { note, .. } | Command::Change { note, .. } => {
                voice.note = note;
                voice.state = VoiceState::Held;
            }
            Command::Release { .. } => voice.state = VoiceState::Released,
            Command::Fade => voice.state = VoiceState::Fading,
        }
        self.voices.push(voice);
        emit(id, command);
    }
}

/// Whether the key of this voice is down.
fn is_down(notes: &[Note], voice: &Voice) -> bool {
    find(notes, voice.note.serial).is_some_and(|note| note.is_down)
}
