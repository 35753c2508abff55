//! One file for each oscillator model, or for each family that shares a kernel. Section numbers in these files, such as
//! (2.4.1), refer to Frei's "Digital Sound Generation".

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
pub mod lane;
mod prelude;
pub mod pulses;
pub mod sample;
pub mod segment;
pub mod shaper;
pub mod vosim;
pub mod wavetable;
