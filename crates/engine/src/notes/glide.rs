//! Polyphonic glide pairs each note of a chord with a different note of the previous chord to glide from.

use crate::ramps::Time;
use crate::voice::{VoiceId, Voices};
use arrayvec::ArrayVec;
use octavolt_dsp::fixed::Volts;
use octavolt_patch::table::MAX_VOICES;

/// Keys that are pressed, or released, within this time of each other count as one chord.
const CHORD_SECONDS: f64 = 0.05;

type List<T> = ArrayVec<T, MAX_VOICES>;

/// A note of the latest chord, or one that has been held into it.
#[derive(Clone, Copy)]
struct RecentNote {
    /// The note's voice, until that voice is reused for another note.
    voice: Option<VoiceId>,
    pitch: Volts,
    start: Time,
    end: Option<Time>,
    /// The note's index in `origins`, once it has been assigned one.
    origin: Option<usize>,
}

#[derive(Default)]
pub struct Glides {
    chord_samples: Time,
    recent: List<RecentNote>,
    /// When the latest chord began, and whether more notes may join it.
    chord_start: Time,
    is_chord_open: bool,
    /// The pitches that the latest chord glides from, in ascending order. It is empty if the chord does not glide.
    origins: List<Volts>,
    has_new_notes: bool,
}

