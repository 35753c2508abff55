//! Compiles scalar loops a second time for AVX2, so that the effects are auto-vectorised as widely as possible.

use crate::simd::InstructionSet;

#[derive(Clone, Copy)]
pub struct Vectoriser {
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "NEON is there without asking"))]
    has_avx2: bool,
}

impl Default for Vectoriser {
    fn default() -> Self {
        Self { has_avx2: InstructionSet::best() >= InstructionSet::Avx2 }
    }
}

impl Vectoriser {
    /// Runs `loops`, with identical results on any processor. To gain, it and its callees must be `#[inline(always)]`.
    #[inline(always)]
    pub fn run(self, loops: impl FnOnce()) {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            #[target_feature(enable = "avx2")]
            fn with_avx2(loops: impl FnOnce()) {
                loops();
            }
            // SAFETY: `default` has found AVX2, or AVX-512, which includes it.
            return unsafe { with_avx2(loops) };
        }
        loops();
    }
}
