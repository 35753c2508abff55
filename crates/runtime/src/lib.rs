//! The layer between a host and the engine, independent of any plugin format.
//!
//! The plugin owns its patch. The editor, the host and MIDI all write to one store, and the engine, the editor and the
//! host all read from it. The host is notified of each change, and nothing waits for it to confirm.
//!
//! All threads use the [`SharedState`]. The audio thread also owns the [`Processor`], and never allocates or blocks.
#![forbid(unsafe_code)]

mod block;
mod defaults;
mod echo;
mod host;
mod host_params;
mod learn;
mod listing;
mod menu;
mod message;
mod monitor;
mod mts_master;
mod processor;
mod shared;
mod snapshot;
pub mod state;
mod store;
mod store_reader;
mod sync;
#[cfg(test)]
mod tests;
mod zones;

pub use block::HostBlock;
pub use host::{Gesture, Host};
pub use host_params::{HostParam, hash_id};
pub use learn::MidiMap;
pub use listing::ParamListing;
pub use menu::{MenuBuilder, MenuItem, MenuRequest};
pub use message::{Message, OutputEvent, finite_unit, note_selector, read_midi};
pub use monitor::{DisplayState, Monitor};
pub use processor::{Processor, Status};
pub use shared::{EDITOR_SCALE_RANGE, LoadKind, SharedState};
pub use snapshot::{PatchSnapshot, PatchState, SetupState};
pub use sync::lock;
