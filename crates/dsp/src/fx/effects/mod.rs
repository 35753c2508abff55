//! One file for each effect.

pub mod chorus;
pub mod delay;
pub mod reverb;
