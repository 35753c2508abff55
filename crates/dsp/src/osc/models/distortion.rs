//! The Phase Distortion model (2.5): phase → sigmoid → sine. The sine completes its cycle early and then holds. Depth
//! (Shape) shortens that burst, and Phase (Color) shifts it from a sine to a cosine.

use super::prelude::*;

/// The mean of cos(π × sigmoid) from −1 to 1.
pub const COSINE_MEAN: Unit = unit(-0.415_081);
/// Between the linear phase and the sigmoid, that mean follows a parabola with this fitted curvature.
const MEAN_CURVE: Unit = unit(0.135);
/// The mean square of a burst that fills the cycle, and the target RMS level.
const BURST_POWER: Unit = unit(0.42);
const LEVEL: Unit = unit(0.55);

/// Maps −1 to 1 onto itself, with zero slope and little curvature at both ends.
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
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut State<I>, out: &mut Block<I>) {
        let max_index = osc.harmonics_below(const { unit(0.075) }) - const { harmonics(0.3) };
        let index = osc.shape.scale(osc.shape.scale(osc.shape) * 10 + ONE * 2).to::<Harmonics>();
        let index = index.min(max_index.max(NO_HARMONICS));
        // Below an index of 1, the sigmoid is blended with the undistorted phase.
        let narrowness = index.max(FUNDAMENTAL);
        let blend = index.min(FUNDAMENTAL).to::<Unit>();
        let offset = osc.color.exact_div::<4>().to::<Phase>();
        let width = inverse(narrowness);
        // Outside its burst the wave holds at −sin(offset).
        let burst_mean = blend.scale(blend.scale(MEAN_CURVE) + (COSINE_MEAN - MEAN_CURVE));
        let mean = (burst_mean.scale(width) - (ONE - width)).scale(sine(offset));
        let gain = gain_for(LEVEL, width.scale(BURST_POWER).max(ONE / 24));

        let mut narrowness = osc.ramp(&mut state.narrowness, narrowness);
        let mut blend = osc.ramp(&mut state.blend, blend);
        let mut offset = osc.ramp(&mut state.offset, offset);
        let mut mean = osc.ramp(&mut state.mean, mean);
        let mut gain = osc.ramp(&mut state.gain, gain);
        for (out, &phase) in out.iter_mut().zip(&osc.phases[1..]) {
            // Subtracting the offset first keeps the fundamental in phase with a plain sine.
            let offset = offset.advance();
            let phase = phase.wrapping_sub(offset);
            let distorted = signed(phase).lerp(sigmoid(stretch(phase, narrowness.advance())), blend.advance());
            *out = (sine(half_cycles(distorted).wrapping_add(offset)) - mean.advance()).scale(gain.advance());
        }
    }
}
