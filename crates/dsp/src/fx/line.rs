//! A delay line, and a tap that can move along it without a click or a change of pitch.

use super::glide::Way;
use crate::block::{BLOCK, copy_samples, peak};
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
        Self { samples: bytemuck::zeroed_slice_box((longest + 4 + BLOCK).next_power_of_two()), written: 0 }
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

    /// `count` samples from `delay` writes ago on, unless they are older than the line or lie across its end.
    #[inline(always)]
    fn run(&self, delay: usize, count: usize) -> Option<&[Audio]> {
        let start = self.written.checked_sub(delay)? & self.samples.len().wrapping_sub(1);
        self.samples.get(start..start + count)
    }

    /// The samples from `delay` writes ago on. That must be at least as many as `out` holds.
    #[inline(always)]
    pub fn read_all(&self, delay: usize, out: &mut [Audio]) {
        match self.run(delay, out.len()) {
            Some(run) => copy_samples(run, out),
            None => out.iter_mut().enumerate().for_each(|(n, out)| *out = self.read(delay.saturating_sub(n))),
        }
    }

    /// Reads between samples with a Catmull-Rom cubic, at an offset from a delay that may be too long for [`Samples`].
    /// The two come to at least 2.
    #[inline(always)]
    pub fn read_near(&self, delay: usize, offset: Samples) -> Audio {
        let whole = delay.saturating_add_signed(offset.floor() as isize);
        let neighbours = match self.run(whole + 2, 4) {
            Some(&[d, c, b, a]) => [a.widen(), b.widen(), c.widen(), d.widen()],
            _ => self.around(whole),
        };
        cubic(neighbours, offset).narrow()
    }

    /// [`Self::read_near`] for each offset, from a delay that is one less at each next sample. The offsets must not turn round.
    #[inline(always)]
    pub fn read_all_near(&self, delay: usize, offsets: &[Samples; BLOCK], out: &mut [Audio]) {
        /// Up to this, a cubic's sums fit 32 bits.
        const LOUDEST: Audio = unit(7.0);
        let ends = [offsets[0].floor(), offsets[BLOCK - 1].floor()];
        let nearest = ends[0].min(ends[1]);
        let run = self.run(delay.saturating_add_signed(nearest as isize) + 3, BLOCK + 4);
        // Most blocks stay between three samples. Their neighbours then lie side by side, which is work for vectors.
        if let (Some(run), Some(out)) = (run.and_then(<[_]>::as_array::<{ BLOCK + 4 }>), out.as_mut_array::<BLOCK>())
            && ends[0].abs_diff(ends[1]) <= 1
            && peak(run) <= LOUDEST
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
        self.read_each_near(delay, offsets, out);
    }

    #[inline(never)]
    fn read_each_near(&self, delay: usize, offsets: &[Samples; BLOCK], out: &mut [Audio]) {
        for (index, (out, &offset)) in out.iter_mut().zip(offsets).enumerate() {
            *out = self.read_near(delay.saturating_sub(index), offset);
        }
    }

    #[cold]
    fn around(&self, delay: usize) -> [Wide; 4] {
        [0, 1, 2, 3].map(|i| self.read((delay + i).saturating_sub(1)).widen())
    }
}

/// Between the second and the third of four samples, the newest first, by the offset's fraction.
#[inline(always)]
fn cubic<T: carrier::Carrier>([a, b, c, d]: [Audio<T>; 4], offset: Samples) -> Audio<T> {
    let t = offset.fract::<Samples>();
    let (slope, step) = (c - a, b - c);
    let third = d - a + step * 3;
    let quadratic = (third.scale(t) - third - slope - step * 2).scale(t);
    b + (quadratic + slope).scale(t.exact_div::<2>())
}

/// How far a tap may move towards the start of its line.
#[inline(always)]
fn room(delay: usize) -> Samples {
    (delay.saturating_sub(2).min(1 << 18) as i32).to::<Samples>()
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
        self.read_with(fade_step, |delay| line.read(delay))
    }

    /// What [`Self::read`] would give for each sample, if the line were `lead` writes further on at the first, and one more at each next.
    #[inline(always)]
    pub fn read_all(&mut self, line: &Line, fade_step: Unit, lead: isize, out: &mut [Audio]) {
        if self.old_share == ZERO {
            return line.read_all(self.to.saturating_add_signed(-lead), out);
        }
        for (lead, out) in (lead..).zip(out) {
            *out = self.read_with(fade_step, |delay| line.read(delay.saturating_add_signed(-lead)));
        }
    }

    /// At an offset, which leaves at least two samples of the delay.
    #[inline(always)]
    pub fn read_moved(&mut self, line: &Line, fade_step: Unit, offset: Samples) -> Audio {
        self.read_with(fade_step, |delay| line.read_near(delay, offset.max(-room(delay))))
    }

    /// What [`Self::read_moved`] would give for each sample, if the line took one write after each. Returns false, and has
    /// done nothing, during a crossfade or if that would reach one of those writes.
    #[inline(always)]
    pub fn read_ahead(&self, line: &Line, offsets: Way<12>, out: &mut [Audio]) -> bool {
        let offsets = offsets.across_block();
        let nearest = offsets[0].min(offsets[BLOCK - 1]);
        let can = self.old_share == ZERO && nearest - (BLOCK as i32).to::<Samples>() >= -room(self.to);
        if can {
            line.read_all_near(self.to, &offsets, out);
        }
        can
    }

    #[inline(always)]
    fn read_with(&mut self, fade_step: Unit, read: impl Fn(usize) -> Audio) -> Audio {
        let new = read(self.to);
        if self.old_share == ZERO {
            return new;
        }
        self.old_share = (self.old_share - fade_step).max(ZERO);
        new.lerp(read(self.from), self.old_share)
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
            quietness in 2..8,
            start in 60 * 4096..120 * 4096,
            slope in prop_oneof![-200..200, -4000..4000],
        ) {
            let mut line = Line::new(200);
            noise.iter().for_each(|bits| line.write(Audio::from_bits(bits >> quietness)));
            let offsets = std::array::from_fn(|index| Samples::from_bits(start + slope * index as i32));
            let mut block = [ZERO; BLOCK];
            line.read_all_near(BLOCK, &offsets, &mut block);
            prop_assert_eq!(block, std::array::from_fn(|index| line.read_near(BLOCK - index, offsets[index])));
        }
    }
}
