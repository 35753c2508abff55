//! The framework for models that need no BLEP: model's wave → fade to a sine on high notes → clamp → sync window.

use super::model::{Model, ModelInfo, OscContext};
use crate::blep::BlepBuffer;
use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::math::{Dividend, sine};
use crate::per_voice;
use crate::per_voice::PerVoice;
use crate::simd::{Isa, V};

/// Every wave is clamped to this, so that sixteen copies fit in a buffer.
const LIMIT: Audio = unit(7.0);
/// With this peak, the sine has about the power of the waves that it replaces.
const SINE_LEVEL: Unit = unit(0.8);

/// An oscillator model without edges to band-limit. Its associated items are as in [`Model`], which it implements.
pub trait SmoothModel {
    const INFO: ModelInfo;
    type Tables: Default;
    type State<I: Isa>: PerVoice<I>;

    /// Writes one block, at about ±1. It must be `#[inline(always)]`.
    fn wave<I: Isa>(osc: &OscContext<I>, tables: &Self::Tables, state: &mut Self::State<I>, out: &mut Block<I>);
}

per_voice! {
    pub struct SmoothState<I, Inner> {
        inner: Inner,
        /// The crossfade from the wave (0) to the sine (1).
        sine_mix: Unit<V<I>>,
    }
}

impl<M: SmoothModel> Model for M {
    const INFO: ModelInfo = <M as SmoothModel>::INFO;
    type Tables = <M as SmoothModel>::Tables;
    type State<I: Isa> = SmoothState<I, <M as SmoothModel>::State<I>>;

    #[inline(always)]
    fn render<I: Isa>(
        osc: &OscContext<I>,
        tables: &Self::Tables,
        state: &mut Self::State<I>,
        buffer: &mut BlepBuffer<I>,
    ) {
        let mut wave = [Audio::ZERO; BLOCK];
        M::wave(osc, tables, &mut state.inner, &mut wave);
        finish(osc, <M as SmoothModel>::INFO.sine_fade_start, &mut state.sine_mix, &mut wave, buffer);
    }
}

/// Runs the stages after the model. It is not inlined, so that all models share one copy.
#[inline(never)]
fn finish<I: Isa>(
    osc: &OscContext<I>,
    sine_fade_start: Step,
    sine_mix: &mut Unit<V<I>>,
    wave: &mut Block<I>,
    buffer: &mut BlepBuffer<I>,
) {
    I::enter(
        #[inline(always)]
        || {
            fade_to_sine(osc, sine_fade_start, sine_mix, wave);
            for (sample, value) in wave.iter().enumerate() {
                let value = value.clamp(-LIMIT, LIMIT);
                match osc.window {
                    Some(window) => buffer.add(sample, value.scale(window[sample])),
                    None => buffer.add(sample, value),
                }
            }
        },
    );
}

#[inline(always)]
fn fade_to_sine<I: Isa>(osc: &OscContext<I>, sine_fade_start: Step, sine_mix: &mut Unit<V<I>>, wave: &mut Block<I>) {
    if sine_fade_start == Step::MAX {
        return;
    }
    let sine_fade_start = osc.frequencies.real_step(sine_fade_start);
    let excess = (osc.step - sine_fade_start).max(ZERO_STEP);
    if excess.any() || sine_mix.any() {
        let mut mix = osc.ramp(sine_mix, excess.divided_by::<Unit>(sine_fade_start.half().splat::<I>()).min(ONE));
        for (value, &phase) in wave.iter_mut().zip(&osc.phases[1..]) {
            *value = value.lerp(sine(phase).scale(SINE_LEVEL), mix.advance());
        }
    }
}
