//! A four-band equaliser: low shelf → two bells → high shelf. Each band has a frequency and a gain, and each bell a Q.
//! A band is a trapezoidal state-variable section whose outputs are mixed into its input.

use super::prelude::*;
use crate::filter::MAX_CUTOFF;
use crate::fx::control::ControlInfo;
use num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2};

/// A signal with one extra fraction bit, and its exact product with a coefficient, which the integrators store.
type Signal<T = i32> = Fixed<25, T>;
type Exact<T = i32> = Fixed<55, T>;
/// A [`Signal`] times a mix level.
type Weighted = Fixed<49>;

const HERTZ: [f64; 2] = [20.0, 20_000.0];
const DECIBELS: [f64; 2] = [-18.0, 18.0];
const QUALITIES: [f64; 2] = [0.3, 10.0];
/// A ramp that is linear in decibels has a sharp corner at its loud end, which this smoothing rounds off.
const SMOOTHING_HZ: f64 = 30.0;
const SHELF_DAMPING: Unit = unit(SQRT_2);
/// With this limit on the integrators, no sum can overflow.
const STATE_LIMIT: Exact<i64> = Exact::ratio(48, 1);

const fn frequency(id: &'static str, name: &'static str, default: &'static str) -> ControlInfo {
    control(id, name, Range::Hertz(HERTZ), default, "Sets a bell's centre frequency, or a shelf's corner frequency.")
}

const fn gain(id: &'static str, name: &'static str) -> ControlInfo {
    control(id, name, Range::Decibels(DECIBELS), "0", "The boost or the cut.")
}

const fn quality(id: &'static str, name: &'static str) -> ControlInfo {
    control(id, name, Range::Number(QUALITIES), "1", "How narrow the bell is.")
}

controls!(EqControl: SWITCH {
    LowFreq: frequency("low_freq", "Low Freq", "100"),
    LowGain: gain("low_gain", "Low Gain"),
    MidFreq: frequency("mid_freq", "Mid Freq", "500"),
    MidGain: gain("mid_gain", "Mid Gain"),
    MidQ: quality("mid_q", "Mid Q"),
    UpperFreq: frequency("upper_freq", "Upper Freq", "2.5 kHz"),
    UpperGain: gain("upper_gain", "Upper Gain"),
    UpperQ: quality("upper_q", "Upper Q"),
    HighFreq: frequency("high_freq", "High Freq", "8 kHz"),
    HighGain: gain("high_gain", "High Gain"),
});

#[derive(Clone, Copy)]
pub enum BandKind {
    LowShelf,
    /// A bell, with the control for its Q.
    Bell(EqControl),
    HighShelf,
}

#[derive(Clone, Copy)]
pub struct BandInfo {
    pub kind: BandKind,
    pub frequency: EqControl,
    pub gain: EqControl,
}

pub const BANDS: [BandInfo; 4] = [
    BandInfo { kind: BandKind::LowShelf, frequency: EqControl::LowFreq, gain: EqControl::LowGain },
    BandInfo { kind: BandKind::Bell(EqControl::MidQ), frequency: EqControl::MidFreq, gain: EqControl::MidGain },
    BandInfo { kind: BandKind::Bell(EqControl::UpperQ), frequency: EqControl::UpperFreq, gain: EqControl::UpperGain },
    BandInfo { kind: BandKind::HighShelf, frequency: EqControl::HighFreq, gain: EqControl::HighGain },
];

#[derive(Clone, Copy, Default)]
struct Band {
    /// The loss, the coupling and the direct gain, as defined for the voice filters' `Section`.
    coefficients: [FineSmoother; 3],
    /// The gains with which the input, the band output and the low output are added to the input.
    levels: [UnitSmoother; 3],
    smoothed_gain: UnitSmoother,
    /// The normalized frequency, gain and Q that the coefficients were designed for.
    designed_for: Option<[Unit; 3]>,
}

#[derive(Clone, Copy)]
struct BandRamps {
    coefficients: [LinearRamp<30>; 3],
    levels: [LinearRamp<24>; 3],
}

