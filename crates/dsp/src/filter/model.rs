//! What a filter model is given, and what it says about itself.

use super::top_octave::TopOctave;
use crate::block::Block;
use crate::fixed::*;
use crate::per_voice::PerVoice;
use crate::simd::{Isa, Mask, V};
use num_complex::Complex64;

/// The filters' arithmetic is safe for inputs up to this size.
pub const INPUT_LIMIT: Audio = unit(16.0);
/// As a share of the sample rate.
pub const HIGHEST_CUTOFF: f64 = 0.46;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FilterType {
    Lowpass,
    Highpass,
    Bandpass,
    Notch,
}

/// A filter's switches.
#[derive(Clone, Copy)]
pub struct Mode {
    pub kind: FilterType,
    /// 24 dB an octave rather than 12.
    pub is_steep: bool,
    /// A band keeps its width in hertz, if the model can do that.
    pub is_width_fixed: bool,
}

/// The controls that a model uses in one mode. A knob that it uses has a label.
#[derive(Clone, Copy, Default)]
pub struct Controls {
    /// With it go all the ways to modulate it.
    pub cutoff: Option<&'static str>,
    pub resonance: Option<&'static str>,
    pub bandwidth: Option<&'static str>,
    /// Whether Type and Slope apply.
    pub has_types: bool,
    pub can_fix_width: bool,
}

/// What a filter is set to for one block.
#[derive(Clone, Copy)]
pub struct Setting<I> {
    pub mode: Mode,
    /// At most [`HIGHEST_CUTOFF`].
    pub cutoff: Step<V<I>>,
    pub resonance: Unit<V<I>>,
    /// Zero unless the model uses it.
    pub bandwidth: Step<V<I>>,
    pub top_octave: Option<TopOctave>,
    /// The lanes that have no past, and take the setting without a ramp.
    pub snap: Mask<I>,
}

/// The same in real numbers, for drawing. Frequencies are in cycles per sample.
#[derive(Clone, Copy)]
pub struct Analysis {
    pub mode: Mode,
    pub cutoff: f64,
    pub resonance: f64,
    pub bandwidth: f64,
}

pub struct ModelInfo {
    pub name: &'static str,
    /// What it is good for.
    pub about: &'static str,
    /// The resonance above which it oscillates by itself.
    pub sings_from: Option<Unit>,
    pub controls: fn(Mode) -> Controls,
    /// The gain and phase of a quiet sine of this frequency.
    pub response: fn(&Analysis, f64) -> Complex64,
}

pub trait Model {
    const INFO: ModelInfo;
    /// What it works out ahead. All instances and rates share them.
    type Tables: Default;
    type State<I: Isa>: PerVoice<I>;

    /// Filters one or two channels in place. It must be `#[inline(always)]`.
    fn process<I: Isa>(
        tables: &Self::Tables,
        setting: &Setting<I>,
        state: &mut Self::State<I>,
        channels: &mut [Block<I>],
    );

    /// A mono signal becomes stereo: the right channel goes on from where the left one is.
    fn copy_left_to_right<I: Isa>(state: &mut Self::State<I>);
}

impl FilterType {
    /// Whether it passes or stops a band, rather than one end of the spectrum.
    #[inline(always)]
    pub fn is_band(self) -> bool {
        matches!(self, Self::Bandpass | Self::Notch)
    }
}
