//! The list of effects.

use super::control::Control;
use super::effect::{Effect, EffectInfo};
use super::effects::*;
use super::insert::{Insert, Inserted};

/// A control of an effect in the catalogue.
pub trait Listed: Control {
    /// The number of the effect's first control.
    const FIRST: usize;

    /// Its number through the whole catalogue.
    #[inline(always)]
    fn number(self) -> usize {
        Self::FIRST + self.index()
    }
}

macro_rules! catalogue {
    ($($effect:ty, $control:ty;)+) => {
        /// In the order in which the signal passes them, until the user chooses another.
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

        pub fn one_of_each(rate: f64) -> [Box<dyn Inserted>; EFFECT_COUNT] {
            [$(Box::new(Insert::<$effect>::new(rate, <$control>::FIRST))),+]
        }
    };
    (number from $first:expr;) => {};
    (number from $first:expr; $control:ty, $($later:ty,)*) => {
        impl Listed for $control {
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
