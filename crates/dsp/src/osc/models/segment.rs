//! Waves whose edges are rounded by a short segment that is a function of the phase alone: Frei's
//! four-sample segment (1.3, 1.5, 1.7), and the first- and second-order SIPS oscillators (2.3.2).

use super::kit::*;
use crate::curve::Curve;
use crate::design::{integrate, step_response};
use crate::math::triangle;
use std::marker::PhantomData;

/// Half a segment takes at least one part in this many of a cycle, which it reaches at about 12 Hz.
const MOST_SPANS: usize = 4096;
const NARROWEST: Phase = step(1.0 / MOST_SPANS as f64);
/// Frei's polynomial for sin πx.
const SINE_FIT: [Unit; 4] = [unit(-0.433_645), unit(2.428_288), unit(-5.133_625), unit(3.138_982)];

/// A segment's shape, with any table that it needs.
pub trait Rounding: Default {
    const INFO: ModelInfo;
    /// The segment's whole length in samples.
    const LENGTH: i32;
    const POSTFILTER: Option<Postfilter>;

    /// What is taken off a jump from 1 to −1, at a share `x` of the way from it to the segment's end.
    fn jump<I: Isa>(&self, x: Unit<V<I>>) -> Unit<V<I>>;
    /// The same for a corner whose slope changes by 1 over that way.
    fn corner<I: Isa>(&self, x: Unit<V<I>>) -> Unit<V<I>>;
}

const fn info(name: &'static str, about: &'static str, sine_from: f64) -> ModelInfo {
    ModelInfo { has_waves: true, sine_from: step(sine_from), ..ModelInfo::new(name, "Analog", about) }
}

/// The outer half of the four-sample segment, from the edge to its end.
pub struct Segment {
    jump: Curve<Unit>,
    corner: Curve<Unit>,
}

impl Default for Segment {
    #[allow(clippy::float_arithmetic)]
    fn default() -> Self {
        const POINTS: usize = 1024;
        let impulse: Vec<f64> = (0..=2 * POINTS).map(|i| short_impulse(i as f64 / POINTS as f64 - 1.0)).collect();
        let rise = step_response(&impulse);
        let ramp = integrate(&rise, 1.0 / POINTS as f64);
        let mirrored = |x: f64| ((1.0 - x) * POINTS as f64) as usize;
        Self { jump: Curve::new(|x| unit(2.0 * rise[mirrored(x)])), corner: Curve::new(|x| unit(ramp[mirrored(x)])) }
    }
}

impl Rounding for Segment {
    const INFO: ModelInfo = info(
        "Segment",
        "The four waves as a 2000s virtual analog made them: bright, with a trace of air on high notes.",
        0.18,
    );
    const LENGTH: i32 = 4;
    const POSTFILTER: Option<Postfilter> = Some(SHORT_IMPULSE_POSTFILTER);

    #[inline(always)]
    fn jump<I: Isa>(&self, x: Unit<V<I>>) -> Unit<V<I>> {
        self.jump.at_each(x)
    }

    #[inline(always)]
    fn corner<I: Isa>(&self, x: Unit<V<I>>) -> Unit<V<I>> {
        self.corner.at_each(x)
    }
}

#[derive(Default)]
pub struct Sips;

impl Rounding for Sips {
    const INFO: ModelInfo = info("SIPS", "DPW's sound, but it takes FM. For basses and sub oscillators.", 0.09);
    const LENGTH: i32 = 1;
    const POSTFILTER: Option<Postfilter> = None;

    #[inline(always)]
    fn jump<I: Isa>(&self, x: Unit<V<I>>) -> Unit<V<I>> {
        ONE - x
    }

    #[inline(always)]
    fn corner<I: Isa>(&self, x: Unit<V<I>>) -> Unit<V<I>> {
        (x - ONE).scale((x - ONE).exact_div::<4>())
    }
}

#[derive(Default)]
pub struct SecondOrderSips;

impl Rounding for SecondOrderSips {
    const INFO: ModelInfo = info("SIPS 2", "The second-order SIPS: clean through the middle of the keyboard.", 0.12);
    const LENGTH: i32 = 2;
    const POSTFILTER: Option<Postfilter> = Some(Postfilter::new(0.25));

    #[inline(always)]
    fn jump<I: Isa>(&self, x: Unit<V<I>>) -> Unit<V<I>> {
        (x - ONE).scale(x - ONE)
    }

    #[inline(always)]
    fn corner<I: Isa>(&self, x: Unit<V<I>>) -> Unit<V<I>> {
        self.jump(x).scale((x - ONE).scale(-ONE / 6))
    }
}

/// Half a segment as a span of phase.
#[derive(Clone, Copy)]
struct Span<I> {
    length: Phase<V<I>>,
    /// [`NARROWEST`] over the length.
    inverse: Fine<V<I>>,
}

impl<I: Isa> Span<I> {
    /// How far `phase` lies from the wrap, as a share of the span, up to 1.
    #[inline(always)]
    fn share(&self, phase: Phase<V<I>>) -> Unit<V<I>> {
        let distance = Phase::MAX - phase.folded();
        let share = distance.min(self.length).times::<Unit>(self.inverse.exact_mul::<MOST_SPANS>());
        distance.gt(self.length).select(ONE, share)
    }

    #[inline(always)]
    fn saw(&self, rounding: &impl Rounding, phase: Phase<V<I>>) -> Audio<V<I>> {
        let size = rounding.jump(self.share(phase));
        signed(phase) + phase.is_negative().select(size, -size)
    }
}

pub struct Rounded<R>(PhantomData<R>);

per_voice! {
    pub struct State<I> {
        postfilter: Audio<V<I>>,
    }
}

impl<R: Rounding> SmoothModel for Rounded<R> {
    const INFO: ModelInfo = R::INFO;
    type Tables = R;
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, rounding: &R, state: &mut State<I>, out: &mut Block<I>) {
        let length = (tone.step.half().min(QUARTER_CYCLE / R::LENGTH) * R::LENGTH).max(NARROWEST);
        let span = Span { length, inverse: NARROWEST.over::<Fine>(length) };
        let mut width = tone.width;
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            *out = match tone.wave {
                Wave::Saw => span.saw(rounding, phase),
                Wave::Pulse => {
                    let ahead = phase.wrapping_add(width.advance().wrapping_to::<Phase>());
                    span.saw(rounding, phase) - span.saw(rounding, ahead)
                }
                Wave::Triangle => {
                    // The slope changes by 8 a cycle at the top and at the bottom.
                    let top = rounding.corner(span.share(phase.wrapping_add(QUARTER_CYCLE)));
                    let bottom = rounding.corner(span.share(phase.wrapping_sub(QUARTER_CYCLE)));
                    triangle(phase).to::<Audio>() + (bottom - top).scale(length.exact_mul::<8>())
                }
                Wave::Sine => odd_polynomial(signed(phase), SINE_FIT),
            };
        }
        if let Some(postfilter) = R::POSTFILTER.filter(|_| tone.wave != Wave::Sine) {
            postfilter.process(&mut state.postfilter, out);
        }
    }
}
