//! Reading a user's WAV file, as a mono signal with its sampler settings.

use anyhow::{Result, bail, ensure};
use std::ops::Range;

pub const LONGEST_SECONDS: u64 = 60;
const RATES: std::ops::RangeInclusive<u32> = 1000..=1_536_000;

pub struct Wav {
    pub rate: u32,
    /// The mean of the channels.
    pub samples: Vec<f64>,
    /// These two come from a `smpl` chunk.
    pub root: Option<u8>,
    pub looped: Option<Range<usize>>,
}

/// A little-endian number of up to four bytes.
fn number(bytes: &[u8], at: usize, length: usize) -> Option<u32> {
    Some(bytes.get(at..at + length)?.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte)))
}

/// The first chunk of this name: as much as there is, and the length that it claims.
fn chunk<'a>(file: &'a [u8], name: &[u8; 4]) -> Option<(&'a [u8], u32)> {
    let mut rest = file.get(12..)?;
    loop {
        let length = number(rest, 4, 4)?;
        let body = rest.get(8..)?;
        if rest.starts_with(name) {
            return Some((&body[..body.len().min(length as usize)], length));
        }
        rest = body.get((length as usize).checked_next_multiple_of(2)?..)?;
    }
}

pub fn parse(file: &[u8]) -> Result<Wav> {
    const PCM: u32 = 1;
    const FLOAT: u32 = 3;
    const EXTENSIBLE: u32 = 0xfffe;
    ensure!(file.starts_with(b"RIFF") && file.get(8..12) == Some(b"WAVE"), "it is not a WAV file");
    let format = chunk(file, b"fmt ").map_or(&[][..], |chunk| chunk.0);
    let [Some(kind), Some(channels @ 1..), Some(rate), Some(frame)] =
        [(0, 2), (2, 2), (4, 4), (12, 2)].map(|(at, length)| number(format, at, length))
    else {
        bail!("its format chunk is missing or damaged")
    };
    let (kind, width) =
        (if kind == EXTENSIBLE { number(format, 24, 2).unwrap_or(0) } else { kind }, (frame / channels) as usize);
    let decode: fn(&[u8]) -> f64 = match (kind, width) {
        (PCM, 1) => |bytes| f64::from(bytes[0]) - 128.0,
        (PCM, 2..=4) => {
            |bytes| f64::from((number(bytes, 0, bytes.len()).unwrap_or(0) << (32 - 8 * bytes.len())) as i32)
        }
        (FLOAT, 4) => |bytes| bytes.try_into().map_or(0.0, f32::from_le_bytes).into(),
        (FLOAT, 8) => |bytes| bytes.try_into().map_or(0.0, f64::from_le_bytes),
        _ => bail!(
            "it is compressed or has an unusual format (type {kind}); save it as PCM of 8 to 32 bits, or as float"
        ),
    };
    ensure!(RATES.contains(&rate), "its sample rate of {rate} Hz is outside {} to {}", RATES.start(), RATES.end());
    let Some((data, claimed)) = chunk(file, b"data") else { bail!("it has no audio data") };
    // A recorder that cannot seek leaves the length at its maximum.
    ensure!(
        data.len() == claimed as usize || claimed >= 0x7fff_f000,
        "it is cut short: it has {} of its {claimed} bytes of audio",
        data.len()
    );
    let frames = data.chunks_exact(frame as usize);
    let seconds = frames.len() as f64 / f64::from(rate);
    ensure!(seconds <= LONGEST_SECONDS as f64, "it lasts {seconds:.1} s; the limit is {LONGEST_SECONDS} s");
    let samples: Vec<f64> =
        frames.map(|frame| frame.chunks_exact(width).map(decode).sum::<f64>() / f64::from(channels)).collect();
    ensure!(samples.iter().all(|sample| sample.abs() < 1e30), "it has samples that are not finite numbers");
    ensure!(
        samples.iter().any(|&sample| sample != samples[0]),
        "it is silent{}",
        if channels > 1 { ", or its channels cancel" } else { "" }
    );

    let sampler = chunk(file, b"smpl").map_or(&[][..], |chunk| chunk.0);
    let root = number(sampler, 12, 4).filter(|key| (1..128).contains(key)).map(|key| key as u8);
    let first_loop =
        number(sampler, 28, 4).filter(|&count| count > 0).and(number(sampler, 44, 4).zip(number(sampler, 48, 4)));
    let looped = first_loop
        .map(|(start, last)| start as usize..(last as usize + 1).min(samples.len()))
        .filter(|range| !range.is_empty());
    Ok(Wav { rate, samples, root, looped })
}
