//! [`VoiceParams`] gives each voice of a group its modulated values: the base value plus that voice's modulation.

use crate::controls::Controls;
use octavolt_dsp::curve::Curve;
use octavolt_dsp::fixed::*;
use octavolt_dsp::simd::{Isa, V};
use octavolt_patch::{PARAM_COUNT, ParamId, ParamSet};

pub type Offsets<I> = [Unit<V<I>>; PARAM_COUNT];

pub struct VoiceParams<'a, I> {
    controls: &'a Controls,
    /// The sum of each parameter's modulation. Only the entries in `modulated` are valid.
    offsets: &'a mut Offsets<I>,
    modulated: ParamSet,
}

impl<'a, I: Isa> VoiceParams<'a, I> {
    #[inline(always)]
    pub fn new(controls: &'a Controls, offsets: &'a mut Offsets<I>) -> Self {
        Self { controls, offsets, modulated: ParamSet::default() }
    }

    #[inline(always)]
    pub fn modulate(&mut self, id: ParamId, offset: Unit<V<I>>) {
        let sum = &mut self.offsets[id.index()];
        *sum = if self.modulated.contains(id) { *sum + offset } else { offset };
        self.modulated.insert(id);
    }

    /// Returns whether a parameter is modulated. Most are not, so the modulated case is marked as the cold path.
    #[inline(always)]
    pub fn is_modulated(&self, id: ParamId) -> bool {
        let is_modulated = self.modulated.contains(id);
        if is_modulated {
            std::hint::cold_path();
        }
        is_modulated
    }

    /// Returns the modulated value for a caller that adds more before clamping. It is limited only to −3 to 4,
    /// which no later addition can bring back into 0 to 1.
    #[inline(always)]
    pub fn unclamped(&self, id: impl Into<ParamId>) -> Unit<V<I>> {
        let id = id.into();
        let value = self.controls.base_value(id).splat::<I>();
        if self.is_modulated(id) { (value + self.offsets[id.index()]).clamp(ONE * -3, ONE * 4) } else { value }
    }

    /// Returns the modulated value, from 0 to 1.
    #[inline(always)]
    pub fn get(&self, id: impl Into<ParamId>) -> Unit<V<I>> {
        let id = id.into();
        let value = self.controls.base_value(id).splat::<I>();
        if self.is_modulated(id) { (value + self.offsets[id.index()]).clamp(ZERO, ONE) } else { value }
    }

    /// Returns the modulated value, mapped to the range −1 to 1.
    #[inline(always)]
    pub fn bipolar(&self, id: impl Into<ParamId>) -> Unit<V<I>> {
        self.get(id) * 2 - ONE
    }

    /// Returns the pitch interval of a bipolar parameter whose range is ±`semitones`.
    #[inline(always)]
    pub fn interval(&self, id: impl Into<ParamId>, semitones: i32) -> Volts<V<I>> {
        let id = id.into();
        let range = ONE * semitones / 12;
        if self.is_modulated(id) {
            self.bipolar(id).scale(range)
        } else {
            (self.controls.base_value(id) * 2 - ONE).scale(range).into()
        }
    }

    /// Returns the pitch interval of a parameter with a square-law taper from zero to `semitones`.
    #[inline(always)]
    pub fn depth(&self, id: impl Into<ParamId>, semitones: i32) -> Volts<V<I>> {
        let value = self.get(id);
        value.scale(value).scale(ONE * semitones / 12)
    }

    /// Maps the modulated value through a curve, with a single scalar look-up if the parameter is not modulated.
    #[inline(always)]
    pub fn lookup<const F: i32>(&self, id: impl Into<ParamId>, curve: &Curve<Fixed<F>>) -> Fixed<F, V<I>> {
        let id = id.into();
        if self.is_modulated(id) { curve.at_each(self.get(id)) } else { curve.at(self.controls.base_value(id)).into() }
    }

    /// Returns whether the parameter can differ from `value` in any voice.
    #[inline(always)]
    pub fn may_differ(&self, id: impl Into<ParamId>, value: Unit) -> bool {
        let id = id.into();
        self.is_modulated(id) || self.controls.base_value(id) != value
    }

    /// Returns whether the parameter can be above zero in any voice.
    #[inline(always)]
    pub fn is_nonzero(&self, id: impl Into<ParamId>) -> bool {
        self.may_differ(id, ZERO)
    }
}
