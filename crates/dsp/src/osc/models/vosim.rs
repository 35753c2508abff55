//! The VOSIM model (2.6.2), with two raised-cosine pulses per cycle, and VOSIM Train (2.6.3), which inverts the first.
//! Formant (Shape) sets the pulses' width, and Balance (Color) their relative heights.

use super::formant::formant;
use super::prelude::*;

/// A pulse's mean square over its width. Its mean is ½.
const PULSE_POWER: Unit = unit(3.0 / 8.0);
/// The target RMS level.
const LEVEL: Unit = unit(0.45);

pub struct Vosim<const IS_TRAIN: bool>;

per_voice! {
    pub struct State<I> {
        /// The number of times that the pair of pulses would fit in one cycle.
        narrowness: Harmonics<V<I>>,
        first_height: Audio<V<I>>,
        second_height: Audio<V<I>>,
        mean: Audio<V<I>>,
    }
}

impl<const IS_TRAIN: bool> SmoothModel for Vosim<IS_TRAIN> {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Formant"),
        color: Some("Balance"),
        controls: "Formant: 150 Hz to 4.8 kHz, but at least a little over twice the pitch. Balance: the first pulse against the second.",
        sine_fade_start: step(0.05),
        ..if IS_TRAIN {
            ModelInfo::new("VOSIM Train", "Formant", "A row of formants with little fundamental, like a damped pipe.")
        } else {
            ModelInfo::new("VOSIM", "Formant", "One formant over a strong fundamental: a full, vocal bass or lead.")
        }
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut State<I>, out: &mut Block<I>) {
        // Two equal pulses that filled the cycle would have no fundamental.
        let ratio = formant(osc).max(const { harmonics(if IS_TRAIN { 2.0 } else { 2.6 }) });
        let [first, second] = balance(osc.color);
        let first = if IS_TRAIN { -first } else { first };
        let width = inverse(ratio);
        let mean = (first + second).scale(width).half();
        let mean_square = first.dot::<Unit>(first, second, second).scale(width).scale(PULSE_POWER);
        let gain = gain_for(LEVEL, mean_square - mean.scale(mean));
        let mut narrowness = osc.ramp(&mut state.narrowness, ratio.half());
        let mut first = osc.ramp(&mut state.first_height, first.scale(gain));
        let mut second = osc.ramp(&mut state.second_height, second.scale(gain));
        let mut mean = osc.ramp(&mut state.mean, mean.scale(gain));
        let centre = if IS_TRAIN { Phase::ZERO } else { QUARTER_CYCLE };
        for (sample, out) in out.iter_mut().enumerate() {
            let narrowness = narrowness.advance();
            let first = first.advance();
            let second = second.advance();
            *out = -mean.advance();
            for phase in [osc.half_sample_phase(sample), osc.phases[sample + 1]] {
                let x = stretch(phase.wrapping_sub(centre), narrowness);
                // The pulse peaks at 2 and two values are averaged, hence the division by 4.
                let pulse = ONE - sine(x.wrapping_to::<Phase>().wrapping_add(QUARTER_CYCLE));
                *out += pulse.scale(x.is_negative().select(first, second).exact_div::<4>());
            }
        }
    }
}
