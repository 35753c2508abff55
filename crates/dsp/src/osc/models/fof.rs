//! The modified FOF (2.6.7): a sine that is struck at the start of each cycle and dies away, under
//! a window with cubic flanks. The sine is a coupled-form oscillator (2.1.1) with its poles drawn
//! in, which gives the decay for nothing.

use super::formant::formant;
use super::kit::*;
use crate::math::{cos, exp2, sin, smoothstep};
use std::f64::consts::{LN_2, PI};

/// Each flank lasts one cycle of this, in kilohertz, or half of the note's cycle.
const FLANK: Unit = unit(1.2);

pub struct Fof;

/// e^(−decay × time) times the sine and the cosine of ratio × time, for a time in cycles with 31
/// fraction bits.
#[inline(always)]
fn struck<I: Isa>(time: Phase<V<I>>, ratio: Harmonics<V<I>>, halvings: Unit<V<I>>) -> [Fine<V<I>>; 2] {
    let (angle, level) = (time.wrapping_mul_shift(ratio, HARMONIC_BITS - 1), exp2(-halvings.mul_shift(time, 31)));
    [sin(angle).scale(level), cos(angle).scale(level)]
}

impl SmoothModel for Fof {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Formant"),
        color: Some("Width"),
        controls: "Formant: 150 Hz to 4.8 kHz, but at least the pitch. Width: 40 to 640 Hz.",
        is_biased: true,
        sine_from: step(0.08),
        ..ModelInfo::new(
            "FOF",
            "Formant",
            "A narrow, singing formant with natural skirts. Stack two or three for a voice.",
        )
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let ratio = formant(tone).max(harmonics(1.0));
        // A bandwidth B decays as exp(−πBt). This counts its halvings in one cycle.
        let bandwidth = tone.multiple(tone.frequency(tone.color, const { unit(0.04) }, 4)).min(harmonics(24.0));
        let halvings = bandwidth.mul_shift(const { unit(PI / LN_2) }, HARMONIC_BITS);
        let steepness = tone.multiple(scale(tone.tables.kilohertz, FLANK).into()).max(harmonics(2.0));
        // The mean square of the decaying sine between the middles of the two flanks.
        let flank = inverse(steepness).scale(const { unit(0.63) });
        let kept = exp2(-(halvings.scale(flank)).min(32 * ONE) * 2)
            - exp2(-(halvings - halvings.scale(flank)).min(32 * ONE) * 2);
        let power = divide(kept.max(0), halvings, UNIT_BITS).scale(const { unit(0.25 / LN_2) });
        let [sine_memory, cosine_memory, steepness_memory, gain_memory, ..] = memory;
        let (mut steepness, mut gain) =
            (tone.ramp(steepness_memory, steepness), tone.ramp(gain_memory, gain_for(const { unit(0.48) }, power)));

        let [turn_sine, turn_cosine] = struck(tone.step >> 1, ratio, halvings);
        let (mut sine, mut cosine) = (*sine_memory, *cosine_memory);
        for (sample, out) in out.iter_mut().enumerate() {
            let phase = tone.phases[sample + 1];
            let elapsed = phase.wrapping_add(HALF_CYCLE).shift_right_unsigned(1);
            (sine, cosine) = (
                sine.dot(turn_cosine, cosine, turn_sine, FINE_BITS),
                cosine.dot(turn_cosine, sine, -turn_sine, FINE_BITS),
            );
            // A new cycle begins where the phase has leapt by more than half a cycle.
            let leap = (phase >> 1) - (tone.phases[sample] >> 1);
            let begins =
                leap.abs().gt(QUARTER_CYCLE) | tone.is_reset(sample) | if sample == 0 { tone.snap } else { V::ZERO };
            if begins.sign_bits() != 0 {
                let [new_sine, new_cosine] = struck(elapsed, ratio, halvings);
                (sine, cosine) = (begins.select(new_sine, sine), begins.select(new_cosine, cosine));
            }
            let from_wrap = elapsed.min(V::from(i32::MAX) - elapsed);
            let window = smoothstep(stretch(from_wrap, steepness.next()));
            *out = window.scale_fine(sine).scale(gain.next());
        }
        // Rounding must not let an undamped sine grow through a very long cycle.
        (*sine_memory, *cosine_memory) = (sine.clamp(-FINE_ONE, FINE_ONE), cosine.clamp(-FINE_ONE, FINE_ONE));
    }
}
