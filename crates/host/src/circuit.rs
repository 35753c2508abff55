//! The figures that a circuit simulator has given for a filter, and the same measured on the plugin.

use crate::measure::{Spectrum, db, hertz};
use crate::{Instance, Player, Plugin, on};
use anyhow::{Context, Result};
use std::path::Path;

const RATE: f64 = 48_000.0;

/// One simulation: a line of `tests/circuits/simulated.txt`.
pub struct Trial {
    /// Whether it is the gain for a quiet signal, rather than a sine's distortion.
    pub is_response: bool,
    /// The plugin's settings for it.
    pub settings: String,
    /// The key that is played.
    pub key: u8,
    /// Harmonics of that key, each with its gain or with its level against the first, in decibels.
    pub simulated: Vec<(u32, f64)>,
}

impl Trial {
    /// Reads what [`Self::line`] has written.
    pub fn parse(line: &str) -> Result<Self> {
        let [kind, settings, key, figures] = Vec::from_iter(line.split(" | "))[..] else {
            anyhow::bail!("{line:?} does not have four columns")
        };
        let figure = |text: &str| {
            let (harmonic, level) = text.split_once(':').context("a figure lacks its harmonic")?;
            Ok((harmonic.parse()?, level.parse()?))
        };
        let simulated = figures.split(' ').map(figure).collect::<Result<_>>()?;
        Ok(Self { is_response: kind == "response", settings: settings.into(), key: key.parse()?, simulated })
    }

    /// As it is stored.
    pub fn to_line(&self) -> String {
        let figures = Vec::from_iter(self.simulated.iter().map(|(harmonic, level)| format!("{harmonic}:{level:.2}")));
        let kind = if self.is_response { "response" } else { "distortion" };
        format!("{kind} | {} | {} | {}", self.settings, self.key, figures.join(" "))
    }

    /// The plugin's figure for each of the simulated ones. A gain is that of a quiet saw's harmonic.
    pub fn measure(&self, synth: &mut Instance) -> Vec<f64> {
        let pitch = hertz(self.key);
        let mut tone = |settings: &str| {
            synth.set(settings).activate(RATE);
            let audio = synth.render(&[on(0.0, self.key)], 0.15 + 24.0 / pitch).left;
            Spectrum::new(&audio[(0.15 * RATE) as usize..], RATE)
        };
        let filtered = tone(&self.settings);
        let raw = self.is_response.then(|| tone("Filter Model=Off"));
        let level = |&(harmonic, _): &(u32, f64)| {
            let frequency = f64::from(harmonic) * pitch;
            db(filtered.partial(frequency) / raw.as_ref().map_or(filtered.partial(pitch), |raw| raw.partial(frequency)))
        };
        self.simulated.iter().map(level).collect()
    }

    /// An instance for trials.
    pub fn synth(bundle: &Path) -> Result<Instance> {
        let mut synth = Instance::open(bundle, RATE)?;
        synth.set("Volume=-9; Osc 2 Wave=Sine; Osc 3 Wave=Sine");
        Ok(synth)
    }

    /// How far the plugin lies from the simulation at worst, in decibels. A gain counts down to −40 dB, and
    /// a harmonic where either of the two has it above −60 dB.
    pub fn error(&self, measured: &[f64]) -> f64 {
        let counts = |simulated: f64, measured: f64| match self.is_response {
            true => simulated > -40.0,
            false => simulated.max(measured) > -60.0,
        };
        let pairs = self.simulated.iter().zip(measured).filter(|(simulated, measured)| counts(simulated.1, **measured));
        pairs.map(|(simulated, measured)| (simulated.1 - measured).abs()).fold(0.0, f64::max)
    }
}
