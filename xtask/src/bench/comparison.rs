//! Octavolt, amsynth, synthv1 and Vital, set to the same two patches.

use super::cost::{self, BLOCK, CHORD, Case, RATE, REFERENCE};
use super::peers::{Amsynth, Patch, Peer, Synthv1};
use crate::shell::output;
use anyhow::{Result, ensure};
use octavolt_host::measure::{PURITY_KEYS, Spectrum, db, hertz, saw_purity};
use octavolt_host::{Instance, Player, Plugin, strike};
use std::path::Path;
use std::process::Command;

/// One saw and nothing else.
const AMSYNTH_RAW: Patch = &[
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
/// The first entry switches its band-limiting on.
const SYNTHV1_RAW: Patch = &[
    ("DCO1_BANDL1", 1.0),
    ("DCO1_BANDL2", 1.0),
    ("DCO1_DETUNE", 0.0),
    ("DCO1_BALANCE", -1.0),
    ("DCF1_ENABLED", 0.0),
    ("LFO1_ENABLED", 0.0),
    ("DEF2_CHANNEL", 16.0),
    ("DYN1_LIMITER", 0.0),
];
/// What makes those two detuned saws into a resonant 24 dB low-pass.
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

/// The last second of keys that are held for one and a half.
fn steady(mut peer: impl Peer, keys: &[u8]) -> Vec<f32> {
    let mut audio = peer.process(keys).to_vec();
    (1..RATE as usize * 3 / 2 / BLOCK).for_each(|_| audio.extend(peer.process(&[])));
    audio.split_off(audio.len() - RATE as usize)
}

fn holding(mut peer: impl Peer + 'static, keys: &[u8]) -> Case {
    peer.process(keys);
    Box::new(move || _ = peer.process(&[]))
}

pub fn amsynth(keys: &[u8]) -> Result<Case> {
    Ok(holding(Amsynth::new(&[AMSYNTH_RAW, AMSYNTH_REFERENCE].concat())?, keys))
}

/// The cells of a saw's [`saw_purity`].
fn purity(mut saw: impl FnMut(&[u8]) -> Result<Vec<f32>>) -> Result<String> {
    let tones = PURITY_KEYS.into_iter().map(|key| Ok(Spectrum::new(&saw(&[key])?, RATE)));
    let [anywhere, below, error] = saw_purity(tones.collect::<Result<Vec<_>>>()?);
    Ok(format!("{anywhere:.0} | {below:.0} | {error:.2}"))
}

/// A voice limit would flatter a synth's cost, so all sixteen of these keys must be heard.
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

/// A setting that a peer ignored would make it cheaper or dirtier than it is. So without any one of `settings`, a note
/// must differ by more than two takes of it do.
fn check_settings<P: Peer>(name: &str, make: fn(Patch) -> Result<P>, base: Patch, settings: Patch) -> Result<()> {
    const KEY: u8 = 48;
    let harmonics = |left_out: &str| -> Result<Vec<f64>> {
        let patch = Vec::from_iter(base.iter().chain(settings.iter().filter(|entry| entry.0 != left_out)).copied());
        let tone = Spectrum::new(&steady(make(&patch)?, &[KEY]), RATE);
        Ok((1..=150).map(|n| db(tone.partial(f64::from(n) * hertz(KEY))).max(-140.0)).collect())
    };
    let whole = harmonics("")?;
    let distance = |other: Vec<f64>| whole.iter().zip(other).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    let chance = distance(harmonics("")?);
    for (setting, _) in settings {
        ensure!(distance(harmonics(setting)?) > chance + 1.0, "{name}'s {setting} does not act");
    }
    Ok(())
}

pub fn table(clap: &Path, python: &Path) -> Result<String> {
    check_settings("amsynth", Amsynth::new, AMSYNTH_RAW, AMSYNTH_REFERENCE)?;
    check_settings("synthv1", Synthv1::new, SYNTHV1_RAW, SYNTHV1_REFERENCE)?;
    check_settings("synthv1", Synthv1::new, &SYNTHV1_RAW[1..], &SYNTHV1_RAW[..1])?;
    let octavolt = |keys: &[u8]| {
        let cues: Vec<_> = keys.iter().map(|&key| strike(0.0, key, 100)).collect();
        Ok(Instance::open(clap, RATE)?
            .set("Filter Model=Off; Volume=-18")
            .render(&cues, 1.5)
            .left
            .split_off(RATE as usize / 2))
    };
    let amsynth_saw = |keys: &[u8]| Ok(steady(Amsynth::new(AMSYNTH_RAW)?, keys));
    let synthv1_saw = |keys: &[u8]| Ok(steady(Synthv1::new(SYNTHV1_RAW)?, keys));
    let vital = |keys: &[u8]| {
        Ok(bytemuck::pod_collect_to_vec(&output(
            Command::new(python).arg("tools/play_vital.py").arg(keys[0].to_string()),
        )?))
    };
    type Saw<'a> = &'a dyn Fn(&[u8]) -> Result<Vec<f32>>;
    let saws: [(&str, Saw); 3] = [("Octavolt", &octavolt), ("amsynth", &amsynth_saw), ("synthv1", &synthv1_saw)];

    let synthv1 = holding(Synthv1::new(&[SYNTHV1_RAW, SYNTHV1_REFERENCE].concat())?, &CHORD);
    let costs = cost::measure(&mut [cost::holding(clap, REFERENCE, &CHORD)?, amsynth(&CHORD)?, synthv1]);
    let mut table = String::from(
        "| Synth | ns per voice per sample | Worst alias, dB | Below the fundamental, dB | Harmonic error to 16 kHz, dB |\n|---|---|---|---|---|\n",
    );
    for ((name, saw), cost) in saws.into_iter().zip(costs) {
        check_voices(name, saw)?;
        table += &format!("| {name} | {:.2} | {} |\n", cost / CHORD.len() as f64, purity(saw)?);
    }
    Ok(table + &format!("| Vital | not measured | {} |\n", purity(vital)?))
}
