//! The voices, behind an interface that hides the instruction set.

mod amplifier;
mod bank;
mod bus;
mod context;
mod distance;
mod envelope;
mod filtering;
mod generators;
mod group;
mod interface;
mod knobs;
mod lfo;
mod modulators;
mod note_modulation;
mod place;
mod plan;
mod vintage;
mod widths;

pub use context::{BlockContext, DrawnShapes, SharedLfo};
pub use interface::{NoteControl, NoteStart, Stage, VOICE_IDS, VoiceId, VoiceStatus, Voices};
pub use plan::Plan;
pub use widths::Pool;
