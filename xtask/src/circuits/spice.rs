//! Runs ngspice on a netlist in `tests/circuits`, and parses its output.

use crate::shell::{command, text_output};
use anyhow::{Context, Result};
use std::path::Path;

/// A netlist with the settings of its controls.
pub struct Circuit<'a> {
    pub netlist: &'a str,
    pub cutoff: f64,
    /// The resonance, from 0 to 1.
    pub resonance: f64,
    pub shape: f64,
    pub is_highpass: bool,
    /// The path to which the SPICE input deck is written.
    pub deck: &'a Path,
}

impl Circuit<'_> {
    /// Runs an analysis with `source` as the input voltage, and returns the rows of numbers that ngspice prints.
    fn run(&self, source: &str, analysis: &str) -> Result<Vec<Vec<f64>>> {
        let Self { netlist, cutoff, resonance, shape, .. } = self;
        let deck = format!(
            "{netlist}\n.param cutoff={cutoff} resonance={resonance} shape={shape} highpass={}\n\
             .include tests/circuits/devices.cir\n.include tests/circuits/{netlist}.cir\n\
             Vin in 0 {source}\n.options reltol=1e-6 vntol=1e-9\n.control\n{analysis}\nquit 0\n.endc\n.end\n",
            u8::from(self.is_highpass)
        );
        std::fs::write(self.deck, deck)?;
        let report = text_output(command("ngspice -b").arg(self.deck))?;
        let numbers = |line: &str| line.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<f64>>>();
        Ok(report.lines().filter_map(numbers).filter(|row| row.len() >= 3).collect())
    }

    /// Returns the small-signal gain in dB at these harmonics of `pitch`.
    pub fn response(&self, pitch: f64, harmonics: &[u32]) -> Result<Vec<(u32, f64)>> {
        let last = harmonics.last().copied().unwrap_or(1);
        let rows =
            self.run("DC 0 AC 1", &format!("ac lin {last} {pitch} {}\nprint vdb(out)", pitch * f64::from(last)))?;
        let gain = |&harmonic: &u32| Some((harmonic, rows.get(harmonic as usize - 1)?[2]));
        harmonics.iter().map(gain).collect::<Option<_>>().with_context(|| format!("{} has no response", self.netlist))
    }

    /// Returns the levels of harmonics 2 to 5 for a sine input, in dB relative to the fundamental, with a floor of
    /// −120.
    pub fn distortion(&self, pitch: f64, peak: f64) -> Result<Vec<(u32, f64)>> {
        let (step, end) = (1.0 / (1000.0 * pitch), 30.0 / pitch);
        let analysis = format!("set fourgridsize=1000\ntran {step} {end} 0 {step}\nfourier {pitch} v(out)");
        let rows = self.run(&format!("DC 0 SIN(0 {peak} {pitch})"), &analysis)?;
        let rows = Vec::from_iter(rows.iter().filter(|row| row.len() == 6));
        let level = |harmonic: u32| Some((harmonic, 20.0 * rows.get(harmonic as usize)?[4].max(1e-6).log10()));
        (2..=5).map(level).collect::<Option<_>>().with_context(|| format!("{} has no harmonics", self.netlist))
    }
}
