//! Impulse trains from discrete summation formulae (2.2), and the saw that is their integral.

use super::kit::*;
use crate::math::{exp2, sin};

/// The number of harmonics, a whole number. It stays as it is while the highest lies from 0.4 to
/// 0.55 of the rate, so that vibrato does not switch one on and off.
#[inline(always)]
fn harmonic_count<I: Isa>(tone: &Tone<I>, memory: &mut V<I>) -> V<I> {
    let most = tone.harmonics_below(const { unit(0.55) });
    let (least, fresh) = (most.scale(const { unit(0.4 / 0.55) }), most.scale(const { unit(0.475 / 0.55) }));
    let fits = !(memory.gt(most >> HARMONIC_BITS) | memory.lt(least >> HARMONIC_BITS) | tone.snap);
    *memory = fits.select(*memory, fresh >> HARMONIC_BITS).max(1);
    *memory
}

pub struct Blit;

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

    /// Σ aⁿ cos nθ = a (cos θ − a − A cos (N+1)θ + A a cos Nθ) / ((1 − a)² + 4a sin²(θ/2)), with A = a^N.
    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let count = harmonic_count(tone, &mut memory[0]);
        let corner = exp2(tone.shape * 6).mul_shift(tone.tables.kilohertz, UNIT_BITS + 6);
        // Halvings of the level from one harmonic to the next. The least keeps the divisor exact enough.
        let fall = divide(tone.step >> 4, corner, UNIT_BITS).clamp(ONE / 128, 3 * ONE);
        let (ratio, tail) = (exp2(-fall), exp2(-(fall.mul_shift(count, 8).min(30 << 16) << 8)));
        // The sum, times (1 − a) / a, peaks at 1 − A.
        let (gap, energy) = (V::from(ONE) - ratio, V::from(ONE) - tail.scale(tail));
        let gain = gain_for(PULSE_LEVEL, divide(gap.scale(energy), ratio + ONE, UNIT_BITS - 1)).scale(gap);
        let [_, ratio_memory, tail_memory, gain_memory, ..] = memory;
        let (mut ratio, mut tail, mut gain) =
            (tone.ramp(ratio_memory, ratio << 4), tone.ramp(tail_memory, tail << 4), tone.ramp(gain_memory, gain));
        let has_tail = (tail.value() | *tail_memory).gt(16).any();
        for (out, phase) in out.iter_mut().zip(&tone.phases[1..]) {
            // The sums are s3.28.
            let (angle, ratio) = (phase.wrapping_sub(QUARTER_CYCLE), ratio.next());
            let (half_sine, gap) = (sin(angle >> 1), V::from(1 << 28) - ratio);
            let square = half_sine.mul_shift(half_sine, 32);
            let mut above = gap - square - square;
            if has_tail {
                let top = angle.wrapping_mul(count).wrapping_add(QUARTER_CYCLE);
                above += (sine(top).mul_shift(ratio, UNIT_BITS) - (sine(top.wrapping_add(angle)) << 4))
                    .mul_shift(tail.next(), 28);
            }
            let quotient = divide(above.abs(), gap.dot(gap, square << 2, ratio, 28), 22);
            *out = above.select(-quotient, quotient).mul_shift(gain.next(), 22);
        }
    }
}

pub struct BlitSaw;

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

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let odd_count = harmonic_count(tone, &mut memory[0]) * 2 + 1;
        let corner = exp2(tone.shape * 5).scale(const { unit(0.05) });
        let leak =
            tone.step.min(const { step(1.0 / 16.0) }).scale(corner).scale(const { unit(std::f64::consts::FRAC_PI_2) });
        // The leak takes from the fundamental, and this gives half of that back.
        let mut gain = tone.ramp(&mut memory[1], sqrt(corner.scale(corner) + ONE).lerp(ONE, ONE / 2));
        // A sum cannot be restarted in the middle of an impulse, so under sync that lies mid-cycle.
        let shift = if tone.resets.is_some() { 0 } else { HALF_CYCLE };
        let mut level = tone.snap.select(signed(tone.phases[0].wrapping_add(shift ^ HALF_CYCLE)), memory[2]);
        for (sample, out) in out.iter_mut().enumerate() {
            // 1 + 2 Σ cos nθ = sin((N + ½) θ) / sin(θ/2), which is even, and flat around its peak.
            let half_angle = (tone.phase_between(sample).wrapping_add(shift) >> 1).abs().max(1 << 11);
            let above = sin(half_angle.wrapping_mul(odd_count));
            let kernel = divide(above.abs(), sin(half_angle), 18);
            let travel = tone.phases[sample + 1]
                .wrapping_sub(tone.phases[sample])
                .clamp(0, tone.step.min(QUARTER_CYCLE / 2) << 1);
            let rise = (V::from(1 << 18) - above.select(-kernel, kernel)).mul_shift(travel, 18 + 31 - UNIT_BITS);
            level = (level - level.scale_fine(leak) + rise).clamp(-4 * ONE, 4 * ONE);
            level = tone.is_reset(sample).select(signed(tone.phases[sample + 1].wrapping_add(HALF_CYCLE)), level);
            // A sum lifts the top by 2.6 dB against an integral; looking back by a little levels it.
            *out = (level - (rise >> 4)).scale(gain.next());
        }
        memory[2] = level;
    }
}
