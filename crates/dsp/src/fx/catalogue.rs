//! The list of effects. To add one, implement [`Effect`] in a new file under `effects`, and append it here.

use super::control::Control;
use super::effect::{Effect, EffectInfo};
use super::effects::*;
use super::insert::{AnyInsert, Insert};

/// An effect's control, with its index among the controls of all effects.
pub trait CatalogueControl: Control {
    /// The global index of the effect's first control.
    const FIRST: usize;

    #[inline(always)]
    fn global_index(self) -> usize {
        Self::FIRST + self.index()
    }
}

macro_rules! catalogue {
    ($($effect:ty, $control:ty;)+) => {
        /// The effects in their default order on the signal path.
        pub const EFFECTS: &[EffectInfo] = &[$(EffectInfo {
            id: <$effect>::ID,
            name: <$effect>::NAME,
            since: <$effect>::SINCE,
            first: <$control>::FIRST,
            controls: <$control>::ALL,
            tail: <$effect>::tail,
        }),+];

        pub const CONTROL_COUNT: usize = 0 $(+ <$control>::ALL.len())+;

        catalogue!(number from 0; $($control,)+);

        pub fn create_inserts(rate: f64) -> [Box<dyn AnyInsert>; EFFECT_COUNT] {
            [$(Box::new(Insert::<$effect>::new(rate, <$control>::FIRST))),+]
        }
    };
    (number from $first:expr;) => {};
    (number from $first:expr; $control:ty, $($later:ty,)*) => {
        impl CatalogueControl for $control {
            const FIRST: usize = $first;
        }
        catalogue!(number from <$control>::FIRST + <$control>::ALL.len(); $($later,)*);
    };
}

pub const EFFECT_COUNT: usize = EFFECTS.len();

catalogue! {
    distortion::Distortion, distortion::DistortionControl;
    eq::Equaliser, eq::EqControl;
    compressor::Compressor, compressor::CompressorControl;
    phaser::Phaser, phaser::PhaserControl;
    flanger::Flanger, flanger::FlangerControl;
    ensemble::Ensemble, ensemble::EnsembleControl;
    chorus::Chorus, chorus::ChorusControl;
    delay::Delay, delay::DelayControl;
    reverb::Reverb, reverb::ReverbControl;
}
