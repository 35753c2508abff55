//! The editor's access to the patch. Every edit and load goes through [`Session`], which records it for undo.

mod patches;
mod route_preview;
mod state;

#[cfg(test)]
pub use state::MAX_UNDO_BYTES;
pub use state::{ClipboardAction, Direction, Session};
