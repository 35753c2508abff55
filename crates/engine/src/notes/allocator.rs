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
    Start {
        note: Note,
        overlaps: bool,
        card: u8,
    },
    /// A sounding voice takes another note.
    Change {
        note: Note,
        overlaps: bool,
        retrigger: bool,
    },
    Release {
        velocity: Unit,
    },
    /// Fade out within a few milliseconds.
    Fade,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Held,
    Released,
    Fading,
}

#[derive(Clone, Copy, Debug)]
pub struct Voice {
    pub id: VoiceId,
    pub note: Note,
    pub state: State,
    card: u8,
}

#[derive(Default)]
pub struct Allocator {
    /// In the order in which they last changed state, the oldest first.
    voices: ArrayVec<Voice, VOICE_IDS>,
    /// One bit for each id in use.
    used: u128,
    /// Notes up to this one have had their chance of a voice.
    seen: Serial,
    /// The note that a single voice was last meant to play.
    chosen: Serial,
    /// Notes take the voice cards in turn, and this one is next.
    next_card: u8,
}

impl Allocator {
    pub fn voices(&self) -> &[Voice] {
        &self.voices
    }

    /// The voices that count against the polyphony.
    pub fn live(&self) -> impl DoubleEndedIterator<Item = &Voice> {
        self.voices.iter().filter(|voice| voice.state != State::Fading)
    }

    /// Whether any voice, even a fading one, plays this strike of a key.
    pub fn plays(&self, strike: Serial) -> bool {
        self.voices.iter().any(|voice| voice.note.strike == strike)
    }

    /// Lets held notes that have no voice try again, after the mode or their source has changed.
    pub fn reconsider(&mut self) {
        self.seen = 0;
        self.chosen = 0;
    }

    /// This voice has fallen silent.
    pub fn free(&mut self, id: VoiceId) {
        self.voices.retain(|voice| voice.id != id);
        self.used &= !(1 << id.index());
    }

    pub fn fade(&mut self, is_meant: impl Fn(&NoteId) -> bool, out: &mut impl FnMut(VoiceId, Command)) {
        while let Some(id) = self.first(|voice| voice.state != State::Fading && is_meant(&voice.note.id)) {
            self.command(id, Command::Fade, out);
        }
    }

    /// Brings the voices into line with `notes`, which are in order of serial.
    pub fn follow(&mut self, notes: &[Note], rules: Rules, out: &mut impl FnMut(VoiceId, Command)) {
        match rules.mode {
            VoiceMode::Poly => self.follow_poly(notes, rules.polyphony.clamp(1, MAX_VOICES), out),
            VoiceMode::Mono | VoiceMode::Legato => self.follow_mono(notes, rules, out),
        }
        self.release_unheld(notes, None, out);
        self.seen = notes.last().map_or(self.seen, |note| note.serial.max(self.seen));
    }

    fn follow_poly(&mut self, notes: &[Note], polyphony: usize, out: &mut impl FnMut(VoiceId, Command)) {
        // Releases come first, so that their voices are the ones to be stolen.
        self.release_unheld(notes, None, out);
        let overlaps = self.live().any(|voice| voice.state == State::Held && is_down(notes, voice));
        // Mostly no pedal holds anything, and a flood of notes is then spared the search.
        let pedalled_among = notes.iter().any(|note| !note.is_down).then_some(notes);
        for &note in &notes[notes.partition_point(|note| note.serial <= self.seen)..] {
            let has_voice =
                self.first(|voice| voice.state == State::Held && voice.note.serial == note.serial).is_some();
            if !has_voice && !note.is_left_behind() {
                self.steal_down_to(polyphony - 1, pedalled_among, out);
                self.start(note, overlaps, polyphony, out);
            }
        }
        self.steal_down_to(polyphony, pedalled_among, out);
    }

