//! An oscillator's modulated parameters for one block.

use super::catalogue::MODELS;
use super::model::{ModelInfo, Wave};
use super::phase::Notes;
use super::source::WaveSelection;
use super::unison::{self, UnisonPan};
use crate::fixed::*;
use crate::index::within;
use crate::simd::{Isa, V};
use crate::volts::{StepCache, StepTable};

pub struct Setting<'a, I> {
    /// An index into [`MODELS`].
    pub model: usize,
    pub wave: Wave,
    pub selection: WaveSelection<'a>,
    pub notes: &'a Notes<I>,
    pub volts: Volts<V<I>>,
    pub width: Unit<V<I>>,
    pub shape: Unit<V<I>>,
    pub color: Unit<V<I>>,
    pub copies: usize,
    /// The pitch offset of the outermost unison copies.
    pub detune: Volts<V<I>>,
    pub spread: Unit<V<I>>,
}

impl<'a, I: Isa> Setting<'a, I> {
    /// Returns one copy of the first model, with width, shape and color at one half.
    #[inline(always)]
    pub fn neutral(notes: &'a Notes<I>, volts: Volts<V<I>>) -> Self {
        Self {
            model: 0,
            wave: Wave::Saw,
            selection: WaveSelection::default(),
            notes,
            volts,
            width: HALF.into(),
            shape: HALF.into(),
            color: HALF.into(),
            copies: 1,
            detune: ZERO.into(),
            spread: ZERO.into(),
        }
    }

    #[inline(always)]
    pub fn info(&self) -> &'static ModelInfo {
        &MODELS[within(self.model, MODELS.len())]
    }

    /// Returns a positive number that identifies the model and its wave.
    #[inline(always)]
    pub(super) fn model_tag(&self) -> i32 {
        let wave = if self.info().has_waves { self.wave as usize } else { 0 };
        (wave * MODELS.len() + self.model + 1) as i32
    }

    /// Returns this copy's pitch offset and its pan.
    #[inline(always)]
    pub(super) fn detune_and_pan(&self, copy: usize) -> (Volts<V<I>>, UnisonPan) {
        match unison::unison_detune_and_pan(copy, self.copies) {
            (_, UnisonPan::Centre) => (Volts::ZERO, UnisonPan::Centre),
            (fraction, pan) => (self.detune.scale(fraction), pan),
        }
    }

    /// Returns the phase increment of a pitch, rounded to the model's resolution.
    #[inline(always)]
    pub(super) fn step(&self, steps: &StepTable, cache: &mut StepCache<I>, volts: Volts<V<I>>) -> Step<V<I>> {
        let resolution = self.info().pitch_resolution;
        let is_coarse = resolution > Volts::LSB;
        let volts = if is_coarse { (volts + resolution.half()).floor_to_multiple(resolution) } else { volts };
        self.notes.active.keep(cache.step(steps, volts))
    }
}
