//! Parses Standard MIDI Files as tolerantly as sequencers do: running status may continue after a meta event, unknown
//! chunks are skipped, and a damaged track keeps what came before the damage.
//!
//! Each pass through a file parses it again, so the file needs no memory besides its bytes.

use anyhow::{Result, bail, ensure};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The largest number of tracks that the header can state.
const MAX_TRACKS: usize = u16::MAX as usize;
const MAX_WARNINGS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Message<'a> {
    /// A status byte and its data.
    Channel([u8; 3]),
    /// A system exclusive message, without its leading F0.
    SysEx(&'a [u8]),
    /// Microseconds for each beat.
    Tempo(u32),
    /// A time signature: the numerator, and the denominator as a power of two.
    TimeSignature([u8; 2]),
    /// The start of a track in a type 2 file, which resets the tempo and the time signature.
    NewSequence,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Division {
    TicksPerBeat(f64),
    TicksPerSecond(f64),
}

/// A cursor in a track.
#[derive(Clone)]
struct Track<'a> {
    rest: Bytes<'a>,
    /// The time of the last message that was read.
    tick: u64,
    is_new_sequence: bool,
    running_status: Option<u8>,
    /// The first system common or real-time status byte in the track. Those are illegal in a file.
    illegal_status: Option<u8>,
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

    fn variable_length(&mut self) -> Option<u32> {
        let length = self.0.iter().take(4).position(|byte| byte & 0x80 == 0)? + 1;
        Some(self.take(length)?.iter().fold(0, |number, &byte| number << 7 | u32::from(byte & 0x7f)))
    }

    /// Reads a chunk, and returns its name and as much of its body as the file has.
    fn chunk(&mut self, length_of: fn([u8; 4]) -> u32) -> Option<(&'a [u8], &'a [u8])> {
        let (name, length) = (self.take(4)?, length_of(self.take(4)?.try_into().ok()?));
        Some((name, self.take((length as usize).min(self.0.len()))?))
    }
}

/// Returns the MIDI data inside an RMID file. A file that is not RIFF is returned unchanged.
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
        // −29 frames a second means drop-frame time code.
        [227, ticks] => Division::TicksPerSecond(f64::from(ticks) * 30_000.0 / 1001.0),
        [frames @ 128..=255, ticks] => Division::TicksPerSecond(f64::from(ticks) * -f64::from(frames as i8)),
        _ => Division::TicksPerBeat(division.into()),
    };
    let mut smf = Smf { division, tracks: Vec::new(), length: 0, warnings: Vec::new() };
    while let Some((name, body)) = rest.chunk(u32::from_be_bytes) {
        if name == b"MTrk" {
            ensure!(smf.tracks.len() < MAX_TRACKS, "it has more than {MAX_TRACKS} tracks");
            smf.add_track(body, format == 2);
        }
    }
    ensure!(!smf.tracks.is_empty(), "it has no tracks");
    if let Some(more @ 1..) = smf.warnings.len().checked_sub(MAX_WARNINGS) {
        smf.warnings.splice(MAX_WARNINGS.., [format!("its tracks have {more} more errors")]);
    }
    if smf.tracks.len() < count as usize {
        smf.warnings.push(format!("the file is cut short: it has {} of its {count} tracks", smf.tracks.len()));
    }
    Ok(smf)
}

impl<'a> Smf<'a> {
    /// Adds a track, and scans it for its length and for errors. The tracks of a type 2 file play one after another.
    fn add_track(&mut self, body: &'a [u8], is_new_sequence: bool) {
        let tick = if is_new_sequence { self.length } else { 0 };
        let mut track = Track { rest: Bytes(body), tick, is_new_sequence, running_status: None, illegal_status: None };
        self.tracks.push(track.clone());
        let damage = std::iter::from_fn(|| track.next().transpose()).find_map(Result::err);
        self.length = self.length.max(track.tick);
        let illegal_status = track
            .illegal_status
            .map(|status| format!("has the status byte {status:02X}, which is illegal in a file and is skipped"));
        let errors = illegal_status.into_iter().chain(damage.map(str::to_owned));
        self.warnings.extend(errors.map(|what| format!("track {} {what}", self.tracks.len())));
    }

    /// Returns the messages of all tracks, merged in order of time, each with its time in ticks.
    pub fn messages(&self) -> impl Iterator<Item = (u64, Message<'a>)> {
        let mut tracks = self.tracks.clone();
        let mut pending = Vec::from_iter(tracks.iter_mut().map(|track| track.next().ok().flatten()));
        let mut queue = BinaryHeap::from_iter(tracks.iter().enumerate().map(|(n, track)| Reverse((track.tick, n))));
        std::iter::from_fn(move || {
            loop {
                let Reverse((tick, n)) = queue.pop()?;
                if let Some(message) = pending[n] {
                    pending[n] = tracks[n].next().ok().flatten();
                    queue.push(Reverse((tracks[n].tick, n)));
                    return Some((tick, message));
                }
            }
        })
    }
}

impl<'a> Track<'a> {
    /// Returns the next message, or `None` at the track's end. It must not be called after that, or after an error.
    fn next(&mut self) -> Result<Option<Message<'a>>, &'static str> {
        const TRUNCATED: &str = "is cut short; it plays up to there";
        const DAMAGED: &str = "has a damaged message; it plays up to there";
        if std::mem::take(&mut self.is_new_sequence) {
            return Ok(Some(Message::NewSequence));
        }
        let rest = &mut self.rest;
        loop {
            self.tick += u64::from(rest.variable_length().ok_or(if rest.0.len() < 4 { TRUNCATED } else { DAMAGED })?);
            let status = match *rest.0.first().ok_or(TRUNCATED)? {
                0x80.. => rest.number(1).ok_or(TRUNCATED)? as u8,
                _ => self.running_status.ok_or(DAMAGED)?,
            };
            match status {
                0xf0 | 0xf7 | 0xff => {
                    let meta_type = if status == 0xff { rest.number(1).ok_or(TRUNCATED)? } else { 0 };
                    let length = rest.variable_length().ok_or(TRUNCATED)?;
                    let body = rest.take(length as usize).ok_or(TRUNCATED)?;
                    match (meta_type, Bytes(body).number(3)) {
                        _ if status == 0xf0 => return Ok(Some(Message::SysEx(body))),
                        (0x2f, _) => return Ok(None),
                        (0x51, Some(tempo @ 1..)) => return Ok(Some(Message::Tempo(tempo))),
                        (0x58, Some(_)) => return Ok(Some(Message::TimeSignature([body[0], body[1]]))),
                        _ => {}
                    }
                }
                0xf1.. => {
                    self.illegal_status.get_or_insert(status);
                    rest.take(usize::from(status <= 0xf3) + usize::from(status == 0xf2)).ok_or(TRUNCATED)?;
                }
                _ => {
                    self.running_status = Some(status);
                    let data = rest.take(if matches!(status >> 4, 0xc | 0xd) { 1 } else { 2 }).ok_or(TRUNCATED)?;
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
