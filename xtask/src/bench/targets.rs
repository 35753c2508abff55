//! Measures each of the project's performance targets, on the instruction set that this process is limited to.

use super::comparison;
use super::cost::{self, BLOCK, CHORD, RATE, REFERENCE, holding, looping, note_ons, staggered, start_synth};
use crate::shell::text_output;
use anyhow::{Context, Result};
use octavolt_host::{ClapInstance, HostEvent, Plugin, Renderer, process::resident_bytes};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const MODULATED: &str = "Filter Env=24; Filter Decay=30 s; LFO Pitch=20;
    Matrix 1 Source=LFO 2; Matrix 1 Amount=10; Matrix 1 Destination=Filter Cutoff;
    Matrix 2 Source=LFO 3; Matrix 2 Amount=20; Matrix 2 Destination=Filter Resonance;
    Matrix 3 Source=LFO 2; Matrix 3 Amount=30; Matrix 3 Destination=Pan;
    Matrix 4 Source=LFO 3; Matrix 4 Amount=20; Matrix 4 Destination=Osc 2 Level";
const AUTOMATED: [&str; 10] = [
    "Filter Cutoff",
    "Filter Resonance",
    "Filter Env",
    "Osc 1 Level",
    "Osc 2 Level",
    "Osc 1 Fine",
    "Osc 2 Fine",
    "Amp Sustain",
    "Pan",
    "Volume",
];

/// A table row: the case, its target, the result, and whether the result meets the target.
pub type Row = (String, String, String, bool);

fn row(case: &str, result: f64, unit: &str, max: f64) -> Row {
    let decimals = if max < 0.1 { 3 } else { 2 };
    (case.into(), format!("≤ {max} {unit}"), format!("{result:.decimals$} {unit}"), result <= max)
}

/// Returns the row for a case that must be at least `min` times cheaper than amsynth.
fn cheaper(case: &str, times: f64, min: f64) -> Row {
    // Round down, so that a near miss is not printed as equal to its target.
    let result = format!("{:.1}", (10.0 * times).floor() / 10.0);
    (format!("{case}: times cheaper than amsynth"), format!("≥ {min}"), result, times >= min)
}

/// Converts nanoseconds per sample to per cent of one core.
fn cpu_load(nanoseconds: f64) -> f64 {
    100.0 * nanoseconds * RATE / 1e9
}

/// Returns a script that moves ten parameters slightly, each at a different sample offset in every block.
fn automation(synth: &mut ClapInstance) -> Vec<Vec<(u32, HostEvent)>> {
    let starts = AUTOMATED.map(|name| synth.value(name).min(0.9));
    let event = |block: u32, n: usize| {
        (25 * n as u32, HostEvent::ParamValue(AUTOMATED[n].into(), starts[n] + 0.002 * f64::from(block.abs_diff(20))))
    };
    (0..40).map(|block| (0..AUTOMATED.len()).map(|n| event(block, n)).collect()).collect()
}

fn steady_sounds(clap: &Path) -> Result<Vec<Row>> {
    let with = |extra: &str| holding(clap, &format!("{REFERENCE}{extra}"), &CHORD);
    let mut automated = start_synth(clap, REFERENCE, &CHORD)?;
    let script = automation(&mut automated);
    let four_chords = (0..4)
        .flat_map(|channel| CHORD.map(|key| (0, HostEvent::Midi([0x90 | channel, key, 100]))))
        .collect::<Vec<_>>();
    let mut full = start_synth(clap, &format!("{REFERENCE}Polyphony=64"), &[])?;
    let notes = full.encode_events(&four_chords);
    full.process(&notes, BLOCK);
    let costs = cost::measure(&mut [
        with("")?,
        comparison::amsynth(&CHORD)?,
        staggered(clap, REFERENCE, &CHORD)?,
        with(MODULATED)?,
        with("Filter Model=Ladder")?,
        with("Osc 1 Unison=7; Osc 2 Unison=7")?,
        looping(full, &[Vec::new()], BLOCK),
        looping(start_synth(clap, REFERENCE, &CHORD)?, &[Vec::new()], 32),
        looping(automated, &script, BLOCK),
        holding(clap, REFERENCE, &[])?,
    ]);
    let [reference, amsynth, staggered, moving, ladder, unison, full, short, automated, idle] = costs[..] else {
        unreachable!()
    };
    Ok(vec![
        cheaper("Reference", amsynth / reference, 16.0),
        cheaper("Its notes struck one after another", amsynth / staggered, 16.0),
        row("Filter envelope, vibrato and 4 routes moving", moving / reference, "× reference", 1.5),
        row("Ladder", ladder / reference, "× reference", 3.0),
        row("7-voice unison on both oscillators", unison / reference, "× reference", 4.0),
        row("64 voices, for each voice", full / 4.0 / reference, "× reference", 1.0),
        row("Buffers of 32 samples", short / reference, "× reference", 1.5),
        row("10 parameters automated in every buffer", automated / reference, "× reference", 1.5),
        row("Idle", cpu_load(idle), "% of a core", 0.05),
    ])
}

