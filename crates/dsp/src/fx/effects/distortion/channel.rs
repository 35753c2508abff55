//! One channel of the distortion, at the oversampled rate.

use crate::filter::halfband::scalar::{GentleHalfband, Halfband, SteepHalfband};
use crate::filter::halfband::{EllipticState, elliptic_lowpass};
use crate::fx::effects::prelude::*;
use crate::fx::transfer::{Driven, Transfer};

/// The upsampler's factor. The curves split each of its steps in two again.
pub const OVERSAMPLING: usize = 4;
/// The number of earlier samples that cubic interpolation needs.
pub const HISTORY: usize = 3;
/// The input is clamped to this, so that the filters' sums and the driven signal fit.
const INPUT_LIMIT: Audio = unit(4.0);
/// The level of the limit cycles that the filters' rounding can sustain.
const SILENCE: Audio = Audio::from_bits(64);

#[derive(Clone, Copy, Default, PartialEq)]
pub struct ChannelState {
    upsampler: Upsampler,
    /// The last oversampled inputs, the oldest first.
    recent: [Audio; HISTORY],
    /// The curve's last mean, or the sample that Rate is holding.
    held: Audio,
    hold_phase: Phase,
    pub output: OutputStage,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Upsampler {
    prefilter: EllipticState<i32>,
    to_double: SteepHalfband,
    to_fourfold: GentleHalfband,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct OutputStage {
    pub tone: OnePole,
    pub from_fourfold: GentleHalfband,
    pub from_double: Halfband,
    pub dc_blocker: OnePole,
}

/// Returns the dry signal, delayed by as much as [`ChannelState::shape`] delays the wet one.
#[inline(always)]
pub fn delayed(&[_, from, to, _]: &[Audio; HISTORY + 1]) -> Audio {
    from + (to - from).floor_div::<4>()
}

/// Rounds to the nearest multiple of `step`.
#[inline(always)]
pub fn quantise(input: Audio, step: Audio) -> Audio {
    step * ((input.abs() + step.half()).to_bits() / step.to_bits().max(1) * input.to_bits().signum())
}

impl ChannelState {
    /// Fills `history` with the previous block's last samples, followed by the oversampled input.
    pub fn upsample(&mut self, input: &[Audio], history: &mut [Audio]) {
        // The gain would make the filters' limit cycles audible, so they are reset on silence.
        let is_silent =
            input.iter().all(|sample| *sample == ZERO) && self.recent.iter().all(|sample| sample.abs() < SILENCE);
        let mut upsampler = if is_silent { Upsampler::default() } else { self.upsampler };
        let Some((recent, oversampled)) = history.split_first_chunk_mut() else { return };
        *recent = self.recent;
        for (oversampled, &sample) in oversampled.as_chunks_mut::<OVERSAMPLING>().0.iter_mut().zip(input) {
            let [early, late] = upsampler
                .to_double
                .up(elliptic_lowpass(&mut upsampler.prefilter, sample.clamp(-INPUT_LIMIT, INPUT_LIMIT)));
            let ([a, b], [c, d]) = (upsampler.to_fourfold.up(early), upsampler.to_fourfold.up(late));
            *oversampled = [a, b, c, d];
        }
        self.upsampler = upsampler;
        self.recent = history.last_chunk().copied().unwrap_or_default();
    }

    /// Applies the curve in two half steps per sample. The midpoint comes from cubic interpolation.
    pub fn shape(
        &mut self,
        curve: &Transfer,
        mut gain: LinearRamp<20>,
        history: &[Audio],
        out: &mut [[Audio; OVERSAMPLING]; BLOCK],
    ) {
        // The ends of a step are made even and its midpoint odd, so that neither half has a length of zero.
        let even = |x: Driven| x.floor_to_multiple(Driven::LSB * 2);
        let Some(start) = history.get(1) else { return };
        let mut from = curve.antiderivative(even(start.times::<Driven>(gain.value())));
        let mut last = self.held;
        for (out, window) in
            out.iter_mut().zip(history.array_windows::<{ HISTORY + OVERSAMPLING }>().step_by(OVERSAMPLING))
        {
            let gain = gain.advance();
            for (out, &[a, b, c, d]) in out.iter_mut().zip(window.array_windows()) {
                let middle = b + c + (b + c - a - d).floor_div::<8>();
                let middle = curve.antiderivative(even(middle.exact_div::<2>().times::<Driven>(gain)) + Driven::LSB);
                let to = curve.antiderivative(even(c.times::<Driven>(gain)));
                let (first, second) = (from.mean_to(middle), middle.mean_to(to));
                *out = (last + first + first + second).floor_div::<4>();
                (from, last) = (to, second);
            }
        }
        self.held = last;
    }

    /// Runs the sample-and-hold. Where its phase wraps, the old and new values are weighted by the sub-sample time.
    #[inline(always)]
    pub fn hold(&mut self, input: Audio, speed: Step) -> Audio {
        let wraps = self.hold_phase.wraps_within(speed);
        self.hold_phase = self.hold_phase.wrapping_add(speed);
        if !wraps {
            return self.held;
        }
        let fraction = self.hold_phase.wrapping_add(HALF_CYCLE).widen().quotient::<Unit>(speed.widen()).narrow();
        std::mem::replace(&mut self.held, input).lerp(input, fraction)
    }
}
