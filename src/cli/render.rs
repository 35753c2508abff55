//! `octavolt render`: a MIDI file in, an audio file out.

use super::band::{Band, CHUNK};
use super::output::Output;
use super::song::{Cue, Song, counted};
use super::sound::SoundArgs;
use super::warn;
use super::writer::{Container, Format, Writer, write_audio};
use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use octavolt_engine::patch::Patch;
use octavolt_engine::patch::files::{self, MEGABYTE};
use octavolt_engine::patch::names::escaped;
use octavolt_engine::patch::table::Voice;
use octavolt_engine::{LATENCY, RATES, Transport};
use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::{Duration, Instant};

const DEMO_SONG: &[u8] = include_bytes!("../../assets/demo.mid");
/// The factory preset for each of its channels, one on each line.
const DEMO_PARTS: &str = include_str!("../../assets/demo.txt");
const LARGEST_MIDI_FILE: u64 = 32 * MEGABYTE;
const LONGEST_SONG_HOURS: f64 = 6.0;
/// Seconds after the song's end at which even the longest tail is cut off.
const LONGEST_TAIL: f64 = 180.0;

#[derive(clap::Args)]
pub struct RenderArgs {
    /// The MIDI file to play. Without one, the built-in demo plays
    #[arg(value_name = "IN.mid")]
    input: Option<PathBuf>,
    /// The .wav or .flac file to write, or - for a WAV on standard output
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,
    #[command(flatten)]
    sound: SoundArgs,
    /// The sample rate, from 8000 to 768000
    #[arg(long, value_name = "HZ", default_value_t = 48_000)]
    rate: u32,
    /// The sample format [default: f32, and 24 for FLAC]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
    /// Plays the drum channels too: channel 10, and those that an XG or a GS song makes so
    #[arg(long)]
    drums: bool,
}

pub fn run(args: &RenderArgs) -> Result<()> {
    let rate = f64::from(args.rate);
    ensure!(RATES.contains(&rate), "--rate {rate} is outside {} to {} Hz", RATES.start(), RATES.end());
    let output = Output::new(&args.output, args.sound.files().chain(args.input.as_deref()))?;
    let is_flac = output.container == Container::Flac;
    let format = args.format.unwrap_or(if is_flac { Format::Int24 } else { Format::F32 });
    ensure!(!(is_flac && format == Format::F32), "FLAC has no float samples; take --format 24 or 16, or a .wav file");
    let sounds = match args.input {
        Some(_) => vec![args.sound.patch(Patch::default())?],
        None => args.sound.parts(DEMO_PARTS.lines())?,
    };
    let with_drums = args.drums || sounds[0].values.is_on(Voice::Mpe);
    let file = args.input.as_deref().map_or(Ok(DEMO_SONG.into()), |path| files::read(path, LARGEST_MIDI_FILE))?;
    let name = || args.input.as_deref().unwrap_or("the demo".as_ref()).display().to_string();
    let song = Song::parse(&file, with_drums).with_context(name)?;
    // Rounded up, so that a song just over the limit does not seem to be at it.
    let hours = (song.seconds / 360.0).ceil() / 10.0;
    ensure!(hours <= LONGEST_SONG_HOURS, "the song lasts {hours:.1} hours; the limit is {LONGEST_SONG_HOURS}");
    let gigabytes = (4.0 * (song.seconds + LONGEST_TAIL) * rate / format.most_frames() as f64 * 10.0).ceil() / 10.0;
    ensure!(
        is_flac || gigabytes <= 4.0,
        "with its tail it may take {gigabytes:.1} GB, and a WAV file's limit is 4 GB; lower --rate or --format, or write FLAC"
    );
    song.warnings.iter().for_each(|warning| warn(warning));

    let fill = |writer: &mut Writer| {
        let mut progress = Progress::new(song.seconds * rate);
        let ended = perform(&song, &sounds, rate, |left, right| {
            ensure!(!super::is_interrupted(), "interrupted");
            progress.advance(left.len());
            writer.write(left, right)
        })?;
        if !ended {
            warn(&format!("the tail is cut off {LONGEST_TAIL} s after the song's end"));
        }
        Ok(())
    };
    let report = output.write(|file| write_audio(file, output.container, format, args.rate, fill))?;
    let peak = 20.0 * report.peak.log10();
    if report.clipped > 0 {
        let remedy = if is_flac { "write a WAV file in f32" } else { "use --format f32" };
        warn(&format!("{} samples clipped; lower the Volume by {peak:.1} dB or more, or {remedy}", report.clipped));
    }
    let summary = format!("{}, {:.1} s, peak {peak:.1} dBFS", counted(song.notes, "note"), report.frames as f64 / rate);
    match output.path {
        Some(path) => super::print(&format!("Wrote {}: {summary}\n", escaped(&path.to_string_lossy()))),
        None => {
            eprintln!("Wrote {summary}");
            Ok(())
        }
    }
}

/// Plays the song and its tail, without the latency. Returns whether the tail came to its end.
fn perform(
    song: &Song,
    sounds: &[Patch],
    rate: f64,
    mut write: impl FnMut(&[f32], &[f32]) -> Result<()>,
) -> Result<bool> {
    let (mut band, mut now) = (Band::new(sounds, rate), 0);
    let mut play_until = |band: &mut Band, end: u64| {
        while now < end {
            let count = (end - now).min(CHUNK as u64) as usize;
            let [left, right] = band.play(count);
            let early = (LATENCY as u64).saturating_sub(now).min(count as u64) as usize;
            write(&left[early..], &right[early..])?;
            now += count as u64;
        }
        anyhow::Ok(())
    };
    let sample_of = |seconds: f64| (seconds * rate).round() as u64;
    song.play(|seconds, cue| {
        play_until(&mut band, sample_of(seconds))?;
        match cue {
            Cue::Play(event) => band.handle(event),
            Cue::Time { tempo, beat, bar } => {
                let rounding = sample_of(seconds) as f64 / rate - seconds;
                let position = Some(beat + rounding * tempo / 60.0);
                band.set_transport(Transport { tempo: Some(tempo), position, bar: Some(bar), ..Transport::default() });
            }
        }
        Ok(())
    })?;
    let end = sample_of(song.seconds) + LATENCY as u64;
    for end in (end..end + sample_of(LONGEST_TAIL)).step_by(CHUNK / 4) {
        let was_silent = band.is_silent();
        play_until(&mut band, end)?;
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
