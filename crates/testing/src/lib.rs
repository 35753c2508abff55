//! Provides the helpers that the tests of all crates share.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};
use std::fmt::Debug;
use std::io::Write;

/// Returns a proptest configuration with a fixed seed, so that every run tries the same cases.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(0x0c7a), failure_persistence: None, ..Config::default() }
}

/// Returns the step with which a long sweep samples its cases: `quick`, or 1 under `cargo xtask test --thorough`.
pub fn stride(quick: usize) -> usize {
    if std::env::var_os("OCTAVOLT_THOROUGH").is_some() { 1 } else { quick }
}

/// Generates copies of a valid file with a few bytes changed, dropped or added. One copy in five is also truncated.
pub fn damaged(file: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![any::<u8>(), prop::sample::select(b"\0\x7f\x80\xff\n-/.,09e\"".to_vec())];
    let edits = prop::collection::vec((any::<Index>(), 0..2usize, prop::collection::vec(byte, 0..3)), 1..4);
    (edits, prop::option::weighted(0.2, any::<Index>())).prop_map(move |(edits, end)| {
        let mut file = file.clone();
        for (index, dropped, added) in edits {
            let start = index.index(file.len());
            file.splice(start..start + dropped, added);
        }
        file.truncate(end.map_or(usize::MAX, |end| end.index(file.len())));
        file
    })
}

/// Reports the instruction sets that the calling test must skip. It writes to stderr directly, to avoid capture.
pub fn report_skipped_sets(available: impl Iterator<Item = impl Debug>) {
    let available = Vec::from_iter(available.map(|set| format!("{set:?}")));
    let all: &[&str] = if cfg!(target_arch = "x86_64") { &["Avx2", "Avx512"] } else { &[] };
    for set in all.iter().filter(|&set| !available.iter().any(|name| name == set)) {
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        writeln!(std::io::stderr(), "note: {test} skips {set}, which this processor or this build lacks")
            .expect("there is a stderr");
    }
}
