//! What an oscillator model is given, and what it says about itself.

use super::WaveSources;
use super::phase::{Phases, Resets};
use crate::blep::Bus;
use crate::fixed::*;
use crate::math::{divide, sine};
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};
use crate::tables::Tables;
use crate::{BLOCK, Block};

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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// What its own controls do.
    pub controls: &'static str,
    /// Above this pitch it fades to a sine, which is complete at one and a half times it.
    pub sine_from: Step,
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
            controls: "",
            sine_from: step(0.22),
            takes_fm: true,
            sync: SyncStyle::Window,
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
    /// For a new note, the sample at which it starts.
    pub start: V<I>,
    /// The pitch without FM.
    pub step: Step<V<I>>,
    /// The lanes whose memory is empty, because their note or their model is new.
    pub snap: Mask<I>,
    pub wave: Wave,
    pub width: Ramp<I>,
    pub shape: Unit<V<I>>,
    pub color: Unit<V<I>>,
}

impl<I: Isa> Tone<'_, I> {
    /// A coefficient's path from the last block's value, kept in `memory`, to `target`.
    #[inline(always)]
    pub fn ramp(&self, memory: &mut V<I>, target: V<I>) -> Ramp<I> {
        Ramp::follow(memory, target, self.snap)
    }
}

/// What one unison copy of a model keeps from block to block. It starts as zeros. The last
/// entry is not the model's own.
pub type Memory<I> = [V<I>; 13];

pub trait Model {
    const INFO: ModelInfo;

    /// Adds one block, at about ±1, to the bus. It must be `#[inline(always)]`.
    fn render<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, bus: &mut Bus<I>);
}

/// No model's wave passes this, so that sixteen copies fit in a bus.
const LIMIT: Audio = 7 * ONE;

/// A model that has no edges to report. It gets the fade to a sine and the sync window for free.
pub trait SmoothModel {
    const INFO: ModelInfo;

    /// Writes one block, at about ±1. It must be `#[inline(always)]`.
    fn wave<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, out: &mut Block<I>);
}

impl<M: SmoothModel> Model for M {
    const INFO: ModelInfo = M::INFO;

    #[inline(always)]
    fn render<I: Isa>(tone: &Tone<I>, memory: &mut Memory<I>, bus: &mut Bus<I>) {
        let mut wave = [V::ZERO; BLOCK];
        M::wave(tone, memory, &mut wave);
        let [.., fade] = memory;
        I::enter(
            #[inline(always)]
            || finish(tone, M::INFO.sine_from, fade, &mut wave, bus),
        );
    }
}

#[inline(always)]
fn finish<I: Isa>(tone: &Tone<I>, sine_from: Step, fade: &mut V<I>, wave: &mut Block<I>, bus: &mut Bus<I>) {
    let excess = (tone.step - sine_from).max(0);
    if (excess | *fade).any() {
        let mut fade = tone.ramp(fade, divide(excess, (sine_from / 2).into(), UNIT_BITS).min(ONE));
        for (value, &phase) in wave.iter_mut().zip(&tone.phases[1..]) {
            *value = value.lerp(sine(phase).scale(const { unit(0.8) }), fade.next());
        }
    }
    for (sample, value) in wave.iter().enumerate() {
        let value = value.clamp(-LIMIT, LIMIT);
        bus.add(
            sample,
            match tone.window {
                Some(window) => value.scale(window[sample]),
                None => value,
            },
        );
    }
}