/// Times the reference patch with 1, 4 and 8 notes against amsynth with the same notes, and times a mono lead.
fn few_notes(clap: &Path) -> Result<Vec<Row>> {
    const CHORDS: [(&str, &[u8], f64); 3] = [
        ("One note", &[60], 4.0),
        ("4 notes", &[48, 60, 64, 67], 8.0),
        ("8 notes", &[48, 51, 54, 57, 60, 63, 66, 69], 8.0),
    ];
    const SUPERSAW: &str = "Voice Mode=Mono; Osc 1 Unison=7; Osc 2 Unison=7; Filter Model=Transistor;
        Chorus Mix=40; Delay Mix=30; Reverb Mix=30";
    let mut cases = vec![holding(clap, &format!("{REFERENCE}{SUPERSAW}"), &[60])?];
    for (_, keys, _) in CHORDS {
        cases.extend([comparison::amsynth(keys)?, staggered(clap, REFERENCE, keys)?]);
    }
    let costs = cost::measure(&mut cases);
    let chords = CHORDS.into_iter().zip(costs[1..].chunks(2));
    let mut rows = Vec::from_iter(chords.map(|((case, _, min), pair)| cheaper(case, pair[0] / pair[1], min)));
    rows.push(row("Mono supersaw, Transistor, chorus, delay and reverb", cpu_load(costs[0]), "% of a core", 1.0));
    Ok(rows)
}

/// Times each of the other filter models in the reference patch, at 0 % and at 50 % Drive.
fn filters(clap: &Path) -> Result<Vec<Row>> {
    const MODELS: [&str; 8] = ["Ladder", "Transistor", "Diode", "OTA", "State Variable", "Sallen-Key", "Comb", "Vowel"];
    const DRIVES: [(u8, f64); 2] = [(0, 3.0), (50, 2.0)];
    let settings = Vec::from_iter(MODELS.into_iter().flat_map(|model| DRIVES.map(|drive| (model, drive))));
    let mut cases = vec![comparison::amsynth(&CHORD)?];
    for (model, (drive, _)) in &settings {
        cases.push(holding(clap, &format!("{REFERENCE}Filter Model={model}; Filter Drive={drive}"), &CHORD)?);
    }
    let two_slots = "Filter Model=Transistor; Filter 2 Model=State Variable";
    cases.push(holding(clap, &format!("{REFERENCE}{two_slots}"), &CHORD)?);
    let costs = cost::measure(&mut cases);
    let names = settings.into_iter().map(|(model, (drive, min))| (format!("{model}, {drive} % Drive"), min));
    // Two filters may cost twice as much as one.
    let names = names.chain([("Two filters, Transistor and State Variable".into(), DRIVES[0].1 / 2.0)]);
    Ok(names.zip(&costs[1..]).map(|((case, min), cost)| cheaper(&case, costs[0] / cost, min)).collect())
}

