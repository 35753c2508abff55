//! `octavolt render`: a MIDI file in, a WAV file out.

use super::song::{Cue, Song};
use super::sound::SoundArgs;
use super::wav::{Format, WavWriter};
use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use octavolt_dsp::simd::InstructionSet;
use octavolt_engine::patch::files::{self, MEGABYTE};
use octavolt_engine::patch::table::Voice;
use octavolt_engine::patch::{Patch, preset};
use octavolt_engine::{Engine, LATENCY, RATES, Transport};
use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::{Duration, Instant};

const DEMO_SONG: &[u8] = include_bytes!("../../assets/demo.mid");
const DEMO_SOUND: &str = include_str!("../../assets/demo.toml");
const LARGEST_MIDI_FILE: u64 = 32 * MEGABYTE;
const LONGEST_SONG_HOURS: f64 = 6.0;
/// Seconds after the song's end at which even the longest tail is cut off.
const LONGEST_TAIL: f64 = 180.0;
const CHUNK: usize = 1024;

#[derive(clap::Args)]
pub struct RenderArgs {
    /// The MIDI file to play. Without one, the built-in demo plays
    #[arg(value_name = "IN.mid")]
    input: Option<PathBuf>,
    /// The WAV file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,
    #[command(flatten)]
    sound: SoundArgs,
    /// The sample rate, from 8000 to 768000
    #[arg(long, value_name = "HZ", default_value_t = 48_000)]
    rate: u32,
    /// The sample format
    #[arg(long, value_enum, default_value = "f32", ignore_case = true)]
    format: Format,
    /// Plays channel 10 too, which General MIDI keeps for drums
    #[arg(long)]
    drums: bool,
}

pub fn run(args: &RenderArgs) -> Result<()> {
    let rate = f64::from(args.rate);
    ensure!(RATES.contains(&rate), "--rate {rate} is outside {} to {} Hz", RATES.start(), RATES.end());
    for input in args.sound.files().chain(args.input.as_deref()) {
        // Only regular files are compared: opening a pipe to do so could block.
        let is_same =
            input.is_file() && args.output.is_file() && same_file::is_same_file(input, &args.output).unwrap_or(false);
        ensure!(!is_same, "the output would overwrite the input {}", input.display());
    }
    let patch = args.sound.patch(if args.input.is_some() { Patch::default() } else { preset::parse(DEMO_SOUND)? })?;
    let with_drums = args.drums || patch.values.is_on(Voice::Mpe);
    let song = match &args.input {
        Some(path) => Song::parse(&files::read(path, LARGEST_MIDI_FILE)?, with_drums)
            .with_context(|| path.display().to_string())?,
        None => Song::parse(DEMO_SONG, false)?,
    };
    let hours = song.seconds / 3600.0;
    ensure!(hours <= LONGEST_SONG_HOURS, "the song lasts {hours:.1} hours; the limit is {LONGEST_SONG_HOURS}");
    let fits = (song.seconds + LONGEST_TAIL) * rate <= args.format.most_frames() as f64;
    ensure!(
        fits,
        "{hours:.1} hours at this rate and format would pass a WAV file's limit of 4 GB; lower --rate or --format"
    );
    song.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));

    let report = files::write_atomically(&args.output, |file| {
        let (mut writer, mut progress) =
            (WavWriter::new(file, args.rate, args.format)?, Progress::new(song.seconds * rate));
        let ended = perform(&song, &patch, rate, |left, right| {
            ensure!(!super::is_interrupted(), "interrupted");
            progress.advance(left.len());
            writer.write(left, right)
        })?;
        if !ended {
            eprintln!("warning: the tail is cut off {LONGEST_TAIL} s after the song's end");
        }
        writer.finish()
    })?;
    let peak = 20.0 * report.peak.log10();
    if report.clipped > 0 {
        eprintln!(
            "warning: {} samples clipped; lower the Volume by {peak:.1} dB or more, or use --format f32",
            report.clipped
        );
    }
    let seconds = report.frames as f64 / rate;
    super::print(&format!(
        "Wrote {}: {} notes, {seconds:.1} s, peak {peak:.1} dBFS\n",
        args.output.display(),
        song.notes
    ))
}

/// Plays the song and its tail, without the latency. Returns whether the tail came to its end.
fn perform(song: &Song, patch: &Patch, rate: f64, mut write: impl FnMut(&[f32], &[f32]) -> Result<()>) -> Result<bool> {
    let mut engine = Box::new(Engine::new(rate, InstructionSet::best()));
    engine.load(&patch.values, &patch.assets);
    let (mut left, mut right, mut now) = ([0.0; CHUNK], [0.0; CHUNK], 0);
    let mut play_until = |engine: &mut Engine, end: u64| {
        while now < end {
            let count = (end - now).min(CHUNK as u64) as usize;
            engine.process(&mut left[..count], &mut right[..count]);
            let early = (LATENCY as u64).saturating_sub(now).min(count as u64) as usize;
            write(&left[early..count], &right[early..count])?;
            now += count as u64;
        }
        anyhow::Ok(())
    };
    let sample_of = |seconds: f64| (seconds * rate).round() as u64;
    for &(seconds, cue) in &song.cues {
        play_until(&mut engine, sample_of(seconds))?;
        match cue {
            Cue::Play(event) => engine.handle(event),
            Cue::Tempo { tempo, beat } => {
                let rounding = sample_of(seconds) as f64 / rate - seconds;
                engine.set_transport(Transport { tempo: Some(tempo), position: Some(beat + rounding * tempo / 60.0) });
            }
        }
    }
    let end = sample_of(song.seconds) + LATENCY as u64;
    for end in (end..end + sample_of(LONGEST_TAIL)).step_by(CHUNK / 4) {
        let was_silent = engine.is_silent();
        play_until(&mut engine, end)?;
        if was_silent {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A bar on a terminal, and a line now and then in a log. A short render shows neither.
struct Progress {
    bar: ProgressBar,
    next_line: Option<Instant>,
}

impl Progress {
    const LINE_EVERY: Duration = Duration::from_secs(2);

    fn new(frames: f64) -> Self {
        let style = ProgressStyle::with_template("Rendering {wide_bar} {percent:>3} %, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(frames as u64).with_style(style).with_finish(indicatif::ProgressFinish::AndClear);
        Self { bar, next_line: (!std::io::stderr().is_terminal()).then(|| Instant::now() + Self::LINE_EVERY) }
    }

    fn advance(&mut self, frames: usize) {
        self.bar.inc(frames as u64);
        if let Some(next) = self.next_line.as_mut().filter(|next| Instant::now() >= **next) {
            *next += Self::LINE_EVERY;
            eprintln!("Rendering: {} %", (100 * self.bar.position() / self.bar.length().unwrap_or(0).max(1)).min(100));
        }
    }
}
