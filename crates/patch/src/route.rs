//! A matrix slot that is in use, and what it makes of its source.

use super::param::ParamId;
use super::spec::Scope;
use super::table::{POLARITIES, Polarity, SLOTS, SOURCES, Slot, Source};
use super::values::Values;
use octavolt_dsp::fixed::*;

/// A slot that has both a source and a destination.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub slot: usize,
    pub source: Source,
    pub scaler: Source,
    pub destination: ParamId,
    /// As Is, unless it changes the source's range.
    pub polarity: Polarity,
    pub is_bypassed: bool,
}

impl Values {
    pub fn routes(&self) -> impl Iterator<Item = Route> {
        (0..SLOTS).filter_map(|slot| {
            let source = Some(self.choice(Slot::Source.of(slot), SOURCES)).filter(|&source| source != Source::Off)?;
            let own = if self.is_bipolar(source) { Polarity::Bipolar } else { Polarity::Unipolar };
            let polarity = self.choice(Slot::Polarity.of(slot), POLARITIES);
            Some(Route {
                slot,
                source,
                scaler: self.choice(Slot::Scaler.of(slot), SOURCES),
                destination: self.destination(slot)?,
                polarity: if polarity == own { Polarity::AsIs } else { polarity },
                is_bypassed: self.is_on(Slot::Bypass.of(slot)),
            })
        })
    }
}

impl Route {
    /// False while it is bypassed, and when a source that belongs to one voice is sent to an effect.
    pub fn applies(&self) -> bool {
        let reaches =
            self.destination.spec().scope != Scope::Effect || (self.source.is_shared() && self.scaler.is_shared());
        reaches && !self.is_bypassed
    }

    /// What it adds to its destination, given each source's value and each knob's position.
    #[inline(always)]
    pub fn offset<T: carrier::Carrier>(
        &self,
        value_of: impl Fn(Source) -> Unit<T>,
        position: impl Fn(ParamId) -> Unit,
    ) -> Unit<T> {
        let one = Unit::from_bits(T::from(ONE.to_bits()));
        let mut value = value_of(self.source);
        value = match self.polarity {
            Polarity::AsIs => value,
            Polarity::Unipolar => (value + one).half(),
            Polarity::Bipolar => value + value - one,
        };
        let curve = position(Slot::Curve.of(self.slot)) * 2 - ONE;
        if curve != ZERO {
            // Twice a parabola, which at the lower end of the knob is the fourth power.
            for _ in 0..2 {
                value += value.scale(one - value.abs()).scale(curve);
            }
        }
        if self.scaler != Source::Off {
            value = value.scale(value_of(self.scaler));
        }
        value.scale(position(Slot::Amount.of(self.slot)) * 2 - ONE)
    }
}
