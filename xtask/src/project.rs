//! Where things are, and running other programs.

use crate::mac;
use crate::platform::Platform;
use anyhow::{Context, Result, ensure};
use cargo_metadata::{Metadata, MetadataCommand};
use std::path::{Path, PathBuf};
use std::process::Command;

pub const BUNDLES: [&str; 2] = ["Octavolt.clap", "Octavolt.vst3"];

pub struct Project {
    pub metadata: Metadata,
}

impl Project {
    /// Also makes the project's root the working directory, and hides the user's presets and defaults from every task.
    pub fn enter() -> Result<Self> {
        std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
        let project = Self { metadata: MetadataCommand::new().no_deps().exec()? };
        let presets = project.target("user-presets");
        remove(&presets)?;
        // SAFETY: no other thread has been started yet.
        unsafe { std::env::set_var("OCTAVOLT_PRESETS", presets) };
        Ok(project)
    }

    pub fn target(&self, path: &str) -> PathBuf {
        self.metadata.target_directory.join(path).into()
    }

    /// The command that [`Self::bundle`] has built.
    pub fn binary(&self) -> PathBuf {
        self.target(&format!("release/octavolt{}", std::env::consts::EXE_SUFFIX))
    }

    /// Builds both bundles for release. Returns their paths, in the order of [`BUNDLES`].
    pub fn bundle(&self) -> Result<[PathBuf; 2]> {
        self.bundle_with("octavolt", &["--release".to_owned()])?;
        Ok(self.bundles())
    }

    fn bundles(&self) -> [PathBuf; 2] {
        BUNDLES.map(|name| self.target("bundled").join(name))
    }

    /// `arguments` are those of `cargo build`.
    pub fn bundle_with(&self, package: &str, arguments: &[String]) -> Result<()> {
        nice_plug_xtask::build(&[package.to_owned()], arguments)?;
        nice_plug_xtask::bundle(self.metadata.target_directory.as_std_path(), package, arguments, false)?;
        finish(&self.bundles())
    }

    /// What a release build for this platform has made under this name.
    pub fn built(&self, platform: &Platform, name: &str) -> PathBuf {
        self.target(if platform.is_host { "" } else { &platform.triple }).join("release").join(name)
    }

    /// Makes both bundles in `folder`, from the library that has been built for this platform.
    pub fn bundle_into(&self, folder: &Path, platform: &Platform, library: &Path) -> Result<[PathBuf; 2]> {
        // The bundler works in a folder like Cargo's, and the real one has this machine's own bundles.
        let scratch = self.target("bundling");
        remove(&scratch)?;
        let release = scratch.join(&platform.triple).join("release");
        std::fs::create_dir_all(&release)?;
        copy(library, &release.join(platform.library()))?;
        let arguments = ["--release", "--target", &platform.triple].map(String::from);
        nice_plug_xtask::bundle(&scratch, "octavolt", &arguments, false)?;
        std::fs::create_dir_all(folder)?;
        for name in BUNDLES {
            remove(&folder.join(name))?;
            std::fs::rename(scratch.join("bundled").join(name), folder.join(name))?;
        }
        let bundles = BUNDLES.map(|name| folder.join(name));
        finish(&bundles).map(|()| bundles)
    }
}

fn finish(bundles: &[PathBuf]) -> Result<()> {
    let mut for_macs = bundles.iter().filter(|bundle| bundle.join("Contents/Info.plist").exists());
    for_macs.try_for_each(|bundle| mac::describe(bundle).and_then(|()| mac::sign(bundle)))
}

/// A command from its words. None of them may contain a space.
pub fn command(line: &str) -> Command {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or_default());
    command.args(words);
    command
}

fn describe(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}

pub fn run(command: &mut Command) -> Result<()> {
    eprintln!("$ {}", describe(command));
    let status = command.status().with_context(|| format!("cannot start `{}`", describe(command)))?;
    ensure!(status.success(), "`{}` failed ({status})", describe(command));
    Ok(())
}

pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output().with_context(|| format!("cannot start `{}`", describe(command)))?;
    ensure!(output.status.success(), "`{}` failed: {}", describe(command), String::from_utf8_lossy(&output.stderr));
    Ok(output.stdout)
}

pub fn text_output(command: &mut Command) -> Result<String> {
    Ok(String::from_utf8(output(command)?)?)
}

/// Copies a file, or a folder with all that is in it.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    if !from.is_dir() {
        return std::fs::copy(from, to)
            .map(drop)
            .with_context(|| format!("cannot copy {} to {}", from.display(), to.display()));
    }
    std::fs::create_dir_all(to)?;
    from.read_dir()?.try_for_each(|entry| {
        entry.map_err(Into::into).and_then(|entry| copy(&entry.path(), &to.join(entry.file_name())))
    })
}

/// Removes a file, a link or a folder. Returns whether there was one.
pub fn remove(path: &Path) -> Result<bool> {
    let Ok(metadata) = path.symlink_metadata() else { return Ok(false) };
    let removed = if metadata.is_dir() { std::fs::remove_dir_all(path) } else { std::fs::remove_file(path) };
    removed.map(|()| true).with_context(|| format!("cannot remove {}", path.display()))
}

/// Replaces what stands between `<!-- name -->` and `<!-- end -->` in a page.
pub fn fill_in(page: &str, name: &str, text: &str) -> Result<()> {
    let (old, marker) = (std::fs::read_to_string(page)?, format!("<!-- {name} -->\n"));
    let parts = old.split_once(&marker).and_then(|(before, rest)| Some((before, rest.split_once("<!-- end -->")?.1)));
    let (before, after) = parts.with_context(|| format!("{page} has no place for the {name}"))?;
    let unfinished = format!("{page}.new");
    std::fs::write(&unfinished, format!("{before}{marker}{text}<!-- end -->{after}"))?;
    Ok(std::fs::rename(unfinished, page)?)
}
