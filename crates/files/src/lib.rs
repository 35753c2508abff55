//! Everything that Octavolt reads from the disk or writes to it: the preset library, audio files and MIDI files.

pub mod audio_writer;
pub mod disk;
pub mod import;
pub mod library;
pub mod midi;
pub mod preset_file;
pub mod text;
