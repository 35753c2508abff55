//! These tests play the whole engine at random. They form one binary, so that the kernels are compiled only once.

mod assets;
mod random;
mod scene;
mod silence;
mod simd_widths;
mod soak;
