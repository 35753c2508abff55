//! This crate is the instrument without a host: [`Engine`] takes note events and renders stereo audio.

mod bar;
mod beats;
mod bus;
mod clock;
mod controls;
mod crossfade;
mod discrete;
mod engine;
mod event;
mod global_modulators;
mod jumps;
mod mts;
mod notes;
mod part;
mod ramps;
mod tables;
mod tail;
mod voice;
mod voice_sum;

pub use bar::Bar;
pub use bus::LATENCY;
pub use clock::{DEFAULT_TEMPO, Transport, song_position};
pub use engine::{Engine, SAMPLE_RATE_RANGE};
pub use event::{Event, NoteExpression, NoteId, NoteSelector, cc};
pub use mts::{MAX_TUNING_MESSAGE_BYTES, read_tuning_message};
pub use notes::{ChannelRole, MidiState, PatternStep, TuningMaster, ZoneConfig, Zones, index_in_pattern};
pub use part::{DisplayStatus, Part};
pub use tail::tail_seconds;
pub use voice::{DrawnShapes, Stage, VoiceStatus};
