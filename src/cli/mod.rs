//! The `octavolt` command.

mod lists;
mod output;
mod play;
mod render;
mod sound;

use anyhow::Result;
use clap::{Parser, Subcommand};
use octavolt_patch::names::escaped;
use octavolt_patch::{Patch, preset};
use std::io::{ErrorKind, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A virtual analog polysynth with an all-integer signal path
#[derive(Parser)]
#[command(name = "octavolt", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Renders a MIDI file to a WAV or a FLAC file
    Render(render::RenderArgs),
    /// Opens the editor and plays live, through JACK or the system's audio and MIDI
    Play(play::PlayArgs),
    /// Lists the presets
    Presets,
    /// Prints a sound as a preset file, with any changes applied
    Show {
        #[command(flatten)]
        sound: sound::SoundArgs,
        /// Writes every parameter and all patch data under [parameters], by id
        #[arg(long)]
        flat: bool,
    },
    /// Lists the oscillator models: name, family, use and controls, with tabs between
    Models,
    /// Lists the parameters
    Params {
        /// Writes the parameter reference instead
        #[arg(long)]
        markdown: bool,
    },
}

/// Runs the `octavolt` command with this process's arguments.
pub fn run() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Render(args) => {
            // Stopping through an error lets the unfinished file be removed.
            let _ = ctrlc::set_handler(|| {
                if INTERRUPTED.swap(true, Ordering::Relaxed) {
                    std::process::exit(130);
                }
            });
            render::run(&args)
        }
        Command::Play(args) => play::run(args),
        Command::Presets => print(&lists::presets(std::io::stdout().is_terminal())),
        Command::Show { sound, flat } => {
            let text = |patch| if flat { preset::to_flat_text(&patch) } else { preset::to_text(&patch) };
            sound.patch(Patch::default()).and_then(|patch| print(&text(patch)))
        }
        Command::Models => print(&lists::models()),
        Command::Params { markdown } => print(&if markdown { lists::params_page() } else { lists::params() }),
    };
    result.map_or_else(
        |error| {
            complain("error", &format!("{error:#}"));
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Every message goes through here, since a path or a file's text may have anything in it.
fn complain(kind: &str, message: &str) {
    const LONGEST_LINE: usize = 600;
    let shorten = |line: &str| {
        let letters = Vec::from_iter(line.chars());
        match letters.len().checked_sub(LONGEST_LINE) {
            // The cause stands at the end.
            Some(extra @ 1..) => {
                String::from_iter([&letters[..LONGEST_LINE / 2], &['…'], &letters[LONGEST_LINE / 2 + extra..]].concat())
            }
            _ => line.to_owned(),
        }
    };
    eprintln!("{kind}: {}", Vec::from_iter(message.split('\n').map(|line| escaped(&shorten(line)))).join("\n"));
}

fn warn(message: &str) {
    complain("warning", message);
}

fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// A reader that stops early, such as `head`, is no error.
fn print(text: &str) -> Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
