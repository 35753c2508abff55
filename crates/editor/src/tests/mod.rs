//! Tests of the editor, with a simulated mouse and keyboard and a host that records what it receives.

mod all_controls;
mod app;
mod browser;
mod controls;
mod displays;
mod dragging;
mod files;
mod keys;
mod mac;
mod presets;
mod setup;
mod tools;
