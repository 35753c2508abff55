//! Harmonic mixing with Chebyshev polynomials (2.4.1): Σ Bₙ sin nθ = sin θ × Σ Bₙ Uₙ₋₁(cos θ).

use super::kit::*;
use crate::math::cos;
use crate::ramp::Ramp;

const PARTIALS: usize = 12;
/// The RMS level of a saw.
const LEVEL: Unit = unit(0.58);
/// More harmonics than this would not fit a [`Unit`] with room to spare, and make no difference.
const AMPLE_ROOM: Harmonics = harmonics(64.0);

pub struct Chebyshev;

per_voice! {
    pub struct State<I> {
        levels: [Unit<V<I>>; PARTIALS],
    }
}

impl SmoothModel for Chebyshev {
    const INFO: ModelInfo = ModelInfo {
        shape: Some("Bright"),
        color: Some("Even"),
        controls: "Bright: each harmonic's level against the one below. Even: from odd harmonics alone, through all, to the even ones over the fundamental.",
        ..ModelInfo::new("Chebyshev", "Shaping", "Twelve pure harmonics, for organs, flutes and glassy pads.")
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, (): &(), state: &mut State<I>, out: &mut Block<I>) {
        let ratio = sqrt(tone.shape);
        let room = tone.harmonics_below(HALF).min(AMPLE_ROOM).to::<Unit>();
        let [odd, even] = balance(tone.color);
        let mut levels = [ONE.splat::<I>(); PARTIALS];
        let mut rolled_off = ONE.splat::<I>();
        let mut power = HALF.splat::<I>();
        for (number, level) in (1..).zip(&mut levels).skip(1) {
            // A harmonic fades over the last whole step below half the rate.
            let fade = (room - ONE * number).clamp(ZERO, ONE);
            rolled_off = rolled_off.scale(ratio);
            *level = rolled_off.scale(if number % 2 == 0 { even } else { odd }).scale(fade);
            power += level.scale(level.exact_div::<2>());
        }
        let gain = gain_for(LEVEL, power);
        let mut ramps = [Ramp::constant(Unit::ZERO); PARTIALS];
        for ((ramp, kept), level) in ramps.iter_mut().zip(&mut state.levels).zip(levels) {
            *ramp = tone.ramp(kept, level.scale(gain));
        }
        for (out, &phase) in out.iter_mut().zip(&tone.phases[1..]) {
            // Clenshaw's recurrence.
            let twice_cosine = cos(phase).exact_mul::<2>();
            let mut latest = ZERO.splat::<I>();
            let mut earlier = ZERO.splat::<I>();
            for ramp in ramps.iter_mut().rev() {
                let sum = latest.scale(twice_cosine) + (ramp.advance() - earlier);
                earlier = latest;
                latest = sum;
            }
            *out = latest.scale(sine(phase));
        }
    }
}
