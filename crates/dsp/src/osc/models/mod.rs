//! One file for each model, or each family that shares a kernel. Section numbers in them are those
//! of Frei's "Digital Sound Generation".

pub mod analog;
pub mod chebyshev;
pub mod classic;
pub mod distortion;
pub mod dpw;
pub mod dsf;
mod feedback;
pub mod fm;
pub mod fof;
pub mod formant;
mod kit;
pub mod lane;
pub mod pulses;
pub mod sample;
pub mod segment;
pub mod shaper;
pub mod vosim;
pub mod wavetable;
