//! The voices run in SIMD lanes, behind an interface that hides the instruction set.
//!
//! Each voice's signal flows from the generators through the mixer, two filters and the onset delay to the amplifier.

mod amplifier;
mod bank;
mod bus;
mod context;
mod envelope;
mod filtering;
mod generators;
mod group;
mod interface;
mod jump_distance;
mod lane_map;
mod lfo;
mod modulators;
mod note_modulation;
mod params;
mod plan;
mod pool;
mod vintage;

pub use context::{BlockContext, DrawnShapes, GlobalLfo};
pub use interface::{NoteControl, NoteStart, Stage, VOICE_IDS, VoiceId, VoiceStatus, Voices};
pub use plan::RenderPlan;
pub use pool::VoicePool;
