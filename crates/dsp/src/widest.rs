//! Plain loops on the widest vectors that there are, for the stereo bus, which has no lanes of voices.

use crate::simd::InstructionSet;

#[derive(Clone, Copy)]
pub struct Widest {
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "NEON is there without asking"))]
    has_avx2: bool,
}

impl Default for Widest {
    fn default() -> Self {
        Self { has_avx2: InstructionSet::best() >= InstructionSet::Avx2 }
    }
}

impl Widest {
    /// The bits are the same either way. The closure, and what it calls, must be `#[inline(always)]` to gain.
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
