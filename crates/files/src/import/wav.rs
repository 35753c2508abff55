//! Reads WAV files, including the variants that the decoder rejects, and Surge's wavetables. Each file's audio gets a
//! plain WAV header, and is then passed to the decoder.

use super::audio::Audio;
use super::chunks::{Chunks, Fields};
use super::decode;
use super::markers::Markers;
use anyhow::{Context, Result, bail, ensure};

const PCM: u32 = 1;
const FLOAT: u32 = 3;
const A_LAW: u32 = 6;
const MU_LAW: u32 = 7;
const ADPCM: [u32; 2] = [2, 0x11];
const MP3: u32 = 0x55;
const EXTENSIBLE: u32 = 0xfffe;
/// A truncated file is accepted if it has this fraction of the audio that its header claims.
const MIN_AUDIO_FRACTION: f64 = 0.9;

/// Returns the body of a mono format chunk, for samples of `width` bytes.
fn mono_format(tag: u32, rate: u32, width: u32) -> Vec<u8> {
    let fields = [tag | 1 << 16, rate, rate.wrapping_mul(width), width | (8 * width) << 16];
    let extension: &[u8] = if tag == PCM { &[] } else { &[0; 2] };
    [fields.map(u32::to_le_bytes).as_flattened(), extension].concat()
}

fn header(format: &[u8], audio_bytes: usize) -> Vec<u8> {
    let length = |bytes: usize| (bytes as u32).to_le_bytes();
    let format = &format[..format.len() / 2 * 2];
    let riff_length = length(20 + format.len() + audio_bytes.next_multiple_of(2));
    [b"RIFF", &riff_length[..], b"WAVEfmt ", &length(format.len()), format, b"data", &length(audio_bytes)].concat()
}

pub fn read(mut file: Vec<u8>) -> Result<Audio> {
    ensure!(file.get(8..12) == Some(b"WAVE"), "it is a RIFF file, but not one with audio");
    let chunks = Chunks::of(&file);
    let (format, markers) = (chunks.fields(b"fmt "), Markers::of_wav(&chunks));
    let [Some(tag), Some(channels @ 1..), Some(rate), Some(block_align @ 1..)] =
        [(0, 2), (2, 2), (4, 4), (12, 2)].map(|(at, length)| format.number(at, length))
    else {
        bail!("its format chunk is missing or damaged")
    };
    decode::check_rate(rate)?;
    // The subformat starts with a 32-bit format tag. In either byte order, one 16-bit half of that is zero.
    let subformat = format.number(24, 2).max(format.number(26, 2));
    let (tag, width) = (if tag == EXTENSIBLE { subformat.unwrap_or(0) } else { tag }, block_align / channels);
    let data = chunks.find(b"data").context("it has no audio data")?;
    let (mut body, claimed) = (data.body.clone(), data.claimed_length.unwrap_or(0));
    let truncation = format!("it is cut short: it has {} of its {claimed} bytes of audio", body.len());
    ensure!(body.len() as f64 >= MIN_AUDIO_FRACTION * claimed as f64, truncation);
    let notice = (body.len() + (block_align as usize) < claimed).then_some(truncation);

    let (header, interleaved) = match (tag, width) {
        (PCM, 1..=4) | (FLOAT, 4 | 8) | (A_LAW | MU_LAW, 1) if block_align == width * channels => {
            body.end -= body.len() % block_align as usize;
            if chunks.is_big_endian() {
                file[body.clone()].chunks_exact_mut(width as usize).for_each(<[u8]>::reverse);
            }
            (header(&mono_format(tag, rate, width), body.len()), Some(channels as usize))
        }
        _ if ADPCM.contains(&tag) && !chunks.is_big_endian() => (header(format.bytes, body.len()), None),
        (MP3, _) => (Vec::new(), None),
        _ => bail!(
            "its audio is of type {tag} with {width} bytes to a sample, which cannot be read; save it as PCM or float"
        ),
    };
    file.truncate(body.end);
    file.splice(..body.start, header);
    let mut audio = Audio { markers, ..decode::decode(&file, interleaved)? };
    audio.notices.extend(notice);
    Ok(audio)
}

/// Reads a Surge `.wt` file, whose header has a magic number, the frame size, the number of frames, and flags.
pub fn read_surge_table(file: &[u8]) -> Result<Audio> {
    const IS_16_BIT: u32 = 4;
    let fields = Fields::little_endian(file);
    let (Some(frame_size), Some(frames), Some(flags)) = (fields.u32_at(4), fields.number(8, 2), fields.number(10, 2))
    else {
        bail!("its header is cut short")
    };
    let (tag, width) = if flags & IS_16_BIT == 0 { (FLOAT, 4) } else { (PCM, 2) };
    let (length, data) = (frame_size * frames as usize * width as usize, &file[12..]);
    let data = data
        .get(..length)
        .with_context(|| format!("it is cut short: it has {} of its {length} bytes of audio", data.len()))?;
    let audio = decode::decode(&[&header(&mono_format(tag, 44_100, width), length), data].concat(), Some(1))?;
    Ok(Audio { markers: Markers { frame_size: Some(frame_size), ..Markers::default() }, ..audio })
}
