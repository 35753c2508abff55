//! Phase-modulated sines (1.9).
//!
//! - FM: modulator → carrier. Index (Shape) sets the depth, and Ratio (Color) the modulator's frequency.
//! - FM Feedback: a sine modulates itself by Amount (Shape), through a low-pass that Smooth (Color) closes.
//! - FM Saw: a modulator with feedback → carrier. Edge (Shape) raises both depths.
//! - FM Triangle: a sine is modulated by its own square, by the amount of Edge (Shape).

use super::feedback::{FeedbackPath, History};
use super::prelude::*;
use std::f64::consts::TAU;

/// Returns the phase offset that `signal` causes at this modulation index.
#[inline(always)]
fn phase_offset<I: Isa>(signal: Audio<V<I>>, index_in_cycles: Unit<V<I>>) -> Phase<V<I>> {
    signal.scale(index_in_cycles).wrapping_to::<Phase>()
}

/// Converts an angle in radians to cycles.
#[allow(clippy::float_arithmetic)]
const fn radians(angle: f64) -> Unit {
    unit(angle / TAU)
}

/// Returns a gain that reduces feedback on high notes, where its harmonics would alias. The gain falls along a parabola
/// to zero at a nominal step of 1 / `steepness`.
#[inline(always)]
fn key_scaling<I: Isa>(osc: &OscContext<I>, steepness: i32) -> Unit<V<I>> {
    let nominal_step = osc.step.times::<Unit>(osc.frequencies.nominal_sample);
    let remaining = (ONE - nominal_step * steepness).max(ZERO);
    remaining.scale(remaining)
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
        coefficient: Unit<V<I>>,
        waves: History<I>,
        fed_back: Audio<V<I>>,
        dc_offset: Audio<V<I>>,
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
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut PairState<I>, out: &mut Block<I>) {
        const MAX_INDEX: i32 = 8;
        let ratio = osc.color.scale(osc.color) * 8 + ONE;
        // For the carrier f and the index m, every sideband above −80 dB lies under f + 2 (m + 1.3) × the modulator's
        // frequency.
        let above_carrier = (osc.harmonics_below(const { unit(0.62) }) - FUNDAMENTAL).max(NO_HARMONICS);
        let clean_index = above_carrier.divided_by::<Harmonics>(ratio.exact_mul::<2>()) - const { harmonics(1.3) };
        let clean_index = clean_index.clamp(NO_HARMONICS, FUNDAMENTAL * MAX_INDEX).to::<Unit>();
        let index = (osc.shape.scale(osc.shape) * MAX_INDEX).min(clean_index).scale(const { radians(1.0) });
        let mut index = osc.ramp(&mut state.index, index);
        let mut ratio = osc.ramp(&mut state.ratio, ratio);
        for (out, &phase) in out.iter_mut().zip(&osc.phases[1..]) {
            let ratio = ratio.advance();
            let lower = phase.wrapping_mul(ratio.floor());
            let modulator = sine(lower).lerp(sine(lower.wrapping_add(phase)), ratio.fract::<Unit>());
            *out = sine(phase.wrapping_add(phase_offset(modulator, index.advance())));
        }
    }
}

impl SmoothModel for Feedback {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Amount"),
        color: Some("Smooth"),
        controls: "Amount: 0 to 1.5 radians. Smooth: low-passes the feedback, which softens the tone.",
        has_dc_offset: true,
        ..ModelInfo::new("FM Feedback", "FM", "A sine that opens up like a filtered saw, for brass and basses.")
    };
    type Tables = ();
    type State<I: Isa> = FeedbackState<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut FeedbackState<I>, out: &mut Block<I>) {
        let amount = osc.shape.scale(key_scaling(osc, 3)).scale(const { radians(1.5) });
        // The low-pass's delay in nominal samples, and the coefficient that gives it at the real rate.
        let lowpass_delay = ONE.divided_by::<Unit>(ONE.splat::<I>().lerp(ONE / 4, osc.color)) - ONE;
        let coefficient = ONE.divided_by::<Unit>(lowpass_delay.scale(osc.frequencies.nominal_sample) + ONE);
        // The loop's delay in samples gives the wave a DC offset of about −π × amount × delay × f / fs.
        let delay = (lowpass_delay + ONE + HALF).scale(osc.frequencies.nominal_sample);
        let dc_offset = amount.scale(osc.step).scale(delay).scale(const { unit(TAU * TAU * 0.4) });
        let mut amount = osc.ramp(&mut state.amount, amount);
        let mut coefficient = osc.ramp(&mut state.coefficient, coefficient);
        let mut dc_offset = osc.ramp(&mut state.dc_offset, dc_offset);
        let mut fed_back = state.fed_back;
        let mut waves = FeedbackPath::new(osc, &state.waves);
        for (sample, (out, &phase)) in out.iter_mut().zip(&osc.phases[1..]).enumerate() {
            fed_back = fed_back.lerp(waves.output(sample), coefficient.advance());
            let wave = sine(phase.wrapping_add(phase_offset(fed_back, amount.advance())));
            waves.write(sample, wave);
            *out = wave + dc_offset.advance();
        }
        waves.save(&mut state.waves);
        state.fed_back = fed_back;
    }
}

/// The feedback of 1.3 and the index of 1.6 are fitted to a saw's first harmonics.
impl SmoothModel for Saw {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Edge"),
        controls: "Edge: from a sine, through the saw in the middle, to a nasal saw.",
        has_dc_offset: true,
        ..ModelInfo::new("FM Saw", "FM", "A saw from two sines with feedback: darker than Analog in the bass.")
    };
    type Tables = ();
    type State<I: Isa> = SawState<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut SawState<I>, out: &mut Block<I>) {
        let lower_half = (osc.shape * 2).min(ONE);
        let upper_half = (osc.shape * 2 - ONE).max(ZERO);
        let feedback = lower_half.scale(key_scaling(osc, 6)).scale(const { radians(1.3) });
        let index = lower_half.scale(const { radians(1.6) }) + upper_half.scale(const { radians(0.3) });
        let mut feedback = osc.ramp(&mut state.feedback, feedback);
        let mut index = osc.ramp(&mut state.index, index.scale(key_scaling(osc, 3)));
        let mut modulator = FeedbackPath::new(osc, &state.modulator);
        for (sample, (out, &phase)) in out.iter_mut().zip(&osc.phases[1..]).enumerate() {
            let wave = sine(phase.wrapping_add(phase_offset(modulator.output(sample), feedback.advance())));
            modulator.write(sample, wave);
            *out = sine(phase.wrapping_add(phase_offset(wave, index.advance())));
        }
        modulator.save(&mut state.modulator);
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
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut TriangleState<I>, out: &mut Block<I>) {
        let mut amount =
            osc.ramp(&mut state.amount, osc.shape.scale(key_scaling(osc, 4)).scale(const { radians(1.2) }));
        let mut squares = FeedbackPath::new(osc, &state.squares);
        for (sample, (out, &phase)) in out.iter_mut().zip(&osc.phases[1..]).enumerate() {
            // The square repeats every half cycle, so it makes no even harmonics.
            *out = sine(phase.wrapping_add(phase_offset(squares.output(sample) - HALF, amount.advance())));
            squares.write(sample, out.scale(*out));
        }
        squares.save(&mut state.squares);
    }
}
