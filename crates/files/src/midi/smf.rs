//! Standard MIDI Files, read as tolerantly as sequencers read them: running status may go on after
//! a meta event, unknown chunks are skipped, and a damaged track keeps what came before the damage.
//!
//! A file is read anew each time that it is gone through, so it takes no memory besides its bytes.

use anyhow::{Result, bail, ensure};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// As many as the header can count.
const MOST_TRACKS: usize = u16::MAX as usize;
const MOST_WARNINGS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Message<'a> {
    /// A status byte and its data.
    Channel([u8; 3]),
    /// Without its first byte.
    SysEx(&'a [u8]),
    /// Microseconds for each beat.
    Tempo(u32),
    /// The notes in a bar, and the power of two that divides a whole note into them.
    Signature([u8; 2]),
    /// A track of a type 2 file begins, with a tempo and a meter of its own.
    NewSequence,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Division {
    TicksPerBeat(f64),
    TicksPerSecond(f64),
}

/// What is left of a track.
#[derive(Clone)]
struct Track<'a> {
    rest: Bytes<'a>,
    /// That of the last message.
    tick: u64,
    is_new_sequence: bool,
    running_status: Option<u8>,
    /// The first system message, which belongs on a cable and not in a file.
    stray: Option<u8>,
}

pub struct Smf<'a> {
    pub division: Division,
    tracks: Vec<Track<'a>>,
    /// In ticks.
    pub length: u64,
    pub warnings: Vec<String>,
}

#[derive(Clone)]
struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    fn number(&mut self, bytes: usize) -> Option<u32> {
        Some(self.take(bytes)?.iter().fold(0, |number, &byte| number << 8 | u32::from(byte)))
    }

    fn variable(&mut self) -> Option<u32> {
        let length = self.0.iter().take(4).position(|byte| byte & 0x80 == 0)? + 1;
        Some(self.take(length)?.iter().fold(0, |number, &byte| number << 7 | u32::from(byte & 0x7f)))
    }

    /// A chunk's name and as much of its body as there is.
    fn chunk(&mut self, length_of: fn([u8; 4]) -> u32) -> Option<(&'a [u8], &'a [u8])> {
        let (name, length) = (self.take(4)?, length_of(self.take(4)?.try_into().ok()?));
        Some((name, self.take((length as usize).min(self.0.len()))?))
    }
}

/// The MIDI data inside an RMID file, or any other file as it is.
fn unwrap_riff(file: &[u8]) -> Result<&[u8]> {
    let Some(riff) = file.strip_prefix(b"RIFF") else { return Ok(file) };
    ensure!(riff.get(4..8) == Some(b"RMID"), "it is a RIFF file, such as a WAV, but not a MIDI file");
    let mut rest = Bytes(&riff[8..]);
    while let Some((name, body)) = rest.chunk(u32::from_le_bytes) {
        if name == b"data" {
            return Ok(body);
        }
        rest.take(body.len() % 2);
    }
    bail!("it is an RMID file with no data chunk")
}

pub fn parse(file: &[u8]) -> Result<Smf<'_>> {
    ensure!(!file.is_empty(), "the file is empty");
    let mut rest = Bytes(unwrap_riff(file)?);
    let Some((b"MThd", header)) = rest.chunk(u32::from_be_bytes) else {
        bail!("it is not a MIDI file: it does not start with \"MThd\"")
    };
    let mut header = Bytes(header);
    let [Some(format), Some(count), Some(division)] = [(); 3].map(|()| header.number(2)) else {
        bail!("its header is cut short")
    };
    ensure!(format <= 2, "it has the unknown MIDI file type {format}");
    let division = match (division as u16).to_be_bytes() {
        [0, 0] | [128..=255, 0] => bail!("its header gives a time division of zero"),
        // −29 stands for drop-frame time code.
        [227, ticks] => Division::TicksPerSecond(f64::from(ticks) * 30_000.0 / 1001.0),
        [frames @ 128..=255, ticks] => Division::TicksPerSecond(f64::from(ticks) * -f64::from(frames as i8)),
        _ => Division::TicksPerBeat(division.into()),
    };
    let mut smf = Smf { division, tracks: Vec::new(), length: 0, warnings: Vec::new() };
    while let Some((name, body)) = rest.chunk(u32::from_be_bytes) {
        if name == b"MTrk" {
            ensure!(smf.tracks.len() < MOST_TRACKS, "it has more than {MOST_TRACKS} tracks");
            smf.add_track(body, format == 2);
        }
    }
    ensure!(!smf.tracks.is_empty(), "it has no tracks");
    if let Some(more @ 1..) = smf.warnings.len().checked_sub(MOST_WARNINGS) {
        smf.warnings.splice(MOST_WARNINGS.., [format!("its tracks have {more} more faults")]);
    }
    if smf.tracks.len() < count as usize {
        smf.warnings.push(format!("the file is cut short: it has {} of its {count} tracks", smf.tracks.len()));
    }
    Ok(smf)
}

