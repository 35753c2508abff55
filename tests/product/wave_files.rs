//! Tests of WAV files that the user imports as wavetables and samples.

use crate::support::*;
use std::f64::consts::TAU;

struct WavFile {
    rate: u32,
    /// The bits in a sample, negative for floating point.
    bits: i32,
    channels: u32,
    /// The root key, and the loop's first and last sample.
    sampler: Option<[u32; 3]>,
}

const PLAIN: WavFile = WavFile { rate: 48_000, bits: 24, channels: 1, sampler: None };

impl WavFile {
    /// Encodes a file. It has a chunk of odd length before the format chunk, as tagging programs often write.
    fn encode(&self, samples: impl IntoIterator<Item = f64>) -> Vec<u8> {
        let width = self.bits.unsigned_abs() / 8;
        let bytes = |sample: f64| match self.bits {
            8 => vec![(sample * 127.0 + 128.0).round() as u8],
            -32 => (sample as f32).to_le_bytes().into(),
            -64 => sample.to_le_bytes().into(),
            _ => ((sample * 2e9) as i32).to_le_bytes()[4 - width as usize..].into(),
        };
        let data: Vec<u8> =
            samples.into_iter().flat_map(|sample| bytes(sample).repeat(self.channels as usize)).collect();
        let integers =
            |integers: &[u32]| integers.iter().flat_map(|integer| integer.to_le_bytes()).collect::<Vec<u8>>();
        let chunk = |name: &str, body: &[u8]| {
            [name.as_bytes(), &integers(&[body.len() as u32]), body, &[0][..body.len() % 2]].concat()
        };
        let (kind, frame) = (if self.bits < 0 { 3 } else { 1 }, width * self.channels);
        let header =
            |tag: u32| integers(&[tag | self.channels << 16, self.rate, self.rate * frame, frame | width << 19]);
        // A file of 32-bit integers uses WAVE_FORMAT_EXTENSIBLE.
        let extensible = [header(0xfffe), integers(&[22 | 32 << 16, 0, kind, 0, 0, 0])].concat();
        let format = if self.bits == 32 { extensible } else { header(kind) };
        let sampler = self.sampler.map_or(Vec::new(), |[root, first, last]| {
            chunk("smpl", &integers(&[0, 0, 0, root, 0, 0, 0, 1, 0, 0, 0, first, last, 0, 0]))
        });
        let chunks = [chunk("LIST", b"odd"), chunk("fmt ", &format), chunk("data", &data), sampler].concat();
        chunk("RIFF", &[&b"WAVE"[..], &chunks].concat())
    }
}

fn sine(cycles_per_sample: f64, length: u32) -> impl Iterator<Item = f64> {
    (0..length).map(move |i| (TAU * cycles_per_sample * f64::from(i)).sin())
}

/// Imports a file with this option of the command, holds a key for 1.5 s, and returns the left channel.
fn play_file(option: &str, file: Vec<u8>, key: u8, settings: &[&str]) -> Vec<f32> {
    let dir = TestDir::new();
    dir.write("wave.wav", file).write("in.mid", midi_file_of(&[on(0.0, key), off(1.5, key)]));
    let settings = settings.iter().flat_map(|&setting| ["--set", setting]);
    let arguments = ["in.mid", option, "wave.wav", "--set", "Filter Model=Off"];
    dir.render(&Vec::from_iter(arguments.into_iter().chain(settings))).left
}

#[test]
fn every_sample_format_gives_the_same_cycle() {
    for (bits, channels, length) in
        [(8, 1, 600), (16, 2, 256), (24, 1, 2048), (32, 2, 601), (-32, 1, 5000), (-64, 6, 64)]
    {
        let cycle = sine(1.0 / f64::from(length), length)
            .zip(sine(3.0 / f64::from(length), length))
            .map(|(first, third)| 0.6 * first + 0.3 * third + 0.1);
        let file = WavFile { bits, channels, rate: 44_100, ..PLAIN }.encode(cycle);
        let tone = spectrum(&play_file("--wavetable", file, 69, &[]), 0.5, 1.5);
        assert_near(tone.partial(1320.0) / tone.partial(440.0), 0.5, 0.003);
        assert!(tone.aliasing(440.0)[0] < MAX_ALIAS_DB && tone.dc_offset() < 1e-4);
        assert!(tone.partial(880.0) < 0.002 * tone.partial(440.0));
    }
}

