//! Selects the instruction set at run time.
//!
//! The vector types that implement [`Isa`] are private, so [`InstructionSet::dispatch`] is the only
//! way to reach one, and it checks the processor first.

use super::isa::Isa;

/// A computation that is generic over the instruction set. It is run with an `I` that has all [`LANES`](super::LANES).
pub trait SimdTask {
    type Output;
    fn run<I: Isa>(self) -> Self::Output;
}

/// The instruction sets that the kernels are compiled for, from the narrowest to the widest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum InstructionSet {
    /// Plain loops, which the compiler turns into vector code where it can.
    Portable,
    Neon,
    Avx2,
    Avx512,
}

impl InstructionSet {
    /// Returns the sets that this processor supports.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512].into_iter().filter(|set| set.is_available())
    }

    /// Returns the widest supported set, up to the one that `OCTAVOLT_SIMD` names.
    pub fn best() -> Self {
        let limit = std::env::var("OCTAVOLT_SIMD").unwrap_or_default().to_lowercase();
        let limit = match limit.as_str() {
            "portable" => Self::Portable,
            "avx2" => Self::Avx2,
            _ => Self::Avx512,
        };
        Self::available().filter(|set| *set <= limit).max().unwrap_or(Self::Portable)
    }

    fn is_available(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                Self::Avx2.is_available()
                    && is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512cd")
                    && is_x86_feature_detected!("avx512dq")
                    && is_x86_feature_detected!("avx512vl")
            }
            Self::Neon => cfg!(all(target_arch = "aarch64", target_feature = "neon")),
            _ => self == Self::Portable,
        }
    }

    /// Runs `task` with this set, or with plain loops if the processor lacks it.
    ///
    /// A debug build exists for its checks, which are the same on every set. Outside this crate's tests it therefore
    /// substitutes AVX2 for AVX-512, which saves compiling the kernels once more.
    pub fn dispatch<T: SimdTask>(self, task: T) -> T::Output {
        match self {
            #[cfg(all(target_arch = "x86_64", any(test, not(debug_assertions))))]
            Self::Avx512 if self.is_available() => task.run::<super::avx512::Avx512>(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 | Self::Avx512 if self.is_available() => task.run::<super::pair::Pair<super::avx2::Avx2>>(),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Self::Neon => task.run::<super::pair::Pair<super::pair::Pair<super::neon::Neon>>>(),
            _ => task.run::<super::portable::Portable>(),
        }
    }
}
