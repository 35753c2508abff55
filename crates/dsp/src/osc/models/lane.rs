//! The Lane model, Lane and Hoory's VCO: rectified sine → Butterworth low-pass → tracking high-pass. The rectified
//! sine's harmonics are weak, so it hardly aliases, and the high-pass tilts them into a saw's. Top (Shape) sets the
//! low-pass and Tilt (Color) the high-pass. Wave and PW mix in a second rectified sine, an octave higher.

use super::prelude::*;
use crate::filter::section::{CutoffTerms, Integrators};
use crate::osc::phase::Direction;
use std::f64::consts::{FRAC_2_PI, SQRT_2};

/// The high-pass's gain, s11.20: it reaches 290.
type Gain<T = i32> = Fixed<20, T>;
/// A sine times a cosine, s3.28. This format makes the multiplication cheapest.
type Product = Fixed<28>;

/// The dampings of the sections of a sixth-order Butterworth filter.
const DAMPINGS: [Unit; 3] = [unit(1.931_852), unit(SQRT_2), unit(0.517_638)];
const MAX_CORNER: Step = step(0.45);
const MAX_TILT_GAIN: Gain = Fixed::new(300.0);
/// The high-pass's output is clamped to this, which only a jump in pitch comes near.
const OUTPUT_LIMIT: Audio = unit(16.0);
/// The mean of a rectified sine.
const DC_OFFSET: Audio = unit(FRAC_2_PI);

pub struct Lane;

per_voice! {
    pub struct State<I> {
        lowpasses: [Integrators<I>; DAMPINGS.len()],
        highpass: Audio<V<I>>,
        gain: Gain<V<I>>,
        boost_state: Audio<V<I>>,
    }
}

impl SmoothModel for Lane {
    const INFO: ModelInfo = ModelInfo {
        has_waves: true,
        shape: Some("Top"),
        color: Some("Tilt"),
        controls: "Top: the low-pass, 4.5 to 18 kHz. Tilt: the high-pass, 4 to 64 times the pitch. PW: mixes in the octave, which changes the even harmonics.",
        sine_fade_start: step(0.11),
        ..ModelInfo::new("Lane", "Analog", "Soft, rounded versions of the four waves, for warm keys and basses.")
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut State<I>, out: &mut Block<I>) {
        rectify(osc, out);
        if osc.wave == Wave::Sine {
            return;
        }
        // The filters would ring at a sync reset, so the window is applied before them too.
        for (sample, &gain) in out.iter_mut().zip(osc.window.into_iter().flatten()) {
            *sample = sample.scale(gain);
        }
        // Frequency warping steepens the slope at the nominal rate. A corner this many octaves lower imitates that.
        let lowering = osc.frequencies.lost_warp.scale(const { unit(0.07) });
        let ratio = exp2(osc.shape * 2 - lowering);
        // The corner is `ratio` × 4.5 kHz. That could overflow a `Step`, so it is computed 36 times smaller, clamped
        // and scaled up.
        let part = ratio.times::<Step>(osc.frequencies.kilohertz.exact_div::<8>());
        let corner = CutoffTerms::new(part.min(MAX_CORNER / 36) * 36);
        // The filters start settled on the first input. Otherwise the high-pass's gain would produce a spike.
        let first = out[0];
        for (lowpass, damping) in state.lowpasses.iter_mut().zip(DAMPINGS) {
            lowpass.low = osc.snap.select(first, lowpass.low);
            lowpass.lowpass(&corner.with_damping(damping.into()), out);
        }
        if osc.wave != Wave::Triangle {
            state.highpass = osc.snap.select(first, state.highpass);
            tilt(osc, state, out);
        }
    }
}

/// Runs the high-pass: the paper's Equation 2 in trapezoidal form, with the gain that restores the fundamental.
#[inline(always)]
fn tilt<I: Isa>(osc: &OscContext<I>, state: &mut State<I>, block: &mut Block<I>) {
    // The corner is 4 to 64 times the pitch. To fit a `Step`, it is computed 128 times smaller, clamped and scaled up.
    let part = exp2(osc.color * 4).times::<Step>(osc.step.exact_div::<32>());
    let max_corner = osc.frequencies.real_step(MAX_CORNER);
    let corner_step = part.min(max_corner / 128) * 128;
    let corner = Phasor::at(corner_step.half());
    let pitch = Phasor::at(osc.step.half());
    let coefficient = corner.sine.divided_by::<Fine>(corner.sine + corner.cosine);
    // The ratio of the two tangents.
    let gain = corner.sine.scale(pitch.cosine).divided_by::<Gain>(corner.cosine.scale(pitch.sine)).min(MAX_TILT_GAIN);
    let limit = OUTPUT_LIMIT.divided_by::<Audio>(gain.max(state.gain));
    let mut gain = osc.ramp(&mut state.gain, gain);
    let mut integrator = state.highpass;
    for sample in &mut *block {
        let change = (*sample - integrator).scale(coefficient);
        let high = *sample - integrator - change;
        integrator += change + change;
        *sample = high.clamp(-limit, limit).scale(gain.advance());
    }
    state.highpass = integrator;
    // At the nominal rate the bilinear transform boosts the part of the top octave that is below the corner.
    if osc.frequencies.treble_boost > ZERO {
        let amount = corner_step.divided_by::<Unit>(max_corner.splat::<I>()).scale(osc.frequencies.treble_boost);
        boost_treble(amount, &mut state.boost_state, block);
    }
}

/// Writes |sin(x/2)| + g |sin x| without its DC offset, scaled for the selected wave.
#[inline(always)]
fn rectify<I: Isa>(osc: &OscContext<I>, out: &mut Block<I>) {
    let offset = if osc.wave == Wave::Triangle { -QUARTER_CYCLE } else { Phase::ZERO };
    let gain = match osc.wave {
        Wave::Triangle => const { unit(1.91) },
        Wave::Pulse => const { unit(-3.0) },
        Wave::Saw | Wave::Sine => const { unit(-1.5) },
    };
    let mut width = osc.width;
    // The quadrature oscillator (the paper's Equations 6c and 6d) runs at half the pitch. It restarts from the phase
    // accumulator in each block, so it drifts in neither level nor pitch.
    let rotation = Phasor::at(osc.increment(BLOCK / 2).half());
    let mut phasor = rotation;
    for (sample, out) in out.iter_mut().enumerate() {
        phasor = if sample == 0 || osc.direction == Direction::Either {
            Phasor::at(osc.phases[sample + 1].wrapping_add(offset).half())
        } else {
            phasor.rotated_by(rotation)
        };
        let at_pitch = phasor.sine.times::<Product>(phasor.cosine).exact_mul::<2>().to::<Audio>();
        let g = match osc.wave {
            Wave::Sine => {
                *out = at_pitch;
                continue;
            }
            Wave::Saw => ZERO.into(),
            Wave::Triangle => (-ONE / 4).into(),
            Wave::Pulse => -width.advance().half(),
        };
        *out = (phasor.cosine.abs().to::<Audio>() - DC_OFFSET + (at_pitch.abs() - DC_OFFSET).scale(g)).scale(gain);
    }
}
