//! When an envelope starts and ends.

use crate::block::BLOCK;
use crate::fixed::*;
use crate::math::Dividend;
use crate::per_voice;
use crate::simd::{Isa, Mask, V};

per_voice! {
    /// When the next key events fall, in samples from the start of the block, plus one. Zero is never.
    pub struct Gate<I> {
        pub open: V<I>,
        pub close: V<I>,
        pub fade: V<I>,
    }

    /// Holds a gate's opening back. Meanwhile the envelope goes on as it was.
    pub struct Delay<I> {
        pub is_waiting: Mask<I>,
        /// The share of the time that is left.
        left: Fine<V<I>>,
        /// The key has gone up since it started to wait.
        is_let_go: Mask<I>,
    }
}

impl<I: Isa> Gate<I> {
    /// The lanes whose gate opens within this block.
    #[inline(always)]
    pub fn opens(&self) -> Mask<I> {
        self.open.gt(0) & self.open.lt(BLOCK as i32 + 1)
    }

    /// The lanes whose gate is yet to open or to close.
    #[inline(always)]
    pub fn has_key_event(&self) -> Mask<I> {
        !(self.open | self.close).eq(0)
    }

    /// An opening that is still to come is early enough. It cancels a later closing.
    pub fn open_at(&mut self, lane: usize, sample: usize) {
        if self.open[lane] == 0 {
            self.open[lane] = sample as i32 + 1;
        }
        if self.close[lane] >= self.open[lane] {
            self.close[lane] = 0;
        }
    }

    /// A note of no length lasts one sample.
    pub fn close_at(&mut self, lane: usize, sample: usize) {
        self.close[lane] = (sample as i32).max(self.open[lane]) + 1;
    }

    pub fn fade_at(&mut self, lane: usize, sample: usize) {
        self.fade[lane] = sample as i32 + 1;
    }

    /// Moves on to the next block.
    #[inline(always)]
    pub fn advance(&mut self) {
        for time in [&mut self.open, &mut self.close, &mut self.fade] {
            *time = (*time - BLOCK as i32).max(0);
        }
    }
}

/// The samples of the block from a gate's `time` on, in the lanes where it `falls`; elsewhere all.
#[inline(always)]
pub fn samples_left<I: Isa>(time: V<I>, falls: Mask<I>) -> V<I> {
    falls.select(V::from(BLOCK as i32 + 1) - time, BLOCK as i32)
}

impl<I: Isa> Delay<I> {
    /// Moves on by a block, at `rate` for each sample. Returns the gate that the envelope gets, and
    /// the lanes that it opens although their key is up, as only a one-shot does.
    #[inline(always)]
    pub fn pass(&mut self, gate: &Gate<I>, rate: Fine<V<I>>, is_one_shot: bool) -> (Gate<I>, Mask<I>) {
        let after_block = V::from(BLOCK as i32 + 1);
        let opens = gate.opens();
        let is_waiting = self.is_waiting | opens;
        let left = opens.select(FINE_ONE, self.left);
        let available = samples_left(gate.open, opens);
        let needed = rate.lt(FINE_ONE).keep(left.over::<i32>(rate)).min(available);
        let is_due = is_waiting & needed.lt(available);
        let time = after_block - available + needed;

        let closes = gate.close.gt(opens.keep(gate.open)) & gate.close.lt(after_block) & !gate.close.gt(time);
        let is_let_go = (self.is_let_go & !opens) | closes;
        let is_delayed = !(opens & needed.eq(0));
        let is_dropped = is_delayed & ((is_let_go & Mask::splat(!is_one_shot)) | !gate.fade.eq(0));
        let is_waiting = is_waiting & !is_due & !is_dropped;
        *self = Self {
            is_waiting,
            left: (left - is_waiting.keep(rate).wrapping_mul(available)).max(Fine::<i32>::ZERO),
            is_let_go,
        };
        let starts = is_due & !is_dropped;
        (Gate { open: starts.select(time, (!opens).keep(gate.open)), ..*gate }, starts & is_let_go)
    }
}
