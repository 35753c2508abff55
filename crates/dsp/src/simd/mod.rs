//! Vectors of sixteen or eight 32-bit lanes. Kernels are written once, over `V<I>`, and `I` is chosen at run time.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(all(target_arch = "x86_64", any(test, not(debug_assertions))))]
mod avx512;
mod dispatch;
mod isa;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
mod pair;
mod portable;
#[cfg(test)]
mod tests;
mod vector;

pub use dispatch::{InstructionSet, SimdTask};
pub use isa::{Isa, LANES};
pub(crate) use portable::Portable;
pub use vector::{Broadcast, Mask, V, set_bits};
