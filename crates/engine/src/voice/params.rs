//! The knobs as each of sixteen voices sees them: the position, plus that voice's modulation.

use crate::controls::Controls;
use octavolt_dsp::curve::Curve;
use octavolt_dsp::fixed::*;
use octavolt_dsp::simd::{Isa, V};
use octavolt_patch::{PARAM_COUNT, ParamId, ParamSet};

pub type Offsets<I> = [Unit<V<I>>; PARAM_COUNT];

pub struct VoiceParams<'a, I> {
    controls: &'a Controls,
    /// Only the entries in `modulated` mean anything.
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

    /// Most are not, and their code then runs straight on.
    #[inline(always)]
    pub fn is_modulated(&self, id: ParamId) -> bool {
        let is_modulated = self.modulated.contains(id);
        if is_modulated {
            std::hint::cold_path();
        }
        is_modulated
    }

    /// Before clamping, for a knob that more is still to be added to. It stops three travels
    /// beyond either end, which nothing added later can make up.
    #[inline(always)]
    pub fn unclamped(&self, id: impl Into<ParamId>) -> Unit<V<I>> {
        let id = id.into();
        let value = self.controls.base_value(id).splat::<I>();
        if self.is_modulated(id) { (value + self.offsets[id.index()]).clamp(ONE * -3, ONE * 4) } else { value }
    }

    /// From 0 to 1.
    #[inline(always)]
    pub fn get(&self, id: impl Into<ParamId>) -> Unit<V<I>> {
        let id = id.into();
        let value = self.controls.base_value(id).splat::<I>();
        if self.is_modulated(id) { (value + self.offsets[id.index()]).clamp(ZERO, ONE) } else { value }
    }

    /// From −1 to 1.
    #[inline(always)]
    pub fn bipolar(&self, id: impl Into<ParamId>) -> Unit<V<I>> {
        self.get(id) * 2 - ONE
    }

    /// For a knob that reaches `semitones` to either side.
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

    /// For a knob with a square taper that reaches `semitones`.
    #[inline(always)]
    pub fn depth(&self, id: impl Into<ParamId>, semitones: i32) -> Volts<V<I>> {
        let value = self.get(id);
        value.scale(value).scale(ONE * semitones / 12)
    }

    #[inline(always)]
    pub fn lookup<const F: i32>(&self, id: impl Into<ParamId>, curve: &Curve<Fixed<F>>) -> Fixed<F, V<I>> {
        let id = id.into();
        if self.is_modulated(id) { curve.at_each(self.get(id)) } else { curve.at(self.controls.base_value(id)).into() }
    }

    /// Whether the knob can be anywhere but at `position`.
    #[inline(always)]
    pub fn may_differ(&self, id: impl Into<ParamId>, value: Unit) -> bool {
        let id = id.into();
        self.is_modulated(id) || self.controls.base_value(id) != value
    }

    /// Whether the knob can be above its bottom.
    #[inline(always)]
    pub fn is_nonzero(&self, id: impl Into<ParamId>) -> bool {
        self.may_differ(id, ZERO)
    }
}
