//! The list of effects, and the rack that holds one of each.

use super::control::{Control, ControlValues, Panel};
use super::effect::{Effect, EffectInfo, Stereo};
use super::effects::{chorus, delay, reverb};
use super::insert::Insert;
use crate::fixed::Unit;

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
    ($($field:ident: $effect:ty, $control:ty;)+) => {
        /// In the order in which the signal passes them.
        pub const EFFECTS: &[EffectInfo] =
            &[$(EffectInfo { id: <$effect>::ID, name: <$effect>::NAME, controls: <$control>::ALL }),+];

        pub const CONTROL_COUNT: usize = 0 $(+ <$control>::ALL.len())+;

        catalogue!(number from 0; $($control,)+);

        pub struct Rack {
            $($field: Insert<$effect>,)+
        }

        impl Rack {
            pub fn new(rate: f64) -> Self {
                Self { $($field: Insert::new(rate),)+ }
            }

            pub fn is_resting(&self) -> bool {
                $(self.$field.is_resting())&&+
            }

            pub fn clear(&mut self) {
                $(self.$field.clear();)+
            }

            /// Takes every mix at once, for the start of a sound.
            pub fn snap(&mut self, values: &impl ControlValues) {
                $(self.$field.snap(&Panel::new(values, <$control>::FIRST));)+
            }

            /// Works on the first `length` samples of a block whose others are zero. `share` scales every mix.
            pub fn process(&mut self, values: &impl ControlValues, share: Unit, length: usize, block: &mut Stereo) {
                $(self.$field.process(&Panel::new(values, <$control>::FIRST), share, length, block);)+
            }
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

catalogue! {
    chorus: chorus::Chorus, chorus::ChorusControl;
    delay: delay::Delay, delay::DelayControl;
    reverb: reverb::Reverb, reverb::ReverbControl;
}
