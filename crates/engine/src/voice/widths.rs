//! Most playing is a few notes, which would leave half of the lanes idle. So few voices move into a bank of narrower vectors.

use super::bank::Bank;
use super::interface::Voices;
use octavolt_dsp::simd::{InstructionSet, Isa, Job};
use std::ops::{Deref, DerefMut};

/// The blocks for which the voices must be few before they move. That and the way back cost what some 50 blocks save.
const PATIENCE: u32 = 128;

/// The voices, in whichever bank they are.
pub struct Pool(Box<dyn Banks>);

trait Banks: Send {
    fn voices(&self) -> &(dyn Voices + 'static);
    fn voices_mut(&mut self) -> &mut (dyn Voices + 'static);
    fn make_room(&mut self);
    fn tighten(&mut self);
}

struct Widths<I: Isa> {
    wide: Bank<I>,
    /// There is none for plain loops.
    narrow: Option<Bank<I::Narrow>>,
    is_narrow: bool,
    blocks_with_few: u32,
}

impl Pool {
    pub fn new(set: InstructionSet, rate: f64) -> Self {
        struct Build(f64);
        impl Job for Build {
            type Output = Pool;
            fn run<I: Isa>(self) -> Pool {
                let narrow = (I::Narrow::LANES < I::LANES).then(|| Bank::new(None));
                Pool(Box::new(Widths::<I> {
                    wide: Bank::new(Some(self.0)),
                    narrow,
                    is_narrow: false,
                    blocks_with_few: 0,
                }))
            }
        }
        set.dispatch(Build(rate))
    }

    /// Call it before a voice starts.
    pub fn make_room(&mut self) {
        self.0.make_room();
    }

    /// Call it after each block.
    pub fn tighten(&mut self) {
        self.0.tighten();
    }
}

impl Deref for Pool {
    type Target = dyn Voices;
    fn deref(&self) -> &Self::Target {
        self.0.voices()
    }
}

impl DerefMut for Pool {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.0.voices_mut()
    }
}

impl<I: Isa> Widths<I> {
    /// A voice and its outgoing copy must keep their lane, so nothing moves during a crossfade.
    fn narrow_if_possible(&mut self) {
        if let Some(narrow) = self.narrow.as_mut().filter(|_| !self.wide.has_outgoing()) {
            // One voice a block, which spreads the cost.
            if !self.wide.compact(I::Narrow::LANES) {
                narrow.take_from(&mut self.wide);
                self.is_narrow = true;
            }
        }
    }
}

impl<I: Isa> Banks for Widths<I> {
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

    fn make_room(&mut self) {
        if !self.is_narrow && self.wide.voice_count() == 0 {
            self.narrow_if_possible();
        } else if let Some(narrow) =
            self.narrow.as_mut().filter(|bank| self.is_narrow && bank.voice_count() == I::Narrow::LANES)
        {
            self.wide.take_from(narrow);
            self.is_narrow = false;
            self.blocks_with_few = 0;
        }
    }

    fn tighten(&mut self) {
        let are_few = !self.is_narrow && self.wide.voice_count() <= I::Narrow::LANES;
        self.blocks_with_few = if are_few { self.blocks_with_few.saturating_add(1) } else { 0 };
        if self.blocks_with_few > PATIENCE {
            self.narrow_if_possible();
        }
    }
}
