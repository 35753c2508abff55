//! A small offline CLAP host, and measurements on what it renders. Octavolt's tests and tasks
//! use it to meet the built plugin as a DAW does.

mod action;
mod instance;
pub mod measure;
mod preset;
pub mod process;

pub use action::*;
pub use instance::{Audio, Events, Instance, Parameter, Song};
