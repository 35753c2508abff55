//! Implements `cargo xtask circuits`, which simulates the netlists and compares the plugin with the results.

mod plot;
mod spice;

use crate::project::Project;
use crate::setup;
use crate::shell::fill_in;
use anyhow::Result;
use octavolt_host::circuit::Simulation;
use octavolt_host::measure::hertz;
use spice::Circuit;
use std::path::Path;

/// The circuits to simulate: name, filter model, Shape in per cent, and whether the type is Highpass.
const VARIANTS: [(&str, &str, u8, bool); 9] = [
    ("Transistor", "Transistor", 0, false),
    ("Transistor, full bass loss", "Transistor", 100, false),
    ("Diode", "Diode", 0, false),
    ("OTA", "OTA", 0, false),
    ("State Variable", "State Variable", 0, false),
    ("State Variable, notch", "State Variable", 50, false),
    ("State Variable, high-pass", "State Variable", 100, false),
    ("Sallen-Key", "Sallen-Key", 0, false),
    ("Sallen-Key, high-pass", "Sallen-Key", 0, true),
];
/// The keys for the responses. Each cutoff is the eighth harmonic of its key: 220, 880 and 3,520 Hz.
const RESPONSE_KEYS: [u8; 3] = [21, 45, 69];
const HARMONICS: [u32; 21] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 24, 32, 40, 48, 64, 80, 96];
/// The highest frequency that is compared. Above it the half-band filters are not flat.
const MAX_HZ: f64 = 19_000.0;
const RESONANCES: [u8; 3] = [0, 50, 80];
/// Distortion is measured on this key, an octave below the cutoff at 50 % resonance, with three sines at [`LEVELS`].
const DISTORTION_KEY: u8 = 69;
const LEVELS: [u8; 3] = [20, 50, 100];
/// The peak of one oscillator at full level in the mixer.
const OSC_PEAK: f64 = 0.25;

fn file_stem(name: &str) -> String {
    name.to_lowercase().replace(',', "").replace(' ', "-")
}

fn simulate(model: &str, shape: u8, is_highpass: bool, deck: &Path) -> Result<Vec<Simulation>> {
    let netlist = file_stem(model);
    let configure = |cutoff: f64, resonance: u8| {
        let kind = if is_highpass { "Highpass" } else { "Lowpass" };
        let settings = format!(
            "Filter Model={model}; Filter Type={kind}; Filter Shape={shape}; Filter Cutoff={cutoff}; Filter Resonance={resonance}"
        );
        let [resonance, shape] = [resonance, shape].map(|percent| f64::from(percent) / 100.0);
        (Circuit { netlist: &netlist, cutoff, resonance, shape, is_highpass, deck }, settings)
    };
    let mut simulations = Vec::new();
    for key in RESPONSE_KEYS {
        let harmonics = Vec::from_iter(HARMONICS.into_iter().filter(|&n| f64::from(n) * hertz(key) < MAX_HZ));
        for resonance in RESONANCES {
            let (circuit, settings) = configure(8.0 * hertz(key), resonance);
            let settings = settings + "; Osc 1 Wave=Saw; Osc 1 Level=8; Osc 2 Level=0; Osc 3 Level=0";
            let simulated = circuit.response(hertz(key), &harmonics)?;
            simulations.push(Simulation { is_response: true, settings, key, simulated });
        }
    }
    for level in LEVELS {
        let (circuit, settings) = configure(2.0 * hertz(DISTORTION_KEY), 50);
        let settings =
            format!("{settings}; Osc 1 Wave=Sine; Osc 1 Level={level}; Osc 2 Level={level}; Osc 3 Level={level}");
        let simulated = circuit.distortion(hertz(DISTORTION_KEY), 3.0 * OSC_PEAK * f64::from(level) / 100.0)?;
        simulations.push(Simulation { is_response: false, settings, key: DISTORTION_KEY, simulated });
    }
    Ok(simulations)
}

pub fn run(project: &Project) -> Result<()> {
    setup::system_packages("ngspice")?;
    let clap = match std::env::var_os("OCTAVOLT_CLAP") {
        Some(path) => path.into(),
        None => project.bundle().map(|[clap, _]| clap)?,
    };
    let mut synth = Simulation::open_synth(&clap)?;
    std::fs::create_dir_all("docs/filters")?;
    let mut stored = String::new();
    let mut table =
        "| Circuit | Gain, dB | Harmonics, dB | Plot of the model and the circuit |\n|---|---|---|---|\n".to_owned();
    for (name, model, shape, is_highpass) in VARIANTS {
        let simulations = simulate(model, shape, is_highpass, &project.target("circuit.cir"))?;
        stored.extend(simulations.iter().map(|simulation| simulation.to_line() + "\n"));
        let outcomes = Vec::from_iter(simulations.into_iter().map(|simulation| {
            let measured = simulation.measure(&mut synth);
            (simulation, measured)
        }));
        let [gain, harmonics] = [true, false].map(|is_response| {
            let of_kind = outcomes.iter().filter(|(simulation, _)| simulation.is_response == is_response);
            of_kind.map(|(simulation, measured)| simulation.max_error_db(measured)).fold(0.0, f64::max)
        });
        let file = format!("filters/{}.svg", file_stem(name));
        std::fs::write(Path::new("docs").join(&file), plot::picture(&outcomes))?;
        table += &format!("| {name} | {gain:.2} | {harmonics:.1} | ![{name}]({file}) |\n");
    }
    std::fs::write("tests/circuits/simulated.txt", stored)?;
    print!("{table}");
    fill_in("docs/filters.md", "circuits", &table)
}
