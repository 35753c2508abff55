//! Waves whose edges are rounded by a short segment that is a function of the phase alone: Frei's
//! four-sample segment (1.3, 1.5, 1.7), and the first- and second-order SIPS oscillators (2.3.2).

use super::kit::*;
use crate::math::triangle;
use crate::tables::{Curve, Shared, integrate, step_response};

/// A narrower segment than this, at 12 Hz and below, stays this wide.
const NARROWEST: Phase = 1 << 20;

/// The outer half of the four-sample segment, from the edge to its end.
pub struct SegmentTable {
    jump: Curve,
    corner: Curve,
}

impl SegmentTable {
    #[allow(clippy::float_arithmetic)]
    pub fn new() -> Self {
        const POINTS: usize = 1024;
        let rise =
            step_response(&(0..=2 * POINTS).map(|i| short_impulse(i as f64 / POINTS as f64 - 1.0)).collect::<Vec<_>>());
        let ramp = integrate(&rise, 1.0 / POINTS as f64);
        let mirrored = |x: f64| ((1.0 - x) * POINTS as f64) as usize;
        Self { jump: Curve::new(|x| unit(2.0 * rise[mirrored(x)])), corner: Curve::new(|x| unit(ramp[mirrored(x)])) }
    }
}

pub trait Kernel {
    const INFO: ModelInfo;
    /// The segment's whole length in samples.
    const LENGTH: i32;
    const LIFT: Option<[Unit; 2]>;

    /// What is taken off a jump from 1 to −1, at a share `x` of the way from it to the segment's end.
    fn jump<I: Isa>(shared: &Shared, x: Unit<V<I>>) -> Unit<V<I>>;
    /// The same for a corner whose slope changes by 1 over that way.
    fn corner<I: Isa>(shared: &Shared, x: Unit<V<I>>) -> Unit<V<I>>;
}

pub struct Segment;
pub struct Sips;
pub struct SecondOrderSips;

const fn info(name: &'static str, about: &'static str, sine_from: f64) -> ModelInfo {
    ModelInfo { has_waves: true, sine_from: step(sine_from), ..ModelInfo::new(name, "Analog", about) }
}

impl Kernel for Segment {
    const INFO: ModelInfo = info(
        "Segment",
        "The four waves as a 2000s virtual analog made them: bright, with a trace of air on high notes.",
        0.18,
    );
    const LENGTH: i32 = 4;
    const LIFT: Option<[Unit; 2]> = Some(SHORT_IMPULSE_LIFT);

    #[inline(always)]
    fn jump<I: Isa>(shared: &Shared, x: Unit<V<I>>) -> Unit<V<I>> {
        shared.waves.segment.jump.at_each(x)
    }

    #[inline(always)]
    fn corner<I: Isa>(shared: &Shared, x: Unit<V<I>>) -> Unit<V<I>> {
        shared.waves.segment.corner.at_each(x)
    }
}

impl Kernel for Sips {
    const INFO: ModelInfo = info("SIPS", "DPW's sound, but it takes FM. For basses and sub oscillators.", 0.09);
    const LENGTH: i32 = 1;
    const LIFT: Option<[Unit; 2]> = None;

    #[inline(always)]
    fn jump<I: Isa>(_: &Shared, x: Unit<V<I>>) -> Unit<V<I>> {
        V::from(ONE) - x
    }

    #[inline(always)]
    fn corner<I: Isa>(_: &Shared, x: Unit<V<I>>) -> Unit<V<I>> {
        (x - ONE).mul_shift(x - ONE, UNIT_BITS + 2)
    }
}

impl Kernel for SecondOrderSips {
    const INFO: ModelInfo = info("SIPS 2", "The second-order SIPS: clean through the middle of the keyboard.", 0.12);
    const LENGTH: i32 = 2;
    const LIFT: Option<[Unit; 2]> = Some(lift(0.25));

    #[inline(always)]
    fn jump<I: Isa>(_: &Shared, x: Unit<V<I>>) -> Unit<V<I>> {
        (x - ONE).scale(x - ONE)
    }

    #[inline(always)]
    fn corner<I: Isa>(shared: &Shared, x: Unit<V<I>>) -> Unit<V<I>> {
        Self::jump(shared, x).scale((x - ONE).scale(-ONE / 6))
    }
}

/// Half a segment as a span of phase.
#[derive(Clone, Copy)]
struct Reach<I> {
    span: Phase<V<I>>,
    /// 2⁵⁰ / span.
    inverse: V<I>,
}

impl<I: Isa> Reach<I> {
    /// How far `phase` lies from the wrap, as a share of the span, up to 1.
    #[inline(always)]
    fn share(&self, phase: Phase<V<I>>) -> Unit<V<I>> {
        let distance = V::from(i32::MAX) - (phase ^ (phase >> 31));
        distance.gt(self.span).select(ONE, distance.min(self.span).mul_shift(self.inverse, 50 - UNIT_BITS))
    }

    #[inline(always)]
    fn saw<K: Kernel>(&self, shared: &Shared, phase: Phase<V<I>>) -> Audio<V<I>> {
        let rounding = K::jump(shared, self.share(phase));
        signed(phase) + phase.select(rounding, -rounding)
    }
}

impl<K: Kernel> SmoothModel for K {
    const INFO: ModelInfo = K::INFO;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let span = ((tone.step >> 1).min(QUARTER_CYCLE / K::LENGTH) * K::LENGTH).max(NARROWEST);
        let (reach, shared, mut width) =
            (Reach { span, inverse: divide(1 << 20, span, 30) }, tone.tables.shared, tone.width);
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            *out = match tone.wave {
                Wave::Saw => reach.saw::<K>(shared, phase),
                Wave::Pulse => {
                    reach.saw::<K>(shared, phase)
                        - reach.saw::<K>(shared, phase.wrapping_add(half_cycles(width.next() << 1)))
                }
                Wave::Triangle => {
                    // The slope changes by 8 a cycle at the top and at the bottom.
                    let top = K::corner(shared, reach.share(phase.wrapping_add(QUARTER_CYCLE)));
                    let bottom = K::corner(shared, reach.share(phase.wrapping_sub(QUARTER_CYCLE)));
                    (triangle(phase) >> UNIT_TO_FINE) + (bottom - top).mul_shift(span, 32 - 3)
                }
                Wave::Sine => odd_polynomial(
                    signed(phase),
                    const { [unit(-0.433_645), unit(2.428_288), unit(-5.133_625), unit(3.138_982)] },
                ),
            };
        }
        if let Some(lift) = K::LIFT.filter(|_| tone.wave != Wave::Sine) {
            postfilter(out, &mut memory[0], lift);
        }
    }
}
