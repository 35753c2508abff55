//! Helpers and limits that the tests share. Times are in seconds and pitches in MIDI key numbers, unless a name says
//! otherwise. Settings are text, such as `"Osc 1 Wave=Pulse; Volume=-6"`.

use octavolt_dsp::simd::InstructionSet;
pub use octavolt_host::measure::*;
pub use octavolt_host::*;
pub use octavolt_testing::stride;
use realfft::num_complex::Complex64;
use serde_json::Value;
use std::collections::BTreeMap;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::f64::consts::PI;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

pub const RATE: f64 = 48_000.0;
/// The plugin's latency in samples.
pub const LATENCY: usize = 48;
/// Settings that pass the generators unchanged: no filter, no attack, and the volume at 0 dB.
pub const UNFILTERED: &str = "Filter Model=Off; Volume=0; Amp Attack=0;";
/// Settings for one unfiltered sine, which peaks at [`OSC_PEAK`].
pub const SINE: &str = "Osc 1 Wave=Sine; Filter Model=Off; Volume=0;";
/// The peak of one oscillator at full level and velocity, with the volume at 0 dB.
pub const OSC_PEAK: f64 = 0.5;

/// Frei's rule: aliases below the fundamental, where no harmonic masks them, must be 80 dB down.
pub const MAX_ALIAS_DB: f64 = -80.0;
/// The limit for aliases anywhere up to 20 kHz. It is higher, as the harmonics mask the aliases between them.
pub const MAX_MASKED_ALIAS_DB: f64 = -60.0;
/// The Analog model is the clean one, so its aliases must be down by the whole range of hearing.
pub const MAX_ANALOG_ALIAS_DB: f64 = -120.0;
/// A difference between two renders that is this far down cannot be heard beside the sound itself.
pub const INAUDIBLE_DB: f64 = -80.0;
/// The just-noticeable difference in level: the limit for a change that must not be heard.
pub const LEVEL_JND_DB: f64 = 1.0;
/// Twice the power: the limit for a change of level that may be heard, but must not make the player adjust the volume.
pub const MAX_LEVEL_CHANGE_DB: f64 = 3.0;
/// The just-noticeable difference in pitch: the limit for a resonant filter that is played as an oscillator.
pub const PITCH_JND_CENTS: f64 = 5.0;
/// An event is sample-accurate if it falls on the nearest sample.
pub const MAX_TIMING_ERROR_SAMPLES: f64 = 0.5;

/// Returns the path in an environment variable, or else builds the debug profile and returns its file of this name.
fn built_file(variable: &str, name: &str) -> PathBuf {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("debug");
        let build = Command::new(env!("CARGO")).arg("build").current_dir(project_file("")).status();
        assert!(build.unwrap().success());
        target
    });
    std::env::var_os(variable).map_or_else(|| FOLDER.join(name), PathBuf::from)
}

pub fn bundle() -> PathBuf {
    built_file("OCTAVOLT_CLAP", &format!("{DLL_PREFIX}octavolt{DLL_SUFFIX}"))
}

pub fn synth_at(rate: f64, settings: &str) -> ClapInstance {
    let mut synth = ClapInstance::open(&bundle(), rate).unwrap();
    synth.set(settings);
    synth
}

/// Opens an instance in either plugin format, with these settings.
pub fn open<P: Plugin>(settings: &str) -> P {
    let mut synth = P::open(&bundle(), RATE).unwrap();
    synth.set(settings);
    synth
}

pub fn synth(settings: &str) -> ClapInstance {
    open(settings)
}

pub fn vst3(settings: &str) -> Vst3Instance {
    open(settings)
}

/// Plays events on a new CLAP instance, and returns the left channel.
pub fn play(settings: &str, events: &[TimedEvent], seconds: f64) -> Vec<f32> {
    synth(settings).render(events, seconds).left
}

pub fn play_sine(settings: &str, events: &[TimedEvent], seconds: f64) -> Vec<f32> {
    play(&format!("{SINE}{settings}"), events, seconds)
}

