//! The panels, pages and dialogs that make up the window.

mod arp;
mod bindings;
pub mod browser;
pub mod dialog;
mod effects;
mod filters;
pub mod header;
mod matrix;
mod mixer_amp;
pub mod modulators;
mod name_entry;
mod oscillator;
pub mod pages;
pub mod picker;
pub mod save;
mod setup;
pub mod tools;
