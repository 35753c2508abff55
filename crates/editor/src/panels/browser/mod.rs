//! The preset browser, which stays open while the user tries presets.

mod details;
mod list;
mod loading;
mod page;
mod preset_index;
mod sidebar;
mod state;

pub use state::Browser;
