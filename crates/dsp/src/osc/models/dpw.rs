//! The DPW model, or differentiated parabolic wave (2.3.1): the wave's integral, which aliases less → first difference
//! → division by the step. Wave and PW act as in Analog.

use super::prelude::*;
use crate::osc::edges::ahead_by;

/// In samples, 3 Hz at 48 kHz. With a longer period the differences are too small to scale up, and the wave fades.
const MAX_PERIOD: usize = 16_384;
const MIN_STEP: Step = step(1.0 / MAX_PERIOD as f64);
/// From this step up, no difference needs a limit.
const UNLIMITED_FROM: Step = step(1.0 / 16.0);

pub struct Dpw;

/// Returns x², for x from −1 to 1.
#[inline(always)]
fn parabola<I: Isa>(phase: Phase<V<I>>) -> Fine<V<I>> {
    let x = phase.exact_mul::<2>();
    x.times::<Fine>(x)
}

/// Returns x (1 − |x|): parabolas of alternating sign, a quarter as high as a sine.
#[inline(always)]
fn arches<I: Isa>(phase: Phase<V<I>>) -> Fine<V<I>> {
    phase.exact_mul::<2>().to::<Fine>() - parabola(phase).negate_in(phase.is_negative())
}

impl SmoothModel for Dpw {
    const INFO: ModelInfo = ModelInfo {
        has_waves: true,
        takes_fm: false,
        sine_fade_start: step(0.09),
        ..ModelInfo::new(
            "DPW",
            "Analog",
            "An early, cheap method: solid in the bass, gritty at the top. Its sine is two parabolas.",
        )
    };
    type Tables = ();
    type State<I: Isa> = Stateless<I>;

    #[inline(always)]
    fn wave<I: Isa>(osc: &OscContext<I>, (): &(), _: &mut Stateless<I>, out: &mut Block<I>) {
        let is_gliding = osc.increment(0).wrapping_sub(osc.step).abs().gt(osc.step.floor_div::<4096>());
        let is_steady = !is_gliding.any();
        let ahead = ahead_by(osc.phases, osc.width);
        let mut inverse_step = Fine::<V<I>>::ZERO;
        for (sample, out) in out.iter_mut().enumerate() {
            let before = osc.phases[sample];
            let now = osc.phases[sample + 1];
            let difference = match osc.wave {
                Wave::Saw => parabola(now) - parabola(before),
                Wave::Pulse => (parabola(now) - parabola(before))
                    .wrapping_sub(parabola(ahead[sample + 1]) - parabola(ahead[sample])),
                Wave::Triangle => {
                    (arches(now.wrapping_sub(QUARTER_CYCLE)) - arches(before.wrapping_sub(QUARTER_CYCLE))) * 2
                }
                Wave::Sine => {
                    *out = arches(now).exact_mul::<4>().to::<Audio>();
                    continue;
                }
            };
            // The slopes are 2x and 1 − 2|x|, and x moves by twice the step. Dividing by four times this sample's own
            // step keeps the level constant through any change of pitch.
            let increment =
                if is_steady { osc.step } else { is_gliding.select(osc.increment(sample).max(ZERO_STEP), osc.step) };
            if !is_steady || sample == 0 {
                inverse_step = MIN_STEP.divided_by::<Fine>(increment.max(MIN_STEP));
            }
            let limit = increment.clamp(MIN_STEP, UNLIMITED_FROM).exact_mul::<16>().to::<Fine>();
            *out = difference.clamp(-limit, limit).times::<Audio>(inverse_step.exact_mul::<{ MAX_PERIOD / 4 }>());
        }
    }
}
