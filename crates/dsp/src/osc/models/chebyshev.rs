//! The Chebyshev model (2.4.1): twelve harmonics, summed as Σ Bₙ sin nθ = sin θ × Σ Bₙ Uₙ₋₁(cos θ). Bright (Shape) sets
//! the ratio of each harmonic to the one below, and Even (Color) balances the odd harmonics against the even ones.

use super::prelude::*;

const PARTIALS: usize = 12;
/// The RMS level of a saw.
const LEVEL: Unit = unit(0.58);
/// The count of harmonics below Nyquist is clamped to this so that it fits a [`Unit`]. More would change nothing.
const HARMONICS_LIMIT: Harmonics = harmonics(64.0);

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
        controls: "Bright: each harmonic's level relative to the one below. Even: from odd harmonics alone, through all, to the even ones over the fundamental.",
        ..ModelInfo::new("Chebyshev", "Shaping", "Twelve pure harmonics, for organs, flutes and glassy pads.")
    };
    type Tables = ();
    type State<I: Isa> = State<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), state: &mut State<I>, out: &mut Block<I>) {
        let ratio = sqrt(osc.shape);
        let harmonics_in_band = osc.harmonics_below(HALF).min(HARMONICS_LIMIT).to::<Unit>();
        let [odd, even] = balance(osc.color);
        let mut levels = [ONE.splat::<I>(); PARTIALS];
        let mut rolled_off = ONE.splat::<I>();
        let mut power = HALF.splat::<I>();
        for (number, level) in (1..).zip(&mut levels).skip(1) {
            // A harmonic fades out as it comes within one fundamental of Nyquist.
            let fade = (harmonics_in_band - ONE * number).clamp(ZERO, ONE);
            rolled_off = rolled_off.scale(ratio);
            *level = rolled_off.scale(if number % 2 == 0 { even } else { odd }).scale(fade);
            power += level.scale(level.exact_div::<2>());
        }
        let gain = gain_for(LEVEL, power);
        let mut ramps = [Ramp::constant(Unit::ZERO); PARTIALS];
        for ((ramp, previous), level) in ramps.iter_mut().zip(&mut state.levels).zip(levels) {
            *ramp = osc.ramp(previous, level.scale(gain));
        }
        for (out, &phase) in out.iter_mut().zip(&osc.phases[1..]) {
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
