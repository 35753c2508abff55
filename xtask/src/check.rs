//! Implements `cargo xtask test`, which runs every check, and `cargo xtask hashes`.

use crate::project::Project;
use crate::shell::{command, output, run};
use crate::{bench, setup};
use anyhow::Result;
use std::collections::BTreeSet;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::process::Command;

/// The test command. It excludes xtask, which has no tests and would only be built a second time.
const TEST: &str = "cargo test --locked --workspace --exclude xtask --all-features";
/// The modules of slow audio measurements. They run only on the release build, which gives the same audio.
const MEASUREMENTS: &str = "changes circuits clicks compressor distortion effects envelopes_and_shapes eq factory filters \
    generators oscillator_models oscillators phaser_flanger rack recipes sample_rates spectra timing";
/// The slow tests in other modules, which also run only on the release build.
const SLOW_TESTS: &str = "released::each_preset command::the_demo modulation::modulating_a_parameter \
    arpeggiator::it_stays_on_the_hosts_beat wave_files::position_runs wave_files::a_sample_plays";
/// The measurements that look for overflow, and therefore run on the debug build too.
const EXTREMES: &str = "bounded stay_in_range";

pub fn run_all(project: &Project, is_thorough: bool) -> Result<()> {
    let thorough = is_thorough.then_some(("OCTAVOLT_THOROUGH", "1"));
    setup::system_packages(&format!("{} {} {}", setup::COMPILER, setup::AUDIO_HEADERS, setup::VIRTUAL_DISPLAY))?;
    for tool in ["fmt", "clippy"] {
        if output(command("cargo").args([tool, "--version"])).is_err() {
            run(command("rustup component add").arg(tool.replace("fmt", "rustfmt")))?;
        }
    }
    let python = setup::python(&project.target("python"), "--requirement tools/requirements.txt")?;

    run(&mut command("cargo fmt --all --check"))?;
    run(&mut command("cargo clippy --locked --workspace --all-targets --all-features -- -D warnings"))?;
    for tool in ["ruff format --check --no-cache", "ruff check --no-cache", "mypy --cache-dir ../target/mypy"] {
        run(Command::new(&python).arg("-m").args(tool.split(' ')).arg(".").current_dir("tools"))?;
    }

    // The debug library checks all arithmetic for overflow, and aborts if the audio thread allocates.
    let long =
        MEASUREMENTS.split(' ').map(|module| format!("{module}::")).chain(SLOW_TESTS.split(' ').map(String::from));
    let skipped = long.flat_map(|filter| ["--skip".to_owned(), filter]);
    run(command(&TEST.replace(" test ", " build ")).args(["--lib", "--bins", "--tests"]))?;
    let debug = |name: String| project.target("debug").join(name);
    let products = [
        ("OCTAVOLT_CLAP", debug(format!("{DLL_PREFIX}octavolt{DLL_SUFFIX}"))),
        ("OCTAVOLT_COMMAND", debug(format!("octavolt{EXE_SUFFIX}"))),
    ];
    for targets in ["--lib --bins --test playing", "--doc", &format!("--test product -- {EXTREMES}")] {
        run(command(&format!("{TEST} {targets}")).envs(products.clone()).envs(thorough))?;
    }
    run(command(&format!("{TEST} --test product --")).args(skipped).envs(products).envs(thorough))?;

    // Test the release bundles, including the tests that need pedalboard or a display.
    let [clap, _] = project.bundle()?;
    let mut release = setup::with_display(&format!(
        "{TEST} --test product --test window --test editor --test no_opengl -- --include-ignored"
    ));
    release.env("OCTAVOLT_CLAP", &clap).env("OCTAVOLT_COMMAND", project.binary());
    run(release.env("OCTAVOLT_PYTHON", &python).envs(thorough))?;

    if output(&mut command("clap-validator --version")).is_ok() {
        run(command("clap-validator validate --only-failed").arg(&clap))
    } else {
        eprintln!("note: clap-validator is not on PATH, so it was not run");
        Ok(())
    }
}

pub fn hashes(project: &Project) -> Result<()> {
    let [clap, _] = project.bundle()?;
    let sets = BTreeSet::from_iter(bench::instruction_sets().into_iter().map(|set| set.1).chain(["portable"]));
    for missing in ["avx2", "avx512"].into_iter().filter(|set| cfg!(target_arch = "x86_64") && !sets.contains(set)) {
        eprintln!("note: the hashes skip {missing}, which this processor lacks");
    }
    for set in sets {
        let mut tests = command("cargo test --locked --test product released::");
        run(tests.env("OCTAVOLT_CLAP", &clap).env("OCTAVOLT_COMMAND", project.binary()).env("OCTAVOLT_SIMD", set))?;
    }
    Ok(())
}
