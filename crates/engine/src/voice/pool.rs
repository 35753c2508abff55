//! The voice pool moves the voices into a bank of narrower vectors while they are few. Most playing needs only a few
//! voices, which would leave half the lanes of a wide vector idle.

use super::bank::Bank;
use super::interface::Voices;
use octavolt_dsp::simd::{InstructionSet, Isa, SimdTask};
use std::ops::{Deref, DerefMut};

/// How long the voices must be few before they move. A move there and back costs about as much CPU time as 50 blocks in
/// the narrow bank save.
const NARROWING_DELAY_BLOCKS: u32 = 128;

/// Owns both banks, and dereferences to the one that holds the voices.
pub struct VoicePool(Box<dyn Banks>);

trait Banks: Send {
    fn voices(&self) -> &(dyn Voices + 'static);
    fn voices_mut(&mut self) -> &mut (dyn Voices + 'static);
    fn prepare_for_voice(&mut self);
    fn finish_block(&mut self);
}

struct BankPair<I: Isa> {
    wide: Bank<I>,
    /// `None` for the portable instruction set, which has a single width.
    narrow: Option<Bank<I::Narrow>>,
    is_narrow: bool,
    sparse_blocks: u32,
}

impl VoicePool {
    pub fn new(set: InstructionSet, rate: f64) -> Self {
        struct Build(f64);
        impl SimdTask for Build {
            type Output = VoicePool;
            fn run<I: Isa>(self) -> VoicePool {
                let narrow = (I::Narrow::LANES < I::LANES).then(|| Bank::new(None));
                let wide = Bank::new(Some(self.0));
                VoicePool(Box::new(BankPair::<I> { wide, narrow, is_narrow: false, sparse_blocks: 0 }))
            }
        }
        set.dispatch(Build(rate))
    }

    /// Selects a bank with room for one more voice. Call it before a voice starts.
    pub fn prepare_for_voice(&mut self) {
        self.0.prepare_for_voice();
    }

    /// Moves to the narrow bank once the voices have been few for long enough. Call it after each block.
    pub fn finish_block(&mut self) {
        self.0.finish_block();
    }
}

impl Deref for VoicePool {
    type Target = dyn Voices;
    fn deref(&self) -> &Self::Target {
        self.0.voices()
    }
}

impl DerefMut for VoicePool {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.0.voices_mut()
    }
}

impl<I: Isa> BankPair<I> {
    /// Moves the voices to the narrow bank, but not in a crossfade: a voice and its outgoing copy must keep their lane.
    fn try_narrow(&mut self) {
        if let Some(narrow) = self.narrow.as_mut().filter(|_| !self.wide.has_outgoing()) {
            // Compaction moves one voice per block, which spreads the cost.
            if !self.wide.compact(I::Narrow::LANES) {
                narrow.take_from(&mut self.wide);
                self.is_narrow = true;
            }
        }
    }
}

impl<I: Isa> Banks for BankPair<I> {
    fn voices(&self) -> &(dyn Voices + 'static) {
        match &self.narrow {
            Some(narrow) if self.is_narrow => narrow,
            _ => &self.wide,
        }
    }

    fn voices_mut(&mut self) -> &mut (dyn Voices + 'static) {
        match &mut self.narrow {
            Some(narrow) if self.is_narrow => narrow,
            _ => &mut self.wide,
        }
    }

    fn prepare_for_voice(&mut self) {
        if !self.is_narrow && self.wide.voice_count() == 0 {
            self.try_narrow();
        } else if let Some(narrow) =
            self.narrow.as_mut().filter(|bank| self.is_narrow && bank.voice_count() == I::Narrow::LANES)
        {
            self.wide.take_from(narrow);
            self.is_narrow = false;
            self.sparse_blocks = 0;
        }
    }

    fn finish_block(&mut self) {
        let is_sparse = !self.is_narrow && self.wide.voice_count() <= I::Narrow::LANES;
        self.sparse_blocks = if is_sparse { self.sparse_blocks.saturating_add(1) } else { 0 };
        if self.sparse_blocks > NARROWING_DELAY_BLOCKS {
            self.try_narrow();
        }
    }
}
