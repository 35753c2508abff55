//! Runs the engine offline, without a host or a window: it renders songs, and measures how loud a patch is.

mod levels;
mod song;
mod synth;

pub use levels::{Levels, measure_levels};
pub use song::{MAX_TAIL_SECONDS, render_song};
