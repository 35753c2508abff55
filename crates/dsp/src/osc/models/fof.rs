//! The FOF model (2.6.7): a decaying sine that restarts with each cycle, under a window with cubic flanks. Formant
//! (Shape) sets its frequency, and Width (Color) its decay. The sine is a coupled-form oscillator (2.1.1) with its
//! poles inside the unit circle, which gives the decay at no extra cost.

use super::formant::formant;
use super::prelude::*;
use crate::math::smoothstep;
use std::f64::consts::{LN_2, PI};

/// A time in cycles, from 0 to under 1.
type Time<T = i32> = Fixed<31, T>;

/// Each flank lasts one cycle of this frequency, but at most half of the note's cycle.
const FLANK_KHZ: Unit = unit(1.2);
/// A new cycle begins where the phase jumps by more than this.
const WRAP_THRESHOLD: Time = Fixed::new(0.5);
/// After this many halvings (6 dB each) the level is zero.
const SILENT_HALVINGS: Unit = unit(32.0);
/// The target RMS level.
const LEVEL: Unit = unit(0.48);

pub struct Fof;

per_voice! {
    pub struct State<I> {
        phasor: Phasor<I>,
        steepness: Harmonics<V<I>>,
        gain: Unit<V<I>>,
    }
}

/// Returns the sine and the cosine of ratio × time, each scaled by 2^(−halvings × time).
#[inline(always)]
fn decaying_phasor<I: Isa>(time: Time<V<I>>, ratio: Harmonics<V<I>>, halvings: Unit<V<I>>) -> Phasor<I> {
    let Phasor { sine, cosine } = Phasor::at(time.wrapping_times::<Phase>(ratio));
    let level = exp2(-halvings.scale(time));
    Phasor { sine: sine.scale(level), cosine: cosine.scale(level) }
}

/// Returns the mean square of the decaying sine between the middles of the two flanks.
#[inline(always)]
fn power<I: Isa>(halvings: Unit<V<I>>, steepness: Harmonics<V<I>>) -> Unit<V<I>> {
    let in_flank = halvings.scale(inverse(steepness).scale(const { unit(0.63) }));
    let at_start = exp2(-in_flank.min(SILENT_HALVINGS) * 2);
    let at_end = exp2(-(halvings - in_flank).min(SILENT_HALVINGS) * 2);
    (at_start - at_end).max(ZERO).divided_by::<Unit>(halvings).scale(const { unit(0.25 / LN_2) })
}

impl SmoothModel for Fof {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Formant"),
        color: Some("Width"),
        controls: "Formant: 150 Hz to 4.8 kHz, but at least the pitch. Width: 40 to 640 Hz.",
        has_dc_offset: true,
        sine_fade_start: step(0.08),
        ..ModelInfo::new("FOF", "Formant", "A narrow, singing formant. Stack two or three for a voice.")
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut State<I>, out: &mut Block<I>) {
        let ratio = formant(osc).max(FUNDAMENTAL);
        // A bandwidth B decays as exp(−πBt). This counts its halvings in one cycle.
        let bandwidth = osc.ratio_of(osc.frequency(osc.color, const { unit(0.04) }, 4)).min(FUNDAMENTAL * 24);
        let halvings = bandwidth.times::<Unit>(const { unit(PI / LN_2) });
        let steepness = osc.ratio_of_khz(FLANK_KHZ).max(FUNDAMENTAL * 2);
        let mut gain = osc.ramp(&mut state.gain, gain_for(LEVEL, power(halvings, steepness)));
        let mut steepness = osc.ramp(&mut state.steepness, steepness);

        let rotation = decaying_phasor(osc.step.to::<Time>(), ratio, halvings);
        let mut phasor = state.phasor;
        for (sample, out) in out.iter_mut().enumerate() {
            let phase = osc.phases[sample + 1];
            let elapsed = phase.wrapping_add(HALF_CYCLE).unsigned_to::<Time>();
            phasor = phasor.rotated_by(rotation);
            let jump = phase.to::<Time>() - osc.phases[sample].to::<Time>();
            let is_first = if sample == 0 { osc.snap } else { Mask::NONE };
            let begins = jump.abs().gt(WRAP_THRESHOLD) | osc.is_reset(sample) | is_first;
            if begins.any() {
                let new = decaying_phasor(elapsed, ratio, halvings);
                phasor.sine = begins.select(new.sine, phasor.sine);
                phasor.cosine = begins.select(new.cosine, phasor.cosine);
            }
            // A flank lasts 1 / steepness of a cycle. `stretch` would give half of that, so the phase is halved.
            let from_wrap = elapsed.min(Time::MAX - elapsed).exact_div::<2>().to::<Phase>();
            let window = smoothstep(stretch(from_wrap, steepness.advance()));
            *out = window.scale(phasor.sine).scale(gain.advance());
        }
        // Rounding must not let an undamped sine grow through a very long cycle.
        state.phasor.sine = phasor.sine.clamp(-FINE_ONE, FINE_ONE);
        state.phasor.cosine = phasor.cosine.clamp(-FINE_ONE, FINE_ONE);
    }
}
