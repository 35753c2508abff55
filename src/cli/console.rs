//! Handles the command's terminal: its output, its warnings and errors, and Ctrl-C.

use anyhow::Result;
use octavolt_patch::names::escaped;
use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Prints a message to standard error. Paths and file contents may hold anything, so it is escaped and shortened.
pub fn report(severity: &str, message: &str) {
    const MAX_LINE_CHARS: usize = 600;
    let shorten = |line: &str| {
        let chars = Vec::from_iter(line.chars());
        let Some(extra @ 1..) = chars.len().checked_sub(MAX_LINE_CHARS) else { return line.to_owned() };
        // The middle of the line is dropped, because an error's cause comes last.
        String::from_iter([&chars[..MAX_LINE_CHARS / 2], &['…'], &chars[MAX_LINE_CHARS / 2 + extra..]].concat())
    };
    eprintln!("{severity}: {}", Vec::from_iter(message.split('\n').map(|line| escaped(&shorten(line)))).join("\n"));
}

pub fn warn(message: &str) {
    report("warning", message);
}

/// Makes the first Ctrl-C set a flag, so that a render can stop with an error and remove its unfinished file. A second
/// Ctrl-C exits at once.
pub fn catch_interrupt() {
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Prints to standard output. A reader that stops early, such as `head`, is not an error.
pub fn print(text: &str) -> Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
