//! Counts the instructions that the reference patch executes, from qemu's log of the basic blocks that it runs. The
//! count is the difference between two renders of different lengths, so start-up costs cancel.

use super::arm;
use crate::bench::{CHORD, REFERENCE, midi_file};
use crate::project::Project;
use crate::shell::{command, fill_in};
use anyhow::{Context, Result, ensure};
use std::collections::HashMap;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

/// The lengths of the two renders, in tenths of a second at 48 kHz.
const LENGTHS: [u32; 2] = [2, 4];
const SAMPLES: f64 = 4800.0 * (LENGTHS[1] - LENGTHS[0]) as f64;
/// Code that runs at least once per seven samples counts as a per-sample loop. Control-rate code runs at most four
/// times per 32 samples: once for each envelope.
const MIN_HOT_RUNS: f64 = SAMPLES / 7.0;

/// A run of instructions without a branch, and the weighted count of its executions.
#[derive(Default)]
struct BasicBlock {
    instructions: usize,
    vector_instructions: usize,
    has_call: bool,
    is_kernel: bool,
    runs: f64,
}

impl BasicBlock {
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

fn address(text: &str) -> Option<u64> {
    u64::from_str_radix(text.trim_start_matches("0x"), 16).ok()
}

/// Runs the emulator, and adds `weight` to a basic block each time that it executes. `blocks` is keyed by address.
fn trace(mut emulator: Command, weight: f64, blocks: &mut HashMap<u64, BasicBlock>) -> Result<()> {
    let mut child = emulator.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    let (mut start, mut is_kernel) = (None, false);
    for line in BufReader::with_capacity(1 << 16, child.stderr.take().context("qemu has no log")?).lines() {
        let line = line?;
        if line.starts_with("Trace") {
            let block = line.split('/').nth(1).and_then(address).and_then(|start| blocks.get_mut(&start));
            block.context("qemu's log has an unknown form")?.runs += weight;
        } else if let Some(function) = line.strip_prefix("IN:") {
            (start, is_kernel) = (None, function.contains("simd"));
        } else if let Some((location, code)) = line.split_once(':').filter(|parts| parts.0.starts_with("0x")) {
            let is_first = start.is_none();
            let block = blocks.entry(*start.get_or_insert(address(location).unwrap_or(0))).or_default();
            if is_first {
                *block = BasicBlock { is_kernel, runs: block.runs, ..BasicBlock::default() };
            }
            // Skip the continuation lines that hold only the remaining bytes of a long instruction.
            if !code.split_whitespace().all(|word| word.len() == 2 && address(word).is_some()) {
                block.add(code);
            }
        }
    }
    ensure!(child.wait()?.success(), "the render has failed under qemu");
    Ok(())
}

fn row(project: &Project, name: &str, emulator: &str, program: &Path) -> Result<String> {
    let mut blocks = HashMap::new();
    let (midi, wav) = (project.target("cross/chord.mid"), project.target("cross/chord.wav"));
    for (tenths, weight) in LENGTHS.into_iter().zip([-1.0, 1.0]) {
        let note_offs = CHORD.map(|key| (if key == CHORD[0] { tenths } else { 0 }, key, 0));
        midi_file(5, [CHORD.map(|key| (0, key, 100)), note_offs].concat()).save(&midi)?;
        let mut render = command(&format!("{emulator} -d in_asm,exec,nochain"));
        render.arg(program).arg("render").arg(&midi).arg("-o").arg(&wav).env("OCTAVOLT_SIMD", "avx2");
        render.args(REFERENCE.split_terminator(';').flat_map(|setting| ["--set", setting]));
        render.envs((emulator == arm::EMULATOR).then_some(arm::LIBRARIES));
        trace(render, weight, &mut blocks)?;
    }
    let total = |count: fn(&BasicBlock) -> usize, include: fn(&BasicBlock) -> bool| -> f64 {
        blocks.values().filter(|block| include(block)).map(|block| block.runs * count(block) as f64).sum()
    };
    let is_hot = |block: &BasicBlock| block.is_kernel && block.runs >= MIN_HOT_RUNS;
    let all = total(|block| block.instructions, |_| true) / SAMPLES / CHORD.len() as f64;
    let hot = total(|block| block.instructions, is_hot);
    let vector_fraction = total(|block| block.vector_instructions, is_hot) / hot;
    let calls = blocks.values().filter(|block| is_hot(block) && block.has_call).count();
    let hot = hot / SAMPLES / CHORD.len() as f64;
    let row = format!("| {name} | {all:.0} | {hot:.0} | {:.0} % | {calls} |\n", 100.0 * vector_fraction);
    ensure!(vector_fraction > 0.8 && calls == 0, "the kernels' loops are not vector code without calls: {row}");
    Ok(row)
}

pub fn count(project: &Project) -> Result<()> {
    let arm = arm::build()?;
    project.bundle()?;
    std::fs::create_dir_all(project.target("cross"))?;
    let neon = row(project, "NEON", arm::EMULATOR, &project.artifact(&arm, "octavolt"))?;
    let avx2 = row(project, "AVX2", "qemu-x86_64 -cpu max", &project.binary())?;
    let header =
        "| Instructions for each voice-sample | In all | In the kernels' loops | Of those, vector | Calls there |";
    let table = format!("{header}\n|---|---|---|---|---|\n{neon}{avx2}");
    println!("{table}");
    fill_in("docs/performance.md", "instructions", &table)
}
