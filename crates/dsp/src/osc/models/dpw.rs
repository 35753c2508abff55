//! The differentiated parabolic wave (2.3.1): the wave's integral aliases less, and its difference
//! from sample to sample is the wave again.

use super::kit::*;
use crate::osc::edges::ahead_by;
use crate::per_voice::Stateless;

/// With a longer cycle than this, 3 Hz at 48 kHz, the differences are too small to scale up, and it fades.
const LONGEST_CYCLE: usize = 16_384;
const SLOWEST: Step = step(1.0 / LONGEST_CYCLE as f64);
/// From this step up, no difference needs a limit.
const UNLIMITED_FROM: Step = step(1.0 / 16.0);

pub struct Dpw;

/// x², with x from −1 to 1.
#[inline(always)]
fn parabola<I: Isa>(phase: Phase<V<I>>) -> Fine<V<I>> {
    let x = phase.exact_mul::<2>();
    x.times::<Fine>(x)
}

/// x (1 − |x|): parabolas of alternating sign, a quarter as high as a sine.
#[inline(always)]
fn arches<I: Isa>(phase: Phase<V<I>>) -> Fine<V<I>> {
    phase.exact_mul::<2>().to::<Fine>() - parabola(phase).negate_in(phase.is_negative())
}

impl SmoothModel for Dpw {
    const INFO: ModelInfo = ModelInfo {
        has_waves: true,
        takes_fm: false,
        sine_from: step(0.09),
        ..ModelInfo::new(
            "DPW",
            "Analog",
            "An early, cheap method: solid in the bass, gritty at the top. Its sine is two parabolas.",
        )
    };
    type Tables = ();
    type State<I: Isa> = Stateless<I>;

    #[inline(always)]
    fn wave<I: Isa>(tone: &Tone<I>, (): &(), _: &mut Stateless<I>, out: &mut Block<I>) {
        let is_gliding = tone.travel(0).wrapping_sub(tone.step).abs().gt(tone.step.floor_div::<4096>());
        let is_steady = !is_gliding.any();
        let ahead = ahead_by(tone.phases, tone.width);
        let mut slowness = Fine::<V<I>>::ZERO;
        for (sample, out) in out.iter_mut().enumerate() {
            let before = tone.phases[sample];
            let now = tone.phases[sample + 1];
            let difference = match tone.wave {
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
            // The slopes are 2x and 1 − 2|x|, and x moves by twice the step. Dividing by four times
            // this very sample's step keeps the level through any change of pitch.
            let travel =
                if is_steady { tone.step } else { is_gliding.select(tone.travel(sample).max(STANDSTILL), tone.step) };
            if !is_steady || sample == 0 {
                slowness = SLOWEST.over::<Fine>(travel.max(SLOWEST));
            }
            let limit = travel.clamp(SLOWEST, UNLIMITED_FROM).exact_mul::<16>().to::<Fine>();
            *out = difference.clamp(-limit, limit).times::<Audio>(slowness.exact_mul::<{ LONGEST_CYCLE / 4 }>());
        }
    }
}
