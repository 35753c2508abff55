//! The arpeggiator turns the held keys into a list of notes for the allocator.

use super::grid_step::{GridStep, period};
use super::keys::{Keys, MAX_NOTES, Note, Serial};
use super::pattern::{PatternStep, index_in_pattern};
use crate::bar::Grid;
use crate::beats::{Beats, fraction_of, from_ticks};
use crate::clock::Clock;
use crate::event::NoteId;
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::ONE;
use octavolt_patch::Values;
use octavolt_patch::table::{ARP_MODES, Arp, ArpMode, MAX_VOICES, StepKind, TICKS_PER_BEAT};

/// If the song jumps to within this time after a step, 21 ms at 120 BPM, the step is still played.
const LATE_STEP_WINDOW: Beats = from_ticks(2);
/// A new chord plays at once if the previous step is nearer than the next, and at most a sixteenth note ago.
const LATE_CHORD_WINDOW: Beats = from_ticks(TICKS_PER_BEAT / 4);

pub struct Progress {
    pub notes_have_changed: bool,
    /// The samples until the next note starts or ends.
    pub samples_to_wait: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum ChordState {
    /// The chord arrived at the current sample.
    New,
    /// The chord was too late for the last step, and will play on the next even if its keys are released.
    Waiting,
    #[default]
    Played,
}

#[derive(Default)]
pub struct Arpeggiator {
    /// The keys to arpeggiate, in the order in which they were pressed.
    chord: ArrayVec<Note, MAX_NOTES>,
    state: ChordState,
    /// Whether the chord's keys are up, so that it is kept for only one more note.
    is_released: bool,
    last_seen: Serial,
    /// The sounding notes, preceded by any notes that they overlap.
    output: ArrayVec<Note, { 2 * MAX_VOICES }>,
    /// The transposition of the step that is sounding, in semitones.
    transposition: i8,
    /// The steps played since the chord was first pressed.
    count: usize,
    /// The time of step zero while the transport is stopped.
    origin: Beats,
    /// The step that was last played.
    step: Option<GridStep>,
    /// How long after its start that step was played.
    lateness: Beats,
}

impl Arpeggiator {
    pub fn notes(&self) -> &[Note] {
        &self.output
    }

    /// Returns whether this key press is in the chord.
    pub fn plays(&self, key_serial: Serial) -> bool {
        self.chord.iter().any(|note| note.key_serial == key_serial)
    }

    pub fn is_running(&self) -> bool {
        !self.chord.is_empty() || !self.output.is_empty()
    }

    /// Drops the chord, even a latched one.
    pub fn stop(&mut self) {
        self.chord.clear();
        self.output.clear();
        self.step = None;
    }

    pub fn reset_random(&mut self) {
        self.count = 0;
    }

    pub fn carry_over(&mut self) {
        self.chord.iter_mut().chain(&mut self.output).for_each(|note| note.is_carried_over = true);
    }

    /// Drops the matching keys from the chord, even latched ones.
    pub fn remove(&mut self, matches: impl Fn(&NoteId) -> bool) {
        self.chord.retain(|note| !matches(&note.id));
        self.output.retain(|note| !matches(&note.id));
    }

    pub fn set_keys(&mut self, keys: &[Note], values: &Values, clock: &Clock) {
        let was_empty = self.chord.is_empty() || self.is_released;
        let held = keys.iter().filter(|note| note.is_held);
        let oldest = held.clone().next();
        let is_new_chord = oldest.is_some_and(|oldest| oldest.serial > self.last_seen);
        let is_latched = values.is_on(Arp::Latch);
        self.is_released = oldest.is_none() && (self.is_released || (self.state == ChordState::Waiting && !is_latched));
        if is_new_chord || !(is_latched || self.is_released) {
            self.chord.clear();
        }
        let keep_all = self.chord.is_empty();
        for note in held.filter(|note| keep_all || note.serial > self.last_seen) {
            self.chord.retain(|old| old.id.key != note.id.key);
            // The chord cannot be full, because it holds each key only once.
            let _ = self.chord.try_push(*note);
        }
        self.last_seen = keys.last().map_or(self.last_seen, |note| note.serial.max(self.last_seen));
        if oldest.is_none() || !(is_new_chord || was_empty) {
            return;
        }
        self.state = ChordState::New;
        // The random sequence continues, so that it differs from chord to chord.
        if values.choice(Arp::Mode, ARP_MODES) != ArpMode::Random {
            self.count = 0;
        }
        if was_empty {
            self.origin = clock.now;
            self.step = None;
        }
    }

