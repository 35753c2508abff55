//! Impulse trains made of one shaped pulse a cycle: the windowed DSF (2.2), the Gaussian (2.4.3),
//! the PD-BLIT (2.5) and the WSO-BLIT (2.6.6).

use super::distortion::{COSINE_MEAN, sigmoid};
use super::kit::*;
use crate::curve::Curve;
use crate::design::sinc;
use crate::math::{exp2, read_between};
use std::f64::consts::{FRAC_PI_2, LOG2_E};
use std::marker::PhantomData;

/// The windowed sinc ends at its twelfth zero.
const LOBES: f64 = 12.0;
const SINC_PIECES: usize = 2048;

/// A pulse that peaks at 1, with any table that it needs. At a narrowness of n it takes up about
/// 1/n of the cycle.
pub trait Pulse: Default {
    const INFO: ModelInfo;
    /// The narrowness runs from this up to the harmonics below a share of the rate.
    const WIDEST: Harmonics;
    const NARROWEST: Unit;
    /// On keys where even the widest pulse would alias, it may be widened further, to this.
    const WIDEST_ON_HIGH_KEYS: Harmonics = Self::WIDEST;
    /// The pulse's mean and its mean square, times the narrowness.
    const AREA: Unit;
    const ENERGY: Unit;
    const POSTFILTER: Option<Postfilter> = None;

    /// `phase` is zero at the peak.
    fn at<I: Isa>(&self, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>>;

    /// The mean, where it is not quite in proportion to the width.
    #[inline(always)]
    fn mean<I: Isa>(width: Unit<V<I>>) -> Unit<V<I>> {
        width.scale(Self::AREA)
    }
}

pub struct Train<P>(PhantomData<P>);

per_voice! {
    pub struct State<I> {
        narrowness: Harmonics<V<I>>,
        mean: Audio<V<I>>,
        gain: Unit<V<I>>,
        postfilter: Audio<V<I>>,
    }
}

impl<P: Pulse> SmoothModel for Train<P> {
    const INFO: ModelInfo =
        ModelInfo { shape: Some("Bright"), controls: "Bright: from a few harmonics to the whole band.", ..P::INFO };
    type Tables = P;
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, pulse: &P, state: &mut State<I>, out: &mut Block<I>) {
        let narrowest = tone.harmonics_below(P::NARROWEST);
        let narrowness = tone.widen(P::WIDEST, narrowest).min(narrowest.max(P::WIDEST_ON_HIGH_KEYS));
        let width = inverse(narrowness);
        let mean = P::mean(width);
        let mut gain = tone.ramp(&mut state.gain, gain_for(PULSE_LEVEL, width.scale(P::ENERGY) - mean.scale(mean)));
        let mut mean = tone.ramp(&mut state.mean, mean);
        let mut narrowness = tone.ramp(&mut state.narrowness, narrowness);
        for (out, phase) in out.iter_mut().zip(&tone.phases[1..]) {
            // The peak lies where a sine has its own, so that the fade to one is smooth.
            let value = pulse.at(phase.wrapping_sub(QUARTER_CYCLE), narrowness.advance());
            *out = (value - mean.advance()).scale(gain.advance());
        }
        match (P::POSTFILTER, tone.frequencies.lift) {
            (None, _) => {}
            (Some(postfilter), ZERO) => postfilter.process(&mut state.postfilter, out),
            (Some(_), share) => lift(share.into(), &mut state.postfilter, out),
        }
    }
}

/// Half of the pulse, from its peak outwards.
pub struct Windowed(Vec<Unit>);

impl Default for Windowed {
    #[allow(clippy::float_arithmetic)]
    fn default() -> Self {
        let windowed = |x: f64| unit(sinc(LOBES * x) * libm::pow(libm::cos(FRAC_PI_2 * x * x), 2.0));
        Self((0..=SINC_PIECES).map(|i| windowed(i as f64 / SINC_PIECES as f64)).collect())
    }
}

