//! What every model without edges gets: the fade to a sine, and the sync window.

use super::model::{Model, ModelInfo, Tone};
use crate::blep::Bus;
use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::math::{Dividend, sine};
use crate::per_voice;
use crate::per_voice::PerVoice;
use crate::simd::{Isa, V};

/// No model's wave passes this, so that sixteen copies fit in a bus.
const LIMIT: Audio = unit(7.0);
/// The peak of the sine, which then has about the power of the waves that it replaces.
const SINE_LEVEL: Unit = unit(0.8);

/// A model that has no edges to report.
pub trait SmoothModel {
    const INFO: ModelInfo;
    type Tables: Default;
    type State<I: Isa>: PerVoice<I>;

    /// Writes one block, at about ±1. It must be `#[inline(always)]`.
    fn wave<I: Isa>(tone: &Tone<I>, tables: &Self::Tables, state: &mut Self::State<I>, out: &mut Block<I>);
}

per_voice! {
    pub struct SmoothState<I, Own> {
        own: Own,
        /// How much of the wave the sine has replaced.
        sine_share: Unit<V<I>>,
    }
}

impl<M: SmoothModel> Model for M {
    const INFO: ModelInfo = <M as SmoothModel>::INFO;
    type Tables = <M as SmoothModel>::Tables;
    type State<I: Isa> = SmoothState<I, <M as SmoothModel>::State<I>>;

    #[inline(always)]
    fn render<I: Isa>(tone: &Tone<I>, tables: &Self::Tables, state: &mut Self::State<I>, bus: &mut Bus<I>) {
        let mut wave = [Audio::ZERO; BLOCK];
        M::wave(tone, tables, &mut state.own, &mut wave);
        finish(tone, <M as SmoothModel>::INFO.sine_from, &mut state.sine_share, &mut wave, bus);
    }
}

/// All models call the same copy of this.
#[inline(never)]
fn finish<I: Isa>(tone: &Tone<I>, sine_from: Step, sine_share: &mut Unit<V<I>>, wave: &mut Block<I>, bus: &mut Bus<I>) {
    I::enter(
        #[inline(always)]
        || {
            fade_to_sine(tone, sine_from, sine_share, wave);
            for (sample, value) in wave.iter().enumerate() {
                let value = value.clamp(-LIMIT, LIMIT);
                match tone.window {
                    Some(window) => bus.add(sample, value.scale(window[sample])),
                    None => bus.add(sample, value),
                }
            }
        },
    );
}

#[inline(always)]
fn fade_to_sine<I: Isa>(tone: &Tone<I>, sine_from: Step, sine_share: &mut Unit<V<I>>, wave: &mut Block<I>) {
    if sine_from == Step::MAX {
        return;
    }
    let sine_from = tone.frequencies.real_step(sine_from);
    let excess = (tone.step - sine_from).max(STANDSTILL);
    if excess.any() || sine_share.any() {
        let mut share = tone.ramp(sine_share, excess.over::<Unit>(sine_from.half().splat::<I>()).min(ONE));
        for (value, &phase) in wave.iter_mut().zip(&tone.phases[1..]) {
            *value = value.lerp(sine(phase).scale(SINE_LEVEL), share.advance());
        }
    }
}
