//! WAV in the forms that the decoder does not take, and Surge's tables. Each gets a plain header
//! in front of its audio, and is decoded as that.

use super::chunks::{Chunks, Fields};
use super::markers::Markers;
use super::{Audio, decode};
use anyhow::{Context, Result, bail, ensure};

const PCM: u32 = 1;
const FLOAT: u32 = 3;
const A_LAW: u32 = 6;
const MU_LAW: u32 = 7;
const ADPCM: [u32; 2] = [2, 0x11];
const MP3: u32 = 0x55;
const EXTENSIBLE: u32 = 0xfffe;
/// A file that has this share of the audio that it claims is only slightly short.
const NEARLY_WHOLE: f64 = 0.9;

/// The format chunk for one channel of samples of this width.
fn one_channel(kind: u32, rate: u32, width: u32) -> Vec<u8> {
    let words = [kind | 1 << 16, rate, rate.wrapping_mul(width), width | (8 * width) << 16];
    let extension: &[u8] = if kind == PCM { &[] } else { &[0; 2] };
    [words.map(u32::to_le_bytes).as_flattened(), extension].concat()
}

fn header(format: &[u8], audio_bytes: usize) -> Vec<u8> {
    let length = |bytes: usize| (bytes as u32).to_le_bytes();
    let format = &format[..format.len() / 2 * 2];
    let whole = length(20 + format.len() + audio_bytes.next_multiple_of(2));
    [b"RIFF", &whole[..], b"WAVEfmt ", &length(format.len()), format, b"data", &length(audio_bytes)].concat()
}

pub fn read(mut file: Vec<u8>) -> Result<Audio> {
    ensure!(file.get(8..12) == Some(b"WAVE"), "it is a RIFF file, but not one with audio");
    let chunks = Chunks::of(&file);
    let (format, markers) = (chunks.fields(b"fmt "), Markers::of_wav(&chunks));
    let [Some(kind), Some(channels @ 1..), Some(rate), Some(frame @ 1..)] =
        [(0, 2), (2, 2), (4, 4), (12, 2)].map(|(at, length)| format.number(at, length))
    else {
        bail!("its format chunk is missing or damaged")
    };
    decode::check_rate(rate)?;
    // In either byte order, one half of the subformat's first number is zero.
    let subformat = format.number(24, 2).max(format.number(26, 2));
    let (kind, width) = (if kind == EXTENSIBLE { subformat.unwrap_or(0) } else { kind }, frame / channels);
    let data = chunks.find(b"data").context("it has no audio data")?;
    let (mut body, claimed) = (data.body.clone(), data.claimed_length.unwrap_or(0));
    let shortage = format!("it is cut short: it has {} of its {claimed} bytes of audio", body.len());
    ensure!(body.len() as f64 >= NEARLY_WHOLE * claimed as f64, shortage);
    let notice = (body.len() + (frame as usize) < claimed).then_some(shortage);

    let (header, interleaved) = match (kind, width) {
        (PCM, 1..=4) | (FLOAT, 4 | 8) | (A_LAW | MU_LAW, 1) if frame == width * channels => {
            body.end -= body.len() % frame as usize;
            if chunks.is_big_endian() {
                file[body.clone()].chunks_exact_mut(width as usize).for_each(<[u8]>::reverse);
            }
            (header(&one_channel(kind, rate, width), body.len()), Some(channels as usize))
        }
        _ if ADPCM.contains(&kind) && !chunks.is_big_endian() => (header(format.bytes, body.len()), None),
        (MP3, _) => (Vec::new(), None),
        _ => bail!(
            "its audio is of type {kind} with {width} bytes to a sample, which cannot be read; save it as PCM or float"
        ),
    };
    file.truncate(body.end);
    file.splice(..body.start, header);
    let mut audio = Audio { markers, ..decode::decode(&file, interleaved)? };
    audio.notices.extend(notice);
    Ok(audio)
}

/// After its name, a `.wt` file has the frame size, the number of frames, and flags.
pub fn read_surge_table(file: &[u8]) -> Result<Audio> {
    const IS_16_BIT: u32 = 4;
    let fields = Fields::little_endian(file);
    let (Some(frame_size), Some(frames), Some(flags)) = (fields.word(4), fields.number(8, 2), fields.number(10, 2))
    else {
        bail!("its header is cut short")
    };
    let (kind, width) = if flags & IS_16_BIT == 0 { (FLOAT, 4) } else { (PCM, 2) };
    let (length, data) = (frame_size * frames as usize * width as usize, &file[12..]);
    let data = data
        .get(..length)
        .with_context(|| format!("it is cut short: it has {} of its {length} bytes of audio", data.len()))?;
    let audio = decode::decode(&[&header(&one_channel(kind, 44_100, width), length), data].concat(), Some(1))?;
    Ok(Audio { markers: Markers { frame_size: Some(frame_size), ..Markers::default() }, ..audio })
}
