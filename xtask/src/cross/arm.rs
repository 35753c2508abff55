//! Builds for 64-bit ARM Linux, and runs the tests under qemu.

use crate::platform::{ARM_LINUX, Platform};
use crate::project::Project;
use crate::setup;
use crate::shell::run;
use anyhow::Result;

pub const EMULATOR: &str = "qemu-aarch64";
/// The environment variable that tells qemu where ARM's C library is.
pub const LIBRARIES: (&str, &str) = ("QEMU_LD_PREFIX", "/usr/aarch64-linux-gnu");

/// Builds the plugin, the command and the product tests in one Cargo run.
pub fn build() -> Result<Platform> {
    setup::system_packages("qemu-user")?;
    let arm = Platform::prepare(ARM_LINUX)?;
    run(&mut arm.cargo("build --release --lib --bin octavolt --test product"))?;
    Ok(arm)
}

pub fn test(project: &Project) -> Result<()> {
    let arm = build()?;
    let tests = |line: &str| {
        let mut cargo = arm.cargo(line);
        cargo.env(arm.config_variable("RUNNER"), EMULATOR).envs([LIBRARIES]);
        cargo
    };
    run(&mut tests("test --package octavolt-dsp --lib"))?;

    let [clap, _] = project.bundle_into(&project.target("cross/arm"), &arm, &project.artifact(&arm, arm.library()))?;
    let mut product = tests("test --release --test product");
    product.args(["--", "released::", "determinism::", "the_same_bits_as_in_the_clap"]);
    product.env("OCTAVOLT_COMMAND", project.artifact(&arm, "octavolt"));
    run(product.env("OCTAVOLT_CLAP", clap).env("OCTAVOLT_EMULATOR", EMULATOR))
}
