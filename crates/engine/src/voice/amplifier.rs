//! A voice's level and pan, and its way into the sum.

use super::generators::Input;
use super::interface::NoteControl;
use crate::patch::table::{Amp, Depth, Source};
use octavolt_dsp::adsr::Levels;
use octavolt_dsp::block::{BLOCK, Block};
use octavolt_dsp::fixed::*;
use octavolt_dsp::ramp::Ramp;
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_dsp::{per_voice, vca};

/// The most that a voice's gain, pan and the host's note volume may come to together, for which
/// the loudest filter output still fits.
const MOST_GAIN: Unit = unit(2.5);

per_voice! {
    pub struct Amplifier<I> {
        /// Where full Pan Spread puts the voice, from −1 to 1.
        pub spread_pan: Unit<V<I>>,
        left_gain: Unit<V<I>>,
        right_gain: Unit<V<I>>,
    }
}

impl<I: Isa> Amplifier<I> {
    /// Adds one or two channels to `sums`. `envelope` is `None` while it stands still.
    #[inline(always)]
    pub fn process(
        &mut self,
        input: &Input<I>,
        envelope: Option<&Levels<I>>,
        snap: Mask<I>,
        signal: &mut [Block<I>],
        sums: &mut [[Wide; BLOCK]; 2],
    ) {
        let Input { knobs, modulators, .. } = *input;
        let pan = knobs.signed(Amp::Pan)
            + self.spread_pan.scale(knobs.get(Amp::Spread))
            + modulators.control(NoteControl::Pan);
        let [left_share, right_share] = vca::pan_gains(pan.clamp(-ONE, ONE));
        let is_off_centre = (!(left_share.eq(right_share) & self.left_gain.eq(self.right_gain))).any();
        let gain = gain(input);
        let mut left_gain =
            Ramp::follow(&mut self.left_gain, gain.scale(left_share).clamp(-MOST_GAIN, MOST_GAIN), snap);
        let mut right_gain =
            Ramp::follow(&mut self.right_gain, gain.scale(right_share).clamp(-MOST_GAIN, MOST_GAIN), snap);
        match envelope {
            Some(envelope) => {
                for block in &mut *signal {
                    vca::apply_envelope(block, envelope);
                }
            }
            None => {
                left_gain = left_gain.scaled(modulators.amp_envelope().level);
                right_gain = right_gain.scaled(modulators.amp_envelope().level);
            }
        }
        let (Some(left), Some(right)) = (signal.first(), signal.last()) else { return };
        let left = vca::mix_down(left, left_gain);
        let right = if is_off_centre || signal.len() > 1 { vca::mix_down(right, right_gain) } else { left };
        for (sums, block) in sums.iter_mut().zip([left, right]) {
            for (sum, sample) in sums.iter_mut().zip(block) {
                *sum += sample;
            }
        }
    }
}

/// The gain apart from the envelope and the pan.
#[inline(always)]
fn gain<I: Isa>(input: &Input<I>) -> Unit<V<I>> {
    let Input { context, knobs, modulators, .. } = *input;
    let is_balanced = context.controls.values.is_on(Amp::Mode);
    let mut gain = knobs.unclamped(Amp::Level).clamp(if is_balanced { -ONE } else { ZERO }, ONE);
    if knobs.is_up(Depth::Amp) {
        // Full depth dips to zero, or in the balanced mode all the way to −1.
        let dip = (ONE - modulators.source(Source::Lfo1)).scale(knobs.get(Depth::Amp));
        gain = gain.scale(ONE - if is_balanced { dip } else { dip.half() });
    }
    let velocity = modulators.source(Source::Velocity);
    let touch = ONE.splat::<I>().lerp(velocity.scale(velocity), knobs.get(Amp::Velocity));
    input.notes.active.keep(gain.scale(touch).scale(modulators.control(NoteControl::Volume)))
}
