//! A naive triangle through a shaper: rounded by a polynomial (2.4.2), or squared by the error
//! function (2.4.3).

use super::kit::*;
use crate::curve::Curve;
use crate::math::triangle;
use std::f64::consts::FRAC_2_PI;

/// One over the bent share of a slope, s11.20.
type Steepness<T = i32> = Fixed<20, T>;
/// A triangle plus an offset, s2.29.
type Offset = Fixed<29>;

/// The least share of a slope that is bent, whose inverse still fits.
const SHARPEST_TIP: Unit = unit(1.0 / 1024.0);
/// A quarter sine that starts with the slope of a line rises this much as far as the line.
const TIP_HEIGHT: Unit = unit(FRAC_2_PI);
/// A polynomial for sin(πx/2).
const TIP_FIT: [Unit; 3] = [unit(0.070_726), unit(-0.640_89), unit(1.570_07)];
/// The error function is tabulated up to this argument, and is ±1 beyond it.
const ERF_END: f64 = 3.0;
/// β / 3 at the least: the triangle's tips then lie on the flat of the function.
const SOFTEST: Harmonics = harmonics(0.9);

pub struct RoundedTriangle;
pub struct ErfSquare;
pub struct ErrorFunction(Curve<Unit>);

impl Default for ErrorFunction {
    #[allow(clippy::float_arithmetic)]
    fn default() -> Self {
        Self(Curve::new(|x| unit(libm::erf(ERF_END * x) / libm::erf(ERF_END))))
    }
}

per_voice! {
    pub struct TriangleState<I> {
        /// The share of each slope that is bent into a quarter sine.
        bent: Unit<V<I>>,
        steepness: Steepness<V<I>>,
        gain: Unit<V<I>>,
        postfilter: Audio<V<I>>,
    }

    pub struct SquareState<I> {
        steepness: Harmonics<V<I>>,
        offset: Audio<V<I>>,
    }
}

impl SmoothModel for RoundedTriangle {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Round"),
        controls: "Round: from a triangle to a sine.",
        ..ModelInfo::new("Shaper", "Shaping", "A triangle with rounded tips, for soft basses and flutes.")
    };
    type Tables = ();
    type State<I: Isa> = TriangleState<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, (): &(), state: &mut TriangleState<I>, out: &mut Block<I>) {
        let three_samples = tone.step.times::<Unit>(tone.frequencies.nominal_sample) * 6;
        let bent = tone.shape.scale(tone.shape).scale(tone.shape).max(three_samples).clamp(SHARPEST_TIP, ONE);
        let peak = ONE - bent.scale(ONE - TIP_HEIGHT);
        let mut steepness = tone.ramp(&mut state.steepness, ONE.over::<Steepness>(bent));
        let mut gain = tone.ramp(&mut state.gain, ONE.over::<Unit>(peak));
        let mut bent = tone.ramp(&mut state.bent, bent);
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            let naive = triangle(phase).to::<Audio>();
            let bent = bent.advance();
            let straight = naive.abs().min(ONE - bent);
            let place = (naive.abs() - straight).times::<Steepness>(steepness.advance()).min(ONE.to::<Steepness>());
            let tip = odd_polynomial(place.to::<Unit>(), TIP_FIT).scale(bent.scale(TIP_HEIGHT));
            *out = (straight + tip).scale(gain.advance()).negate_in(naive.is_negative());
        }
        match tone.frequencies.lift {
            ZERO => const { Postfilter::new(0.16) }.process(&mut state.postfilter, out),
            share => lift(share.scale(const { unit(0.45) }).into(), &mut state.postfilter, out),
        }
    }
}

impl SmoothModel for ErfSquare {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Bright"),
        color: Some("Width"),
        controls: "Bright: from soft edges to the whole band. Width: the pulse's, from 20 to 80 %.",
        sine_from: step(0.11),
        ..ModelInfo::new("Shaper Square", "Shaping", "A square whose edges can be softened without a filter.")
    };
    type Tables = ErrorFunction;
    type State<I: Isa> = SquareState<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, tables: &ErrorFunction, state: &mut SquareState<I>, out: &mut Block<I>) {
        let offset = (tone.color - HALF).scale(const { unit(1.2) });
        let least = SOFTEST.over::<Harmonics>(ONE - offset.abs());
        let steepness = tone.widen(SOFTEST, tone.harmonics_below(const { unit(0.28 / ERF_END) })).max(least);
        let mut steepness = tone.ramp(&mut state.steepness, steepness);
        let mut offset = tone.ramp(&mut state.offset, offset);
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            let offset = offset.advance();
            let input = triangle(phase).to::<Offset>() + offset.to::<Offset>();
            let place = input.abs().times::<Stretched>(steepness.advance()).min(STRETCHED_ONE);
            *out = tables.0.at_each(place.to::<Unit>()).negate_in(input.is_negative()) - offset;
        }
    }
}
