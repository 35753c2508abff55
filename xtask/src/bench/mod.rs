//! `cargo xtask bench`: the built CLAP beside its peers, and against its targets.

mod comparison;
mod cost;
mod long_render;
mod peers;
mod targets;

pub use cost::{CHORD, REFERENCE};

use crate::project::{BUNDLES, Project};
use crate::setup;
use crate::shell::{fill_in, text_output};
use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use serde::de::DeserializeOwned;
use std::process::Command;

/// A part that runs in a process of its own, because the environment chooses the instruction set.
#[derive(Clone, Copy, ValueEnum)]
pub enum Part {
    Comparison,
    Targets,
    Models,
    Portable,
}

/// Prints the part's results as JSON.
pub fn run_part(project: &Project, part: Part) -> Result<()> {
    let clap = project.target("bundled").join(BUNDLES[0]);
    let json = match part {
        Part::Comparison => serde_json::to_string(&comparison::table(
            &clap,
            &setup::python(&project.target("python"), "numpy vita==0.1.0")?,
        )?),
        Part::Targets => serde_json::to_string(&targets::all(&clap, &project.binary())?),
        Part::Portable => serde_json::to_string(&targets::portable(&clap)?),
        Part::Models => serde_json::to_string(&targets::models(&clap)?),
    };
    println!("{}", json?);
    Ok(())
}

/// The instruction sets that are worth timing here, by their names in tables and in the environment.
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
    format!(
        "Measured on a {cores}-core {machine}: {} at {:.1} GHz.\n",
        field("model name"),
        field("cpu MHz").parse().unwrap_or(0.0) / 1000.0
    )
}

pub fn run(project: &Project, write: bool) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "the benchmark needs Debian's amsynth and synthv1");
    setup::system_packages("amsynth synthv1-lv2")?;
    project.bundle()?;
    let sets = instruction_sets();
    let columns =
        sets.iter().map(|set| Part::Targets.measure::<Vec<targets::Row>>(set.1)).collect::<Result<Vec<_>>>()?;
    let mut table = format!(
        "| Case | Target |{}\n|---|---|{}\n",
        sets.iter().map(|set| format!(" {} |", set.0)).collect::<String>(),
        "---|".repeat(sets.len())
    );
    for (index, (case, target, ..)) in columns[columns.len() - 1].iter().enumerate() {
        let cell = |(_, _, figure, is_met): &targets::Row| {
            format!(" {}{} |", figure.split(' ').next().unwrap_or(""), if *is_met { "" } else { " **missed**" })
        };
        table += &format!(
            "| {case} | {target} |{}\n",
            columns.iter().map(|column| cell(&column[index])).collect::<String>()
        );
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
