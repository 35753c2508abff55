//! A MIDI file as one list of timed events.

use super::smf::{self, Division, Message};
use anyhow::{Result, bail};
use octavolt_engine::{Event, NoteExpression, Target, cc, from_seven_bits};

/// General MIDI keeps channel 10 for drums, which would come out as wrong notes.
const DRUM_CHANNEL: u8 = 9;
const DEFAULT_TEMPO: f64 = 120.0;
/// How long a note sounds that starts at the very end of the file and is never released, in seconds.
const LAST_NOTE: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cue {
    Play(Event),
    /// Beats a minute, from this beat on.
    Tempo {
        tempo: f64,
        beat: f64,
    },
}

pub struct Song {
    /// In order, each with its time in seconds. The last ones release whatever is still held.
    pub cues: Vec<(f64, Cue)>,
    pub seconds: f64,
    pub notes: usize,
    pub warnings: Vec<String>,
}

impl Song {
    pub fn parse(file: &[u8], with_drums: bool) -> Result<Self> {
        let smf = smf::parse(file)?;
        let (mut messages, mut end) = (Vec::new(), 0);
        for track in &smf.tracks {
            let start = if smf.is_sequential { end } else { 0 };
            if smf.is_sequential {
                messages.push((start, Message::Tempo((60e6 / DEFAULT_TEMPO) as u32)));
            }
            messages.extend(track.messages.iter().map(|&(tick, message)| (start + tick, message)));
            end = end.max(start + track.length);
        }
        messages.sort_by_key(|&(tick, _)| tick);
        // RPN 6 declares an MPE zone, in which channel 10 is one member among others.
        let is_mpe = |entry: &(u64, Message)| matches!(entry.1, Message::Channel([0xb0 | 0xbf, cc::RPN_FINE, 6]));
        let with_drums = with_drums || messages.iter().any(is_mpe);

        let mut song = Self {
            cues: vec![(0.0, Cue::Tempo { tempo: DEFAULT_TEMPO, beat: 0.0 })],
            seconds: 0.0,
            notes: 0,
            warnings: smf.warnings,
        };
        let mut map = TempoMap { division: smf.division, tick: 0, seconds: 0.0, beat: 0.0, tempo: DEFAULT_TEMPO };
        let (mut drum_notes, mut down) = (0, std::collections::BTreeMap::new());
        for (tick, message) in messages {
            let seconds = map.seconds_at(tick);
            match message {
                Message::Tempo(microseconds) => {
                    song.cues.push((seconds, map.change(tick, 60e6 / f64::from(microseconds))))
                }
                Message::Channel(bytes) => {
                    let Some(event) = event_of(bytes) else { continue };
                    let is_note = matches!(event, Event::NoteOn { .. });
                    if bytes[0] & 15 == DRUM_CHANNEL && !with_drums {
                        drum_notes += usize::from(is_note);
                        continue;
                    }
                    match event {
                        Event::NoteOn { .. } => _ = down.insert((bytes[0] & 15, bytes[1]), seconds),
                        Event::NoteOff { .. } => _ = down.remove(&(bytes[0] & 15, bytes[1])),
                        Event::Control { channel, number: cc::ALL_SOUND_OFF | cc::ALL_NOTES_OFF.., .. } => {
                            down.retain(|key, _| key.0 != channel)
                        }
                        _ => {}
                    }
                    song.notes += usize::from(is_note);
                    song.cues.push((seconds, Cue::Play(event)));
                }
            }
        }
        song.seconds = map.seconds_at(end);
        song.finish(down.into_values().collect(), drum_notes)
    }

    /// `unreleased` has the start of each note that has no note-off.
    fn finish(mut self, unreleased: Vec<f64>, drum_notes: usize) -> Result<Self> {
        if drum_notes > 0 {
            self.warnings
                .push(format!("skipped {drum_notes} notes on channel 10, the drum channel; --drums plays them"));
        }
        if self.notes == 0 {
            bail!(
                "it has no notes to play{}",
                self.warnings.iter().map(|warning| format!("; {warning}")).collect::<String>()
            );
        }
        if !unreleased.is_empty() {
            self.warnings.push(format!("{} of its notes have no note-off; they end with the file", unreleased.len()));
            if unreleased.contains(&self.seconds) {
                self.seconds += LAST_NOTE;
            }
        }
        for channel in 0..16 {
            for number in [cc::ALL_NOTES_OFF, cc::SUSTAIN, cc::SOSTENUTO] {
                self.cues.push((self.seconds, Cue::Play(Event::Control { channel, number, value: 0 })));
            }
        }
        Ok(self)
    }
}

/// The last tempo change.
struct TempoMap {
    division: Division,
    tick: u64,
    seconds: f64,
    beat: f64,
    tempo: f64,
}

impl TempoMap {
    fn seconds_at(&self, tick: u64) -> f64 {
        let ticks = (tick - self.tick) as f64;
        self.seconds
            + match self.division {
                Division::TicksPerBeat(per_beat) => ticks * 60.0 / (per_beat * self.tempo),
                Division::TicksPerSecond(per_second) => ticks / per_second,
            }
    }

    fn change(&mut self, tick: u64, tempo: f64) -> Cue {
        let seconds = self.seconds_at(tick);
        let beat = self.beat + (seconds - self.seconds) * self.tempo / 60.0;
        *self = Self { tick, seconds, beat, tempo, ..*self };
        Cue::Tempo { tempo, beat }
    }
}

fn event_of([status, first, second]: [u8; 3]) -> Option<Event> {
    let channel = status & 15;
    Some(match status >> 4 {
        0x9 if second > 0 => Event::note_on(channel, first, second),
        0x8 | 0x9 => Event::note_off(channel, first, second),
        0xa => Event::Expression {
            target: Target::key(channel, first),
            kind: NoteExpression::Pressure,
            value: from_seven_bits(second),
        },
        0xb => Event::Control { channel, number: first, value: second },
        0xd => Event::Pressure { channel, value: from_seven_bits(first) },
        0xe => Event::Bend { channel, value: u16::from(second) << 7 | u16::from(first) },
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use octavolt_testing::{damaged, seeded};
    use proptest::prelude::*;

    /// A tempo, a SysEx message, two notes with running status, and a bend.
    const FILE: &[u8] = b"MThd\0\0\0\x06\0\x01\0\x01\0\x60MTrk\0\0\0\x23\0\xff\x51\x03\x07\xa1\x20\0\xf0\x02\x7e\xf7\
        \0\x90\x3c\x40\x81\0\x3e\x40\x10\xe0\0\x50\x10\x80\x3c\0\x60\x3e\0\0\xff\x2f\0";

    proptest! {
        #![proptest_config(seeded(5000))]

        #[test]
        fn a_damaged_file_is_refused_or_gives_cues_in_order(file in damaged(FILE.into())) {
            prop_assert_eq!(Song::parse(FILE, false).unwrap().notes, 2);
            if let Ok(song) = Song::parse(&file, false) {
                prop_assert!(song.seconds.is_finite() && song.cues.is_sorted_by(|a, b| a.0 <= b.0));
            }
        }
    }
}
