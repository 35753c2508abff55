//! Lists the routes of the modulation matrix, and computes what each adds to its destination.

use super::param::ParamId;
use super::spec::Scope;
use super::table::{POLARITIES, Polarity, SLOTS, SOURCES, Slot, Source};
use super::values::Values;
use octavolt_dsp::fixed::*;

/// A matrix slot that has both a source and a destination.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub slot: usize,
    pub source: Source,
    pub scaler: Source,
    pub destination: ParamId,
    /// `AsIs` unless the slot's setting differs from the source's native polarity.
    pub polarity: Polarity,
    pub is_bypassed: bool,
}

impl Values {
    pub fn routes(&self) -> impl Iterator<Item = Route> {
        (0..SLOTS).filter_map(|slot| {
            let source = Some(self.choice(Slot::Source.of(slot), SOURCES)).filter(|&source| source != Source::Off)?;
            let native = if self.is_bipolar(source) { Polarity::Bipolar } else { Polarity::Unipolar };
            let polarity = self.choice(Slot::Polarity.of(slot), POLARITIES);
            Some(Route {
                slot,
                source,
                scaler: self.choice(Slot::Scaler.of(slot), SOURCES),
                destination: self.destination(slot)?,
                polarity: if polarity == native { Polarity::AsIs } else { polarity },
                is_bypassed: self.is_on(Slot::Bypass.of(slot)),
            })
        })
    }
}

impl Route {
    /// Returns false if the route is bypassed, or if it sends a per-voice source to an effect.
    pub fn is_active(&self) -> bool {
        let is_in_scope =
            self.destination.spec().scope != Scope::Effect || (self.source.is_shared() && self.scaler.is_shared());
        is_in_scope && !self.is_bypassed
    }

    /// Returns what the route adds to its destination's normalized value. The closures give each source's value and
    /// each parameter's normalized value.
    #[inline(always)]
    pub fn offset<T: repr::Repr>(
        &self,
        value_of: impl Fn(Source) -> Unit<T>,
        normalized: impl Fn(ParamId) -> Unit,
    ) -> Unit<T> {
        let one = Unit::from_bits(T::from(ONE.to_bits()));
        let mut value = value_of(self.source);
        value = match self.polarity {
            Polarity::AsIs => value,
            Polarity::Unipolar => (value + one).half(),
            Polarity::Bipolar => value + value - one,
        };
        let curve = normalized(Slot::Curve.of(self.slot)) * 2 - ONE;
        if curve != ZERO {
            // A quadratic curve is applied twice, which gives the fourth power at a Curve of −100 %.
            for _ in 0..2 {
                value += value.scale(one - value.abs()).scale(curve);
            }
        }
        if self.scaler != Source::Off {
            value = value.scale(value_of(self.scaler));
        }
        value.scale(normalized(Slot::Amount.of(self.slot)) * 2 - ONE)
    }
}
