//! A feedback comb filter: input gain → delay line → damping low-pass → polarity → feedback. The output is the line's
//! input plus the delayed signal. The line would record any jump and replay it, so all coefficients are smoothed.
//!
//! - Cutoff sets the delay to one cycle, so that the peaks fall on its harmonics.
//! - Resonance sets the feedback, and Damping (Shape) lowers the corner of the loop's low-pass.
//! - Invert negates the delayed signal and halves the delay, which leaves the odd harmonics.

use super::prelude::*;
use crate::ramp::smooth;
use std::f64::consts::TAU;

/// A time in samples, s16.15: room for a cycle of the lowest cutoff at the highest rate.
type Samples<T = i32> = Fixed<15, T>;

/// The interpolator reads one stride ahead of its position, so the delay is at least two strides.
const MIN_DELAY: Samples = Fixed::new(2.0);
/// The greatest change of delay per block. It limits the Doppler shift to an octave.
const MAX_DELAY_CHANGE: Samples = Fixed::new(16.0);
/// The smoothing coefficient per block is this times 1 kHz / fs, which gives a time constant of 3 ms.
const SMOOTHING: i32 = 10;
/// Full resonance halves the loop's loss this many times, to 0.2 %. The parameter has a square taper.
const RESONANCE_OCTAVES: i32 = 9;
/// At full damping, the low-pass's corner is at this harmonic of the cutoff.
const MIN_CORNER_HARMONIC: f64 = 4.0;
/// A compromise between the gain that suits a harmonic on a peak and the gain that suits noise.
const OUTPUT_GAIN: Unit = unit(0.53);
const LINE_LIMIT: Audio = unit(8.0);

/// Above this sample rate the loop imitates its losses at this rate. Otherwise a string would ring brighter.
const REFERENCE_KHZ: f64 = 48.0;

pub struct Comb;

/// The relation of the sample rate to [`REFERENCE_KHZ`].
#[derive(Clone, Copy)]
struct RateScaling {
    /// The ratio of the two rates, minus one. Zero at lower rates.
    excess: Unit,
    /// The spacing of the interpolator's points in samples: a power of two.
    stride: i32,
}

impl RateScaling {
    #[inline(always)]
    fn new(kilohertz: Step) -> Self {
        let ratio = const { step(1.0 / REFERENCE_KHZ) }.widen().quotient::<Unit>(kilohertz.widen()).narrow().max(ONE);
        Self { excess: ratio - ONE, stride: 1 << (ratio + ratio.half()).floor().max(1).ilog2() }
    }
}

per_voice! {
    struct Coefficients<I> {
        /// Falls with the resonance, because a sharper comb accumulates more energy.
        input_gain: Unit<V<I>>,
        sign: Unit<V<I>>,
        feedback: Unit<V<I>>,
        lowpass_coefficient: Unit<V<I>>,
    }

    pub struct State<I> {
        targets: Coefficients<I>,
        delay: Samples<V<I>>,
        /// The samples written so far, up to the line's length. Older ones are another note's, and read as silence.
        age: V<I>,
        needs_copy: Mask<I>,
        echoes: [Audio<V<I>>; 2],
    }
}

