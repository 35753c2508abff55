//! What a filter model is given, and what it says about itself.

use super::lines::Lines;
use super::top_octave::TopOctave;
use crate::block::{BLOCK, Block, share_done};
use crate::fixed::*;
use crate::per_voice;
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
    /// What a comb has delayed comes back turned over.
    pub is_inverted: bool,
}

/// The controls that a model uses in one mode. A knob that it uses has a label.
#[derive(Clone, Copy)]
pub struct Controls {
    /// With it go all the ways to modulate it.
    pub cutoff: Option<&'static str>,
    pub resonance: Option<&'static str>,
    pub bandwidth: Option<&'static str>,
    pub shape: Option<&'static str>,
    /// The choices of Type that it has, if any. It plays any other as a low-pass.
    pub types: &'static [FilterType],
    pub has_slope: bool,
    pub can_fix_width: bool,
    pub can_invert: bool,
}

/// What a filter is set to for one block.
#[derive(Clone, Copy)]
pub struct Setting<'a, I> {
    pub mode: Mode,
    /// At most [`HIGHEST_CUTOFF`].
    pub cutoff: Step<V<I>>,
    pub resonance: Unit<V<I>>,
    /// The model's own knob.
    pub shape: Unit<V<I>>,
    /// Zero unless the model uses it.
    pub bandwidth: Step<V<I>>,
    pub top_octave: Option<TopOctave>,
    /// What a model that has frequencies or times of its own counts them in.
    pub kilohertz: Step,
    pub sweep: Option<&'a Sweep<I>>,
    /// The lanes that have no past, and take the setting without a ramp.
    pub snap: Mask<I>,
}

per_voice! {
    /// A cutoff that moves with every sample, about that of the [`Setting`].
    pub struct Sweep<I> {
        /// Each at most [`HIGHEST_CUTOFF`].
        pub cutoffs: [Step<V<I>>; BLOCK],
        /// These two are the knobs as the block starts.
        pub resonance: Unit<V<I>>,
        pub shape: Unit<V<I>>,
    }
}

/// The same in real numbers, for drawing. Frequencies are in cycles per sample.
#[derive(Clone, Copy)]
pub struct Analysis {
    pub mode: Mode,
    pub cutoff: f64,
    pub resonance: f64,
    pub shape: f64,
    pub bandwidth: f64,
    pub kilohertz: f64,
}

pub struct ModelInfo {
    pub name: &'static str,
    /// What it is good for.
    pub about: &'static str,
    /// The resonance above which it has a sound of its own, which a leap must not take from it.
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
        lines: &mut Lines<I>,
        channels: &mut [Block<I>],
    );

    /// A mono signal becomes stereo: the right channel goes on from where the left one is.
    fn copy_left_to_right<I: Isa>(state: &mut Self::State<I>);
}

impl<I: Isa> Setting<'_, I> {
    /// The lanes that a right channel or a second section cannot borrow. A sweep makes its terms anew for each sample, in the voices' own lanes.
    #[inline(always)]
    pub fn taken_lanes(&self, lines: &Lines<I>) -> Mask<I> {
        if self.sweep.is_some() { Mask::ALL } else { lines.active }
    }

    /// As it stands at the end of one sample of a sweep.
    #[inline(always)]
    pub fn at(&self, sweep: &Sweep<I>, sample: usize) -> Self {
        Self {
            cutoff: sweep.cutoffs[sample % BLOCK],
            resonance: sweep.resonance.lerp(self.resonance, share_done(sample)),
            shape: sweep.shape.lerp(self.shape, share_done(sample)),
            ..*self
        }
    }
}

impl Controls {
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
    /// With every type, at either slope.
    pub const MULTIMODE: Self = Self { types: &FilterType::ALL, has_slope: true, ..Self::RESONANT };
}

impl FilterType {
    const ALL: [Self; 4] = [Self::Lowpass, Self::Highpass, Self::Bandpass, Self::Notch];

    /// Whether it passes or stops a band, rather than one end of the spectrum.
    #[inline(always)]
    pub fn is_band(self) -> bool {
        matches!(self, Self::Bandpass | Self::Notch)
    }
}