impl<'a> Smf<'a> {
    /// The tracks of a type 2 file play one after another.
    fn add_track(&mut self, body: &'a [u8], is_new_sequence: bool) {
        let tick = if is_new_sequence { self.length } else { 0 };
        let mut track = Track { rest: Bytes(body), tick, is_new_sequence, running_status: None, stray: None };
        self.tracks.push(track.clone());
        let damage = std::iter::from_fn(|| track.next().transpose()).find_map(Result::err);
        self.length = self.length.max(track.tick);
        let stray = track
            .stray
            .map(|status| format!("has the status byte {status:02X}, which is illegal in a file and is skipped"));
        let faults = stray.into_iter().chain(damage.map(str::to_owned));
        self.warnings.extend(faults.map(|what| format!("track {} {what}", self.tracks.len())));
    }

    /// Those of all tracks in order, each with its time in ticks.
    pub fn messages(&self) -> impl Iterator<Item = (u64, Message<'a>)> {
        let mut tracks = self.tracks.clone();
        let mut coming = Vec::from_iter(tracks.iter_mut().map(|track| track.next().ok().flatten()));
        let mut turns = BinaryHeap::from_iter(tracks.iter().enumerate().map(|(n, track)| Reverse((track.tick, n))));
        std::iter::from_fn(move || {
            loop {
                let Reverse((tick, n)) = turns.pop()?;
                if let Some(message) = coming[n] {
                    coming[n] = tracks[n].next().ok().flatten();
                    turns.push(Reverse((tracks[n].tick, n)));
                    return Some((tick, message));
                }
            }
        })
    }
}

impl<'a> Track<'a> {
    /// `None` at its end. Nothing may be read after that, or after an error.
    fn next(&mut self) -> Result<Option<Message<'a>>, &'static str> {
        const CUT: &str = "is cut short; it plays up to there";
        const DAMAGED: &str = "has a damaged message; it plays up to there";
        if std::mem::take(&mut self.is_new_sequence) {
            return Ok(Some(Message::NewSequence));
        }
        let rest = &mut self.rest;
        loop {
            self.tick += u64::from(rest.variable().ok_or(if rest.0.len() < 4 { CUT } else { DAMAGED })?);
            let status = match *rest.0.first().ok_or(CUT)? {
                0x80.. => rest.number(1).ok_or(CUT)? as u8,
                _ => self.running_status.ok_or(DAMAGED)?,
            };
            match status {
                0xf0 | 0xf7 | 0xff => {
                    let kind = if status == 0xff { rest.number(1).ok_or(CUT)? } else { 0 };
                    let length = rest.variable().ok_or(CUT)?;
                    let body = rest.take(length as usize).ok_or(CUT)?;
                    match (kind, Bytes(body).number(3)) {
                        _ if status == 0xf0 => return Ok(Some(Message::SysEx(body))),
                        (0x2f, _) => return Ok(None),
                        (0x51, Some(tempo @ 1..)) => return Ok(Some(Message::Tempo(tempo))),
                        (0x58, Some(_)) => return Ok(Some(Message::Signature([body[0], body[1]]))),
                        _ => {}
                    }
                }
                0xf1.. => {
                    self.stray.get_or_insert(status);
                    rest.take(usize::from(status <= 0xf3) + usize::from(status == 0xf2)).ok_or(CUT)?;
                }
                _ => {
                    self.running_status = Some(status);
                    let data = rest.take(if matches!(status >> 4, 0xc | 0xd) { 1 } else { 2 }).ok_or(CUT)?;
                    return if data.is_ascii() {
                        Ok(Some(Message::Channel([status, data[0], data[data.len() - 1]])))
                    } else {
                        Err(DAMAGED)
                    };
                }
            }
        }
    }
}
