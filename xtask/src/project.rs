//! Where things are, and running other programs.

use anyhow::{Context, Result, ensure};
use cargo_metadata::{Metadata, MetadataCommand};
use std::path::{Path, PathBuf};
use std::process::Command;

pub const BUNDLES: [&str; 2] = ["Octavolt.clap", "Octavolt.vst3"];

pub struct Project {
    pub metadata: Metadata,
}

impl Project {
    /// Also makes the project's root the working directory.
    pub fn enter() -> Result<Self> {
        std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
        Ok(Self { metadata: MetadataCommand::new().no_deps().exec()? })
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
        Ok(BUNDLES.map(|name| self.target("bundled").join(name)))
    }

    /// `arguments` are those of `cargo build`.
    pub fn bundle_with(&self, package: &str, arguments: &[String]) -> Result<()> {
        nice_plug_xtask::build(&[package.to_owned()], arguments)?;
        nice_plug_xtask::bundle(self.metadata.target_directory.as_std_path(), package, arguments, false)
    }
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