/// The band state and the low state.
type Integrators = [Exact<i64>; 2];

pub struct Equaliser {
    /// Half a cycle of the lowest frequency, in samples. A ringing band can look silent for that long.
    half_cycle: usize,
    states: [[Integrators; BANDS.len()]; 2],
    bands: [Band; BANDS.len()],
    /// The sine and cosine of π f / fs, by the frequency control.
    sines: Curve<Fine>,
    cosines: Curve<Fine>,
    /// The fourth root of the gain, and its inverse.
    roots: [Curve<Unit>; 2],
    dampings: Curve<Unit>,
    smoothing: Fine,
}

impl Effect for Equaliser {
    const ID: &str = "eq";
    const NAME: &str = "EQ";
    const SINCE: u32 = 2;
    const MIXING: Mixing = Mixing::Crossfade;
    type Control = EqControl;

    #[allow(clippy::float_arithmetic)]
    fn new(rate: f64) -> Self {
        let angle = |hertz: f64| PI * (hertz / rate).min(MAX_CUTOFF);
        Self {
            half_cycle: (rate / HERTZ[0] / 2.0) as usize,
            states: Default::default(),
            bands: Default::default(),
            sines: Curve::exponential(HERTZ, |hertz| fine(libm::sin(angle(hertz)))),
            cosines: Curve::exponential(HERTZ, |hertz| fine(libm::cos(angle(hertz)))),
            roots: [80.0, -80.0].map(|scale| Curve::new(|x| unit(libm::exp10((2.0 * x - 1.0) * DECIBELS[1] / scale)))),
            dampings: Curve::exponential(QUALITIES, |quality| unit(1.0 / quality)),
            smoothing: one_pole(SMOOTHING_HZ, rate / BLOCK as f64),
        }
    }

    fn process(&mut self, params: &Params<EqControl>, block: Channels) {
        let ramps: [BandRamps; BANDS.len()] = std::array::from_fn(|n| {
            self.bands[n].smoothed_gain.towards(params.normalized(BANDS[n].gain), self.smoothing);
            let (coefficients, levels) = self.update_band(n, params);
            let band = &mut self.bands[n];
            BandRamps {
                coefficients: std::array::from_fn(|term| band.coefficients[term].to(coefficients[term])),
                levels: std::array::from_fn(|term| band.levels[term].to(levels[term])),
            }
        });
        for_each_channel(&mut self.states, block, |states, channel| {
            for (ramps, states) in ramps.iter().zip(states) {
                if ramps.levels.iter().all(|level| level.stays_at(ZERO)) {
                    *states = Default::default();
                } else if ramps.coefficients.iter().any(LinearRamp::is_moving)
                    || ramps.levels.iter().any(LinearRamp::is_moving)
                {
                    ramps.run::<true>(states, channel);
                } else {
                    ramps.run::<false>(states, channel);
                }
            }
        });
    }

    fn max_silent_gap(&self) -> usize {
        self.half_cycle
    }

    /// Returns a bound for the narrowest and lowest bell, which rings longest.
    fn tail(_: PlainValues) -> f64 {
        10.0
    }

    fn clear(&mut self) {
        self.states = Default::default();
        self.bands = Default::default();
    }
}

impl Equaliser {
    /// Returns a band's coefficients and levels. Designing needs divisions, so it is skipped while the controls hold.
    fn update_band(&mut self, n: usize, params: &Params<EqControl>) -> ([Fine; 3], [Unit; 3]) {
        let (info, band) = (&BANDS[n], &mut self.bands[n]);
        let quality = if let BandKind::Bell(quality) = info.kind { params.normalized(quality) } else { ZERO };
        let designed_for = [params.normalized(info.frequency), band.smoothed_gain.value(), quality];
        if band.designed_for.replace(designed_for) == Some(designed_for) {
            return (band.coefficients.map(|smoother| smoother.value()), band.levels.map(|smoother| smoother.value()));
        }
        self.design(info.kind, designed_for)
    }