    /// Plays what is due on this sample.
    pub fn run(&mut self, values: &Values, clock: &Clock, keys: &mut Keys) -> Progress {
        let now = self.step.map_or(clock.rounded_now(), |played| played.clamp_time(clock.rounded_now(), clock));
        let grid = if clock.is_locked { clock.meter.grid(now, period(values)) } else { Grid::unbounded(self.origin) };
        self.origin = grid.origin;
        let step @ GridStep { start, next, .. } = GridStep::at(now, grid, values, clock);
        let planned = PatternStep::at(step.number(), values);
        let note_length = fraction_of(next - start, planned.gate);
        let end = |lateness: Beats| (start + lateness + note_length).min(next);

        let is_new_step = !self.step.is_some_and(|played| step.is_same_as(&played));
        if !is_new_step {
            self.step = Some(step);
        }
        if self.is_released && self.state == ChordState::Played && (is_new_step || now >= end(self.lateness)) {
            self.chord.clear();
        }
        let window = LATE_CHORD_WINDOW.min((next - start) / 2);
        let catches_up = self.state == ChordState::New && now - start < window;
        let is_due = catches_up || (is_new_step && now - start < LATE_STEP_WINDOW.min(note_length));
        if self.state == ChordState::New {
            self.state = ChordState::Waiting;
        }

        let count_before = self.output.len();
        let newest_before = self.newest();
        // The allocator has seen the notes that overlapped their successors, so those are dropped here.
        let is_legato = || planned.kind != StepKind::Rest && PatternStep::at(step.number() - 1, values).gate == ONE;
        let continues = if is_new_step || is_due { is_legato() } else { now < end(self.lateness) };
        self.output.retain(|note| note.is_held && continues && !self.chord.is_empty());
        if is_due && !self.chord.is_empty() {
            // A new chord is played even on a tie, and a tie does not hold a key that has left the chord.
            let may_tie = planned.kind == StepKind::Tie && self.state == ChordState::Played;
            self.step = Some(step);
            self.lateness = (now - start) / clock.per_sample * clock.per_sample;
            if planned.kind != StepKind::Rest || self.is_released {
                self.state = ChordState::Played;
            }
            if may_tie && self.output.iter().any(|note| self.plays(note.key_serial)) {
                self.tie(planned, keys);
            } else if planned.kind != StepKind::Rest {
                self.play(planned, values, keys);
            }
        } else if values.choice(Arp::Mode, ARP_MODES) == ArpMode::Chord && now - start - self.lateness < window {
            self.join_late_keys(planned, keys);
        }
        let due = if now < end(self.lateness) { end(self.lateness) } else { next };
        Progress {
            notes_have_changed: self.output.len() != count_before
                || self.newest() != newest_before
                || self.output.iter().any(|note| !note.is_held),
            samples_to_wait: clock.samples_until(due - now),
        }
    }

    fn newest(&self) -> Option<Serial> {
        self.output.last().map(|note| note.serial)
    }

    /// Adds an output note for one of the chord's keys.
    fn add_note(&mut self, key: Note, interval: i8, planned: PatternStep, keys: &mut Keys) {
        let velocity = key.velocity.scale(planned.velocity).min(ONE);
        let note = Note { serial: keys.next_serial(), velocity, interval, is_down: true, is_held: true, ..key };
        // Notes beyond the list's capacity would get no voice anyway.
        let _ = self.output.try_push(note);
    }

    /// Plays the pattern's next key, or in Chord mode all keys.
    fn play(&mut self, planned: PatternStep, values: &Values, keys: &mut Keys) {
        let (pattern, octaves) = (values.choice(Arp::Mode, ARP_MODES), values.get(Arp::Octaves) as usize + 1);
        self.output.iter_mut().for_each(|old| old.is_held = false);
        let size = self.chord.len();
        let (first, count) = match pattern {
            ArpMode::Chord => (self.count % octaves * size, size.min(MAX_VOICES)),
            _ => (index_in_pattern(pattern, self.count, size * octaves), 1),
        };
        self.count = self.count.wrapping_add(1);
        self.transposition = planned.transposition;
        for index in first..first + count {
            let rank = index % size;
            let by_pitch = |note: &&Note| self.chord.iter().filter(|other| other.id.key < note.id.key).count() == rank;
            let sorted = self.chord.iter().find(by_pitch).filter(|_| pattern != ArpMode::AsPlayed);
            let interval = 12 * (index / size) as i8 + planned.transposition;
            self.add_note(*sorted.unwrap_or(&self.chord[rank]), interval, planned, keys);
        }
    }

    /// Holds the sounding keys through a tied step. They become new notes if the transposition changes.
    fn tie(&mut self, planned: PatternStep, keys: &mut Keys) {
        let change = planned.transposition - std::mem::replace(&mut self.transposition, planned.transposition);
        for index in 0..self.output.len() {
            let Note { key_serial, interval, .. } = self.output[index];
            let key = self.chord.iter().find(|key| key.key_serial == key_serial).copied();
            self.output[index].is_held = key.is_some() && change == 0;
            if let Some(key) = key.filter(|_| change != 0) {
                self.add_note(key, interval + change, planned, keys);
            }
        }
    }

    /// Adds late keys to the step that is sounding in Chord mode, since nobody presses all keys on the same sample.
    fn join_late_keys(&mut self, planned: PatternStep, keys: &mut Keys) {
        let Some(&Note { interval, .. }) = self.output.last() else { return };
        for index in 0..self.chord.len().min(MAX_VOICES) {
            let key = self.chord[index];
            if self.output.iter().all(|note| note.key_serial != key.key_serial) {
                self.add_note(key, interval, planned, keys);
            }
        }
    }
}
