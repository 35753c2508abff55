//! Phase-modulated sines (1.9): a pair, one that feeds back, and the saw and the triangle that
//! feedback can imitate.

use super::feedback::{History, Loop};
use super::kit::*;
use std::f64::consts::TAU;

/// The phase of `signal` times an index.
#[inline(always)]
fn turn<I: Isa>(signal: Audio<V<I>>, index_in_cycles: Unit<V<I>>) -> Phase<V<I>> {
    signal.scale(index_in_cycles).wrapping_to::<Phase>()
}

/// An angle in cycles.
#[allow(clippy::float_arithmetic)]
const fn radians(angle: f64) -> Unit {
    unit(angle / TAU)
}

/// Feedback's harmonics fall off more slowly the more there is of it, so high notes get less: the
/// share that is left falls along a parabola to nothing at a nominal step of 1 / `steepness`.
#[inline(always)]
fn headroom<I: Isa>(tone: &Tone<I>, steepness: i32) -> Unit<V<I>> {
    let nominal_step = tone.step.times::<Unit>(tone.frequencies.nominal_sample);
    let left = (ONE - nominal_step * steepness).max(ZERO);
    left.scale(left)
}

pub struct Pair;
pub struct Feedback;
pub struct Saw;
pub struct Triangle;

per_voice! {
    pub struct PairState<I> {
        index: Unit<V<I>>,
        ratio: Unit<V<I>>,
    }

    pub struct FeedbackState<I> {
        amount: Unit<V<I>>,
        /// The coefficient of the low-pass in the loop.
        speed: Unit<V<I>>,
        waves: History<I>,
        fed_back: Audio<V<I>>,
        bias: Audio<V<I>>,
    }

    pub struct SawState<I> {
        feedback: Unit<V<I>>,
        index: Unit<V<I>>,
        modulator: History<I>,
    }

    pub struct TriangleState<I> {
        amount: Unit<V<I>>,
        squares: History<I>,
    }
}

impl SmoothModel for Pair {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Index"),
        color: Some("Ratio"),
        controls: "Index: 0 to 8 radians. Ratio: 1 to 9, blending between whole numbers so that it stays harmonic.",
        ..ModelInfo::new("FM", "FM", "A pair of sines, for electric pianos, bells and hollow basses.")
    };
    type Tables = ();
    type State<I: Isa> = PairState<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, (): &(), state: &mut PairState<I>, out: &mut Block<I>) {
        const HIGHEST_INDEX: i32 = 8;
        let ratio = tone.color.scale(tone.color) * 8 + ONE;
        // Everything above −80 dB lies under f + 2 (m + 1.3) × the modulator's frequency.
        let above_carrier = (tone.harmonics_below(const { unit(0.62) }) - FUNDAMENTAL).max(NO_HARMONICS);
        let clean_index = above_carrier.over::<Harmonics>(ratio.exact_mul::<2>()) - const { harmonics(1.3) };
        let clean_index = clean_index.clamp(NO_HARMONICS, FUNDAMENTAL * HIGHEST_INDEX).to::<Unit>();
        let index = (tone.shape.scale(tone.shape) * HIGHEST_INDEX).min(clean_index).scale(const { radians(1.0) });
        let mut index = tone.ramp(&mut state.index, index);
        let mut ratio = tone.ramp(&mut state.ratio, ratio);
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            let ratio = ratio.advance();
            let lower = phase.wrapping_mul(ratio.floor());
            let modulator = sine(lower).lerp(sine(lower.wrapping_add(phase)), ratio.fract::<Unit>());
            *out = sine(phase.wrapping_add(turn(modulator, index.advance())));
        }
    }
}