/// Times the whole effects rack, each effect alone, and a full modulation matrix.
fn effects_and_routes(clap: &Path) -> Result<Vec<Row>> {
    const EFFECTS: [&str; 9] = [
        "Distortion Mix=80; Distortion Drive=60;",
        "EQ=On; EQ Low Gain=3; EQ Mid Gain=-3; EQ Upper Gain=2; EQ High Gain=4;",
        "Compressor=On;",
        "Phaser Mix=60;",
        "Flanger Mix=60;",
        "Ensemble Mix=40;",
        "Chorus Mix=40;",
        "Delay Mix=30; Delay Tape=50; Delay Wow=30; Delay Ducking=30;",
        "Reverb Mix=30; Reverb Modulation=40; Reverb Low Cut=150;",
    ];
    let sources = ["LFO 1", "LFO 2", "LFO 3", "Shape 1", "Shape 2"].into_iter().cycle();
    let route = |(n, (source, target))| {
        format!("Matrix {n} Source={source}; Matrix {n} Amount=2; Matrix {n} Destination={target};")
    };
    let routes: String = (1..=32).zip(sources.zip(AUTOMATED[..9].iter().cycle())).map(route).collect();
    let settings = [String::new(), routes, EFFECTS.concat(), EFFECTS.concat() + "Pan=10", "Pan=10".into()]
        .into_iter()
        .chain(EFFECTS.map(str::to_owned));
    let mut cases =
        settings.map(|extra| holding(clap, &format!("{REFERENCE}{extra}"), &CHORD)).collect::<Result<Vec<_>>>()?;
    let costs = cost::measure(&mut cases);
    let mut rows = vec![
        row("32 routes moving", costs[1] / costs[0], "× reference", 2.0),
        row("All nine effects", cpu_load(costs[2] - costs[0]), "% of a core", 2.0),
        row("The same on voices that differ left and right", cpu_load(costs[3] - costs[4]), "% of a core", 2.0),
    ];
    let alone = |(settings, cost): (&str, &f64)| {
        let name = settings.split([' ', '=']).next().unwrap_or_default();
        row(&format!("{name} alone"), cpu_load(cost - costs[0]), "% of a core", 1.0)
    };
    rows.extend(EFFECTS.into_iter().zip(&costs[5..]).map(alone));
    Ok(rows)
}

/// Returns the table for a process that is limited to the portable code, without SIMD.
pub fn portable(clap: &Path) -> Result<String> {
    const TARGET: f64 = 4.5;
    let with = |extra: &str| holding(clap, &format!("{REFERENCE}{extra}"), &CHORD);
    let costs = cost::measure(&mut [comparison::amsynth(&CHORD)?, with("")?, with("Filter Model=Ladder")?]);
    let [reference, ladder] = [costs[1], costs[2]].map(|cost| costs[0] / cost);
    let mark = if reference >= TARGET { "" } else { " **missed**" };
    Ok(format!(
        "| Portable fallback | Target | Times cheaper than amsynth |\n|---|---|---|\n\
         | Reference | ≥ {TARGET} | {reference:.1}{mark} |\n| Ladder | | {ladder:.1} |\n"
    ))
}

/// Returns each model's cost on both oscillators of the reference patch, as a multiple of the reference's cost.
pub fn models(clap: &Path) -> Result<Vec<(String, f64)>> {
    let names = ClapInstance::open(clap, RATE)?.choices("Osc 1 Model");
    let cases =
        names.iter().map(|name| holding(clap, &format!("{REFERENCE}Osc 1 Model={name}; Osc 2 Model={name}"), &CHORD));
    let costs = cost::measure(&mut cases.collect::<Result<Vec<_>>>()?);
    Ok(names.into_iter().zip(costs.iter().map(|cost| cost / costs[0])).collect())
}

/// Returns the 99th percentile of the time to process the blocks in `script`, in per cent of a block's duration.
fn worst_blocks(mut synth: ClapInstance, script: &[Vec<(u32, HostEvent)>]) -> f64 {
    let (script, nothing) =
        (script.iter().map(|events| synth.encode_events(events)).collect::<Vec<_>>(), synth.encode_events(&[]));
    let time = |events| {
        (0..8).for_each(|_| synth.process(&nothing, BLOCK));
        synth.run_main_thread();
        let start = Instant::now();
        synth.process(events, BLOCK);
        cpu_load(start.elapsed().as_secs_f64() * 1e9 / BLOCK as f64)
    };
    let mut times: Vec<f64> = script.iter().cycle().take(1000).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[990]
}