/// Returns the spectrum of one second of a held key, after half a second to settle.
pub fn tone_at(rate: f64, settings: &str, key: u8) -> Spectrum {
    let audio = synth_at(rate, settings).render(&[on(0.0, key)], 1.5).left;
    Spectrum::new(&audio[audio.len() / 3..], rate)
}

pub fn tone(settings: &str, key: u8) -> Spectrum {
    tone_at(RATE, settings, key)
}

/// Returns the samples between two event times, allowing for the latency.
pub fn span(audio: &[f32], from: f64, to: f64) -> &[f32] {
    let index = |time: f64| ((time * RATE).round() as usize + LATENCY).min(audio.len());
    &audio[index(from)..index(to)]
}

/// Subtracts `b` from `a`, up to the end of the shorter one.
pub fn difference(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub fn stereo_peak(audio: &Audio) -> f64 {
    peak(&audio.left).max(peak(&audio.right))
}

pub fn spectrum(audio: &[f32], from: f64, to: f64) -> Spectrum {
    Spectrum::new(span(audio, from, to), RATE)
}

/// Returns the pitch of the strongest partial between two times, as a fractional key number.
pub fn measured_key(audio: &[f32], from: f64, to: f64) -> f64 {
    69.0 + cents(spectrum(audio, from, to).strongest(20.0, 20_000.0) / 440.0) / 100.0
}

/// Returns the `keys` whose fundamental is within 40 dB of [`OSC_PEAK`] between two times.
pub fn sounding_keys(audio: &[f32], from: f64, to: f64, keys: &[u8]) -> Vec<u8> {
    let spectrum = spectrum(audio, from, to);
    keys.iter().copied().filter(|&key| spectrum.partial(hertz(key)) > 0.01 * OSC_PEAK).collect()
}

/// Returns an effect's gain in dB as a function of the frequency in Hz, from a noise burst with and without it.
pub fn frequency_response(settings: &str) -> impl Fn(f64) -> f64 + use<> {
    let burst = format!("{UNFILTERED}Osc 1 Level=0; Noise Level=100; Amp Decay=1; Amp Sustain=0;");
    let [dry, wet] = ["", settings].map(|effect| play(&format!("{burst}{effect}"), &[on(0.0, 60)], 0.2));
    move |hertz| {
        let z = Complex64::from_polar(1.0, 2.0 * PI * hertz / RATE);
        let magnitude = |audio: &[f32]| audio.iter().fold(Complex64::ZERO, |sum, &x| sum * z + f64::from(x)).norm();
        db(magnitude(&wet) / magnitude(&dry))
    }
}

#[track_caller]
pub fn assert_near(measured: f64, expected: f64, tolerance: f64) {
    assert!((measured - expected).abs() <= tolerance, "{measured} is not within {tolerance} of {expected}");
}

#[track_caller]
pub fn assert_silent(audio: &[f32]) {
    assert!(!audio.is_empty() && peak(audio) == 0.0, "{} samples peak at {}", audio.len(), peak(audio));
}

/// Returns the values of `OCTAVOLT_SIMD` that this processor supports, and reports the sets that it lacks.
pub fn instruction_sets() -> Vec<String> {
    octavolt_testing::report_skipped_sets(InstructionSet::available());
    InstructionSet::available().map(|set| format!("{set:?}").to_lowercase()).collect()
}

/// Prints the worst of the figures, and asserts that it is at most `limit`.
#[track_caller]
pub fn assert_at_most(what: &str, figures: impl IntoIterator<Item = f64>, limit: f64) {
    assert_cases(what, figures.into_iter().map(|figure| (what, figure)), limit, &[]);
}

/// Asserts that each named case is at most `limit`, except for the `known_misses`, which must still exceed it so that
/// the list stays true. Figures with the same name count as one case. Prints the worst figure and each miss.
#[track_caller]
pub fn assert_cases(
    what: &str,
    cases: impl IntoIterator<Item = (impl ToString, f64)>,
    limit: f64,
    known_misses: &[&str],
) {
    let mut figures = BTreeMap::new();
    for (name, figure) in cases {
        let worst = figures.entry(name.to_string()).or_insert(f64::NEG_INFINITY);
        *worst = worst.max(if figure.is_nan() { f64::INFINITY } else { figure });
    }
    let worst = figures.values().copied().reduce(f64::max).expect("there are figures");
    println!("figure: {what}: {worst:.4} (limit {limit})");
    figures.iter().filter(|case| *case.1 > limit).for_each(|(name, figure)| println!("miss: {name}: {figure:.2}"));
    figures.retain(|name, figure| (*figure > limit) != known_misses.contains(&name.as_str()));
    assert!(figures.is_empty(), "{what}: new misses of {limit}, or known misses that meet it: {figures:#.4?}");
}

/// Returns the name of every filter model but Off, so that a test of all models includes a new one.
pub fn filter_models() -> impl Iterator<Item = &'static str> + Clone {
    octavolt_dsp::filter::MODELS.iter().map(|model| model.name).filter(|&name| name != "Off")
}

