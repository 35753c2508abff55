//! Parses the `octavolt` command's arguments, and runs its subcommands.

mod console;
mod lists;
mod output;
mod patch;
mod play;
mod render;

use clap::{Parser, Subcommand};
use console::print;
use octavolt_patch::{Patch, preset};
use std::io::IsTerminal;
use std::process::ExitCode;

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
    /// Prints a patch in the preset format, with the options' changes applied
    Show {
        #[command(flatten)]
        options: patch::PatchArgs,
        /// Prints every parameter and all patch data under [parameters], even those at their defaults
        #[arg(long)]
        flat: bool,
    },
    /// Lists the oscillator models, with tabs between name, family, description and controls
    Models,
    /// Lists the parameters with their defaults and ranges
    Params {
        /// Prints the full parameter reference, in Markdown
        #[arg(long)]
        markdown: bool,
    },
}

/// Runs the `octavolt` command with this process's arguments.
pub fn run() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Render(args) => {
            console::catch_interrupt();
            render::run(&args)
        }
        Command::Play(args) => play::run(args),
        Command::Presets => print(&lists::presets(std::io::stdout().is_terminal())),
        Command::Show { options, flat } => {
            let text = |patch| if flat { preset::to_flat_text(&patch) } else { preset::to_text(&patch) };
            options.patch(Patch::default()).and_then(|patch| print(&text(patch)))
        }
        Command::Models => print(&lists::models()),
        Command::Params { markdown } => print(&if markdown { lists::params_page() } else { lists::params() }),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    console::report("error", &format!("{error:#}"));
    ExitCode::FAILURE
}
