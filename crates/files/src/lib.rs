//! Reads and writes Octavolt's files: the preset library, audio files and MIDI files.

pub mod audio_writer;
pub mod disk;
pub mod import;
pub mod library;
pub mod midi;
pub mod preset_file;
pub mod text;