    fn follow_mono(&mut self, notes: &[Note], rules: Rules, out: &mut impl FnMut(VoiceId, Command)) {
        // A note that is new counts as down, even if it was let go on the same sample.
        let down = notes.iter().filter(|note| note.is_down && note.is_held);
        let pitch = |note: &&Note| i32::from(note.id.key) + i32::from(note.interval);
        let wanted = match rules.priority {
            Priority::Last => down.max_by_key(|note| note.serial),
            Priority::Low => down.max_by_key(|note| -pitch(note)),
            Priority::High => down.max_by_key(pitch),
        };
        let wanted = wanted.or(notes.last().filter(|note| note.serial > self.seen && !note.is_left_behind()));
        let held = self.live().rfind(|voice| voice.state == State::Held);
        let playing = self
            .live()
            .find(|voice| wanted.is_some_and(|note| voice.state == State::Held && note.serial == voice.note.serial));
        let current = playing.or(held).or(self.live().next_back()).copied();
        let keep = match (wanted, current) {
            (Some(&note), Some(voice)) if voice.note.serial != note.serial || voice.state != State::Held => {
                let overlaps = voice.state == State::Held && (is_down(notes, &voice) || note.serial <= self.seen);
                let retrigger = rules.mode == VoiceMode::Mono || !overlaps;
                if retrigger && rules.is_one_shot {
                    self.command(voice.id, Command::Fade, out);
                    Some(self.start(note, overlaps, 1, out))
                } else {
                    self.command(voice.id, Command::Change { note, overlaps, retrigger }, out);
                    Some(voice.id)
                }
            }
            // A key whose pulse envelope has run out stays silent.
            (Some(&note), None) if note.serial != self.chosen => Some(self.start(note, false, 1, out)),
            _ => current.map(|voice| voice.id),
        };
        self.chosen = wanted.map_or(0, |note| note.serial);
        self.release_unheld(notes, keep, out);
    }

    /// Releases the voices whose notes are no longer held, and all but `only` if there is one.
    fn release_unheld(&mut self, notes: &[Note], only: Option<VoiceId>, out: &mut impl FnMut(VoiceId, Command)) {
        let mut index = 0;
        while let Some(&voice) = self.voices.get(index) {
            let note = find(notes, voice.note.serial);
            let stays = note.is_some_and(|note| note.is_held) && only.is_none_or(|id| id == voice.id);
            if voice.state == State::Held && !stays {
                self.command(
                    voice.id,
                    Command::Release { velocity: note.map_or(ZERO, |note| note.release_velocity) },
                    out,
                );
            } else {
                index += 1;
            }
        }
    }

    /// Takes the oldest released voice, then the oldest that a pedal holds, then the oldest.
    fn steal_down_to(&mut self, count: usize, pedalled_among: Option<&[Note]>, out: &mut impl FnMut(VoiceId, Command)) {
        for _ in count..self.live().count() {
            let released = self.first(|voice| voice.state == State::Released);
            let pedalled = || {
                pedalled_among
                    .and_then(|notes| self.first(|voice| voice.state == State::Held && !is_down(notes, voice)))
            };
            if let Some(id) = released.or_else(pedalled).or_else(|| self.first(|voice| voice.state == State::Held)) {
                self.command(id, Command::Fade, out);
            }
        }
    }

    fn start(&mut self, note: Note, overlaps: bool, cards: usize, out: &mut impl FnMut(VoiceId, Command)) -> VoiceId {
        if self.voices.is_full() {
            // Only a flood gets here, and then the newest fading voice has not yet been heard.
            let fading = self.voices.iter().filter(|voice| voice.state == State::Fading);
            self.free(fading.max_by_key(|voice| voice.note.serial).unwrap_or(&self.voices[0]).id);
        }
        let id = VoiceId::new(self.used.trailing_ones() as usize);
        self.used |= 1 << id.index();
        let taken = self.live().fold(0u64, |taken, voice| taken | 1 << voice.card);
        let mut in_turn = (0..cards).map(|later| ((usize::from(self.next_card) + later) % cards) as u8);
        let card = in_turn.find(|card| taken >> card & 1 == 0).unwrap_or(0);
        self.next_card = card + 1;
        self.voices.push(Voice { id, note, state: State::Held, card });
        out(id, Command::Start { note, overlaps, card });
        id
    }

    fn first(&self, is_meant: impl Fn(&Voice) -> bool) -> Option<VoiceId> {
        self.voices.iter().find(|voice| is_meant(voice)).map(|voice| voice.id)
    }

    /// Changes a voice's state, which makes it the newest.
    fn command(&mut self, id: VoiceId, command: Command, out: &mut impl FnMut(VoiceId, Command)) {
        let Some(index) = self.voices.iter().position(|voice| voice.id == id) else { return };
        let mut voice = self.voices.remove(index);
        match command {
            Command::Start { note, .. } | Command::Change { note, .. } => {
                voice.note = note;
                voice.state = State::Held;
            }
            Command::Release { .. } => voice.state = State::Released,
            Command::Fade => voice.state = State::Fading,
        }
        self.voices.push(voice);
        out(id, command);
    }
}

/// Whether the key of this voice is down.
fn is_down(notes: &[Note], voice: &Voice) -> bool {
    find(notes, voice.note.serial).is_some_and(|note| note.is_down)
}
