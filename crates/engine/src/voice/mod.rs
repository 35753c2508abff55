//! The voices, behind an interface that hides the instruction set.

mod amplifier;
mod bank;
mod context;
mod distance;
mod filtering;
mod generators;
mod group;
mod interface;
mod knobs;
mod lfo;
mod modulators;
mod note_modulation;
mod place;

pub use bank::voices;
pub use context::{BlockContext, SharedLfo};
pub use interface::{NoteControl, NoteStart, Stage, VOICE_IDS, VoiceId, VoiceStatus, Voices};