impl Pulse for Windowed {
    const INFO: ModelInfo = ModelInfo {
        sine_from: step(0.05),
        ..ModelInfo::new(
            "BLIT Windowed",
            "BLIT",
            "Equal harmonics up to a sharp edge, from twelve of them up: a bright, even buzz.",
        )
    };
    const WIDEST: Harmonics = FUNDAMENTAL;
    const NARROWEST: Unit = unit(22.0 / 48.0 / LOBES);
    const WIDEST_ON_HIGH_KEYS: Harmonics = harmonics(0.5);
    const AREA: Unit = unit(0.5 / LOBES);
    const ENERGY: Unit = Self::AREA;

    #[inline(always)]
    fn at<I: Isa>(&self, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
        let x = signed(phase);
        read_between(&self.0, stretch(phase, narrowness).abs().exact_mul::<SINC_PIECES>()).scale(ONE - x.scale(x))
    }
}

#[derive(Default)]
pub struct Gaussian;

impl Pulse for Gaussian {
    const INFO: ModelInfo =
        ModelInfo::new("BLIT Gaussian", "BLIT", "Harmonics that fall away smoothly, without a dip: a soft horn.");
    const WIDEST: Harmonics = harmonics(1.6);
    const NARROWEST: Unit = unit(0.2);
    /// 1/√π and about 1/√2π.
    const AREA: Unit = unit(0.564_19);
    const ENERGY: Unit = unit(0.42);

    /// exp(−(β sin πx)²), where the narrowness is β.
    #[inline(always)]
    fn at<I: Isa>(&self, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
        /// β sin πx is worked out this many times smaller, so that it fits. Past 32/7 nothing is left.
        const ROOM: usize = 32;
        let y = sine(phase.half()).scale(narrowness.exact_div::<ROOM>()).clamp(-ONE / 7, ONE / 7);
        exp2(y.scale(y.exact_mul::<{ ROOM * ROOM }>()).scale(const { unit(-LOG2_E) }))
    }

    /// The Bessel function's series, with its last term fitted at the widest pulse.
    #[inline(always)]
    fn mean<I: Isa>(width: Unit<V<I>>) -> Unit<V<I>> {
        odd_polynomial(width, const { [unit(-0.62), unit(0.73), unit(0.25), ONE] }).scale(Self::AREA)
    }
}

#[derive(Default)]
pub struct PdBlit;

impl Pulse for PdBlit {
    const INFO: ModelInfo =
        ModelInfo::new("BLIT PD", "BLIT", "A phase-distorted cosine pulse: a round buzz for brass and voices.");
    const WIDEST: Harmonics = FUNDAMENTAL;
    const NARROWEST: Unit = unit(0.16);
    const AREA: Unit = unit((1.0 + COSINE_MEAN.real()) / 2.0);
    const ENERGY: Unit = unit(0.2089);
    const POSTFILTER: Option<Postfilter> = Some(SHORT_IMPULSE_POSTFILTER);

    #[inline(always)]
    fn at<I: Isa>(&self, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
        raised_cosine(sigmoid(stretch(phase, narrowness)))
    }
}

/// Half of the pulse, from its peak outwards.
pub struct WsoBlit(Curve<Unit>);

impl Default for WsoBlit {
    #[allow(clippy::float_arithmetic)]
    fn default() -> Self {
        Self(Curve::new(|x| unit((short_impulse(x) - short_impulse(1.0)) / short_impulse(0.0))))
    }
}

impl Pulse for WsoBlit {
    const INFO: ModelInfo =
        ModelInfo::new("BLIT WSO", "BLIT", "The four-sample impulse, stretched: from a hum to a flat spectrum.");
    const WIDEST: Harmonics = FUNDAMENTAL;
    const NARROWEST: Unit = unit(0.25);
    const AREA: Unit = unit(0.334_87);
    const ENERGY: Unit = unit(0.2427);
    const POSTFILTER: Option<Postfilter> = Some(SHORT_IMPULSE_POSTFILTER);

    #[inline(always)]
    fn at<I: Isa>(&self, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
        self.0.at_each(stretch(phase, narrowness).abs())
    }
}
