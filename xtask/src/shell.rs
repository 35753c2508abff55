//! Runs other programs, and copies, removes and edits files.

use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::Command;
use walkdir::WalkDir;

/// Builds a command by splitting `line` at whitespace, so no argument may contain a space.
pub fn command(line: &str) -> Command {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or_default());
    command.args(words);
    command
}

fn command_line(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}

pub fn run(command: &mut Command) -> Result<()> {
    eprintln!("$ {}", command_line(command));
    let status = command.status().with_context(|| format!("cannot start `{}`", command_line(command)))?;
    ensure!(status.success(), "`{}` failed ({status})", command_line(command));
    Ok(())
}

pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output().with_context(|| format!("cannot start `{}`", command_line(command)))?;
    ensure!(output.status.success(), "`{}` failed: {}", command_line(command), String::from_utf8_lossy(&output.stderr));
    Ok(output.stdout)
}

pub fn text_output(command: &mut Command) -> Result<String> {
    Ok(String::from_utf8(output(command)?)?)
}

/// Copies a file, or a folder with all its subfolders.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    for entry in WalkDir::new(from).follow_links(true) {
        let entry = entry?;
        let target = if entry.depth() == 0 { to.to_owned() } else { to.join(entry.path().strip_prefix(from)?) };
        let copied = match entry.file_type().is_dir() {
            true => std::fs::create_dir_all(&target),
            false => std::fs::copy(entry.path(), &target).map(drop),
        };
        copied.with_context(|| format!("cannot copy {} to {}", entry.path().display(), target.display()))?;
    }
    Ok(())
}

/// Removes a file, a link or a folder. Returns whether it existed.
pub fn remove(path: &Path) -> Result<bool> {
    let Ok(metadata) = path.symlink_metadata() else { return Ok(false) };
    let removed = if metadata.is_dir() { std::fs::remove_dir_all(path) } else { std::fs::remove_file(path) };
    removed.map(|()| true).with_context(|| format!("cannot remove {}", path.display()))
}

/// Replaces the text between `<!-- name -->` and `<!-- end -->` in a page of the manual.
pub fn fill_in(page: &str, name: &str, text: &str) -> Result<()> {
    let (old, marker) = (std::fs::read_to_string(page)?, format!("<!-- {name} -->\n"));
    let parts = old.split_once(&marker).and_then(|(before, rest)| Some((before, rest.split_once("<!-- end -->")?.1)));
    let (before, after) = parts.with_context(|| format!("{page} lacks <!-- {name} --> or its <!-- end -->"))?;
    let temporary = format!("{page}.new");
    std::fs::write(&temporary, format!("{before}{marker}{text}<!-- end -->{after}"))?;
    Ok(std::fs::rename(temporary, page)?)
}
