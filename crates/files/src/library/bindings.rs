//! Reads and writes MIDI learn bindings as text, with a controller's number and a parameter's name on each line.

use super::numbered;
use crate::disk;
use anyhow::{Context, Error, Result, ensure};
use octavolt_engine::cc;
use octavolt_patch::{Bindings, ParamId};
use std::path::Path;

fn add(line: &str, bindings: &mut Bindings) -> Result<()> {
    let Some((number, name)) = numbered::parse(line, 0..=127)? else { return Ok(()) };
    let id = ParamId::find(name).map_err(Error::msg)?;
    ensure!(cc::can_learn(number), "controller {number} has a fixed meaning in MIDI");
    ensure!(!bindings.values().any(|&other| other == id), "{} has a controller already", id.spec().name);
    ensure!(bindings.insert(number, id).is_none(), "controller {number} has a parameter already");
    Ok(())
}

/// Reads a bindings file. One invalid line rejects the whole file, because it would replace all learned bindings.
pub fn read(path: &Path) -> Result<Bindings> {
    let (text, mut bindings) = (numbered::read(path)?.text, Bindings::new());
    for (line_number, line) in (1..).zip(text.lines()) {
        add(line, &mut bindings).with_context(|| format!("{}: line {line_number}", path.display()))?;
    }
    Ok(bindings)
}

pub fn write(path: &Path, bindings: &Bindings) -> Result<()> {
    let mut text = format!("# Octavolt MIDI bindings\n{}", numbered::version_line());
    text.extend(bindings.iter().map(|(number, id)| format!("{number} {}\n", id.spec().name)));
    disk::write(path, text.as_bytes())
}
