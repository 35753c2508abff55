//! `cargo xtask test`: every check.

use crate::project::{Project, command, output, run};
use crate::setup;
use anyhow::Result;
use std::process::Command;

const TEST: &str = "cargo test --locked --workspace --all-features";

pub fn run_all(project: &Project) -> Result<()> {
    setup::system_packages(&format!("{} {}", setup::AUDIO_HEADERS, setup::VIRTUAL_DISPLAY))?;
    for tool in ["fmt", "clippy"] {
        if output(command("cargo").args([tool, "--version"])).is_err() {
            run(command("rustup component add").arg(tool.replace("fmt", "rustfmt")))?;
        }
    }
    let python = setup::python(project, "--requirement tools/requirements.txt")?;

    run(&mut command("cargo fmt --all --check"))?;
    run(&mut command("cargo clippy --locked --workspace --all-targets --all-features -- -D warnings"))?;
    for tool in ["ruff format --check --no-cache", "ruff check --no-cache", "mypy --cache-dir ../target/mypy"] {
        run(Command::new(&python).arg("-m").args(tool.split(' ')).arg(".").current_dir("tools"))?;
    }

    // The debug library checks every sum for overflow, and aborts if the audio thread allocates.
    run(&mut command(TEST))?;

    // Then the bundles that users get, with the tests that need pedalboard or a display.
    let [clap, _] = project.bundle()?;
    let mut release = setup::with_display(&format!("{TEST} --test product --test window -- --include-ignored"));
    run(release.env("OCTAVOLT_CLAP", &clap).env("OCTAVOLT_PYTHON", &python))?;

    if output(&mut command("clap-validator --version")).is_ok() {
        run(command("clap-validator validate --only-failed").arg(&clap))
    } else {
        eprintln!("note: clap-validator is not on PATH, so it was not run");
        Ok(())
    }
}
