//! Tests of the built plugin, through a CLAP and a VST3 host, and of the built command.
//!
//! The tests load the debug library, which they have Cargo build first, or the bundle that `OCTAVOLT_CLAP` names.
//! `OCTAVOLT_COMMAND` does the same for the command, which runs in `OCTAVOLT_EMULATOR` if that is set. Run them with
//! `--nocapture` to see the figures that the documentation quotes.
//!
//! A limit states a requirement, and a case that misses it is listed by name. The golden hashes catch smaller drift.

mod arpeggiator;
mod browsing;
mod changes;
mod circuits;
mod clicks;
mod command;
mod compressor;
mod defaults;
mod determinism;
mod distortion;
mod editor_driver;
mod effects;
mod envelopes;
mod envelopes_and_shapes;
mod eq;
mod expression;
mod factory;
mod filters;
mod general_midi;
mod host_queries;
mod hosts;
mod keys;
mod midi_learn;
mod oscillator_models;

mod clap_notes;
mod dual_filters;
mod generators;
mod host_parameters;
mod modulation;
mod mono;
mod mpe;
mod mts;
#[cfg(target_os = "linux")]
mod mts_esp;
mod oscillators;
mod pedalboard;
mod phaser_flanger;
mod plot;
mod programs;
mod rack;
mod recipes;
mod released;
mod routes;
mod sample_rates;
mod scenarios;
mod sleep;
mod spectra;
mod state;
mod step_pattern;
mod support;
mod timing;
mod transport;
mod tuning;
mod vst3_events;
mod vst3_wrapper;
mod wave_files;
