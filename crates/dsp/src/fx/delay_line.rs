//! A delay line with cubic interpolation, and a tap that changes its delay without a click or a pitch bend.

use super::smoother::LinearRamp;
use crate::block::{BLOCK, copy_samples, peak};
use crate::fixed::*;

/// A delay in samples, s19.12.
pub type Samples = Fixed<12>;

pub struct DelayLine {
    /// A ring buffer whose length is a power of two.
    samples: Box<[Audio]>,
    /// The samples written since the line was cleared. Anything older reads as silence.
    written: usize,
}

impl DelayLine {
    pub fn new(max_delay: usize) -> Self {
        Self { samples: bytemuck::zeroed_slice_box((max_delay + 4 + BLOCK).next_power_of_two()), written: 0 }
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

    /// Returns the sample that was written `delay` writes ago; 1 is the latest.
    #[inline(always)]
    pub fn read(&self, delay: usize) -> Audio {
        let Some(position) = self.written.checked_sub(delay) else { return ZERO };
        self.samples.get(position & self.samples.len().wrapping_sub(1)).copied().unwrap_or(ZERO)
    }

    #[inline(always)]
    pub fn write_all(&mut self, samples: &[Audio]) {
        let start = self.written & self.samples.len().wrapping_sub(1);
        match self.samples.get_mut(start..start + samples.len()) {
            Some(room) => {
                copy_samples(samples, room);
                self.written = self.written.wrapping_add(samples.len());
            }
            None => samples.iter().for_each(|&sample| self.write(sample)),
        }
    }

    /// Returns `count` samples from `delay` writes ago, unless they precede the last clear or wrap around the buffer.
    #[inline(always)]
    fn contiguous(&self, delay: usize, count: usize) -> Option<&[Audio]> {
        let start = self.written.checked_sub(delay)? & self.samples.len().wrapping_sub(1);
        self.samples.get(start..start + count)
    }

    /// Reads consecutive samples, starting `delay` writes ago. `delay` must be at least the length of `out`.
    #[inline(always)]
    pub fn read_all(&self, delay: usize, out: &mut [Audio]) {
        match self.contiguous(delay, out.len()) {
            Some(run) => copy_samples(run, out),
            None => out.iter_mut().enumerate().for_each(|(n, out)| *out = self.read(delay.saturating_sub(n))),
        }
    }

    /// Reads at `delay + offset`, which must be at least 2, by Catmull-Rom interpolation. The two are separate because
    /// the delay may be too long for [`Samples`].
    #[inline(always)]
    pub fn read_fractional(&self, delay: usize, offset: Samples) -> Audio {
        let whole = delay.saturating_add_signed(offset.floor() as isize);
        let neighbours = match self.contiguous(whole + 2, 4) {
            Some(&[d, c, b, a]) => [a.widen(), b.widen(), c.widen(), d.widen()],
            _ => self.around(whole),
        };
        cubic(neighbours, offset).narrow()
    }

    /// Runs [`Self::read_fractional`] for each offset, with `delay` one less each time. The offsets must be monotonic.
    #[inline(always)]
    pub fn read_all_fractional(&self, delay: usize, offsets: &[Samples; BLOCK], out: &mut [Audio]) {
        /// Up to this level, the cubic's sums fit 32 bits.
        const MAX_PEAK: Audio = unit(7.0);
        let ends = [offsets[0].floor(), offsets[BLOCK - 1].floor()];
        let nearest = ends[0].min(ends[1]);
        let run = self.contiguous(delay.saturating_add_signed(nearest as isize) + 3, BLOCK + 4);
        // Fast path: in most blocks the offset's integer part changes by at most one, so the loop can be vectorised.
        if let (Some(run), Some(out)) = (run.and_then(<[_]>::as_array::<{ BLOCK + 4 }>), out.as_mut_array::<BLOCK>())
            && ends[0].abs_diff(ends[1]) <= 1
            && peak(run) <= MAX_PEAK
        {
            for (index, (out, &offset)) in out.iter_mut().zip(offsets).enumerate() {
                let is_farther = nearest - offset.floor();
                let pick = |n: usize| {
                    let [farther, nearer] = [run[index + n].to_bits(), run[index + n + 1].to_bits()];
                    Audio::from_bits(nearer ^ ((nearer ^ farther) & is_farther))
                };
                *out = cubic([pick(3), pick(2), pick(1), pick(0)], offset);
            }
            return;
        }
        self.read_each_fractional(delay, offsets, out);
    }

    #[inline(never)]
    fn read_each_fractional(&self, delay: usize, offsets: &[Samples; BLOCK], out: &mut [Audio]) {
        for (index, (out, &offset)) in out.iter_mut().zip(offsets).enumerate() {
            *out = self.read_fractional(delay.saturating_sub(index), offset);
        }
    }

    #[cold]
    fn around(&self, delay: usize) -> [Wide; 4] {
        [0, 1, 2, 3].map(|i| self.read((delay + i).saturating_sub(1)).widen())
    }
}

/// Interpolates between the second and the third of four samples, newest first, at the offset's fraction.
#[inline(always)]
fn cubic<T: repr::Repr>([a, b, c, d]: [Audio<T>; 4], offset: Samples) -> Audio<T> {
    let t = offset.fract::<Samples>();
    let (slope, step) = (c - a, b - c);
    let third = d - a + step * 3;
    let quadratic = (third.scale(t) - third - slope - step * 2).scale(t);
    b + (quadratic + slope).scale(t.exact_div::<2>())
}

/// Returns the most by which modulation may shorten this delay.
#[inline(always)]
fn max_advance(delay: usize) -> Samples {
    (delay.saturating_sub(2).min(1 << 18) as i32).to::<Samples>()
}

/// A read position that crossfades from its old delay to a new one.
#[derive(Clone, Copy, Default)]
pub struct Tap {
    from: usize,
    to: usize,
    /// The gain of the old delay in the crossfade.
    old_gain: Unit,
}

impl Tap {
    /// Returns the change of gain per sample for a crossfade of 30 ms.
    #[allow(clippy::float_arithmetic)]
    pub fn fade_step(rate: f64) -> Unit {
        unit(1.0 / (0.03 * rate))
    }

