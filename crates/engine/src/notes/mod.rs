//! From events to voices: channels and keys, then the arpeggiator, then the allocator.

#[cfg(test)]
mod allocation_tests;
mod allocator;
mod arp;
mod channels;
mod driver;
mod glide;
mod keys;
mod manager;

pub use arp::place_in_pattern;
pub use channels::Controllers;
pub use driver::EventContext;
pub use manager::{Tails, VoiceManager};
