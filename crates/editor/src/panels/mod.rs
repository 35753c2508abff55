//! The parts of the window.

mod arp;
mod bindings;
pub mod browser;
pub mod dialog;
mod effects;
mod filters;
pub mod header;
mod matrix;
pub mod modulators;
mod name_entry;
mod oscillator;
pub mod pages;
pub mod picker;
pub mod save;
mod setup;
mod sound;
pub mod tools;
