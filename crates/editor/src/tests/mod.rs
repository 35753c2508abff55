//! Tests of the editor, with a simulated mouse and keyboard. They read the gestures that are queued for the host.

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
