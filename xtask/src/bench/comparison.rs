//! Compares Octavolt with amsynth, synthv1 and Vital on two patches: a plain saw, and the reference patch.

use super::cost::{self, BLOCK, CHORD, Case, RATE, REFERENCE};
use super::peers::{Amsynth, Patch, Peer, Synthv1};
use crate::{project::Project, setup, shell::output};
use anyhow::{Result, ensure};
use octavolt_host::measure::{PURITY_KEYS, Spectrum, db, hertz, saw_purity};
use octavolt_host::{ClapInstance, Plugin, Renderer, on_with_velocity};
use std::path::Path;
use std::process::Command;

/// amsynth's settings for one unfiltered saw.
const AMSYNTH_SAW: Patch = &[
    ("amp_sustain", 1.0),
    ("osc1_waveform", 2.0),
    ("osc2_waveform", 2.0),
    ("osc_mix", -1.0),
    ("master_vol", 0.5),
    ("filter_type", 4.0),
    ("filter_cutoff", 1.5),
    ("filter_mod_amount", -1.0),
    ("amp_mod_amount", -1.0),
    ("filter_sustain", 1.0),
    ("osc1_pulsewidth", 1.0),
    ("osc2_pulsewidth", 1.0),
];
/// synthv1's settings for one unfiltered saw. The first entry turns on band-limiting.
const SYNTHV1_SAW: Patch = &[
    ("DCO1_BANDL1", 1.0),
    ("DCO1_BANDL2", 1.0),
    ("DCO1_DETUNE", 0.0),
    ("DCO1_BALANCE", -1.0),
    ("DCF1_ENABLED", 0.0),
    ("LFO1_ENABLED", 0.0),
    ("DEF2_CHANNEL", 16.0),
    ("DYN1_LIMITER", 0.0),
];
/// The changes that turn the saw patch into the reference: two detuned saws into a resonant 24 dB low-pass.
const AMSYNTH_REFERENCE: Patch = &[
    ("osc_mix", 0.0),
    ("osc2_detune", 0.1),
    ("filter_type", 0.0),
    ("filter_slope", 1.0),
    ("filter_cutoff", 0.7),
    ("filter_resonance", 0.4),
];
const SYNTHV1_REFERENCE: Patch =
    &[("DCO1_DETUNE", 0.1), ("DCO1_BALANCE", 0.0), ("DCF1_ENABLED", 1.0), ("DCF1_SLOPE", 1.0), ("DCF1_RESO", 0.4)];

/// Holds `keys` for 1.5 s, and returns the last second of audio.
fn steady_state(mut peer: impl Peer, keys: &[u8]) -> Vec<f32> {
    let mut audio = peer.process(keys).to_vec();
    (1..RATE as usize * 3 / 2 / BLOCK).for_each(|_| audio.extend(peer.process(&[])));
    audio.split_off(audio.len() - RATE as usize)
}

fn holding(mut peer: impl Peer + 'static, keys: &[u8]) -> Case {
    peer.process(keys);
    Box::new(move || _ = peer.process(&[]))
}

pub fn amsynth(keys: &[u8]) -> Result<Case> {
    Ok(holding(Amsynth::new(&[AMSYNTH_SAW, AMSYNTH_REFERENCE].concat())?, keys))
}

/// Formats the [`saw_purity`] of a synth's saw as table cells.
fn purity_cells(mut saw: impl FnMut(&[u8]) -> Result<Vec<f32>>) -> Result<String> {
    let tones = PURITY_KEYS.into_iter().map(|key| Ok(Spectrum::new(&saw(&[key])?, RATE)));
    let [anywhere, below, error] = saw_purity(tones.collect::<Result<Vec<_>>>()?);
    Ok(format!("{anywhere:.0} | {below:.0} | {error:.2}"))
}

