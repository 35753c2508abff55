//! What the tests share.

use octavolt_dsp::simd::InstructionSet;
pub use octavolt_host::measure::*;
pub use octavolt_host::*;
pub use octavolt_testing::stride;
use realfft::num_complex::Complex64;
use serde_json::Value;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::f64::consts::PI;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

pub const RATE: f64 = 48_000.0;
pub const LATENCY: usize = 48;
/// The sources as they are: no filter, no attack, and the volume at 0 dB.
pub const BARE: &str = "Filter Model=Off; Volume=0; Amp Attack=0;";
/// One sine with nothing in its way, which peaks at [`FULL`].
pub const SINE: &str = "Osc 1 Wave=Sine; Filter Model=Off; Volume=0;";
/// The peak of one oscillator at full level and velocity, with the volume at 0 dB.
pub const FULL: f64 = 0.5;

/// Returns the path in an environment variable, or else that of a file of the debug build, which Cargo updates first.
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

pub fn synth_at(rate: f64, settings: &str) -> Instance {
    let mut synth = Instance::open(&bundle(), rate).unwrap();
    synth.set(settings);
    synth
}

/// A new instance in either format.
pub fn open<P: Plugin>(settings: &str) -> P {
    let mut synth = P::open(&bundle(), RATE).unwrap();
    synth.set(settings);
    synth
}

pub fn synth(settings: &str) -> Instance {
    synth_at(RATE, settings)
}

/// The left channel of a new instance.
pub fn play(settings: &str, cues: &[Cue], seconds: f64) -> Vec<f32> {
    synth(settings).render(cues, seconds).left
}

pub fn play_sine(settings: &str, cues: &[Cue], seconds: f64) -> Vec<f32> {
    play(&format!("{SINE}{settings}"), cues, seconds)
}

/// One second of a held key, after half a second to settle.
pub fn tone_at(rate: f64, settings: &str, key: u8) -> Spectrum {
    let audio = synth_at(rate, settings).render(&[on(0.0, key)], 1.5).left;
    Spectrum::new(&audio[audio.len() / 3..], rate)
}

pub fn tone(settings: &str, key: u8) -> Spectrum {
    tone_at(RATE, settings, key)
}

/// The samples between two times of the input.
pub fn span(audio: &[f32], from: f64, to: f64) -> &[f32] {
    let index = |time: f64| ((time * RATE).round() as usize + LATENCY).min(audio.len());
    &audio[index(from)..index(to)]
}

pub fn spectrum(audio: &[f32], from: f64, to: f64) -> Spectrum {
    Spectrum::new(span(audio, from, to), RATE)
}

/// The pitch of the strongest partial, as a key number with a fraction.
pub fn key_heard(audio: &[f32], from: f64, to: f64) -> f64 {
    69.0 + cents(spectrum(audio, from, to).strongest(20.0, 20_000.0) / 440.0) / 100.0
}

/// Those of `keys` whose sine is above −40 dB.
pub fn keys_heard(audio: &[f32], from: f64, to: f64, keys: &[u8]) -> Vec<u8> {
    let spectrum = spectrum(audio, from, to);
    keys.iter().copied().filter(|&key| spectrum.partial(hertz(key)) > 0.01 * FULL).collect()
}

/// The gain at any frequency, from a burst of noise with the effect and without.
pub fn gain_of(settings: &str) -> impl Fn(f64) -> f64 + use<> {
    let burst = format!("{BARE}Osc 1 Level=0; Noise Level=100; Amp Decay=1; Amp Sustain=0;");
    let [dry, wet] = ["", settings].map(|effect| play(&format!("{burst}{effect}"), &[on(0.0, 60)], 0.2));
    move |hertz| {
        let turn = Complex64::from_polar(1.0, 2.0 * PI * hertz / RATE);
        let size = |audio: &[f32]| audio.iter().fold(Complex64::ZERO, |sum, &x| sum * turn + f64::from(x)).norm();
        db(size(&wet) / size(&dry))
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

/// The values of `OCTAVOLT_SIMD` for what this processor has. It says what it lacks.
pub fn instruction_sets() -> Vec<String> {
    octavolt_testing::note_skipped_sets(InstructionSet::available());
    InstructionSet::available().map(|set| format!("{set:?}").to_lowercase()).collect()
}

/// Prints the worst of some figures, and asserts that it stays under its limit.
#[track_caller]
pub fn assert_worst(what: &str, figures: impl IntoIterator<Item = f64>, limit: f64) {
    let worst = figures
        .into_iter()
        .map(|x| if x.is_nan() { f64::INFINITY } else { x })
        .reduce(f64::max)
        .expect("there are figures");
    println!("figure: {what}: {worst:.4} (limit {limit})");
    assert!(worst <= limit, "{what}: {worst} is over {limit}");
}

/// The settings of one matrix route.
pub fn route(slot: usize, source: &str, amount: f64, destination: &str) -> String {
    format!("Matrix {slot} Source={source}; Matrix {slot} Amount={amount}; Matrix {slot} Destination={destination};")
}

/// A sequence of numbers that is the same in every run.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    pub fn fraction(&mut self) -> f64 {
        self.below(1 << 30) as f64 / f64::from(1 << 30)
    }
}

