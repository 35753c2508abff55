//! Phase-modulated sines (1.9): a pair, one that feeds back, and the saw and the triangle that
//! feedback can imitate.

use super::kit::*;
use std::f64::consts::TAU;

/// The phase of `signal` times an index in radians.
#[inline(always)]
fn turn<I: Isa>(signal: Audio<V<I>>, index_in_cycles: Unit<V<I>>) -> Phase<V<I>> {
    signal.scale(index_in_cycles).shift_left_by(32 - UNIT_BITS as i32)
}

#[allow(clippy::float_arithmetic)]
const fn radians(angle: f64) -> Unit {
    unit(angle / TAU)
}

/// Feedback's harmonics fall off more slowly the more there is of it, so high notes get less: the
/// share that is left falls along a parabola to nothing at a step of 1 / `steepness`.
#[inline(always)]
fn headroom<I: Isa>(tone: &Tone<I>, steepness: i32) -> Unit<V<I>> {
    let left = (V::from(ONE) - (tone.step >> (32 - UNIT_BITS)) * steepness).max(0);
    left.scale(left)
}

pub struct Pair;

impl SmoothModel for Pair {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Index"),
        color: Some("Ratio"),
        controls: "Index: 0 to 8 radians. Ratio: 1 to 9, blending between whole numbers so that it stays harmonic.",
        ..ModelInfo::new("FM", "FM", "A pair of sines, for electric pianos, bells and hollow basses.")
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let ratio = tone.color.scale(tone.color) * 8 + ONE;
        // Everything above −80 dB lies under f + 2 (m + 1.3) × the modulator's frequency.
        let room = divide((tone.harmonics_below(const { unit(0.62) }) - harmonics(1.0)).max(0), ratio, UNIT_BITS - 1);
        let most = (room - harmonics(1.3)).clamp(0, harmonics(8.0)) << (UNIT_BITS - HARMONIC_BITS);
        let index = (tone.shape.scale(tone.shape) * 8).min(most).scale(const { radians(1.0) });
        let (mut index, mut ratio) = (tone.ramp(&mut memory[0], index), tone.ramp(&mut memory[1], ratio));
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            let ratio = ratio.next();
            let lower = phase.wrapping_mul(ratio >> UNIT_BITS);
            let modulator = sine(lower).lerp(sine(lower.wrapping_add(phase)), ratio & (ONE - 1));
            *out = sine(phase.wrapping_add(turn(modulator, index.next())));
        }
    }
}

pub struct Feedback;

impl SmoothModel for Feedback {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Amount"),
        color: Some("Smooth"),
        controls: "Amount: 0 to 1.5 radians. Smooth: from the traditional two-sample mean in the loop to Schoffhauzer's low-pass.",
        is_biased: true,
        ..ModelInfo::new("FM Feedback", "FM", "A sine that opens up like a filtered saw, for brass and basses.")
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let mut amount = tone.ramp(&mut memory[0], tone.shape.scale(headroom(tone, 3)).scale(const { radians(1.5) }));
        let mut speed = tone.ramp(&mut memory[1], V::from(ONE).lerp(ONE / 4, tone.color));
        // The loop's delay, in samples, biases the wave by about −π × amount × delay × f / fs.
        let delay = divide(ONE, memory[1], UNIT_BITS) + ONE / 2;
        let bias = memory[0].mul_shift(tone.step, 32).scale(delay).scale(const { unit(TAU * TAU * 0.4) });
        let mut bias = tone.ramp(&mut memory[4], bias);
        let (mut last, mut fed_back) = (memory[2], memory[3]);
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            *out = sine(phase.wrapping_add(turn(fed_back, amount.next())));
            fed_back = fed_back.lerp((*out + std::mem::replace(&mut last, *out)) >> 1, speed.next());
            *out += bias.next();
        }
        (memory[2], memory[3]) = (last, fed_back);
    }
}

pub struct Saw;

impl SmoothModel for Saw {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Edge"),
        controls: "Edge: from a sine, through the saw in the middle, to a nasal saw.",
        is_biased: true,
        ..ModelInfo::new(
            "FM Saw",
            "FM",
            "A saw from a pair with feedback: darker and grumpier than Analog in the bass.",
        )
    };

    /// The feedback of 1.3 and the index of 1.6 are fitted to a saw's first harmonics.
    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let (lower, upper) = ((tone.shape << 1).min(ONE), ((tone.shape << 1) - ONE).max(0));
        let mut feedback = tone.ramp(&mut memory[0], lower.scale(headroom(tone, 6)).scale(const { radians(1.3) }));
        let index = lower.scale(const { radians(1.6) }) + upper.scale(const { radians(0.3) });
        let mut index = tone.ramp(&mut memory[1], index.scale(headroom(tone, 3)));
        let (mut last, mut earlier) = (memory[2], memory[3]);
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            let modulator = sine(phase.wrapping_add(turn((last + earlier) >> 1, feedback.next())));
            (last, earlier) = (modulator, last);
            *out = sine(phase.wrapping_add(turn(modulator, index.next())));
        }
        (memory[2], memory[3]) = (last, earlier);
    }
}

pub struct Triangle;

impl SmoothModel for Triangle {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Edge"),
        controls: "Edge: from a sine, through a triangle's spectrum in the middle, towards a square's.",
        ..ModelInfo::new("FM Triangle", "FM", "Odd harmonics from squared feedback, for flutes and clarinets.")
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let mut amount = tone.ramp(&mut memory[0], tone.shape.scale(headroom(tone, 4)).scale(const { radians(1.2) }));
        let (mut last, mut earlier) = (memory[1], memory[2]);
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            // The square repeats every half cycle, so it makes no even harmonics.
            *out = sine(phase.wrapping_add(turn((last + earlier - ONE) >> 1, amount.next())));
            (last, earlier) = (out.scale(*out), last);
        }
        (memory[1], memory[2]) = (last, earlier);
    }
}
