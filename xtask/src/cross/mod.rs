//! `cargo xtask cross`: the other systems, as far as Debian can build and run them.

mod arm;
mod instructions;
mod macos;
mod windows;

use crate::project::Project;
use anyhow::{Result, ensure};
use clap::ValueEnum;

#[derive(Clone, Copy, ValueEnum)]
pub enum Part {
    /// The primitives' tests and the golden hashes, under qemu
    Arm,
    /// The instructions that NEON and AVX2 take, counted under qemu
    Instructions,
    /// The archive, its hashes and its editor, under Wine
    Windows,
    /// Clippy for both processors
    Macos,
}

/// With no part named, it runs all of them.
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
