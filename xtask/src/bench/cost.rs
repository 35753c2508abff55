//! Timing steady sounds.

use anyhow::Result;
use octavolt_host::{Action, Instance, Plugin};
use std::path::Path;
use std::time::{Duration, Instant};

pub const RATE: f64 = 48_000.0;
pub const BLOCK: usize = 256;
/// Two detuned saws into a resonant 24 dB low-pass.
pub const REFERENCE: &str =
    "Osc 2 Level=70; Osc 2 Fine=7; Polyphony=16; Filter Slope=24; Filter Cutoff=2000; Filter Resonance=40; Volume=-24;";
/// Sixteen keys in minor thirds.
pub const CHORD: [u8; 16] = [36, 39, 42, 45, 48, 51, 54, 57, 60, 63, 66, 69, 72, 75, 78, 81];
const LEAST_ROUNDS: usize = 25;
/// On a shared machine, another's work can slow all the rounds of a shorter span.
const LEAST_SPAN: Duration = Duration::from_secs(20);

/// Renders one more block.
pub type Case = Box<dyn FnMut()>;

/// Nanoseconds for each sample: the best of several runs of one second. The cases take turns, so
/// that a change in the machine's speed reaches all of them.
pub fn measure(cases: &mut [Case]) -> Vec<f64> {
    let (blocks, mut best) = (RATE as usize / BLOCK, vec![f64::INFINITY; cases.len()]);
    let first_start = Instant::now();
    for _ in (0..).take_while(|&round| round < LEAST_ROUNDS || first_start.elapsed() < LEAST_SPAN) {
        for (case, best) in cases.iter_mut().zip(&mut best) {
            let start = Instant::now();
            (0..blocks).for_each(|_| case());
            *best = best.min(start.elapsed().as_secs_f64() * 1e9 / (blocks * BLOCK) as f64);
        }
    }
    best
}

pub fn note_ons(keys: &[u8]) -> Vec<(u32, Action)> {
    keys.iter().map(|&key| (0, Action::Midi([0x90, key, 100]))).collect()
}

pub fn playing(clap: &Path, settings: &str, keys: &[u8]) -> Result<Instance> {
    let mut synth = Instance::open(clap, RATE)?;
    let notes = synth.set(settings).prepare(&note_ons(keys));
    synth.tick(&notes, BLOCK);
    Ok(synth)
}

/// Goes through `script`, one list of events for each block, again and again.
pub fn scripted(mut synth: Instance, script: &[Vec<(u32, Action)>], block: usize) -> Case {
    let (script, mut count): (Vec<_>, _) = (script.iter().map(|events| synth.prepare(events)).collect(), 0);
    Box::new(move || {
        for _ in 0..BLOCK / block {
            synth.tick(&script[count % script.len()], block);
            count += 1;
        }
    })
}

pub fn holding(clap: &Path, settings: &str, keys: &[u8]) -> Result<Case> {
    Ok(scripted(playing(clap, settings, keys)?, &[Vec::new()], BLOCK))
}

/// As [`holding`], but each key goes down on another sample, off the controls' grid, as a player's do.
pub fn played(clap: &Path, settings: &str, keys: &[u8]) -> Result<Case> {
    const SPACING: u32 = 13;
    let mut synth = playing(clap, settings, &[])?;
    let strikes = note_ons(keys).into_iter().zip(1..).map(|((_, action), count)| (count * SPACING, action));
    let notes = synth.prepare(&Vec::from_iter(strikes));
    synth.tick(&notes, BLOCK);
    Ok(scripted(synth, &[Vec::new()], BLOCK))
}
