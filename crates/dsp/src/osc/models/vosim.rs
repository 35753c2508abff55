//! VOSIM (2.6.2), two raised-cosine pulses a cycle, and the formant train (2.6.3), which turns one
//! of them over.

use super::formant::formant;
use super::kit::*;

pub struct Vosim<const IS_TRAIN: bool>;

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

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        // Two equal pulses that filled the cycle would have no fundamental.
        let ratio = formant(tone).max(if IS_TRAIN { harmonics(2.0) } else { harmonics(2.6) });
        let first = ((V::from(ONE) - tone.color) << 1).min(ONE);
        let second = (tone.color << 1).min(ONE);
        let (first, width) = (if IS_TRAIN { -first } else { first }, inverse(ratio));
        // A pulse has a mean of ½ and a mean square of ⅜ over its width.
        let mean = (first + second).scale(width) >> 1;
        let gain = gain_for(
            const { unit(0.45) },
            first.dot(first, second, second, UNIT_BITS).scale(width).scale(ONE * 3 / 8) - mean.scale(mean),
        );
        let [a, b, c, d, ..] = memory;
        let mut ramps = [
            tone.ramp(a, ratio >> 1),
            tone.ramp(b, first.scale(gain)),
            tone.ramp(c, second.scale(gain)),
            tone.ramp(d, mean.scale(gain)),
        ];
        let centre = if IS_TRAIN { 0 } else { QUARTER_CYCLE };
        for (sample, out) in out.iter_mut().enumerate() {
            let (stretching, first, second) = (ramps[0].next(), ramps[1].next(), ramps[2].next());
            *out = -ramps[3].next();
            for phase in [tone.phase_between(sample), tone.phases[sample + 1]] {
                let place = stretch(phase.wrapping_sub(centre), stretching);
                let pulse = V::from(ONE) - sine(half_cycles(place << 1).wrapping_add(QUARTER_CYCLE));
                *out += pulse.mul_shift(place.select(first, second), UNIT_BITS + 2);
            }
        }
    }
}
