//! Tests the import of audio files, which are built here byte by byte as other programs write them.

use super::*;
use octavolt_patch::preset;
use octavolt_testing::{damaged, seeded};
use proptest::prelude::*;
use std::f64::consts::TAU;

fn le_u32s(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn chunk(name: &str, body: &[u8]) -> Vec<u8> {
    [name.as_bytes(), &le_u32s(&[body.len() as u32]), body, &[0][..body.len() % 2]].concat()
}

fn be_chunk(name: &str, body: &[u8]) -> Vec<u8> {
    [name.as_bytes(), &(body.len() as u32).to_be_bytes(), body, &[0][..body.len() % 2]].concat()
}

fn pcm(samples: &[f64], bytes: fn(i16) -> [u8; 2]) -> Vec<u8> {
    samples.iter().flat_map(|sample| bytes((sample * 32_000.0).round() as i16)).collect()
}

fn format(channels: u32, rate: u32) -> Vec<u8> {
    chunk("fmt ", &le_u32s(&[1 | channels << 16, rate, 2 * channels * rate, (2 * channels) | 16 << 16]))
}

fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    chunk("RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

fn wav(samples: &[f64], extra: &[u8]) -> Vec<u8> {
    riff(&[&format(1, 44_100), &chunk("data", &pcm(samples, i16::to_le_bytes)), extra])
}

/// Returns a `smpl` chunk with one loop, given as its direction and its first and last sample.
fn sampler(root: u32, fraction: u32, [direction, first, last]: [u32; 3]) -> Vec<u8> {
    chunk("smpl", &le_u32s(&[0, 0, 0, root, fraction, 0, 0, 1, 0, 0, direction, first, last, 0, 0]))
}

fn aiff(samples: &[f64], extra: &[u8]) -> Vec<u8> {
    const RATE_44_100: [u8; 10] = [0x40, 0x0e, 0xac, 0x44, 0, 0, 0, 0, 0, 0];
    let common =
        be_chunk("COMM", &[&[0, 1], &(samples.len() as u32).to_be_bytes()[..], &[0, 16], &RATE_44_100].concat());
    let sound = be_chunk("SSND", &[vec![0; 8], pcm(samples, i16::to_be_bytes)].concat());
    be_chunk("FORM", &[b"AIFF", &common[..], extra, &sound].concat())
}

/// Returns AIFF chunks for root key 57, to be played 20 cents flat, with a ping-pong loop from 100 to 200.
fn aiff_instrument() -> Vec<u8> {
    let marks = be_chunk("MARK", b"\0\x02\0\x07\0\0\0\x64\x02in\0\0\x09\0\0\0\xc8\x03out");
    [marks, be_chunk("INST", b"\x39\xec\0\x7f\x01\x7f\0\0\0\x02\0\x07\0\x09\0\0\0\0\0\0")].concat()
}

fn surge(samples: &[f64], size: u32) -> Vec<u8> {
    [b"vawt", &le_u32s(&[size, (samples.len() as u32 / size) | 4 << 16])[..], &pcm(samples, i16::to_le_bytes)].concat()
}

fn tone(length: usize) -> Vec<f64> {
    (0..length).map(|n| (n as f64 / 7.0).sin()).collect()
}

/// Gives a sample from its frame's position in the table and its phase in the frame, both from 0 to 1.
type Shape = fn(f64, f64) -> f64;

fn table(shape: Shape, size: usize, frames: usize) -> Vec<f64> {
    (0..size * frames).map(|n| shape((n / size) as f64 / frames as f64, (n % size) as f64 / size as f64)).collect()
}

const MORPHS: [Shape; 4] = [
    |pos, phase| (1.0 - pos) * (TAU * phase).sin() + pos * (1.0 - 2.0 * phase),
    |pos, phase| if phase < 0.5 - 0.3 * pos { 0.9 } else { -0.9 },
    |pos, phase| (TAU * phase + 2.0 * pos * (2.0 * TAU * phase).sin()).sin(),
    |pos, phase| 0.2 * (TAU * phase).sin() + 0.6 * (2.0 * TAU * phase).sin() + 0.2 * pos * (4.0 * TAU * phase).sin(),
];

fn sample(file: Vec<u8>) -> ImportedWave {
    read(WaveSource::Sample, "file", file, None).unwrap()
}

/// Returns a file's frame size, and whether a notice tells the user of it.
fn frames_of(file: Vec<u8>) -> (usize, bool) {
    let mut audio = wav::read(file).unwrap();
    let size = wavetable::store("file", &mut audio, None).unwrap().span[1];
    (size, audio.notices.iter().any(|notice| notice.contains(&format!("of {size} samples"))))
}

#[test]
fn every_form_of_a_file_gives_the_same_samples() {
    let samples = tone(1001);
    let (format, data) = (format(1, 44_100), pcm(&samples, i16::to_le_bytes));
    let claiming = |length: u32| [b"data", &le_u32s(&[length])[..], &data].concat();
    let sizes = chunk("ds64", &le_u32s(&[0, 0, data.len() as u32, 0, 1001, 0, 0]));
    let be_format = be_chunk("fmt ", b"\0\x01\0\x01\0\0\xac\x44\0\x01\x58\x88\0\x02\0\x10");
    let mut flac = std::io::Cursor::new(Vec::new());
    let mut encoder =
        flac_codec::encode::FlacSampleWriter::new(&mut flac, Default::default(), 44_100, 16, 1, None).unwrap();
    encoder.write(&Vec::from_iter(samples.iter().map(|sample| (sample * 32_000.0).round() as i32))).unwrap();
    encoder.finalize().unwrap();
    let rf64 =
        [b"RF64\xff\xff\xff\xffWAVE", &sizes[..], &format, &claiming(u32::MAX), &chunk("LIST", b"tags")].concat();
    let rifx_body = [b"WAVE", &be_format[..], &be_chunk("data", &pcm(&samples, i16::to_be_bytes))].concat();
    let forms = [
        ("RF64", rf64),
        ("RIFX", be_chunk("RIFX", &rifx_body)),
        ("piped", riff(&[&format, &claiming(u32::MAX)])),
        ("piped by SoX", riff(&[&format, &claiming(0x7fff_efff)])),
        ("never closed", riff(&[&format, &claiming(0)])),
        ("slightly short", riff(&[&format, &claiming(data.len() as u32 + 40)])),
        ("unpadded", riff(&[&format, b"note\x03\0\0\0odd", &chunk("data", &data)])),
        ("format last", riff(&[&chunk("data", &data), &format])),
        ("AIFF", aiff(&samples, &[])),
        ("FLAC", flac.into_inner()),
    ];
    let expected = sample(wav(&samples, &[]));
    for (form, file) in forms {
        assert!(sample(file).wave == expected.wave, "{form}");
    }
}

#[test]
fn a_files_root_key_and_fine_tuning_are_applied() {
    let lowered = |cents: f64| (44_100.0 * (-cents / 1200.0).exp2()).round() as u32;
    let instrument = chunk("inst", &[69, 30, 0, 0, 127, 1, 127]);
    let cases = [
        (wav(&tone(300), &[]), None, 0.0),
        (wav(&tone(300), &sampler(59, 0xc000_0000, [0, 0, 99])), Some(59), 75.0),
        (wav(&tone(300), &instrument), Some(69), -30.0),
        (wav(&tone(300), &[sampler(69, 0, [0, 0, 99]), instrument].concat()), Some(69), -30.0),
        (aiff(&tone(300), &aiff_instrument()), Some(57), 20.0),
    ];
    for (file, root, cents) in cases {
        let imported = sample(file);
        assert_eq!((imported.root, imported.wave.stored.rate), (root, lowered(cents)));
    }
    let looped = sample(aiff(&tone(300), &aiff_instrument())).wave;
    assert_eq!((looped.stored.span, looped.stored.loop_data.len() / 4), ([100, 200], 198));
}

#[test]
fn channels_that_cancel_give_one_channel_and_near_silence_is_rejected() {
    let dither = |n: usize| ((n * n % 7) % 3) as f64 / 32_000.0 - 1.0 / 32_000.0;
    let stereo = |right: &dyn Fn(usize, f64) -> f64| {
        let frames = Vec::from_iter(tone(999).into_iter().enumerate().flat_map(|(n, left)| [left, right(n, left)]));
        sample(riff(&[&format(2, 44_100), &chunk("data", &pcm(&frames, i16::to_le_bytes))]))
    };
    let opposite = stereo(&|n, left| dither(n) - 0.99 * left);
    assert!(opposite.wave == sample(wav(&tone(999), &[])).wave && opposite.notices[0].contains("only channel 1"));
    assert!(stereo(&|_, _| 0.0).notices.is_empty() && stereo(&|n, _| (n as f64).sin()).notices.is_empty());
    for dc in [0.0, 0.5] {
        let file = wav(&Vec::from_iter((0..999).map(|n| dc + 3.0 * dither(n))), &[]);
        assert!(
            read(WaveSource::Sample, "", file, None).is_err_and(|error| error.to_string().contains("nearly silent"))
        );
    }
}

#[test]
fn a_stated_frame_size_overrides_detection() {
    let cues = Vec::from_iter((0..8).flat_map(|cue| [cue, 512 * cue, 0, 0, 0, 512 * cue]));
    let chunks = [
        (chunk("clm ", b"<!>1024 01000000 wavetable"), 1024),
        (chunk("srge", &le_u32s(&[1, 128])), 128),
        (chunk("cue ", &le_u32s(&[&[8], &cues[..]].concat())), 512),
        (sampler(60, 0, [0, 0, 255]), 256),
        (sampler(60, 0, [0, 0, 256]), 256),
    ];
    for (chunk, size) in chunks {
        assert_eq!(frames_of(wav(&tone(4096), &chunk)), (size, false));
    }
    let cut_short =
        read(WaveSource::Wavetable, "", wav(&tone(510), &chunk("srge", &le_u32s(&[1, 256]))), None).unwrap();
    assert!(cut_short.wave.stored.length() == 512 && cut_short.notices.is_empty());
    assert_eq!(read(WaveSource::Wavetable, "", surge(&tone(256), 64), None).unwrap().wave.stored.span, [0, 64]);
    assert_eq!(read(WaveSource::Wavetable, "", surge(&tone(256), 64), Some(100)).unwrap().wave.stored.span, [0, 100]);
}

#[test]
fn frames_and_single_cycles_are_detected_from_the_audio() {
    let layouts = [(256, 64), (64, 32), (512, 9), (600, 16), (1024, 17), (2048, 2), (2048, 8), (2048, 30), (4096, 16)];
    let cycles = [100, 256, 600, 2048, 4096, 8192].map(|size| (size, 1));
    for (n, shape) in MORPHS.into_iter().enumerate() {
        for (size, frames) in layouts.into_iter().chain(cycles) {
            assert_eq!(frames_of(wav(&table(shape, size, frames), &[])), (size, true), "shape {n}, {frames} frames");
        }
        assert_eq!(frames_of(wav(&[table(shape, 2048, 4), vec![0.0]].concat(), &[])).0, 2048);
    }
    let staircase: Shape = |_, phase| (16.0 * phase).floor() / 9.0 - 0.8;
    assert_eq!(frames_of(wav(&table(staircase, 2048, 1), &[])).0, 2048);
    let harmonics: Shape = |pos, phase| (TAU * (1.0 + 16.0 * pos) * phase).sin();
    assert_eq!(frames_of(wav(&table(harmonics, 2048, 16), &[])).0, 2048);
    assert_eq!(frames_of(wav(&tone(64 * 256), &[])).0, 256, "a bank that is cut from a recording");
}

fn files() -> [Vec<u8>; 3] {
    let chunks = [sampler(60, 5, [1, 3, 20]), chunk("clm ", b"<!>8"), chunk("cue ", &le_u32s(&[1, 0, 8, 0, 0, 0, 8]))];
    [wav(&tone(24), &chunks.concat()), aiff(&tone(24), &aiff_instrument()), surge(&tone(24), 8)]
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_damaged_file_is_rejected_or_round_trips_through_a_preset(
        file in (0..3usize).prop_flat_map(|n| damaged(files()[n].clone())),
        is_table in any::<bool>(),
    ) {
        if let Ok(imported) = read(if is_table { WaveSource::Wavetable } else { WaveSource::Sample }, "file", file, None) {
            let mut patch = Patch::default();
            imported.apply_to(&mut patch, 0);
            prop_assert!(preset::parse(&preset::to_text(&patch)).unwrap() == patch);
        }
    }
}

#[test]
fn a_table_with_more_frames_than_are_played_gives_a_notice() {
    let notices = |size: usize, count: usize| {
        let mut audio = wav::read(wav(&tone(size * count), &[])).unwrap();
        wavetable::store("", &mut audio, Some(size)).unwrap();
        audio.notices
    };
    assert!(notices(8, 256).is_empty());
    assert_eq!(notices(8, 257), ["256 of its 257 frames are played, evenly spaced"]);
    assert_eq!(notices(16_384, 65), ["64 of its 65 frames are played, evenly spaced"]);
}