    /// Starts a crossfade to `delay`, unless one is still running. A new tap jumps there.
    #[inline]
    pub fn set_delay(&mut self, delay: usize) {
        if self.old_gain == ZERO && self.to != delay {
            *self = Self { from: self.to, to: delay, old_gain: if self.to == 0 { ZERO } else { ONE } };
        }
    }

    pub fn max_delay(&self) -> usize {
        if self.old_gain > ZERO { self.from.max(self.to) } else { self.to }
    }

    #[inline(always)]
    pub fn read(&mut self, line: &DelayLine, fade_step: Unit) -> Audio {
        self.read_with(fade_step, |delay| line.read(delay))
    }

    /// Runs [`Self::read`] for each sample, as if the line were `lead` writes ahead at the first, and one more at each.
    #[inline(always)]
    pub fn read_all(&mut self, line: &DelayLine, fade_step: Unit, lead: isize, out: &mut [Audio]) {
        if self.old_gain == ZERO {
            return line.read_all(self.to.saturating_add_signed(-lead), out);
        }
        for (lead, out) in (lead..).zip(out) {
            *out = self.read_with(fade_step, |delay| line.read(delay.saturating_add_signed(-lead)));
        }
    }

    /// Reads at an offset from the delay, which is limited so that at least two samples of delay remain.
    #[inline(always)]
    pub fn read_modulated(&mut self, line: &DelayLine, fade_step: Unit, offset: Samples) -> Audio {
        self.read_with(fade_step, |delay| line.read_fractional(delay, offset.max(-max_advance(delay))))
    }

    /// Runs [`Self::read_modulated`] for a block, as if the line took one write after each sample. Returns false and
    /// does nothing during a crossfade, or if a read would need one of those writes.
    #[inline(always)]
    pub fn read_ahead(&self, line: &DelayLine, offsets: LinearRamp<12>, out: &mut [Audio]) -> bool {
        let offsets = offsets.across_block();
        let nearest = offsets[0].min(offsets[BLOCK - 1]);
        let is_possible = self.old_gain == ZERO && nearest - (BLOCK as i32).to::<Samples>() >= -max_advance(self.to);
        if is_possible {
            line.read_all_fractional(self.to, &offsets, out);
        }
        is_possible
    }

    #[inline(always)]
    fn read_with(&mut self, fade_step: Unit, read: impl Fn(usize) -> Audio) -> Audio {
        let new = read(self.to);
        if self.old_gain == ZERO {
            return new;
        }
        self.old_gain = (self.old_gain - fade_step).max(ZERO);
        new.lerp(read(self.from), self.old_gain)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use octavolt_testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn a_block_of_reads_equals_single_ones_at_any_level_and_speed(
            noise in prop::collection::vec(any::<i32>(), 0..600),
            attenuation in 2..8,
            start in 60 * 4096..120 * 4096,
            slope in prop_oneof![-200..200, -4000..4000],
        ) {
            let mut line = DelayLine::new(200);
            noise.iter().for_each(|bits| line.write(Audio::from_bits(bits >> attenuation)));
            let offsets = std::array::from_fn(|index| Samples::from_bits(start + slope * index as i32));
            let mut block = [ZERO; BLOCK];
            line.read_all_fractional(BLOCK, &offsets, &mut block);
            prop_assert_eq!(block, std::array::from_fn(|index| line.read_fractional(BLOCK - index, offsets[index])));
        }
    }
}
