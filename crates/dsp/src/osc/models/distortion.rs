//! Phase distortion (2.5): a sigmoid hurries a sine through its cycle, and then it waits.

use super::kit::*;

/// The mean of cos(π × sigmoid) from −1 to 1.
pub const COSINE_MEAN: Unit = unit(-0.415_081);

/// From −1 to 1, with no slope and little curve at either end.
#[inline(always)]
pub fn sigmoid<I: Isa>(x: Unit<V<I>>) -> Unit<V<I>> {
    odd_polynomial(x, const { [unit(0.396_75), unit(-1.2935), unit(1.896_75)] })
}

pub struct PhaseDistortion;

impl SmoothModel for PhaseDistortion {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Depth"),
        color: Some("Phase"),
        controls: "Depth: the index, 0 to 12. Phase: from a sine, which gets a band-pass sound, to a cosine, which gets a low-pass one.",
        ..ModelInfo::new("Phase Distortion", "Shaping", "The sweep of an eighties digital synth, without a filter.")
    };

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>) {
        let most = tone.harmonics_below(const { unit(0.075) }) - harmonics(0.3);
        let index = (tone.shape.scale(tone.shape.scale(tone.shape) * 10 + 2 * ONE) >> (UNIT_BITS - HARMONIC_BITS))
            .min(most.max(0));
        // Below an index of 1 it blends with the undistorted phase.
        let (narrowness, blend) = (index.max(harmonics(1.0)), index.min(harmonics(1.0)) << (UNIT_BITS - HARMONIC_BITS));
        let (offset, width) = (tone.color << (30 - UNIT_BITS), inverse(narrowness));
        // Outside its burst the wave rests at −sin(offset). The blend's mean is a fitted parabola.
        let burst_mean = blend.scale(blend.scale(const { unit(0.135) }) + const { COSINE_MEAN - unit(0.135) });
        let mean = (burst_mean.scale(width) - (V::from(ONE) - width)).scale(sine(offset));
        let gain = gain_for(const { unit(0.55) }, width.scale(const { unit(0.42) }).max(ONE / 24));
        let [a, b, c, d, e, ..] = memory;
        let mut ramps = [
            tone.ramp(a, narrowness),
            tone.ramp(b, blend),
            tone.ramp(c, offset),
            tone.ramp(d, mean),
            tone.ramp(e, gain),
        ];
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            // Turning the phase back by the offset keeps the fundamental where a sine has it.
            let offset = ramps[2].next();
            let phase = phase.wrapping_sub(offset);
            let distorted = signed(phase).lerp(sigmoid(stretch(phase, ramps[0].next())), ramps[1].next());
            *out = (sine(half_cycles(distorted).wrapping_add(offset)) - ramps[3].next()).scale(ramps[4].next());
        }
    }
}
