//! Waveshaping models: naive triangle → shaper.
//!
//! - Shaper (2.4.2) bends each tip into a quarter sine. Round (Shape) sets how much of the slope is bent.
//! - Shaper Square (2.4.3) uses the error function. Bright (Shape) sets its gain, and Width (Color) its offset.

use super::prelude::*;
use std::f64::consts::FRAC_2_PI;

/// The reciprocal of the bent fraction of a slope, s11.20.
type Steepness<T = i32> = Fixed<20, T>;
/// A triangle plus an offset, s2.29.
type Offset = Fixed<29>;

/// The smallest bent fraction whose reciprocal fits.
const MIN_BENT: Unit = unit(1.0 / 1024.0);
/// The height of a quarter sine, relative to a line with the same initial slope and length.
const TIP_HEIGHT: Unit = unit(FRAC_2_PI);
/// A polynomial for sin(πx/2).
const TIP_FIT: [Unit; 3] = [unit(0.070_726), unit(-0.640_89), unit(1.570_07)];
/// The error function is tabulated up to this argument, and is ±1 beyond it.
const ERF_END: f64 = 3.0;
/// The lowest gain before the error function, in units of [`ERF_END`]. The triangle's tips then just reach its flat
/// part.
const MIN_STEEPNESS: Harmonics = harmonics(0.9);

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
        /// The fraction of each slope that is bent into a quarter sine.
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
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut TriangleState<I>, out: &mut Block<I>) {
        let three_samples = osc.step.times::<Unit>(osc.frequencies.nominal_sample) * 6;
        let bent = osc.shape.scale(osc.shape).scale(osc.shape).max(three_samples).clamp(MIN_BENT, ONE);
        let peak = ONE - bent.scale(ONE - TIP_HEIGHT);
        let mut steepness = osc.ramp(&mut state.steepness, ONE.divided_by::<Steepness>(bent));
        let mut gain = osc.ramp(&mut state.gain, ONE.divided_by::<Unit>(peak));
        let mut bent = osc.ramp(&mut state.bent, bent);
        for (out, &phase) in out.iter_mut().zip(&osc.phases[1..]) {
            let naive = triangle(phase).to::<Audio>();
            let bent = bent.advance();
            let straight = naive.abs().min(ONE - bent);
            let x = (naive.abs() - straight).times::<Steepness>(steepness.advance()).min(ONE.to::<Steepness>());
            let tip = odd_polynomial(x.to::<Unit>(), TIP_FIT).scale(bent.scale(TIP_HEIGHT));
            *out = (straight + tip).scale(gain.advance()).negate_in(naive.is_negative());
        }
        match osc.frequencies.treble_boost {
            ZERO => const { Postfilter::new(0.16) }.process(&mut state.postfilter, out),
            boost => boost_treble(boost.scale(const { unit(0.45) }).into(), &mut state.postfilter, out),
        }
    }
}

impl SmoothModel for ErfSquare {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Bright"),
        color: Some("Width"),
        controls: "Bright: from soft edges to the whole band. Width: the pulse's, from 20 to 80 %.",
        sine_fade_start: step(0.11),
        ..ModelInfo::new("Shaper Square", "Shaping", "A square whose edges can be softened without a filter.")
    };
    type Tables = ErrorFunction;
    type State<I: Isa> = SquareState<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, tables: &ErrorFunction, state: &mut SquareState<I>, out: &mut Block<I>) {
        let offset = (osc.color - HALF).scale(const { unit(1.2) });
        let min_steepness = MIN_STEEPNESS.divided_by::<Harmonics>(ONE - offset.abs());
        let steepness =
            osc.map_shape(MIN_STEEPNESS, osc.harmonics_below(const { unit(0.28 / ERF_END) })).max(min_steepness);
        let mut steepness = osc.ramp(&mut state.steepness, steepness);
        let mut offset = osc.ramp(&mut state.offset, offset);
        for (out, &phase) in out.iter_mut().zip(&osc.phases[1..]) {
            let offset = offset.advance();
            let input = triangle(phase).to::<Offset>() + offset.to::<Offset>();
            let x = input.abs().times::<Stretched>(steepness.advance()).min(STRETCHED_ONE);
            *out = tables.0.at_each(x.to::<Unit>()).negate_in(input.is_negative()) - offset;
        }
    }
}
