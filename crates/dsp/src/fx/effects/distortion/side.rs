//! One channel of the distortion, at its raised rate.

use crate::block::BLOCK;
use crate::filter::halfband::single::{GentleHalfband, Halfband, SteepHalfband};
use crate::filter::halfband::{Guard, guard};
use crate::fixed::*;
use crate::fx::glide::Way;
use crate::fx::transfer::{Driven, Transfer};
use crate::one_pole::OnePole;

/// The first stages raise the rate so many times, and the curves halve each of those steps.
pub const RAISED: usize = 4;
/// The raised samples that a cubic needs before its newest.
pub const KEPT: usize = 3;
/// The filters' sums, and a driven step, have room for this.
const INPUT_LIMIT: Audio = unit(4.0);
/// What the filters' rounding can keep alive.
const STILL: Audio = Audio::from_bits(64);

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Side {
    front: Front,
    /// The last raised samples, the oldest first.
    kept: [Audio; KEPT],
    /// The curve's last mean, or what Rate is holding.
    held: Audio,
    hold_phase: Phase,
    pub back: Back,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Front {
    guard: Guard<i32>,
    to_double: SteepHalfband,
    to_fourfold: GentleHalfband,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Back {
    pub tone: OnePole,
    pub from_fourfold: GentleHalfband,
    pub from_double: Halfband,
    pub trap: OnePole,
}

/// The dry signal, as late as [`Side::bend`] has the wet one.
#[inline(always)]
pub fn delayed(&[_, from, to, _]: &[Audio; KEPT + 1]) -> Audio {
    from + (to - from).floor_div::<4>()
}

/// The nearest multiple of `step`.
#[inline(always)]
pub fn coarsened(input: Audio, step: Audio) -> Audio {
    step * ((input.abs() + step.half()).to_bits() / step.to_bits().max(1) * input.to_bits().signum())
}

impl Side {
    /// Fills `history` with the samples that it has kept, and then with the input at the raised rate.
    pub fn raise(&mut self, input: &[Audio], history: &mut [Audio]) {
        // The gain would make a tone of the filters' last bits.
        let is_over = input.iter().all(|sample| *sample == ZERO) && self.kept.iter().all(|sample| sample.abs() < STILL);
        let mut front = if is_over { Front::default() } else { self.front };
        let Some((kept, raised)) = history.split_first_chunk_mut() else { return };
        *kept = self.kept;
        for (raised, &sample) in raised.as_chunks_mut::<RAISED>().0.iter_mut().zip(input) {
            let [early, late] = front.to_double.up(guard(&mut front.guard, sample.clamp(-INPUT_LIMIT, INPUT_LIMIT)));
            let ([a, b], [c, d]) = (front.to_fourfold.up(early), front.to_fourfold.up(late));
            *raised = [a, b, c, d];
        }
        self.front = front;
        self.kept = history.last_chunk().copied().unwrap_or_default();
    }

    /// Each step is taken in two halves, about the middle of a cubic through four samples.
    pub fn bend(&mut self, curve: &Transfer, mut gain: Way<20>, history: &[Audio], out: &mut [[Audio; RAISED]; BLOCK]) {
        // The ends of a step are even and its middle is odd, so that no half has a length of zero.
        let even = |x: Driven| x.floor_to_multiple(Driven::LEAST * 2);
        let Some(start) = history.get(1) else { return };
        let mut from = curve.mark(even(start.times::<Driven>(gain.value())));
        let mut last = self.held;
        for (out, plain) in out.iter_mut().zip(history.array_windows::<{ KEPT + RAISED }>().step_by(RAISED)) {
            let gain = gain.advance();
            for (out, &[a, b, c, d]) in out.iter_mut().zip(plain.array_windows()) {
                let middle = b + c + (b + c - a - d).floor_div::<8>();
                let middle = curve.mark(even(middle.exact_div::<2>().times::<Driven>(gain)) + Driven::LEAST);
                let to = curve.mark(even(c.times::<Driven>(gain)));
                let (first, second) = (from.mean_to(middle), middle.mean_to(to));
                *out = (last + first + first + second).floor_div::<4>();
                (from, last) = (to, second);
            }
        }
        self.held = last;
    }

    /// Takes a new sample as the phase wraps. It counts from its own moment between two of these.
    #[inline(always)]
    pub fn hold(&mut self, input: Audio, speed: Step) -> Audio {
        let wraps = self.hold_phase.wraps_within(speed);
        self.hold_phase = self.hold_phase.wrapping_add(speed);
        if !wraps {
            return self.held;
        }
        let share = self.hold_phase.wrapping_add(HALF_CYCLE).widen().quotient::<Unit>(speed.widen()).narrow();
        std::mem::replace(&mut self.held, input).lerp(input, share)
    }
}
