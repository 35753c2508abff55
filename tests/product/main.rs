//! The built plugin through a CLAP host, and the built command.
//!
//! These tests load the library that Cargo has just built, or the bundle that `OCTAVOLT_CLAP`
//! names. Run them with `--nocapture` to see the figures that the documentation quotes.

mod arpeggiator;
mod catalogue;
mod changes;
mod clicks;
mod command;
mod effects;
mod envelopes;
mod exactness;
mod expression;
mod factory;
mod filters;
mod hosts;
mod keys;
mod modulation;
mod mono;
mod oscillators;
mod rates;
mod released;
mod rig;
mod scenarios;
mod sleep;
mod sources;
mod spectra;
mod state;
mod timing;
mod tuning;
mod vst3;
mod waves;
