//! The editor under a simulated mouse and keyboard, with a host that records what it is told.

mod browser;
mod controls;
mod displays;
mod drawings;
mod files;
mod keys;
mod mac;
mod presets;
mod setup;
mod sounds;
mod studio;
mod survey;
