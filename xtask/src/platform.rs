//! Describes the target platforms, and sets up the toolchains that build for them.

use crate::setup;
use crate::shell::{command, output, run, text_output};
use anyhow::{Result, bail};
use std::process::Command;

pub const ARM_LINUX: &str = "aarch64-unknown-linux-gnu";
pub const WINDOWS: &str = "x86_64-pc-windows-gnu";
pub const MACS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];
/// Debian's Rust packages. They include the standard library's source, so they can build it for any target.
const DEBIAN_RUST: &str = "rustc-web cargo-web rust-web-src rust-web-clippy";

pub struct Platform {
    pub triple: String,
    pub is_host: bool,
    builds_std: bool,
}

impl Platform {
    pub fn host() -> Result<Self> {
        let triple = text_output(&mut command("rustc --print host-tuple"))?.trim().into();
        Ok(Self { triple, is_host: true, builds_std: false })
    }

    /// Installs the compiler and the standard library that are needed to build for `triple`.
    pub fn prepare(triple: &str) -> Result<Self> {
        let host = Self::host()?;
        if triple == host.triple {
            return Ok(host);
        }
        match triple {
            ARM_LINUX => setup::system_packages("g++-aarch64-linux-gnu libc6-dev-arm64-cross")?,
            WINDOWS => setup::system_packages("g++-mingw-w64-x86-64")?,
            _ => {}
        }
        let builds_std = match run(command("rustup target add").arg(triple)) {
            Ok(()) => false,
            Err(_) if output(&mut command("apt-get --version")).is_ok() => {
                setup::system_packages(DEBIAN_RUST).map(|()| true)?
            }
            Err(error) => bail!("there is no standard library for {triple}: {error:#}"),
        };
        Ok(Self { triple: triple.into(), is_host: false, builds_std })
    }

    /// Returns the architecture as Rust names it, such as `x86_64`.
    pub fn architecture(&self) -> &str {
        self.triple.split('-').next().unwrap_or_default()
    }

    pub fn system(&self) -> &'static str {
        let systems = [("windows", "windows"), ("darwin", "macos")];
        systems.into_iter().find(|system| self.triple.contains(system.0)).map_or("linux", |system| system.1)
    }

    pub fn program(&self, name: &str) -> String {
        format!("{name}{}", if self.system() == "windows" { ".exe" } else { "" })
    }

    /// Returns the file name of the plugin's library, before it is bundled.
    pub fn library(&self) -> &'static str {
        match self.system() {
            "windows" => "octavolt.dll",
            "macos" => "liboctavolt.dylib",
            _ => "liboctavolt.so",
        }
    }

    /// Returns a Cargo command, such as `build --release`, that targets this platform.
    pub fn cargo(&self, line: &str) -> Command {
        let mut cargo = Command::new(if self.builds_std { "/usr/bin/cargo" } else { "cargo" });
        cargo.args(line.split_whitespace()).arg("--locked");
        // Without `--target`, a build for the host shares its files with a plain `cargo build`.
        if !self.is_host {
            cargo.args(["--target", &self.triple]);
        }
        if self.builds_std {
            // Cargo looks for subcommands in rustup's folder first unless that is on PATH, so list it after Debian's.
            let cargo_home =
                std::env::var_os("CARGO_HOME").map(Into::into).or(dirs::home_dir().map(|home| home.join(".cargo")));
            let rustup_bin = cargo_home.unwrap_or_default().join("bin");
            let path = format!("/usr/bin:{}:{}", std::env::var("PATH").unwrap_or_default(), rustup_bin.display());
            cargo.arg("-Zbuild-std").envs([("RUSTC", "/usr/bin/rustc"), ("RUSTC_BOOTSTRAP", "1"), ("PATH", &path)]);
        }
        if self.triple == ARM_LINUX && !self.is_host {
            cargo.env(self.config_variable("LINKER"), "aarch64-linux-gnu-gcc");
        }
        cargo
    }

    /// Returns the name of the environment variable that overrides a Cargo setting for this target.
    pub fn config_variable(&self, name: &str) -> String {
        format!("CARGO_TARGET_{}_{name}", self.triple.to_uppercase().replace('-', "_"))
    }
}
