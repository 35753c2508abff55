//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

/// The same cases in every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x0c7a),
        failure_persistence: None,
        ..Config::default()
    }
}
