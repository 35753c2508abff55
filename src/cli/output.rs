//! Checks and writes a render's destination. It never replaces an input, or a file of another format.

use anyhow::{Context, Result, bail, ensure};
use octavolt_files::audio_writer::Container;
use octavolt_files::disk;
use std::fs::File;
use std::io::{ErrorKind, IsTerminal, Read, Seek, Write};
use std::path::Path;

pub struct Output<'a> {
    /// The file to write, or `None` for standard output.
    pub path: Option<&'a Path>,
    pub container: Container,
}

fn detect_container(start: &[u8]) -> Option<Container> {
    match (start.get(..4)?, start.get(8..12)) {
        (b"RIFF" | b"RIFX" | b"RF64" | b"BW64", Some(b"WAVE")) => Some(Container::Wav),
        (b"fLaC", _) => Some(Container::Flac),
        _ => None,
    }
}

impl<'a> Output<'a> {
    pub fn new(path: &'a Path, mut inputs: impl Iterator<Item = &'a Path>) -> Result<Self> {
        if path == "-" {
            ensure!(
                !std::io::stdout().is_terminal(),
                "-o - would write audio to the terminal; pipe it, or name a file"
            );
            return Ok(Self { path: None, container: Container::Wav });
        }
        // Only regular files are opened: a pipe could block.
        let is_same = |input: &&Path| input.is_file() && same_file::is_same_file(input, path).unwrap_or(false);
        if let Some(input) = inputs.find(|input| path.is_file() && is_same(input)) {
            bail!("the output would overwrite the input {}", input.display());
        }
        ensure!(!path.is_dir(), "cannot write {}: it is a folder", path.display());
        let (container, name) = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("wav" | "wave") => (Container::Wav, "WAV"),
            Some("flac") => (Container::Flac, "FLAC"),
            _ => bail!("the output's name must end in .wav or .flac, and {} does not", path.display()),
        };
        if path.is_file() {
            let mut start = Vec::new();
            let result = File::open(path).and_then(|file| file.take(12).read_to_end(&mut start));
            result.with_context(|| format!("cannot tell what {} is, and so will not replace it", path.display()))?;
            let is_same_format = start.is_empty() || detect_container(&start) == Some(container);
            ensure!(
                is_same_format,
                "{} is not a {name} file, and so is not replaced; remove it, or take another name",
                path.display()
            );
        }
        Ok(Self { path: Some(path), container })
    }

    /// Calls `write` with a temporary file. Standard output gets that file once it is complete, so its header is right.
    pub fn write<T>(&self, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
        if let Some(path) = self.path {
            return disk::write_atomically(path, write);
        }
        let mut file = tempfile::tempfile().context("cannot make a temporary file")?;
        let result = write(&mut file)?;
        file.rewind()?;
        match std::io::copy(&mut file, &mut std::io::stdout()).and_then(|_| std::io::stdout().flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(error).context("cannot write to standard output")
            }
            _ => Ok(result),
        }
    }
}