impl SmoothModel for Feedback {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Amount"),
        color: Some("Smooth"),
        controls: "Amount: 0 to 1.5 radians. Smooth: from the traditional two-sample mean in the loop to Schoffhauzer's low-pass.",
        is_biased: true,
        ..ModelInfo::new("FM Feedback", "FM", "A sine that opens up like a filtered saw, for brass and basses.")
    };
    type Tables = ();
    type State<I: Isa> = FeedbackState<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, (): &(), state: &mut FeedbackState<I>, out: &mut Block<I>) {
        let amount = tone.shape.scale(headroom(tone, 3)).scale(const { radians(1.5) });
        // The low-pass's delay in nominal samples, and the coefficient that gives it at the real rate.
        let lag = ONE.over::<Unit>(ONE.splat::<I>().lerp(ONE / 4, tone.color)) - ONE;
        let speed = ONE.over::<Unit>(lag.scale(tone.frequencies.nominal_sample) + ONE);
        // The loop's delay, in samples, biases the wave by about −π × amount × delay × f / fs.
        let delay = (lag + ONE + HALF).scale(tone.frequencies.nominal_sample);
        let bias = amount.scale(tone.step).scale(delay).scale(const { unit(TAU * TAU * 0.4) });
        let mut amount = tone.ramp(&mut state.amount, amount);
        let mut speed = tone.ramp(&mut state.speed, speed);
        let mut bias = tone.ramp(&mut state.bias, bias);
        let mut fed_back = state.fed_back;
        let mut waves = Loop::new(tone, &state.waves);
        for (sample, (out, &phase)) in out.iter_mut().zip(&tone.phases[1..]).enumerate() {
            fed_back = fed_back.lerp(waves.returning(sample), speed.advance());
            let wave = sine(phase.wrapping_add(turn(fed_back, amount.advance())));
            waves.write(sample, wave);
            *out = wave + bias.advance();
        }
        waves.keep(&mut state.waves);
        state.fed_back = fed_back;
    }
}

/// The feedback of 1.3 and the index of 1.6 are fitted to a saw's first harmonics.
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
    type Tables = ();
    type State<I: Isa> = SawState<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, (): &(), state: &mut SawState<I>, out: &mut Block<I>) {
        let lower_half = (tone.shape * 2).min(ONE);
        let upper_half = (tone.shape * 2 - ONE).max(ZERO);
        let feedback = lower_half.scale(headroom(tone, 6)).scale(const { radians(1.3) });
        let index = lower_half.scale(const { radians(1.6) }) + upper_half.scale(const { radians(0.3) });
        let mut feedback = tone.ramp(&mut state.feedback, feedback);
        let mut index = tone.ramp(&mut state.index, index.scale(headroom(tone, 3)));
        let mut modulator = Loop::new(tone, &state.modulator);
        for (sample, (out, &phase)) in out.iter_mut().zip(&tone.phases[1..]).enumerate() {
            let wave = sine(phase.wrapping_add(turn(modulator.returning(sample), feedback.advance())));
            modulator.write(sample, wave);
            *out = sine(phase.wrapping_add(turn(wave, index.advance())));
        }
        modulator.keep(&mut state.modulator);
    }
}

impl SmoothModel for Triangle {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Edge"),
        controls: "Edge: from a sine, through a triangle's spectrum in the middle, towards a square's.",
        ..ModelInfo::new("FM Triangle", "FM", "Odd harmonics from squared feedback, for flutes and clarinets.")
    };
    type Tables = ();
    type State<I: Isa> = TriangleState<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, (): &(), state: &mut TriangleState<I>, out: &mut Block<I>) {
        let mut amount =
            tone.ramp(&mut state.amount, tone.shape.scale(headroom(tone, 4)).scale(const { radians(1.2) }));
        let mut squares = Loop::new(tone, &state.squares);
        for (sample, (out, &phase)) in out.iter_mut().zip(&tone.phases[1..]).enumerate() {
            // The square repeats every half cycle, so it makes no even harmonics.
            *out = sine(phase.wrapping_add(turn(squares.returning(sample) - HALF, amount.advance())));
            squares.write(sample, out.scale(*out));
        }
        squares.keep(&mut state.squares);
    }
}