/// Fails unless a synth plays all 16 keys of a chord, because a voice limit would understate its cost.
fn check_voices(name: &str, saw: impl FnOnce(&[u8]) -> Result<Vec<f32>>) -> Result<()> {
    let keys: Vec<u8> = (60..72).chain(84..88).collect();
    let chord = Spectrum::new(&saw(&keys)?, RATE);
    let levels: Vec<f64> = keys.iter().map(|&key| chord.partial(hertz(key))).collect();
    ensure!(
        levels.iter().all(|&level| levels.iter().all(|&other| level > other / 3.0)),
        "{name} does not play 16 voices: the keys have {levels:.4?}"
    );
    Ok(())
}

/// Fails unless each of `settings` has an effect, because an ignored one would misstate the synth's cost or aliasing.
/// Leaving a setting out must change a note by more than two identical renders differ.
fn check_settings<P: Peer>(name: &str, make: fn(Patch) -> Result<P>, base: Patch, settings: Patch) -> Result<()> {
    const KEY: u8 = 48;
    let harmonics = |left_out: &str| -> Result<Vec<f64>> {
        let patch = Vec::from_iter(base.iter().chain(settings.iter().filter(|entry| entry.0 != left_out)).copied());
        let tone = Spectrum::new(&steady_state(make(&patch)?, &[KEY]), RATE);
        Ok((1..=150).map(|n| db(tone.partial(f64::from(n) * hertz(KEY))).max(-140.0)).collect())
    };
    let baseline = harmonics("")?;
    let distance = |other: Vec<f64>| baseline.iter().zip(other).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    let run_to_run = distance(harmonics("")?);
    for (setting, _) in settings {
        ensure!(distance(harmonics(setting)?) > run_to_run + 1.0, "{name}'s {setting} does not act");
    }
    Ok(())
}

pub fn table(project: &Project, clap: &Path) -> Result<String> {
    let python = setup::python(&project.target("python"), "numpy vita==0.1.0")?;
    check_settings("amsynth", Amsynth::new, AMSYNTH_SAW, AMSYNTH_REFERENCE)?;
    check_settings("synthv1", Synthv1::new, SYNTHV1_SAW, SYNTHV1_REFERENCE)?;
    check_settings("synthv1", Synthv1::new, &SYNTHV1_SAW[1..], &SYNTHV1_SAW[..1])?;
    let octavolt = |keys: &[u8]| {
        let events: Vec<_> = keys.iter().map(|&key| on_with_velocity(0.0, key, 100)).collect();
        let mut audio = ClapInstance::open(clap, RATE)?.set("Filter Model=Off; Volume=-18").render(&events, 1.5);
        Ok(audio.left.split_off(RATE as usize / 2))
    };
    let amsynth_saw = |keys: &[u8]| Ok(steady_state(Amsynth::new(AMSYNTH_SAW)?, keys));
    let synthv1_saw = |keys: &[u8]| Ok(steady_state(Synthv1::new(SYNTHV1_SAW)?, keys));
    let vital = |keys: &[u8]| {
        let bytes = output(Command::new(&python).arg("tools/play_vital.py").arg(keys[0].to_string()))?;
        Ok(bytemuck::pod_collect_to_vec(&bytes))
    };
    type Saw<'a> = &'a dyn Fn(&[u8]) -> Result<Vec<f32>>;
    let saws: [(&str, Saw); 3] = [("Octavolt", &octavolt), ("amsynth", &amsynth_saw), ("synthv1", &synthv1_saw)];

    let synthv1 = holding(Synthv1::new(&[SYNTHV1_SAW, SYNTHV1_REFERENCE].concat())?, &CHORD);
    let costs = cost::measure(&mut [cost::holding(clap, REFERENCE, &CHORD)?, amsynth(&CHORD)?, synthv1]);
    let mut table = String::from(
        "| Synth | ns per voice per sample | Worst alias, dB | Below the fundamental, dB | Harmonic error to 16 kHz, dB |\n|---|---|---|---|---|\n",
    );
    for ((name, saw), cost) in saws.into_iter().zip(costs) {
        check_voices(name, saw)?;
        table += &format!("| {name} | {:.2} | {} |\n", cost / CHORD.len() as f64, purity_cells(saw)?);
    }
    Ok(table + &format!("| Vital | not measured | {} |\n", purity_cells(vital)?))
}
