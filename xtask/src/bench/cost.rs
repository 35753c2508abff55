//! Measures the CPU cost of sustained sounds.

use anyhow::Result;
use octavolt_host::{ClapInstance, HostEvent, Plugin};
use std::path::Path;
use std::time::{Duration, Instant};

pub const RATE: f64 = 48_000.0;
pub const BLOCK: usize = 256;
/// The reference patch: two detuned saws into a resonant 24 dB low-pass.
pub const REFERENCE: &str =
    "Osc 2 Level=70; Osc 2 Fine=7; Polyphony=16; Filter Slope=24; Filter Cutoff=2000; Filter Resonance=40; Volume=-24;";
/// Sixteen keys in minor thirds.
pub const CHORD: [u8; 16] = [36, 39, 42, 45, 48, 51, 54, 57, 60, 63, 66, 69, 72, 75, 78, 81];
const MIN_ROUNDS: usize = 25;
/// On a shared machine, other programs can slow down every round of a shorter measurement.
const MIN_DURATION: Duration = Duration::from_secs(20);

/// A benchmark case. Each call renders [`BLOCK`] samples.
pub type Case = Box<dyn FnMut()>;

/// Returns each case's cost in nanoseconds per sample, as the best of many renders of one second. The cases are
/// interleaved, so that a change in the machine's speed affects all of them.
pub fn measure(cases: &mut [Case]) -> Vec<f64> {
    let (blocks, mut best) = (RATE as usize / BLOCK, vec![f64::INFINITY; cases.len()]);
    let first_start = Instant::now();
    for _ in (0..).take_while(|&round| round < MIN_ROUNDS || first_start.elapsed() < MIN_DURATION) {
        for (case, best) in cases.iter_mut().zip(&mut best) {
            let start = Instant::now();
            (0..blocks).for_each(|_| case());
            *best = best.min(start.elapsed().as_secs_f64() * 1e9 / (blocks * BLOCK) as f64);
        }
    }
    best
}

pub fn note_ons(keys: &[u8]) -> Vec<(u32, HostEvent)> {
    keys.iter().map(|&key| (0, HostEvent::Midi([0x90, key, 100]))).collect()
}

pub fn start_synth(clap: &Path, settings: &str, keys: &[u8]) -> Result<ClapInstance> {
    let mut synth = ClapInstance::open(clap, RATE)?;
    let notes = synth.set(settings).encode_events(&note_ons(keys));
    synth.process(&notes, BLOCK);
    Ok(synth)
}

/// Returns a case that loops `script`, which has one list of events for each block of `block` samples.
pub fn looping(mut synth: ClapInstance, script: &[Vec<(u32, HostEvent)>], block: usize) -> Case {
    let (script, mut count): (Vec<_>, _) = (script.iter().map(|events| synth.encode_events(events)).collect(), 0);
    Box::new(move || {
        for _ in 0..BLOCK / block {
            synth.process(&script[count % script.len()], block);
            count += 1;
        }
    })
}

pub fn holding(clap: &Path, settings: &str, keys: &[u8]) -> Result<Case> {
    Ok(looping(start_synth(clap, settings, keys)?, &[Vec::new()], BLOCK))
}

/// Returns a case like [`holding`], but with each note starting on a different sample, off the control-rate grid.
pub fn staggered(clap: &Path, settings: &str, keys: &[u8]) -> Result<Case> {
    const SPACING_SAMPLES: u32 = 13;
    let mut synth = start_synth(clap, settings, &[])?;
    let events = note_ons(keys).into_iter().zip(1..).map(|((_, event), n)| (n * SPACING_SAMPLES, event));
    let notes = synth.encode_events(&Vec::from_iter(events));
    synth.process(&notes, BLOCK);
    Ok(looping(synth, &[Vec::new()], BLOCK))
}
