//! A MIDI file as timed events.

use super::drums::Drums;
use super::pairing::{Census, Pairing};
use super::smf::{self, Message, Smf};
use super::tempo::TempoMap;
use anyhow::{Result, bail};
use octavolt_engine::{Bar, Event, NoteId, NoteSelector, cc, read_tuning_message};
use std::collections::BTreeSet;

/// How long a note sounds that starts at the very end of the file and is never released, in seconds.
const LAST_NOTE: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SongEvent {
    Play(Event),
    /// The tempo in beats a minute and the meter, from this beat on.
    Time {
        tempo: f64,
        beat: f64,
        bar: Bar,
    },
}

pub struct Song<'a> {
    smf: Smf<'a>,
    with_drums: bool,
    pairing: Pairing,
    pub seconds: f64,
    pub notes: usize,
    pub warnings: Vec<String>,
}

/// What one pass through the file has found.
#[derive(Default)]
struct Survey {
    seconds: f64,
    drum_notes: usize,
    /// Counted from 1.
    drum_channels: BTreeSet<u8>,
}

impl<'a> Song<'a> {
    pub fn parse(file: &'a [u8], with_drums: bool) -> Result<Self> {
        let mut smf = smf::parse(file)?;
        // RPN 6 declares an MPE zone, in which channel 10 is one member among others.
        let is_mpe = |(_, message): (u64, Message)| matches!(message, Message::Channel([0xb0 | 0xbf, cc::RPN_FINE, 6]));
        let with_drums = with_drums || smf.messages().any(is_mpe);
        let (warnings, pairing) = (std::mem::take(&mut smf.warnings), Census::default().into_pairing());
        let mut song = Self { smf, with_drums, pairing, seconds: 0.0, notes: 0, warnings };

        let (mut census, mut notes, mut last_start) = (Census::default(), 0, 0.0);
        let survey = song.go_through(|seconds, cue| {
            match cue {
                SongEvent::Play(Event::NoteOn { note, .. }) => {
                    census.count((note.channel, note.key), true);
                    notes += 1;
                    last_start = seconds;
                }
                SongEvent::Play(Event::NoteOff { target, .. }) => census.count(key_of(target), false),
                _ => {}
            }
            Ok(())
        })?;
        song = Self { pairing: census.into_pairing(), seconds: survey.seconds, notes, ..song };
        song.finish(survey, last_start)
    }

    fn finish(mut self, survey: Survey, last_start: f64) -> Result<Self> {
        if survey.drum_notes > 0 {
            let channels = Vec::from_iter(survey.drum_channels.iter().map(|channel| format!("channel {channel}")));
            let (notes, channels) = (counted(survey.drum_notes, "drum note"), channels.join(" and "));
            self.warnings.push(format!("skipped {notes} on {channels}; --drums plays them"));
        }
        if self.notes == 0 {
            bail!(
                "it has no notes to play{}",
                String::from_iter(self.warnings.iter().map(|warning| format!("; {warning}")))
            );
        }
        let unreleased = self.go_through_in_pairs(|_, _| Ok(()))?;
        if unreleased > 0 {
            self.warnings.push(format!("{unreleased} of its notes have no note-off; they end with the file"));
            if last_start == self.seconds {
                self.seconds += LAST_NOTE;
            }
        }
        Ok(self)
    }

    /// Passes on the file's cues in order, but for the drums, each with its time in seconds.
    fn go_through(&self, mut take: impl FnMut(f64, SongEvent) -> Result<()>) -> Result<Survey> {
        let (mut map, mut drums, mut survey) = (TempoMap::new(self.smf.division), Drums::default(), Survey::default());
        let time = |map: &TempoMap| SongEvent::Time { tempo: map.tempo, beat: map.beat, bar: map.bar };
        take(0.0, time(&map))?;
        let mut events = Vec::new();
        for (tick, message) in self.smf.messages() {
            let seconds = map.seconds_at(tick);
            drums.follow(message);
            match message {
                _ if map.follow(tick, message) => take(seconds, time(&map))?,
                Message::SysEx(bytes) => read_tuning_message(bytes, |event| events.push(event)),
                Message::Channel(bytes) => match Event::from_midi(bytes) {
                    // A note may have started before its channel went over to drums.
                    Some(event)
                        if self.with_drums || !drums.has(bytes[0] & 15) || matches!(event, Event::NoteOff { .. }) =>
                    {
                        events.push(event);
                    }
                    Some(Event::NoteOn { note, .. }) => {
                        survey.drum_notes += 1;
                        survey.drum_channels.insert(note.channel + 1);
                    }
                    _ => {}
                },
                _ => {}
            }
            events.drain(..).try_for_each(|event| take(seconds, SongEvent::Play(event)))?;
        }
        Ok(Survey { seconds: map.seconds_at(self.smf.length), ..survey })
    }

    /// The same with a number on each note and on its note-off. Returns how many notes are left down.
    fn go_through_in_pairs(&self, mut take: impl FnMut(f64, SongEvent) -> Result<()>) -> Result<usize> {
        let mut pairing = self.pairing.clone();
        self.go_through(|seconds, cue| match cue {
            SongEvent::Play(Event::NoteOn { note, velocity, detune }) => {
                let note = NoteId { id: Some(pairing.press((note.channel, note.key))), ..note };
                take(seconds, SongEvent::Play(Event::NoteOn { note, velocity, detune }))
            }
            SongEvent::Play(Event::NoteOff { target, velocity }) => {
                pairing.release(key_of(target)).try_for_each(|id| {
                    take(
                        seconds,
                        SongEvent::Play(Event::NoteOff { target: NoteSelector { id: Some(id), ..target }, velocity }),
                    )
                })
            }
            SongEvent::Play(Event::Control { channel, number: cc::ALL_SOUND_OFF | cc::ALL_NOTES_OFF.., .. }) => {
                pairing.release_channel(channel);
                take(seconds, cue)
            }
            _ => take(seconds, cue),
        })?;
        Ok(pairing.count_down())
    }

    /// Passes on each cue with its time in seconds. The last ones release whatever is still held.
    pub fn play(&self, mut take: impl FnMut(f64, SongEvent) -> Result<()>) -> Result<()> {
        self.go_through_in_pairs(&mut take)?;
        for channel in 0..16 {
            for number in [cc::ALL_NOTES_OFF, cc::SUSTAIN, cc::SOSTENUTO] {
                take(self.seconds, SongEvent::Play(Event::Control { channel, number, value: 0 }))?;
            }
        }
        Ok(())
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn key_of(target: NoteSelector) -> (u8, u8) {
    (target.channel.unwrap_or(0), target.key.unwrap_or(0))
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
                let mut times = Vec::new();
                song.play(|seconds, _| {
                    times.push(seconds);
                    Ok(())
                }).unwrap();
                prop_assert!(song.seconds.is_finite() && times.is_sorted());
            }
        }
    }
}
