//! One file for each effect.

pub mod chorus;
pub mod compressor;
pub mod delay;
pub mod distortion;
pub mod ensemble;
pub mod eq;
pub mod flanger;
pub mod phaser;
pub mod reverb;
