//! The CLAP wrapper. It implements the parameters, the events and the state, and leaves the ports, the activation and
//! the window to nice-plug's wrapper, which it contains.

mod callbacks;
mod context_menu;
mod entry;
mod events;
mod gui;
mod info;
mod parameters;
mod plugin;
mod preset_discovery;
mod preset_load;
mod remote_controls;
mod state;
mod strings;