#[test]
fn position_runs_through_frames_of_2048_samples() {
    for frames in [3, 701] {
        let harmonic = |frame: u32| f64::from(1 + (2 * frame + frames / 2) / (frames - 1).max(1));
        let file = PLAIN.encode((0..frames).flat_map(|frame| sine(harmonic(frame).min(3.0) / 2048.0, 2048)));
        for (position, key) in [(0, 57.0), (50, 69.0), (100, 76.02)] {
            let audio = play_file("--wavetable", file.clone(), 57, &[&format!("Osc 1 Shape={position}")]);
            assert_near(measured_key(&audio, 0.5, 1.5), key, 0.01);
        }
    }
}

#[test]
fn a_sample_plays_at_its_root_at_any_file_rate_and_is_flat_to_18_khz() {
    for rate in [8000, 44_100, 192_000] {
        let file = || WavFile { rate, ..PLAIN }.encode(sine(440.0 / f64::from(rate), rate));
        for (key, root) in [(60, 60), (24, 60), (67, 69), (108, 60)] {
            let audio = play_file("--sample", file(), key, &[&format!("Osc 1 Root={root}")]);
            assert_near(measured_key(&audio, 0.1, 1.4), 69.0 + f64::from(key) - f64::from(root), 0.002);
            assert!(
                spectrum(&audio, 0.1, 1.4).aliasing(hertz(69 + key - root))[0] < MAX_MASKED_ALIAS_DB,
                "{rate} {key}"
            );
        }
    }
    // Frei gives ±0.05 dB for the window with its prefilter.
    let level = |hertz: f64| {
        db(spectrum(&play_file("--sample", PLAIN.encode(sine(hertz / RATE, 48_000)), 60, &[]), 0.2, 0.9).partial(hertz))
    };
    [5003.0, 12_007.0, 18_001.0].into_iter().for_each(|hertz| assert_near(level(hertz), level(1001.0), 0.1));
}

#[test]
fn a_sample_follows_its_files_loop_and_root_or_plays_once() {
    let file = || {
        WavFile { sampler: Some([72, 12_000, 12_099]), ..PLAIN }
            .encode(sine(1.0 / 50.0, 12_000).chain(sine(1.0 / 100.0, 100)).chain(sine(1.0 / 25.0, 12_000)))
    };
    let pitch = |audio: &[f32], from, to| spectrum(audio, from, to).strongest(20.0, 20e3).round();
    let (looped, once) =
        (play_file("--sample", file(), 72, &[]), play_file("--sample", file(), 72, &["Osc 1 Loop=Off"]));
    assert_eq!([pitch(&looped, 0.0, 0.24), pitch(&looped, 0.3, 1.4), pitch(&once, 0.26, 0.49)], [960.0, 480.0, 1920.0]);
    assert!(spectrum(&looped, 0.4, 1.4).aliasing(480.0)[0] < MAX_ALIAS_DB && peak(span(&once, 0.6, 1.4)) < 1e-3);
}

#[test]
fn a_forward_or_ping_pong_loop_keeps_its_exact_length_at_any_rate() {
    const FORWARD: u8 = 0;
    const PING_PONG: u8 = 1;
    // Half a cosine, which a ping-pong loop turns into a whole one.
    let half = |length: u32| (0..length).map(move |n| (TAU / 2.0 * f64::from(n) / f64::from(length - 1)).cos());
    for (rate, lead, length) in [(44_100, 10, 51), (192_000, 0, 401), (192_000, 333, 400), (384_000, 5, 803)] {
        for (kind, period) in [(FORWARD, length), (PING_PONG, 2 * length - 2)] {
            let looped = if kind == FORWARD {
                Vec::from_iter(sine(1.0 / f64::from(length), length))
            } else {
                half(length).collect()
            };
            let samples = [vec![0.0; lead as usize], looped, vec![0.0; 99]].concat();
            let mut file = WavFile { rate, sampler: Some([69, lead, lead + length - 1]), ..PLAIN }.encode(samples);
            let loop_type_offset = file.len() - 20;
            file[loop_type_offset] = kind;
            let (tone, hertz) =
                (spectrum(&play_file("--sample", file, 69, &[]), 0.4, 1.4), f64::from(rate) / f64::from(period));
            assert_near(cents(tone.strongest(20.0, 20e3) / hertz), 0.0, 0.1);
            assert!(tone.aliasing(hertz)[0] < MAX_MASKED_ALIAS_DB, "{rate} {kind}");
            assert!(db(tone.partial(2.0 * hertz) / tone.partial(hertz)) < -70.0, "{rate} {kind}");
        }
    }
}

