//! An envelope's gate, with sample-accurate note-on and note-off times, and its delay stage.

use crate::block::BLOCK;
use crate::fixed::*;
use crate::math::Dividend;
use crate::per_voice;
use crate::simd::{Isa, Mask, V};

per_voice! {
    /// The times of pending events, in samples from the start of the block, plus one. Zero means none.
    pub struct Gate<I> {
        pub open: V<I>,
        pub close: V<I>,
        pub fade: V<I>,
    }

    /// Delays the opening of a gate. Meanwhile the envelope continues its current stage.
    pub struct GateDelay<I> {
        pub is_waiting: Mask<I>,
        /// The fraction of the delay time that remains.
        remaining: Fine<V<I>>,
        /// The key has been released during the delay.
        is_released: Mask<I>,
    }
}

impl<I: Isa> Gate<I> {
    /// Returns the lanes whose gate opens within this block.
    #[inline(always)]
    pub fn opens(&self) -> Mask<I> {
        self.open.gt(0) & self.open.lt(BLOCK as i32 + 1)
    }

    /// Returns the lanes with a pending note-on or note-off.
    #[inline(always)]
    pub fn has_key_event(&self) -> Mask<I> {
        !(self.open | self.close).eq(0)
    }

    /// Schedules a note-on, unless one is pending already, and cancels any later note-off.
    pub fn open_at(&mut self, lane: usize, sample: usize) {
        if self.open[lane] == 0 {
            self.open[lane] = sample as i32 + 1;
        }
        if self.close[lane] >= self.open[lane] {
            self.close[lane] = 0;
        }
    }

    /// Schedules a note-off. A note of zero length lasts one sample.
    pub fn close_at(&mut self, lane: usize, sample: usize) {
        self.close[lane] = (sample as i32).max(self.open[lane]) + 1;
    }

    pub fn fade_at(&mut self, lane: usize, sample: usize) {
        self.fade[lane] = sample as i32 + 1;
    }

    /// Advances by one block.
    #[inline(always)]
    pub fn advance(&mut self) {
        for time in [&mut self.open, &mut self.close, &mut self.fade] {
            *time = (*time - BLOCK as i32).max(0);
        }
    }
}

/// Returns the number of samples from `time` to the end of the block in the lanes of `occurs`, and `BLOCK` in the
/// others.
#[inline(always)]
pub fn samples_left<I: Isa>(time: V<I>, occurs: Mask<I>) -> V<I> {
    occurs.select(V::from(BLOCK as i32 + 1) - time, BLOCK as i32)
}

impl<I: Isa> GateDelay<I> {
    /// Advances by one block, at `rate` per sample. Returns the delayed gate, and the lanes in which it opens although
    /// the key is already up, which happens only for a one-shot envelope.
    #[inline(always)]
    pub fn advance(&mut self, gate: &Gate<I>, rate: Fine<V<I>>, is_one_shot: bool) -> (Gate<I>, Mask<I>) {
        let after_block = V::from(BLOCK as i32 + 1);
        let opens = gate.opens();
        let is_waiting = self.is_waiting | opens;
        let remaining = opens.select(FINE_ONE, self.remaining);
        let available = samples_left(gate.open, opens);
        let needed = rate.lt(FINE_ONE).keep(remaining.divided_by::<i32>(rate)).min(available);
        let is_due = is_waiting & needed.lt(available);
        let time = after_block - available + needed;

        let closes = gate.close.gt(opens.keep(gate.open)) & gate.close.lt(after_block) & !gate.close.gt(time);
        let is_released = (self.is_released & !opens) | closes;
        let is_delayed = !(opens & needed.eq(0));
        let is_dropped = is_delayed & ((is_released & Mask::splat(!is_one_shot)) | !gate.fade.eq(0));
        let is_waiting = is_waiting & !is_due & !is_dropped;
        *self = Self {
            is_waiting,
            remaining: (remaining - is_waiting.keep(rate).wrapping_mul(available)).max(Fine::<i32>::ZERO),
            is_released,
        };
        let starts = is_due & !is_dropped;
        (Gate { open: starts.select(time, (!opens).keep(gate.open)), ..*gate }, starts & is_released)
    }
}
