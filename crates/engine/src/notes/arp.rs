//! The arpeggiator. It turns the held keys into a list of at most two notes for the allocator.

use super::keys::{Keys, MOST_NOTES, Note, Serial};
use crate::clock::{Beats, Clock, length, share_of};
use crate::event::NoteId;
use crate::patch::table::{ARP_RATES, Arp, PATTERNS, Pattern, SHORTEST_GATE_PERCENT, TICKS_PER_BEAT};
use crate::patch::{Values, fnv};
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::{ONE, Unit, unit};

/// A song that jumps to this soon after a step, 21 ms at 120 beats a minute, still plays it.
const GRACE: Beats = length(2);
/// A chord belongs to the step before it if that is the nearer one, and at most a sixteenth ago.
const LATEST_CHORD: Beats = length(TICKS_PER_BEAT / 4);
const SHORTEST_GATE: Unit = unit(SHORTEST_GATE_PERCENT / 100.0);

pub struct Progress {
    pub notes_have_changed: bool,
    /// Until something more is due.
    pub samples_to_wait: usize,
}

/// How far a chord has got.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Standing {
    /// It has come on this sample.
    New,
    /// It came too late for the last step, and will get the next even if its keys go up.
    Waiting,
    #[default]
    Heard,
}

/// One step of the grid.
struct Step {
    number: i128,
    start: Beats,
    next: Beats,
}

impl Step {
    fn at(now: Beats, values: &Values) -> Self {
        let step_length = length(values.pick(Arp::Rate, ARP_RATES));
        let swing = share_of(step_length / 2, Unit::from_bits(values.get(Arp::Swing)));
        let start_of = |step: i128| step * step_length + (step & 1) * swing;
        let unswung = now.div_euclid(step_length);
        let number = unswung - i128::from(now < start_of(unswung));
        Self { number, start: start_of(number), next: start_of(number + 1) }
    }
}

#[derive(Default)]
pub struct Arpeggiator {
    /// The keys that it plays, as they were struck.
    chord: ArrayVec<Note, MOST_NOTES>,
    standing: Standing,
    /// Its keys are up, and it stays for one note only.
    is_let_go: bool,
    seen: Serial,
    /// The note that sounds, after the one that it overlaps.
    output: ArrayVec<Note, 2>,
    /// Notes played since the chord was first struck.
    count: usize,
    /// Where step zero lies while there is no song to follow.
    origin: Beats,
    /// The step that was last played, and the clock's jump count at the time.
    step: Option<(i128, u32)>,
    /// How long after its start it was played.
    lateness: Beats,
}