impl Model for Comb {
    const INFO: ModelInfo = ModelInfo {
        name: "Comb",
        description: "Peaks at each harmonic of the cutoff, or inverted at the odd ones. With noise and key tracking it is a string.",
        self_oscillates_above: Some(unit(-1.0)),
        controls: |_| UsedControls { shape: Some("Damping"), can_invert: true, ..UsedControls::RESONANT },
        response,
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn process<I: Isa>(
        (): &(),
        setting: &Setting<I>,
        state: &mut State<I>,
        lines: &mut Lines<I>,
        channels: &mut [Block<I>],
    ) {
        lines.copy_left_to_right((std::mem::replace(&mut state.needs_copy, Mask::NONE) & lines.active).bits());
        let scaling = RateScaling::new(setting.kilohertz);
        let min_delay = MIN_DELAY * scaling.stride;
        let max_delay = (lines.max_delay() - 2 * (scaling.stride - 1)).to::<Samples>();
        let (targets, delay) = design(setting, scaling, max_delay);
        let delay = delay.max(min_delay);
        let smoothing = setting.kilohertz.times::<Unit>(SMOOTHING).min(ONE).to::<Fine>();
        let is_new = state.delay.is_zero();
        let current = &mut state.targets;
        // If the line was cleared under a sounding note, its input fades in.
        let input_gain = smooth_to(&mut current.input_gain, targets.input_gain, smoothing, setting.snap);
        let sign = smooth_to(&mut current.sign, targets.sign, smoothing, is_new);
        let feedback = smooth_to(&mut current.feedback, targets.feedback, smoothing, is_new);
        let lowpass_coefficient =
            smooth_to(&mut current.lowpass_coefficient, targets.lowpass_coefficient, smoothing, is_new);
        let change = (delay - state.delay).scale(smoothing).clamp(-MAX_DELAY_CHANGE, MAX_DELAY_CHANGE);
        let delay = (is_new | change.is_zero()).select(delay, state.delay + change);
        let delay = Ramp::follow(&mut state.delay, delay, is_new);

        for (channel, (block, echo)) in channels.iter_mut().zip(&mut state.echoes).enumerate() {
            let [mut input_gain, mut sign, mut feedback, mut lowpass_coefficient] =
                [input_gain, sign, feedback, lowpass_coefficient];
            let mut delay = delay;
            for (index, sample) in block.iter_mut().enumerate() {
                let mut delay = delay.advance();
                if let Some(fm) = setting.fm {
                    let ratio = setting.cutoff.divided_by::<Unit>(fm.cutoffs[index]);
                    // The product is taken in a coarser format, which has room for any ratio.
                    delay =
                        delay.times::<Fixed<8>>(ratio).min(max_delay.to::<Fixed<8>>()).to::<Samples>().max(min_delay);
                }
                let delayed = read(lines, channel, index, state.age, delay, scaling.stride);
                *echo = echo.lerp(delayed, lowpass_coefficient.advance());
                let returned = echo.scale(sign.advance());
                let stored = sample.dot::<Audio>(input_gain.advance(), returned, feedback.advance());
                let stored = stored.clamp(-LINE_LIMIT, LINE_LIMIT);
                lines.write(channel, index, stored);
                *sample = (stored + returned).scale(OUTPUT_GAIN);
            }
        }
        state.age = (state.age + BLOCK as i32).min(lines.length as i32);
    }

    fn copy_left_to_right<I: Isa>(state: &mut State<I>) {
        state.echoes[1] = state.echoes[0];
        state.needs_copy = Mask::ALL;
    }
}

#[inline(always)]
fn smooth_to<I: Isa>(value: &mut Unit<V<I>>, target: Unit<V<I>>, smoothing: Fine, snap: Mask<I>) -> Ramp<Unit<V<I>>> {
    let next = smooth(*value, target, smoothing, snap);
    Ramp::follow(value, next, snap)
}

/// Returns the target coefficients and the target delay.
#[inline(always)]
fn design<I: Isa>(setting: &Setting<I>, scaling: RateScaling, max_delay: Samples) -> (Coefficients<I>, Samples<V<I>>) {
    const THIRD: Unit = unit(1.0 / 3.0);
    const PER_RADIAN: Unit = unit(1.0 / TAU);
    let loss = exp2(setting.resonance.scale(setting.resonance) * -RESONANCE_OCTAVES);
    let cycle = ONE.divided_by::<Samples>(setting.cutoff).min(max_delay);
    let time_constant =
        cycle.scale(setting.shape.scale(setting.shape).scale(const { unit(1.0 / (TAU * MIN_CORNER_HARMONIC)) }));
    let time_constant = match_reference_loss(time_constant, scaling);
    // The low-pass delays the cutoff frequency by this angle, so the line is shortened to match.
    let real = time_constant.times::<Unit>(FINE_ONE.exact_div::<2>().to::<Fine>() - cos(setting.cutoff).half()) * 2;
    let tangent = time_constant.times::<Unit>(sin(setting.cutoff)).divided_by::<Unit>(real + ONE);
    let angle = tangent - tangent.scale(tangent).scale(tangent).scale(THIRD);
    let cycles = if setting.mode.is_inverted { HALF } else { ONE };
    let targets = Coefficients {
        input_gain: sqrt(loss),
        sign: if setting.mode.is_inverted { -ONE } else { ONE }.into(),
        feedback: ONE - loss,
        lowpass_coefficient: ONE.divided_by::<Unit>(time_constant + const { Samples::new(1.0) }),
    };
    (targets, cycle.scale(cycles - angle.scale(PER_RADIAN)))
}

/// Lengthens the damping low-pass's time constant τ, in samples, so that it loses as much as at the reference rate. The
/// loss is proportional to τ (τ + 1), and three iterations raise that to τ (τ + 1 + excess).
#[inline(always)]
fn match_reference_loss<I: Isa>(time_constant: Samples<V<I>>, scaling: RateScaling) -> Samples<V<I>> {
    let mut extra = Samples::<V<I>>::ZERO;
    for _ in 0..if scaling.excess == ZERO { 0 } else { 3 } {
        let weight = time_constant.divided_by::<Unit>(time_constant * 2 + extra + const { Samples::new(1.0) });
        extra = weight.scale(scaling.excess).to::<Samples>();
    }
    time_constant + extra
}

/// Reads at a fractional delay, by cubic Lagrange interpolation.
#[inline(always)]
fn read<I: Isa>(
    lines: &Lines<I>,
    channel: usize,
    sample: usize,
    age: V<I>,
    delay: Samples<V<I>>,
    stride: i32,
) -> Audio<V<I>> {
    const SIXTH: Unit = unit(1.0 / 6.0);
    let halvings = V::from(stride.trailing_zeros() as i32);
    let strides = delay.halved(halvings);
    let nearest = strides.floor().shift_left(halvings);
    let mut taps = [Audio::ZERO; 4];
    for (n, tap) in taps.iter_mut().enumerate() {
        let ago = nearest + (n as i32 - 1) * stride;
        *tap = ago.lt(age + (sample as i32 + 1)).keep(lines.read(channel, sample, ago));
    }
    let [a, b, c, d] = taps;
    let t = strides.fract::<Unit>();
    let quadratic = (a + c).half() - b;
    let cubic = (d - a).scale(SIXTH) + (b - c).half();
    ((cubic.scale(t) + quadratic).scale(t) + c - b - quadratic - cubic).scale(t) + b
}

#[allow(clippy::float_arithmetic)]
fn response(params: &ResponseParams, frequency: f64) -> Complex64 {
    let loss = (-f64::from(RESONANCE_OCTAVES) * params.resonance.powi(2)).exp2();
    let time_constant = params.shape.powi(2) / (TAU * MIN_CORNER_HARMONIC * params.cutoff);
    let ratio = (1.0 / (REFERENCE_KHZ * params.kilohertz)).max(1.0);
    let time_constant = (0.25 + time_constant * (time_constant + ratio)).sqrt() - 0.5;
    let min_delay = MIN_DELAY.real() * f64::from(RateScaling::new(step(params.kilohertz)).stride);
    let delayed = |frequency: f64, samples: f64| Complex64::from_polar(1.0, -TAU * frequency * samples);
    let lowpass = |frequency: f64| 1.0 / (1.0 + time_constant * (1.0 - delayed(frequency, 1.0)));
    let (cycles, sign) = if params.mode.is_inverted { (0.5, -1.0) } else { (1.0, 1.0) };
    let delay = (cycles + lowpass(params.cutoff).arg() / TAU) / params.cutoff;
    let echo = sign * lowpass(frequency) * delayed(frequency, delay.max(min_delay));
    OUTPUT_GAIN.real() * loss.sqrt() * (1.0 + echo) / (1.0 - (1.0 - loss) * echo)
}