    fn design(&self, kind: BandKind, [frequency, smoothed_gain, quality]: [Unit; 3]) -> ([Fine; 3], [Unit; 3]) {
        let (mut sine, mut cosine) = (self.sines.at(frequency), self.cosines.at(frequency));
        let [root, inverse] = self.roots.each_ref().map(|curve| curve.at(smoothed_gain));
        let half_gain = root.scale(root);
        let gain = half_gain.scale(half_gain);
        let (damping, levels) = match kind {
            BandKind::LowShelf => {
                sine = sine.scale(inverse);
                (SHELF_DAMPING, [ZERO, SHELF_DAMPING.scale(half_gain - ONE), gain - ONE])
            }
            BandKind::Bell(_) => {
                let damping = self.dampings.at(quality).scale(inverse).scale(inverse);
                (damping, [ZERO, damping.scale(gain - ONE), ZERO])
            }
            BandKind::HighShelf => {
                cosine = cosine.scale(inverse);
                (SHELF_DAMPING, [gain - ONE, SHELF_DAMPING.scale(half_gain - gain), ONE - gain])
            }
        };
        let [square, product, cosine_sq] =
            [(sine, sine), (sine, cosine), (cosine, cosine)].map(|(a, b)| a.widen().scale(b));
        let lost = square + product.scale(damping);
        let normalise = |part: Fine<i64>| part.quotient::<Fine>(lost + cosine_sq).narrow();
        ([-normalise(lost), normalise(product), normalise(square)], levels)
    }
}

impl BandRamps {
    #[inline(always)]
    fn run<const IS_MOVING: bool>(mut self, stored: &mut Integrators, channel: &mut [Audio]) {
        let (limit, [mut band_state, mut low_state]) = (SIGNAL_LIMIT.widen(), *stored);
        for sample in channel {
            if IS_MOVING {
                self.coefficients.iter_mut().for_each(|ramp| _ = ramp.advance());
                self.levels.iter_mut().for_each(|ramp| _ = ramp.advance());
            }
            let Self { coefficients: [loss, coupling, direct], levels: [input_level, band_level, low_level] } = self;
            let input = sample.widen().to::<Signal>();
            let (band, difference) = (band_state.round_to::<Signal>(), input - low_state.round_to::<Signal>());
            let band_change = difference.dot::<Exact>(coupling.value(), band, loss.value());
            let low_change = difference.dot::<Exact>(direct.value(), band, coupling.value());
            let [band, low] = [band_state + band_change, low_state + low_change];
            band_state = (band + band_change).clamp_unlikely(STATE_LIMIT);
            low_state = (low + low_change).clamp_unlikely(STATE_LIMIT);
            let added = band.round_to::<Signal>().dot::<Weighted>(
                band_level.value(),
                low.round_to::<Signal>(),
                low_level.value(),
            );
            let added = added + input.times::<Weighted>(input_level.value());
            *sample = (sample.widen() + added.round_to::<Audio>()).clamp_unlikely(limit).narrow();
        }
        *stored = [band_state, low_state];
    }
}

/// Returns the gain in decibels at a frequency, given each control's value.
#[allow(clippy::float_arithmetic)]
pub fn response(value: impl Fn(EqControl) -> f64, rate: f64, hertz: f64) -> f64 {
    let band = |info: &BandInfo| {
        let corner = (value(info.frequency) / rate).min(MAX_CUTOFF);
        let s = Complex64::I * (PI * (hertz / rate).min(0.499)).tan() / (PI * corner).tan();
        let a = 10f64.powf(value(info.gain) / 40.0);
        let shelf = |s: Complex64| a * (s * s + (2.0 * a).sqrt() * s + a) / (a * s * s + (2.0 * a).sqrt() * s + 1.0);
        match info.kind {
            BandKind::LowShelf => shelf(s),
            BandKind::Bell(q) => (s * s + s * a / value(q) + 1.0) / (s * s + s / a / value(q) + 1.0),
            BandKind::HighShelf => shelf(1.0 / s),
        }
    };
    20.0 * BANDS.iter().map(band).product::<Complex64>().norm().log10()
}
