//! Impulse trains made of one shaped pulse per cycle: BLIT Windowed (2.2), Gaussian (2.4.3), PD (2.5) and WSO (2.6.6).
//! The flow is pulse → DC removal → normalising gain → postfilter. Bright (Shape) narrows the pulse.

use super::distortion::{COSINE_MEAN, sigmoid};
use super::prelude::*;
use std::f64::consts::{FRAC_PI_2, LOG2_E};
use std::marker::PhantomData;

/// The windowed sinc ends at its twelfth zero.
const LOBES: f64 = 12.0;
const SINC_SEGMENTS: usize = 2048;

/// A pulse that peaks at 1, with any table that it needs. At a narrowness of n it occupies about 1/n of the cycle.
pub trait Pulse: Default {
    const INFO: ModelInfo;
    /// The narrowness runs from this up to the number of harmonics below `MAX_BANDWIDTH` times the sample rate.
    const MIN_NARROWNESS: Harmonics;
    const MAX_BANDWIDTH: Unit;
    /// On keys where even the widest pulse would alias, the narrowness may fall further, to this.
    const MIN_NARROWNESS_ON_HIGH_KEYS: Harmonics = Self::MIN_NARROWNESS;
    /// The pulse's mean and its mean square, times the narrowness.
    const AREA: Unit;
    const ENERGY: Unit;
    const POSTFILTER: Option<Postfilter> = None;

    /// Returns the pulse's value. `phase` is zero at the peak.
    fn at<I: Isa>(&self, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>>;

    /// Returns the pulse's mean. Override it if that is not proportional to the width.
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
    fn wave<I: Isa>(osc: &OscContext<I>, pulse: &P, state: &mut State<I>, out: &mut Block<I>) {
        let max_narrowness = osc.harmonics_below(P::MAX_BANDWIDTH);
        let narrowness =
            osc.map_shape(P::MIN_NARROWNESS, max_narrowness).min(max_narrowness.max(P::MIN_NARROWNESS_ON_HIGH_KEYS));
        let width = inverse(narrowness);
        let mean = P::mean(width);
        let mut gain = osc.ramp(&mut state.gain, gain_for(PULSE_LEVEL, width.scale(P::ENERGY) - mean.scale(mean)));
        let mut mean = osc.ramp(&mut state.mean, mean);
        let mut narrowness = osc.ramp(&mut state.narrowness, narrowness);
        for (out, phase) in out.iter_mut().zip(&osc.phases[1..]) {
            // The peak is aligned with a sine's, so that the fade to a sine is smooth.
            let value = pulse.at(phase.wrapping_sub(QUARTER_CYCLE), narrowness.advance());
            *out = (value - mean.advance()).scale(gain.advance());
        }
        match (P::POSTFILTER, osc.frequencies.treble_boost) {
            (None, _) => {}
            (Some(postfilter), ZERO) => postfilter.process(&mut state.postfilter, out),
            (Some(_), boost) => boost_treble(boost.into(), &mut state.postfilter, out),
        }
    }
}

/// A table of half the windowed sinc, from its peak outwards.
pub struct Windowed(Vec<Unit>);

impl Default for Windowed {
    #[allow(clippy::float_arithmetic)]
    fn default() -> Self {
        let windowed = |x: f64| unit(sinc(LOBES * x) * libm::pow(libm::cos(FRAC_PI_2 * x * x), 2.0));
        Self((0..=SINC_SEGMENTS).map(|i| windowed(i as f64 / SINC_SEGMENTS as f64)).collect())
    }
}

impl Pulse for Windowed {
    const INFO: ModelInfo = ModelInfo {
        sine_fade_start: step(0.05),
        ..ModelInfo::new("BLIT Windowed", "BLIT", "Twelve or more equal harmonics up to a sharp edge: an even buzz.")
    };
    const MIN_NARROWNESS: Harmonics = FUNDAMENTAL;
    const MAX_BANDWIDTH: Unit = unit(22.0 / 48.0 / LOBES);
    const MIN_NARROWNESS_ON_HIGH_KEYS: Harmonics = harmonics(0.5);
    const AREA: Unit = unit(0.5 / LOBES);
    const ENERGY: Unit = Self::AREA;

    #[inline(always)]
    fn at<I: Isa>(&self, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
        let x = signed(phase);
        read_interpolated(&self.0, stretch(phase, narrowness).abs().exact_mul::<SINC_SEGMENTS>())
            .scale(ONE - x.scale(x))
    }
}

#[derive(Default)]
pub struct Gaussian;

impl Pulse for Gaussian {
    const INFO: ModelInfo =
        ModelInfo::new("BLIT Gaussian", "BLIT", "Harmonics that fall away smoothly, without a dip: a soft horn.");
    const MIN_NARROWNESS: Harmonics = harmonics(1.6);
    const MAX_BANDWIDTH: Unit = unit(0.2);
    /// 1/√π and about 1/√2π.
    const AREA: Unit = unit(0.564_19);
    const ENERGY: Unit = unit(0.42);

    /// Returns exp(−(β sin πx)²), where β is the narrowness.
    #[inline(always)]
    fn at<I: Isa>(&self, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
        /// β sin πx is computed this many times smaller, so that it fits. Past 32/7 the pulse is zero.
        const PRESCALE: usize = 32;
        let y = sine(phase.half()).scale(narrowness.exact_div::<PRESCALE>()).clamp(-ONE / 7, ONE / 7);
        exp2(y.scale(y.exact_mul::<{ PRESCALE * PRESCALE }>()).scale(const { unit(-LOG2_E) }))
    }

    /// Evaluates the Bessel function's asymptotic series, with its last term fitted at the widest pulse.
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
    const MIN_NARROWNESS: Harmonics = FUNDAMENTAL;
    const MAX_BANDWIDTH: Unit = unit(0.16);
    const AREA: Unit = unit((1.0 + COSINE_MEAN.real()) / 2.0);
    const ENERGY: Unit = unit(0.2089);
    const POSTFILTER: Option<Postfilter> = Some(SHORT_IMPULSE_POSTFILTER);

    #[inline(always)]
    fn at<I: Isa>(&self, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
        raised_cosine(sigmoid(stretch(phase, narrowness)))
    }
}

/// A table of half the four-sample impulse, from its peak outwards.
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
    const MIN_NARROWNESS: Harmonics = FUNDAMENTAL;
    const MAX_BANDWIDTH: Unit = unit(0.25);
    const AREA: Unit = unit(0.334_87);
    const ENERGY: Unit = unit(0.2427);
    const POSTFILTER: Option<Postfilter> = Some(SHORT_IMPULSE_POSTFILTER);

    #[inline(always)]
    fn at<I: Isa>(&self, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
        self.0.at_each(stretch(phase, narrowness).abs())
    }
}
