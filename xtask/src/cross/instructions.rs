//! Counts the instructions of the reference patch, from qemu's log of each piece of code that it runs.
//! Two renders differ only in their length, so all that happens once drops out.

use super::arm;
use crate::bench::{CHORD, REFERENCE};
use crate::project::Project;
use crate::shell::{command, fill_in};
use anyhow::{Context, Result, ensure};
use midly::{Format, Header, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};
use std::collections::HashMap;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

/// In tenths of a second, at 48 kHz.
const LENGTHS: [u32; 2] = [2, 4];
const SAMPLES: f64 = 4800.0 * (LENGTHS[1] - LENGTHS[0]) as f64;
/// Code that runs for every seventh sample or more is inside a loop over the samples. A block's own work
/// runs at most four times in its 32 samples: once for each envelope.
const HOT: f64 = SAMPLES / 7.0;

/// A piece of code without a jump, and how often it has run.
#[derive(Default)]
struct Piece {
    instructions: usize,
    vector_instructions: usize,
    has_call: bool,
    is_kernel: bool,
    runs: f64,
}

impl Piece {
    fn add(&mut self, instruction: &str) {
        let is_vector = |word: &str| {
            let number = word.strip_prefix(['v', 'q']).and_then(|rest| rest.split('.').next());
            word.contains("mm") && word.starts_with('%') || number.is_some_and(|number| number.parse::<u8>().is_ok())
        };
        let mut words = instruction.split([' ', '\t', ',', '{']);
        self.instructions += 1;
        self.vector_instructions += usize::from(words.clone().any(is_vector));
        self.has_call |= words.any(|word| matches!(word, "bl" | "blr" | "call" | "callq"));
    }
}

fn song(tenths: u32) -> Smf<'static> {
    let event = |ticks: u32, key: u8, velocity: u8| {
        let message = MidiMessage::NoteOn { key: key.into(), vel: velocity.into() };
        TrackEvent { delta: ticks.into(), kind: TrackEventKind::Midi { channel: 0.into(), message } }
    };
    let ends = CHORD.map(|key| event(if key == CHORD[0] { tenths } else { 0 }, key, 0));
    let track = [CHORD.map(|key| event(0, key, 100)), ends].concat();
    Smf { header: Header::new(Format::SingleTrack, Timing::Metrical(5.into())), tracks: vec![track] }
}

fn address(text: &str) -> Option<u64> {
    u64::from_str_radix(text.trim_start_matches("0x"), 16).ok()
}

/// Adds `weight` to a piece for each time that it runs. The pieces are by their addresses.
fn trace(mut emulator: Command, weight: f64, pieces: &mut HashMap<u64, Piece>) -> Result<()> {
    let mut child = emulator.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    let (mut start, mut is_kernel) = (None, false);
    for line in BufReader::with_capacity(1 << 16, child.stderr.take().context("qemu has no log")?).lines() {
        let line = line?;
        if line.starts_with("Trace") {
            let piece = line.split('/').nth(1).and_then(address).and_then(|start| pieces.get_mut(&start));
            piece.context("qemu's log has an unknown form")?.runs += weight;
        } else if let Some(function) = line.strip_prefix("IN:") {
            (start, is_kernel) = (None, function.contains("simd"));
        } else if let Some((place, code)) = line.split_once(':').filter(|parts| parts.0.starts_with("0x")) {
            let is_first = start.is_none();
            let piece = pieces.entry(*start.get_or_insert(address(place).unwrap_or(0))).or_default();
            if is_first {
                *piece = Piece { is_kernel, runs: piece.runs, ..Piece::default() };
            }
            // A long instruction's bytes go on in a line of their own.
            if !code.split_whitespace().all(|word| word.len() == 2 && address(word).is_some()) {
                piece.add(code);
            }
        }
    }
    ensure!(child.wait()?.success(), "the render has failed under qemu");
    Ok(())
}

fn row(project: &Project, name: &str, emulator: &str, program: &Path) -> Result<String> {
    let mut pieces = HashMap::new();
    let (midi, wav) = (project.target("cross/chord.mid"), project.target("cross/chord.wav"));
    for (tenths, weight) in LENGTHS.into_iter().zip([-1.0, 1.0]) {
        song(tenths).save(&midi)?;
        let mut render = command(&format!("{emulator} -d in_asm,exec,nochain"));
        render.arg(program).arg("render").arg(&midi).arg("-o").arg(&wav).env("OCTAVOLT_SIMD", "avx2");
        render.args(REFERENCE.split_terminator(';').flat_map(|setting| ["--set", setting]));
        render.envs((emulator == arm::EMULATOR).then_some(arm::LIBRARIES));
        trace(render, weight, &mut pieces)?;
    }
    let total = |count: fn(&Piece) -> usize, is_meant: fn(&Piece) -> bool| -> f64 {
        pieces.values().filter(|piece| is_meant(piece)).map(|piece| piece.runs * count(piece) as f64).sum()
    };
    let is_hot = |piece: &Piece| piece.is_kernel && piece.runs >= HOT;
    let all = total(|piece| piece.instructions, |_| true) / SAMPLES / CHORD.len() as f64;
    let hot = total(|piece| piece.instructions, is_hot);
    let vector_share = total(|piece| piece.vector_instructions, is_hot) / hot;
    let calls = pieces.values().filter(|piece| is_hot(piece) && piece.has_call).count();
    let hot = hot / SAMPLES / CHORD.len() as f64;
    let row = format!("| {name} | {all:.0} | {hot:.0} | {:.0} % | {calls} |\n", 100.0 * vector_share);
    ensure!(vector_share > 0.8 && calls == 0, "the kernels' loops are not vector code without calls: {row}");
    Ok(row)
}

pub fn count(project: &Project) -> Result<()> {
    let arm = arm::build()?;
    project.bundle()?;
    std::fs::create_dir_all(project.target("cross"))?;
    let table = [
        "| Instructions for each voice-sample | In all | In the kernels' loops | Of those, vector | Calls there |\n"
            .into(),
        "|---|---|---|---|---|\n".into(),
        row(project, "NEON", arm::EMULATOR, &project.artifact(&arm, "octavolt"))?,
        row(project, "AVX2", "qemu-x86_64 -cpu max", &project.binary())?,
    ];
    println!("{}", table.concat());
    fill_in("docs/performance.md", "instructions", &table.concat())
}
