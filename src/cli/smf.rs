//! Standard MIDI Files, read as tolerantly as sequencers read them: running status may go on after
//! a meta event, unknown chunks are skipped, and a damaged track keeps what came before the damage.

use anyhow::{Result, bail, ensure};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Message {
    /// A status byte and its data.
    Channel([u8; 3]),
    /// Microseconds for each beat.
    Tempo(u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Division {
    TicksPerBeat(f64),
    TicksPerSecond(f64),
}

#[derive(Default)]
pub struct Track {
    /// Each with its time in ticks.
    pub messages: Vec<(u64, Message)>,
    pub length: u64,
}

pub struct Smf {
    /// Type 2: the tracks play one after another.
    pub is_sequential: bool,
    pub division: Division,
    pub tracks: Vec<Track>,
    pub warnings: Vec<String>,
}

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

pub fn parse(file: &[u8]) -> Result<Smf> {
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
    let mut smf = Smf { is_sequential: format == 2, division, tracks: Vec::new(), warnings: Vec::new() };
    while let Some((name, body)) = rest.chunk(u32::from_be_bytes) {
        if name == b"MTrk" {
            let (mut track, mut strays) = (Track::default(), None);
            let damage = read_track(Bytes(body), &mut track, &mut strays).err();
            let strays = strays
                .map(|status| format!("has the status byte {status:02X}, which is illegal in a file and is skipped"));
            smf.tracks.push(track);
            smf.warnings.extend(
                strays
                    .into_iter()
                    .chain(damage.map(str::to_owned))
                    .map(|what| format!("track {} {what}", smf.tracks.len())),
            );
        }
    }
    ensure!(!smf.tracks.is_empty(), "it has no tracks");
    if smf.tracks.len() < count as usize {
        smf.warnings.push(format!("the file is cut short: it has {} of its {count} tracks", smf.tracks.len()));
    }
    Ok(smf)
}

/// `stray` gets the first system message, which belongs on a cable and not in a file.
fn read_track(mut rest: Bytes, track: &mut Track, stray: &mut Option<u8>) -> Result<(), &'static str> {
    const CUT: &str = "is cut short; it plays up to there";
    const DAMAGED: &str = "has a damaged message; it plays up to there";
    let mut running = None;
    loop {
        track.length += u64::from(rest.variable().ok_or(if rest.0.len() < 4 { CUT } else { DAMAGED })?);
        let status = match *rest.0.first().ok_or(CUT)? {
            0x80.. => rest.number(1).ok_or(CUT)? as u8,
            _ => running.ok_or(DAMAGED)?,
        };
        match status {
            0xf0 | 0xf7 | 0xff => {
                let kind = if status == 0xff { rest.number(1).ok_or(CUT)? } else { 0 };
                let length = rest.variable().ok_or(CUT)?;
                let mut body = Bytes(rest.take(length as usize).ok_or(CUT)?);
                match (kind, body.number(3)) {
                    (0x2f, _) => return Ok(()),
                    (0x51, Some(tempo @ 1..)) => track.messages.push((track.length, Message::Tempo(tempo))),
                    _ => {}
                }
            }
            0xf1.. => {
                stray.get_or_insert(status);
                rest.take(usize::from(status <= 0xf3) + usize::from(status == 0xf2)).ok_or(CUT)?;
            }
            _ => {
                running = Some(status);
                let data = rest.take(if matches!(status >> 4, 0xc | 0xd) { 1 } else { 2 }).ok_or(CUT)?;
                if data.iter().any(|byte| byte & 0x80 != 0) {
                    return Err(DAMAGED);
                }
                track.messages.push((track.length, Message::Channel([status, data[0], data[data.len() - 1]])));
            }
        }
    }
}
