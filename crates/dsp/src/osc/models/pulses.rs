//! Impulse trains made of one shaped pulse a cycle: the windowed DSF (2.2), the Gaussian (2.4.3),
//! the PD-BLIT (2.5) and the WSO-BLIT (2.6.6).

use super::distortion::{COSINE_MEAN, sigmoid};
use super::kit::*;
use crate::math::{exp2, interpolate};
use crate::tables::{Curve, sinc};
use std::f64::consts::{FRAC_PI_2, LOG2_E};

/// The windowed sinc ends at its twelfth zero.
const LOBES: f64 = 12.0;
const SINC_BITS: u32 = 11;

pub struct PulseTables {
    sinc: Vec<Unit>,
    impulse: Curve,
}

impl PulseTables {
    #[allow(clippy::float_arithmetic)]
    pub fn new() -> Self {
        let windowed = |x: f64| unit(sinc(LOBES * x) * libm::pow(libm::cos(FRAC_PI_2 * x * x), 2.0));
        Self {
            sinc: (0..=1 << SINC_BITS).map(|i| windowed(f64::from(i) / f64::from(1 << SINC_BITS))).collect(),
            impulse: Curve::new(|x| unit((short_impulse(x) - short_impulse(1.0)) / short_impulse(0.0))),
        }
    }
}

/// A pulse that peaks at 1. At a narrowness of n it takes up about 1/n of the cycle.
pub trait Pulse {
    const INFO: ModelInfo;
    /// The narrowness runs from this up to the harmonics below a share of the rate.
    const WIDEST: Harmonics;
    const NARROWEST: Unit;
    /// The pulse's mean and its mean square, times the narrowness.
    const AREAS: [Unit; 2];
    const LIFT: Option<[Unit; 2]> = None;

    /// `phase` is zero at the peak.
    fn at<I: Isa>(tone: &Tone<I>, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>>;

    /// The mean, where it is not quite in proportion to the width.
    #[inline(always)]
    fn mean<I: Isa>(width: Unit<V<I>>) -> Unit<V<I>> {
        width.scale(Self::AREAS[0])
    }
}

pub struct Train<P>(P);

impl<P: Pulse> SmoothModel for Train<P> {
    const INFO: ModelInfo =
        ModelInfo { shape: Some("Bright"), controls: "Bright: from a few harmonics to the whole band.", ..P::INFO };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let narrowness = tone.widen(P::WIDEST, tone.harmonics_below(P::NARROWEST));
        let width = inverse(narrowness);
        let mean = P::mean(width);
        let gain = gain_for(PULSE_LEVEL, width.scale(P::AREAS[1]) - mean.scale(mean));
        let mut ramps =
            [tone.ramp(&mut memory[0], narrowness), tone.ramp(&mut memory[1], mean), tone.ramp(&mut memory[2], gain)];
        for (out, phase) in out.iter_mut().zip(&tone.phases[1..]) {
            // The peak lies where a sine has its own, so that the fade to one is smooth.
            let pulse = P::at(tone, phase.wrapping_sub(QUARTER_CYCLE), ramps[0].next());
            *out = (pulse - ramps[1].next()).scale(ramps[2].next());
        }
        if let Some(lift) = P::LIFT {
            postfilter(out, &mut memory[3], lift);
        }
    }
}

pub struct Windowed;

impl Pulse for Windowed {
    const INFO: ModelInfo = ModelInfo {
        sine_from: step(0.05),
        ..ModelInfo::new(
            "BLIT Windowed",
            "BLIT",
            "Equal harmonics up to a sharp edge, from twelve of them up: a bright, even buzz.",
        )
    };
    const WIDEST: Harmonics = harmonics(1.0);
    const NARROWEST: Unit = unit(22.0 / 48.0 / LOBES);
    const AREAS: [Unit; 2] = [unit(0.5 / LOBES); 2];

    #[inline(always)]
    fn at<I: Isa>(tone: &Tone<I>, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
        let (x, place) = (signed(phase), stretch(phase, narrowness).abs());
        let fraction = place.shift_left_by(SINC_BITS as i32) & (ONE - 1);
        interpolate(&tone.tables.shared.waves.pulses.sinc, place >> (UNIT_BITS - SINC_BITS), fraction)
            .scale(V::from(ONE) - x.scale(x))
    }
}

pub struct Gaussian;

impl Pulse for Gaussian {
    const INFO: ModelInfo =
        ModelInfo::new("BLIT Gaussian", "BLIT", "Harmonics that fall away smoothly, without a dip: a soft horn.");
    const WIDEST: Harmonics = harmonics(1.6);
    const NARROWEST: Unit = unit(0.2);
    /// 1/√π and 1/√2π.
    const AREAS: [Unit; 2] = [unit(0.564_19), unit(0.42)];

    /// exp(−(β sin πx)²), where the narrowness is β.
    #[inline(always)]
    fn at<I: Isa>(_: &Tone<I>, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
        let y = sine(phase >> 1).mul_shift(narrowness, HARMONIC_BITS + 5).clamp(-ONE / 7, ONE / 7);
        exp2(y.mul_shift(y, UNIT_BITS - 10).scale(const { unit(-LOG2_E) }))
    }

    /// The Bessel function's series, with its last term fitted at the widest pulse.
    #[inline(always)]
    fn mean<I: Isa>(width: Unit<V<I>>) -> Unit<V<I>> {
        odd_polynomial(width, const { [unit(-0.62), unit(0.73), unit(0.25), ONE] }).scale(Self::AREAS[0])
    }
}

pub struct PdBlit;

impl Pulse for PdBlit {
    const INFO: ModelInfo =
        ModelInfo::new("BLIT PD", "BLIT", "A phase-distorted cosine pulse: a round buzz for brass and voices.");
    const WIDEST: Harmonics = harmonics(1.0);
    const NARROWEST: Unit = unit(0.16);
    const AREAS: [Unit; 2] = [(ONE + COSINE_MEAN) / 2, unit(0.2089)];
    const LIFT: Option<[Unit; 2]> = Some(SHORT_IMPULSE_LIFT);

    #[inline(always)]
    fn at<I: Isa>(_: &Tone<I>, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
        (sine(half_cycles(sigmoid(stretch(phase, narrowness))).wrapping_add(QUARTER_CYCLE)) + ONE) >> 1
    }
}

pub struct WsoBlit;

impl Pulse for WsoBlit {
    const INFO: ModelInfo =
        ModelInfo::new("BLIT WSO", "BLIT", "The four-sample impulse, stretched: from a hum to a flat spectrum.");
    const WIDEST: Harmonics = harmonics(1.0);
    const NARROWEST: Unit = unit(0.25);
    const AREAS: [Unit; 2] = [unit(0.334_87), unit(0.2427)];
    const LIFT: Option<[Unit; 2]> = Some(SHORT_IMPULSE_LIFT);

    #[inline(always)]
    fn at<I: Isa>(tone: &Tone<I>, phase: Phase<V<I>>, narrowness: Harmonics<V<I>>) -> Unit<V<I>> {
        tone.tables.shared.waves.pulses.impulse.at_each(stretch(phase, narrowness).abs())
    }
}