#[test]
fn the_detected_frame_size_is_reported_and_can_be_overridden() {
    let dir = TestDir::new();
    dir.write("bank.wav", WavFile { rate: 44_100, bits: 16, ..PLAIN }.encode(sine(1.0 / 256.0, 16_384)));
    dir.write("in.mid", midi_file_of(&[on(0.0, 57), off(0.5, 57)]));
    let (kept, notice) = dir.run(&["show", "--wavetable", "bank.wav"]);
    assert!(kept.starts_with("version = 2") && notice.contains("64 frames of 256"), "{notice}");
    dir.write("kept.toml", kept);
    for source in [["--wavetable", "bank.wav"], ["--preset", "kept.toml"]] {
        for (option, key) in [(&[][..], 57.0), (&["--frame-size", "1=512"], 69.0)] {
            let audio = dir.render(&[&["in.mid"], &source[..], option].concat()).left;
            assert_near(measured_key(&audio, 0.1, 0.5), key, 0.01);
        }
    }
    dir.assert_refuses(&["show", "--frame-size", "256"], "Osc 1 has no wavetable");
    dir.assert_refuses(&["show", "--wavetable", "bank.wav", "--frame-size", "2"], "3 to 16384 samples, and not 2");
}

#[test]
fn a_file_without_a_root_key_resets_it_and_a_silent_oscillator_gets_a_warning() {
    let dir = TestDir::new();
    dir.write("rooted.wav", WavFile { sampler: Some([69, 0, 99]), ..PLAIN }.encode(sine(0.01, 100)));
    dir.write("plain.wav", PLAIN.encode(sine(0.01, 100)));
    assert!(dir.run(&["show", "--sample", "rooted.wav"]).0.contains("osc_1_root"));
    assert!(!dir.run(&["show", "--sample", "rooted.wav", "--sample", "plain.wav"]).0.contains("osc_1_root"));
    assert!(dir.run(&["show", "--sample", "2=plain.wav"]).1.contains("Osc 2 is silent"));
    for setting in ["Osc 2 Level=10", "Ring Level=10", "Osc 1 FM=10"] {
        assert_eq!(dir.run(&["show", "--sample", "2=plain.wav", "--set", setting]).1, "", "{setting}");
    }
}

#[test]
fn a_preset_keeps_its_waves_after_their_files_are_gone() {
    let dir = TestDir::new();
    dir.write("a.wav", PLAIN.encode(sine(0.0123, 9000)))
        .write("b.wav", PLAIN.encode(sine(0.0031, 4096)))
        .write("in.mid", midi_file_of(&[on(0.0, 64), off(0.4, 64)]));
    let options = ["--sample", "a.wav", "--wavetable", "3=b.wav", "--set", "Osc 3 Level=70"];
    let direct = dir.render(&[&["in.mid"], &options[..]].concat());
    dir.write("kept.toml", dir.run(&[&["show"], &options[..]].concat()).0);
    ["a.wav", "b.wav"].into_iter().for_each(|name| std::fs::remove_file(dir.path(name)).unwrap());
    assert!(dir.render(&["in.mid", "--preset", "kept.toml"]) == direct && rms(&direct.left) > 0.01);
}

#[test]
fn an_unusable_file_is_refused_with_its_reason() {
    let good = PLAIN.encode(sine(0.01, 30_000));
    let mut compressed = good.clone();
    compressed[32] = 0x31;
    let too_long = WavFile { rate: 8000, bits: 8, ..PLAIN }.encode(sine(0.01, 8000 * 60 + 1));
    let cases = [
        ("--sample", too_long, "it lasts 60.001 s; the limit is 60 s"),
        ("--sample", b"Dear Sir, and so on".to_vec(), "not a WAV, AIFF"),
        ("--sample", good[..500].to_vec(), "cut short"),
        ("--sample", compressed, "of type 49"),
        ("--sample", PLAIN.encode([0.0; 100]), "silent"),
        ("--sample", WavFile { bits: -32, ..PLAIN }.encode([0.0, f64::NAN]), "not finite"),
        ("--wavetable", good, "it has 30000 samples, too many for one cycle"),
    ];
    for (option, file, message) in cases {
        TestDir::new().write("bad.wav", file).assert_refuses(&["render", "-o", "out.wav", option, "bad.wav"], message);
    }
}
