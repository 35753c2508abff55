//! What an oscillator model is given, and what it says about itself.

use super::WaveSources;
use super::phase::{Phases, Resets};
use crate::dsp::Block;
use crate::dsp::blep::Bus;
use crate::dsp::fixed::*;
use crate::dsp::ramp::Ramp;
use crate::dsp::simd::{Isa, Mask, V};
use crate::dsp::tables::Tables;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wave {
    Saw,
    Pulse,
    Triangle,
    Sine,
}

/// How a model follows a master.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SyncStyle {
    /// It band-limits each reset itself.
    Edges,
    /// Frei's window hides the resets.
    Window,
    /// It has no cycle to restart, so sync does not apply.
    None,
}

/// Material that a model plays.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Material {
    None,
    Wavetable,
    Sample,
}

#[derive(Clone, Copy)]
pub struct ModelInfo {
    pub name: &'static str,
    pub family: &'static str,
    /// What it is good for.
    pub about: &'static str,
    /// Whether the Wave control applies, and with it the pulse width.
    pub has_waves: bool,
    /// The labels of Shape and Color, where they apply.
    pub shape: Option<&'static str>,
    pub color: Option<&'static str>,
    pub takes_fm: bool,
    pub sync: SyncStyle,
    pub material: Material,
    /// Whether its output has a bias that needs a DC trap.
    pub is_biased: bool,
    /// The fraction bits of its pitch in volts.
    pub pitch_bits: u32,
}

impl ModelInfo {
    pub const fn new(name: &'static str, family: &'static str, about: &'static str) -> Self {
        Self {
            name,
            family,
            about,
            has_waves: false,
            shape: None,
            color: None,
            takes_fm: true, sync: SyncStyle::Window,
            material: Material::None,
            is_biased: false,
            pitch_bits: UNIT_BITS,
        }
    }
}

/// One block of one unison copy.
pub struct Tone<'a, I> {
    pub tables: &'a Tables,
    pub sources: WaveSources<'a>,
    pub phases: &'a Phases<I>,
    pub resets: Option<&'a Resets<I>>,
    pub window: Option<&'a Block<I>>,
    /// Whether FM or sync makes the phases uneven.
    pub is_bent: bool,
    /// The pitch without FM.
    pub volts: Volts<V<I>>,
    pub step: Step<V<I>>,
    /// The lanes whose memory is empty, because their note or their model is new.
    pub snap: Mask<I>,
    pub wave: Wave,
    pub width: Ramp<I>,
    pub shape: Unit<V<I>>,
    pub color: Unit<V<I>>,
}

impl<I: Isa> Tone<'_, I> {
    /// Puts out one sample of a model that has no edges.
    #[inline(always)]
    pub fn write(&self, bus: &mut Bus<I>, sample: usize, value: Audio<V<I>>) {
        bus.add(
            sample,
            match self.window {
                Some(window) => value.scale(window[sample]),
                None => value,
            },
        );
    }

    /// A coefficient's path from the last block's value, kept in `memory`, to `target`.
    #[inline(always)]
    pub fn ramp(&self, memory: &mut V<I>, target: V<I>) -> Ramp<I> {
        Ramp::follow(memory, target, self.snap)
    }
}

/// What one unison copy of a model keeps from block to block. It starts as zeros.
pub type Memory<I> = [V<I>; 12];

pub trait Model {
    const INFO: ModelInfo;

    /// Adds one block, at about ±1, to the bus. It must be `#[inline(always)]`.
    fn render<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, bus: &mut Bus<I>);
}
