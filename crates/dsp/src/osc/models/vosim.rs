//! VOSIM (2.6.2), two raised-cosine pulses a cycle, and the formant train (2.6.3), which turns one
//! of them over.

use super::formant::formant;
use super::kit::*;

/// A pulse's mean square over its width. Its mean is ½.
const PULSE_POWER: Unit = unit(3.0 / 8.0);
/// The RMS level that the wave is brought to.
const LEVEL: Unit = unit(0.45);

pub struct Vosim<const IS_TRAIN: bool>;

per_voice! {
    pub struct State<I> {
        /// How often the pair of pulses would fit in the cycle.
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
        sine_from: step(0.05),
        ..match IS_TRAIN {
            false => {
                ModelInfo::new("VOSIM", "Formant", "One formant over a strong fundamental: a full, vocal bass or lead.")
            }
            true => ModelInfo::new(
                "VOSIM Train",
                "Formant",
                "A row of formants with little fundamental, like a damped pipe.",
            ),
        }
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, (): &(), state: &mut State<I>, out: &mut Block<I>) {
        // Two equal pulses that filled the cycle would have no fundamental.
        let ratio = formant(tone).max(const { harmonics(if IS_TRAIN { 2.0 } else { 2.6 }) });
        let [first, second] = balance(tone.color);
        let first = if IS_TRAIN { -first } else { first };
        let width = inverse(ratio);
        let mean = (first + second).scale(width).half();
        let mean_square = first.dot::<Unit>(first, second, second).scale(width).scale(PULSE_POWER);
        let gain = gain_for(LEVEL, mean_square - mean.scale(mean));
        let mut narrowness = tone.ramp(&mut state.narrowness, ratio.half());
        let mut first = tone.ramp(&mut state.first_height, first.scale(gain));
        let mut second = tone.ramp(&mut state.second_height, second.scale(gain));
        let mut mean = tone.ramp(&mut state.mean, mean.scale(gain));
        let centre = if IS_TRAIN { Phase::ZERO } else { QUARTER_CYCLE };
        for (sample, out) in out.iter_mut().enumerate() {
            let narrowness = narrowness.advance();
            let first = first.advance();
            let second = second.advance();
            *out = -mean.advance();
            for phase in [tone.phase_between(sample), tone.phases[sample + 1]] {
                let place = stretch(phase.wrapping_sub(centre), narrowness);
                // It peaks at 2, and there are two of them to take the mean of.
                let pulse = ONE - sine(place.wrapping_to::<Phase>().wrapping_add(QUARTER_CYCLE));
                *out += pulse.scale(place.is_negative().select(first, second).exact_div::<4>());
            }
        }
    }
}
