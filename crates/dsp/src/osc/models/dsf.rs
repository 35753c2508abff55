//! Band-limited impulse trains (BLIT) from discrete summation formulae (2.2).
//!
//! - BLIT sums harmonics whose levels fall exponentially. Decay (Shape) sets how slowly they fall.
//! - BLIT Saw feeds equal harmonics to a leaky integrator. Leak (Shape) sets the integrator's corner.

use super::prelude::*;
use crate::interleaved::{broadcast, interleaved, interleaved_mut};

/// The terms of the formula, s3.28.
type Term<T = i32> = Fixed<28, T>;
/// The formula's value, s9.22, which holds the sum at the slowest fall.
type Sum = Fixed<22>;
/// The halvings from the first harmonic to the last, s15.16.
type TotalFall = Fixed<16>;
/// The sum of equal harmonics, s13.18: up to twice their number.
type Dirichlet = Fixed<18>;
/// A count of harmonics, s31.0.
type Count<T> = Fixed<0, T>;

/// The range of the fall from one harmonic to the next, in halvings of the level (units of 6 dB). The minimum keeps the
/// divisor accurate.
const MIN_FALL: Unit = unit(1.0 / 128.0);
const MAX_FALL: Unit = unit(3.0);
/// After this many halvings a harmonic is zero.
const SILENT_FALL: TotalFall = Fixed::new(30.0);
/// Nearer to the impulse's peak than this, the quotient of two sines has too few significant bits.
const MIN_HALF_ANGLE: Phase = step(1.0 / 2_097_152.0);

/// Updates and returns the number of harmonics. The count has hysteresis, so that vibrato does not switch one on and
/// off: it holds while the highest is between 0.4 and 0.55 of the sample rate, or of 48 kHz if that is lower.
#[inline(always)]
fn harmonic_count<I: Isa>(osc: &OscContext<I>, count: &mut V<I>) -> V<I> {
    let top = osc.frequencies.kilohertz.min(const { step(1.0 / 48.0) }).scale(const { unit(0.55 * 48.0 / 2.0) });
    let max_count = top.exact_mul::<2>().divided_by::<Harmonics>(osc.step).min(MAX_HARMONICS);
    let min_count = max_count.scale(const { unit(0.4 / 0.55) });
    let middle = max_count.scale(const { unit(0.475 / 0.55) });
    let needs_another = count.gt(max_count.floor()) | count.lt(min_count.floor()) | osc.snap;
    *count = needs_another.select(middle.floor(), *count).max(1);
    *count
}

pub struct Blit;
pub struct BlitSaw;

