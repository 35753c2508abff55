//! Reads a Standard MIDI File as a song: events with their times in seconds.

mod drums;
mod pairing;
mod smf;
mod song;
mod tempo;

pub use song::{Song, SongEvent, pluralize};
