//! The contract between the engine and a filter model: the [`Model`] trait, its inputs and its description.
//!
//! `models/off.rs` is the smallest model, and `models/ladder.rs` shows per-channel state and ramps. A nonlinear analog
//! circuit can implement `Circuit` instead, which supplies the oversampling and the ramps; see `models/ota.rs`.

use super::lines::Lines;
use super::top_octave::TopOctave;
use crate::block::{BLOCK, Block, fraction_done};
use crate::fixed::*;
use crate::per_voice;
use crate::per_voice::PerVoice;
use crate::simd::{Isa, Mask, V};
use num_complex::Complex64;

/// The engine keeps a filter's input within ± this level, and a model must not overflow there. At
/// [`MAX_CUTOFF`] a trapezoidal integrator's state can reach 7.9 times its input, which is near the limit of [`Audio`].
pub const INPUT_LIMIT: Audio = unit(16.0);
/// The highest cutoff, as a fraction of the sample rate.
pub const MAX_CUTOFF: f64 = 0.46;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FilterType {
    Lowpass,
    Highpass,
    Bandpass,
    Notch,
}

/// A filter's discrete parameters, which are the same for all voices.
#[derive(Clone, Copy)]
pub struct Mode {
    pub kind: FilterType,
    /// Selects 24 dB an octave instead of 12.
    pub is_steep: bool,
    /// A band-pass or notch keeps a constant width in hertz, if the model supports that.
    pub is_width_fixed: bool,
    /// A comb inverts its delayed signal.
    pub is_inverted: bool,
}

/// The parameters that a model uses in one mode. Each `Some` is a knob's label, and `None` marks it as unused.
#[derive(Clone, Copy)]
pub struct UsedControls {
    /// If this is `None`, the cutoff's modulation controls are unused too, and [`Setting::cutoff`] is zero.
    pub cutoff: Option<&'static str>,
    pub resonance: Option<&'static str>,
    pub bandwidth: Option<&'static str>,
    pub shape: Option<&'static str>,
    /// The supported choices of Type, if any. The model must treat any other as a low-pass.
    pub types: &'static [FilterType],
    pub has_slope: bool,
    pub can_fix_width: bool,
    pub can_invert: bool,
}

/// A filter's modulated parameters at the end of one block. The model ramps to them from the previous block's.
#[derive(Clone, Copy)]
pub struct Setting<'a, I> {
    pub mode: Mode,
    /// In cycles per sample, at most [`MAX_CUTOFF`].
    pub cutoff: Step<V<I>>,
    /// From 0 to 1.
    pub resonance: Unit<V<I>>,
    /// From 0 to 1. Its meaning is up to the model, which names it in [`UsedControls::shape`].
    pub shape: Unit<V<I>>,
    /// In cycles per sample. Zero unless the model names it in [`UsedControls::bandwidth`].
    pub bandwidth: Step<V<I>>,
    /// Present at high sample rates. A bilinear low-pass must then apply it, as `parametric.rs` does, or the model will
    /// be brighter there than at 44.1 and 48 kHz.
    pub top_octave: Option<TopOctave>,
    /// 1 kHz in cycles per sample. This is how a model with fixed frequencies or times learns the sample rate.
    pub kilohertz: Step,
    /// Present under filter FM. The model must then recompute its coefficients for each sample, with [`Self::at`].
    pub fm: Option<&'a CutoffFm<I>>,
    /// The lanes whose note starts with this block. They take the setting without a ramp.
    pub snap: Mask<I>,
}

per_voice! {
    /// A cutoff for each sample of a block, for audio-rate modulation around the cutoff of the [`Setting`].
    pub struct CutoffFm<I> {
        /// Each is at most [`MAX_CUTOFF`].
        pub cutoffs: [Step<V<I>>; BLOCK],
        /// The resonance and the shape at the start of the block.
        pub resonance: Unit<V<I>>,
        pub shape: Unit<V<I>>,
    }
}

