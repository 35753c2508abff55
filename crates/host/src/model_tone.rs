//! Renders the test tone from which the manual's catalogue of oscillator models is measured.

use crate::{ClapInstance, Plugin, Renderer, on};
use anyhow::Result;
use std::path::Path;

/// Returns one second of a held key on the unfiltered model, after one second in which it settles.
pub fn model_tone(clap: &Path, rate: f64, model: &str, key: u8) -> Result<Vec<f32>> {
    let mut synth = ClapInstance::open(clap, rate)?;
    synth.set(&format!("Filter Model=Off; Volume=-12; Osc 1 Model={model}"));
    Ok(synth.render(&[on(0.0, key)], 2.0).left.split_off(rate as usize))
}
