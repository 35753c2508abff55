//! Octavolt's tasks. Run `cargo xtask help`.

mod bench;
mod check;
mod demo;
mod dist;
mod install;
mod oscillators;
mod project;
mod setup;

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
    /// Packs both bundles, the command, the manual and the licences into target/dist
    Dist,
    /// Sets up what it needs, and runs every check
    Test,
    /// Measures the built CLAP beside amsynth, synthv1 and Vital, and against its targets
    Bench {
        /// Also writes the tables into docs/performance.md
        #[arg(long)]
        write: bool,
    },
    #[command(hide = true)]
    BenchPart { part: bench::Part },
    /// Measures every oscillator model, and rewrites docs/oscillators.md and its pictures
    Oscillators,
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
        Task::Dist => dist::pack(&project),
        Task::Test => check::run_all(&project),
        Task::Bench { write } => bench::run(&project, write),
        Task::BenchPart { part } => bench::run_part(&project, part),
        Task::Oscillators => oscillators::run(&project),
        Task::Bundle { arguments } => project.bundle_with(&arguments[0], &arguments[1..]),
    }
}
