//! One file for each effect. `fx/effect.rs` has the contract that they fulfil.

pub mod chorus;
pub mod compressor;
pub mod delay;
pub mod distortion;
pub mod ensemble;
pub mod eq;
pub mod flanger;
pub mod phaser;
mod prelude;
pub mod reverb;
