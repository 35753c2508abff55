//! The run-time choice of instructions.
//!
//! The vector types that implement [`Isa`] are private, so [`InstructionSet::dispatch`] is the only
//! way to reach one, and it checks the processor first.

#[cfg(target_arch = "x86_64")]
use super::avx2;
#[cfg(all(target_arch = "x86_64", any(test, not(debug_assertions))))]
use super::avx512;
use super::isa::Isa;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
use super::neon;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
use super::pair::Pair;
use super::portable;

/// Work that can be done on any instruction set. It gets one of all [`LANES`](super::LANES).
pub trait Job {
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
    /// The sets that this processor has.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512].into_iter().filter(|set| set.is_available())
    }

    /// The widest set that this processor has, up to the one that `OCTAVOLT_SIMD` names.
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

    /// Does `job` with this set, or with plain loops if the processor lacks it.
    ///
    /// A debug build is there for its checks, which are the same on every set. Outside this crate's tests it takes AVX2
    /// for AVX-512, which saves compiling the kernels once more.
    pub fn dispatch<J: Job>(self, job: J) -> J::Output {
        match self {
            #[cfg(all(target_arch = "x86_64", any(test, not(debug_assertions))))]
            Self::Avx512 if self.is_available() => job.run::<avx512::Avx512>(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 | Self::Avx512 if self.is_available() => job.run::<Pair<avx2::Avx2>>(),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Self::Neon => job.run::<Pair<Pair<neon::Neon>>>(),
            _ => job.run::<portable::Portable>(),
        }
    }
}
