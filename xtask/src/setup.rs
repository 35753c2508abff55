//! Installs what the tasks need besides Rust: Debian packages, a Python environment and a virtual display.

use crate::shell::{command, output, run, text_output};
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The packages of the audio headers that `octavolt play` is built with.
pub const AUDIO_HEADERS: &str = "pkg-config libasound2-dev libjack-jackd2-dev|libjack-dev";
/// A C++ compiler, which MTS-ESP's client library needs.
pub const COMPILER: &str = "g++|clang";
/// A headless X server, and the libraries that the editor and pedalboard load at run time.
pub const VIRTUAL_DISPLAY: &str = "xvfb xauth libgl1 libgl1-mesa-dri libglx-mesa0 libegl1 libegl-mesa0 libx11-xcb1 libxcursor1 libxkbcommon-x11-0 libatomic1";

/// Installs whichever of these Debian packages are missing; `a|b` accepts either. Without apt it only lists them.
pub fn system_packages(names: &str) -> Result<()> {
    if !cfg!(target_os = "linux") {
        return Ok(());
    }
    if output(&mut command("apt-get --version")).is_err() {
        eprintln!("note: this needs your system's equivalents of these Debian packages: {names}");
        return Ok(());
    }
    let is_installed = |name: &str| {
        text_output(command("dpkg-query --show -f ${Status}").arg(name))
            .is_ok_and(|status| status.contains("ok installed"))
    };
    let missing = names.split_whitespace().filter(|either| !either.split('|').any(is_installed));
    let missing: Vec<&str> = missing.filter_map(|either| either.split('|').next()).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let sudo = if text_output(&mut command("id -u"))?.trim() == "0" { "" } else { "sudo" };
    let apt = format!("{sudo} env DEBIAN_FRONTEND=noninteractive apt-get -qq");
    run(command(&apt).arg("update"))?;
    run(command(&apt).args(["install", "--yes", "--no-install-recommends"]).args(missing))
}

/// Creates the virtual environment `venv` if needed, and runs `pip install` in it. Returns its interpreter.
pub fn python(venv: &Path, pip_arguments: &str) -> Result<PathBuf> {
    let (system, inner) = if cfg!(windows) { ("python", "Scripts/python.exe") } else { ("python3", "bin/python") };
    let python = venv.join(inner);
    if output(Command::new(&python).args(["-m", "pip", "--version"])).is_err() {
        if output(Command::new(system).args(["-c", "import ensurepip"])).is_err() {
            system_packages("python3 python3-venv")?;
        }
        run(Command::new(system).args(["-m", "venv", "--clear"]).arg(venv))?;
    }
    let arguments = format!("-m pip install --quiet --no-compile {pip_arguments}");
    run(Command::new(&python).args(arguments.split_whitespace()))?;
    Ok(python)
}

/// Builds a command that needs a display. On Linux it gets a virtual one, so that no window disturbs the user.
pub fn with_display(line: &str) -> Command {
    if !cfg!(target_os = "linux") {
        return command(line);
    }
    let mut command = command("xvfb-run --auto-servernum");
    command.args(["--server-args", "-screen 0 2500x1600x24 -noreset"]).args(line.split_whitespace());
    // Keep the user's desktop from handling file dialogs, and its screen reader from starting threads.
    command.env("OCTAVOLT_BUILT_IN_DIALOG", "1").env("DBUS_SESSION_BUS_ADDRESS", "disabled:");
    command
}
