//! The instrument without a host: the parameter table, patches, keys and voices.
//!
//! This crate is a part of Octavolt, for Octavolt's use alone. Any release may change its API.
#![allow(
    missing_docs,
    reason = "items are public for the other crates, and have docs where their names do not suffice"
)]

mod clock;
mod controls;
mod crossfade;
mod engine;
mod event;
mod leaps;
mod notes;
mod output;
pub mod patch;
mod shared;
mod switches;
mod tables;
mod voice;

pub use clock::Transport;
pub use engine::{Engine, LATENCY, RATES, Snapshot};
pub use event::{Event, NoteExpression, NoteId, Target, cc, from_seven_bits};
pub use notes::place_in_pattern;
pub use voice::{Stage, VoiceStatus};
