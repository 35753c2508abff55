//! The signal modules. They know nothing of notes, parameters or hosts, and they are integer
//! throughout: floating point appears only where a table is built.
//!
//! This crate is a part of Octavolt, for Octavolt's use alone. Any release may change its API.
#![allow(
    missing_docs,
    reason = "items are public for the other crates, and have docs where their names do not suffice"
)]
#![allow(clippy::new_without_default, reason = "such a `new` builds tables, which should show at the call")]
#![cfg_attr(not(test), deny(clippy::float_arithmetic))]

mod abreast;
pub mod adsr;
pub mod blep;
pub mod block;
pub mod curve;
pub mod dc_trap;
pub mod design;
pub mod filter;
pub mod fixed;
mod fold;
pub mod fx;
pub mod index;
pub mod lag;
pub mod lfo;
pub mod limiter;
pub mod math;
pub mod noise;
pub mod one_pole;
pub mod osc;
pub mod per_voice;
pub mod ramp;
pub mod rates;
pub mod ring;
pub mod shape;
pub mod simd;
pub mod vca;
pub mod volts;
pub mod widest;
