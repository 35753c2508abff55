//! Implements `octavolt render`, which turns a MIDI file into an audio file.

use super::console::{is_interrupted, print, warn};
use super::output::Output;
use super::patch::PatchArgs;
use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use octavolt_engine::SAMPLE_RATE_RANGE;
use octavolt_files::audio_writer::{AudioWriter, Container, SampleFormat, write_audio};
use octavolt_files::disk::{self, MEGABYTE};
use octavolt_files::midi::{Song, pluralize};
use octavolt_patch::Patch;
use octavolt_patch::names::escaped;
use octavolt_patch::table::Voice;
use octavolt_synth::{MAX_TAIL_SECONDS, render_song};
use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::{Duration, Instant};

const DEMO_SONG: &[u8] = include_bytes!("../../assets/demo.mid");
/// The factory preset for each channel of the demo song, one on each line.
const DEMO_PARTS: &str = include_str!("../../assets/demo.txt");
const MAX_MIDI_FILE_BYTES: u64 = 32 * MEGABYTE;
const MAX_SONG_HOURS: f64 = 6.0;

#[derive(clap::Args)]
pub struct RenderArgs {
    /// The MIDI file to render. Without one, the built-in demo is rendered
    #[arg(value_name = "IN.mid")]
    input: Option<PathBuf>,
    /// The .wav or .flac file to write, or - for a WAV on standard output
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,
    #[command(flatten)]
    options: PatchArgs,
    /// The sample rate, from 8000 to 768000
    #[arg(long, value_name = "HZ", default_value_t = 48_000)]
    rate: u32,
    /// The sample format [default: f32 for WAV, 24 for FLAC]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<FormatArg>,
    /// Also plays the drum channels: channel 10, and any that an XG or GS song sets to drums
    #[arg(long)]
    drums: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatArg {
    /// 32-bit float, which never clips
    F32,
    /// 24-bit integer
    #[value(name = "24")]
    Int24,
    /// 16-bit integer, rounded, without dither
    #[value(name = "16")]
    Int16,
}

pub fn run(args: &RenderArgs) -> Result<()> {
    let rate = f64::from(args.rate);
    ensure!(
        SAMPLE_RATE_RANGE.contains(&rate),
        "--rate {rate} is outside {} to {} Hz",
        SAMPLE_RATE_RANGE.start(),
        SAMPLE_RATE_RANGE.end()
    );
    let output = Output::new(&args.output, args.options.files().chain(args.input.as_deref()))?;
    let is_flac = output.container == Container::Flac;
    let format = match args.format.unwrap_or(if is_flac { FormatArg::Int24 } else { FormatArg::F32 }) {
        FormatArg::F32 => SampleFormat::F32,
        FormatArg::Int24 => SampleFormat::Int24,
        FormatArg::Int16 => SampleFormat::Int16,
    };
    ensure!(
        !(is_flac && format == SampleFormat::F32),
        "FLAC has no float samples; take --format 24 or 16, or a .wav file"
    );
    let patches = match args.input {
        Some(_) => vec![args.options.patch(Patch::default())?],
        None => args.options.patches_for(DEMO_PARTS.lines())?,
    };
    let with_drums = args.drums || patches[0].params().is_on(Voice::Mpe);
    let file = args.input.as_deref().map_or(Ok(DEMO_SONG.into()), |path| disk::read(path, MAX_MIDI_FILE_BYTES))?;
    let name = || args.input.as_deref().unwrap_or("the demo".as_ref()).display().to_string();
    let song = Song::parse(&file, with_drums).with_context(name)?;
    // Rounded up, so that a song just over the limit does not seem to be at it.
    let hours = (song.seconds / 360.0).ceil() / 10.0;
    ensure!(hours <= MAX_SONG_HOURS, "the song lasts {hours:.1} hours; the limit is {MAX_SONG_HOURS}");
    let gigabytes =
        (4.0 * (song.seconds + MAX_TAIL_SECONDS) * rate / format.max_wav_frames() as f64 * 10.0).ceil() / 10.0;
    ensure!(
        is_flac || gigabytes <= 4.0,
        "with its tail it may take {gigabytes:.1} GB, and a WAV file's limit is 4 GB; lower --rate or --format, or write FLAC"
    );
    song.warnings.iter().for_each(|warning| warn(warning));

    let fill = |writer: &mut AudioWriter| {
        let mut progress = Progress::new(song.seconds * rate);
        let ended = render_song(&song, &patches, rate, |left, right| {
            ensure!(!is_interrupted(), "interrupted");
            progress.advance(left.len());
            writer.write(left, right)
        })?;
        if !ended {
            warn(&format!("the tail is cut off {MAX_TAIL_SECONDS} s after the song's end"));
        }
        Ok(())
    };
    let stats = output.write(|file| write_audio(file, output.container, format, args.rate, fill))?;
    let peak = 20.0 * stats.peak.log10();
    if stats.clipped > 0 {
        let remedy = if is_flac { "write a WAV file in f32" } else { "use --format f32" };
        warn(&format!("{} samples clipped; lower the Volume by {peak:.1} dB or more, or {remedy}", stats.clipped));
    }
    let summary =
        format!("{}, {:.1} s, peak {peak:.1} dBFS", pluralize(song.notes, "note"), stats.frames as f64 / rate);
    match output.path {
        Some(path) => print(&format!("Wrote {}: {summary}\n", escaped(&path.to_string_lossy()))),
        None => {
            eprintln!("Wrote {summary}");
            Ok(())
        }
    }
}

/// Shows progress as a bar on a terminal, or as a line every two seconds in a log. A short render shows neither.
struct Progress {
    bar: ProgressBar,
    next_line: Option<Instant>,
}

impl Progress {
    const LINE_INTERVAL: Duration = Duration::from_secs(2);

    fn new(frames: f64) -> Self {
        let style = ProgressStyle::with_template("Rendering {wide_bar} {percent:>3} %, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(frames as u64).with_style(style).with_finish(indicatif::ProgressFinish::AndClear);
        Self { bar, next_line: (!std::io::stderr().is_terminal()).then(|| Instant::now() + Self::LINE_INTERVAL) }
    }

    fn advance(&mut self, frames: usize) {
        self.bar.inc(frames as u64);
        if let Some(next) = self.next_line.as_mut().filter(|next| Instant::now() >= **next) {
            *next += Self::LINE_INTERVAL;
            eprintln!("Rendering: {} %", (100 * self.bar.position() / self.bar.length().unwrap_or(0).max(1)).min(100));
        }
    }
}
