//! Impulse trains from discrete summation formulae (2.2), and the saw that is their integral.

use super::kit::*;
use crate::abreast::{abreast, abreast_mut, repeated};
use crate::math::{exp2, sin};

/// The terms of the formula, s3.28.
type Term<T = i32> = Fixed<28, T>;
/// Its value, s9.22: up to the sum of the slowest fall.
type Sum = Fixed<22>;
/// The halvings from the first harmonic to the last, s15.16.
type TotalFall = Fixed<16>;
/// The sum of equal harmonics, s13.18: up to twice their number.
type Dirichlet = Fixed<18>;
/// A count of harmonics, s31.0.
type Whole<T> = Fixed<0, T>;

/// Halvings of the level from one harmonic to the next. The least keeps the divisor exact enough.
const LEAST_FALL: Unit = unit(1.0 / 128.0);
const MOST_FALL: Unit = unit(3.0);
/// After this many, nothing is left.
const SILENT_FALL: TotalFall = Fixed::new(30.0);
/// Nearer to its peak than this, the quotient of two sines has too few bits.
const NEAREST_TO_PEAK: Phase = step(1.0 / 2_097_152.0);

/// The number of harmonics, a whole number. It stays as it is while the highest lies from 0.4 to
/// 0.55 of the rate, or of 48 kHz, so that vibrato does not switch one on and off.
#[inline(always)]
fn harmonic_count<I: Isa>(tone: &Tone<I>, count: &mut V<I>) -> V<I> {
    let top = tone.frequencies.kilohertz.min(const { step(1.0 / 48.0) }).scale(const { unit(0.55 * 48.0 / 2.0) });
    let most = top.exact_mul::<2>().over::<Harmonics>(tone.step).min(MOST_HARMONICS);
    let least = most.scale(const { unit(0.4 / 0.55) });
    let middle = most.scale(const { unit(0.475 / 0.55) });
    let needs_another = count.gt(most.floor()) | count.lt(least.floor()) | tone.snap;
    *count = needs_another.select(middle.floor(), *count).max(1);
    *count
}

pub struct Blit;
pub struct BlitSaw;

per_voice! {
    pub struct BlitState<I> {
        count: V<I>,
        /// a: each harmonic's level against the one below.
        ratio: Term<V<I>>,
        /// A: the level of the last.
        tail: Term<V<I>>,
        gain: Unit<V<I>>,
    }

    pub struct SawState<I> {
        count: V<I>,
        gain: Unit<V<I>>,
        integrator: Audio<V<I>>,
    }
}

/// Σ aⁿ cos nθ = a (cos θ − a − A cos (N+1)θ + A a cos Nθ) / ((1 − a)² + 4a sin²(θ/2)), with A = a^N.
impl SmoothModel for Blit {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Decay"),
        controls: "Decay: the harmonics fall by 6 dB every 250 Hz to every 16 kHz.",
        ..ModelInfo::new(
            "BLIT",
            "BLIT",
            "A pure buzz whose harmonics fall off evenly: a reed, or a source for the filter.",
        )
    };
    type Tables = ();
    type State<I: Isa> = BlitState<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, (): &(), state: &mut BlitState<I>, out: &mut Block<I>) {
        let count = harmonic_count(tone, &mut state.count);
        // A sixteenth of the span in which the level halves, so that the widest fits a step.
        let span = exp2(tone.shape * 6).times::<Step>(tone.frequencies.kilohertz.exact_div::<64>());
        let fall = tone.step.floor_div::<16>().over::<Unit>(span).clamp(LEAST_FALL, MOST_FALL);
        let ratio = exp2(-fall);
        let tail = exp2(-fall.times::<TotalFall>(count).min(SILENT_FALL).to::<Unit>());
        // The sum, times (1 − a) / a, peaks at 1 − A.
        let gap = ONE - ratio;
        let power = gap.scale(ONE - tail.scale(tail)).over::<Unit>((ratio + ONE).exact_mul::<2>());
        let gains = tone.ramp(&mut state.gain, gain_for(PULSE_LEVEL, power).scale(gap)).across_block();
        let ratios = tone.ramp(&mut state.ratio, ratio.to::<Term>()).across_block();
        let tail = tone.ramp(&mut state.tail, tail.to::<Term>());
        let has_tail = repeated(tail.value().max(state.tail)).gt(Unit::LEAST.to::<Term>());
        let (tails, count) = (tail.across_block(), repeated(Whole::from_bits(count)).to_bits());
        // Short loops keep their values in registers, where one long one would not.
        let phases = abreast(&tone.phases[1..]);
        let mut beyonds = [Term::<V<I>>::ZERO; BLOCK];
        if has_tail.any() {
            let controls = abreast(&ratios).iter().zip(abreast(&tails));
            for ((beyond, phase), (&ratio, &tail)) in abreast_mut(&mut beyonds).iter_mut().zip(phases).zip(controls) {
                let angle = phase.wrapping_sub(QUARTER_CYCLE);
                let top = angle.wrapping_mul(count).wrapping_add(QUARTER_CYCLE);
                let ends = sine(top).times::<Term>(ratio) - sine(top.wrapping_add(angle)).to::<Term>();
                *beyond = has_tail.keep(ends.scale(tail));
            }
        }
        let mut squares = [Term::<V<I>>::ZERO; BLOCK];
        for (square, phase) in abreast_mut(&mut squares).iter_mut().zip(phases) {
            let half_sine = sin(phase.wrapping_sub(QUARTER_CYCLE).half());
            *square = half_sine.times::<Term>(half_sine);
        }
        let terms = abreast(&squares).iter().zip(abreast(&beyonds));
        let controls = abreast(&ratios).iter().zip(abreast(&gains));
        for ((out, (&square, &beyond)), (&ratio, &gain)) in abreast_mut(out).iter_mut().zip(terms).zip(controls) {
            let gap = ONE.to::<Term>() - ratio;
            let above = gap - square - square + beyond;
            let sum = above.abs().over::<Sum>(gap.dot::<Term>(gap, square * 4, ratio));
            *out = sum.negate_in(above.is_negative()).times::<Audio>(gain);
        }
    }
}

