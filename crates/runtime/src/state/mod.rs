//! The plugin's state, which a host stores in its project. It is JSON, and the same in every format.

mod format;
mod read;
mod values;
mod write;

pub use format::{MAX_BYTES, VERSION};
pub use read::load;
pub use write::save;