/// Returns the settings of one matrix route. The amount is in per cent.
pub fn route(slot: usize, source: &str, amount: f64, destination: &str) -> String {
    format!("Matrix {slot} Source={source}; Matrix {slot} Amount={amount}; Matrix {slot} Destination={destination};")
}

/// A linear congruential generator. The golden hashes depend on its sequence, so it is not a library's, whose sequence
/// may change with an update.
pub struct Rng(pub u64);

impl Rng {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    pub fn fraction(&mut self) -> f64 {
        self.below(1 << 30) as f64 / f64::from(1 << 30)
    }
}

/// Parses a CLAP state, which is a length of eight bytes followed by JSON.
pub fn parse_state(state: &[u8]) -> Value {
    serde_json::from_slice(&state[8..]).unwrap()
}

/// Reads a state from `tests/stored`, as JSON that either plugin format can load.
pub fn stored_state(name: &str) -> Value {
    parse_state(&stored_file(name))
}

pub fn stored_file(name: &str) -> Vec<u8> {
    std::fs::read(project_file("tests/stored").join(name)).unwrap()
}

/// Returns the location of a preset file, as a CLAP host gives it.
pub fn preset_file(path: PathBuf) -> DiscoveredPreset {
    DiscoveredPreset { file: Some(path), ..DiscoveredPreset::default() }
}

/// Returns the location of a factory preset, as a CLAP host gives it.
pub fn factory_preset(name: &str) -> DiscoveredPreset {
    DiscoveredPreset { key: std::ffi::CString::new(name).ok(), ..DiscoveredPreset::default() }
}

/// Opens an instance with these settings, and reloads its state with one field replaced.
pub fn open_with<P: Plugin>(settings: &str, field: &str, value: Value) -> P {
    let mut synth = open::<P>(settings);
    let mut state = synth.state();
    state["fields"][field] = value.to_string().into();
    assert!(synth.load_state(&state));
    synth
}

pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// A temporary directory in which the command runs. It also serves as the user's preset folder.
pub struct TestDir(tempfile::TempDir);

impl TestDir {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let program = built_file("OCTAVOLT_COMMAND", &format!("octavolt{EXE_SUFFIX}")).into_os_string();
        let emulator = std::env::var_os("OCTAVOLT_EMULATOR");
        let mut command = Command::new(emulator.as_ref().unwrap_or(&program));
        command
            .args(emulator.map(|_| program))
            .args(arguments)
            .current_dir(self.0.path())
            .env("OCTAVOLT_PRESETS", self.0.path())
            .env("RUST_BACKTRACE", "0");
        command
    }

    /// Runs the command, which must succeed, and returns its standard output and its standard error.
    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        assert!(status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&stderr));
        (String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
    }

    /// Asserts that the command fails with an error that contains `message`, and creates or deletes no file.
    #[track_caller]
    pub fn assert_refuses(&self, arguments: &[&str], message: &str) {
        let count = || self.0.path().read_dir().unwrap().count();
        let (before, output) = (count(), self.command(arguments).output().unwrap());
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && error.contains(message), "{arguments:?}: {error}");
        assert_eq!(count(), before);
    }

    /// Renders to `out.wav`, and returns its audio.
    #[track_caller]
    pub fn render(&self, arguments: &[&str]) -> Audio {
        self.run(&[&["render", "-o", "out.wav"], arguments].concat());
        self.rendered()
    }

    /// Renders a MIDI file with these settings, on the widest available instruction set up to `set`.
    pub fn render_on(&self, set: &str, midi_file: &str, settings: &str) -> Audio {
        let mut command = self.command(&["render", midi_file, "-o", "out.wav"]);
        command.args(settings.split(';').flat_map(|pair| ["--set", pair])).env("OCTAVOLT_SIMD", set);
        assert!(command.output().unwrap().status.success());
        self.rendered()
    }

    pub fn rendered(&self) -> Audio {
        let samples: Vec<f32> =
            hound::WavReader::open(self.path("out.wav")).unwrap().into_samples().map(Result::unwrap).collect();
        let [left, right] = [0, 1].map(|channel| samples.iter().copied().skip(channel).step_by(2).collect());
        Audio { left, right }
    }
}

