//! The instrument without a host: note events go in, and samples come out.

mod beats;
mod bus;
mod clock;
mod controls;
mod crossfade;
mod engine;
mod event;
mod leaps;
mod meter;
mod mts;
mod notes;
mod part;
mod ramps;
mod shared;
mod sums;
mod switches;
mod tables;
mod tail;
mod voice;

pub use bus::LATENCY;
pub use clock::{DEFAULT_TEMPO, Transport, song_position};
pub use engine::{Engine, RATES};
pub use event::{Event, NoteExpression, NoteId, Target, cc};
pub use meter::Bar;
pub use mts::{LONGEST_TUNING_MESSAGE, read_tuning_message};
pub use notes::{AnnouncedZone, MidiMemory, PatternStep, Role, TuningMaster, Zones, place_in_pattern};
pub use part::{Part, Snapshot};
pub use tail::tail_seconds;
pub use voice::{Drawings, Stage, VoiceStatus};
