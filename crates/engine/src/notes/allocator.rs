//! The allocator assigns voices to notes, and steals voices when needed. It holds no DSP, and only emits commands.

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
    /// Whether the amp envelope is a one-shot, as for a drum. Each retrigger then gets a new voice even in Mono,
    /// because a reused voice's oscillators would be at an arbitrary phase.
    pub is_one_shot: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    /// Starts a new voice. `overlaps` tells whether the previous note is still held.
    Start { note: Note, overlaps: bool, voice_card: u8 },
    /// Gives a sounding voice another note.
    Change { note: Note, overlaps: bool, retrigger: bool },
    /// Releases the voice, with this release velocity.
    Release { velocity: Unit },
    /// Fades the voice out within a few milliseconds.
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
    /// The voices in the order of their last change of state, oldest first.
    voices: ArrayVec<Voice, VOICE_IDS>,
    /// One bit for each id in use.
    used: u128,
    /// The notes up to this serial have already been offered a voice.
    last_seen: Serial,
    /// The note that was last selected in Mono or Legato.
    mono_note: Serial,
    /// The next voice card in the round robin.
    next_card: u8,
}

impl Allocator {
    pub fn voices(&self) -> &[Voice] {
        &self.voices
    }

    /// Returns the voices that count against the polyphony.
    pub fn active(&self) -> impl DoubleEndedIterator<Item = &Voice> {
        self.voices.iter().filter(|voice| voice.state != VoiceState::Fading)
    }

    /// Returns whether any voice, even a fading one, plays a note from this key press.
    pub fn plays(&self, key_serial: Serial) -> bool {
        self.voices.iter().any(|voice| voice.note.key_serial == key_serial)
    }

    /// Offers voices to the held notes again, after the voice mode has changed or the arpeggiator has been switched.
    pub fn rescan_notes(&mut self) {
        self.last_seen = 0;
        self.mono_note = 0;
    }

    /// Frees a voice that has fallen silent.
    pub fn free(&mut self, id: VoiceId) {
        self.voices.retain(|voice| voice.id != id);
        self.used &= !(1 << id.index());
    }

    pub fn fade(&mut self, matches: impl Fn(&NoteId) -> bool, emit: &mut impl FnMut(VoiceId, Command)) {
        while let Some(id) = self.oldest(|voice| voice.state != VoiceState::Fading && matches(&voice.note.id)) {
            self.command(id, Command::Fade, emit);
        }
    }

    /// Emits the commands that make the voices match `notes`, which are sorted by serial.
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
        // Usually no pedal holds a note, and voice stealing can then skip that search in a flood of notes.
        let sustained_in = notes.iter().any(|note| !note.is_down).then_some(notes);
        for &note in &notes[notes.partition_point(|note| note.serial <= self.last_seen)..] {
            let has_voice =
                self.oldest(|voice| voice.state == VoiceState::Held && voice.note.serial == note.serial).is_some();
            if !has_voice && !note.ended_with_last_patch() {
                self.steal_down_to(polyphony - 1, sustained_in, emit);
                self.start(note, overlaps, polyphony, emit);
            }
        }
        self.steal_down_to(polyphony, sustained_in, emit);
    }

    fn allocate_mono(&mut self, notes: &[Note], rules: Rules, emit: &mut impl FnMut(VoiceId, Command)) {
        // A new note counts as down, even if it was released on the same sample.
        let down = notes.iter().filter(|note| note.is_down && note.is_held);
        let pitch = |note: &&Note| i32::from(note.id.key) + i32::from(note.interval);
        let target = match rules.priority {
            Priority::Last => down.max_by_key(|note| note.serial),
            Priority::Low => down.max_by_key(|note| -pitch(note)),
            Priority::High => down.max_by_key(pitch),
        };
        let target =
            target.or(notes.last().filter(|note| note.serial > self.last_seen && !note.ended_with_last_patch()));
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
            // A held key whose one-shot envelope has ended stays silent.
            (Some(&note), None) if note.serial != self.mono_note => Some(self.start(note, false, 1, emit)),
            _ => current.map(|voice| voice.id),
        };
        self.mono_note = target.map_or(0, |note| note.serial);
        self.release_unheld(notes, keep, emit);
    }

    /// Releases the voices whose notes are not held. If `only` is given, it also releases every other voice.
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

    /// Steals voices until `count` remain: the oldest released first, then the oldest on a pedal, then the oldest held.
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
            // Only a flood of notes uses up the ids, and then the newest fading voice has not been heard yet.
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

    /// Emits a command and updates the voice's state, which makes it the newest voice.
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

/// Returns whether this voice's key is down.
fn is_down(notes: &[Note], voice: &Voice) -> bool {
    find(notes, voice.note.serial).is_some_and(|note| note.is_down)
}
