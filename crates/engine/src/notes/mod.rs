//! Note handling turns events into voices: through the MIDI channels and keys, the arpeggiator, and the allocator.

#[cfg(test)]
mod allocation_tests;
mod allocator;
mod arp;
mod channels;
mod controllers;
mod driver;
mod glide;
mod grid_step;
mod keys;
mod manager;
mod pattern;
mod pitches;
mod settings;
mod tracker;
mod zones;

pub use controllers::Controllers;
pub use driver::EventContext;
pub use manager::{MidiState, Tails, VoiceManager};
pub use pattern::{PatternStep, index_in_pattern};
pub use pitches::TuningMaster;
pub use zones::{ChannelRole, ZoneConfig, Zones};