/// Runs the calling test in a child process with an empty preset folder. Returns that folder in the child. In the
/// parent it returns `None`, once the child has passed.
#[track_caller]
pub fn in_own_process() -> Option<PathBuf> {
    const CHILD_FLAG: &str = "OCTAVOLT_TEST_IS_ALONE";
    if std::env::var_os(CHILD_FLAG).is_some() {
        return std::env::var_os("OCTAVOLT_PRESETS").map(PathBuf::from);
    }
    let (dir, thread) = (TestDir::new(), std::thread::current());
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([thread.name().expect("a test has a thread of its name"), "--exact", "--nocapture"]);
    command.env(CHILD_FLAG, "1").env("OCTAVOLT_PRESETS", dir.path("")).env("XDG_CACHE_HOME", dir.path(".cache"));
    let output = command.output().unwrap();
    let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && report.contains("1 passed"), "{report}");
    None
}

/// Builds a standard MIDI file. Each track is a list of delta times in ticks, each with the bytes of its message.
pub fn midi_file(format: u16, division: u16, tracks: &[&[(u32, &[u8])]]) -> Vec<u8> {
    let mut file =
        [&b"MThd\0\0\0\x06"[..], &[format, tracks.len() as u16, division].map(u16::to_be_bytes).concat()].concat();
    for track in tracks {
        let mut body = Vec::new();
        for &(ticks, message) in track.iter().chain(&[(0, &b"\xff\x2f\0"[..])]) {
            body.extend(
                [21, 14, 7].into_iter().filter(|shift| ticks >> shift > 0).map(|shift| (ticks >> shift) as u8 | 0x80),
            );
            body.push(ticks as u8 & 0x7f);
            body.extend(message);
        }
        file.extend([&b"MTrk"[..], &(body.len() as u32).to_be_bytes(), &body].concat());
    }
    file
}

/// Builds a MIDI file of these events, with one tick for each sample.
pub fn midi_file_of(events: &[TimedEvent]) -> Vec<u8> {
    let mut messages: Vec<(u32, &[u8])> = events
        .iter()
        .map(|(time, event)| match event {
            HostEvent::Midi(bytes) => {
                ((time * RATE).round() as u32, &bytes[..if bytes[0] >> 4 == 0xd { 2 } else { 3 }])
            }
            other => panic!("{other:?} is not MIDI"),
        })
        .collect();
    messages.sort_by_key(|message| message.0);
    let mut now = 0;
    let track: Vec<_> =
        messages.into_iter().map(|(time, bytes)| (time - std::mem::replace(&mut now, time), bytes)).collect();
    midi_file(0, (RATE / 2.0) as u16, &[&track])
}

/// Encodes a text as editors on various systems save it: as UTF-8 or UTF-16, with each kind of line ending.
pub fn unicode_encodings(text: &str) -> [Vec<u8>; 4] {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let little_endian = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big_endian = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    [windows.into_bytes(), text.replace('\n', "\r").into_bytes(), little_endian, big_endian]
}

pub fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}