fn presets(clap: &Path, binary: &Path) -> Result<Vec<Row>> {
    // `src` holds no presets, so only the factory presets are listed.
    let octavolt =
        |arguments: &[&str]| text_output(Command::new(binary).args(arguments).env("OCTAVOLT_PRESETS", "src"));
    let names = octavolt(&["presets"])?;
    let (mut cases, mut changes) = (Vec::new(), Vec::new());
    for name in names.lines() {
        let mut synth = ClapInstance::open(clap, RATE)?;
        synth.set_preset(&octavolt(&["show", "--flat", "--preset", name])?)?;
        let parameters = synth.parameters.clone().into_iter().map(|parameter| parameter.name);
        let values = parameters.map(|name| (0, HostEvent::ParamValue(name.clone(), synth.value(&name))));
        changes.push(values.chain(note_ons(&CHORD)).collect::<Vec<_>>());
        // The chord is retriggered four times a second, so that short sounds are measured too.
        let script: Vec<_> = (0..47).map(|block| if block == 0 { note_ons(&CHORD) } else { Vec::new() }).collect();
        cases.push(looping(synth, &script, BLOCK));
    }
    let costs = cost::measure(&mut cases).into_iter().zip(names.lines());
    let (cost, heaviest) = costs.max_by(|a, b| a.0.total_cmp(&b.0)).context("there are no presets")?;
    let burst = note_ons(&(30..94).collect::<Vec<_>>());
    let started = worst_blocks(start_synth(clap, &format!("{REFERENCE}Polyphony=64"), &[])?, &[burst]);
    let changed = worst_blocks(start_synth(clap, "", &[])?, &changes);
    Ok(vec![
        row(&format!("Heaviest factory preset ({heaviest}), 16 notes"), cpu_load(cost), "% of a core", 8.0),
        row("Buffers in which 64 notes start, 99th percentile", started, "% of the buffer's duration", 25.0),
        row(
            "Buffers in which the preset changes and 16 notes start, 99th percentile",
            changed,
            "% of the buffer's duration",
            25.0,
        ),
    ])
}

fn extra_instances(clap: &Path) -> Result<Vec<Row>> {
    const COUNT: usize = 20;
    // Turn on chorus, delay and reverb, and play for long enough to touch all of the delay's memory.
    let busy = format!("{REFERENCE}Chorus Mix=30; Delay Mix=30; Reverb Mix=30");
    let (mut kept, mut slowest, mut before) = (Vec::new(), 0.0f64, 0.0);
    for count in 0..=COUNT {
        let start = Instant::now();
        let mut synth = ClapInstance::open(clap, RATE)?;
        synth.activate(RATE);
        let milliseconds = start.elapsed().as_secs_f64() * 1e3;
        let (notes, nothing) = (synth.set(&busy).encode_events(&note_ons(&CHORD)), synth.encode_events(&[]));
        (0..1100).for_each(|block| synth.process(if block == 0 { &notes } else { &nothing }, BLOCK));
        kept.push(synth);
        match count {
            0 => before = resident_bytes("self").context("no memory figure")?,
            _ => slowest = slowest.max(milliseconds),
        }
    }
    let megabytes = (resident_bytes("self").context("no memory figure")? - before) / COUNT as f64 / 1e6;
    Ok(vec![
        row("Each extra instance: create and activate, slowest of 20", slowest, "ms", 20.0),
        row("Each extra instance: memory with chorus, delay and reverb", megabytes, "MB", 8.0),
    ])
}

pub fn all(clap: &Path, binary: &Path) -> Result<Vec<Row>> {
    // Measure memory first, before the process has freed memory whose reuse would hide the growth.
    let instances = extra_instances(clap)?;
    let cost = models(clap)?.into_iter().map(|model| model.1).fold(0.0, f64::max);
    let model = row("Costliest other model", cost, "× reference", 4.0);
    let voices = [steady_sounds(clap)?, few_notes(clap)?, vec![model], filters(clap)?].concat();
    Ok([voices, effects_and_routes(clap)?, presets(clap, binary)?, instances].concat())
}
