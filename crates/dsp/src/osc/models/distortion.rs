//! Phase distortion (2.5): a sigmoid hurries a sine through its cycle, and then it waits.

use super::kit::*;

/// The mean of cos(π × sigmoid) from −1 to 1.
pub const COSINE_MEAN: Unit = unit(-0.415_081);
/// Between the plain phase and the sigmoid, that mean follows a parabola with this fitted curve.
const MEAN_CURVE: Unit = unit(0.135);
/// The mean square of a burst that fills the cycle, and the RMS level that the wave is brought to.
const BURST_POWER: Unit = unit(0.42);
const LEVEL: Unit = unit(0.55);

/// From −1 to 1, with no slope and little curve at either end.
#[inline(always)]
pub fn sigmoid<I: Isa>(x: Unit<V<I>>) -> Unit<V<I>> {
    odd_polynomial(x, const { [unit(0.396_75), unit(-1.2935), unit(1.896_75)] })
}

pub struct PhaseDistortion;

per_voice! {
    pub struct State<I> {
        narrowness: Harmonics<V<I>>,
        blend: Unit<V<I>>,
        offset: Phase<V<I>>,
        mean: Audio<V<I>>,
        gain: Unit<V<I>>,
    }
}

impl SmoothModel for PhaseDistortion {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Depth"),
        color: Some("Phase"),
        controls: "Depth: the index, 0 to 12. Phase: from a sine, which gets a band-pass sound, to a cosine, which gets a low-pass one.",
        ..ModelInfo::new("Phase Distortion", "Shaping", "The sweep of an eighties digital synth, without a filter.")
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, (): &(), state: &mut State<I>, out: &mut Block<I>) {
        let highest_index = tone.harmonics_below(const { unit(0.075) }) - const { harmonics(0.3) };
        let index = tone.shape.scale(tone.shape.scale(tone.shape) * 10 + ONE * 2).to::<Harmonics>();
        let index = index.min(highest_index.max(NO_HARMONICS));
        // Below an index of 1 it blends with the undistorted phase.
        let narrowness = index.max(FUNDAMENTAL);
        let blend = index.min(FUNDAMENTAL).to::<Unit>();
        let offset = tone.color.exact_div::<4>().to::<Phase>();
        let width = inverse(narrowness);
        // Outside its burst the wave rests at −sin(offset).
        let burst_mean = blend.scale(blend.scale(MEAN_CURVE) + (COSINE_MEAN - MEAN_CURVE));
        let mean = (burst_mean.scale(width) - (ONE - width)).scale(sine(offset));
        let gain = gain_for(LEVEL, width.scale(BURST_POWER).max(ONE / 24));

        let mut narrowness = tone.ramp(&mut state.narrowness, narrowness);
        let mut blend = tone.ramp(&mut state.blend, blend);
        let mut offset = tone.ramp(&mut state.offset, offset);
        let mut mean = tone.ramp(&mut state.mean, mean);
        let mut gain = tone.ramp(&mut state.gain, gain);
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            // Turning the phase back by the offset keeps the fundamental where a sine has it.
            let offset = offset.advance();
            let phase = phase.wrapping_sub(offset);
            let distorted = signed(phase).lerp(sigmoid(stretch(phase, narrowness.advance())), blend.advance());
            *out = (sine(half_cycles(distorted).wrapping_add(offset)) - mean.advance()).scale(gain.advance());
        }
    }
}
