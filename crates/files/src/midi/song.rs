//! Turns a MIDI file into engine events with times in seconds. It skips drum channels, and gives each note an id.

use super::drums::DrumChannels;
use super::pairing::{NoteLog, Pairing};
use super::smf::{self, Message, Smf};
use super::tempo::TempoMap;
use anyhow::{Result, bail};
use octavolt_engine::{Bar, Event, NoteId, NoteSelector, cc, read_tuning_message};
use std::collections::BTreeSet;

/// The length of a note that starts at the very end of the file and has no note-off.
const LAST_NOTE_SECONDS: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SongEvent {
    Play(Event),
    /// The tempo, in beats a minute, and the time signature from this beat on.
    Tempo {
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

/// The totals from one pass through the file.
#[derive(Default)]
struct Totals {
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
        let (warnings, pairing) = (std::mem::take(&mut smf.warnings), NoteLog::default().into_pairing());
        let mut song = Self { smf, with_drums, pairing, seconds: 0.0, notes: 0, warnings };

        let (mut log, mut notes, mut last_start) = (NoteLog::default(), 0, 0.0);
        let totals = song.for_each_event(|seconds, event| {
            match event {
                SongEvent::Play(Event::NoteOn { note, .. }) => {
                    log.push((note.channel, note.key), true);
                    notes += 1;
                    last_start = seconds;
                }
                SongEvent::Play(Event::NoteOff { target, .. }) => log.push(key_of(target), false),
                _ => {}
            }
            Ok(())
        })?;
        song = Self { pairing: log.into_pairing(), seconds: totals.seconds, notes, ..song };
        song.finish(totals, last_start)
    }

    fn finish(mut self, totals: Totals, last_start: f64) -> Result<Self> {
        if totals.drum_notes > 0 {
            let channels = Vec::from_iter(totals.drum_channels.iter().map(|channel| format!("channel {channel}")));
            let (notes, channels) = (pluralize(totals.drum_notes, "drum note"), channels.join(" and "));
            self.warnings.push(format!("skipped {notes} on {channels}; --drums plays them"));
        }
        if self.notes == 0 {
            let warnings = String::from_iter(self.warnings.iter().map(|warning| format!("; {warning}")));
            bail!("it has no notes to play{warnings}");
        }
        let unreleased = self.for_each_paired_event(|_, _| Ok(()))?;
        if unreleased > 0 {
            self.warnings.push(format!("{unreleased} of its notes have no note-off; they end with the file"));
            if last_start == self.seconds {
                self.seconds += LAST_NOTE_SECONDS;
            }
        }
        Ok(self)
    }

    /// Calls `emit` with each event and its time in seconds, in order. Skips drum channels unless `with_drums` is set.
    fn for_each_event(&self, mut emit: impl FnMut(f64, SongEvent) -> Result<()>) -> Result<Totals> {
        let (mut map, mut drums, mut totals) =
            (TempoMap::new(self.smf.division), DrumChannels::default(), Totals::default());
        let time = |map: &TempoMap| SongEvent::Tempo { tempo: map.tempo, beat: map.beat, bar: map.bar };
        emit(0.0, time(&map))?;
        let mut events = Vec::new();
        for (tick, message) in self.smf.messages() {
            let seconds = map.seconds_at(tick);
            drums.update(message);
            match message {
                _ if map.update(tick, message) => emit(seconds, time(&map))?,
                Message::SysEx(bytes) => read_tuning_message(bytes, |event| events.push(event)),
                Message::Channel(bytes) => match Event::from_midi(bytes) {
                    // Note-offs always pass, as a note may have started before its channel became a drum channel.
                    Some(event)
                        if self.with_drums
                            || !drums.contains(bytes[0] & 15)
                            || matches!(event, Event::NoteOff { .. }) =>
                    {
                        events.push(event);
                    }
                    Some(Event::NoteOn { note, .. }) => {
                        totals.drum_notes += 1;
                        totals.drum_channels.insert(note.channel + 1);
                    }
                    _ => {}
                },
                _ => {}
            }
            events.drain(..).try_for_each(|event| emit(seconds, SongEvent::Play(event)))?;
        }
        Ok(Totals { seconds: map.seconds_at(self.smf.length), ..totals })
    }

    /// Works like [`Self::for_each_event`], but gives each note-on and its note-off an id. Returns the number of notes
    /// that are still held at the end.
    fn for_each_paired_event(&self, mut emit: impl FnMut(f64, SongEvent) -> Result<()>) -> Result<usize> {
        let mut pairing = self.pairing.clone();
        self.for_each_event(|seconds, event| match event {
            SongEvent::Play(Event::NoteOn { note, velocity, detune }) => {
                let note = NoteId { id: Some(pairing.note_on((note.channel, note.key))), ..note };
                emit(seconds, SongEvent::Play(Event::NoteOn { note, velocity, detune }))
            }
            SongEvent::Play(Event::NoteOff { target, velocity }) => {
                pairing.note_off(key_of(target)).try_for_each(|id| {
                    let target = NoteSelector { id: Some(id), ..target };
                    emit(seconds, SongEvent::Play(Event::NoteOff { target, velocity }))
                })
            }
            SongEvent::Play(Event::ControlChange {
                channel, number: cc::ALL_SOUND_OFF | cc::ALL_NOTES_OFF.., ..
            }) => {
                pairing.release_channel(channel);
                emit(seconds, event)
            }
            _ => emit(seconds, event),
        })?;
        Ok(pairing.held_count())
    }

    /// Calls `emit` with each event and its time in seconds. The last events release any notes and pedals still held.
    pub fn play(&self, mut emit: impl FnMut(f64, SongEvent) -> Result<()>) -> Result<()> {
        self.for_each_paired_event(&mut emit)?;
        for channel in 0..16 {
            for number in [cc::ALL_NOTES_OFF, cc::SUSTAIN, cc::SOSTENUTO] {
                emit(self.seconds, SongEvent::Play(Event::ControlChange { channel, number, value: 0 }))?;
            }
        }
        Ok(())
    }
}

/// Returns a count with its noun in the singular or the plural, as in "3 notes".
pub fn pluralize(count: usize, noun: &str) -> String {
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
        fn a_damaged_file_is_rejected_or_gives_events_in_order(file in damaged(FILE.into())) {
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
