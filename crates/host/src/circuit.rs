//! Compares the plugin's filter models with the results of SPICE simulations of their circuits.

use crate::measure::{Spectrum, db, hertz};
use crate::{ClapInstance, Plugin, Renderer, on};
use anyhow::{Context, Result};
use std::path::Path;

const RATE: f64 = 48_000.0;

/// The settings and results of one simulation, stored as a line of `tests/circuits/simulated.txt`.
pub struct Simulation {
    /// Whether the results are the small-signal frequency response, rather than the harmonic distortion of a sine.
    pub is_response: bool,
    /// The plugin settings that match the simulated circuit, as `Name=Value` pairs.
    pub settings: String,
    /// The key that is played.
    pub key: u8,
    /// Harmonic numbers of the key, each with its gain (response) or its level relative to the fundamental, in dB.
    pub simulated: Vec<(u32, f64)>,
}

impl Simulation {
    /// Parses a line that [`Self::to_line`] wrote.
    pub fn parse(line: &str) -> Result<Self> {
        let [kind, settings, key, levels] = Vec::from_iter(line.split(" | "))[..] else {
            anyhow::bail!("{line:?} does not have four columns")
        };
        let parse_level = |text: &str| {
            let (harmonic, level) = text.split_once(':').context("a figure lacks its harmonic")?;
            Ok((harmonic.parse()?, level.parse()?))
        };
        let simulated = levels.split(' ').map(parse_level).collect::<Result<_>>()?;
        Ok(Self { is_response: kind == "response", settings: settings.into(), key: key.parse()?, simulated })
    }

    /// Formats the simulation as its line in the file.
    pub fn to_line(&self) -> String {
        let levels = Vec::from_iter(self.simulated.iter().map(|(harmonic, level)| format!("{harmonic}:{level:.2}")));
        let kind = if self.is_response { "response" } else { "distortion" };
        format!("{kind} | {} | {} | {}", self.settings, self.key, levels.join(" "))
    }

    /// Measures the plugin at each simulated harmonic, in dB. Gains are measured on the harmonics of a quiet saw.
    pub fn measure(&self, synth: &mut ClapInstance) -> Vec<f64> {
        let pitch = hertz(self.key);
        let mut tone = |settings: &str| {
            synth.set(settings).activate(RATE);
            let audio = synth.render(&[on(0.0, self.key)], 0.15 + 24.0 / pitch).left;
            Spectrum::new(&audio[(0.15 * RATE) as usize..], RATE)
        };
        let filtered = tone(&self.settings);
        let unfiltered = self.is_response.then(|| tone("Filter Model=Off"));
        let level = |&(harmonic, _): &(u32, f64)| {
            let frequency = f64::from(harmonic) * pitch;
            let reference = unfiltered.as_ref().map_or(filtered.partial(pitch), |dry| dry.partial(frequency));
            db(filtered.partial(frequency) / reference)
        };
        self.simulated.iter().map(level).collect()
    }

    /// Opens an instance that is set up for [`Self::measure`].
    pub fn open_synth(bundle: &Path) -> Result<ClapInstance> {
        let mut synth = ClapInstance::open(bundle, RATE)?;
        synth.set("Volume=-9; Osc 2 Wave=Sine; Osc 3 Wave=Sine");
        Ok(synth)
    }

    /// Returns the largest difference between the plugin and the simulation, in dB. It compares gains above −40 dB, and
    /// harmonics that are above −60 dB in either of the two.
    pub fn max_error_db(&self, measured: &[f64]) -> f64 {
        let is_compared = |simulated: f64, measured: f64| match self.is_response {
            true => simulated > -40.0,
            false => simulated.max(measured) > -60.0,
        };
        let pairs = self.simulated.iter().map(|simulated| simulated.1).zip(measured.iter().copied());
        pairs.filter(|&(a, b)| is_compared(a, b)).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    }
}
