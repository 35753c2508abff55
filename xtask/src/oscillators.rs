//! Implements `cargo xtask oscillators`, which writes the manual's table and pictures of the oscillator models.

use crate::bench;
use crate::project::Project;
use crate::shell::{fill_in, text_output};
use anyhow::{Result, bail};
use octavolt_host::measure::{Spectrum, db, hertz, peak};
use octavolt_host::model_tone;
use std::path::Path;
use std::process::Command;

const RATE: f64 = 48_000.0;
const PICTURE_KEY: u8 = 57;
const FLOOR_DB: f64 = -120.0;

pub fn polyline(color: &str, points: impl Iterator<Item = (f64, f64)>) -> String {
    let points: Vec<String> = points.map(|(x, y)| format!("{x:.1},{y:.0}")).collect();
    format!("<polyline fill=\"none\" stroke=\"{color}\" stroke-linejoin=\"round\" points=\"{}\"/>\n", points.join(" "))
}

/// Draws two cycles of the wave beside its spectrum, which spans 0 to 24 kHz and has a grid line every 20 dB.
fn picture(audio: &[f32]) -> String {
    let cycles = &audio[..(2.0 * RATE / hertz(PICTURE_KEY)) as usize];
    let (height, spectrum) = (peak(cycles), Spectrum::new(audio, RATE));
    let wave = (0..).zip(cycles).map(|(i, &sample)| {
        (4.0 + 132.0 * f64::from(i) / cycles.len() as f64, 40.0 - 35.0 * f64::from(sample) / height)
    });
    let top = spectrum.levels.iter().copied().fold(0.0, f64::max);
    let y_of = |level: f64| 5.0 + 70.0 * level.max(FLOOR_DB) / FLOOR_DB;
    let columns = spectrum.levels.chunks(55).map(|bins| db(bins.iter().copied().fold(0.0, f64::max) / top));
    let grid: String = (0..=6).map(|line| format!("M144 {:.0}h218", y_of(-20.0 * f64::from(line)))).collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"366\" height=\"80\">\n<rect width=\"366\" height=\"80\" rx=\"4\" fill=\"#0b0d11\"/>\n\
         <path stroke=\"#272b36\" d=\"M4 40h132{grid}\"/>\n{}{}</svg>\n",
        polyline("#ffb454", wave),
        polyline("#4fd6c0", (0..).zip(columns).map(|(i, level)| (144.0 + f64::from(i) / 2.0, y_of(level)))),
    )
}

pub fn run(project: &Project) -> Result<()> {
    let [clap, _] = project.bundle()?;
    let sets = bench::instruction_sets();
    let costs =
        sets.iter().map(|set| bench::Part::Models.measure::<Vec<(String, f64)>>(set.1)).collect::<Result<Vec<_>>>()?;
    let cost_header = sets.iter().map(|set| set.0).collect::<Vec<_>>().join(" / ");
    std::fs::create_dir_all("docs/oscillators")?;
    let mut table = format!(
        "| Model | Good for | Controls | Wave and spectrum | Alias, dB: below / anywhere | Cost: {cost_header} |\n|---|---|---|---|---|---|\n"
    );
    for (index, line) in text_output(Command::new(project.binary()).arg("models"))?.lines().enumerate() {
        let [name, _family, description, controls] = line.split('\t').collect::<Vec<_>>()[..] else {
            bail!("cannot read {line:?}")
        };
        let file = format!("oscillators/{}.svg", name.to_lowercase().replace(' ', "-"));
        std::fs::write(Path::new("docs").join(&file), picture(&model_tone(&clap, RATE, name, PICTURE_KEY)?))?;
        let mut worst = [f64::MIN; 2];
        for key in 36..=96 {
            let aliases = Spectrum::new(&model_tone(&clap, RATE, name, key)?, RATE).aliasing(hertz(key));
            worst = [worst[0].max(aliases[0]), worst[1].max(aliases[1])];
        }
        let cost = costs.iter().map(|costs| format!("{:.1}", costs[index].1)).collect::<Vec<_>>().join(" / ");
        let [anywhere, below] = worst;
        table += &format!("| {name} | {description} | {controls} | ![{name}]({file}) ");
        table += &format!("| {below:.0} / {anywhere:.0} | {cost} |\n");
    }
    fill_in("docs/oscillators.md", "models", &table)
}
