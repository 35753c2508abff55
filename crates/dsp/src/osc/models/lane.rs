//! Lane and Hoory's VCO. A rectified sine has weak harmonics, so it hardly aliases; a Butterworth
//! low-pass removes what does, and a tracking high-pass tilts the rest into a saw.

use super::kit::*;
use crate::filter::section::{Corner, Integrators};
use crate::math::exp2;
use crate::osc::phase::Direction;
use std::f64::consts::{FRAC_2_PI, SQRT_2};

/// The high-pass's gain, s11.20: it reaches 290.
type Gain<T = i32> = Fixed<20, T>;
/// A sine times a cosine, s3.28, which is the cheapest product of the two.
type Product = Fixed<28>;

/// The sections of a sixth-order Butterworth filter.
const DAMPINGS: [Unit; 3] = [unit(1.931_852), unit(SQRT_2), unit(0.517_638)];
const HIGHEST_CORNER: Step = step(0.45);
const HIGHEST_GAIN: Gain = Fixed::new(300.0);
/// The high-pass's output stops here, which only a leap in pitch comes near.
const OUTPUT_LIMIT: Audio = unit(16.0);
/// The mean of a rectified sine.
const BIAS: Audio = unit(FRAC_2_PI);

pub struct Lane;

per_voice! {
    pub struct State<I> {
        lowpasses: [Integrators<I>; DAMPINGS.len()],
        highpass: Audio<V<I>>,
        gain: Gain<V<I>>,
        before_lift: Audio<V<I>>,
    }
}

impl SmoothModel for Lane {
    const INFO: ModelInfo = ModelInfo {
        has_waves: true,
        shape: Some("Top"),
        color: Some("Tilt"),
        controls: "Top: the low-pass, 4.5 to 18 kHz. Tilt: the high-pass, 4 to 64 times the pitch. PW: the paper's g, from 0 to −½.",
        sine_from: step(0.11),
        ..ModelInfo::new("Lane", "Analog", "Soft, rounded versions of the four waves, for warm keys and basses.")
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, (): &(), state: &mut State<I>, out: &mut Block<I>) {
        rectify(tone, out);
        if tone.wave == Wave::Sine {
            return;
        }
        // The filters have a memory, so they must not see a reset's jump at all.
        for (sample, &gain) in out.iter_mut().zip(tone.window.into_iter().flatten()) {
            *sample = sample.scale(gain);
        }
        // Warping steepens the slope. A corner that is lower by this many octaves stands in for that.
        let lowering = tone.frequencies.lost_warp.scale(const { unit(0.07) });
        let ratio = exp2(tone.shape * 2 - lowering);
        // 4.5 kHz is 36 eighths of 1 kHz. The limit comes first, so that the product fits a step.
        let part = ratio.times::<Step>(tone.frequencies.kilohertz.exact_div::<8>());
        let corner = Corner::new(part.min(HIGHEST_CORNER / 36) * 36);
        // The filters start as if they had always had this input, or the gain would make a spike.
        let first = out[0];
        for (lowpass, damping) in state.lowpasses.iter_mut().zip(DAMPINGS) {
            lowpass.low = tone.snap.select(first, lowpass.low);
            lowpass.lowpass(&corner.with_damping(damping.into()), out);
        }
        if tone.wave != Wave::Triangle {
            state.highpass = tone.snap.select(first, state.highpass);
            tilt(tone, state, out);
        }
    }
}

/// Their Equation 2 in trapezoidal form, with the gain that restores the fundamental.
#[inline(always)]
fn tilt<I: Isa>(tone: &Tone<I>, state: &mut State<I>, block: &mut Block<I>) {
    // From 4 times the pitch, which is 128 thirty-seconds of it.
    let part = exp2(tone.color * 4).times::<Step>(tone.step.exact_div::<32>());
    let highest = tone.frequencies.real_step(HIGHEST_CORNER);
    let corner_step = part.min(highest / 128) * 128;
    let corner = Phasor::at(corner_step.half());
    let pitch = Phasor::at(tone.step.half());
    let share = corner.sine.over::<Fine>(corner.sine + corner.cosine);
    // The ratio of the two tangents.
    let gain = corner.sine.scale(pitch.cosine).over::<Gain>(corner.cosine.scale(pitch.sine)).min(HIGHEST_GAIN);
    let limit = OUTPUT_LIMIT.over::<Audio>(gain.max(state.gain));
    let mut gain = tone.ramp(&mut state.gain, gain);
    let mut integrator = state.highpass;
    for sample in &mut *block {
        let change = (*sample - integrator).scale(share);
        let high = *sample - integrator - change;
        integrator += change + change;
        *sample = high.clamp(-limit, limit).scale(gain.advance());
    }
    state.highpass = integrator;
    // At the nominal rate the bilinear transform lifts whatever of the top octave lies below the corner.
    if tone.frequencies.lift > ZERO {
        lift(
            corner_step.over::<Unit>(highest.splat::<I>()).scale(tone.frequencies.lift),
            &mut state.before_lift,
            block,
        );
    }
}

/// |sin(x/2)| + g |sin x| without its bias, scaled for the wave that it is to become.
#[inline(always)]
fn rectify<I: Isa>(tone: &Tone<I>, out: &mut Block<I>) {
    let offset = if tone.wave == Wave::Triangle { -QUARTER_CYCLE } else { Phase::ZERO };
    let gain = match tone.wave {
        Wave::Triangle => const { unit(1.91) },
        Wave::Pulse => const { unit(-3.0) },
        Wave::Saw | Wave::Sine => const { unit(-1.5) },
    };
    let mut width = tone.width;
    // The quadrature oscillator (their Equations 6c and 6d) runs at half the pitch. It starts each
    // block from the phase accumulator, so it can drift neither in level nor in pitch.
    let turn = Phasor::at(tone.travel(BLOCK / 2).half());
    let mut phasor = turn;
    for (sample, out) in out.iter_mut().enumerate() {
        phasor = if sample == 0 || tone.direction == Direction::Either {
            Phasor::at(tone.phases[sample + 1].wrapping_add(offset).half())
        } else {
            phasor.turned_by(turn)
        };
        let at_pitch = phasor.sine.times::<Product>(phasor.cosine).exact_mul::<2>().to::<Audio>();
        let g = match tone.wave {
            Wave::Sine => {
                *out = at_pitch;
                continue;
            }
            Wave::Saw => ZERO.into(),
            Wave::Triangle => (-ONE / 4).into(),
            Wave::Pulse => -width.advance().half(),
        };
        *out = (phasor.cosine.abs().to::<Audio>() - BIAS + (at_pitch.abs() - BIAS).scale(g)).scale(gain);
    }
}
