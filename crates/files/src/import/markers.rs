//! Reads the root key, the fine tuning, the loop and the frame size from the chunks of a WAV or an AIFF file.

use super::chunks::{Chunks, Fields};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Forward,
    PingPong,
    Backward,
}

#[derive(Default)]
pub struct Markers {
    pub root: Option<u8>,
    /// How far the sample's pitch is above its root key.
    pub cents: f64,
    /// The loop's range in samples, which may reach beyond the audio, and its direction.
    pub looped: Option<(Range<usize>, Direction)>,
    /// The frame size that a wavetable editor has stated.
    pub frame_size: Option<usize>,
    /// The distance between the cue points, if they are evenly spaced from the start.
    pub cue_spacing: Option<usize>,
}

/// Validates a root key. Programs write key 0 to mean none.
fn key(number: Option<u32>) -> Option<u8> {
    number.filter(|key| (1..128).contains(key)).map(|key| key as u8)
}

/// Returns the root key and the cents above it, from WAV's `inst` or AIFF's `INST`. Both begin with the key and the
/// correction to apply in playback, which has the opposite sign.
fn instrument_pitch(fields: Fields) -> Option<(u8, f64)> {
    Some((key(fields.number(0, 1))?, -f64::from((fields.number(1, 1)? as i8).clamp(-99, 99))))
}

fn sampler_loop(sampler: Fields) -> Option<(Range<usize>, Direction)> {
    sampler.u32_at(28).filter(|&count| count > 0)?;
    let direction = match sampler.u32_at(40)? {
        1 => Direction::PingPong,
        2 => Direction::Backward,
        _ => Direction::Forward,
    };
    Some((sampler.u32_at(44)?..sampler.u32_at(48)? + 1, direction))
}

/// Reads the frame size from Serum's chunk, which is a text such as `<!>2048 01000000`.
fn serum_frame_size(text: &[u8]) -> Option<usize> {
    let digits = text.strip_prefix(b"<!>")?.trim_ascii_start().split(|byte| !byte.is_ascii_digit()).next()?;
    str::from_utf8(digits).ok()?.parse().ok()
}

fn cue_spacing(cues: Fields) -> Option<usize> {
    let positions = (0..cues.u32_at(0)?).map_while(|cue| cues.u32_at(24 + 24 * cue));
    let mut positions = Vec::from_iter(positions.filter(|&position| position > 0));
    positions.sort_unstable();
    let first = *positions.first()?;
    (1..).zip(&positions).all(|(count, &position)| position == count * first).then_some(first)
}

impl Markers {
    pub fn of_wav(chunks: &Chunks) -> Self {
        let sampler = chunks.fields(b"smpl");
        let fraction = f64::from(sampler.number(16, 4).unwrap_or(0)) / (f64::from(u32::MAX) + 1.0);
        let of_sampler = key(sampler.number(12, 4)).map(|root| (root, 100.0 * fraction));
        // A program that writes both chunks may put the fine tuning in `inst` alone.
        let of_instrument = instrument_pitch(chunks.fields(b"inst"));
        let is_finer = |&(root, _): &(u8, f64)| of_sampler.is_none_or(|pitch| pitch == (root, 0.0));
        let pitch = of_instrument.filter(is_finer).or(of_sampler);
        Self {
            root: pitch.map(|pitch| pitch.0),
            cents: pitch.map_or(0.0, |pitch| pitch.1),
            looped: sampler_loop(sampler),
            frame_size: serum_frame_size(chunks.fields(b"clm ").bytes).or(chunks.fields(b"srge").u32_at(4)),
            cue_spacing: cue_spacing(chunks.fields(b"cue ")),
        }
    }

    /// Reads an AIFF file's markers. Any other kind of file gives none.
    pub fn of_aiff(file: &[u8]) -> Self {
        if !file.starts_with(b"FORM") {
            return Self::default();
        }
        let chunks = Chunks::of(file);
        let (instrument, marks) = (chunks.fields(b"INST"), chunks.fields(b"MARK"));
        // Each marker has an id, a position and a name, whose length is in its first byte.
        let starts = std::iter::successors(Some(2), |&at| {
            Some(at + 6 + (marks.number(at + 6, 1)? as usize + 1).next_multiple_of(2))
        });
        let position = |id: Option<u32>| marks.u32_at(starts.clone().find(|&at| marks.number(at, 2) == id)? + 2);
        let direction = match instrument.number(8, 2) {
            Some(1) => Some(Direction::Forward),
            Some(2) => Some(Direction::PingPong),
            _ => None,
        };
        let ends = position(instrument.number(10, 2)).zip(position(instrument.number(12, 2)));
        let pitch = instrument_pitch(instrument);
        Self {
            root: pitch.map(|pitch| pitch.0),
            cents: pitch.map_or(0.0, |pitch| pitch.1),
            looped: ends.map(|(start, end)| start..end).zip(direction),
            ..Self::default()
        }
    }
}