/// A [`Setting`] for one voice in floating point, for drawing the response. Frequencies are in cycles per sample.
#[derive(Clone, Copy)]
pub struct ResponseParams {
    pub mode: Mode,
    pub cutoff: f64,
    pub resonance: f64,
    pub shape: f64,
    pub bandwidth: f64,
    pub kilohertz: f64,
}

pub struct ModelInfo {
    /// The model's entry in the Model list. Presets store it, so it must never change.
    pub name: &'static str,
    /// A sentence or two for the user about the model's character.
    pub description: &'static str,
    /// The resonance above which the filter rings by itself. The engine then keeps its state through a parameter jump.
    pub self_oscillates_above: Option<Unit>,
    pub controls: fn(Mode) -> UsedControls,
    /// Returns the complex small-signal gain at a frequency in cycles per sample. The editor draws it.
    pub response: fn(&ResponseParams, f64) -> Complex64,
}

/// A filter model. The type holds no data; it names the model's description, tables, state and kernel.
pub trait Model {
    const INFO: ModelInfo;
    /// Precomputed tables, or `()`. All instances share them, so they must not depend on the sample rate.
    type Tables: Default;
    /// The state of both channels, declared with `per_voice!`. It is zeroed for a new voice, after a change of model
    /// and at a parameter jump. Zeros must mean silence, and `setting.snap` does not mark the last two cases.
    /// To skip a ramp in those too, test for a coefficient that is zero only in a cleared state, as `ladder.rs` does.
    type State<I: Isa>: PerVoice<I>;

    /// Filters one block in place. `channels` holds the left channel, and the right one if the signal is stereo.
    ///
    /// Each lane is a voice, and its output must not depend on other lanes. Idle lanes are processed too, and must not
    /// overflow. Only the comb may access the samples of `lines`. The function runs on the audio thread, so it must not
    /// allocate or use floating point. It must be `#[inline(always)]`, to be compiled for each instruction set.
    fn process<I: Isa>(
        tables: &Self::Tables,
        setting: &Setting<I>,
        state: &mut Self::State<I>,
        lines: &mut Lines<I>,
        channels: &mut [Block<I>],
    );

    /// Copies the left channel's state to the right one. It is called when a sounding mono signal becomes stereo.
    fn copy_left_to_right<I: Isa>(state: &mut Self::State<I>);
}

impl<I: Isa> Setting<'_, I> {
    /// Returns the lanes that packing must not overwrite. Under filter FM that is all of them, which turns packing off:
    /// the coefficients are then recomputed for each sample from per-voice cutoffs, which are not packed.
    #[inline(always)]
    pub fn occupied_lanes(&self, lines: &Lines<I>) -> Mask<I> {
        if self.fm.is_some() { Mask::ALL } else { lines.active }
    }

    /// Returns the setting at one sample of the block, under filter FM.
    #[inline(always)]
    pub fn at(&self, fm: &CutoffFm<I>, sample: usize) -> Self {
        Self {
            cutoff: fm.cutoffs[sample % BLOCK],
            resonance: fm.resonance.lerp(self.resonance, fraction_done(sample)),
            shape: fm.shape.lerp(self.shape, fraction_done(sample)),
            ..*self
        }
    }
}

impl UsedControls {
    pub const NONE: Self = Self {
        cutoff: None,
        resonance: None,
        bandwidth: None,
        shape: None,
        types: &[],
        has_slope: false,
        can_fix_width: false,
        can_invert: false,
    };
    pub const RESONANT: Self = Self { cutoff: Some("Cutoff"), resonance: Some("Resonance"), ..Self::NONE };
    /// Every type, at either slope.
    pub const MULTIMODE: Self = Self { types: &FilterType::ALL, has_slope: true, ..Self::RESONANT };
}

impl FilterType {
    const ALL: [Self; 4] = [Self::Lowpass, Self::Highpass, Self::Bandpass, Self::Notch];

    /// Returns whether the type passes or stops a band, rather than one end of the spectrum.
    #[inline(always)]
    pub fn is_band(self) -> bool {
        matches!(self, Self::Bandpass | Self::Notch)
    }
}
