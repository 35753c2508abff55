//! The parts of the window.

pub mod browser;
pub mod dialog;
pub mod header;
pub mod modulators;
pub mod picker;
pub mod save;
pub mod sound;
pub mod tabs;
