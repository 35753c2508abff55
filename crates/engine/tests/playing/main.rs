//! The whole engine under random playing. These tests link the library, so its kernels are compiled once.

mod assets;
mod random;
mod scene;
mod silence;
mod simd_widths;
mod soak;
