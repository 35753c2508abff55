//! Implements `cargo xtask cross`, which builds and tests for other systems as far as Debian can emulate them.

mod arm;
mod instructions;
mod macos;
mod windows;

use crate::project::Project;
use anyhow::{Result, ensure};
use clap::ValueEnum;

#[derive(Clone, Copy, ValueEnum)]
pub enum Part {
    /// Runs the DSP tests and checks the golden hashes, under qemu
    Arm,
    /// Counts the instructions of the NEON and AVX2 builds, under qemu
    Instructions,
    /// Packs the archive, and tests its hashes and its editor under Wine
    Windows,
    /// Runs clippy for both architectures
    Macos,
}

/// Runs the given parts, or all of them if none is given.
pub fn run_parts(project: &Project, parts: &[Part]) -> Result<()> {
    ensure!(cfg!(all(target_os = "linux", target_arch = "x86_64")), "this task needs Debian on x86-64");
    let parts = if parts.is_empty() { Part::value_variants() } else { parts };
    parts.iter().try_for_each(|part| match part {
        Part::Arm => arm::test(project),
        Part::Instructions => instructions::count(project),
        Part::Windows => windows::test(project),
        Part::Macos => macos::check(project),
    })
}
