//! Lane and Hoory's VCO. A rectified sine has weak harmonics, so it hardly aliases; a Butterworth
//! low-pass removes what does, and a tracking high-pass tilts the rest into a saw.

use super::kit::*;
use crate::filter::Lowpass;
use crate::math::{cos, exp2, sin};
use std::f64::consts::{FRAC_2_PI, SQRT_2};

/// The sections of a sixth-order Butterworth filter.
const DAMPINGS: [Unit; 3] = [unit(1.931_852), unit(SQRT_2), unit(0.517_638)];
/// The high-pass's gain, which reaches 290, is s11.20.
const GAIN_BITS: u32 = 20;
const HIGHEST_CORNER: Step = step(0.45);

pub struct Lane;

impl SmoothModel for Lane {
    const INFO: ModelInfo = ModelInfo {
        has_waves: true,
        shape: Some("Top"),
        color: Some("Tilt"),
        controls: "Top: the low-pass, 4.5 to 18 kHz. Tilt: the high-pass, 4 to 64 times the pitch. PW: the paper's g, from 0 to −½.",
        sine_from: step(0.11),
        ..ModelInfo::new("Lane", "Analog", "Soft, rounded versions of the four waves, for warm keys and basses.")
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let [filters @ .., high_state, gain_memory, _] = memory;
        rectify(tone, out);
        if tone.wave == Wave::Sine {
            return;
        }
        // The filters have a memory, so they must not see a reset's jump at all.
        for (sample, &gain) in out.iter_mut().zip(tone.window.into_iter().flatten()) {
            *sample = sample.scale(gain);
        }
        let cutoff = exp2(tone.shape * 2).mul_shift(tone.tables.kilohertz, UNIT_BITS + 3).min(HIGHEST_CORNER / 36) * 36;
        let first = out[0];
        for (state, damping) in filters.as_chunks_mut::<2>().0.iter_mut().zip(DAMPINGS) {
            // The filters start as if they had always had this input, or the gain would make a spike.
            state[1] = tone.snap.select(first, state[1]);
            Lowpass::new(cutoff, damping).process(state, out);
        }
        if tone.wave == Wave::Triangle {
            return;
        }

        // Their Equation 2 in trapezoidal form, with the gain that restores the fundamental.
        let corner = exp2(tone.color * 4).mul_shift(tone.step, UNIT_BITS + 5).min(HIGHEST_CORNER >> 7) << 7;
        let (corner_sine, corner_cosine) = (sin(corner >> 1), cos(corner >> 1));
        let share = divide(corner_sine, corner_sine + corner_cosine, FINE_BITS);
        let tangents = [corner_sine.scale_fine(cos(tone.step >> 1)), corner_cosine.scale_fine(sin(tone.step >> 1))];
        let gain = divide(tangents[0], tangents[1], GAIN_BITS).min(300 << GAIN_BITS);
        let reach = divide(16 * ONE, gain.max(*gain_memory), GAIN_BITS);
        let (mut gain, mut state) = (tone.ramp(gain_memory, gain), tone.snap.select(first, *high_state));
        for sample in out {
            let change = (*sample - state).scale_fine(share);
            let high = *sample - state - change;
            state += change + change;
            *sample = high.clamp(-reach, reach).mul_shift(gain.next(), GAIN_BITS);
        }
        *high_state = state;
    }
}

/// |sin(x/2)| + g |sin x| without its bias, scaled for the wave that it is to become.
#[inline(always)]
fn rectify<I: Isa>(tone: &Tone<I>, out: &mut Block<I>) {
    let (offset, gain) = match tone.wave {
        Wave::Triangle => (-QUARTER_CYCLE, unit(1.91)),
        Wave::Pulse => (0, -3 * ONE),
        _ => (0, unit(-1.5)),
    };
    let mut width = tone.width;
    // The quadrature oscillator (their Equations 6c and 6d) runs at half the pitch. It starts each
    // block from the phase accumulator, so it can drift neither in level nor in pitch.
    let half_step = tone.phases[BLOCK / 2 + 1].wrapping_sub(tone.phases[BLOCK / 2]) >> 1;
    let (turn_sine, turn_cosine) = (sin(half_step), cos(half_step));
    let (mut sine, mut cosine) = (V::ZERO, V::ZERO);
    for (sample, out) in out.iter_mut().enumerate() {
        if sample == 0 || tone.is_bent {
            let half_phase = tone.phases[sample + 1].wrapping_add(offset) >> 1;
            (sine, cosine) = (sin(half_phase), cos(half_phase));
        } else {
            (sine, cosine) = (
                sine.dot(turn_cosine, cosine, turn_sine, FINE_BITS),
                cosine.dot(turn_cosine, sine, -turn_sine, FINE_BITS),
            );
        }
        let doubled = sine.mul_shift(cosine, 32) >> (2 * FINE_BITS - 32 - UNIT_BITS - 1);
        let g = match tone.wave {
            Wave::Sine => {
                *out = doubled;
                continue;
            }
            Wave::Saw => V::from(0),
            Wave::Triangle => V::from(-ONE / 4),
            Wave::Pulse => -(width.next() >> 1),
        };
        let bias = const { unit(FRAC_2_PI) };
        *out = ((cosine.abs() >> UNIT_TO_FINE) - bias + (doubled.abs() - bias).scale(g)).scale(gain);
    }
}
