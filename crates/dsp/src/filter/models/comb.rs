//! A comb: the signal and its echo after one cycle of the cutoff, with that echo fed back.
//!
//! Turned over, the echo comes after half a cycle, which leaves the odd harmonics of the cutoff. Its line records
//! whatever jumps and plays it again, so all of its terms glide.

use crate::block::{BLOCK, Block};
use crate::filter::lines::Lines;
use crate::filter::model::*;
use crate::fixed::*;
use crate::math::{Dividend, cos, exp2, sin, sqrt};
use crate::per_voice;
use crate::ramp::{Ramp, smooth};
use crate::simd::{Isa, Mask, V};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// A time in samples, s16.15: room for a cycle of the lowest cutoff at the highest rate.
type Samples<T = i32> = Fixed<15, T>;

/// The cubic reads one stride to the near side of its place.
const SHORTEST: Samples = Fixed::new(2.0);
/// The most that the delay changes in a block, which keeps what is read within an octave of its pitch.
const STEEPEST: Samples = Fixed::new(16.0);
/// The terms glide with a time constant of 3 ms: so much of the way in a block, for each cycle of a kilohertz in a sample.
const GLIDE: i32 = 10;
/// Full resonance halves what the loop loses this many times, to 0.2 %. The knob has a square taper.
const RESONANCE_OCTAVES: i32 = 9;
/// Full damping puts its corner at this harmonic.
const LOWEST_CORNER: f64 = 4.0;
/// Between the gain for a harmonic on a peak and that for noise.
const OUTPUT_GAIN: Unit = unit(0.53);
const LINE_LIMIT: Audio = unit(8.0);

/// In kilohertz. At higher rates the loop loses what it loses at this one, or a string would ring brighter there.
const USUAL_RATE: f64 = 48.0;

pub struct Comb;

/// How the rate stands to [`USUAL_RATE`].
#[derive(Clone, Copy)]
struct Pace {
    /// The samples in one of the usual rate's, less one. Zero at lower rates.
    excess: Unit,
    /// The cubic's points lie so many samples apart: a power of two.
    stride: i32,
}

impl Pace {
    #[inline(always)]
    fn of(kilohertz: Step) -> Self {
        let ratio = const { step(1.0 / USUAL_RATE) }.widen().quotient::<Unit>(kilohertz.widen()).narrow().max(ONE);
        Self { excess: ratio - ONE, stride: 1 << (ratio + ratio.half()).floor().max(1).ilog2() }
    }
}

per_voice! {
    struct Terms<I> {
        /// A sharp comb gathers more, so it gets less.
        input_gain: Unit<V<I>>,
        sign: Unit<V<I>>,
        feedback: Unit<V<I>>,
        /// The coefficient of the low-pass in the loop.
        openness: Unit<V<I>>,
    }

    pub struct State<I> {
        terms: Terms<I>,
        delay: Samples<V<I>>,
        /// The samples that it has written, up to the line's length. The rest is another note's, and counts as silence.
        age: V<I>,
        needs_copy: Mask<I>,
        echoes: [Audio<V<I>>; 2],
    }
}

