//! Builds, installs, tests, measures and packages Octavolt. Run `cargo xtask help` for the list of tasks.

mod bench;
mod check;
mod circuits;
mod cross;
mod demo;
mod dist;
mod install;
mod mac;
mod oscillators;
mod platform;
mod project;
mod setup;
mod shell;

use anyhow::Result;
use clap::Parser;
use project::Project;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Builds both bundles, installs them for this user, and plays the demo through the CLAP
    Install,
    /// Removes the installed bundles
    Uninstall,
    /// Packs both bundles, the command, the manual, the changelog and the licences into target/dist
    Dist {
        /// Builds for another target, such as x86_64-pc-windows-gnu
        #[arg(long)]
        target: Option<String>,
    },
    /// Installs any missing tools, and runs every check
    Test {
        /// Runs every case of the long sweeps instead of a sample
        #[arg(long)]
        thorough: bool,
    },
    /// Checks this system's bundles against the golden hashes, on each instruction set that it supports
    Hashes,
    /// On Debian, builds for ARM, Windows and macOS, and runs the tests that can be emulated
    Cross {
        /// The parts to run; all of them by default
        parts: Vec<cross::Part>,
    },
    /// Measures the built CLAP against amsynth, synthv1 and Vital, and against its performance targets
    Bench {
        /// Also writes the tables into docs/performance.md
        #[arg(long)]
        write: bool,
    },
    #[command(hide = true)]
    BenchPart { part: bench::Part },
    /// Measures every oscillator model, and rewrites docs/oscillators.md and its pictures
    Oscillators,
    /// Simulates the filters' circuits with ngspice, and rewrites the stored results and docs/filters.md
    Circuits,
    /// Builds the bundles into target/bundled, as in `bundle octavolt --release`
    Bundle {
        #[arg(allow_hyphen_values = true, trailing_var_arg = true, required = true)]
        arguments: Vec<String>,
    },
}

fn main() -> Result<()> {
    let (task, project) = (Task::parse(), Project::enter()?);
    match task {
        Task::Install => install::install(&project),
        Task::Uninstall => install::uninstall(),
        Task::Dist { target } => dist::pack(&project, target.as_deref()).map(drop),
        Task::Test { thorough } => check::run_all(&project, thorough),
        Task::Hashes => check::hashes(&project),
        Task::Cross { parts } => cross::run_parts(&project, &parts),
        Task::Bench { write } => bench::run(&project, write),
        Task::BenchPart { part } => bench::run_part(&project, part),
        Task::Oscillators => oscillators::run(&project),
        Task::Circuits => circuits::run(&project),
        Task::Bundle { arguments } => project.bundle_with(&arguments[0], &arguments[1..]),
    }
}
