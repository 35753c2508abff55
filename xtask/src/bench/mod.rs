//! Implements `cargo xtask bench`, which measures the built CLAP against other synths and against its targets.

mod comparison;
mod cost;
mod long_render;
mod peers;
mod targets;

pub use cost::{CHORD, REFERENCE};
pub use long_render::midi_file;

use crate::project::{BUNDLES, Project};
use crate::setup;
use crate::shell::{fill_in, text_output};
use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use serde::de::DeserializeOwned;
use std::process::Command;

/// A part of the benchmark. Each runs in its own process, because `OCTAVOLT_SIMD` selects the instruction set.
#[derive(Clone, Copy, ValueEnum)]
pub enum Part {
    Comparison,
    Targets,
    Models,
    Portable,
}

/// Runs one part in this process, and prints its results as JSON.
pub fn run_part(project: &Project, part: Part) -> Result<()> {
    let clap = project.target("bundled").join(BUNDLES[0]);
    let json = match part {
        Part::Comparison => serde_json::to_string(&comparison::table(project, &clap)?),
        Part::Targets => serde_json::to_string(&targets::all(&clap, &project.binary())?),
        Part::Portable => serde_json::to_string(&targets::portable(&clap)?),
        Part::Models => serde_json::to_string(&targets::models(&clap)?),
    };
    println!("{}", json?);
    Ok(())
}

/// Returns the instruction sets to time on this machine, as (name in tables, value of `OCTAVOLT_SIMD`).
pub fn instruction_sets() -> Vec<(&'static str, &'static str)> {
    #[cfg(target_arch = "x86_64")]
    match (is_x86_feature_detected!("avx512vl"), is_x86_feature_detected!("avx2")) {
        (true, _) => return vec![("AVX-512", "avx512"), ("AVX2", "avx2")],
        (_, true) => return vec![("AVX2", "avx2")],
        _ => {}
    }
    vec![if cfg!(target_arch = "aarch64") { ("NEON", "neon") } else { ("Portable", "portable") }]
}

impl Part {
    pub fn measure<T: DeserializeOwned>(self, set: &str) -> Result<T> {
        let value = self.to_possible_value().context("the part has no name")?;
        let name = value.get_name();
        eprintln!("Measuring the {name} on {set}");
        let mut child = Command::new(std::env::current_exe()?);
        child.args(["bench-part", name]).env("OCTAVOLT_SIMD", set);
        if let Self::Comparison = self {
            // synthv1 starts Qt. It also reads uninitialised memory, and may output NaN unless malloc returns zeros.
            child.envs([("QT_QPA_PLATFORM", "offscreen"), ("MALLOC_PERTURB_", "255")]);
        }
        Ok(serde_json::from_str(text_output(&mut child)?.lines().last().unwrap_or(""))?)
    }
}

fn hardware() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        info.lines().find(|line| line.starts_with(name)).and_then(|line| line.split(": ").nth(1)).unwrap_or("?")
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let machine = if field("flags").contains("hypervisor") { "virtual machine" } else { "machine" };
    let gigahertz = field("cpu MHz").parse().unwrap_or(0.0) / 1000.0;
    format!("Measured on a {cores}-core {machine}: {} at {gigahertz:.1} GHz.\n", field("model name"))
}

pub fn run(project: &Project, write: bool) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "the benchmark needs Debian's amsynth and synthv1");
    setup::system_packages("amsynth synthv1-lv2")?;
    project.bundle()?;
    let sets = instruction_sets();
    let columns =
        sets.iter().map(|set| Part::Targets.measure::<Vec<targets::Row>>(set.1)).collect::<Result<Vec<_>>>()?;
    let names: String = sets.iter().map(|set| format!(" {} |", set.0)).collect();
    let mut table = format!("| Case | Target |{names}\n|---|---|{}\n", "---|".repeat(sets.len()));
    for (index, (case, target, ..)) in columns[columns.len() - 1].iter().enumerate() {
        let cell = |(_, _, figure, is_met): &targets::Row| {
            format!(" {}{} |", figure.split(' ').next().unwrap_or(""), if *is_met { "" } else { " **missed**" })
        };
        let cells: String = columns.iter().map(|column| cell(&column[index])).collect();
        table += &format!("| {case} | {target} |{cells}\n");
    }
    let sections = [
        ("hardware", hardware()),
        ("comparison", Part::Comparison.measure(sets[0].1)?),
        ("targets", table),
        ("portable", Part::Portable.measure("portable")?),
        ("render", long_render::table(project)?),
    ];
    for (name, text) in sections {
        println!("{text}");
        if write {
            fill_in("docs/performance.md", name, &text)?;
        }
    }
    Ok(())
}
