//! The Segment (1.3, 1.5, 1.7), SIPS and SIPS 2 (2.3.2) models: naive wave → edge rounding → postfilter. A short
//! segment, which is a function of the phase alone, rounds each edge. Wave and PW act as in Analog.

use super::prelude::*;
use crate::design::{integrate, step_response};
use std::marker::PhantomData;

/// Half a segment occupies at least 1 / `MAX_SPANS` of a cycle, which it reaches at about 12 Hz.
const MAX_SPANS: usize = 4096;
const MIN_SPAN: Phase = step(1.0 / MAX_SPANS as f64);
/// Frei's polynomial for sin πx.
const SINE_FIT: [Unit; 4] = [unit(-0.433_645), unit(2.428_288), unit(-5.133_625), unit(3.138_982)];

/// The shape of a segment (Frei's word for a short BLEP around an edge, as in polyBLEP), with any table that it needs.
pub trait Rounding: Default {
    const INFO: ModelInfo;
    /// The segment's whole length in samples.
    const LENGTH: i32;
    const POSTFILTER: Option<Postfilter>;

    /// Returns the BLEP residual of a jump from 1 to −1. `x` is 0 at the jump and 1 at `LENGTH` / 2 samples from it.
    fn jump<I: Isa>(&self, x: Unit<V<I>>) -> Unit<V<I>>;
    /// Returns the residual of a corner whose slope changes by 1 over that distance.
    fn corner<I: Isa>(&self, x: Unit<V<I>>) -> Unit<V<I>>;
}

const fn info(name: &'static str, description: &'static str, sine_fade_start: f64) -> ModelInfo {
    ModelInfo { has_waves: true, sine_fade_start: step(sine_fade_start), ..ModelInfo::new(name, "Analog", description) }
}

/// Tables of half the four-sample segment, from the edge to its end.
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
    const INFO: ModelInfo =
        info("Segment", "The four waves of a 2000s virtual analog: bright, with a trace of air on high notes.", 0.18);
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
    /// [`MIN_SPAN`] divided by the length.
    inverse: Fine<V<I>>,
}

impl<I: Isa> Span<I> {
    /// Returns the distance of `phase` from the wrap as a fraction of the span, up to 1.
    #[inline(always)]
    fn distance_to_wrap(&self, phase: Phase<V<I>>) -> Unit<V<I>> {
        let distance = Phase::MAX - phase.ones_complement_abs();
        let fraction = distance.min(self.length).times::<Unit>(self.inverse.exact_mul::<MAX_SPANS>());
        distance.gt(self.length).select(ONE, fraction)
    }

    #[inline(always)]
    fn saw(&self, rounding: &impl Rounding, phase: Phase<V<I>>) -> Audio<V<I>> {
        let size = rounding.jump(self.distance_to_wrap(phase));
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
    fn wave<I: Isa>(osc: &OscContext<I>, rounding: &R, state: &mut State<I>, out: &mut Block<I>) {
        let length = (osc.step.half().min(QUARTER_CYCLE / R::LENGTH) * R::LENGTH).max(MIN_SPAN);
        let span = Span { length, inverse: MIN_SPAN.divided_by::<Fine>(length) };
        let mut width = osc.width;
        for (out, &phase) in out.iter_mut().zip(&osc.phases[1..]) {
            *out = match osc.wave {
                Wave::Saw => span.saw(rounding, phase),
                Wave::Pulse => {
                    let ahead = phase.wrapping_add(width.advance().wrapping_to::<Phase>());
                    span.saw(rounding, phase) - span.saw(rounding, ahead)
                }
                Wave::Triangle => {
                    // The slope changes by 8 per cycle at the top and at the bottom.
                    let top = rounding.corner(span.distance_to_wrap(phase.wrapping_add(QUARTER_CYCLE)));
                    let bottom = rounding.corner(span.distance_to_wrap(phase.wrapping_sub(QUARTER_CYCLE)));
                    triangle(phase).to::<Audio>() + (bottom - top).scale(length.exact_mul::<8>())
                }
                Wave::Sine => odd_polynomial(signed(phase), SINE_FIT),
            };
        }
        if let Some(postfilter) = R::POSTFILTER.filter(|_| osc.wave != Wave::Sine) {
            postfilter.process(&mut state.postfilter, out);
        }
    }
}