impl Model for Comb {
    const INFO: ModelInfo = ModelInfo {
        name: "Comb",
        about: "Peaks at each harmonic of the cutoff, or inverted at the odd ones. With noise and key tracking it is a string.",
        sings_from: Some(unit(-1.0)),
        controls: |_| Controls { shape: Some("Damping"), can_invert: true, ..Controls::RESONANT },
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
        let pace = Pace::of(setting.kilohertz);
        let shortest = SHORTEST * pace.stride;
        let longest = (lines.longest_delay() - 2 * (pace.stride - 1)).to::<Samples>();
        let (terms, delay) = targets(setting, pace, longest);
        let delay = delay.max(shortest);
        let glide = setting.kilohertz.times::<Unit>(GLIDE).min(ONE).to::<Fine>();
        let is_new = state.delay.is_zero();
        let kept = &mut state.terms;
        // Under a note that is sounding, the input of an empty line fades in.
        let input_gain = glide_to(&mut kept.input_gain, terms.input_gain, glide, setting.snap);
        let sign = glide_to(&mut kept.sign, terms.sign, glide, is_new);
        let feedback = glide_to(&mut kept.feedback, terms.feedback, glide, is_new);
        let openness = glide_to(&mut kept.openness, terms.openness, glide, is_new);
        let change = (delay - state.delay).scale(glide).clamp(-STEEPEST, STEEPEST);
        let delay = (is_new | change.is_zero()).select(delay, state.delay + change);
        let delay = Ramp::follow(&mut state.delay, delay, is_new);

        for (channel, (block, echo)) in channels.iter_mut().zip(&mut state.echoes).enumerate() {
            let [mut input_gain, mut sign, mut feedback, mut openness] = [input_gain, sign, feedback, openness];
            let mut delay = delay;
            for (index, sample) in block.iter_mut().enumerate() {
                let mut delay = delay.advance();
                if let Some(sweep) = setting.sweep {
                    let ratio = setting.cutoff.over::<Unit>(sweep.cutoffs[index]);
                    // The product is taken in a coarser format, which has room for any ratio.
                    delay = delay.times::<Fixed<8>>(ratio).min(longest.to::<Fixed<8>>()).to::<Samples>().max(shortest);
                }
                let delayed = read(lines, channel, index, state.age, delay, pace.stride);
                *echo = echo.lerp(delayed, openness.advance());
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
fn glide_to<I: Isa>(term: &mut Unit<V<I>>, target: Unit<V<I>>, glide: Fine, snap: Mask<I>) -> Ramp<Unit<V<I>>> {
    let next = smooth(*term, target, glide, snap);
    Ramp::follow(term, next, snap)
}

/// The terms of a setting, and its delay.
#[inline(always)]
fn targets<I: Isa>(setting: &Setting<I>, pace: Pace, longest: Samples) -> (Terms<I>, Samples<V<I>>) {
    const THIRD: Unit = unit(1.0 / 3.0);
    const PER_RADIAN: Unit = unit(1.0 / TAU);
    let loss = exp2(setting.resonance.scale(setting.resonance) * -RESONANCE_OCTAVES);
    let cycle = ONE.over::<Samples>(setting.cutoff).min(longest);
    let time_constant =
        cycle.scale(setting.shape.scale(setting.shape).scale(const { unit(1.0 / (TAU * LOWEST_CORNER)) }));
    let time_constant = lengthened(time_constant, pace);
    // The low-pass holds the cutoff back by this angle, which the line must leave to it.
    let real = time_constant.times::<Unit>(FINE_ONE.exact_div::<2>().to::<Fine>() - cos(setting.cutoff).half()) * 2;
    let tangent = time_constant.times::<Unit>(sin(setting.cutoff)).over::<Unit>(real + ONE);
    let angle = tangent - tangent.scale(tangent).scale(tangent).scale(THIRD);
    let share = if setting.mode.is_inverted { HALF } else { ONE };
    let terms = Terms {
        input_gain: sqrt(loss),
        sign: if setting.mode.is_inverted { -ONE } else { ONE }.into(),
        feedback: ONE - loss,
        openness: ONE.over::<Unit>(time_constant + const { Samples::new(1.0) }),
    };
    (terms, cycle.scale(share - angle.scale(PER_RADIAN)))
}

/// A low-pass of τ samples loses in proportion to τ (τ + 1). This closes in on the one that loses τ (τ + 1 + excess).
#[inline(always)]
fn lengthened<I: Isa>(time_constant: Samples<V<I>>, pace: Pace) -> Samples<V<I>> {
    let mut extra = Samples::<V<I>>::ZERO;
    for _ in 0..if pace.excess == ZERO { 0 } else { 3 } {
        let share = time_constant.over::<Unit>(time_constant * 2 + extra + const { Samples::new(1.0) });
        extra = share.scale(pace.excess).to::<Samples>();
    }
    time_constant + extra
}

/// Between samples, by Lagrange's cubic.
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
fn response(analysis: &Analysis, frequency: f64) -> Complex64 {
    let loss = (-f64::from(RESONANCE_OCTAVES) * analysis.resonance.powi(2)).exp2();
    let time_constant = analysis.shape.powi(2) / (TAU * LOWEST_CORNER * analysis.cutoff);
    let ratio = (1.0 / (USUAL_RATE * analysis.kilohertz)).max(1.0);
    let time_constant = (0.25 + time_constant * (time_constant + ratio)).sqrt() - 0.5;
    let shortest = SHORTEST.real() * f64::from(Pace::of(step(analysis.kilohertz)).stride);
    let delayed = |frequency: f64, samples: f64| Complex64::from_polar(1.0, -TAU * frequency * samples);
    let lowpass = |frequency: f64| 1.0 / (1.0 + time_constant * (1.0 - delayed(frequency, 1.0)));
    let (share, sign) = if analysis.mode.is_inverted { (0.5, -1.0) } else { (1.0, 1.0) };
    let delay = (share + lowpass(analysis.cutoff).arg() / TAU) / analysis.cutoff;
    let echo = sign * lowpass(frequency) * delayed(frequency, delay.max(shortest));
    OUTPUT_GAIN.real() * loss.sqrt() * (1.0 + echo) / (1.0 - (1.0 - loss) * echo)
}
