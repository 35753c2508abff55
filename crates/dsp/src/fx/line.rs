//! A delay line, and a tap that can move along it without a click or a change of pitch.

use crate::fixed::*;

/// A delay in samples, s19.12.
pub type Samples = Fixed<12>;

pub struct Line {
    /// A power of two long.
    samples: Box<[Audio]>,
    /// Samples written since it was cleared. What is older reads as silence.
    written: usize,
}

impl Line {
    pub fn new(longest: usize) -> Self {
        Self { samples: bytemuck::zeroed_slice_box((longest + 4).next_power_of_two()), written: 0 }
    }

    pub fn clear(&mut self) {
        self.written = 0;
    }

    #[inline(always)]
    pub fn write(&mut self, sample: Audio) {
        let index = self.written & self.samples.len().wrapping_sub(1);
        if let Some(slot) = self.samples.get_mut(index) {
            *slot = sample;
        }
        self.written = self.written.wrapping_add(1);
    }

    /// The sample that was written `delay` writes ago; 1 is the latest.
    #[inline(always)]
    pub fn read(&self, delay: usize) -> Audio {
        let Some(position) = self.written.checked_sub(delay) else { return ZERO };
        self.samples.get(position & self.samples.len().wrapping_sub(1)).copied().unwrap_or(ZERO)
    }

    /// Reads between samples with a Catmull-Rom cubic. `delay` is at least 2.
    #[inline(always)]
    pub fn read_between(&self, delay: Samples) -> Audio {
        let whole = delay.floor() as usize;
        let t = delay.fract::<Samples>();
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| self.read((whole + i).saturating_sub(1)).widen());
        let cubic = (d - a + (b - c) * 3).scale(t);
        let quadratic = (cubic + a * 2 - b * 5 + c * 4 - d).scale(t);
        (b + (quadratic + c - a).scale(t.exact_div::<2>())).narrow()
    }
}

/// Crossfades from its old delay to a new one.
#[derive(Clone, Copy, Default)]
pub struct Tap {
    from: usize,
    to: usize,
    /// How much of the old delay is still heard.
    old_share: Unit,
}

impl Tap {
    /// The change in a crossfade at each sample: it takes 30 ms.
    #[allow(clippy::float_arithmetic)]
    pub fn fade_step(rate: f64) -> Unit {
        unit(1.0 / (0.03 * rate))
    }

    /// Heads for `delay`, unless it is still on its way elsewhere. A new tap starts there.
    #[inline]
    pub fn aim(&mut self, delay: usize) {
        if self.old_share == ZERO && self.to != delay {
            *self = Self { from: self.to, to: delay, old_share: if self.to == 0 { ZERO } else { ONE } };
        }
    }

    pub fn longest(&self) -> usize {
        if self.old_share > ZERO { self.from.max(self.to) } else { self.to }
    }

    #[inline(always)]
    pub fn read(&mut self, line: &Line, fade_step: Unit) -> Audio {
        let new = line.read(self.to);
        if self.old_share == ZERO {
            return new;
        }
        self.old_share = (self.old_share - fade_step).max(ZERO);
        new.lerp(line.read(self.from), self.old_share)
    }
}