impl Glides {
    pub fn new(rate: f64) -> Self {
        Self { chord_samples: (CHORD_SECONDS * rate) as Time, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.recent.clear();
        self.is_chord_open = false;
        self.has_new_notes = false;
    }

    /// Records a new note. Call it before the voice takes the note. A chord glides if its first note does.
    pub fn note_starts(&mut self, voice: VoiceId, pitch: Volts, glides: bool, now: Time, voices: &dyn Voices) {
        self.note_ends(voice, now);
        let is_on_time = self.recent.last().is_some_and(|last| now - last.start <= self.chord_samples);
        if !(self.is_chord_open && is_on_time) {
            self.begin_chord(glides, now, voices);
        }
        self.recent.iter_mut().filter(|note| note.voice == Some(voice)).for_each(|note| note.voice = None);
        if self.recent.is_full() {
            self.recent.remove(0);
        }
        self.recent.push(RecentNote { voice: Some(voice), pitch, start: now, end: None, origin: None });
        self.has_new_notes = true;
    }

    pub fn note_ends(&mut self, voice: VoiceId, now: Time) {
        if let Some(note) = self.recent.iter_mut().find(|note| note.voice == Some(voice) && note.end.is_none()) {
            note.end = Some(now);
            // A release closes the chord, so that a fast run does not count as one.
            self.is_chord_open &= note.start < self.chord_start;
        }
    }

    /// Starts a new chord. Its origins are the last chord's notes, and older notes that were held as long as those.
    fn begin_chord(&mut self, glides: bool, now: Time, voices: &dyn Voices) {
        let Self { chord_start, chord_samples, .. } = *self;
        let end_of = |note: &RecentNote| note.end.unwrap_or(now);
        let is_in_last_chord = |note: &RecentNote| note.start >= chord_start;
        let chord_end = self.recent.iter().filter(|note| is_in_last_chord(note)).map(end_of).max().unwrap_or(now);
        let is_origin =
            |note: &&RecentNote| glides && (is_in_last_chord(note) || end_of(note) >= chord_end - chord_samples);
        let sounding_pitch = |note: &RecentNote| note.voice.and_then(|voice| voices.pitch(voice)).unwrap_or(note.pitch);
        self.origins = self.recent.iter().filter(is_origin).map(sounding_pitch).collect();
        self.origins.sort_unstable();
        self.recent.retain(|note| note.end.is_none());
        self.recent.iter_mut().for_each(|note| note.origin = None);
        self.chord_start = now;
        self.is_chord_open = true;
    }

    /// Assigns origins to the notes that started at this sample, all together, so that their order does not matter.
    pub fn assign(&mut self, now: Time, mut glide_from: impl FnMut(VoiceId, Volts)) {
        if !std::mem::take(&mut self.has_new_notes) || self.origins.is_empty() {
            return;
        }
        let Self { recent, origins, .. } = self;
        let is_taken = |origin: &usize| recent.iter().any(|note| note.start < now && note.origin == Some(*origin));
        let free: List<usize> = (0..origins.len()).filter(|origin| !is_taken(origin)).collect();
        let mut notes: List<&mut RecentNote> = recent.iter_mut().filter(|note| note.start == now).collect();
        notes.sort_unstable_by_key(|note| note.pitch);
        for note in &mut notes {
            note.origin = (0..origins.len()).min_by_key(|&origin| (origins[origin] - note.pitch).abs());
        }
        let pitches: List<Volts> = notes.iter().map(|note| note.pitch).collect();
        let free_pitches: List<Volts> = free.iter().map(|&origin| origins[origin]).collect();
        pair_pitches(&pitches, &free_pitches, &mut |note, origin| notes[note].origin = Some(free[origin]));
        for note in notes {
            if let (Some(voice), Some(origin)) = (note.voice, note.origin) {
                glide_from(voice, origins[origin]);
            }
        }
    }
}

/// Pairs each pitch of the shorter list with one of the longer, so that no two glides cross and their total distance is
/// minimal. Both lists must be in ascending order. Reports the two indices of each pair.
fn pair_pitches(first: &[Volts], second: &[Volts], report: &mut dyn FnMut(usize, usize)) {
    const IMPOSSIBLE: i64 = i64::MAX / 2;
    if first.len() > second.len() {
        return pair_pitches(second, first, &mut |from_second, from_first| report(from_first, from_second));
    }
    // Dynamic programming: entry n is the minimum distance of the rows so far, using the first n of `second`.
    let mut distances = [0; MAX_VOICES + 1];
    let mut is_paired = [[false; MAX_VOICES]; MAX_VOICES];
    for (pitch, is_paired) in first.iter().zip(&mut is_paired) {
        let before = distances;
        distances[0] = IMPOSSIBLE;
        for (column, other) in second.iter().enumerate() {
            let with_pair = before[column] + i64::from((*other - *pitch).abs().to_bits());
            is_paired[column] = with_pair < distances[column];
            distances[column + 1] = with_pair.min(distances[column]);
        }
    }
    let mut columns = (0..second.len()).rev();
    for row in (0..first.len()).rev() {
        if let Some(column) = columns.find(|&column| is_paired[row][column]) {
            report(row, column);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::collection::vec;
    use proptest::prelude::*;

    /// Finds the minimum total distance by brute force.
    fn min_distance(few: &[i32], many: &[i32]) -> i32 {
        let [pitch, rest @ ..] = few else { return 0 };
        let with = |index: usize| {
            let others = [&many[..index], &many[index + 1..]].concat();
            (many[index] - pitch).abs() + min_distance(rest, &others)
        };
        (0..many.len()).map(with).min().unwrap()
    }

    proptest! {
        #![proptest_config(octavolt_testing::seeded(256))]

        #[test]
        fn pairs_are_uncrossed_and_shortest(mut first in vec(0..60, 0..6), mut second in vec(0..60, 0..6)) {
            first.sort_unstable();
            second.sort_unstable();
            let volts = |keys: &[i32]| Vec::from_iter(keys.iter().copied().map(Volts::from_bits));
            let mut pairs = Vec::new();
            pair_pitches(&volts(&first), &volts(&second), &mut |a, b| pairs.push((a, b)));
            let (few, many) = if first.len() > second.len() { (&second, &first) } else { (&first, &second) };
            prop_assert_eq!(pairs.len(), few.len());
            prop_assert!(pairs.is_sorted_by(|high, low| high.0 > low.0 && high.1 > low.1));
            let distance: i32 = pairs.iter().map(|&(a, b)| (first[a] - second[b]).abs()).sum();
            prop_assert_eq!(distance, min_distance(few, many));
        }
    }
}
