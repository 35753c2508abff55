//! Octavolt's oscillators, filters, envelopes and effects. They do not depend on the parameter table or on a plugin
//! API, and the signal path is integer throughout: floating point only builds tables and draws responses.
//!
//! Comments cite three sources: SubSyn's VCO notes, Lane and Hoory's paper, and Frei, whose section numbers look like
//! (1.9.3). `docs/oscillators.md` lists them in full.
//!
//! This crate is a part of Octavolt, for Octavolt's use alone. Any release may change its API.
#![allow(
    missing_docs,
    reason = "items are public for the other crates, and have docs where their names do not suffice"
)]
#![allow(clippy::new_without_default, reason = "such a `new` builds tables, which should show at the call")]
#![cfg_attr(not(test), deny(clippy::float_arithmetic))]

pub mod adsr;
pub mod blep;
pub mod block;
pub mod curve;
pub mod dc_blocker;
pub mod design;
pub mod filter;
pub mod fixed;
pub mod fx;
pub mod index;
mod interleaved;
pub mod lfo;
pub mod limiter;
pub mod math;
pub mod noise;
pub mod one_pole;
pub mod onset_delay;
pub mod osc;
mod packing;
pub mod per_voice;
pub mod ramp;
pub mod rates;
pub mod ring;
pub mod shape;
pub mod simd;
pub mod vca;
pub mod vectoriser;
pub mod volts;