impl Arpeggiator {
    pub fn notes(&self) -> &[Note] {
        &self.output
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

    /// The random order starts again.
    pub fn restart_sequence(&mut self) {
        self.count = 0;
    }

    pub fn carry_over(&mut self) {
        self.chord.iter_mut().chain(&mut self.output).for_each(|note| note.is_carried_over = true);
    }

    /// Drops some of the chord's keys, even latched ones.
    pub fn forget(&mut self, is_meant: impl Fn(&NoteId) -> bool) {
        self.chord.retain(|note| !is_meant(&note.id));
        self.output.retain(|note| !is_meant(&note.id));
    }

    pub fn take_keys(&mut self, keys: &[Note], values: &Values, clock: &Clock) {
        let was_empty = self.chord.is_empty() || self.is_let_go;
        let held = keys.iter().filter(|note| note.is_held);
        let oldest = held.clone().next();
        let is_new_chord = oldest.is_some_and(|oldest| oldest.serial > self.seen);
        let is_latched = values.is_on(Arp::Latch);
        self.is_let_go = oldest.is_none() && (self.is_let_go || (self.standing == Standing::Waiting && !is_latched));
        if is_new_chord || !(is_latched || self.is_let_go) {
            self.chord.clear();
        }
        let keep_all = self.chord.is_empty();
        for note in held.filter(|note| keep_all || note.serial > self.seen) {
            self.chord.retain(|old| old.id.key != note.id.key);
            // It cannot be full: there are fewer keys than places.
            let _ = self.chord.try_push(*note);
        }
        self.seen = keys.last().map_or(self.seen, |note| note.serial.max(self.seen));
        if oldest.is_none() || !(is_new_chord || was_empty) {
            return;
        }
        self.standing = Standing::New;
        // The random order goes on, so that it is not the same for every chord.
        if values.pick(Arp::Mode, PATTERNS) != Pattern::Random {
            self.count = 0;
        }
        if was_empty {
            self.origin = clock.now;
            self.step = None;
        }
    }

    /// Plays what is due on this sample.
    pub fn run(&mut self, values: &Values, clock: &Clock, keys: &mut Keys) -> Progress {
        if clock.is_locked {
            self.origin = 0;
        }
        // Half a sample ahead, so that each event falls on the nearest sample.
        let now = clock.now - self.origin + clock.per_sample / 2;
        let Step { number, start, next } = Step::at(now, values);
        let gate = SHORTEST_GATE.lerp(ONE, Unit::from_bits(values.get(Arp::Gate)));
        let note_length = share_of(next - start, gate);
        let end = |lateness: Beats| (start + lateness + note_length).min(next);

        let is_new_step = self.step != Some((number, clock.jumps));
        if self.is_let_go && self.standing == Standing::Heard && (is_new_step || now >= end(self.lateness)) {
            self.chord.clear();
        }
        let catches_up = self.standing == Standing::New && now - start < LATEST_CHORD.min((next - start) / 2);
        let is_due = catches_up || (is_new_step && now - start < GRACE.min(note_length));
        if self.standing == Standing::New {
            self.standing = Standing::Waiting;
        }

        let count_before = self.output.len();
        let newest_before = self.newest();
        // A note that overlapped its successor has had its one look.
        let goes_on = if is_new_step || is_due { gate == ONE } else { now < end(self.lateness) };
        let overlap = self.output.pop().filter(|_| goes_on && !self.chord.is_empty());
        self.output.clear();
        self.output.extend(overlap);
        if is_due && !self.chord.is_empty() {
            self.step = Some((number, clock.jumps));
            self.standing = Standing::Heard;
            self.lateness = (now - start) / clock.per_sample * clock.per_sample;
            let note = self.choose(values.pick(Arp::Mode, PATTERNS), values.get(Arp::Octaves) as usize + 1);
            self.output.iter_mut().for_each(|old| old.is_held = false);
            self.output.push(Note { serial: keys.next_serial(), is_down: true, is_held: true, ..note });
        }
        let due = if now < end(self.lateness) { end(self.lateness) } else { next };
        let wait = (due - now + clock.per_sample - 1) / clock.per_sample;
        Progress {
            notes_have_changed: self.output.len() != count_before || self.newest() != newest_before,
            samples_to_wait: wait.clamp(1, i128::from(u32::MAX)) as usize,
        }
    }

    fn newest(&self) -> Option<Serial> {
        self.output.last().map(|note| note.serial)
    }

    fn choose(&mut self, pattern: Pattern, octaves: usize) -> Note {
        let place = place_in_pattern(pattern, self.count, self.chord.len() * octaves);
        self.count = self.count.wrapping_add(1);
        let rank = place % self.chord.len();
        let by_pitch = |note: &&Note| self.chord.iter().filter(|other| other.id.key < note.id.key).count() == rank;
        let sorted = self.chord.iter().find(by_pitch).filter(|_| pattern != Pattern::AsPlayed);
        Note { octave: (place / self.chord.len()) as u8, ..*sorted.unwrap_or(&self.chord[rank]) }
    }
}

/// Which of `total` notes, from the lowest or the first played, a step takes.
pub fn place_in_pattern(pattern: Pattern, step: usize, total: usize) -> usize {
    match pattern {
        Pattern::Up | Pattern::AsPlayed => step % total,
        Pattern::Down => total - 1 - step % total,
        Pattern::UpDown => {
            // The top and bottom notes are not repeated.
            let round = (2 * total - 2).max(1);
            (step % round).min(round - step % round)
        }
        Pattern::Random => (fnv(fnv((step as u64).to_le_bytes()).to_be_bytes()) >> 32) as usize % total,
    }
}