/// A CLAP state has a length of eight bytes, and then JSON.
pub fn unpack(state: &[u8]) -> Value {
    serde_json::from_slice(&state[8..]).unwrap()
}

/// A state from `tests/stored`, for either format.
pub fn stored_state(name: &str) -> Value {
    unpack(&std::fs::read(project_file("tests/stored").join(name)).unwrap())
}

/// A new instance with these settings, whose state has had one field replaced.
pub fn open_with<P: Plugin>(settings: &str, field: &str, value: Value) -> P {
    let mut synth = open::<P>(settings);
    let mut state = synth.state();
    state["fields"][field] = value.to_string().into();
    assert!(synth.load_state(&state));
    synth
}

pub fn synth_with(settings: &str, field: &str, value: Value) -> Instance {
    open_with(settings, field, value)
}

pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// An empty folder to run the command in. It is also the user's preset folder.
pub struct Desk(tempfile::TempDir);

impl Desk {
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

    /// The standard output and the warnings of a run that must succeed.
    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        assert!(status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&stderr));
        (String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
    }

    /// Asserts that a run fails with this in its message, and leaves the folder as it was.
    #[track_caller]
    pub fn assert_refuses(&self, arguments: &[&str], message: &str) {
        let count = || self.0.path().read_dir().unwrap().count();
        let (before, output) = (count(), self.command(arguments).output().unwrap());
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && error.contains(message), "{arguments:?}: {error}");
        assert_eq!(count(), before);
    }

    /// Renders to `out.wav`, and reads that.
    #[track_caller]
    pub fn render(&self, arguments: &[&str]) -> Audio {
        self.run(&[&["render", "-o", "out.wav"], arguments].concat());
        self.rendered()
    }

    /// Renders with these settings, on the widest instruction set up to `set` that there is.
    pub fn render_on(&self, set: &str, song: &str, settings: &str) -> Audio {
        let mut command = self.command(&["render", song, "-o", "out.wav"]);
        command.args(settings.split(';').flat_map(|pair| ["--set", pair])).env("OCTAVOLT_SIMD", set);
        assert!(command.output().unwrap().status.success());
        self.rendered()
    }

    pub fn rendered(&self) -> Audio {
        let samples: Vec<f32> =
            hound::WavReader::open(self.path("out.wav")).unwrap().into_samples().map(Result::unwrap).collect();
        Audio {
            left: samples.iter().copied().step_by(2).collect(),
            right: samples.iter().copied().skip(1).step_by(2).collect(),
        }
    }
}

/// For a test that needs a process of its own, with a preset folder of its own. In that process it
/// returns the folder. In any other it runs the calling test there, and returns nothing.
#[track_caller]
pub fn in_own_process() -> Option<PathBuf> {
    const MARK: &str = "OCTAVOLT_TEST_IS_ALONE";
    if std::env::var_os(MARK).is_some() {
        return std::env::var_os("OCTAVOLT_PRESETS").map(PathBuf::from);
    }
    let (desk, thread) = (Desk::new(), std::thread::current());
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([thread.name().expect("a test has a thread of its name"), "--exact", "--nocapture"]);
    command.env(MARK, "1").env("OCTAVOLT_PRESETS", desk.path("")).env("XDG_CACHE_HOME", desk.path(".cache"));
    let output = command.output().unwrap();
    let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && report.contains("1 passed"), "{report}");
    None
}

/// A MIDI file. Each track is a list of ticks since the last message, and message bytes.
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

/// The MIDI cues as a file whose ticks are samples.
pub fn midi_file_of(cues: &[Cue]) -> Vec<u8> {
    let mut messages: Vec<(u32, &[u8])> = cues
        .iter()
        .map(|(time, action)| match action {
            Action::Midi(bytes) => ((time * RATE).round() as u32, &bytes[..if bytes[0] >> 4 == 0xd { 2 } else { 3 }]),
            other => panic!("{other:?} is not MIDI"),
        })
        .collect();
    messages.sort_by_key(|message| message.0);
    let mut now = 0;
    let track: Vec<_> =
        messages.into_iter().map(|(time, bytes)| (time - std::mem::replace(&mut now, time), bytes)).collect();
    midi_file(0, (RATE / 2.0) as u16, &[&track])
}

/// A text as editors on various systems save it.
pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let wide = |text: String, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        format!("\u{feff}{windows}").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        wide(format!("\u{feff}{windows}"), u16::to_le_bytes),
        wide(format!("\u{feff}{text}"), u16::to_be_bytes),
        wide(text.to_owned(), u16::to_le_bytes),
        text.chars().map(|c| c as u8).collect(),
    ]
}
