//! The differentiated parabolic wave (2.3.1): the wave's integral aliases less, and its difference
//! from sample to sample is the wave again.

use super::kit::*;
use crate::osc::edges::ahead_by;

/// Below this step, 3 Hz at 48 kHz, the differences are too small to scale up, and it fades.
const SLOWEST: Step = 1 << 18;

pub struct Dpw;

/// x², with x from −1 to 1, in s1.30.
#[inline(always)]
fn parabola<I: Isa>(phase: Phase<V<I>>) -> Fine<V<I>> {
    phase.mul_shift(phase, 32)
}

/// x (1 − |x|): parabolas of alternating sign, a quarter as high as a sine.
#[inline(always)]
fn arches<I: Isa>(phase: Phase<V<I>>) -> Fine<V<I>> {
    (phase >> 1) - phase.select(-parabola(phase), parabola(phase))
}

impl SmoothModel for Dpw {
    const INFO: ModelInfo = ModelInfo {
        has_waves: true,
        takes_fm: false,
        sine_from: step(0.09),
        ..ModelInfo::new(
            "DPW",
            "Analog",
            "An early, cheap method: solid in the bass, gritty at the top. Its sine is two parabolas.",
        )
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, _: &mut Memory<I>, out: &mut Block<I>) {
        let first_travel = tone.phases[1].wrapping_sub(tone.phases[0]);
        let (is_steady, mut gain) =
            (first_travel.wrapping_sub(tone.step).abs().gt(tone.step >> 12).sign_bits() == 0, V::ZERO);
        let ahead = ahead_by(tone.phases, tone.width);
        for (sample, out) in out.iter_mut().enumerate() {
            let (before, now) = (tone.phases[sample], tone.phases[sample + 1]);
            let difference = match tone.wave {
                Wave::Saw => parabola(now) - parabola(before),
                Wave::Pulse => (parabola(now) - parabola(before))
                    .wrapping_sub(parabola(ahead[sample + 1]) - parabola(ahead[sample])),
                Wave::Triangle => {
                    (arches(now.wrapping_sub(QUARTER_CYCLE)) - arches(before.wrapping_sub(QUARTER_CYCLE))) << 1
                }
                Wave::Sine => {
                    *out = arches(now) >> (UNIT_TO_FINE - 2);
                    continue;
                }
            };
            // The slopes are 2x and 1 − 2|x|, and x moves by twice the step. Dividing by this very
            // sample's step keeps the level through any change of pitch.
            let travel = if is_steady { tone.step } else { now.wrapping_sub(before).max(0) };
            if !is_steady || sample == 0 {
                gain = divide(1 << 18, travel.max(SLOWEST), 30);
            }
            let limit = travel.clamp(SLOWEST, QUARTER_CYCLE / 4) * 4;
            *out = difference.clamp(-limit, limit).mul_shift(gain, UNIT_BITS);
        }
    }
}
