//! The editor under a simulated mouse and keyboard, with a host that records what it is told.

mod controls;
mod displays;
mod presets;
mod studio;
mod survey;
