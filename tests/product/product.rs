//! The built plugin through a CLAP and a VST3 host, and the built command.
//!
//! These tests load the library that Cargo has just built, or the bundle that `OCTAVOLT_CLAP`
//! names. `OCTAVOLT_COMMAND` does the same for the command, which runs in `OCTAVOLT_EMULATOR` if that is set.
//! Run them with `--nocapture` to see the figures that the documentation quotes.

mod answers;
mod arpeggiator;
mod browsing;
mod catalogue;
mod changes;
mod circuits;
mod clicks;
mod command;
mod compressor;
mod contours;
mod defaults;
mod distortion;
mod editing;
mod effects;
mod envelopes;
mod eq;
mod exactness;
mod expression;
mod factory;
mod filters;
mod general_midi;
mod hosts;
mod keys;
mod learning;
mod manual;
mod modulation;
mod mono;
mod mpe;
mod mts;
#[cfg(target_os = "linux")]
mod mts_master;
mod notches;
mod notes;
mod oscillators;
mod ownership;
mod plot;
mod programs;
mod rack;
mod rates;
mod released;
mod rig;
mod routes;
mod scenarios;
mod sleep;
mod slots;
mod sources;
mod spectra;
mod state;
mod steps;
mod timing;
mod transport;
mod tuning;
mod vst3;
mod vst3_events;
mod vst3_front;
mod waves;