per_voice! {
    pub struct BlitState<I> {
        count: V<I>,
        /// a: the ratio of each harmonic's level to the one below.
        ratio: Term<V<I>>,
        /// A: the level of the last harmonic.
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
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut BlitState<I>, out: &mut Block<I>) {
        let count = harmonic_count(osc, &mut state.count);
        // The frequency span over which the level halves, divided by 16 so that the widest fits a `Step`.
        let span = exp2(osc.shape * 6).times::<Step>(osc.frequencies.kilohertz.exact_div::<64>());
        let fall = osc.step.floor_div::<16>().divided_by::<Unit>(span).clamp(MIN_FALL, MAX_FALL);
        let ratio = exp2(-fall);
        let tail = exp2(-fall.times::<TotalFall>(count).min(SILENT_FALL).to::<Unit>());
        // The sum, times (1 − a) / a, peaks at 1 − A.
        let gap = ONE - ratio;
        let power = gap.scale(ONE - tail.scale(tail)).divided_by::<Unit>((ratio + ONE).exact_mul::<2>());
        let gains = osc.ramp(&mut state.gain, gain_for(PULSE_LEVEL, power).scale(gap)).across_block();
        let ratios = osc.ramp(&mut state.ratio, ratio.to::<Term>()).across_block();
        let tail = osc.ramp(&mut state.tail, tail.to::<Term>());
        let has_tail = broadcast(tail.value().max(state.tail)).gt(Unit::LSB.to::<Term>());
        let (tails, count) = (tail.across_block(), broadcast(Count::from_bits(count)).to_bits());
        // Short loops keep their values in registers, where one long one would not.
        let phases = interleaved(&osc.phases[1..]);
        let mut truncations = [Term::<V<I>>::ZERO; BLOCK];
        if has_tail.any() {
            let controls = interleaved(&ratios).iter().zip(interleaved(&tails));
            for ((truncation, phase), (&ratio, &tail)) in
                interleaved_mut(&mut truncations).iter_mut().zip(phases).zip(controls)
            {
                let angle = phase.wrapping_sub(QUARTER_CYCLE);
                let top = angle.wrapping_mul(count).wrapping_add(QUARTER_CYCLE);
                let ends = sine(top).times::<Term>(ratio) - sine(top.wrapping_add(angle)).to::<Term>();
                *truncation = has_tail.keep(ends.scale(tail));
            }
        }
        let mut squares = [Term::<V<I>>::ZERO; BLOCK];
        for (square, phase) in interleaved_mut(&mut squares).iter_mut().zip(phases) {
            let half_sine = sin(phase.wrapping_sub(QUARTER_CYCLE).half());
            *square = half_sine.times::<Term>(half_sine);
        }
        let terms = interleaved(&squares).iter().zip(interleaved(&truncations));
        let controls = interleaved(&ratios).iter().zip(interleaved(&gains));
        for ((out, (&square, &truncation)), (&ratio, &gain)) in interleaved_mut(out).iter_mut().zip(terms).zip(controls)
        {
            let gap = ONE.to::<Term>() - ratio;
            let numerator = gap - square - square + truncation;
            let sum = numerator.abs().divided_by::<Sum>(gap.dot::<Term>(gap, square * 4, ratio));
            *out = sum.negate_in(numerator.is_negative()).times::<Audio>(gain);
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
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut SawState<I>, out: &mut Block<I>) {
        const LIMIT: Audio = unit(4.0);
        let odd_count = harmonic_count(osc, &mut state.count) * 2 + 1;
        let corner = exp2(osc.shape * 5).scale(const { unit(0.05) });
        let corner_step = osc.step.min(osc.frequencies.real_step(const { step(1.0 / 16.0) })).scale(corner);
        // π times the corner. The integrator leaks as a trapezoidal one does, which is the same at every rate.
        let half_angle = corner_step.times::<Unit>(const { unit(std::f64::consts::PI) });
        let leak_gain = ONE.divided_by::<Unit>(half_angle + ONE);
        let leak = corner_step.scale(leak_gain.scale(const { unit(std::f64::consts::FRAC_PI_2) })).exact_mul::<4>();
        // The leak attenuates the fundamental, and this gain restores half of the loss.
        let mut gain = osc.ramp(&mut state.gain, sqrt(corner.scale(corner) + ONE).lerp(ONE, HALF).scale(leak_gain));
        // The integrator cannot restart in the middle of an impulse, so under sync the impulse moves to mid-cycle.
        let offset = if osc.resets.is_some() { Phase::ZERO } else { HALF_CYCLE };
        let naive_start = signed(osc.phases[0].wrapping_add(offset.wrapping_add(HALF_CYCLE)));
        let mut level = osc.snap.select(naive_start, state.integrator);
        write_rises(osc, odd_count, offset, out);
        for (sample, out) in out.iter_mut().enumerate() {
            let rise = *out;
            level = (level - level.scale(leak) + rise).clamp(-LIMIT, LIMIT);
            level = osc.is_reset(sample).select(signed(osc.phases[sample + 1].wrapping_add(HALF_CYCLE)), level);
            // A running sum is 2.6 dB brighter at the top than an integral. Mixing in the previous sample levels it.
            *out = (level - rise.floor_div::<16>()).scale(gain.advance());
        }
        state.integrator = level;
    }
}

/// Writes the saw's rise in each sample, from the impulse train's value halfway through that sample.
#[inline(always)]
fn write_rises<I: Isa>(osc: &OscContext<I>, odd_count: V<I>, offset: Phase, rises: &mut Block<I>) {
    let odd_count = broadcast(Count::from_bits(odd_count)).to_bits();
    let max_increment = broadcast(osc.step.min(QUARTER_CYCLE / 2) * 2);
    let ends = interleaved(&osc.phases[..BLOCK]).iter().zip(interleaved(&osc.phases[1..]));
    for (rise, (&from, &to)) in interleaved_mut(rises).iter_mut().zip(ends) {
        let increment = to.wrapping_sub(from);
        // 1 + 2 Σ cos nθ = sin((N + ½) θ) / sin(θ/2), which is even, and flat around its peak.
        let half_angle = from.wrapping_add(increment.half()).wrapping_add(offset).half().abs().max(MIN_HALF_ANGLE);
        let numerator = sin(half_angle.wrapping_mul(odd_count));
        let kernel = numerator.abs().divided_by::<Dirichlet>(sin(half_angle)).negate_in(numerator.is_negative());
        *rise =
            (ONE.to::<Dirichlet>() - kernel).times::<Audio>(increment.clamp(ZERO_STEP, max_increment).exact_mul::<2>());
    }
}