impl SmoothModel for BlitSaw {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Leak"),
        controls: "Leak: the integrator's corner, from 0.05 to 1.6 times the pitch. More makes it thinner.",
        takes_fm: false,
        ..ModelInfo::new(
            "BLIT Saw",
            "BLIT",
            "An integrated impulse train: a full-band saw with the curve of a leaky capacitor.",
        )
    };
    type Tables = ();
    type State<I: Isa> = SawState<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, (): &(), state: &mut SawState<I>, out: &mut Block<I>) {
        const LIMIT: Audio = unit(4.0);
        let odd_count = harmonic_count(tone, &mut state.count) * 2 + 1;
        let corner = exp2(tone.shape * 5).scale(const { unit(0.05) });
        let corner_step = tone.step.min(tone.frequencies.real_step(const { step(1.0 / 16.0) })).scale(corner);
        // π times the corner. The sum leaks as a trapezoidal one does, which is alike at every rate.
        let half_angle = corner_step.times::<Unit>(const { unit(std::f64::consts::PI) });
        let kept = ONE.over::<Unit>(half_angle + ONE);
        let leak = corner_step.scale(kept.scale(const { unit(std::f64::consts::FRAC_PI_2) })).exact_mul::<4>();
        // The leak takes from the fundamental, and this gives half of that back.
        let mut gain = tone.ramp(&mut state.gain, sqrt(corner.scale(corner) + ONE).lerp(ONE, HALF).scale(kept));
        // A sum cannot be restarted in the middle of an impulse, so under sync that lies mid-cycle.
        let offset = if tone.resets.is_some() { Phase::ZERO } else { HALF_CYCLE };
        let naive_start = signed(tone.phases[0].wrapping_add(offset.wrapping_add(HALF_CYCLE)));
        let mut level = tone.snap.select(naive_start, state.integrator);
        write_rises(tone, odd_count, offset, out);
        for (sample, out) in out.iter_mut().enumerate() {
            let rise = *out;
            level = (level - level.scale(leak) + rise).clamp(-LIMIT, LIMIT);
            level = tone.is_reset(sample).select(signed(tone.phases[sample + 1].wrapping_add(HALF_CYCLE)), level);
            // A sum lifts the top by 2.6 dB against an integral; looking back by a little levels it.
            *out = (level - rise.floor_div::<16>()).scale(gain.advance());
        }
        state.integrator = level;
    }
}

/// What the saw gains in each sample, from the impulse train halfway through it.
#[inline(always)]
fn write_rises<I: Isa>(tone: &Tone<I>, odd_count: V<I>, offset: Phase, rises: &mut Block<I>) {
    let odd_count = repeated(Whole::from_bits(odd_count)).to_bits();
    let farthest = repeated(tone.step.min(QUARTER_CYCLE / 2) * 2);
    let ends = abreast(&tone.phases[..BLOCK]).iter().zip(abreast(&tone.phases[1..]));
    for (rise, (&from, &to)) in abreast_mut(rises).iter_mut().zip(ends) {
        let travel = to.wrapping_sub(from);
        // 1 + 2 Σ cos nθ = sin((N + ½) θ) / sin(θ/2), which is even, and flat around its peak.
        let half_angle = from.wrapping_add(travel.half()).wrapping_add(offset).half().abs().max(NEAREST_TO_PEAK);
        let above = sin(half_angle.wrapping_mul(odd_count));
        let kernel = above.abs().over::<Dirichlet>(sin(half_angle)).negate_in(above.is_negative());
        *rise = (ONE.to::<Dirichlet>() - kernel).times::<Audio>(travel.clamp(STANDSTILL, farthest).exact_mul::<2>());
    }
}
